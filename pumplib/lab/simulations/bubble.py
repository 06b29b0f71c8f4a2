"""One bubble: its critical point and, if the pressure changes, its motion."""

import warnings
from collections.abc import Mapping

import numpy as np

from pumplib.errors import InputError, PumplibWarning
from pumplib.lab.columns import Row
from pumplib.lab.run import Outcome
from pumplib.lab.simulations import StoredRuns, _bubble, check_parameters
from pumplib.physics.bubble import Bubble, PressureHistory, equilibrium_pressure, response

NEEDS_PARENT = False
TARGET = "final_pressure"
_MOTION = [TARGET, "history", "duration", "gas_pressure"]
_AT_REST = ("critical_radius_m", "critical_pressure_pa", "natural_frequency_hz")
_MOVING = ("outcome", "max_radius_m", "max_radius_time_s", "min_radius_m", "min_radius_time_s")


def prepare(parameters: Mapping[str, str], parent: None, data: StoredRuns) -> dict[str, str]:
    """Ask for the properties of a liquid that is not water."""
    return _bubble.check_liquid(parameters)


def simulate(parameters: Mapping[str, str], parent: None) -> Outcome:
    """The equilibrium curve, and the response to a step or a history if there is one."""
    check_parameters(parameters, ["radius"], [*_MOTION, *_bubble.OPTIONAL])
    used = _bubble.with_defaults(parameters)
    bubble = _bubble.nucleus(used, _bubble.parse("radius", used["radius"]))
    columns, trace = _bubble.static_columns(bubble), []
    if (pressure := _pressure(used)) is not None:
        duration = _bubble.parse("duration", used["duration"])
        sound_speed = _bubble.optional(used, "sound_speed")
        result = response(bubble, pressure, duration, sound_speed=sound_speed)
        cut_short = result.end_time in (result.max_radius_time, result.min_radius_time)
        if result.outcome == "bounded" and cut_short:
            warnings.warn(
                "The radius is at its extreme when the run ends. A longer duration may take it "
                "further.",
                PumplibWarning,
                stacklevel=1,
            )
        columns |= _bubble.motion_columns(result, used)
        columns["final_pressure_pa"] = pressure if TARGET in used else np.nan
        names = ("time_s", "radius_m", "wall_velocity_m_s", "pressure_pa")
        trace = _bubble.numbered_rows("point", dict(zip(names, result.trace(), strict=True)))
    cases = _bubble.numbered_rows("bubble", columns)
    load = f"after a step to {used[TARGET]}" if TARGET in used else "under a pressure history"
    return Outcome(
        title=f"Bubble of radius {used['radius']} {load if trace else 'at rest'}",
        parameters=used,
        conditions={"density": used["density"]},
        result=_bubble.BubbleRows(cases, _curve(bubble, cases[0]), trace),
        summary=_bubble.summary(cases, *(_MOVING if trace else _AT_REST)),
    )


def _pressure(used: Mapping[str, str]) -> float | PressureHistory | None:
    if TARGET in used and "history" in used:
        raise InputError("Give a final_pressure (--to) or a history, not both.")
    if TARGET not in used and "history" not in used:
        if unused := [name for name in (*_MOTION, "sound_speed") if name in used]:
            raise InputError(f"{unused[0]} needs a final_pressure (--to) or a history.")
        return None
    if "duration" not in used:
        raise InputError("Say how long to follow the bubble, as in --set duration=200us.")
    if TARGET in used:
        return _bubble.parse(TARGET, used[TARGET])
    try:
        pairs = [entry.split(":") for entry in used["history"].split(";") if entry.strip()]
        if not pairs or any(len(pair) != 2 for pair in pairs):
            raise InputError("write TIME: PRESSURE pairs, such as '0 s: 1 bar; 2 ms: 0.1 bar'.")
        return PressureHistory(
            [_bubble.parse("duration", time) for time, _ in pairs],
            [_bubble.parse(TARGET, pressure) for _, pressure in pairs],
        )
    except InputError as error:
        raise InputError(f"history: {str(error).split(' = ', 1)[-1]}") from None


def _curve(bubble: Bubble, case: Row) -> list[Row]:
    """From the radius at rest to well past the critical one, which is among the points."""
    rest, critical = case["radius_m"], case["critical_radius_m"]
    if np.isnan(critical):
        return []
    stable = np.geomspace(min(rest, critical / 2), critical, 40, endpoint=False)
    radii = np.concatenate([stable, np.geomspace(critical, max(rest, 20 * critical), 41)])
    columns = {
        "radius_m": radii,
        "pressure_pa": equilibrium_pressure(bubble, radii),
        "stable": radii < critical,
    }
    return _bubble.numbered_rows("point", columns)
