"""A run's NPSH required at another speed, always converted from the speed of the test."""

import numpy as np

from pumplib.lab.run import RunData
from pumplib.physics._types import Floats
from pumplib.physics.similarity import npsh_speed_factor


def measured_run(run: RunData) -> RunData:
    """The run itself or, for a simulation, the one that its chain starts from."""
    while run.parent:
        run = run.parent
    return run


def speed_ratios(run: RunData, speed: float | None) -> Floats:
    """``speed`` (rad/s) over each point's own; 1 where either is unknown."""
    if not (speed and run.speed):
        return np.ones_like(run.points.flow)
    return speed / np.where(run.points.speed > 0, run.points.speed, run.speed)


def npsh_as_tested(run: RunData) -> Floats:
    """Each point's NPSH required (m), with any conversion by a simulation undone."""
    if run.parent is None:
        return run.points.npsh_required
    return run.points.npsh_required / npsh_speed_factor(speed_ratios(measured_run(run), run.speed))


def npsh_required_at(run: RunData, speed: float | None) -> Floats:
    """Each point's NPSH required (m) at ``speed`` (rad/s)."""
    return npsh_as_tested(run) * npsh_speed_factor(speed_ratios(measured_run(run), speed))
