"""Whether points form one curve. The limits are pumplib's own, and docs/sheets.md states them."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.polynomial import Polynomial

from pumplib.physics._types import Floats, floats
from pumplib.sheets._trend import rises_steeply

# Repeated sweeps of one pump agree within this share of the head, or within their noise.
_AGREEMENT, _NOISE_FACTOR = 0.03, 2.5
_FLOW_ERROR = 0.01
# No curve steps by this share of its head between two ranges of flow.
_STEP = 0.1
# Points that lie this far from a parabola, and from their neighbours, are several curves.
_FROM_PARABOLA, _FROM_NEIGHBOURS = 0.035, 0.06
_MANY_POINTS = 50


@dataclass(frozen=True)
class Sweep:
    """Heads ``y`` against ``x``, which is the flow or, at a constant flow, the inlet pressure."""

    x: Floats
    y: Floats

    def of(self, points: list[int]) -> Self:
        """These points, less those that lack either value."""
        x, y = self.x[points], self.y[points]
        known = np.isfinite(x + y)
        return type(self)(x[known], y[known])

    def __len__(self) -> int:
        return len(self.x)

    @property
    def span(self) -> float:
        return float(np.ptp(self.x)) if len(self) else 0.0

    def parabola(self) -> Polynomial:
        degree = min(2, len(np.unique(np.round(self.x / (self.span or 1), 3))) - 1)
        if degree < 1:
            return Polynomial([self.y.mean()])
        return Polynomial.fit(self.x, self.y, degree)

    def distances(self, other: "Sweep") -> Floats:
        """How far above this curve the other's points lie, within its range.

        The curve is the points' parabola, bent to pass through them. Where it is steep, a small
        error of flow explains a large one of head.
        """
        inside = (other.x >= self.x.min()) & (other.x <= self.x.max())
        shifts = np.array([[-1], [0], [1]]) * _FLOW_ERROR * self.span
        x, order = np.clip(other.x[inside] + shifts, self.x.min(), self.x.max()), np.argsort(self.x)
        parabola = self.parabola()
        heads = parabola(x) + np.interp(x, self.x[order], (self.y - parabola(self.x))[order])
        return floats(other.y[inside] - np.clip(other.y[inside], heads.min(0), heads.max(0)))

    def noise(self) -> float:
        return float(np.median(np.abs(self.y - self.parabola()(self.x)))) if len(self) > 4 else 0.0


def overlap(first: Sweep, second: Sweep) -> bool:
    """Whether two sweeps go over the same flows."""
    if min(len(first), len(second)) < 2:
        return False
    shared = min(first.x.max(), second.x.max()) - max(first.x.min(), second.x.min())
    return bool(shared > 0.3 * min(first.span, second.span) > 0)


def differ(first: Sweep, second: Sweep) -> bool:
    """Whether two sweeps cannot be of one curve."""
    if min(len(first), len(second)) < 2:
        return False
    if overlap(first, second):
        return lie_apart(first, second, _AGREEMENT)
    low, high = sorted((first, second), key=lambda sweep: float(sweep.x.mean()))
    both_fall = all(s.y[s.x.argmax()] < s.y[s.x.argmin()] for s in (low, high))
    return both_fall and bool(high.y[high.x.argmin()] - low.y.max() > _STEP * _size(first, second))


def lie_apart(first: Sweep, second: Sweep, agreement: float) -> bool:
    """Whether two sweeps over the same range are mostly over this share apart."""
    if not (gaps := _gaps(first, second)):
        return False
    # Noise puts a sweep now above the other and now below it.
    is_one_sided = abs(np.sign(gaps).mean()) > 0.7 and min(len(first), len(second)) > 2
    limit = agreement if is_one_sided else max(_STEP, 2 * agreement)
    noise = _NOISE_FACTOR * float(np.hypot(first.noise(), second.noise()))
    return bool(np.median(np.abs(gaps)) > max(limit * _size(first, second), noise))


def part_ways(first: Sweep, second: Sweep) -> bool:
    """Whether two suction sweeps differ anywhere. They agree until the head starts to drop."""
    gaps = _gaps(first, second) if min(len(first), len(second)) > 2 else []
    return bool(gaps) and bool(np.abs(gaps).max() > 2 * _AGREEMENT * _size(first, second))


def _gaps(first: Sweep, second: Sweep) -> list[float]:
    """How far the first lies above the second, at the points of each."""
    gaps: list[float] = []
    for sign, one, other in ((1, first, second), (-1, second, first)):
        # A few points say little of the curve between them.
        if overlap(first, second) and 2 * len(other) > len(one):
            gaps += (sign * other.distances(one)).tolist()
    return gaps


def _size(first: Sweep, second: Sweep) -> float:
    return float(np.abs(np.concatenate([first.y, second.y])).mean())


def is_smooth(sweep: Sweep) -> bool:
    """Whether no point lies far from the line between its neighbours."""
    limit = _AGREEMENT * float(np.abs(sweep.y).max(initial=0))
    return len(sweep) < 3 or _zigzag(sweep.x, sweep.y, share_within=1) < limit


def is_scattered(sweep: Sweep) -> bool:
    """Whether the points zigzag, as those of several curves do. A few stray points do not."""
    if len(sweep) < 6 or not sweep.span:
        return False
    x, y, scale = sweep.x, sweep.y, float(np.abs(sweep.y).max())
    if len(sweep) >= _MANY_POINTS and _is_cloud(sweep, scale):
        return True
    steps = np.diff(y[np.lexsort((y, x))]) / scale
    # A curve that ends in a vertical drop zigzags in order of flow, but not in order of head.
    if (steps > 0.02).sum() < 2 or _zigzag(y, x) <= _FROM_NEIGHBOURS * sweep.span:
        return False
    is_peak = (steps[:-1] > 2 * _STEP) & (steps[1:] < -2 * _STEP)
    if is_peak.sum() > max(1, len(x) / 6):
        return True
    if _zigzag(x, y) <= _FROM_NEIGHBOURS * scale:
        return False
    kept = np.arange(len(x))
    for _ in range(min(3, len(x) // 5)):
        parabola = Sweep(x[kept], y[kept]).parabola()
        kept = np.delete(kept, np.abs(y[kept] - parabola(x[kept])).argmax())
    parabola = Sweep(x[kept], y[kept]).parabola()
    return bool(np.median(np.abs(y - parabola(x))) > _FROM_PARABOLA * scale)


def _is_cloud(sweep: Sweep, scale: float) -> bool:
    """Whether a fifth of many points lie far from the median of those at about their flow."""
    order = np.argsort(sweep.x, kind="stable")
    off = (sweep.y - sweep.parabola()(sweep.x))[order]
    groups = np.array_split(off, len(sweep) // 6)
    distances = np.concatenate([np.abs(group - np.median(group)) for group in groups])
    is_thin = _zigzag(sweep.y, sweep.x) <= _AGREEMENT * sweep.span
    return bool(np.quantile(distances, 0.8) > _FROM_NEIGHBOURS * scale) and not is_thin


def _zigzag(x: Floats, y: Floats, share_within: float = 0.5) -> float:
    """How far the points lie from the line between their neighbours, in order of ``x``."""
    order = np.argsort(x, kind="stable")
    x, y = x[order], y[order]
    width = x[2:] - x[:-2]
    share = np.divide(x[1:-1] - x[:-2], width, out=np.full(len(width), 0.5), where=width > 0)
    distances = np.abs(y[1:-1] - y[:-2] - share * (y[2:] - y[:-2]))
    return float(np.quantile(distances, share_within))


def rises(sweep: Sweep) -> bool:
    """Whether head rises with flow, as a pipe's loss does."""
    if len(sweep) < 3 or sweep.y.min() < 0 or not rises_steeply(sweep.x, sweep.y):
        return False
    return bool(np.mean(np.diff(sweep.y[np.argsort(sweep.x)]) > 0) > 0.6)


