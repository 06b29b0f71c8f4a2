"""What the three scaling methods share."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from pumplib.errors import InputError
from pumplib.lab.assumptions import behind_curve
from pumplib.lab.columns import COLUMNS
from pumplib.lab.npsh import npsh_required_at
from pumplib.lab.run import Outcome, RunData
from pumplib.physics.curves import PumpCurve
from pumplib.physics.similarity import Scaling, npsh_speed_factor
from pumplib.sheets.quantities import parse_condition
from pumplib.sheets.units import parse_value

# Conditions of the pump, the liquid and the campaign. The rig's do not apply to a scaled run.
_INHERITED = (
    "speed impeller stages eyes self_priming density gravity temperature suction_lift exposure"
)


def ratio(parent: RunData, name: str, text: str) -> float:
    """The new ``speed`` or ``impeller`` over the parent's."""
    return parse_condition(name, text).si / _parent_value(parent, name)


def check_chain(
    parent: RunData, name: str, text: str, law: Callable[[float], Scaling], through: tuple[str, ...]
) -> None:
    """Let the law warn about the total change from the first run, since small steps add up."""
    while parent.parent and (step := parent.record.simulation) and step.method in through:
        parent = parent.parent
    law(ratio(parent, name, text))


def scale(parent: RunData, law: Scaling, name: str, title: str, used: Mapping[str, str]) -> Outcome:
    """The parent's points under a law that changes the condition ``name``."""
    old = parent.at_nominal
    blank = np.full_like(old.flow, np.nan)
    power = old.power * law.power
    speed = parent.speed and parent.speed * law.speed
    # The law's factor for speed holds from the speed of the test only, so that part is set apart.
    for_size = law.npsh_required / npsh_speed_factor(law.speed)
    points = replace(
        old,
        flow=old.flow * law.flow,
        head=old.head * law.head,
        power=power,
        efficiency=old.efficiency * law.efficiency,
        electrical_power=power if old.power_basis == "electrical" else blank,
        npsh_required=npsh_required_at(parent, speed) * for_size,
        speed=np.full_like(blank, speed or np.nan),
        # These belong to the installation, which no law scales.
        npsh=blank,
        inlet_head=blank,
        inlet_velocity=blank,
        outlet_velocity=blank,
        assumed=behind_curve(parent),
        needs_vapour_pressure=False,
    )
    return Outcome(
        title=f"{parent.title}, {title}",
        parameters=used,
        points=points,
        conditions={name: used[name]},
        inherited=tuple(_INHERITED.split()),
    )


def meet_duty(
    parameters: Mapping[str, str],
    parent: RunData,
    name: str,
    solve: Callable[[PumpCurve, float, float], float],
) -> dict[str, str]:
    """Replace a duty such as ``100m3/h@30m``, given for ``name``, by the value that meets it."""
    duty = parameters.get(name, "")
    flow, at, head = duty.partition("@")
    if not at:
        return dict(parameters)
    _parent_value(parent, name)
    value = solve(curve_of(parent), parse_value(flow, "flow").si, parse_value(head, "head").si)
    column = COLUMNS[name]
    return {**parameters, name: f"{value / column.size:.6g} {column.unit}", "duty": duty}


def curve_of(parent: RunData) -> PumpCurve:
    """The parent's fitted curve."""
    if parent.curve is None:
        raise InputError(f"The run {parent.run_id!r} has too few points for a pump curve.")
    return parent.curve


def _parent_value(parent: RunData, name: str) -> float:
    if not (parent.sweeps_flow and np.isfinite(parent.points.head).any()):
        raise InputError(
            f"The {parent.record.kind} run {parent.run_id!r} does not trace head against flow, "
            "so it cannot be scaled."
        )
    value = parent.speed if name == "speed" else parent.condition(name)
    if not value:
        raise InputError(f"The run {parent.run_id!r} states no {name} to scale from.")
    return value
