"""The equations of the reduction. Results, their uncertainty and the audit all use these.

Every value is an array in SI whose last axis is the points of a run. Further axes are free, so
one call solves many runs, or one run under many errors. The values may be complex, which is how
the uncertainty takes its derivatives. No equation refuses a number: ``reduction`` checks them.
"""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from pumplib.physics import head as _head
from pumplib.physics import power as _power
from pumplib.physics._types import Floats
from pumplib.physics.constants import ZERO_CELSIUS
from pumplib.physics.water import water

BLANK = np.array(np.nan)


@dataclass(frozen=True, eq=False)
class Equation:
    """``result = function(*inputs)``.

    With ``keeps_earlier``, a point at which it gives nothing keeps the value that it had.
    """

    result: str
    inputs: tuple[str, ...]
    function: Callable[..., Floats]
    keeps_earlier: bool = False


def solve(equations: Iterable[Equation], given: Mapping[str, Floats]) -> dict[str, Floats]:
    """Apply the equations in order. A quantity that is not given is blank, that is, NaN."""
    values = dict(given)
    for equation in equations:
        result = equation.function(*[values.get(name, BLANK) for name in equation.inputs])
        if equation.keeps_earlier and equation.result in values:
            result = fill(result, values[equation.result])
        values[equation.result] = result
    return values


def fill(values: Floats, fallback: Floats | float) -> Floats:
    """The values, with ``fallback`` in their blanks."""
    return np.where(np.isnan(values), fallback, values)


def _gives(
    result: str, *, keeps_earlier: bool = False
) -> Callable[[Callable[..., Floats]], Equation]:
    """Make a function an equation, whose inputs are the names of its parameters."""
    return lambda f: Equation(result, tuple(inspect.signature(f).parameters), f, keeps_earlier)


# The liquid


@_gives("temperature")
def interpolated_temperature(temperature: Floats) -> Floats:
    """Thermometers are often read on a few points only."""

    def interpolate(row: Floats) -> Floats:
        order, known = np.arange(row.size), np.isfinite(row)
        return np.interp(order, order[known], row[known])

    return np.apply_along_axis(interpolate, -1, temperature)


@_gives("density")
def water_density(density: Floats, temperature: Floats) -> Floats:
    return fill(density, _water_property("density", temperature))


@_gives("density")
def mean_density(density: Floats) -> Floats:
    """Where a liquid other than water was not weighed at every point."""
    return np.where(np.isnan(density), np.nanmean(density, axis=-1, keepdims=True), density)


@_gives("vapour_pressure")
def water_vapour_pressure(temperature: Floats) -> Floats:
    return _water_property("vapour_pressure", temperature)


def _water_property(name: str, temperature: Floats) -> Floats:
    def at(kelvin: Floats) -> Floats:
        values = [getattr(water(t), name) for t in kelvin.ravel().tolist()]
        return np.array(values).reshape(kelvin.shape)

    if not np.iscomplexobj(temperature):
        return at(temperature)
    # The IAPWS routines take real numbers, so their slope is a difference over 0.1 K.
    middle = temperature.real.clip(ZERO_CELSIUS + 0.06, ZERO_CELSIUS + 349.94)
    slope = (at(middle + 0.05) - at(middle - 0.05)) / 0.1
    return np.asarray(at(temperature.real) + 1j * temperature.imag * slope)


# Flow and velocity


@_gives("flow", keeps_earlier=True)
def timed_flow(volume: Floats, fill_time: Floats) -> Floats:
    return _head.timed_flow(volume, np.where(fill_time.real > 0, fill_time, np.nan))


flow_from_mass = Equation("flow", ("mass_flow", "density"), np.divide)
inlet_velocity_in_area = Equation("inlet_velocity", ("flow", "inlet_area"), np.divide)
inlet_velocity = Equation("inlet_velocity", ("flow", "inlet_diameter"), _head.mean_velocity)
outlet_velocity = Equation("outlet_velocity", ("flow", "outlet_diameter"), _head.mean_velocity)
inlet_velocity_head = Equation(
    "inlet_velocity_head", ("inlet_velocity", "gravity"), _head.velocity_head
)
outlet_velocity_head = Equation(
    "outlet_velocity_head", ("outlet_velocity", "gravity"), _head.velocity_head
)
velocity_head = Equation(
    "velocity_head", ("outlet_velocity_head", "inlet_velocity_head"), np.subtract
)


