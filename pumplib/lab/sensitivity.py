"""How each result moves with each thing that was measured.

The derivatives are those of the reduction's own equations, by the complex-step method:
f′(x) = Im f(x + ih) / h. No two near values are subtracted, so they are exact to rounding.
"""

import numpy as np

from pumplib.lab.equations import BLANK, solve
from pumplib.lab.run import RunData
from pumplib.physics._types import Floats

RESULTS = ("flow", "head", "power", "efficiency", "npsh", "speed", "density")
_STEP = 1e-20  # Small enough that its square is lost in rounding.


def specific_weight(run: RunData) -> Floats:
    """ρg at each point, which turns a height of the liquid into a pressure."""
    return run.points.density * run.points.gravity


def input_values(run: RunData, name: str) -> Floats:
    """A reading or a stated condition at each point, in SI with pressures in pascals."""
    values = run.reduction.given[name]
    return values * specific_weight(run) if name in run.reduction.heights else values


def propagate(run: RunData, quantities: list[str], deviations: Floats) -> Floats:
    """The change in each of ``RESULTS``, by source and point; NaN where there is no result.

    Source i moves the input ``quantities[i]`` by ``deviations[i]``. All are solved in one pass.
    """
    reduction = run.reduction
    given = dict(reduction.given)
    for name in set(quantities):
        steps = deviations * np.array([[_STEP * (quantity == name)] for quantity in quantities])
        if name in reduction.heights:
            steps = steps / specific_weight(run)
        given[name] = given[name] + 1j * steps
    with np.errstate(invalid="ignore"):
        solved = solve(reduction.equations, given)
    changes = np.zeros((len(RESULTS), *deviations.shape))
    for row, name in zip(changes, RESULTS, strict=True):
        row += solved.get(name, BLANK).imag / _STEP + 0 * getattr(run.points, name)
    return changes
