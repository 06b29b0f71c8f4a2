"""``pumplib npsh``."""

import math
import sys
import warnings
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from pumplib.cli._options import FormatOption, LabOption
from pumplib.cli._output import print_records
from pumplib.errors import InputError, PumplibWarning
from pumplib.physics.constants import RPM, STANDARD_GRAVITY, ZERO_CELSIUS
from pumplib.sheets.quantities import parse_condition
from pumplib.sheets.units import parse_value

_Signed = Annotated[str | None, Parameter(allow_leading_hyphen=True)]


def command(
    run: str | None = None,
    /,
    *,
    lift: _Signed = None,
    loss: str | None = None,
    flow: str | None = None,
    npsh_required: str | None = None,
    speed: str | None = None,
    margin: str = "0.5m",
    level: _Signed = None,
    temperature: _Signed = None,
    altitude: _Signed = None,
    surface_pressure: str | None = None,
    density: str | None = None,
    vapour_pressure: str | None = None,
    format: FormatOption = "table",
    lab: LabOption = None,
) -> None:
    """Check a pump's suction: NPSH available, margin, admissible lift and setting level.

    Example: `pumplib npsh --lift 3m --loss 0.8m --npsh-required 4m --altitude 900m --level 897m`

    Parameters
    ----------
    run
        A run whose pump's NPSH required is in the archive. Needs --flow.
    lift
        Impeller eye above the lowest liquid level; negative for flooded suction.
    loss
        Head lost in the suction line, such as 0.8m, or 0.8m@20m3/h to scale it as --flow squared.
    flow
        The highest flow that the pump will run at.
    npsh_required
        NPSH required, in place of a run. Needs no lab.
    speed
        The pump's speed, if it is not the run's: as 2320rpm, or as 80% of it.
    margin
        NPSH to keep in hand, as a head or as a share of that required, such as 30%. A share
        counts for 0.5m at least.
    level
        The lowest liquid level above any datum, to get the setting level.
    temperature
        The water's highest temperature; 20°C unless given.
    altitude
        Altitude of an open tank; sea level unless given.
    surface_pressure
        Absolute pressure on the liquid, in place of --altitude; `saturated` for a vessel at its
        boiling point, such as a condenser or a deaerator.
    density
        Density of a liquid other than water. Needs --vapour-pressure.
    vapour_pressure
        Its absolute vapour pressure. Needs --density.
    """
    from pumplib.physics import suction

    if run and npsh_required:
        raise InputError("Give a run or --npsh-required, not both.")
    if not (lift or run or npsh_required):
        raise InputError("Give --lift, or a run or --npsh-required for the admissible lift.")
    if speed and not run:
        raise InputError("--speed converts a run's NPSH required. Name the run.")
    if level and not (run or npsh_required):
        raise InputError("A setting level needs a run or --npsh-required.")
    duty = parse_condition("flow", flow).si if flow else None
    lost, (least, part) = _loss(loss, duty), _margin(margin)
    rho, vapour = _liquid(temperature, density, vapour_pressure)
    surface = _surface(altitude, surface_pressure, rho, vapour)
    site = {"density": rho, "vapour_pressure": vapour, "surface_pressure": surface}
    required, has_plateau = _required(run, npsh_required, duty, speed, lab)
    wanted = least if math.isnan(required) else max(least, part * required)
    height = _si("lift", lift, "length")
    available = float(suction.npsh_available(height, lost, **site))
    admissible = float(suction.admissible_lift(required, lost, margin=wanted, **site))
    spare = available - required
    row = {
        "npsh_m": available,
        "npsh_required_m": required,
        "margin_m": spare,
        "has_margin": None if math.isnan(spare) else spare >= wanted,
        "admissible_lift_m": admissible,
        "setting_level_m": float(suction.setting_level(_si("level", level, "length"), admissible)),
        "has_plateau": has_plateau,
    }
    defaults = {
        "no suction loss": loss,
        "water at 20 °C": temperature or density,
        "an open tank at sea level": altitude or surface_pressure,
    }
    if assumed := [text for text, given in defaults.items() if not given]:
        print(f"assumed: {'; '.join(assumed)}.", file=sys.stderr)
    _warn(available, spare, wanted, admissible)
    print_records([row], format)


