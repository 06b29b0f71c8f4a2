"""What a curve's readings would be without their scatter: a Gaussian process about a parabola.

Nothing is known beforehand of the scatter, of how far the curve leaves a parabola, or of whether
it breaks off at an end. So each of many guesses is weighted by how well it explains the readings,
and their answers are averaged. This is Bayesian model averaging, with the marginal likelihood of a
process with explicit basis functions (Rasmussen and Williams, 2006, sections 2.7 and 5.4).

Flows run from 0 to 1 here, and values are shares of the highest. The prior weights are our own
choice, checked by ``benchmarks/curves.py``.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from pumplib.physics._break_off import RUN_OUT
from pumplib.physics._types import Floats, floats

# Standard deviations of a reading. Bench scatter is usually near 0.4 %, and seldom above 2 %.
_SCATTERS = np.geomspace(1e-4, 0.1, 22)
_USUAL_SCATTER, _HIGH_SCATTER = 0.004, 0.02
# The departure from a parabola is a cubic, or it bends over about these shares of the flow range.
_LENGTHS = (0.15, 0.5)
# Its root mean square. None at all is the likeliest, and a tight bend is seldom large.
_DEPARTURES = np.append(0.0, np.geomspace(0.002, 0.2, 9))
_DEPARTURE_PRIOR = np.array(
    [
        [3, 0.6, 0.6, 0.7, 1, 1.4, 1.4, 1, 0.4, 0.06],
        [6, 1, 1, 1, 1, 1, 1, 0.4, 0.1, 0.01],
        [6, 1, 1, 1, 1, 1, 1, 0.5, 0.15, 0.03],
    ]
)
# Against no break, the prior weight that the first reading has left the curve; that the last has,
# as at cavitation; and that any more of the last have.
_FIRST_BREAKS, _LAST_BREAKS = 0.015, (0.08, 0.04)
_JUMP_RANGE = 0.3  # over which the size of a break is spread evenly
_EXACT = 1e-7
_STEP = 1e-5  # for slopes by central differences


@dataclass(frozen=True)
class Readings:
    """The mean reading at each flow, in rising order of flow.

    ``spreads`` are their standard deviations over that of one usual reading. Repeats at a flow give
    ``squares``, the sum of squares about their means, with ``freedom`` degrees of freedom.
    ``stated`` is a usual reading's standard uncertainty, if it is known.
    """

    flows: Floats
    values: Floats
    spreads: Floats
    squares: float = 0.0
    freedom: int = 0
    stated: float | None = None


class Smoother:
    """The averaged curve. Arrays run over [break, shape, scatter, departure, ...], as needed."""

    def __init__(self, readings: Readings) -> None:
        self._layout = layout = _layout(tuple(readings.flows), tuple(readings.spreads))
        self._values = readings.values
        self._contrasts = readings.values @ layout.contrasts
        misfit = layout.precisions @ self._contrasts[:, :, None, :, None] ** 2
        evidence = layout.log_prior + _log_scatter_weights(readings)[:, None] - misfit[..., 0] / 2
        weights = np.exp(evidence - evidence.max())
        self._variances = _SCATTERS**2
        # Five or more values that lie exactly on a parabola were computed from it.
        misses = np.abs(self._contrasts[0]).max() + np.sqrt(readings.squares)
        if len(readings.flows) >= 5 and misses < _EXACT:
            weights, self._variances = np.zeros_like(weights), 0 * _SCATTERS
            weights[0, 0, 0, 0] = 1.0
        self._weights = weights / weights.sum()

    @property
    def scatter(self) -> float:
        """The standard deviation of one usual reading."""
        return float(np.sqrt(self._weights.sum(axis=(0, 1, 3)) @ self._variances))

    def at_readings(self) -> tuple[Floats, Floats]:
        """The curve's value and slope at each flow that was read."""
        below, above = (self._mix(*self._layout.either_side) @ self._values).reshape(2, -1)
        return (below + above) / 2, (above - below) / (2 * _STEP)

    def weights(self, flows: Floats) -> Floats:
        """What each reading counts for in the value at each flow."""
        return self._mix(*self._layout.predictors(flows))

    def mean_square_error(self, flows: Floats, drawn: Floats) -> Floats:
        """The expected products of the errors of ``drawn``, the values given at these flows."""
        layout, weights = self._layout, self._weights
        trend, bend = layout.predictors(flows)
        # Within each guess: the departure that the readings leave open, and their own scatter.
        departures = weights.sum(axis=2) @ _DEPARTURES**2
        scatters = weights.sum(axis=(1, 3)) @ self._variances
        total = np.tensordot(departures, layout.open_covariance(flows, trend), 2)
        total += np.einsum("b,bin,bjn->ij", scatters, *[trend * layout.spreads] * 2)
        # Between guesses: their curves differ.
        pulls = _DEPARTURES[:, None] ** 2 * layout.precisions * self._contrasts[:, :, None, None]
        moments = _by_guess(pulls * weights[..., None]).swapaxes(-1, -2) @ _by_guess(pulls)
        explained = self._weighted_precisions(_DEPARTURES**4)
        moments -= explained[..., None] * np.eye(explained.shape[-1])
        total += (bend @ moments @ bend.swapaxes(-1, -2)).sum(axis=(0, 1))
        offsets, shares = trend @ self._values - drawn, weights.sum(axis=(1, 2, 3))
        cross = offsets.T @ np.einsum("bkin,bkn->bi", bend, self._gains * self._contrasts)
        total += (offsets.T * shares) @ offsets + cross + cross.T
        # A break may come anywhere between two readings.
        for share, jumps in zip(shares, layout.break_doubts(flows, self._values), strict=True):
            total += share * jumps @ jumps.T
        return floats(total)

    @cached_property
    def _gains(self) -> Floats:
        """How far each contrast is taken for a true departure, by break and shape."""
        return self._weighted_precisions(_DEPARTURES**2)

    def _weighted_precisions(self, by_departure: Floats) -> Floats:
        weights = _by_guess((self._weights * by_departure)[..., None]).swapaxes(-1, -2)
        return floats(weights @ _by_guess(self._layout.precisions))[:, :, 0]

    def _mix(self, trend: Floats, bend: Floats) -> Floats:
        followed = (bend * self._gains[:, :, None]) @ self._layout.contrasts.swapaxes(-1, -2)
        shares = self._weights.sum(axis=(1, 2, 3))
        return floats(followed.sum(axis=(0, 1)) + (shares[:, None, None] * trend).sum(axis=0))


