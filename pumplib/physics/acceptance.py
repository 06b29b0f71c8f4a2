"""The geometry and arithmetic of an acceptance test, after ISO 9906. The limits are arguments."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pumplib._moved import moved_names
from pumplib.errors import OutOfRangeError
from pumplib.physics._crossings import roots
from pumplib.physics._types import Floats, floats, positive
from pumplib.physics.curves import PumpCurve

__getattr__ = moved_names(__name__)

Verdict: TypeAlias = Literal["pass", "fail", "not shown"]

_ROUNDING = 1e-9  # A value on its limit passes, whatever the rounding of the fit.


@dataclass(frozen=True)
class JudgedCurve:
    """Head (m) and power (W) from ``flow_min`` to ``flow_max`` (m³/s). Unknown power is NaN.

    Attributes
    ----------
    head, power
        Functions of the flow (m³/s), which give m and W.
    flow_min, flow_max
        The flows tested, m³/s.
    """

    head: Callable[[ArrayLike], Floats]
    power: Callable[[float], float]
    flow_min: float
    flow_max: float

    @classmethod
    def fitted(cls, curve: PumpCurve) -> Self:
        """A fitted characteristic, over the flows tested and no further.

        Parameters
        ----------
        curve
            The fitted pump curve.
        """

        def power(flow: float) -> float:
            try:
                return float(curve.power(flow)) if curve.has_power else math.nan
            except OutOfRangeError:
                return math.nan

        return cls(curve.head, power, curve.head_fit.flow_min, curve.head_fit.flow_max)

    @classmethod
    def joined(cls, flow: ArrayLike, head: ArrayLike, power: ArrayLike) -> Self:
        """Straight lines between readings.

        Repeats at one flow are averaged.

        Parameters
        ----------
        flow
            Flow, m³/s.
        head
            Total head, m.
        power
            Absorbed power, W; NaN where it was not read.
        """
        heads, powers = _mean_by_flow(flow, head), _mean_by_flow(flow, power)

        def power_at(at: float) -> float:
            return float(np.interp(at, *powers, np.nan, np.nan)) if powers[0].size else math.nan

        def head_at(at: ArrayLike) -> Floats:
            return floats(np.interp(floats(at), *heads))

        return cls(head_at, power_at, float(heads[0][0]), float(heads[0][-1]))

    def covers(self, *flows: float) -> bool:
        """Whether the test reached all these flows.

        Parameters
        ----------
        flows
            Flows, m³/s.
        """
        tolerance = _ROUNDING * self.flow_max
        return all(self.flow_min - tolerance <= flow <= self.flow_max + tolerance for flow in flows)

    def flows_at(self, head: float) -> list[float]:
        """Every tested flow (m³/s) that gives ``head``: a drooping curve has two.

        Parameters
        ----------
        head
            Total head, m.
        """
        return roots(lambda q: self.head(q) - head, self.flow_min, self.flow_max)

    def crossing(self, flow: float, head: float) -> float | None:
        """The flow (m³/s) at which the line from the origin through a point meets the head curve.

        None if they do not meet within the flows tested.

        Parameters
        ----------
        flow
            Flow of the point, m³/s.
        head
            Head of the point, m.

        Examples
        --------
        >>> JudgedCurve.joined([0, 100], [40, 20], [1, 2]).crossing(50, 15)  # 40 − 0.2 Q = 0.3 Q
        80.0
        """
        found = roots(lambda q: self.head(q) - q * head / flow, self.flow_min, self.flow_max)
        return min(found, key=lambda q: abs(q - flow), default=None)


def margin(value: float, low: float | None, high: float | None) -> float:
    """The distance to the nearer limit: positive inside, negative outside.

    Parameters
    ----------
    value, low, high
        In any one unit, which is also the result's. A limit of None does not apply.

    Examples
    --------
    >>> margin(97, 95, 105), margin(110, None, 108)
    (2, -2)
    """
    return min(math.inf if low is None else value - low, math.inf if high is None else high - value)


def decide(least: float, most: float, low: float | None, high: float | None) -> Verdict:
    """The verdict on a value known only to lie from ``least`` to ``most``.

    Parameters
    ----------
    least, most
        The ends of the value's interval.
    low, high
        The limits, in the same unit. A limit of None does not apply.

    Examples
    --------
    >>> decide(0, 9, None, 10), decide(0, 11, None, 10), decide(11, 12, None, 10)
    ('pass', 'not shown', 'fail')
    """
    floor = -math.inf if low is None else low - _ROUNDING * abs(low)
    ceiling = math.inf if high is None else high + _ROUNDING * abs(high)
    if floor <= least and most <= ceiling:
        return "pass"
    return "fail" if most < floor or least > ceiling else "not shown"


def small_pump_tolerance(power: float, *, ceiling: float, base: float, slope: float) -> float:
    """The efficiency tolerance of a small pump: slope × (1 − power / ceiling) + base.

    Parameters
    ----------
    power, ceiling
        The pump's highest shaft power, and the most that the rule covers, W.
    base, slope
        Fractions of the guaranteed efficiency, as the result is.

    Examples
    --------
    >>> round(small_pump_tolerance(4e3, ceiling=10e3, base=0.07, slope=0.10), 6)
    0.13
    """
    if positive("The shaft power", power) > ceiling:
        raise OutOfRangeError(
            f"The small-pump rule holds up to {ceiling / 1e3:g} kW, not {power / 1e3:.4g} kW."
        )
    return slope * (1 - power / ceiling) + base


def _mean_by_flow(flow: ArrayLike, values: ArrayLike) -> tuple[Floats, Floats]:
    known = np.isfinite(floats(flow) + floats(values))
    flows, group = np.unique(floats(flow)[known], return_inverse=True)
    return flows, floats(np.bincount(group, floats(values)[known]) / np.bincount(group))
