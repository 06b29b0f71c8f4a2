"""Reduce a sheet with no lab."""

import hashlib
import os
import re
import unicodedata
from dataclasses import dataclass, replace
from pathlib import Path

from pumplib.errors import InputError, PumplibError
from pumplib.lab.assumptions import check_liquid
from pumplib.lab.instrument_errors import with_stated_uncertainty
from pumplib.lab.records.base import check_id
from pumplib.lab.records.rig import RigRecord
from pumplib.lab.records.run import RunRecord
from pumplib.lab.reduction import reduce_readings
from pumplib.lab.run import RunData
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
        The rig, which lends its columns and conditions.
    """
    options = options or SheetOptions()
    if rig:
        options = replace(options, known_columns=rig.columns, known_conditions=rig.conditions)
    found = []
    for sheet in read_sheet(path, options):
        conditions = {**options.known_conditions, **sheet.conditions}
        try:
            points = reduce_readings(sheet.readings, conditions)
        except PumplibError as error:
            raise InputError(f"{os.fspath(path)}: {error}") from None
        run = RunData(
            run_id=run_id_for(Path(path), sheet, options, None),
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


def run_id_for(path: Path, sheet: Sheet, options: SheetOptions, stated: str | None) -> str:
    if stated is not None:
        return check_id(f"{stated}-{sheet.part}" if sheet.part else stated)
    # Letters that an id cannot hold must not make two files' ids the same.
    fallback = f"run-{hashlib.sha256(sheet.original).hexdigest()[:8]}"
    worksheet = _slug(sheet.worksheet or "")[:20] if options.sheet else ""
    return _slug(f"{_slug(path.stem)[:40] or fallback}-{worksheet}-{sheet.part[:18]}")


def _slug(text: str) -> str:
    ascii_text = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    return "-".join(re.findall(r"[a-z0-9]+(?:[._][a-z0-9]+)*", ascii_text))