class _Layout:
    """All that depends on the flows alone. Head and power share it.

    A contrast is a sum of readings that no parabola, and no break, affects. Those chosen here are
    independent under every guess, so a guess's likelihood needs no matrix to be inverted.
    """

    def __init__(self, flows: Floats, spreads: Floats) -> None:
        self.flows, self.spreads, count = flows, spreads, len(flows)
        weights = _breaks(flows)
        self.breaks = list(weights)
        self.kernels = _kernels(flows, flows)
        basis = self._basis(flows) / spreads[:, None]
        left, singular, right = np.linalg.svd(basis, full_matrices=False)
        used = singular > 1e-12
        left, singular = left * used[:, None], np.where(used, singular, 1.0)
        self.solver = right.swapaxes(1, 2) @ (left / singular[:, None]).swapaxes(1, 2) / spreads
        # The −1 sets the trend's own directions apart from contrasts with no departure.
        fitted = (left @ left.swapaxes(1, 2))[:, None]
        rest = np.eye(count) - fitted
        whitened = self.kernels / np.outer(spreads, spreads)
        sizes, vectors = np.linalg.eigh(rest @ whitened @ rest - fitted)
        is_contrast = sizes > -0.5
        self.contrasts = vectors * is_contrast[:, :, None] / spreads[:, None]
        departures = _DEPARTURES[:, None] ** 2
        variances = _SCATTERS[:, None, None] ** 2 + departures * sizes.clip(0)[:, :, None, None]
        self.precisions = is_contrast[:, :, None, None] / variances
        priors = np.log([weights[ends] / _JUMP_RANGE ** len(ends) for ends in self.breaks])
        self.log_prior = (
            (priors - np.log(singular).sum(axis=1))[:, None, None, None]
            + np.log(_DEPARTURE_PRIOR)[:, None]
            - (np.log(variances) @ is_contrast[:, :, None, :, None].astype(float))[..., 0] / 2
            - np.log(2 * np.pi) * is_contrast.sum(axis=-1)[:, :, None, None] / 2
        )
        self.either_side = self.predictors(np.concatenate([flows - _STEP, flows + _STEP]))

    def predictors(self, at: Floats) -> tuple[Floats, Floats]:
        """Readings to the trend at these flows, and contrasts to the departure from it."""
        trend = self._basis(at) @ self.solver
        return trend, (_kernels(at, self.flows) - trend[:, None] @ self.kernels) @ self.contrasts

    def open_covariance(self, at: Floats, trend: Floats) -> Floats:
        """That of a departure of unit size, less the part that the trend takes up."""
        across = trend[:, None] @ _kernels(self.flows, at)
        within = trend[:, None] @ self.kernels @ trend[:, None].swapaxes(-1, -2)
        return floats(_kernels(at, at) - across - across.swapaxes(-1, -2) + within)

    def break_doubts(self, at: Floats, values: Floats) -> Floats:
        """For each break, a standard deviation between the readings on either side of it."""
        jumps = (self.solver @ values)[:, None, 3:]
        ramps = np.sqrt(self._basis(at)[:, :, 3:]).clip(0, 1)
        return floats(jumps * ramps * (1 - ramps) / 2)

    def _basis(self, at: Floats) -> Floats:
        """For each break: 1, x, x², and for each reading that left, a half parabola towards it."""
        basis = np.zeros((len(self.breaks), len(at), 3 + max(map(len, self.breaks))))
        basis[:, :, :3] = at[:, None] ** np.arange(3)
        for case, ends in enumerate(self.breaks):
            for column, end in enumerate(ends, 3):
                start = self.flows[1 if end == 0 else end - 1]
                ramp = (at - start) / (self.flows[end] - start)
                basis[case, :, column] = ramp.clip(0, 1 if end < -1 else None) ** 2
        return basis


