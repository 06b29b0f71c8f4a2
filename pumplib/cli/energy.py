"""``pumplib energy``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter

from pumplib.cli import _sheets, _system
from pumplib.cli._options import FormatOption, LabOption
from pumplib.cli._output import print_records
from pumplib.cli._system import optional
from pumplib.cli.npsh import _si, share
from pumplib.errors import InputError
from pumplib.physics.constants import HOUR

if TYPE_CHECKING:
    from pumplib.physics.energy import LoadProfile
    from pumplib.physics.regulation import Station
    from pumplib.sheets.options import SheetOptions

_Methods = Annotated[
    list[Literal["throttle", "bypass", "speed", "staged", "on-off", "blades"]] | None,
    Parameter(negative=()),
]


def command(
    run: str,
    /,
    *,
    static_head: _system.StaticHeadOption,
    loss: _system.LossOption = None,
    pipe: _system.PipeOption = None,
    load: _system.Repeated = None,
    profile: Path | None = None,
    log: Path | None = None,
    hours: str | None = None,
    max_gap: str | None = None,
    stopped_below: str | None = None,
    cap: _system.Flag = False,
    price: float | None = None,
    motor_efficiency: str | None = None,
    motor_rating: str | None = None,
    drive_efficiency: str | None = None,
    method: _Methods = None,
    pumps: int = 1,
    setting: _system.Repeated = None,
    speed: str = "100%",
    trim: str = "100%",
    correct_efficiency: _system.CorrectEfficiencyOption = False,
    temperature: _system.TemperatureOption = None,
    density: _system.DensityOption = None,
    viscosity: _system.ViscosityOption = None,
    per_flow: _system.Flag = False,
    column: _sheets.ColumnOption = None,
    sheet: _sheets.WorksheetOption = None,
    decimal: _sheets.DecimalOption = None,
    format: FormatOption = "table",
    lab: LabOption = None,
) -> None:
    """Compare a year's energy and cost by throttling, bypass, speed, staged pumps and on-off.

    Example: `pumplib energy megaline-249 --static-head 16m --loss 8m@20m3/h --load 1000h@100%
    --load 3000h@12m3/h --motor-efficiency 88% --motor-rating 4kW --price 0.15`

    Parameters
    ----------
    run
        The run that gives the pump's curve.
    load
        Hours a year at one flow, as in 3000h@12m3/h, or at a share of the flow with the valve
        open, as in 3000h@60%. Repeat it for each flow.
    profile
        A sheet with a column of flows and one of hours a year, in place of --load.
    log
        A logger's file of times and flows, in place of --load.
    hours
        The part of a year that the log stands for, stops included; 8760h unless given.
    max_gap
        The longest step over which a logged flow holds; ten usual steps unless given.
    stopped_below
        The logged flow below which the pump is off; 1 % of the usual peak unless given.
    cap
        Count any demand above the flow with the valve open as that flow, as for a noisy log.
    price
        The price of a kWh, in any currency.
    motor_efficiency
        The motor's efficiency at full load, such as 88%. Needed for a run on shaft power.
    motor_rating
        Each motor's rated output, such as 4kW. With it, motor and drive lose more at part load.
    drive_efficiency
        The drive's efficiency at full load; 95% unless given.
    method
        A method to price; by default, all that apply. Repeat it for each.
    pumps
        The number of like pumps in parallel.
    setting
        The run taken at one angle of adjustable blades or inlet vanes, as RUN@DEGREES.
        Repeat it for each.
    speed
        The full speed, as 1450rpm or as 80% of the run's.
    trim
        The cut impeller, as 120mm or as 95% of the run's.
    per_flow
        Print a row for each method at each flow.
    """
    from pumplib.archive import open_archive
    from pumplib.physics.motors import Drivetrain
    from pumplib.sheets.load_profile import read_load_profile
    from pumplib.sheets.options import SheetOptions
    from pumplib.studies.duty import InstalledPump
    from pumplib.studies.energy import energy_rows, station_of

    if sum(map(bool, (load, profile, log))) != 1:
        raise InputError("Give the demand in one way: --load 3000h@12m3/h, --profile or --log.")
    if (hours or max_gap or stopped_below) and not log:
        raise InputError("--hours, --max-gap and --stopped-below go with --log.")
    system, rho, thick = _system.read_system(
        static_head, loss, pipe, temperature, density, viscosity
    )
    drivetrain = Drivetrain(
        optional("motor-efficiency", motor_efficiency, "fraction"),
        optional("motor-rating", motor_rating, "power"),
        _si("drive-efficiency", drive_efficiency or "95%", "fraction"),
    )
    with open_archive(lab) as archive:
        if archive.curve(run).power_basis == "shaft" and not motor_efficiency:
            raise InputError(f"{run} is on shaft power, so give --motor-efficiency, such as 88%.")
        (speed_ratio,) = _system.ratios(archive, (run,), "speed", [speed])
        (trim_ratio,) = _system.ratios(archive, (run,), "trim", [trim])
        pump = InstalledPump(run, speed_ratio, trim_ratio, rho, thick, correct_efficiency)
        station = station_of(
            archive, pump, system, drivetrain, count=pumps, settings=_settings(setting or [])
        )
    options = SheetOptions(columns=_sheets.pairs("--column", column), sheet=sheet, decimal=decimal)
    if log:
        demand = _logged(log, options, hours, max_gap, stopped_below)
    else:
        demand = read_load_profile(profile, options) if profile else _typed(load or [], station)
    if cap:
        demand = demand.capped(station.full_flow)
    rows = energy_rows(station, demand, method, price_per_kwh=price, per_flow=per_flow)
    priced = {row["method"] for row in rows if not row["reason"]}
    assumptions = {
        "water at 20 °C in the pipes": pipe and not (temperature or density),
        "a drive of 95 % at full load": "speed" in priced and not drive_efficiency,
        "no fall in motor or drive efficiency at part load (--motor-rating)": not motor_rating,
        "the tested motor efficiency at any speed": "speed" in priced and not motor_efficiency,
        "storage that lets on-off meet the demand": "on-off" in priced,
    }
    if assumed := [text for text, holds in assumptions.items() if holds]:
        _sheets.say(f"assumed: {'; '.join(assumed)}.")
    print_records(rows, format)


def _typed(loads: list[str], station: "Station") -> "LoadProfile":
    from pumplib.physics.energy import LoadProfile

    flows, hours = [], []
    for text in loads:
        time, at, flow = text.partition("@")
        if not at:
            raise InputError(f"--load {text}: write HOURS@FLOW, as in 3000h@12m3/h or 3000h@60%.")
        part = share("load", flow)
        flows.append(_si("load", flow, "flow") if part is None else part * station.full_flow)
        hours.append(_si("load", time, "time") / HOUR)
    return LoadProfile(flows, hours)


def _logged(
    path: Path, options: "SheetOptions", hours: str | None, gap: str | None, stopped: str | None
) -> "LoadProfile":
    from pumplib.physics.energy import LoadProfile
    from pumplib.sheets.load_profile import read_flow_log

    time, flow = read_flow_log(path, options)
    demand = LoadProfile.from_log(
        time,
        flow,
        hours=_si("hours", hours or "8760h", "time") / HOUR,
        max_gap=optional("max-gap", gap, "time"),
        stopped_below=optional("stopped-below", stopped, "flow"),
    )
    running = sum(h for q, h in zip(demand.flows, demand.hours, strict=True) if q)
    _sheets.say(
        f"{path.name}: {len(time)} samples over {time[-1] / HOUR:.4g} h stand for "
        f"{sum(demand.hours):.0f} h a year (--hours), {running:.0f} h of them with flow."
    )
    return demand


def _settings(texts: list[str]) -> dict[float, str]:
    settings = {}
    for text in texts:
        run, at, angle = text.rpartition("@")
        if not (run and at):
            raise InputError(f"--setting {text}: write RUN@DEGREES, as in axial-low@-4.")
        settings[_si("setting", angle.removesuffix("°").removesuffix("deg"), "count")] = run
    if len(settings) < len(texts):
        raise InputError("--setting gives one angle twice.")
    return settings