def _without_slips(x: Floats) -> Floats:
    """The flows, with any one that is out of order among its neighbours put between them."""
    x = x.copy()
    for n in range(1, len(x) - 1):
        steps = np.diff(np.concatenate([x[max(0, n - 2) : n], x[n + 1 : n + 3]]))
        is_between = min(x[n - 1], x[n + 1]) <= x[n] <= max(x[n - 1], x[n + 1])
        if not is_between and ((steps > 0).all() or (steps < 0).all()):
            x[n] = (x[n - 1] + x[n + 1]) / 2
    return x


def restarts(x: Floats) -> list[int]:
    """The points at which the flow goes back to its start, or turns round."""
    if len(x) < 4:
        return []
    x = _without_slips(x)
    small = 0.05 * np.ptp(x)
    cuts, start, direction, furthest = [], 0, 0.0, 0
    for n in range(1, len(x)):
        if not direction:
            direction = np.sign(x[n] - x[start]) if abs(x[n] - x[start]) > small else 0.0
            furthest = n
        elif direction * (x[n] - x[furthest]) >= 0:
            furthest = n
        elif direction * (x[furthest] - x[n]) > small:
            # A sweep back may start by reading the last flow again.
            is_read_twice = abs(x[n - 1] - x[n - 2]) <= small and n - 1 > start + 2
            is_jump = abs(x[n] - x[n - 1]) > 0.5 * abs(x[furthest] - x[start])
            start = n - 1 if is_read_twice and not is_jump else n
            cuts.append(start)
            direction, furthest = (-direction if start < n else 0.0), n
    # Points that are only out of order, or that wander as a plant's do, make short sweeps.
    sweeps = [x[start:stop] for start, stop in pairwise([0, *cuts, len(x)])]
    lengths = np.array([len(each) for each in sweeps])
    are_alike = len({(len(each), each[-1] > each[0]) for each in sweeps}) == 1
    are_long = np.mean(lengths > 3) > 0.6 or (lengths.min() > 2 and (are_alike or len(cuts) < 2))
    are_long = are_long or (len(cuts) == 1 and lengths.max() > 3 and lengths.min() > 1)
    are_wide = np.mean([np.ptp(each) > 0.3 * np.abs(each).max() for each in sweeps]) > 0.7
    return cuts if are_long and (are_wide or len(cuts) < 3) else []
