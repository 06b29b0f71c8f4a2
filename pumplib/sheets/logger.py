"""A data logger's table: a time, and a number for each quantity, at every sample."""

import datetime
import os
import re
import tempfile
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pumplib.errors import InputError, PumplibWarning
from pumplib.physics._types import Floats
from pumplib.sheets._columns import Slot
from pumplib.sheets._files import read_bytes
from pumplib.sheets._study import Study, naming, refuse, study_file
from pumplib.sheets.options import SheetOptions
from pumplib.sheets.units import Unit

_DAYS = ["", "%d/%m/%Y", "%m/%d/%Y", "%Y/%m/%d", "%d.%m.%Y", "%d-%m-%Y", "%d/%m/%y", "%m/%d/%y"]
_DAYS += ["%Y-%m-%d", "%d %b %Y", "%d-%b-%Y", "%d-%b-%y", "%b %d. %Y"]
_HOURS = ["%H:%M:%S", "%H:%M:%S.%f", "%H:%M", "%I:%M:%S %p", "%I:%M %p", ""]


@dataclass(frozen=True)
class Log:
    """``time`` is in seconds from the first sample, and never runs backwards.

    ``values`` are by quantity, in ``units``, with NaN for a lost sample. ``start`` is the first
    sample's date and time, where the file gives them.
    """

    time: Floats
    values: Mapping[str, Floats]
    units: Mapping[str, Unit]
    start: datetime.datetime | None = None

    def si(self, quantity: str) -> Floats:
        """One quantity's samples in SI; see :class:`Unit` for pressures given as heights."""
        unit = self.units[quantity]
        return self.values[quantity] * unit.factor + unit.offset


def read_log(path: str | os.PathLike[str], options: SheetOptions | None = None) -> Log:
    """Every sample of a logger file, in any form that a sheet may take."""
    with naming(os.fspath(path)):
        options = replace(options or SheetOptions(), logger=True)
        first, *others = study_file(read_bytes(path), options, is_pump_test=False)
        refuse(first.problems + ["It holds several tables. Keep one."] * bool(others))
        return _load(first)


def _load(study: Study) -> Log:
    """DuckDB converts the cells, since there may be millions."""
    import duckdb

    slots = [s for s in study.slots if s.unit and s.meaning not in ("", "time?", "date")]
    used = [*study.clock, *slots]
    clock, is_dated = _time_sql(study.clock)
    # Cells that are already read have had their power of ten.
    scales = [f" * 1e{slot.power}" if study.grid.body and slot.power else "" for slot in slots]
    selected = [f"{clock} AS time"]
    selected += [
        f"{_number_sql(s)}{by} AS {s.meaning}" for s, by in zip(slots, scales, strict=True)
    ]
    with tempfile.TemporaryDirectory() as folder, duckdb.connect() as connection:
        file, skip, gap = Path(folder, "log.csv"), study.table.first_row, study.grid.delimiter
        indices = list(range(max(len(row) for row in study.grid.rows)))
        if study.grid.body is None:
            indices, skip, gap = [slot.source.index for slot in used], 0, "\t"
            rows = zip(*(_cells(slot) for slot in used), strict=True)
            file.write_text("".join("\t".join(row) + "\n" for row in rows), encoding="utf-8")
        else:
            file.write_bytes(study.grid.body)
        # Written into the query, since binding a parameter makes DuckDB import pandas.
        name, types = str(file).replace("'", "''"), {f"c{index}": "VARCHAR" for index in indices}
        try:
            found = connection.execute(
                f"""SELECT {", ".join(selected)} FROM read_csv('{name}', delim = '{gap}',
                    skip = {skip}, columns = {types}, header = false, auto_detect = false,
                    null_padding = true, quote = '"', strict_mode = false)"""
            ).fetchnumpy()
        except duckdb.Error as error:
            raise InputError(f"Its rows cannot be read: {str(error).splitlines()[0]}") from None
    columns = {name: np.ma.filled(np.ma.asarray(found.pop(name)), np.nan) for name in list(found)}
    time = columns.pop("time")
    timed = np.isfinite(time)
    if not timed.any():
        raise InputError(f"No time can be read in {study.clock[-1].header.text!r}.")
    lost = ~timed
    for values in columns.values():
        values[~(np.abs(values) < 1e15)] = np.nan
        lost |= np.isnan(values)
    if lost.any():
        message = f"{lost.sum()} of {len(lost)} logged rows have a blank or unreadable cell."
        warnings.warn(message, PumplibWarning, stacklevel=2)
        time, columns = time[timed], {name: values[timed] for name, values in columns.items()}
    if not is_dated and not study.clock[-1].cells:
        time = np.unwrap(time, period=86_400) if (np.diff(time) < -43_200).any() else time
    order = slice(None, None, -1 if time[-1] < time[0] else 1)
    time, columns = time[order], {name: values[order] for name, values in columns.items()}
    if (back := np.flatnonzero(np.diff(time) < 0)).size:
        raise InputError(
            f"Time runs backwards at sample {back[0] + 2}. Split the file there or, if its rows "
            "are points and not samples, give --no-logger"
        )
    start = (
        datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=time[0]) if is_dated else None
    )
    return Log(time - time[0], columns, {s.meaning: s.unit for s in slots if s.unit}, start)


