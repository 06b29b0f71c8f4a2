"""Add sheets to a lab."""

import datetime
import hashlib
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import tomlkit

from pumplib.edit._draft import Draft
from pumplib.edit._new_run import record_toml, require_free
from pumplib.edit._originals import possible_digests
from pumplib.edit._toml import with_entries
from pumplib.errors import InputError, PumplibError
from pumplib.lab.assumptions import check_liquid
from pumplib.lab.checksums import CHECKSUMS, checksums
from pumplib.lab.folder import LabFolder
from pumplib.lab.intake import Intake, run_id_for
from pumplib.lab.labdata import LabData, errors_in
from pumplib.lab.records.base import check_id
from pumplib.lab.records.context import CampaignRecord, PumpRecord
from pumplib.lab.records.rig import RigRecord
from pumplib.lab.records.run import Original, RunRecord
from pumplib.lab.transaction import changing, commit_files
from pumplib.sheets.options import SheetOptions
from pumplib.sheets.printed import printed_to_csv
from pumplib.sheets.reader import Sheet, read_sheet
from pumplib.sheets.windows import windows_to_csv

# Git would otherwise change an original's line ends, and with them its SHA-256.
_ATTRIBUTES = b"runs/*/original/** -text\n"


@dataclass(frozen=True)
class Addition:
    """What :func:`add_sheets` did.

    ``created`` names the new pump, rig and campaign records. ``present`` maps each file that
    was already in the lab to its runs there.
    """

    added: list[Intake] = field(default_factory=list)
    created: list[str] = field(default_factory=list)
    present: dict[str, list[str]] = field(default_factory=dict)


def add_sheets(
    lab: LabFolder,
    paths: Sequence[str | os.PathLike[str]],
    options: SheetOptions | None = None,
    *,
    pump: str | None = None,
    rig: str | None = None,
    campaign: str | None = None,
    run_id: str | None = None,
    date: datetime.date | None = None,
) -> Addition:
    """Store each file's runs with the file itself: all of them, or none if any has a problem.

    An unknown pump, rig or campaign is created, and the rig remembers ``options.columns``.

    Parameters
    ----------
    lab
        The lab to add to.
    paths
        The sheets.
    options
        What the file does not say, such as a column's meaning or the speed.
    pump, rig, campaign
        The ids of the pump, the bench and the series that the runs belong to.
    run_id
        The run's id; by default, from the file's name.
    date
        The day of the test; by default, the sheet's.
    """
    if run_id is not None and len(paths) > 1:
        raise InputError("--id names one run. Add the files one at a time, or leave it out.")
    options, result = options or SheetOptions(), Addition()
    template = RunRecord(
        kind="performance",
        pump=None if pump is None else check_id(pump),
        rig=None if rig is None else check_id(rig),
        campaign=None if campaign is None else check_id(campaign),
        date=date,
    )
    with changing(lab):
        data = Draft(lab)
        files = _new_records(data, template)
        created = list(files)
        if rig:
            _remember_columns(data, rig, options, files)
        known = data.rigs[rig].columns if rig else {}
        options = replace(
            options, known_columns=known, known_conditions=data.conditions(template)[0]
        )
        problems = []
        for path in paths:
            try:
                _read_new_runs(data, path, options, template, run_id, result)
            except PumplibError as error:
                problems.append(str(error))
        if problems:
            raise InputError("\n".join([*problems, "Nothing was added."]))
        if result.added:
            data.check([intake.run for intake in result.added])
            for intake in result.added:
                files |= _run_files(intake)
            commit_files(lab, files | _git_attributes(lab))
            result.created.extend(f"labdata/{name}" for name in created)
    return result


