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
from pumplib.sheets._grids.files import read_bytes
from pumplib.sheets._meanings.columns import ColumnMapping
from pumplib.sheets._meanings.parse import errors_in_file, parse_one_table
from pumplib.sheets._meanings.table import ParsedTable
from pumplib.sheets.options import SheetOptions
from pumplib.sheets.units import Unit

_DATE_FORMATS = ["", "%d/%m/%Y", "%m/%d/%Y", "%Y/%m/%d", "%d.%m.%Y", "%d-%m-%Y", "%d/%m/%y"]
_DATE_FORMATS += ["%m/%d/%y", "%Y-%m-%d", "%d %b %Y", "%d-%b-%Y", "%d-%b-%y", "%b %d. %Y"]
_TIME_FORMATS = ["%H:%M:%S", "%H:%M:%S.%f", "%H:%M", "%I:%M:%S %p", "%I:%M %p", ""]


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
    with errors_in_file(os.fspath(path)):
        options = replace(options or SheetOptions(), logger=True)
        return load_log(parse_one_table(read_bytes(path), options))


def load_log(parsed: ParsedTable) -> Log:
    """All the samples of a parsed table. DuckDB converts the cells, since there may be millions."""
    import duckdb

    grid = parsed.grid
    columns = [column for column in parsed.columns if column.unit and column.is_quantity]
    used = [*parsed.time_columns, *columns]
    time_sql, is_dated = _time_sql(parsed.time_columns)
    selected = [f"{time_sql} AS time"]
    for column in columns:
        # A short file's cells are already parsed, with their power of ten applied.
        scale = f" * 1e{column.exponent}" if grid.body and column.exponent else ""
        selected.append(f"{_number_sql(column)}{scale} AS {column.meaning}")
    with tempfile.TemporaryDirectory() as folder, duckdb.connect() as connection:
        file, skip, delimiter = Path(folder, "log.csv"), parsed.table.first_row, grid.delimiter
        indices = list(range(max(len(row) for row in grid.rows)))
        if grid.body is None:
            indices, skip, delimiter = [column.raw.index for column in used], 0, "\t"
            rows = zip(*(_cells(column) for column in used), strict=True)
            file.write_text("".join("\t".join(row) + "\n" for row in rows), encoding="utf-8")
        else:
            file.write_bytes(grid.body)
        # Written into the query, since binding a parameter makes DuckDB import pandas.
        name, types = str(file).replace("'", "''"), {f"c{index}": "VARCHAR" for index in indices}
        try:
            found = connection.execute(
                f"""SELECT {", ".join(selected)} FROM read_csv('{name}', delim = '{delimiter}',
                    skip = {skip}, columns = {types}, header = false, auto_detect = false,
                    null_padding = true, quote = '"', strict_mode = false)"""
            ).fetchnumpy()
        except duckdb.Error as error:
            raise InputError(f"Its rows cannot be read: {str(error).splitlines()[0]}") from None
    samples = {name: np.ma.filled(np.ma.asarray(found.pop(name)), np.nan) for name in list(found)}
    time = samples.pop("time")
    has_time = np.isfinite(time)
    if not has_time.any():
        raise InputError(f"No time can be read in {parsed.time_columns[-1].header.text!r}.")
    lost = ~has_time
    for values in samples.values():
        values[~(np.abs(values) < 1e15)] = np.nan
        lost |= np.isnan(values)
    if lost.any():
        message = f"{lost.sum()} of {len(lost)} logged rows have a blank or unreadable cell."
        warnings.warn(message, PumplibWarning, stacklevel=2)
        time, samples = time[has_time], {name: values[has_time] for name, values in samples.items()}
    if not is_dated and not parsed.time_columns[-1].cells:  # A time of day restarts at midnight.
        time = np.unwrap(time, period=86_400) if (np.diff(time) < -43_200).any() else time
    order = slice(None, None, -1 if time[-1] < time[0] else 1)
    time, samples = time[order], {name: values[order] for name, values in samples.items()}
    if (backwards := np.flatnonzero(np.diff(time) < 0)).size:
        raise InputError(
            f"Time runs backwards at sample {backwards[0] + 2}. Split the file there or, if its "
            "rows are points and not samples, give --no-logger"
        )
    start = (
        datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=time[0]) if is_dated else None
    )
    return Log(time - time[0], samples, {c.meaning: c.unit for c in columns if c.unit}, start)


