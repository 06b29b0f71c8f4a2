"""From one quantity's readings to its curve, by each of the models that a user may choose."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pumplib.physics import _shape
from pumplib.physics._break_off import distinct_settings
from pumplib.physics._repeats import count_settings
from pumplib.physics._smoothing import Readings, Smoother
from pumplib.physics._types import Floats, floats
from pumplib.physics.curve_models import CurveModel
from pumplib.physics.fitting import MIN_FLOWS, Fit, fit_efficiency, fit_head, fit_power
from pumplib.physics.splines import Spline, sample_points, with_knots

_POLYNOMIALS: dict[str, Callable[[ArrayLike, ArrayLike], Fit]] = {
    "head": fit_head,
    "power": fit_power,
    "efficiency": fit_efficiency,
}
_ORIGIN_SPREAD = 0.05  # Efficiency is zero at zero flow: that counts as a very good reading.
_LEAST_SPREAD = 0.3  # No stated uncertainty makes one reading count for more than about ten.
_CLEAR_RISE = 0.05  # of the highest head. After a dip, it is a saddle, and not scatter.
_HIDDEN_HUMP = 0.005  # Its standard deviation between two level readings, over the highest value.
_Knots: TypeAlias = tuple[Floats, Floats, Floats]


class CurveFit:
    """The readings of ``head``, ``power`` or ``efficiency``. NaN marks a missing one.

    The uncertainties are standard ones, as fractions of each reading and of its flow. Readings
    marked ``ignored`` have residuals, but do not move the curve.
    """

    def __init__(
        self,
        name: str,
        flow: ArrayLike,
        values: ArrayLike,
        uncertainty: ArrayLike | None = None,
        flow_uncertainty: ArrayLike = 0.0,
        ignored: ArrayLike = False,
    ) -> None:
        self.polynomial = _POLYNOMIALS[name](flow, values)
        self._known = np.isfinite(floats(flow) + floats(values))
        self._flows, self._values = floats(flow)[self._known], floats(values)[self._known]
        self._size = float(np.abs(self._values).max()) or 1.0
        self._has_origin = name == "efficiency" and self.polynomial.flow_min >= 0
        self._start = 0.0 if self._has_origin else self.polynomial.flow_min
        self._span = self.polynomial.flow_max - self._start
        self._is_head = name == "head"
        stated = None
        if uncertainty is not None:
            along = np.broadcast_to(flow_uncertainty, self._known.shape)[self._known] * self._flows
            across = np.broadcast_to(uncertainty, self._known.shape)[self._known] * self._values
            stated = np.hypot(across, along * self.polynomial.slope(self._flows)) / self._size
        used = ~np.broadcast_to(ignored, self._known.shape)[self._known]
        used |= count_settings(self._flows[used].tolist()) < MIN_FLOWS
        self._group(stated if stated is not None and stated.sum() > 0 else None, used)

    def curve(self, model: CurveModel = "auto", through: Sequence[float] | None = None) -> Spline:
        """The curve. With ``auto``, it is made to meet the readings from one flow to another."""
        x, values, slopes = self._smooth(through) if model == "auto" else self._by_model(model)
        highest = self.polynomial.flow_max
        knots = (self._start + x * self._span) / highest
        slopes = slopes * (self._size * highest / self._span)
        spline = with_knots(self.polynomial, knots, values * self._size, slopes)
        return replace(spline, residuals=tuple((self._values - spline(self._flows)).tolist()))

    def means(self) -> tuple[Floats, Floats]:
        """Each flow that was set, and the mean reading there."""
        return self._averaging @ self._flows, self._averaging @ self._values

    @property
    def scatter(self) -> float:
        """The standard deviation of one usual reading about the true curve."""
        return self._smoother.scatter * self._size

    def weights(self, flows: Floats) -> Floats:
        """What each reading, missing ones included, counts for in the value at each flow."""
        weights = np.zeros((len(flows), len(self._known)))
        weights[:, self._known] = self._smoother.weights(self._relative(flows)) @ self._averaging
        return weights

    def mean_square_error(self, curve: Fit, flows: Floats) -> Floats:
        """The expected products of a curve's errors at these flows, from scatter and from gaps."""
        drawn = curve(flows, extrapolate=True) / self._size
        at, (x, read) = self._relative(flows), (self._readings.flows, self._readings.values)
        errors = self._smoother.mean_square_error(at, drawn)
        # The smoother allows for humps in a wide gap that the readings at its ends make unlikely.
        steps = np.abs(np.diff(read))[x[1:-1].searchsorted(at)]
        bulges = np.abs(drawn - np.interp(at, x, read))
        most = self._smoother.scatter + _HIDDEN_HUMP + steps / 4 + bulges
        most = np.maximum(most, np.abs(self._smoother.weights(at) @ read - drawn))
        shrink = most / np.maximum(np.sqrt(np.abs(np.diag(errors))), most) * self._size
        return floats(errors * np.outer(shrink, shrink))

    def gap_error(self, curve: Fit, flows: Floats) -> Floats:
        """The part of a curve's standard error that comes from being between two readings."""
        read = self.means()[0]
        variances = np.diag(self.mean_square_error(curve, np.append(flows, read)))
        at_readings = np.interp(flows, read, variances[len(flows) :])
        return floats(np.sqrt((variances[: len(flows)] - at_readings).clip(0)))

    def _relative(self, flows: Floats) -> Floats:
        return (flows - self._start) / self._span

    def _group(self, stated: Floats | None, used: np.ndarray) -> None:
        """Average the repeats at each flow, and keep what they show of the scatter."""
        x, y = self._relative(self._flows), self._values / self._size
        usual = None if stated is None else float(np.sqrt(np.mean(stated**2)))
        spreads = np.ones_like(y) if stated is None else (stated / (usual or 1)).clip(_LEAST_SPREAD)
        groups = np.full_like(y, -1)
        groups[used] = distinct_settings(self._flows[used], y[used])
        members = (groups == np.arange(groups.max() + 1)[:, None]) / spreads**2
        self._count = len(members)
        if self._has_origin:
            members = members[members @ x > 0.01 * members.sum(axis=1)]
        totals = members.sum(axis=1)
        averaging = members / totals[:, None]
        means, group_spreads = averaging @ y, totals**-0.5
        squares, freedom = 0.0, 0
        if used.sum() > self._count:
            # Not at the highest flow, where a cavitating pump gives many heads.
            flows, repeats = averaging @ x, members[:-1]
            slopes = np.gradient(means, flows)[:-1, None]
            misses = y - means[:-1, None] - slopes * (x - flows[:-1, None])
            squares = float((repeats * misses**2).sum())
            freedom = int(np.count_nonzero(repeats)) - len(repeats)
        if self._has_origin:
            averaging = np.vstack([0 * x, averaging])
            group_spreads = np.append(_ORIGIN_SPREAD, group_spreads)
        self._averaging = averaging
        self._readings = Readings(
            averaging @ x, averaging @ y, group_spreads, squares, freedom, usual
        )

    @cached_property
    def _smoother(self) -> Smoother:
        return Smoother(self._readings)

    def _smooth(self, through: Sequence[float] | None) -> _Knots:
        x, read = self._readings.flows, self._readings.values
        # Not kept: it is large, and a build holds hundreds of runs.
        smoother = Smoother(self._readings)
        smoothed, slopes = smoother.at_readings()
        values = _shape.held_to_shape(x, read, smoothed, smoother.scatter)
        # Three readings cannot show any scatter.
        is_met = np.full(len(x), self._count == MIN_FLOWS)
        is_met[0] |= self._has_origin
        if self._is_head:
            is_met |= _shape.saddle_points(read, max(_CLEAR_RISE, 4 * (self._readings.stated or 0)))
        if through:
            low, high = self._relative(floats(through))
            is_met |= (x > low - 0.01) & (x < high + 0.01)
        values = np.where(is_met, read, values)
        if (values != smoothed).any():
            slopes = slopes + np.gradient(values - smoothed, x, edge_order=2)
        return _shape.knots(x, values, slopes, must_peak=self._has_origin)

    def _by_model(self, model: CurveModel) -> _Knots:
        x, read = self._readings.flows, self._readings.values
        if model == "lines":
            secants = np.diff(read) / np.diff(x)
            return x.repeat(2)[1:-1], read.repeat(2)[1:-1], secants.repeat(2)
        if model == "pchip":
            from scipy.interpolate import PchipInterpolator

            return x, read, floats(PchipInterpolator(x, read)(x, 1))
        fit = self.polynomial
        if model != "polynomial":
            degree = min(2 if model == "parabola" else 3, len(x) - 1)
            powers = list(range(self._has_origin, degree + 1))
            terms = np.polynomial.polynomial.polyfit(
                self._flows / fit.flow_max, self._values, powers
            )
            fit = replace(fit, coefficients=tuple(terms.tolist()))
        flows = sample_points(fit) * fit.flow_max
        return (
            self._relative(flows),
            fit(flows) / self._size,
            fit.slope(flows) * self._span / self._size,
        )
