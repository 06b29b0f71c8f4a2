"""``pumplib export``."""

import sys
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from pumplib.cli._options import LabOption
from pumplib.cli.npsh import _si
from pumplib.errors import InputError


def command(
    kind: Literal["epanet", "parquet", "xlsx"],
    /,
    *runs: str,
    out: Path | None = None,
    pump: Annotated[list[str] | None, Parameter(negative=(), json_list=False)] = None,
    replace: Annotated[bool, Parameter(negative=())] = False,
    units: Literal["CMH", "CMD", "LPS", "LPM", "GPM", "CFS"] | None = None,
    motor_efficiency: str | None = None,
    lab_id: str | None = None,
    lab: LabOption = None,
) -> None:
    """Write pump curves for EPANET, a Parquet data package, or an Excel workbook.

    Example: `pumplib export epanet khettab-v1 --out pump.inp`

    Parameters
    ----------
    kind
        The format.
    runs
        The runs to export. With no runs and no --pump, Parquet and Excel get the whole lab.
    out
        The .inp or .xlsx file, or the folder for Parquet. Without it, EPANET's text is printed.
    pump
        Export all the runs of this pump. May be repeated.
    replace
        Overwrite the file, or this lab's earlier export in the folder.
    units
        EPANET's flow unit; CMH unless given. GPM and CFS put heads in feet.
    motor_efficiency
        Such as 92%. Turns a shaft efficiency into the wire-to-water one that EPANET expects.
    lab_id
        What tells this lab's Parquet rows from other labs'; made from its name unless given.
    """
    from pumplib import export
    from pumplib.archive import open_archive

    if kind != "epanet" and (units or motor_efficiency):
        raise InputError("--units and --motor-efficiency are for EPANET only.")
    if kind != "parquet" and lab_id is not None:
        raise InputError("--lab-id is for Parquet only.")
    if kind != "epanet" and out is None:
        example = "pumps.xlsx" if kind == "xlsx" else "pumps-parquet"
        raise InputError(f"Say where to write, as in `pumplib export {kind} --out {example}`.")
    motor = _si("motor-efficiency", motor_efficiency, "fraction") if motor_efficiency else None
    pumps, flow, said = pump or (), units or "CMH", ""
    with open_archive(lab) as archive:
        if out is None:
            text = export.epanet_input(
                archive, runs, pumps=pumps, units=flow, motor_efficiency=motor
            )
            print(text, end="")
            return
        if kind == "epanet":
            export.export_epanet(
                archive, out, runs, pumps=pumps, units=flow, motor_efficiency=motor, replace=replace
            )
        elif kind == "xlsx":
            export.export_xlsx(archive, out, runs, pumps=pumps, replace=replace)
        else:
            name = export.export_parquet(
                archive, out, runs, pumps=pumps, lab_id=lab_id, replace=replace
            )
            said = f", with lab_id {name}"
    print(f"Wrote {out}{said}.", file=sys.stderr)
