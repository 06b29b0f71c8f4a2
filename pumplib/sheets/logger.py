"""A data logger's table: a time, and a number for each quantity, at every sample."""

import datetime
import os
import tempfile
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pumplib.errors import InputError, PumplibWarning
from pumplib.physics._types import Floats
from pumplib.sheets import _timeline
from pumplib.sheets._grids.files import read_bytes
from pumplib.sheets._meanings.columns import ColumnMapping
from pumplib.sheets._meanings.parse import errors_in_file, parse_one_table
from pumplib.sheets._meanings.table import ParsedTable
from pumplib.sheets._numbers import WorkbookNumber
from pumplib.sheets._vocabulary import with_words
from pumplib.sheets.options import SheetOptions, row_range
from pumplib.sheets.units import Unit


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
        with with_words(options.words):
            return load_log(parse_one_table(read_bytes(path), options))


def load_log(parsed: ParsedTable) -> Log:
    """All the samples of a parsed table, or those in the rows that its options name."""
    columns = [column for column in parsed.columns if column.unit and column.is_quantity]
    last, stamps = parsed.time_columns[-1], _sample_stamps(parsed)
    formats = _timeline.formats_to_try(
        stamps, parsed.options, last.label, are_numbers=bool(last.cells and last.unit)
    )
    stamp = " || ' ' || ".join(f"trim(c{column.raw.index})" for column in parsed.time_columns)
    selected = {f"time{n}": each.sql(stamp) for n, each in enumerate(formats)}
    if not formats and last.unit:
        selected["time"] = f"{_number_sql(last)} * {last.unit.factor!r}::DOUBLE"
    for column in columns:
        # A short file's cells are already parsed, with their power of ten applied.
        scale = f" * 1e{column.exponent}" if parsed.grid.body and column.exponent else ""
        selected[column.meaning] = f"{_number_sql(column)}{scale}"
    cells = {column.raw.index: _cells(column) for column in [last, *columns]}
    if formats:
        cells |= {column.raw.index: _raw_cells(column) for column in parsed.time_columns}
    samples = _query(parsed, selected, cells)
    count = len(next(iter(samples.values())))
    kept = _chosen_samples(parsed, count)
    if len(kept) < count:
        samples = {name: values[kept] for name, values in samples.items()}
    if formats:
        times = {each: samples.pop(f"time{n}") for n, each in enumerate(formats)}
        chosen, is_dated = _timeline.choose_format(times, stamps[0], last.label)
        time, period = times[chosen], chosen.period
    else:
        time, is_dated, period = samples.pop("time"), False, None
        # A workbook may show times of day in a duration's format.
        if any(isinstance(cell, WorkbookNumber) and cell.unit for cell in last.raw.cells[:50]):
            time, period = time.round(6), 86_400
    has_time = np.isfinite(time)
    if not has_time.any():
        raise InputError(f"No time can be read in {last.header.text!r}.")
    _mark_lost_samples(samples, has_time)
    if not has_time.all():
        time, samples = time[has_time], {name: values[has_time] for name, values in samples.items()}
    time = _timeline.unwrapped(time, period) if period else time
    direction = -1 if _timeline.is_newest_first(time) else 1
    if (restarts := np.flatnonzero(np.diff(time) * direction < 0) + 1).size:
        rows = _row_numbers(parsed, count)
        rows = None if rows is None else rows[kept][has_time]
        may_be_points = not parsed.options.logger
        _timeline.ask_about_restarts(restarts, rows, last.label, may_be_points=may_be_points)
    time, samples = time[::direction], {name: v[::direction] for name, v in samples.items()}
    start = (
        datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=time[0]) if is_dated else None
    )
    return Log(time - time[0], samples, {c.meaning: c.unit for c in columns if c.unit}, start)


