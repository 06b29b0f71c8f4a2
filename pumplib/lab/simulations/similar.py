"""A geometrically similar pump of another size, at the same speed."""

from collections.abc import Mapping

from pumplib.lab.run import Outcome, RunData
from pumplib.lab.simulations import StoredRuns, _scaling, check_parameters
from pumplib.physics.similarity import similar_law, size_for_duty

NEEDS_PARENT = True
TARGET = "impeller"


def prepare(parameters: Mapping[str, str], parent: RunData, data: StoredRuns) -> dict[str, str]:
    """Find the size, if a duty was asked for."""
    return _scaling.meet_duty(parameters, parent, TARGET, size_for_duty)


def simulate(parameters: Mapping[str, str], parent: RunData) -> Outcome:
    """Scale the parent's points by the law of similar pumps."""
    check_parameters(parameters, [TARGET], ["duty"])
    law = similar_law(_scaling.ratio(parent, TARGET, parameters[TARGET]))
    _scaling.check_chain(parent, TARGET, parameters[TARGET], similar_law, ("speed", "similar"))
    title = f"as a similar pump of {parameters[TARGET]}"
    return _scaling.scale(parent, law, TARGET, title, parameters)
