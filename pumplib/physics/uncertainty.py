"""First-order propagation of errors, after the GUM (JCGM 100:2008).

Every error is traced to an independent source. Two results that share a source are thereby
correlated, and a source that moves both alike drops out of their difference.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pumplib.physics._types import Floats, floats

Cause: TypeAlias = Literal["accuracy", "calibration", "resolution", "fluctuation", "scatter"]
Scope: TypeAlias = Literal["point", "run", "rig"]

# What two standard deviations cover of a normal law: "95 %" for short.
COVERAGE = math.erf(math.sqrt(2))


class Source(NamedTuple):
    """One independent cause of error in a quantity.

    Parameters
    ----------
    quantity
        The name of the quantity.
    cause
        The kind of error.
    scope
        Whether it is drawn anew at each point, once for a run, or once for a rig.
    owner
        The name of that run or rig.
    dof
        Degrees of freedom: finite where the error's size is itself an estimate.
    """

    quantity: str
    cause: Cause
    scope: Scope
    owner: str = ""
    dof: float = math.inf


def expand(variances: Floats, dof: ArrayLike) -> Floats:
    """The expanded uncertainty U = k u of some values, in their unit.

    k is 2, or Student's t for the Welch–Satterthwaite degrees of freedom.

    Parameters
    ----------
    variances
        A row for each source and a column for each value, in the square of the values' unit.
    dof
        Each source's degrees of freedom.

    Examples
    --------
    >>> expand(np.array([[9.0], [16.0]]), [math.inf, math.inf]).tolist()
    [10.0]
    >>> expand(np.array([[1.0]]), [4]).round(2).tolist()
    [2.87]
    """
    total, weights = variances.sum(axis=0), 1 / floats(dof)
    if not weights.any():
        return floats(2 * np.sqrt(total))
    from scipy.special import stdtrit

    shares = variances / np.where(total > 0, total, 1.0)
    effective = 1 / np.maximum(np.tensordot(weights, shares**2, axes=1), 1e-12)
    return floats(stdtrit(effective, (1 + COVERAGE) / 2) * np.sqrt(total))


def shortfall(observed: float, explained: float, dof: float) -> tuple[float, float]:
    """What a variance seen in scatter adds to the one explained: a deviation, and its ``dof``.

    Scatter already holds the random errors that were propagated, so only the excess counts.
    Its degrees of freedom are those that leave the whole with ``dof``.

    Parameters
    ----------
    observed, explained
        The variance seen and the variance propagated, in the square of any one unit. The deviation
        is in that unit.
    dof
        Degrees of freedom of ``observed``.

    Examples
    --------
    >>> shortfall(8, 4, 12)  # √(8 − 4), and 12 × (4 / 8)²
    (2.0, 3.0)
    """
    if not observed > explained:
        return 0.0, math.inf
    return math.sqrt(observed - explained), dof * (1 - explained / observed) ** 2


@dataclass(frozen=True)
class Errors:
    """How a row of ``size`` values moves with one standard deviation of each source.

    Sums, differences and multiples are the errors of the same sums of the values.

    Parameters
    ----------
    effects
        For each source, how far the values move, in their unit. An effect has a column for each
        value, and a row for each independent draw of its source.
    size
        Number of values.

    Examples
    --------
    >>> gauge = Source("head", "accuracy", "rig")
    >>> before, after = (Errors({gauge: np.array([[0.01 * h]])}, 1) for h in (50, 45))
    >>> before.expanded().tolist(), (after - before).expanded().round(9).tolist()
    ([1.0], [0.1])
    """

    effects: Mapping[Source, Floats]
    size: int

    def __add__(self, other: "Errors") -> "Errors":
        effects = dict(self.effects)
        for source, effect in other.effects.items():
            effects[source] = effects[source] + effect if source in effects else effect
        return Errors(effects, self.size)

    def __sub__(self, other: "Errors") -> "Errors":
        return self + other * -1.0

    def __mul__(self, factor: ArrayLike) -> "Errors":
        return Errors({s: e * floats(factor) for s, e in self.effects.items()}, self.size)

    def weighted(self, weights: Floats) -> "Errors":
        """The errors of ``weights @ values``. A missing value must have no weight.

        Parameters
        ----------
        weights
            A row for each new value and a column for each old one, in the new unit per old unit.
        """
        effects = {s: np.where(np.isnan(e), 0.0, e) @ weights.T for s, e in self.effects.items()}
        return Errors(effects, len(weights))

    def only(self, keep: Callable[[Source], bool]) -> "Errors":
        """The part that comes from some of the sources.

        Parameters
        ----------
        keep
            Says whether to keep a source.
        """
        return Errors({s: e for s, e in self.effects.items() if keep(s)}, self.size)

    def variance(self) -> Floats:
        """u², the combined variance of each value, in the square of its unit."""
        return floats(self._variances().sum(axis=0))

    def expanded(self) -> Floats:
        """The half-width of each value's 95 % interval, in its unit."""
        return expand(self._variances(), [source.dof for source in self.effects])

    def _variances(self) -> Floats:
        rows = [(effect**2).sum(axis=0) for effect in self.effects.values()]
        return floats(rows).reshape(len(rows), self.size)
