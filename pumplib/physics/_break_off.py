"""Readings at run-out, where a cavitating pump loses its head at almost constant flow."""

import numpy as np

from pumplib.physics._repeats import settings
from pumplib.physics._types import Floats

# These are our own choices. A break-off lies above this share of the highest flow.
RUN_OUT = 0.85
# As shares of the highest value: more than repeats ever differ, and a head that has collapsed.
_STEEP, _COLLAPSED = 0.05, 0.15
_MOST_READINGS = 5


def has_fallen_back(flow: Floats, head: Floats) -> np.ndarray:
    """Whether each reading lies past the break, where the flow falls again with the head.

    No curve of head against flow can pass through such a reading and through the others.
    """
    known = np.isfinite(flow + head)
    if not known.any():
        return known
    highest = flow[known].max()
    last = head[known & (flow >= highest * (1 - 1e-4))].max()
    fallen = known & (flow > 0.7 * highest) & (head < last - _COLLAPSED * np.abs(head[known]).max())
    before = known & ~fallen & (flow < highest * (1 - 1e-4))
    if max(settings(flow[known & ~fallen].tolist())) < 3:
        return np.zeros_like(known)
    # If the last head is above the one before it, that is the faulty reading.
    return np.asarray(fallen & (head[before][flow[before].argmax()] >= last))


def is_break_off(flows: Floats, values: Floats, highest_flow: float, highest_value: float) -> bool:
    """Whether these readings at almost one flow are steps down a break-off, and not repeats."""
    is_steep = np.ptp(values) > _STEEP * highest_value
    return bool(is_steep and len(flows) <= _MOST_READINGS and flows.min() > RUN_OUT * highest_flow)


def distinct_settings(flows: Floats, values: Floats) -> Floats:
    """As ``settings``, but each step down a break-off is a setting of its own."""
    numbers = np.array(settings(flows.tolist()), dtype=float)
    for number in np.flatnonzero(np.bincount(numbers.astype(int)) > 1):
        group = numbers == number
        if is_break_off(flows[group], values[group], flows.max(), np.abs(values).max()):
            # Flows that differ by less than this cannot be told apart.
            numbers[group] += np.round((flows[group] - flows[group].min()) / flows.max(), 3)
    return np.unique(numbers, return_inverse=True)[1].astype(float)
