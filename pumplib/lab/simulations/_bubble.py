"""What the two bubble methods share: their parameters, and the rows of their results."""

import math
import re
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pumplib.errors import InputError, OutOfRangeError, PumplibWarning
from pumplib.lab.columns import Row
from pumplib.physics.bubble import (
    Bubble,
    Response,
    critical_point,
    natural_frequency,
    pressure_time,
)
from pumplib.physics.water import is_water, water
from pumplib.sheets.units import parse_value

_DIMENSIONS = {
    "radius": "length",
    "initial_pressure": "pressure",
    "final_pressure": "pressure",
    "gas_pressure": "pressure",
    "vapour_pressure": "pressure",
    "duration": "time",
    "temperature": "temperature",
    "density": "density",
    "viscosity": "viscosity",
    "surface_tension": "surface_tension",
    "polytropic_exponent": "count",
    "sound_speed": "velocity",
}
_LIQUID = {
    "vapour_pressure": "Pa",
    "density": "kg/m3",
    "viscosity": "m2/s",
    "surface_tension": "N/m",
}
_LIMITS = {"pressure": 1e10, "time": 1e6}  # Pa and s
_DEFAULTS = {"initial_pressure": "101325 Pa", "polytropic_exponent": "1"}
OPTIONAL = [*_DEFAULTS, "temperature", *_LIQUID, "sound_speed"]


@dataclass(frozen=True)
class BubbleRows:
    """A run's rows for the three bubble tables."""

    cases: list[Row]
    curve: list[Row] = field(default_factory=list)
    trace: list[Row] = field(default_factory=list)


def parse(name: str, text: str) -> float:
    """One value of a parameter, in SI."""
    dimension, scale, given = _DIMENSIONS[name], 1.0, text
    # The table of units has no milliseconds or microseconds.
    if dimension == "time" and (short := re.fullmatch(r"(.*[\d.] ?)([muµμ])s", text.strip())):
        text, scale = f"{short[1]}s", 1e-3 if short[2] == "m" else 1e-6
    try:
        value = parse_value(text, dimension)
    except InputError as error:
        raise InputError(f"{name} = {error}") from None
    if value.unit.of_liquid:
        raise InputError(f"{name} = {text!r}: give an absolute pressure, in Pa or bar, not a head.")
    if name == "radius" and not 1e-9 <= value.si <= 1e3:
        raise InputError(f"radius = {text!r} must lie between 0.001 um and 1 km.")
    if dimension in _LIMITS and abs(value.si * scale) > _LIMITS[dimension]:
        raise InputError(f"{name} = {given!r} is far beyond what a bubble model can describe.")
    # Rounded, so that 100 us and 0.1 ms are one instant.
    return float(f"{value.si * scale:.14g}")


def check_liquid(parameters: Mapping[str, str]) -> dict[str, str]:
    """The parameters of a new run, unless they would lend water's properties to another liquid."""
    if question := _unstated_properties(parameters):
        raise InputError(question)
    return dict(parameters)


def _unstated_properties(parameters: Mapping[str, str]) -> str | None:
    missing = [name for name in _LIQUID if name not in parameters]
    if not missing or "density" in missing:
        return None
    temperature = parse("temperature", parameters.get("temperature", "20 °C"))
    if is_water(parse("density", parameters["density"]), temperature):
        return None
    flags = " ".join(f"--set {name}=VALUE" for name in missing)
    return (
        f"A liquid of {parameters['density']} is not water at this temperature, so water's "
        f"properties will not do. Give {flags}"
    )


def with_defaults(parameters: Mapping[str, str]) -> dict[str, str]:
    """The parameters, with water's properties for those of the liquid that are not stated."""
    used = _DEFAULTS | dict(parameters)
    if question := _unstated_properties(parameters):
        warnings.warn(question, PumplibWarning, stacklevel=1)  # A stored run must still open.
    if "temperature" in used or not used.keys() >= _LIQUID.keys():
        liquid = water(parse("temperature", used.setdefault("temperature", "20 °C")))
        for name, unit in _LIQUID.items():
            value = getattr(liquid, "kinematic_viscosity" if name == "viscosity" else name)
            used.setdefault(name, f"{value:.6g} {unit}")
    return used


def optional(used: Mapping[str, str], name: str) -> float | None:
    """A parameter in SI, if it is given."""
    return parse(name, used[name]) if name in used else None


def nucleus(used: Mapping[str, str], radius: ArrayLike) -> Bubble:
    """The bubble, or bubbles, that the parameters describe."""
    vapour, density, viscosity, tension = (parse(name, used[name]) for name in _LIQUID)
    return Bubble(
        radius=radius,
        pressure=parse("initial_pressure", used["initial_pressure"]),
        vapour_pressure=vapour,
        surface_tension=tension,
        density=density,
        viscosity=viscosity * density,
        polytropic_exponent=parse("polytropic_exponent", used["polytropic_exponent"]),
        gas_pressure=optional(used, "gas_pressure"),
    )


def static_columns(bubble: Bubble) -> dict[str, Any]:
    """The columns that need no solver. One that this bubble lacks stays NaN."""
    columns: dict[str, Any] = {
        "radius_m": bubble.radius,
        "initial_pressure_pa": bubble.pressure,
        "vapour_pressure_pa": bubble.vapour_pressure,
        "gas_pressure_pa": bubble.initial_gas_pressure,
    } | dict.fromkeys(
        ["critical_radius_m", "critical_pressure_pa", "natural_frequency_hz", "pressure_time_s"],
        math.nan,
    )
    with suppress(OutOfRangeError):
        columns["critical_radius_m"], columns["critical_pressure_pa"] = critical_point(bubble)
    if bubble.gas_pressure is None:
        with suppress(OutOfRangeError):
            columns["natural_frequency_hz"] = natural_frequency(bubble)
    if (excess := np.subtract(bubble.pressure, bubble.vapour_pressure)) > 0:
        columns["pressure_time_s"] = pressure_time(bubble.radius, excess, bubble.density)
    return columns


def motion_columns(result: Response, used: Mapping[str, str]) -> dict[str, Any]:
    """The columns that the solver gives. A runaway has no largest radius."""
    nan_if_runaway = np.where(result.outcome == "runaway", np.nan, 1)
    return {
        "model": "keller-miksis" if "sound_speed" in used else "rayleigh-plesset",
        "outcome": result.outcome,
        "too_fast": result.too_fast,
        "end_time_s": result.end_time,
        "max_radius_m": result.max_radius * nan_if_runaway,
        "max_radius_time_s": result.max_radius_time * nan_if_runaway,
        "min_radius_m": result.min_radius,
        "min_radius_time_s": result.min_radius_time,
        "max_wall_speed_m_s": result.max_wall_speed,
    }


def numbered_rows(counter: str, columns: Mapping[str, Any]) -> list[Row]:
    """Columns that broadcast together, as rows counted from 1."""
    values = [array.ravel().tolist() for array in np.broadcast_arrays(*columns.values())]
    return [
        {counter: number, **dict(zip(columns, row, strict=True))}
        for number, row in enumerate(zip(*values, strict=True), 1)
    ]


def summary(cases: list[Row], *names: str) -> tuple[Row, ...]:
    """Those of the named columns that the cases have."""
    return tuple({name: case[name] for name in names if name in case} for case in cases)
