"""A pump on an induction motor, whose speed falls as its load rises."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from pumplib.physics._derived import derived_curve, sample_flows, where_known
from pumplib.physics._types import Floats, floats
from pumplib.physics.constants import RPM
from pumplib.physics.curves import PumpCurve

# These limits are pumplib's own. The most that the speed may fall over a test, as a fraction:
_MOST_FALL = 0.05
# Small motors slip more.
_SMALL_MOTOR_POWER, _SMALL_MOTOR_FALL = 2200.0, 0.10
# The correlation of speed with load, above which the speeds only scatter.
_CORRELATION = -0.6
# A speed may lie off the line by this share of the whole fall, or by a tachometer's error.
_OFF_LINE, _TACHOMETER = 0.25, 0.0035
_ROUNDS = 4
# At 50 and 60 Hz, for 2 to 24 poles, rad/s.
_SYNCHRONOUS = [60 * hertz / pairs * RPM for hertz in (50, 60) for pairs in range(1, 13)]


@dataclass(frozen=True)
class SlipCurve:
    """A pump's curve with each flow at the speed that its motor gives there.

    Attributes
    ----------
    curve
        The curve as the pump runs.
    converted
        The same pump at one speed.
    flows, speeds
        Flows along ``curve`` (m³/s), and the speed at each (rad/s).
    """

    curve: PumpCurve
    converted: PumpCurve
    flows: Floats
    speeds: Floats

    def speed(self, flow: float) -> float:
        """The speed (rad/s) at a flow (m³/s)."""
        return float(np.interp(flow, self.flows, self.speeds))


@dataclass(frozen=True)
class Slip:
    """How the speed fell with load in a test.

    Attributes
    ----------
    tested
        The test's curve, converted to one speed.
    speed
        The speed (rad/s) against the flow (m³/s) of that curve.
    per_watt
        The change of speed with power, rad/s per W; zero if the test has no power.
    """

    tested: PumpCurve
    speed: Polynomial
    per_watt: float

    def apply(self, curve: PumpCurve) -> SlipCurve:
        """A curve at one speed, as it runs on the test's motor.

        Where a trim or another liquid changes the load, the speed follows it.

        Parameters
        ----------
        curve
            The tested curve, or one made from it. It states its speed.
        """
        assert curve.speed and self.tested.speed
        flows, fit = sample_flows(curve), self.tested.head_fit
        in_test = np.interp(flows, flows[[0, -1]], [fit.flow_min, fit.flow_max])
        speeds = as_tested = floats(self.speed(in_test))
        load = where_known(self.tested, "power", in_test) * (as_tested / self.tested.speed) ** 3
        power = where_known(curve, "power", flows)
        if (known := np.isfinite(load + power)).any():
            for _ in range(_ROUNDS):
                extra = power * (speeds / curve.speed) ** 3 - load
                speeds = as_tested + self.per_watt * np.interp(flows, flows[known], extra[known])
        speeds = np.minimum(speeds, _no_load_speed(float(as_tested.max())))
        ratio = speeds / curve.speed
        running = derived_curve(
            curve,
            flows * ratio,
            curve.head(flows) * ratio**2,
            power=power * ratio**3 if curve.power_fit else None,
            efficiency=where_known(curve, "efficiency", flows),
        )
        return SlipCurve(running, curve, flows * ratio, speeds)


def _no_load_speed(fastest: float) -> float:
    """The synchronous speed next above a test's, which no lighter load can take the motor past."""
    above = [speed for speed in _SYNCHRONOUS if speed >= fastest * (1 - _TACHOMETER)]
    return max(fastest, min(above, default=np.inf))


def find_slip(curve: PumpCurve, flow: ArrayLike, speed: ArrayLike, power: ArrayLike) -> Slip | None:
    """The motor's slip in a test; None if the speed was held, or was varied on purpose.

    It is slip if the speed falls along a line as the power rises (the flow, with no power), by 5 %
    at most, or by 10 % up to 2.2 kW.

    Parameters
    ----------
    curve
        The test's curve, converted to one speed.
    flow, speed, power
        Each point as it was read: m³/s, rad/s and W. NaN marks a missing reading.
    """
    read = floats(speed) > 0
    q, n, p = (floats(values)[read] for values in (flow, speed, power))
    if not curve.speed or (settings := len(set(q.tolist()))) < 3:
        return None
    has_power = np.isfinite(p).sum() >= 3
    load, speeds = (p[np.isfinite(p)], n[np.isfinite(p)]) if has_power else (q, n)
    is_small = has_power and load.max() <= _SMALL_MOTOR_POWER
    most = (_SMALL_MOTOR_FALL if is_small else _MOST_FALL) * n.max()
    if not (np.ptp(n) <= most and np.ptp(speeds) > 0 and np.ptp(load) > 0):
        return None
    line = Polynomial.fit(load, speeds, 1)
    allowed = max(_OFF_LINE * np.ptp(speeds), _TACHOMETER * n.max())
    if np.corrcoef(load, speeds)[0, 1] > _CORRELATION or abs(speeds - line(load)).max() > allowed:
        return None
    # Smoothed, or a tachometer's last digit would put steps in the head curve.
    along = Polynomial.fit(q * curve.speed / n, n, 3 if settings >= 6 else 2)
    return Slip(curve, along, float(line.deriv()(0.0)) if has_power else 0.0)
