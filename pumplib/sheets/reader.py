"""Read a sheet as it was saved: its readings, conditions and printed values."""

import datetime
import os
import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from pumplib.errors import InputError, PumplibWarning
from pumplib.sheets import options as limits
from pumplib.sheets._grids.files import read_bytes
from pumplib.sheets._meanings.columns import ColumnMapping
from pumplib.sheets._meanings.metadata import condition_text, read_date
from pumplib.sheets._meanings.parse import ParsedTable, errors_in_file, parse_tables, raise_problems
from pumplib.sheets._meanings.resolver import INLET
from pumplib.sheets._runs import points as _points
from pumplib.sheets._runs.steady import steady_points
from pumplib.sheets._text import normalise
from pumplib.sheets.logger import load_log
from pumplib.sheets.options import SheetKind, SheetOptions
from pumplib.sheets.printed import Printed
from pumplib.sheets.quantities import QUANTITIES, Role
from pumplib.sheets.readings import ReadingColumn, Readings
from pumplib.sheets.windows import Window

_NOTES = re.compile(r"notes?|remarks?|remarques?|comments?|commentaires?|observations?")


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """One run, as read from a file.

    Attributes
    ----------
    kind
        The kind of test.
    readings
        The measured columns, each in the sheet's own unit.
    conditions
        Values for the whole run, as texts with units, such as ``{"speed": "2900 rpm"}``.
    printed
        Values that the sheet derived from its readings. They are checked, and enter no result.
    windows
        For a logger file, the steady periods that were averaged into points.
    title, notes, date
        From the lines around the table.
    worksheet
        Its name, if the file is a workbook.
    part
        What tells the runs of one worksheet apart; empty if there is only one.
    account
        How each column and condition was understood, a line each.
    original
        The file's content.
    """

    kind: SheetKind
    readings: Readings
    conditions: Mapping[str, str]
    printed: tuple[Printed, ...]
    windows: tuple[Window, ...]
    title: str | None
    notes: str | None
    date: datetime.date | None
    worksheet: str | None
    part: str
    account: tuple[str, ...]
    original: bytes = field(repr=False)


def read_sheet(path: str | os.PathLike[str], options: SheetOptions | None = None) -> list[Sheet]:
    """The runs in a file: one, unless it holds several tables or impellers.

    Parameters
    ----------
    path
        A CSV, TSV, aligned text, XLSX, XLS or ODS file.
    options
        What the file does not say, such as a column's meaning or the decimal mark.

    Raises
    ------
    InputError
        With every problem found, each with its place and the flag that solves it.
    """
    options = options or SheetOptions()
    with errors_in_file(os.fspath(path)):
        data = read_bytes(path)
        tables = parse_tables(data, options)
        raise_problems([problem for parsed in tables for problem in _problems(parsed)])
        sheets = []
        for number, parsed in enumerate(tables, 1):
            _warn(path, parsed.metadata.warnings + ([] if parsed.is_log else parsed.table.warnings))
            windows = _average_log(parsed) if parsed.is_log else []
            for label, points in _points.split_runs(parsed).items():
                _warn(path, _points.mixed_curve_warnings(parsed, points))
                part = "-".join(filter(None, [str(number) * (len(tables) > 1), label]))
                sheets.append(_sheet(parsed, points, windows, options, part, data))
        return sheets


def _problems(parsed: ParsedTable) -> list[str]:
    return parsed.problems + _points.missing_conditions(parsed) + _points.missing_readings(parsed)


def _warn(path: str | os.PathLike[str], messages: list[str]) -> None:
    for message in messages:
        warnings.warn(f"{Path(path).name}, {message}", PumplibWarning, stacklevel=3)


def _average_log(parsed: ParsedTable) -> list[Window]:
    """Replace a log's samples by the means of its steady windows."""
    log = load_log(parsed)
    means, windows = steady_points(log)
    spans = {window.point: (window.start_s, window.end_s) for window in windows}
    if not spans:
        raise InputError(
            "It looks like a logger file, but nothing in it stays steady for five seconds and "
            "five samples. If each row is a point, give --no-logger"
        )
    if len(spans) > limits.MAX_POINTS:
        raise InputError(f"It is over the limit of {limits.MAX_POINTS:,} points. Split it.")
    for column in parsed.columns:
        column.cells = means.get(column.meaning, [])
    parsed.table.places = [f"{start:.10g} s to {end:.10g} s" for start, end in spans.values()]
    parsed.metadata.date = parsed.metadata.date or (log.start.date() if log.start else None)
    parsed.time_columns[-1].reason = f"{len(log.time)} samples, in {len(spans)} steady windows"
    return windows


