"""The outlier test of the audit and of acceptance: is a reading off the curve of the others?

It is the externally studentised residual from a polynomial in flow: a quadratic, or a cubic from
nine points. The thresholds are pumplib's own; docs/audit.md says how well they do.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pumplib.physics._types import Floats, floats

MIN_FLOWS = 6  # A quadratic through the other five leaves two degrees of freedom.
# Student's t, two-sided at 1 in 500, for 2 to 8 degrees of freedom. The last serves for more.
_CRITICAL_T = (22.3, 10.2, 7.17, 5.89, 5.21, 4.79, 4.5)
# That level and the numbers below are our own choices, which trade misses for false alarms.
_MIN_POINTS_FOR_CUBIC = 9  # With fewer, a fourth term would raise the critical value too far.
# Few points make the critical value very large. So if they scatter by less than this share of
# their largest value, the limit is at most the last critical value times this scatter.
_USUAL_SCATTER = 0.01
# The least miss worth reporting, as a share of the largest other reading. Half of it will do at
# twice the critical value. It is larger at an end, where a curve may droop or break off.
_MIN_MISS, _MIN_MISS_AT_AN_END = 0.02, 0.1
_MIN_MISS_IN_DIGITS = 2  # Less may be rounding.
_MIN_IMPROVEMENT = 10  # A change of sign or decimal point must divide the miss by this.
MAX_OUTLIERS = 6  # Bounds the time spent on a sheet that no polynomial fits.


@dataclass(frozen=True)
class Prediction:
    """A polynomial in flow through one column, without one of its points.

    It is in flow / ``scale``. ``scatter`` is the residuals' standard deviation, in the readings'
    unit; ``covariance`` is the coefficients', over its square. ``critical`` is Student's t.
    """

    coefficients: Floats
    covariance: Floats
    scale: float
    scatter: float
    critical: float

    def at(self, flow: Floats) -> tuple[Floats, Floats]:
        """The value, and the standard error of a new reading, in the readings' unit.

        Parameters
        ----------
        flow
            In the unit of the flows that were fitted.
        """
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
    digits = floats(resolution) + np.zeros_like(y)
    for _ in range(MAX_OUTLIERS):
        with np.errstate(all="ignore"):
            scores = outlier_scores(q, y[None], digits[None])[0]
        if not (scores > 1).any():
            break
        index = int(scores.argmax())
        expected = confirm_outlier(q, y, digits, index, scores[index], rises=False)
        if expected is not None:
            return index, expected
        y[index] = np.nan
    return None


def confirm_outlier(
    flow: Floats, values: Floats, resolution: Floats, index: int, score: float, *, rises: bool
) -> float | None:
    """The value that the others suggest for a reading with a high score, if its miss matters.

    Parameters
    ----------
    flow, values, resolution, index
        As for :func:`curve_without`. The result is in the unit of ``values``.
    score
        The reading's score, from :func:`outlier_scores`.
    rises
        Whether the quantity goes up, not down, when the pump cavitates at the highest flow.
    """
    if (curve := curve_without(flow, values, resolution, index)) is None:
        return None
    value, expected = float(values[index]), float(curve.at(flow[[index]])[0][0])
    others = np.isfinite(values) & (np.arange(flow.size) != index)
    miss, size = abs(value - expected), np.abs(values[others]).max()
    is_lowest, is_highest = flow[index] < flow[others].min(), flow[index] > flow[others].max()
    share = _MIN_MISS / 2 if score > 2 else _MIN_MISS
    if is_lowest or is_highest:
        share = _MIN_MISS_AT_AN_END
    if miss <= max(share * size, _MIN_MISS_IN_DIGITS * resolution[index]):
        return None
    breaks_off = is_highest and (value > expected) == rises
    # A wrong sign or decimal point is no break-off.
    is_typo = min(abs(value * k - expected) for k in (10, 0.1, -1)) <= miss / _MIN_IMPROVEMENT
    return None if breaks_off and not is_typo else expected


def curve_without(
    flow: Floats, values: Floats, resolution: Floats, index: int
) -> Prediction | None:
    """The curve through the other known ``values``, if there are enough of them.

    Parameters
    ----------
    flow
        The flow at each point, in any one unit.
    values, resolution
        One column's readings, NaN where blank, and the size of their last digits, in any one unit.
    index
        The point to leave out, from 0.
    """
    mask = np.isfinite(values) & (np.arange(flow.size) != index)
    if np.isnan(values[index]) or len(set(flow[mask].tolist())) < MIN_FLOWS - 1:
        return None
    flow, values = flow[mask], values[mask]
    terms, scale = _term_count(flow.size + 1), float(np.abs(flow).max())
    powers = np.vander(flow / scale, terms)
    inverse = np.linalg.pinv(powers)
    freedom = flow.size - terms
    variance = ((values - powers @ inverse @ values) ** 2).sum() / freedom
    # Rounding to a step s has the variance s² / 12, and the scatter cannot be less.
    scatter = max(variance, np.median(resolution[mask]) ** 2 / 12) ** 0.5
    return Prediction(inverse @ values, inverse @ inverse.T, scale, scatter, _critical_t(freedom))


def outlier_scores(flow: Floats, values: Floats, resolution: Floats) -> Floats:
    """Each cell's externally studentised residual, over its critical value; 0 where blank.

    Parameters
    ----------
    flow
        The flow at each point, in any one unit.
    values, resolution
        A row for each column of readings, and the size of their last digits, in that column's unit.
    """
    known = np.isfinite(values)
    if known.all():
        return _scores(flow, values, resolution)
    scores = np.zeros_like(values)
    for row, mask in enumerate(known):
        scores[row, mask] = _scores(flow[mask], values[None, row, mask], resolution[row, mask])[0]
    return scores


def least_score(t: float, count: int) -> float:
    """The least score of a cell that lies ``t`` standard errors off, among ``count`` points.

    Parameters
    ----------
    t
        The studentised residual, with no unit.
    count
        The number of points, that one included.
    """
    return t / _critical_t(count - _term_count(count) - 1)


def _scores(flow: Floats, values: Floats, resolution: Floats) -> Floats:
    flows = sorted(set(flow.tolist()))
    if len(flows) < MIN_FLOWS:
        return np.zeros_like(values)
    terms = _term_count(flow.size)
    powers = (flow[:, None] / max(flows[-1], -flows[0])) ** np.arange(terms)
    basis = np.linalg.svd(powers, full_matrices=False)[0]
    leverage = (basis**2).sum(axis=1)
    squares = (values - values @ basis @ basis.T) ** 2
    # Leaving a point out lowers the sum of squares by this much, so one fit serves for all.
    own_squares, freedom = squares / np.maximum(1 - leverage, 1e-9), flow.size - terms - 1
    other_squares = squares.sum(axis=1, keepdims=True) - own_squares
    variance = np.maximum(other_squares / freedom, resolution**2 / 12)
    limit = variance * _critical_t(freedom) ** 2
    usual_variance = _USUAL_SCATTER**2 * (values**2).max(axis=1, keepdims=True)
    # Not at the lowest flow, nor at the two highest, where a curve may truly leave the polynomial.
    is_capped = (variance < usual_variance) & ((flows[0] < flow) & (flow < flows[-2]))
    np.minimum(limit, usual_variance * _CRITICAL_T[-1] ** 2, out=limit, where=is_capped)
    return np.asarray(np.fmax(np.sqrt(own_squares / limit), 0))


def _term_count(count: int) -> int:
    return 3 if count < _MIN_POINTS_FOR_CUBIC else 4


def _critical_t(freedom: int) -> float:
    return _CRITICAL_T[min(freedom - 2, len(_CRITICAL_T) - 1)]
