"""A regime map: the first swing of bubbles of several sizes, after several steps in pressure."""

from collections.abc import Mapping

import numpy as np

from pumplib.errors import InputError
from pumplib.lab.run import Outcome
from pumplib.lab.simulations import StoredRuns, _bubble, check_parameters
from pumplib.physics.bubble import response

NEEDS_PARENT = False
TARGET = "final_pressure"
_MAX_CASES = 10_000
_MAX_DURATION = 1e6  # in units of pressure_time; motion near the threshold is very slow


def prepare(parameters: Mapping[str, str], parent: None, data: StoredRuns) -> dict[str, str]:
    """Ask for the properties of a liquid that is not water."""
    return _bubble.check_liquid(parameters)


def simulate(parameters: Mapping[str, str], parent: None) -> Outcome:
    """Every radius with every final pressure. Both are lists, separated by semicolons."""
    check_parameters(parameters, ["radius", TARGET], _bubble.OPTIONAL)
    used = _bubble.with_defaults(parameters)
    radii, pressures = (
        np.unique([_bubble.parse(name, text) for text in used[name].strip("; ").split(";")])
        for name in ("radius", TARGET)
    )
    if radii.size * pressures.size > _MAX_CASES:
        raise InputError(f"A map holds at most {_MAX_CASES:,} cases. Split it in two.")
    bubbles = _bubble.nucleus(used, radii[:, None])
    columns = _bubble.static_columns(bubbles)
    if np.isnan(columns["pressure_time_s"]).any():
        raise InputError("A map needs an absolute initial_pressure above the vapour pressure.")
    result = response(
        bubbles,
        pressures,
        _MAX_DURATION * columns["pressure_time_s"],
        sound_speed=_bubble.optional(used, "sound_speed"),
        until_turn=True,
    )
    columns |= _bubble.motion_columns(result, used) | {"final_pressure_pa": pressures}
    cases = _bubble.numbered_rows("bubble", columns)
    shown = ("radius_m", "final_pressure_pa", "outcome", "too_fast", "max_radius_m", "min_radius_m")
    return Outcome(
        title=f"Bubble regimes, {radii.size} × {pressures.size} radii and pressure steps",
        parameters=used,
        conditions={"density": used["density"]},
        result=_bubble.BubbleRows(cases),
        summary=_bubble.summary(cases, *shown),
    )