def _sheet(
    parsed: ParsedTable,
    points: list[int],
    windows: list[Window],
    options: SheetOptions,
    part: str,
    data: bytes,
) -> Sheet:
    conditions = dict(parsed.metadata.conditions)
    measured: dict[str, ReadingColumn] = {}
    printed: list[Printed] = []
    is_timed = [any(c.cells[n] for c in parsed.resolver.find("fill_time")) for n in points]
    for column in _points.used_columns(parsed):
        assert column.unit
        name, role = column.meaning, QUANTITIES[column.meaning].role
        cells = [column.cells[n] for n in points]
        if column.is_printed or name == "flow":
            derived = [column.is_printed or timed for timed in is_timed]
            pairs = list(zip(cells, derived, strict=True))
            printed += [
                Printed("", n, name, c, column.unit) for n, (c, d) in enumerate(pairs, 1) if c and d
            ]
            cells = ["" if is_derived else cell for cell, is_derived in pairs]
        filled = [cell for cell in cells if cell]
        # One value in a column of blanks, as a merged cell leaves it, holds for the whole run.
        is_merged = (
            len(filled) == 1
            and len(cells) > 1
            and Role.CONDITION in role
            and not any(is_timed if name == "flow" else ())
        )
        if filled and (is_merged or Role.READING not in role):
            conditions[name] = _constant_value(column, filled)
        elif filled:
            measured[name] = ReadingColumn(column.unit, tuple(cells))
    if "flow" in measured or "fill_time" in measured:
        conditions.pop("flow", None)  # A rated flow, which must not fill a blank.
    readings = Readings(measured, tuple(parsed.table.places[n] for n in points))
    implied = _bores_from_velocities(readings, printed, {*parsed.resolver.conditions, *conditions})
    account = [_describe_column(column, parsed) for column in parsed.columns]
    account += [
        f"{k} = {v}, from the sheet" for k, v in conditions.items() if k not in options.conditions
    ]
    account += [f"{k} = {v}, from the sheet's velocities" for k, v in implied.items()]
    account += [f"{line[:80]!r} -> a note, not used" for line in parsed.metadata.unused]
    conditions |= implied | dict(options.conditions)
    return Sheet(
        kind=_kind(parsed, {*measured, *conditions}),
        readings=readings,
        conditions=conditions,
        printed=tuple(printed),
        windows=tuple(
            replace(window, point=points.index(window.point - 1) + 1)
            for window in windows
            if window.quantity in measured and window.point - 1 in points
        ),
        title=parsed.metadata.title,
        notes=_notes(parsed, points),
        date=parsed.metadata.date or _column_date(parsed),
        worksheet=parsed.grid.name,
        part=part,
        account=tuple(account),
        original=data,
    )


def _constant_value(column: ColumnMapping, cells: list[str]) -> str:
    """The one value of a column that states a condition. It may vary by 1 %, like a barometer."""
    assert column.unit
    values = [float(cell) for cell in cells]
    if np.ptp(values) > 0.01 * np.abs(values).max():
        column.ask("it changes from point to point, but a run has one value of it.", ["ignore"])
        raise_problems(column.problems)
    number = cells[0] if len(set(values)) == 1 else f"{np.mean(values):.6g}"
    return condition_text(column.meaning, number, column.unit)


def _bores_from_velocities(
    readings: Readings, printed: list[Printed], stated: set[str]
) -> dict[str, str]:
    """Pipe bores, for rigs that export only velocities. The head needs the velocity head."""
    has_bore = stated & {"inlet_diameter", "outlet_diameter", "inlet_area"}
    if has_bore or "flow" not in readings.columns:
        return {}
    flow, bores = readings.columns["flow"].si, {}
    for side in ("inlet", "outlet"):
        speeds = [p for p in printed if p.quantity == f"{side}_velocity" and p.si > 0]
        areas = [flow[p.point - 1] / p.si for p in speeds if p.point and flow[p.point - 1] > 0]
        if not areas:
            return {}
        bores[f"{side}_diameter"] = f"{2e3 * np.sqrt(np.median(areas) / np.pi):.4g} mm"
    return bores


def _kind(parsed: ParsedTable, given: set[str]) -> SheetKind:
    if parsed.resolver.kind:
        return parsed.resolver.kind
    if "npsh_required" in given and not given & set(INLET):
        return "catalogue"
    if parsed.resolver.flow_is_constant() and given & {*INLET, "npsh"}:
        return "npsh"
    return "wear" if "exposure" in given else "performance"


def _describe_column(column: ColumnMapping, parsed: ParsedTable) -> str:
    if any(column is time for time in parsed.time_columns):
        use = "time"
    elif column.meaning in QUANTITIES and column.unit:
        use = f"{column.meaning} [{column.unit.name}]"
        use += ", printed: checked, not used" * column.is_printed
    else:
        use = "left out"
    reason = f" ({column.reason})" if column.reason else ""
    return f"{column.header.text[:80]!r} -> {use}{reason}"


def _notes(parsed: ParsedTable, points: list[int]) -> str | None:
    lines = list(parsed.metadata.text)
    for column in () if parsed.is_log else parsed.columns:
        if column.reason == "text" and _NOTES.fullmatch(normalise(column.header.text)):
            cells = (column.raw.cells[n] for n in points)
            lines += [f"Point {n}: {cell[:500]}" for n, cell in enumerate(cells, 1) if cell]
    return "\n".join(lines) or None


def _column_date(parsed: ParsedTable) -> datetime.date | None:
    for column in parsed.resolver.find("date"):
        first = next((cell for cell in column.raw.cells if re.search(r"\d", cell)), "")
        try:
            return read_date(first) if first else None
        except InputError as error:
            warnings.warn(f"{column.raw.place}: {error}", PumplibWarning, stacklevel=2)
    return None