def _sample_stamps(parsed: ParsedTable) -> list[str]:
    rows = zip(*(column.raw.cells for column in parsed.time_columns), strict=True)
    stamps = [" ".join(row) for row in rows if all(row)]
    return stamps[:: max(1, len(stamps) // 300)] or [""]


def _query(
    parsed: ParsedTable, selected: dict[str, str], cells: dict[int, list[str]]
) -> dict[str, Floats]:
    """Each SQL expression at every sample. DuckDB converts the cells, as there may be millions."""
    import duckdb

    grid = parsed.grid
    with tempfile.TemporaryDirectory() as folder, duckdb.connect() as connection:
        file, skip, delimiter = Path(folder, "log.csv"), parsed.table.first_row, grid.delimiter
        indices = list(range(max(len(row) for row in grid.rows)))
        if grid.body is None:
            indices, skip, delimiter = list(cells), 0, "\t"
            rows = zip(*cells.values(), strict=True)
            file.write_text("".join("\t".join(row) + "\n" for row in rows), encoding="utf-8")
        else:
            file.write_bytes(grid.body)
        # Written into the query, since binding a parameter makes DuckDB import pandas.
        name, types = str(file).replace("'", "''"), {f"c{index}": "VARCHAR" for index in indices}
        expressions = ", ".join(f"{sql} AS {alias}" for alias, sql in selected.items())
        try:
            found = connection.execute(
                f"""SELECT {expressions} FROM read_csv('{name}', delim = '{delimiter}',
                    skip = {skip}, columns = {types}, header = false, auto_detect = false,
                    null_padding = true, quote = '"', strict_mode = false)"""
            ).fetchnumpy()
        except duckdb.Error as error:
            raise InputError(f"Its rows cannot be read: {str(error).splitlines()[0]}") from None
    return {name: np.ma.filled(np.ma.asarray(found.pop(name)), np.nan) for name in list(found)}


def _row_numbers(parsed: ParsedTable, count: int) -> NDArray[np.intp] | None:
    """The file's row number for each of ``count`` samples; None if samples are not rows."""
    if (body := parsed.grid.body) is None:
        rows = np.array(parsed.table.row_numbers, dtype=np.intp)
    else:
        ends = np.append(np.flatnonzero(np.frombuffer(body, np.uint8) == ord("\n")), len(body))
        # DuckDB passes over empty lines.
        rows = np.flatnonzero(np.diff(ends, prepend=-1) > 1) + 1
        rows = rows[rows > (parsed.table.first_row or 0)]
    return rows if len(rows) == count else None


def _chosen_samples(parsed: ParsedTable, count: int) -> NDArray[np.intp]:
    """The indices of the samples within ``options.rows``."""
    text, is_remembered = parsed.options.rows, "rows" in parsed.options.remembered
    if not text:
        return np.arange(count)
    limits, rows = row_range(text), _row_numbers(parsed, count)
    if rows is not None:
        kept = np.flatnonzero((rows >= limits.start) & (rows < limits.stop))
        if 0 < kept.size < count:
            outside = f"{count - kept.size:,} logged rows"
            parsed.table.left_out.append(f"{outside} -> left out (outside --rows)")
            if is_remembered:
                message = f"{outside} are left out, since the rig remembers --rows {text}."
                warnings.warn(
                    f"{message} To read all, give --rows 1:", PumplibWarning, stacklevel=2
                )
        if kept.size:
            return kept
    if is_remembered or (rows is None and parsed.grid.body is None):
        return np.arange(count)
    within = f" They are in rows {rows[0]} to {rows[-1]}." if rows is not None and count else ""
    raise InputError(f"The rows {text!r} are not FIRST:LAST, with samples between them.{within}")


def _mark_lost_samples(samples: dict[str, Floats], has_time: NDArray[np.bool_]) -> None:
    lost = ~has_time
    for values in samples.values():
        values[~(np.abs(values) < 1e15)] = np.nan
        lost |= np.isnan(values)
    if lost.any():
        message = f"{lost.sum()} of {len(lost)} logged rows have a blank or unreadable cell."
        warnings.warn(message, PumplibWarning, stacklevel=3)


def _raw_cells(column: ColumnMapping) -> list[str]:
    return [cell.replace('"', "") for cell in column.raw.cells]


def _cells(column: ColumnMapping) -> list[str]:
    """The cells for DuckDB. Parsed numbers get the column's own decimal mark back."""
    if not column.cells:
        return _raw_cells(column)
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
