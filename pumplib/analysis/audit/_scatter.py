"""How far each reading lies from a polynomial in flow through the others."""

from dataclasses import dataclass

import numpy as np

from pumplib.physics._types import Floats

FEWEST = 6
# Student's t that chance exceeds once in 500 tries, by degrees of freedom from 2.
_CRITICAL = (22.3, 10.2, 7.17, 5.89, 5.21, 4.79, 4.5)
# A few points say little about their own scatter. If they show less than an ordinary bench's,
# as a share of the column's largest value, they are trusted to that.
_USUAL_SCATTER = 0.01


@dataclass(frozen=True)
class Curve:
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


def curve_without(flow: Floats, values: Floats, steps: Floats, index: int) -> Curve | None:
    """The curve through the other known ``values``, if there are enough of them."""
    mask = np.isfinite(values) & (np.arange(flow.size) != index)
    if np.isnan(values[index]) or len(set(flow[mask].tolist())) < FEWEST - 1:
        return None
    flow, values = flow[mask], values[mask]
    terms, scale = _terms(flow.size + 1), float(np.abs(flow).max())
    powers = np.vander(flow / scale, terms)
    inverse = np.linalg.pinv(powers)
    freedom = flow.size - terms
    variance = ((values - powers @ inverse @ values) ** 2).sum() / freedom
    scatter = max(variance, np.median(steps[mask]) ** 2 / 12) ** 0.5
    return Curve(inverse @ values, inverse @ inverse.T, scale, scatter, _critical(freedom))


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
    if len(flows) < FEWEST:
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
