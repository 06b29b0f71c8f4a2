"""Array types and the argument checks that the formulas share."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pumplib.errors import InputError

Floats: TypeAlias = NDArray[np.float64]


def floats(value: ArrayLike) -> Floats:
    """``value`` as an array of floats. A complex array passes, for complex-step derivatives."""
    if isinstance(value, np.ndarray) and value.dtype.kind == "c":
        return value
    return np.asarray(value, dtype=np.float64)


def positive(name: str, value: ArrayLike) -> Floats:
    """``value`` as floats, none of them zero or negative. NaN, a missing reading, passes."""
    array = floats(value)
    if np.count_nonzero(array <= 0):
        raise InputError(f"{name} must be above zero, not {np.nanmin(array):g}.")
    return array


def not_negative(name: str, value: ArrayLike) -> Floats:
    """``value`` as floats, none of them negative. NaN, a missing reading, passes."""
    array = floats(value)
    if (array < 0).any():
        raise InputError(f"{name} cannot be negative, as {np.nanmin(array):g} is.")
    return array
