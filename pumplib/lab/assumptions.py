"""What a run's results rest on, and nobody stated."""

from contextlib import suppress

import numpy as np

from pumplib.errors import InputError, OutOfRangeError
from pumplib.lab.npsh import measured_run
from pumplib.lab.run import RunData
from pumplib.physics.constants import RPM, ZERO_CELSIUS
from pumplib.physics.fitting import can_fit
from pumplib.physics.water import atmospheric_pressure, water
from pumplib.sheets.quantities import parse_condition

# Our own choices: how many times off water's a stated vapour pressure is before it is another
# liquid's. With no temperature, the second lets water be anywhere from 0 to 60 °C.
_OTHER_VAPOUR, _OTHER_VAPOUR_AT_ANY_TEMPERATURE = 2, 10


def assumptions(run: RunData) -> dict[str, str]:
    """Each unstated condition that moves one of the run's results, with the value taken."""
    points, found = run.points, dict(run.points.assumed)
    if run.outcome and run.record.simulation:
        stated = run.record.simulation.parameters
        found |= {name: text for name, text in run.outcome.parameters.items() if name not in stated}
    if run.record.kind == "venturi":
        return found | _of_venturi(run)
    has_curve = run.sweeps_flow and can_fit(points.flow, points.head)
    is_sweep = run.record.kind == "npsh" and np.isfinite(points.npsh + points.head).any()
    defaults = {}
    if run.speed and (has_curve or is_sweep) and np.ptp(np.nan_to_num(points.speed)) > 0:
        defaults["speed"] = f"{run.speed / RPM:.5g} rpm"
    if is_sweep:
        defaults["stages"] = "1"  # For NPSH3.
    elif has_curve and run.speed and (points.efficiency > 0).any():
        defaults |= {"stages": "1", "eyes": "1"}  # For the specific speed.
    return found | {name: text for name, text in defaults.items() if name not in run.conditions}


def behind_curve(run: RunData) -> dict[str, str]:
    """Those of the reduction's assumptions that move a head, a power or an efficiency."""
    assumed, measured = run.points.assumed, measured_run(run)
    columns = {*measured.readings.columns, *measured.constants}
    names = {"gravity", "density", "gauge_height", "velocity_head"}
    if "density" in assumed:
        names |= {"temperature", "missing_temperature"}
    if ("inlet_absolute_pressure" in columns) != ("outlet_absolute_pressure" in columns):
        names.add("atmosphere")
    return {name: text for name, text in assumed.items() if name in names}


def is_on_water(run: RunData) -> bool:
    """Whether the run's liquid is taken for water."""
    measured = measured_run(run)
    return bool(measured.outcome) or measured.reduction.is_water()


def water_temperature(run: RunData) -> float | None:
    """The mean temperature read, or else the stated one (K), if the liquid is water."""
    column = run.readings.columns.get("temperature")
    read = column.si[column.si > 0] if column else np.empty(0)
    kelvin = float(read.mean()) if read.size else run.condition("temperature")
    return kelvin if kelvin and 0 <= kelvin - ZERO_CELSIUS <= 350 and is_on_water(run) else None


def check_liquid(run: RunData) -> None:
    """Ask for the density of a new run whose stated vapour pressure is not that of water."""
    if not ("density" in run.points.assumed and "vapour_pressure" in run.conditions):
        return
    if "density" in run.readings.columns:
        return
    text, kelvin = run.conditions["vapour_pressure"], water_temperature(run)
    value = parse_condition("vapour_pressure", text)
    pascals = value.si * (run.density * run.points.gravity if value.unit.of_liquid else 1)
    ratio = pascals / (water(kelvin) if kelvin else water()).vapour_pressure
    if max(ratio, 1 / ratio) > (_OTHER_VAPOUR if kelvin else _OTHER_VAPOUR_AT_ANY_TEMPERATURE):
        raise InputError(
            f"A vapour pressure of {text} is not that of water at this temperature, so the density "
            "of water will not do. Give --set density=VALUE or, for water, --set temperature=VALUE"
        )


def _of_venturi(run: RunData) -> dict[str, str]:
    """What the fitted line is compared with. It takes three points and a bore."""
    if np.isfinite(run.points.inlet_velocity + run.points.inlet_head).sum() < 3:
        return {}
    found = {}
    if "atmosphere" not in run.conditions:
        with suppress(OutOfRangeError):  # Such a run has no fitted line.
            found["atmosphere"] = f"{atmospheric_pressure(run.condition('altitude') or 0):.0f} Pa"
    if "vapour_pressure" not in run.conditions and (kelvin := water_temperature(run)):
        found["vapour_pressure"] = f"{water(kelvin).vapour_pressure / 1e3:.4g} kPa"
    return found