# Pressure, head and NPSH


@cache
def pressure_from_height(name: str) -> Equation:
    """A pressure that is given in metres of the liquid, in pascals."""
    return Equation(name, (name, "density", "gravity"), lambda h, rho, g: h * (rho * g))


@cache
def gauge_pressure(reading: str) -> Equation:
    """``inlet_gauge`` or ``outlet_gauge``, from a gauge, vacuum or absolute reading."""
    result = reading.partition("_")[0] + "_gauge"
    if "absolute" in reading:
        return Equation(result, (reading, "atmosphere"), np.subtract)
    return Equation(result, (reading,), np.negative if "vacuum" in reading else np.positive)


inlet_head = Equation("inlet_head", ("inlet_gauge", "density", "gravity"), _head.pressure_head)


@_gives("head")
def head_from_gauges(
    outlet_gauge: Floats,
    inlet_gauge: Floats,
    velocity_head: Floats,
    gauge_height: Floats,
    density: Floats,
    gravity: float,
) -> Floats:
    static = _head.total_head(
        inlet_gauge, outlet_gauge, density=density, gauge_height=gauge_height, gravity=gravity
    )
    return static + fill(velocity_head, 0.0)


@_gives("head")
def head_from_differential(
    differential_pressure: Floats, velocity_head: Floats, density: Floats, gravity: float
) -> Floats:
    """The gauge's two lines reach one level, so their columns of liquid cancel the height."""
    return _head.pressure_head(differential_pressure, density, gravity) + fill(velocity_head, 0.0)


@_gives("npsh")
def npsh(
    inlet_gauge: Floats,
    inlet_velocity_head: Floats,
    inlet_gauge_height: Floats,
    atmosphere: Floats,
    vapour_pressure: Floats,
    density: Floats,
    gravity: float,
) -> Floats:
    static = _head.npsh_from_gauge(
        inlet_gauge,
        density=density,
        vapour_pressure=vapour_pressure,
        atmosphere=atmosphere,
        inlet_gauge_height=inlet_gauge_height,
        gravity=gravity,
    )
    return static + fill(inlet_velocity_head, 0.0)


no_npsh = Equation("npsh", (), lambda: BLANK)


@_gives("suction_loss")
def suction_loss(
    inlet_gauge: Floats,
    inlet_velocity_head: Floats,
    inlet_gauge_height: Floats,
    suction_lift: Floats,
    density: Floats,
    gravity: float,
) -> Floats:
    at_eye = _head.pressure_head(inlet_gauge, density, gravity) + fill(inlet_gauge_height, 0.0)
    return -at_eye - suction_lift - fill(inlet_velocity_head, 0.0)


# Power and efficiency

hydraulic_power = Equation(
    "hydraulic_power", ("flow", "head", "density", "gravity"), _power.hydraulic_power
)
balance_force = Equation("balance_force", ("balance_mass", "gravity"), np.multiply)
balance_torque = Equation("torque", ("balance_force", "torque_arm"), np.multiply)
shaft_power_from_torque = Equation("shaft_power", ("torque", "speed"), _power.shaft_power)
shaft_power_from_motor = Equation(
    "shaft_power", ("electrical_power", "motor_efficiency"), np.multiply
)


@cache
def electrical_power(phases: int) -> Equation:
    """Electrical power from the current, on one phase or three."""

    def power(current: Floats, voltage: Floats, power_factor: Floats) -> Floats:
        apparent = _power.electrical_power(voltage, current, power_factor=1, phases=phases)
        return apparent * power_factor

    return _gives("electrical_power")(power)


@cache
def quoted_power(result: str, efficiency: str) -> Equation:
    """The power that a quoted efficiency implies."""
    return Equation(result, ("hydraulic_power", efficiency), _power.efficiency)


@cache
def copy(result: str, source: str, *, keeps_earlier: bool = False) -> Equation:
    """One quantity under another name."""
    return Equation(result, (source,), np.positive, keeps_earlier)


efficiency = Equation(
    "efficiency", ("hydraulic_power", "power"), _power.efficiency, keeps_earlier=True
)
overall_efficiency = Equation(
    "overall_efficiency", ("hydraulic_power", "electrical_power"), _power.efficiency
)
