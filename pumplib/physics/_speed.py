"""The warning for a speed in rpm that is given where rad/s is meant."""

import sys
import warnings

import numpy as np
from numpy.typing import ArrayLike

from pumplib.errors import PumplibWarning
from pumplib.physics._types import floats
from pumplib.physics.constants import RPM

# Round figures up to 377 rad/s, a two-pole motor on 60 Hz, may well be meant as rad/s.
_LOWEST_SUSPECT = 400


def warn_if_rpm(speed: ArrayLike | None, stacklevel: int = 3) -> None:
    """Warn of a large whole number, which a speed converted from rpm practically never is.

    Only a call from outside pumplib is checked. So one call warns once, however far the speed is
    passed on, and a sheet's speed, whose unit is known, never warns. ``stacklevel`` is that of
    ``warnings.warn``, and points at the caller of the public function.
    """
    if speed is None or (isinstance(speed, float) and not speed.is_integer()):
        return  # the usual case, without the cost of NumPy
    caller = sys._getframe(stacklevel - 1)
    while caller.f_globals.get("__name__") == "dataclasses" and caller.f_back:  # replace()
        caller, stacklevel = caller.f_back, stacklevel + 1
    if caller.f_globals.get("__name__", "").startswith("pumplib."):
        return
    values = floats(speed).real
    suspects = values[(values >= _LOWEST_SUSPECT) & (values < np.inf) & (values == np.rint(values))]
    if suspects.size:
        value = suspects[0]
        warnings.warn(
            f"A speed of {value:.0f} looks like rpm, but it is taken as rad/s, which is "
            f"{value / RPM:.0f} rpm. For {value:.0f} rpm, write `{value:.0f} * RPM`, after "
            "`from pumplib.physics.constants import RPM`.",
            PumplibWarning,
            stacklevel=stacklevel,
        )
