"""``pumplib duty``."""

import math
import sys
from typing import Literal

from pumplib.cli import _system
from pumplib.cli._options import FormatOption, LabOption
from pumplib.cli._output import print_records
from pumplib.cli.npsh import _liquid, _margin, _si, _surface
from pumplib.errors import InputError
from pumplib.physics.constants import M3H


def command(
    *runs: str,
    static_head: _system.StaticHeadOption,
    loss: _system.LossOption = None,
    pipe: _system.PipeOption = None,
    speed: _system.Repeated = None,
    trim: _system.Repeated = None,
    flow: str | None = None,
    arrangement: Literal["series", "parallel"] | None = None,
    per_pump: _system.Flag = False,
    correct_efficiency: _system.CorrectEfficiencyOption = False,
    temperature: _system.TemperatureOption = None,
    density: _system.DensityOption = None,
    viscosity: _system.ViscosityOption = None,
    lift: _system.Signed = None,
    suction_loss: str | None = None,
    npsh_required: str | None = None,
    margin: str | None = None,
    altitude: _system.Signed = None,
    surface_pressure: str | None = None,
    vapour_pressure: str | None = None,
    format: FormatOption = "table",
    lab: LabOption = None,
) -> None:
    """Find where pumps run on a system: a row for each crossing of their curves.

    Example: `pumplib duty khodjet-iii2 --static-head 10m --loss 6m@18m3/h --speed 2600rpm`

    Parameters
    ----------
    runs
        The run that gives each pump's curve. Name a run twice for two like pumps.
    speed
        The speed, as 2320rpm or as 80% of the run's. Once, or once for each pump.
    trim
        The cut impeller, as 120mm or as 95% of the run's. Once, or once for each pump.
    flow
        Find the speed at which one pump gives this flow.
    arrangement
        How several pumps are joined.
    per_pump
        Print a row for each pump at each crossing.
    lift
        Impeller eye above the lowest liquid level; negative if flooded. Checks for cavitation.
    suction_loss
        The part of the loss that is in the suction line, as in 1m@100m3/h.
    npsh_required
        NPSH required at the duty, in place of the archive's.
    margin
        NPSH to keep in hand, as a head or as a share of that required, such as 30%; 0.5m at least
        unless another head is given.
    altitude
        Altitude of an open suction tank; sea level unless given.
    surface_pressure
        Absolute pressure on the suction liquid, in place of --altitude; or `saturated`.
    vapour_pressure
        Absolute vapour pressure of a liquid other than water.
    """
    from pumplib.archive import open_archive
    from pumplib.physics.liquids import Liquid
    from pumplib.physics.system import SystemCurve
    from pumplib.studies.duty import InstalledPump, SuctionSide, duty_rows

    if not runs:
        raise InputError("Name the run that gives the pump's curve.")
    if len(runs) > 1 and not arrangement:
        raise InputError("Give --arrangement series or --arrangement parallel for several pumps.")
    if flow and (speed or len(runs) > 1):
        raise InputError("--flow finds the speed of one pump. Give one run, and no --speed.")
    site = suction_loss, npsh_required, margin, altitude, surface_pressure, vapour_pressure
    if any(site) and not lift:
        raise InputError("The cavitation check needs --lift.")
    system, rho, thick = _system.read_system(
        static_head, loss, pipe, temperature, density, viscosity
    )
    suction = None
    if lift:
        heavy, vapour = _liquid(temperature, density, vapour_pressure)
        least, part = _margin(margin or "0.5m")
        suction = SuctionSide(
            line=SystemCurve(
                _si("lift", lift, "length"), _system.resistance("suction-loss", suction_loss)
            ),
            liquid=Liquid(heavy, system.viscosity or math.nan, vapour),
            surface_pressure=_surface(altitude, surface_pressure, heavy, vapour),
            npsh_required=_system.optional("npsh-required", npsh_required, "head"),
            margin=least,
            factor=1 + part,
        )
    with open_archive(lab) as archive:
        speeds = _system.ratios(archive, runs, "speed", speed)
        trims = _system.ratios(archive, runs, "trim", trim)
        pumps = [
            InstalledPump(*each, rho, thick, correct_efficiency)
            for each in zip(runs, speeds, trims, strict=True)
        ]
        if flow:
            wanted = _si("flow", flow, "flow")
            pumps = [pumps[0].adjusted(archive, wanted, float(system.head(wanted)), "speed")]
        rows = duty_rows(
            archive, pumps, system, arrangement=arrangement, suction=suction, per_pump=per_pump
        )
    duty = max(row["flow_m3h"] for row in rows) * M3H
    if suction and suction.line.loss(duty) > 1.001 * system.loss(duty):
        raise InputError(
            "--suction-loss is more than the whole system's loss, of which it is a part. "
            "Count it in --loss or --pipe too."
        )
    defaults = {
        "water at 20 °C": temperature or density or not (pipe or lift),
        "no suction loss": suction_loss or not lift,
        "an open tank at sea level": altitude or surface_pressure or not lift,
    }
    if assumed := [text for text, given in defaults.items() if not given]:
        print(f"assumed: {'; '.join(assumed)}.", file=sys.stderr)
    print_records(rows, format)
