"""``pumplib add``."""

import datetime
from pathlib import Path

from pumplib.cli import _sheets
from pumplib.cli._options import LabOption
from pumplib.errors import InputError
from pumplib.lab.folder import LabFolder
from pumplib.sheets.options import SheetOptions


def command(
    *files: Path,
    pump: str | None = None,
    id: str | None = None,
    kind: _sheets.KindOption = None,
    rig: str | None = None,
    campaign: str | None = None,
    date: datetime.date | None = None,
    settings: _sheets.SetOption = None,
    column: _sheets.ColumnOption = None,
    worksheet: _sheets.WorksheetOption = None,
    decimal: _sheets.DecimalOption = None,
    logger: _sheets.LoggerOption = None,
    lab: LabOption = None,
) -> None:
    """Add sheets to the lab, each with its original file: all of them, or none.

    Example: `pumplib add essai.xlsx --pump nva-80 --set speed=2900rpm`

    Parameters
    ----------
    files
        CSV, TSV, aligned text, XLSX, XLS or ODS.
    pump
        The pump that was tested; a Venturi test needs none. A new id creates its record.
    id
        The run's id; by default, from the file's name.
    rig
        The bench. It lends its conditions, and remembers --column for the next sheet.
    campaign
        A series of runs over suction lift, hours, speed or impeller, to compare on one page.
    date
        The day of the test, as YYYY-MM-DD; by default, the sheet's.
    """
    from pumplib.edit.add import add_sheets

    if not files:
        raise InputError("Name at least one sheet, as in: pumplib add essai.xlsx --pump nva-80")
    options = SheetOptions(
        conditions=_sheets.pairs("--set", settings),
        columns=_sheets.pairs("--column", column),
        sheet=worksheet,
        decimal=decimal,
        kind=kind,
        logger=logger,
    )
    result = add_sheets(
        LabFolder.find(lab),
        files,
        options,
        pump=pump,
        rig=rig,
        campaign=campaign,
        run_id=id,
        date=date,
    )
    for intake in result.added:
        _sheets.explain(intake)
    for file, runs in result.present.items():
        _sheets.say(
            f"{file} is already in the lab as {', '.join(runs)}, and nothing was changed. To read "
            "it another way, withdraw that run, then add the file with a new --id."
        )
    for name in result.created:
        _sheets.say(f"Created {name}. Edit it to say more.")
    if result.added:
        if column and not rig:
            _sheets.say("With --rig NAME, the rig would remember --column for its next sheets.")
        _sheets.say(f"Added {', '.join(intake.run.run_id for intake in result.added)}.")
