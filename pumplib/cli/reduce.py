"""``pumplib reduce``."""

import math
from pathlib import Path
from typing import Any

from pumplib.cli import _sheets
from pumplib.cli._options import FormatOption, LabOption
from pumplib.cli._output import print_records
from pumplib.errors import InputError
from pumplib.sheets.options import SheetOptions

_ALWAYS = ("run_id", "point", "flow_m3h")
_VENTURI = ("inlet_head_m", "inlet_velocity_head_m")
_IF_KNOWN = ("head_m", "power_kw", "efficiency_pct", "npsh_m", "npsh_required_m", "speed_rpm")


def command(
    file: Path,
    /,
    *,
    settings: _sheets.SetOption = None,
    column: _sheets.ColumnOption = None,
    worksheet: _sheets.WorksheetOption = None,
    decimal: _sheets.DecimalOption = None,
    kind: _sheets.KindOption = None,
    logger: _sheets.LoggerOption = None,
    rig: str | None = None,
    format: FormatOption = "table",
    lab: LabOption = None,
) -> None:
    """Print one sheet's points. It needs no lab, and stores nothing.

    Example: `pumplib reduce essai.xlsx --set speed=2900rpm`

    Parameters
    ----------
    file
        CSV, TSV, aligned text, XLSX, XLS or ODS.
    rig
        Use this rig's columns and conditions. Only this needs a lab.
    """
    from pumplib.archive.tables.runs import point_rows
    from pumplib.lab.folder import LabFolder
    from pumplib.lab.intake import reduce_sheet
    from pumplib.lab.labdata import LabData

    options = SheetOptions(
        conditions=_sheets.pairs("--set", settings),
        columns=_sheets.pairs("--column", column),
        sheet=worksheet,
        decimal=decimal,
        kind=kind,
        logger=logger,
    )
    bench = LabData(LabFolder.find(lab)).rigs.get(rig) if rig else None
    if rig and bench is None:
        raise InputError(f"There is no rig {rig!r}: labdata/rigs/{rig}.toml is missing.")
    intakes = reduce_sheet(file, options, rig=bench)
    rows: list[dict[str, Any]] = []
    for intake in intakes:
        _sheets.explain(intake)
        key = {"run_id": intake.run.run_id} if len(intakes) > 1 else {}
        rows += [key | row for row in point_rows(intake.run.points)]
    wanted = _VENTURI if intakes[0].sheet.kind == "venturi" else _IF_KNOWN
    names = [name for name in _ALWAYS if name in rows[0]]
    names += [name for name in wanted if not all(math.isnan(row[name]) for row in rows)]
    print_records(rows, format, names if format == "table" else None)