def _cells(slot: Slot) -> list[str]:
    """Numbers that are already read go back in the column's own spelling."""
    if not slot.cells:
        return [cell.replace('"', "") for cell in slot.source.cells]
    return [c.replace(".", ",") if slot.mark == "comma" else c for c in slot.cells]


def _number_sql(slot: Slot) -> str:
    cell = f"c{slot.source.index}"
    point, group = (",", ".") if slot.mark == "comma" else (".", ",")
    gaps = f"[{group} ''\xa0\u202f]"
    shape = rf"[-+−]?(\d+|[1-9]\d{{0,2}}({gaps}\d{{3}})+)([{point}]\d*)?"
    tidy = f"translate(regexp_replace({cell}, '{gaps}', '', 'g'), '−,', '-.')"
    slow = (
        f"CASE WHEN regexp_full_match(trim({cell}), '{shape}') THEN TRY_CAST({tidy} AS DOUBLE) END"
    )
    if point == ",":
        cell = f"CASE WHEN NOT contains({cell}, '.') THEN replace({cell}, ',', '.') END"
    return f"coalesce(TRY_CAST({cell} AS DOUBLE), {slow})"


def _time_sql(clock: list[Slot]) -> tuple[str, bool]:
    """Seconds, and whether they count from 1970."""
    last = clock[-1]
    if last.cells and last.unit:
        return f"{_number_sql(last)} * {last.unit.factor!r}::DOUBLE", False
    cell = " || ' ' || ".join(f"trim(c{slot.source.index})" for slot in clock)
    stamps = [
        " ".join(row) for row in zip(*(s.source.cells for s in clock), strict=True) if all(row)
    ]
    stamps = [stamp.replace(",", ".") for stamp in stamps[:: max(1, len(stamps) // 300)]] or [""]
    if any("," in text for text in last.source.cells):
        cell = f"replace({cell}, ',', '.')"
    if re.match(r"\d{4}-\d\d-\d\d(?!.*[AP]M)", stamps[0]):
        has_zone = re.search(r":\d\d(\.\d+)?[-+]\d\d", stamps[0])
        return f"epoch(TRY_CAST({cell} AS {'TIMESTAMPTZ' if has_zone else 'TIMESTAMP'}))", True
    spans = {day: span for day in _DAYS if (span := _span(stamps, day))}
    if not spans:
        raise InputError(
            f"{last.source.place}, {last.header.text!r}: {stamps[0][:40]!r} is not a time such as "
            "2024-03-14 10:30:00, 14/03/2024 10:30:00 or 10:30:00."
        )
    # Day and month taken the wrong way round make a log jump by months.
    day = min(spans, key=lambda name: spans[name][0])
    is_dated = (
        bool(day)
        and len({first for span, first, _ in spans.values() if span == spans[day][0]}) == 1
    )
    return f"epoch(try_strptime({cell}, {spans[day][2]!r}))", is_dated


def _span(stamps: list[str], day: str) -> tuple[float, datetime.datetime, list[str]] | None:
    """The time that the stamps cover if their dates are spelt so, their start, and the formats."""
    times, formats = [], [f"{day} {hour}".strip() for hour in _HOURS]
    used: dict[str, bool] = {}
    for number, stamp in enumerate(stamps):
        for spelling in [*used, *formats]:
            with suppress(ValueError):
                times.append(datetime.datetime.strptime(stamp, spelling))
                used[spelling] = True
                break
        if number + 1 - len(times) > len(stamps) // 20:
            return None
    return (max(times) - min(times)).total_seconds(), times[0], list(used)
