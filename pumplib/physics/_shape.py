"""Keep a curve to the shape of its readings: no hump, dip or bend that they lack."""

import numpy as np

from pumplib.physics._types import Floats, floats

_ROUNDING = 1e-9  # of values near 1
_DEEPEST_WIGGLE = 0.015  # A deeper one is drawn, however much the readings scatter.


def held_to_shape(flows: Floats, readings: Floats, smoothed: Floats, scatter: float) -> Floats:
    """The nearest values that obey each rule that the readings obey.

    The rules are: never to rise, never to pass the first value, and never to bend upwards; and
    the opposite of each. A wiggle that is within the ``scatter`` of the readings goes too.
    """
    identity = np.eye(len(flows))
    secants = (identity[1:] - identity[:-1]) / np.diff(flows)[:, None]
    bends, rules = secants[1:] - secants[:-1], []
    for rule in (secants, identity[1:] - identity[0], bends):
        signs = rule @ readings
        rules += [sign * rule for sign in (1, -1) if (sign * signs <= _ROUNDING).all()]
    held = _nearest(smoothed, rules)
    signs = np.sign([bend for bend in (bends @ held).tolist() if abs(bend) > _ROUNDING])
    if np.count_nonzero(signs[1:] != signs[:-1]) < 2:
        return held
    one_way = [_nearest(smoothed, [*rules, sign * bends]) for sign in (1, -1)]
    plain = min(one_way, key=lambda values: float(np.abs(values - held).max()))
    return plain if np.abs(plain - held).max() < min(scatter, _DEEPEST_WIGGLE) else held


def _nearest(smoothed: Floats, rules: list[Floats]) -> Floats:
    """The nearest values for which no row of any rule gives more than zero."""
    if not rules or ((normals := np.concatenate(rules)) @ smoothed <= _ROUNDING).all():
        return smoothed
    from scipy.optimize import nnls

    # A projection onto the cone of such values, found through its dual.
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    return floats(smoothed - normals.T @ nnls(normals.T, smoothed, maxiter=50 * len(normals))[0])


def saddle_points(readings: Floats, rise: float) -> np.ndarray:
    """Whether each reading is the bottom of a dip, or the next one, which is higher by ``rise``."""
    steps = np.diff(readings)
    is_dip = np.concatenate([[False], (steps[:-1] < 0) & (steps[1:] > rise), [False]])
    return np.asarray(is_dip | np.roll(is_dip, 1))


def local_slopes(flows: Floats, values: Floats) -> Floats:
    """Slopes from each point's neighbours, exact for a parabola, and steady beside a knee.

    Each interval's curvature is the harmonic mean of those at its ends. A point's slope is then
    nearer the secant of the straighter interval, as in Akima's method.
    """
    widths = np.diff(flows)
    secants = np.diff(values) / widths
    at_points = np.diff(secants) / (widths[1:] + widths[:-1])
    left, right = np.append(at_points[0], at_points), np.append(at_points, at_points[-1])
    harmonic = 2 * (left * right).clip(0) / (np.abs(left + right) + _ROUNDING)
    before = (harmonic[:-1] + _ROUNDING) * widths[:-1]
    after = (harmonic[1:] + _ROUNDING) * widths[1:]
    inner = (secants[:-1] * after + secants[1:] * before) / (before + after)
    return np.concatenate([[2 * secants[0] - inner[0]], inner, [2 * secants[-1] - inner[-1]]])


def knots(
    flows: Floats, values: Floats, slopes: Floats, *, must_peak: bool = False
) -> tuple[Floats, Floats, Floats]:
    """The flows, values and slopes of a cubic Hermite spline that turns only where the values do.

    Where one cubic would overshoot, two parabolas replace it (Schumaker, 1983). A curve that
    ``must_peak``, as efficiency does, may do so between its last two values.
    """
    xs, ys = flows.tolist(), values.tolist()
    secants = (np.diff(values) / np.diff(flows)).tolist()
    limited = _limited(secants, slopes.tolist(), local_slopes(flows, values).tolist())
    limited = _without_turns(secants, limited, limited[-1:] if must_peak else [])
    if not must_peak:
        limited = _without_overshoot(flows, floats(secants), floats(limited)).tolist()
    found = [(xs[0], ys[0], limited[0])]
    for i, secant in enumerate(secants):
        start, end = (round(gap, 9) for gap in (limited[i] - secant, secant - limited[i + 1]))
        low, high = sorted([abs(start), abs(end)])
        if start * end >= 0 and high > 2 * low + 100 * _ROUNDING:
            share = min(max(end / (start + end), 1e-5), 1 - 1e-5)
            slope = 2 * secant - share * limited[i] - (1 - share) * limited[i + 1]
            width = share * (xs[i + 1] - xs[i])
            found.append((xs[i] + width, ys[i] + width * (limited[i] + slope) / 2, slope))
        found.append((xs[i + 1], ys[i + 1], limited[i + 1]))
    first, second, third = np.transpose(found)
    return first, second, third