def _si(option: str, text: str | None, dimension: str) -> float:
    try:
        return math.nan if text is None else parse_value(text, dimension).si
    except InputError as error:
        raise InputError(f"--{option} {error}") from None


def share(option: str, text: str) -> float | None:
    """An option's value as a fraction, if it is a percentage."""
    return _si(option, text, "fraction") if text.rstrip().endswith("%") else None


def _margin(text: str) -> tuple[float, float]:
    """The least margin in metres, and as a share of the NPSH required."""
    part = share("margin", text)
    least = _si("margin", text, "head") if part is None else 0.5
    if min(least, part or 0) < 0:
        raise InputError(f"--margin {text}: a margin is zero or more.")
    return least, part or 0


def _pascals(option: str, text: str, density: float) -> float:
    value = _si(option, text, "pressure")
    of_liquid = parse_value(text, "pressure").unit.of_liquid
    return value * density * STANDARD_GRAVITY if of_liquid else value


def _loss(text: str | None, flow: float | None) -> float:
    head, at, stated = (text or "0m").partition("@")
    if at and flow is None:
        raise InputError(f"--loss {text} is scaled to the duty's flow. Give --flow.")
    ratio = flow / parse_condition("flow", stated).si if at and flow else 1.0
    return _si("loss", head, "head") * ratio * ratio


def _liquid(
    temperature: str | None, density: str | None, vapour: str | None
) -> tuple[float, float]:
    from pumplib.physics.water import water

    if density and vapour and not temperature:
        rho = parse_condition("density", density).si
        return rho, _pascals("vapour-pressure", vapour, rho)
    if density or vapour:
        raise InputError("Give --temperature for water, or both --density and --vapour-pressure.")
    kelvin = _si("temperature", temperature, "temperature") if temperature else ZERO_CELSIUS + 20
    liquid = water(kelvin)
    return liquid.density, liquid.vapour_pressure


def _surface(altitude: str | None, pressure: str | None, density: float, vapour: float) -> float:
    from pumplib.physics.water import atmospheric_pressure

    if pressure and altitude:
        raise InputError("--surface-pressure is absolute, so it replaces --altitude. Give one.")
    if pressure == "saturated":
        return vapour
    if pressure:
        return _pascals("surface-pressure", pressure, density)
    return atmospheric_pressure(_si("altitude", altitude or "0m", "length"))


def _required(
    run: str | None, given: str | None, flow: float | None, speed: str | None, lab: Path | None
) -> tuple[float, bool | None]:
    if not run:
        return _si("npsh-required", given, "head"), None
    if flow is None:
        raise InputError("NPSH required depends on the flow. Give --flow.")
    from pumplib.archive import open_archive
    from pumplib.studies.suction import npsh_required

    ratio = share("speed", speed or "")
    omega = parse_condition("speed", speed).si if speed and ratio is None else None
    with open_archive(lab) as archive:
        if ratio is not None:
            if not (tested := archive.run(run)["speed_rpm"]):
                raise InputError(f"{run} states no speed to convert its NPSH required from.")
            omega = ratio * tested * RPM
        found = npsh_required(archive, run, flow, speed=omega)
    return found.npsh, found.has_plateau


def _warn(available: float, spare: float, wanted: float, admissible: float) -> None:
    place = f"at most {admissible:.2f} m above"
    if admissible < 0:
        place = f"at least {-admissible:.2f} m below"
    if available <= 0:
        message = "No NPSH is left: the liquid would boil before it reached the pump."
    elif spare < 0:
        message = f"The pump will cavitate. Set it {place} the liquid."
    elif spare < wanted:
        message = f"The margin is under {wanted:.3g} m. Set the pump {place} the liquid."
    else:
        return
    warnings.warn(message, PumplibWarning, stacklevel=2)
