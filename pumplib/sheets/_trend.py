"""Whether a column is constant, or rises or falls with another."""

import numpy as np

from pumplib.physics._types import Floats


def trend(flow: Floats | None, values: Floats) -> int:
    """1 if the values clearly rise with flow, -1 if they clearly fall, or else 0."""
    if flow is None:
        return 0
    known = np.isfinite(flow + values)
    if known.sum() < 3 or not (np.ptp(flow[known]) > 1e-12 and np.ptp(values[known]) > 1e-12):
        return 0
    correlation = np.corrcoef(flow[known], values[known])[0, 1]
    return int(np.sign(correlation)) if abs(correlation) > 0.7 else 0


def rises_steeply(flow: Floats | None, values: Floats) -> bool:
    """Whether the values more than double as flow rises, as a loss does and no pump's head."""
    return trend(flow, values) > 0 and bool(np.nanmin(values) < np.nanmax(values) / 2)


def is_constant(values: Floats) -> bool:
    """Whether three values or more lie within 5 % of each other."""
    known = values[np.isfinite(values)]
    return bool(known.size > 2 and np.ptp(known) < 0.05 * known.max())
