"""A curve in cubic pieces, which can follow a knee or a saddle."""

from bisect import bisect_right
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from pumplib.physics import _shape
from pumplib.physics._types import Floats, floats
from pumplib.physics.fitting import Fit

_SAMPLES = 81


@dataclass(frozen=True, kw_only=True)
class Spline(Fit):
    """A cubic Hermite spline in x = flow / ``flow_max``, used as any :class:`Fit` is.

    Its value, slope and ``residuals`` are the spline's. ``coefficients`` and ``degree`` are those
    of the least-squares polynomial through the same readings, for programs that need one. Beyond
    the knots it goes on as a parabola, with the spline's mean curvature.

    Parameters
    ----------
    knots
        The values of x at which the pieces meet, in rising order. A corner is given twice.
    values
        The curve at each knot, in the unit of the quantity fitted.
    slopes
        Its derivative with respect to x at each knot, in the same unit.
    """

    knots: tuple[float, ...] = field(repr=False)
    values: tuple[float, ...] = field(repr=False)
    slopes: tuple[float, ...] = field(repr=False)

    def scaled(self, flow_ratio: float, value_ratio: float) -> Self:
        """The same curve, stretched along both axes.

        Parameters
        ----------
        flow_ratio, value_ratio
            The factors on flow and on the quantity fitted, new over old.
        """
        return replace(
            super().scaled(flow_ratio, value_ratio),
            values=tuple(value * value_ratio for value in self.values),
            slopes=tuple(slope * value_ratio for slope in self.slopes),
        )

    def _values(self, x: Floats) -> Floats:
        start, c0, c1, c2, c3 = self._pieces_at(x)
        step = x - start
        return floats(c0 + step * (c1 + step * (c2 + step * c3)))[()]

    def _slopes(self, x: Floats) -> Floats:
        start, _, c1, c2, c3 = self._pieces_at(x)
        step = x - start
        return floats(c1 + step * (2 * c2 + 3 * step * c3))[()]

    def _value(self, x: float) -> float:
        start, c0, c1, c2, c3 = self._rows[bisect_right(self._rows, [x, np.inf], 1) - 1]
        step = x - start
        return c0 + step * (c1 + step * (c2 + step * c3))

    def _turns(self) -> list[float]:
        pieces = zip(self._rows[1:-1], self._rows[2:], strict=True)
        level = {
            start + root.real
            for (start, _, c1, c2, c3), (end, *_) in pieces
            for root in np.roots([3 * c3, 2 * c2, c1]).astype(complex)
            if not root.imag and 0 < root.real < end - start
        }
        xs = floats(sorted({*self.knots, *level}))
        rises = np.diff(self._values(xs))
        # A level stretch belongs to the rise or fall before it.
        moving = np.flatnonzero(np.abs(rises) > 1e-10 * max(map(abs, self.values)))
        turned = moving[1:][rises[moving[1:]] * rises[moving[:-1]] < 0]
        return [float(x) for x in xs[turned]]

    def _pieces_at(self, x: Floats) -> Floats:
        return self._pieces.take(self._pieces[0, 1:].searchsorted(x, "right"), axis=1)

    @cached_property
    def _pieces(self) -> Floats:
        """For each piece, a column: where it starts, and its terms in the distance from there."""
        x, y, slope = floats(self.knots), floats(self.values), floats(self.slopes)
        i = np.flatnonzero(np.diff(x) > 0)
        width = x[i + 1] - x[i]
        secant = (y[i + 1] - y[i]) / width
        square = (3 * secant - 2 * slope[i] - slope[i + 1]) / width
        cube = (slope[i] + slope[i + 1] - 2 * secant) / width**2
        bend = (slope[-1] - slope[0]) / (2 * (x[-1] - x[0]))
        before, after = ([x[end], y[end], slope[end], bend, 0.0] for end in (0, -1))
        return np.column_stack([before, np.array([x[i], y[i], slope[i], square, cube]), after])

    @cached_property
    def _rows(self) -> list[list[float]]:
        return [list(piece) for piece in self._pieces.T.tolist()]


def with_knots(fit: Fit, knots: Floats, values: Floats, slopes: Floats) -> Spline:
    """A spline with the range, polynomial and residuals of ``fit``."""
    return Spline(
        fit.coefficients,
        fit.flow_min,
        fit.flow_max,
        fit.residuals,
        knots=tuple(knots.tolist()),
        values=tuple(values.tolist()),
        slopes=tuple(slopes.tolist()),
    )


def through_samples(fit: Fit, x: Floats, values: Floats) -> Spline:
    """A spline through computed values, NaN aside, with the range and polynomial of ``fit``."""
    known = np.isfinite(values)
    x, first = np.unique(x[known], return_index=True)
    size = np.abs(values[known]).max() or 1.0
    shares = values[known][first] / size
    at, heights, slopes = _shape.knots(x, shares, _shape.local_slopes(x, shares))
    return with_knots(replace(fit, residuals=()), at, heights * size, slopes * size)


def sample_points(fit: Fit) -> Floats:
    """Values of x at which to copy a curve: evenly spread, and at each of a spline's knots."""
    even = np.linspace(max(fit.flow_min, 0) / fit.flow_max, 1, _SAMPLES)
    if not isinstance(fit, Spline):
        return even
    is_apart = np.abs(even[:, None] - fit.knots).min(axis=1) > 1e-6
    return np.union1d(even[is_apart], fit.knots)
