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
from pumplib.sheets._columns import Slot
from pumplib.sheets._files import read_bytes
from pumplib.sheets._markup import squash
from pumplib.sheets._points import gaps, mixed_curves, split_runs, taken, unstated
from pumplib.sheets._remarks import read_date
from pumplib.sheets._settle import INLET
from pumplib.sheets._steady import steady_points
from pumplib.sheets._study import Study, naming, refuse, study_file
from pumplib.sheets.logger import _load
from pumplib.sheets.options import SheetKind, SheetOptions
from pumplib.sheets.printed import Printed
from pumplib.sheets.quantities import QUANTITIES, Role, parse_condition
from pumplib.sheets.readings import ReadingColumn, Readings
from pumplib.sheets.windows import Window

_NOTES = re.compile(r"notes?|remarks?|remarques?|comments?|commentaires?|observations?")


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """One run's worth of a file.

    ``part`` tells the runs of one worksheet apart, and is empty if there is only one.
    ``account`` says how each column was understood, a line each.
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

    Raises
    ------
    InputError
        With every problem found, each with its place and the flag that settles it.
    """
    options = options or SheetOptions()
    with naming(os.fspath(path)):
        data = read_bytes(path)
        studies = study_file(data, options)
        refuse([p for study in studies for p in study.problems + unstated(study) + gaps(study)])
        sheets = []
        for number, study in enumerate(studies, 1):
            _warn(path, study.remarks.warnings + ([] if study.clock else study.table.doubts))
            windows = _average(study) if study.clock else []
            for label, points in split_runs(study).items():
                _warn(path, mixed_curves(study, points))
                part = "-".join(filter(None, [str(number) * (len(studies) > 1), label]))
                sheets.append(_sheet(study, points, windows, options, part, data))
        return sheets


def _warn(path: str | os.PathLike[str], doubts: list[str]) -> None:
    for doubt in doubts:
        warnings.warn(f"{Path(path).name}, {doubt}", PumplibWarning, stacklevel=3)


def _average(study: Study) -> list[Window]:
    """Put each steady stretch's means in place of the samples."""
    log = _load(study)
    means, windows = steady_points(log)
    spans = {window.point: (window.start_s, window.end_s) for window in windows}
    if not spans:
        raise InputError(
            "It looks like a logger file, but nothing in it stays steady for five seconds and "
            "five samples. If each row is a point, give --no-logger"
        )
    if len(spans) > limits.MAX_POINTS:
        raise InputError(f"It is over the limit of {limits.MAX_POINTS:,} points. Split it.")
    for slot in study.slots:
        slot.cells = means.get(slot.meaning, [])
    study.table.places = [f"{start:.10g} s to {end:.10g} s" for start, end in spans.values()]
    study.remarks.date = study.remarks.date or (log.start.date() if log.start else None)
    study.clock[-1].why = f"{len(log.time)} samples, in {len(spans)} steady windows"
    return windows


def _sheet(
    study: Study,
    points: list[int],
    windows: list[Window],
    options: SheetOptions,
    part: str,
    data: bytes,
) -> Sheet:
    conditions = dict(study.remarks.conditions)
    columns: dict[str, ReadingColumn] = {}
    printed: list[Printed] = []
    is_timed = [any(s.cells[n] for s in study.settler.having("fill_time")) for n in points]
    for slot in taken(study):
        assert slot.unit
        name, role = slot.meaning, QUANTITIES[slot.meaning].role
        cells = [slot.cells[n] for n in points]
        if slot.is_printed or name == "flow":
            derived = [slot.is_printed or timed for timed in is_timed]
            pairs = list(zip(cells, derived, strict=True))
            printed += [
                Printed("", n, name, c, slot.unit) for n, (c, d) in enumerate(pairs, 1) if c and d
            ]
            cells = ["" if is_derived else cell for cell, is_derived in pairs]
        filled = [cell for cell in cells if cell]
        is_merged = (
            len(filled) == 1
            and len(cells) > 1
            and Role.CONDITION in role
            and not any(is_timed if name == "flow" else ())
        )
        if filled and (is_merged or Role.READING not in role):
            conditions[name] = _constant(slot, filled)
        elif filled:
            columns[name] = ReadingColumn(slot.unit, tuple(cells))
    if "flow" in columns or "fill_time" in columns:
        conditions.pop("flow", None)  # A rated flow, which must not fill a blank.
    readings = Readings(columns, tuple(study.table.places[n] for n in points))
    implied = _bores(readings, printed, {*study.settler.stated, *conditions})
    account = [_account(slot, study) for slot in study.slots]
    account += [
        f"{k} = {v}, from the sheet" for k, v in conditions.items() if k not in options.conditions
    ]
    account += [f"{k} = {v}, from the sheet's velocities" for k, v in implied.items()]
    account += [f"{line[:80]!r} -> a note, not used" for line in study.remarks.unused]
    conditions |= implied | dict(options.conditions)
    return Sheet(
        kind=_kind(study, {*columns, *conditions}),
        readings=readings,
        conditions=conditions,
        printed=tuple(printed),
        windows=tuple(
            replace(window, point=points.index(window.point - 1) + 1)
            for window in windows
            if window.quantity in columns and window.point - 1 in points
        ),
        title=study.remarks.title,
        notes=_notes(study, points),
        date=study.remarks.date or _column_date(study),
        worksheet=study.grid.name,
        part=part,
        account=tuple(account),
        original=data,
    )