def _cells(column: ColumnMapping) -> list[str]:
    """The cells for DuckDB. Parsed numbers get the column's own decimal mark back."""
    if not column.cells:
        return [cell.replace('"', "") for cell in column.raw.cells]
    return [c.replace(".", ",") if column.decimal_mark == "comma" else c for c in column.cells]


def _number_sql(column: ColumnMapping) -> str:
    """SQL for a column's numbers: a quick cast, or else one that removes thousands separators."""
    cell = f"c{column.raw.index}"
    point, group = (",", ".") if column.decimal_mark == "comma" else (".", ",")
    separators = f"[{group} ''\xa0\u202f]"
    pattern = rf"[-+−]?(\d+|[1-9]\d{{0,2}}({separators}\d{{3}})+)([{point}]\d*)?"
    cleaned = f"translate(regexp_replace({cell}, '{separators}', '', 'g'), '−,', '-.')"
    is_number = f"regexp_full_match(trim({cell}), '{pattern}')"
    fallback = f"CASE WHEN {is_number} THEN TRY_CAST({cleaned} AS DOUBLE) END"
    if point == ",":
        cell = f"CASE WHEN NOT contains({cell}, '.') THEN replace({cell}, ',', '.') END"
    return f"coalesce(TRY_CAST({cell} AS DOUBLE), {fallback})"


def _time_sql(time_columns: list[ColumnMapping]) -> tuple[str, bool]:
    """SQL for the time in seconds, and whether those count from 1970."""
    last = time_columns[-1]
    if last.cells and last.unit:
        return f"{_number_sql(last)} * {last.unit.factor!r}::DOUBLE", False
    cell = " || ' ' || ".join(f"trim(c{column.raw.index})" for column in time_columns)
    rows = zip(*(column.raw.cells for column in time_columns), strict=True)
    stamps = [" ".join(row) for row in rows if all(row)]
    stamps = [stamp.replace(",", ".") for stamp in stamps[:: max(1, len(stamps) // 300)]] or [""]
    if any("," in text for text in last.raw.cells):
        cell = f"replace({cell}, ',', '.')"
    if re.match(r"\d{4}-\d\d-\d\d(?!.*[AP]M)", stamps[0]):
        has_zone = re.search(r":\d\d(\.\d+)?[-+]\d\d", stamps[0])
        return f"epoch(TRY_CAST({cell} AS {'TIMESTAMPTZ' if has_zone else 'TIMESTAMP'}))", True
    spans = {day: span for day in _DATE_FORMATS if (span := _time_span(stamps, day))}
    if not spans:
        raise InputError(
            f"{last.label}: {stamps[0][:40]!r} is not a time such as "
            "2024-03-14 10:30:00, 14/03/2024 10:30:00 or 10:30:00."
        )
    # Day and month taken the wrong way round make a log jump by months.
    day = min(spans, key=lambda name: spans[name][0])
    is_dated = (
        bool(day)
        and len({first for span, first, _ in spans.values() if span == spans[day][0]}) == 1
    )
    return f"epoch(try_strptime({cell}, {spans[day][2]!r}))", is_dated


def _time_span(stamps: list[str], day: str) -> tuple[float, datetime.datetime, list[str]] | None:
    """Under the date format ``day``: the seconds covered, the first time, and the formats used."""
    times, formats = [], [f"{day} {hour}".strip() for hour in _TIME_FORMATS]
    used: dict[str, bool] = {}
    for number, stamp in enumerate(stamps):
        for pattern in [*used, *formats]:
            with suppress(ValueError):
                times.append(datetime.datetime.strptime(stamp, pattern))
                used[pattern] = True
                break
        if number + 1 - len(times) > len(stamps) // 20:
            return None
    return (max(times) - min(times)).total_seconds(), times[0], list(used)