def _breaks(flows: Floats) -> dict[tuple[int, ...], float]:
    """Each set of readings that may have left the curve, with its prior weight."""
    at_run_out = int((flows > RUN_OUT).sum())
    counts = {1, 2, *range(3, min(at_run_out, 5) + 1), at_run_out} - {0}
    found: dict[tuple[int, ...], float] = {(): 1.0, (0,): _FIRST_BREAKS}
    found |= {tuple(range(-count, 0)): _LAST_BREAKS[count > 1] for count in sorted(counts)}
    # A break needs four other flows, or nothing would show it.
    return {
        ends: weight for ends, weight in found.items() if not ends or len(flows) - len(ends) > 3
    }


def _by_guess(array: Floats) -> Floats:
    """With scatter and departure on one axis, so that one product sums over both."""
    return array.reshape(*array.shape[:2], -1, array.shape[-1])


@lru_cache(maxsize=8)
def _layout(flows: tuple[float, ...], spreads: tuple[float, ...]) -> _Layout:
    return _Layout(floats(flows), floats(spreads))


def _raw_kernels(first: Floats, second: Floats) -> Floats:
    """A cubic's covariance, then Matérn's with ν = 5/2 at each length."""
    distance = np.sqrt(5) * np.abs(first[:, None] - second) / floats(_LENGTHS)[:, None, None]
    cubic = np.outer((first - 0.5) ** 3, (second - 0.5) ** 3)
    return np.concatenate([cubic[None], (1 + distance + distance**2 / 3) * np.exp(-distance)])


def _mean_square_departures() -> Floats:
    grid = np.linspace(0, 1, 21)
    parabola = np.vander(grid, 3)
    rest = np.eye(len(grid)) - parabola @ np.linalg.pinv(parabola)
    return floats(np.trace(rest @ _raw_kernels(grid, grid), axis1=1, axis2=2) / len(grid))


_KERNEL_SIZES = _mean_square_departures()


def _kernels(first: Floats, second: Floats) -> Floats:
    """The covariances of departures whose root mean square from a parabola is 1."""
    return _raw_kernels(first, second) / _KERNEL_SIZES[:, None, None]


def _log_normal_weights(median: float, width: float) -> Floats:
    weights = np.exp(-((np.log(_SCATTERS / median) / width) ** 2) / 2)
    return floats(weights / weights.sum())


_SCATTER_PRIOR = _log_normal_weights(_USUAL_SCATTER, 1.2) / (1 + (_SCATTERS / _HIGH_SCATTER) ** 3)


def _log_scatter_weights(readings: Readings) -> Floats:
    prior = _SCATTER_PRIOR
    if readings.stated:
        # Much of an instrument's error is the same at every point. And a statement may be wrong.
        median = float(np.clip(readings.stated / 2, _SCATTERS[0], _SCATTERS[-1]))
        prior = _log_normal_weights(median, 0.6) + 0.01 * prior
    repeats = readings.freedom * np.log(_SCATTERS) + readings.squares / (2 * _SCATTERS**2)
    return floats(np.log(prior) - repeats)
