"""A straight line by least squares, with Student's intervals."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pumplib.errors import InputError
from pumplib.physics._types import Floats, floats


@dataclass(frozen=True, kw_only=True)
class Line:
    """y = ``intercept`` + ``slope`` x, fitted by least squares.

    Intervals take x as exact, and the scatter in y as independent, even and normal. They say
    nothing of whether a line is the right law.

    Attributes
    ----------
    slope, slope_error
        The slope and its standard error, in the unit of y per unit of x.
    intercept
        The line at x = 0, in the unit of y.
    scatter
        Standard deviation of the points about the line, in the unit of y.
    count
        Number of points.
    x_mean, x_min, x_max
        The points' mean, lowest and highest x.
    """

    slope: float
    intercept: float
    slope_error: float
    scatter: float
    count: int
    x_mean: float
    x_min: float
    x_max: float

    def __call__(self, x: ArrayLike) -> Floats:
        """The line's y at any x, since it is fitted in order to be extended.

        Parameters
        ----------
        x
            In the unit of the x that was fitted.
        """
        return self.intercept + self.slope * floats(x)

    def error(self, x: ArrayLike) -> Floats:
        """The standard error of the line at x, in the unit of y.

        Parameters
        ----------
        x
            In the unit of the x that was fitted. At zero, the error is that of the intercept.
        """
        from_slope = self.slope_error * (floats(x) - self.x_mean)
        return floats(np.hypot(self.scatter / math.sqrt(self.count), from_slope))

    def coverage_factor(self, confidence: float = 0.95) -> float:
        """Student's t: the standard errors on each side that make a confidence interval.

        Parameters
        ----------
        confidence
            Confidence level, a fraction.
        """
        from scipy.special import stdtrit

        if not 0 < confidence < 1:
            raise InputError(f"A confidence is a fraction in (0, 1), not {confidence:g}.")
        return float(stdtrit(self.count - 2, (1 + confidence) / 2))


def fit_line(x: ArrayLike, y: ArrayLike) -> Line:
    """Ordinary least squares of y on x. NaN marks a missing reading.

    Parameters
    ----------
    x, y
        The readings, in pairs, each in any one unit. The line keeps those units.

    Examples
    --------
    >>> line = fit_line([0, 1, 2, 3], [1, 3, 5, 7])
    >>> line.slope, line.intercept, round(line.coverage_factor(), 3)
    (2.0, 1.0, 4.303)
    """
    u, v = floats(x), floats(y)
    if u.ndim != 1 or u.shape != v.shape:
        raise InputError(f"A line needs its values in pairs, not {u.size} and {v.size}.")
    known = np.isfinite(u + v)
    u, v = u[known], v[known]
    if u.size < 3 or np.ptp(u) == 0:
        raise InputError("A line with intervals needs three points or more, not all at one place.")
    du, dv = u - u.mean(), v - v.mean()
    slope = float(du @ dv / (du @ du))
    scatter = math.sqrt(((dv - slope * du) ** 2).sum() / (u.size - 2))
    return Line(
        slope=slope,
        intercept=float(v.mean() - slope * u.mean()),
        slope_error=scatter / math.sqrt(du @ du),
        scatter=scatter,
        count=u.size,
        x_mean=float(u.mean()),
        x_min=float(u.min()),
        x_max=float(u.max()),
    )
