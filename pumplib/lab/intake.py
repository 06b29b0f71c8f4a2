"""Reduce a sheet with no lab."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pumplib.errors import InputError, PumplibError
from pumplib.lab.assumptions import check_liquid
from pumplib.lab.instrument_errors import with_stated_uncertainty
from pumplib.lab.records.rig import REMEMBERED_OPTIONS, RigRecord
from pumplib.lab.records.run import RunRecord
from pumplib.lab.reduction import reduce_readings
from pumplib.lab.run import RunData
from pumplib.lab.run_ids import run_ids_for
from pumplib.sheets.options import SheetOptions
from pumplib.sheets.reader import Sheet, read_sheet


@dataclass(frozen=True)
class Intake:
    """A run, and the sheet that it was read from."""

    sheet: Sheet
    run: RunData


def reduce_sheet(
    path: str | os.PathLike[str],
    options: SheetOptions | None = None,
    *,
    rig: RigRecord | None = None,
) -> list[Intake]:
    """The runs in one file, with nothing stored.

    Parameters
    ----------
    path
        The sheet.
    options
        What the file does not say, such as a column's meaning or the speed.
    rig
        The rig, which lends its conditions and what it remembers of its sheets.
    """
    options = options or SheetOptions()
    if rig:
        options = with_rig(options, rig)
    found, sheets = [], read_sheet(path, options, to_reduce=True)
    for run_id, sheet in zip(run_ids_for(Path(path), sheets, options, None), sheets, strict=True):
        conditions = {**options.known_conditions, **sheet.conditions}
        try:
            points = reduce_readings(sheet.readings, conditions)
        except PumplibError as error:
            part = f", part {sheet.part!r}" if sheet.part else ""
            raise InputError(f"{os.fspath(path)}{part}: {error}") from None
        run = RunData(
            run_id=run_id,
            record=RunRecord(kind=sheet.kind, conditions=dict(sheet.conditions)),
            source="lab",
            file=os.fspath(path),
            as_read=sheet.readings,
            readings=sheet.readings,
            conditions=conditions,
            origins={name: "run" if name in sheet.conditions else "rig" for name in conditions},
            printed=sheet.printed,
            points=points,
            windows=sheet.windows,
        )
        try:
            check_liquid(run)
        except InputError as error:
            raise InputError(f"{os.fspath(path)}: {error}") from None
        found.append(Intake(sheet, with_stated_uncertainty(run, rig)))
    return found


def with_rig(options: SheetOptions, rig: RigRecord) -> SheetOptions:
    """The options, with what the rig remembers wherever they say nothing."""
    filled: dict[str, Any] = {
        name: value
        for name in REMEMBERED_OPTIONS
        if getattr(options, name) is None and (value := getattr(rig.sheets, name)) is not None
    }
    if options.sheet is not None:
        filled.pop("all_sheets", None)
    return replace(
        options,
        **filled,
        known_columns=rig.columns,
        known_conditions=rig.conditions,
        remembered=options.remembered.union(filled),
        remembered_conditions={**rig.sheets.set, **options.remembered_conditions},
    )
