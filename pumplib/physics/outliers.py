"""The outlier test of the audit and of acceptance: is a reading off the curve of the others?

It is the externally studentised residual from a polynomial in flow: a quadratic, or a cubic from
nine points. The thresholds are pumplib's own; docs/audit.md says how well they do.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pumplib.physics._types import Floats, floats

FEWEST_FLOWS = 6
# Student's t that chance exceeds once in 500 tries, by degrees of freedom from 2.
_CRITICAL = (22.3, 10.2, 7.17, 5.89, 5.21, 4.79, 4.5)
# A few points say little about their own scatter. If they show less than an ordinary bench's,
# as a share of the column's largest value, they are trusted to that.
_USUAL_SCATTER = 0.01
# The least miss worth reporting, as a share of the largest other reading. Half of it will do at
# twice the critical value. It is larger at an end, where a curve may droop or break off.
_LEAST_MISS, _LEAST_MISS_AT_AN_END = 0.02, 0.1
MOST_OUTLIERS = 6


@dataclass(frozen=True)
class Prediction:
    """A polynomial in flow through one column, without one of its points."""

    coefficients: Floats
    covariance: Floats
    scale: float
    scatter: float
    critical: float

    def at(self, flow: Floats) -> tuple[Floats, Floats]:
        """The value, and the standard error of a new reading."""
        powers = np.vander(flow / self.scale, len(self.coefficients))
        leverage = ((powers @ self.covariance) * powers).sum(axis=1)
        return powers @ self.coefficients, self.scatter * np.sqrt(1 + np.abs(leverage))


def find_outlier(
    flow: ArrayLike, values: ArrayLike, *, resolution: ArrayLike = 0.0
) -> tuple[int, float] | None:
    """The index of a reading that stands off the others' curve, and the value that they suggest.

    Chance must put it so far off less than once in 500 times, and it must miss by 2 % of the
    largest reading, or by 10 % at either end. A fall at the highest flow is taken for cavitation.

    Parameters
    ----------
    flow
        Six different flows or more, in any one unit.
    values
        A reading at each flow, in any one unit; NaN where there is none.
    resolution
        The step of the readings' last digit, in their unit. Rounding makes no outlier.

    Returns
    -------
    tuple or None
        The index of the worst outlier, and the value suggested, in the readings' unit.

    Examples
    --------
    >>> index, suggested = find_outlier([0, 1, 2, 3, 4, 5], [10, 12, 14, 19, 18, 20])
    >>> index, round(suggested, 6)
    (3, 16.0)
    """
    q, y = floats(flow), floats(values).copy()
    y[np.isnan(q)] = np.nan
    steps = floats(resolution) + np.zeros_like(y)
    for _ in range(MOST_OUTLIERS):
        with np.errstate(all="ignore"):
            scores = outlier_scores(q, y[None], steps[None])[0]
        if not (scores > 1).any():
            break
        index = int(scores.argmax())
        if (expected := confirm_outlier(q, y, steps, index, scores[index])) is not None:
            return index, expected
        y[index] = np.nan
    return None


def confirm_outlier(
    flow: Floats, values: Floats, steps: Floats, index: int, score: float, *, rises: bool = False
) -> float | None:
    """The value that the others suggest for a reading with a high score, if its miss matters.

    ``rises`` says that the quantity goes up, not down, when the pump cavitates at the last flow.
    """
    if (curve := curve_without(flow, values, steps, index)) is None:
        return None
    value, expected = float(values[index]), float(curve.at(flow[[index]])[0][0])
    others = np.isfinite(values) & (np.arange(flow.size) != index)
    miss, size = abs(value - expected), np.abs(values[others]).max()
    is_lowest, is_highest = flow[index] < flow[others].min(), flow[index] > flow[others].max()
    share = _LEAST_MISS / 2 if score > 2 else _LEAST_MISS
    if is_lowest or is_highest:
        share = _LEAST_MISS_AT_AN_END
    if miss <= max(share * size, 2 * steps[index]):
        return None
    breaks_off = is_highest and (value > expected) == rises
    # A wrong sign or decimal point is no break-off.
    is_typing_slip = min(abs(value * k - expected) for k in (10, 0.1, -1)) <= miss / 10
    return None if breaks_off and not is_typing_slip else expected


def curve_without(flow: Floats, values: Floats, steps: Floats, index: int) -> Prediction | None:
    """The curve through the other known ``values``, if there are enough of them."""
    mask = np.isfinite(values) & (np.arange(flow.size) != index)
    if np.isnan(values[index]) or len(set(flow[mask].tolist())) < FEWEST_FLOWS - 1:
        return None
    flow, values = flow[mask], values[mask]
    terms, scale = _terms(flow.size + 1), float(np.abs(flow).max())
    powers = np.vander(flow / scale, terms)
    inverse = np.linalg.pinv(powers)
    freedom = flow.size - terms
    variance = ((values - powers @ inverse @ values) ** 2).sum() / freedom
    scatter = max(variance, np.median(steps[mask]) ** 2 / 12) ** 0.5
    return Prediction(inverse @ values, inverse @ inverse.T, scale, scatter, _critical(freedom))


def outlier_scores(flow: Floats, values: Floats, steps: Floats) -> Floats:
    """Each cell's externally studentised residual, over its critical value; 0 where blank.

    ``values`` and their resolutions, ``steps``, have a row for each column of readings.
    """
    known = np.isfinite(values)
    if known.all():
        return _scores(flow, values, steps)
    scores = np.zeros_like(values)
    for row, mask in enumerate(known):
        scores[row, mask] = _scores(flow[mask], values[[row]][:, mask], steps[[row]][:, mask])[0]
    return scores


def score_of(t: float, count: int) -> float:
    """The least score of a cell that lies ``t`` standard errors off, among ``count`` points."""
    return t / _critical(count - _terms(count) - 1)


def _scores(flow: Floats, values: Floats, steps: Floats) -> Floats:
    flows = sorted(set(flow.tolist()))
    if len(flows) < FEWEST_FLOWS:
        return np.zeros_like(values)
    terms = _terms(flow.size)
    powers = (flow[:, None] / max(flows[-1], -flows[0])) ** np.arange(terms)
    basis = np.linalg.svd(powers, full_matrices=False)[0]
    spare = np.maximum(1 - (basis**2).sum(axis=1), 1e-9)
    squares = (values - values @ basis @ basis.T) ** 2
    own, freedom = squares / spare, flow.size - terms - 1
    variance = np.maximum((squares.sum(axis=1, keepdims=True) - own) / freedom, steps**2 / 12)
    limit = variance * _critical(freedom) ** 2
    usual = _USUAL_SCATTER**2 * (values**2).max(axis=1, keepdims=True)
    # Not at shut-off, nor at the last two flows, where a curve may truly leave the polynomial.
    steady = (variance < usual) & ((flows[0] < flow) & (flow < flows[-2]))
    np.minimum(limit, usual * _CRITICAL[-1] ** 2, out=limit, where=steady)
    return np.asarray(np.fmax(np.sqrt(own / limit), 0))


def _terms(count: int) -> int:
    return 3 if count < 9 else 4


def _critical(freedom: int) -> float:
    return _CRITICAL[min(freedom - 2, len(_CRITICAL) - 1)]
