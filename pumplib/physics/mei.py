"""The least efficiency that Regulation (EU) 547/2012 allows a water pump."""

import numpy as np
from numpy.typing import ArrayLike

from pumplib.physics._speed import warn_if_rpm
from pumplib.physics._types import Floats, floats
from pumplib.physics.constants import M3H
from pumplib.physics.performance import specific_speed


def minimum_efficiency(
    speed: ArrayLike, flow: ArrayLike, head: ArrayLike, constant: ArrayLike, *, stages: int = 1
) -> Floats:
    """η = 88.59 x + 13.46 y − 11.48 x² − 0.85 y² − 0.38 x y − C, in %, returned as a fraction.

    x = ln nₛ and y = ln Q (m³/h), at the best point. ``constant`` is C, which stands for the
    pump's type, its nominal speed and the minimum efficiency index. Arguments are SI. The
    regulation's scope is the caller's to check.

    >>> from pumplib.physics.constants import RPM
    >>> round(100 * float(minimum_efficiency(2900 * RPM, 50 / 3600, 32, 130.27)), 2)
    71.01
    """
    warn_if_rpm(speed)
    x = np.log(specific_speed(speed, flow, head, stages=stages))
    y = np.log(floats(flow) / M3H)
    surface = 88.59 * x + 13.46 * y - 11.48 * x**2 - 0.85 * y**2 - 0.38 * x * y
    return floats(surface - floats(constant)) / 100