def _limited(secants: list[float], slopes: list[float], local: list[float]) -> list[float]:
    """Each slope, held between the secants on either side."""
    last = len(secants)
    # One end of the steepest or flattest stretch may go beyond it: the bend reverses there.
    beyond = {}
    for i in range(1, last - 1):
        before, own, after = secants[i - 1 : i + 2]
        if min(abs(own - before), abs(own - after)) > _ROUNDING and (own > before) == (own > after):
            sign = 1 if own > before else -1
            beyond[max(i, i + 1, key=lambda end: sign * slopes[end])] = sign
    result = []
    for i, slope in enumerate(slopes):
        if 0 < i < last:
            low, high = sorted((3 * secant + local[i]) / 4 for secant in secants[i - 1 : i + 1])
            slope = slope if beyond.get(i) == 1 else min(slope, high)
            slope = slope if beyond.get(i) == -1 else max(slope, low)
        # Three values in line make a straight stretch.
        for own, next_out in ((i - 1, i - 2), (i, i + 1)):
            if min(own, next_out) >= 0 and max(own, next_out) < last:
                is_straight = abs(secants[own] - secants[next_out]) <= _ROUNDING
                slope = secants[own] if is_straight else slope
        result.append(slope)
    # An end keeps the bend of its own interval.
    for end, inner, secant in ((0, 1, secants[0]), (-1, -2, secants[-1])):
        bend = secant - result[inner]
        ratio = (result[end] - secant) / bend if abs(bend) > _ROUNDING else 1.0
        result[end] = secant + bend * min(max(ratio, 0.5), 4.0)
    return result


def _without_turns(secants: list[float], slopes: list[float], beyond: list[float]) -> list[float]:
    """Slopes that keep the direction of the secants. ``beyond`` may add one past the last point."""
    result, directions = [], secants + beyond
    for i, slope in enumerate(slopes):
        near = secants[max(i - 1, 0) : i + 1]
        # An end may turn back only if the values turn at the next point.
        start = min(max(i - 1, 0), len(directions) - 2)
        if _has_turn(directions[start : start + 2]):
            result.append(slope)
        elif _has_turn(directions[max(i - 2, 0) : i + 2]):
            # The flatter secant may straddle a peak, and then says nothing of the slope's size.
            result.append(slope if slope * max(near, key=abs) > 0 else 0.0)
        else:
            # No more than three times the flatter secant (Fritsch and Carlson, 1980).
            low, high = sorted([0.0, 3 * min(near, key=abs)])
            result.append(min(max(slope, low), high))
    return result


def _without_overshoot(flows: Floats, secants: Floats, slopes: Floats) -> Floats:
    """Slopes that let a piece bulge only as far as the lesser curvature at its ends explains."""
    widths = np.diff(flows)
    bends = np.diff(secants) / (widths[1:] + widths[:-1])
    # An end piece goes by the two nearest points. Three points show one bend only.
    padded = (
        np.concatenate([bends[1:2], bends, bends[-2:-1]]) if len(bends) > 1 else bends.repeat(3)
    )
    left, right = padded[:-1], padded[1:]
    bulges = (
        3
        * widths
        * np.where(left * right > 0, np.sign(left), 0)
        * np.minimum(abs(left), abs(right))
    )
    held = slopes.copy()
    for ends, sign in ((slice(0, -1), -1), (slice(1, None), 1)):
        limits = np.array([0 * secants, 3 * secants, secants + sign * bulges])
        held[ends] = held[ends].clip(limits.min(axis=0), limits.max(axis=0))
    return held


def _has_turn(secants: list[float]) -> bool:
    return min(secants) < -_ROUNDING and max(secants) > _ROUNDING
