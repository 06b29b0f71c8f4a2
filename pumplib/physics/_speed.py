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
# From 6200 rpm, a figure is more likely a measured speed in rpm than a fast pump's in rad/s.
_FAST = 650


def warn_if_rpm(speed: ArrayLike | None, stacklevel: int = 3) -> None:
    """Warn of a large whole number, or of a very large one that was not converted from round rpm.

    Only a call from outside pumplib is checked. So one call warns once, however far the speed is
    passed on, and a sheet's speed, whose unit is known, never warns. ``stacklevel`` is that of
    ``warnings.warn``, and points at the caller of the public function.
    """
    if speed is None or (isinstance(speed, float) and speed < _LOWEST_SUSPECT):
        return  # the usual case, without the cost of NumPy
    caller = sys._getframe(stacklevel - 1)
    while caller.f_globals.get("__name__") == "dataclasses" and caller.f_back:  # replace()
        caller, stacklevel = caller.f_back, stacklevel + 1
    if caller.f_globals.get("__name__", "").startswith("pumplib."):
        return
    values = floats(speed).real
    values = values[(values >= _LOWEST_SUSPECT) & (values < np.inf)]
    was_converted = np.abs(values / RPM - np.round(values / RPM, 1)) < 1e-6
    suspects = values[(values == np.rint(values)) | ((values >= _FAST) & ~was_converted)]
    if suspects.size:
        value = suspects[0]
        warnings.warn(
            f"A speed of {value:g} looks like rpm, but it is taken as rad/s, which is "
            f"{value / RPM:.0f} rpm. For {value:g} rpm, write `{value:g} * RPM`, after "
            "`from pumplib.physics.constants import RPM`.",
            PumplibWarning,
            stacklevel=stacklevel,
        )
