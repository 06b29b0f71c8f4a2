"""Telling a repeat from a new flow."""

import math
from collections.abc import Iterable, Sequence


def count_settings(flows: Iterable[float]) -> int:
    """How many flows were set. Those within 1 % of the highest flow of each other are repeats.

    >>> count_settings([0, 0, 99.8, 100, 100.3, 160]), count_settings([0, 0])
    (3, 0)
    """
    values = list(flows)
    return max(settings(values)) + 1 if values and max(values) > 0 else 0


def settings(flows: Sequence[float]) -> list[int]:
    """For each flow, the number of its setting, counted from 0 at the lowest.

    >>> settings([100, 0, 160, 99.8])
    [1, 0, 2, 1]
    """
    numbers, number, start, step = {}, -1, -math.inf, 0.01 * max(flows)
    for flow in sorted(flows):
        # The slack keeps rounding from deciding, where flows are exactly 1 % apart.
        if flow - start > step * (1 + 1e-9):
            number, start = number + 1, flow
        numbers[flow] = number
    return [numbers[flow] for flow in flows]