def _read_new_runs(
    data: Draft,
    file: str | os.PathLike[str],
    options: SheetOptions,
    template: RunRecord,
    run_id: str | None,
    result: Addition,
) -> None:
    """Put one file's runs in ``result``, unless the lab has them."""
    path, sheets = Path(file), read_sheet(file, options)
    if copies := _runs_from_same_sheet(data, sheets[0], run_id, result):
        result.present[str(path)] = copies
        return
    for sheet in sheets:
        name = run_id_for(path, sheet, options, run_id)
        digest = hashlib.sha256(sheet.original).hexdigest()
        record = template.model_copy(
            update={
                "kind": sheet.kind,
                "title": sheet.title and " ".join(filter(None, [sheet.title, sheet.part])),
                "date": template.date or sheet.date,
                "notes": sheet.notes,
                "conditions": dict(sheet.conditions),
                "original": Original(file=_file_name(path), sha256=digest, sheet=sheet.worksheet),
            }
        )
        with errors_in(str(path)):
            if record.pump is None and record.kind != "venturi":
                raise InputError("Name the pump that was tested, as in --pump my-pump")
            require_free(data.lab, name)
            if any(name == intake.run.run_id for intake in result.added):
                raise InputError(f"Another of these files also gives the id {name!r}. Rename one.")
            run = data.assemble(name, record, sheet.readings, sheet.printed)
            check_liquid(run)
        result.added.append(Intake(sheet, run))


def _runs_from_same_sheet(
    data: Draft, sheet: Sheet, run_id: str | None, result: Addition
) -> list[str]:
    """The runs that came from this worksheet of these bytes, with either kind of line end."""
    digests = set(possible_digests(sheet.original))
    records = dict(data.mentioning(*digests))
    records |= {intake.run.run_id: intake.run.record for intake in result.added}
    copies = {
        name: record
        for name, record in records.items()
        if record.original
        and record.original.sha256 in digests
        and record.original.sheet == sheet.worksheet
    }
    # A misread sheet is mended by withdrawing its run and adding it again under a new id.
    if run_id and run_id not in copies and all(record.withdrawn for record in copies.values()):
        return []
    return sorted(copies)


def _new_records(data: LabData, run: RunRecord) -> dict[str, bytes]:
    files = {}
    hint = b"\n# What holds for all its runs goes here, each value with its unit.\n[conditions]\n"
    if run.pump and run.pump not in data.pumps:
        data.pumps[run.pump] = PumpRecord(name=run.pump)
        files[f"pumps/{run.pump}.toml"] = f'name = "{run.pump}"\n'.encode() + hint
    if run.rig and run.rig not in data.rigs:
        data.rigs[run.rig] = RigRecord(name=run.rig)
        files[f"rigs/{run.rig}.toml"] = f'name = "{run.rig}"\n'.encode() + hint
    if run.campaign and run.campaign not in data.campaigns:
        data.campaigns[run.campaign] = CampaignRecord(title=run.campaign)
        files[f"campaigns/{run.campaign}.toml"] = f'title = "{run.campaign}"\n'.encode() + hint
    return files


def _remember_columns(
    data: Draft, rig: str, options: SheetOptions, files: dict[str, bytes]
) -> None:
    # A position, such as #3, says nothing of the rig's next sheet.
    columns = {
        header: meaning
        for header, meaning in options.columns.items()
        if data.rigs[rig].columns.get(header) != meaning and not re.fullmatch(r"#\d+", header)
    }
    file = f"rigs/{rig}.toml"
    if columns and file in files:
        files[file] += b"\n" + tomlkit.dumps({"columns": columns}).encode()
    elif columns:
        files[file] = with_entries(data.lab, file, "columns", columns)


def _run_files(intake: Intake) -> dict[str, bytes]:
    sheet, record = intake.sheet, intake.run.record
    assert record.original
    files = {"readings.csv": sheet.readings.to_csv().encode()}
    if sheet.printed:
        files["printed.csv"] = printed_to_csv(sheet.printed).encode()
    if sheet.windows:
        files["windows.csv"] = windows_to_csv(sheet.windows).encode()
    files[CHECKSUMS] = checksums(files)
    files |= {"run.toml": record_toml(record), f"original/{record.original.file}": sheet.original}
    return {f"runs/{intake.run.run_id}/{name}": content for name, content in files.items()}


def _git_attributes(lab: LabFolder) -> dict[str, bytes]:
    return {} if (lab.data / ".gitattributes").exists() else {".gitattributes": _ATTRIBUTES}


def _file_name(path: Path) -> str:
    """The file's own name, less what some system could not hold or git would obey."""
    name = "".join(c if c.isprintable() and c not in '<>:"/\\|?*' else "_" for c in path.name)
    return name.encode()[-200:].decode(errors="ignore").strip(". ") or "sheet"