def _constant(slot: Slot, cells: list[str]) -> str:
    """The one value of a column that states a condition. A barometer may wander a little."""
    assert slot.unit
    values = [float(cell) for cell in cells]
    if np.ptp(values) > 0.01 * np.abs(values).max():
        slot.ask("it changes from point to point, but a run has one value of it.", ["ignore"])
        refuse(slot.problems)
    number = cells[0] if len(set(values)) == 1 else f"{np.mean(values):.6g}"
    text = number if slot.unit.name == "1" else f"{number} {slot.unit.name}"
    parse_condition(slot.meaning, text)
    return text


def _bores(readings: Readings, printed: list[Printed], stated: set[str]) -> dict[str, str]:
    """Teaching rigs export velocities and no bores. Leaving them out would lose head."""
    if "flow" not in readings.columns or stated & {
        "inlet_diameter",
        "outlet_diameter",
        "inlet_area",
    }:
        return {}
    flow, bores = readings.columns["flow"].si, {}
    for side in ("inlet", "outlet"):
        speeds = [p for p in printed if p.quantity == f"{side}_velocity" and p.si > 0]
        areas = [flow[p.point - 1] / p.si for p in speeds if p.point and flow[p.point - 1] > 0]
        if not areas:
            return {}
        bores[f"{side}_diameter"] = f"{2e3 * np.sqrt(np.median(areas) / np.pi):.4g} mm"
    return bores


def _kind(study: Study, given: set[str]) -> SheetKind:
    if study.settler.kind:
        return study.settler.kind
    if "npsh_required" in given and not given & set(INLET):
        return "catalogue"
    if study.settler.flow_is_held() and given & {*INLET, "npsh"}:
        return "npsh"
    return "wear" if "exposure" in given else "performance"


def _account(slot: Slot, study: Study) -> str:
    if any(slot is clock for clock in study.clock):
        use = "time"
    elif slot.meaning in QUANTITIES and slot.unit:
        use = f"{slot.meaning} [{slot.unit.name}]"
        use += ", printed: checked, not used" * slot.is_printed
    else:
        use = "left out"
    return f"{slot.header.text[:80]!r} -> {use}" + (f" ({slot.why})" if slot.why else "")


def _notes(study: Study, points: list[int]) -> str | None:
    lines = list(study.remarks.text)
    for slot in study.slots:
        if slot.why == "text" and _NOTES.fullmatch(squash(slot.header.text)) and not study.clock:
            cells = (slot.source.cells[n] for n in points)
            lines += [f"Point {n}: {cell[:500]}" for n, cell in enumerate(cells, 1) if cell]
    return "\n".join(lines) or None


def _column_date(study: Study) -> datetime.date | None:
    for slot in study.settler.having("date"):
        first = next((cell for cell in slot.source.cells if re.search(r"\d", cell)), "")
        try:
            return read_date(first) if first else None
        except InputError as error:
            warnings.warn(f"{slot.source.place}: {error}", PumplibWarning, stacklevel=2)
    return None
