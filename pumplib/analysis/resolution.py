"""The resolution of readings, from the digits that they were written with."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from pumplib.physics._types import Floats

_MIN_CELLS = 4  # Our choice. Fewer say too little of how their column was written.


def resolution(cells: Sequence[str]) -> Floats:
    """The step of each cell's last digit; NaN where blank.

    Spreadsheets drop trailing zeros, so a cell has as many decimals, or significant figures, as
    its column shows. One long cell does not speak for a column, nor do three cells.

    Parameters
    ----------
    cells
        One column's numbers as written, in any one unit. The result is in that unit.

    Examples
    --------
    >>> resolution(["15.46", "25", "20.41", "29.5"]).tolist()
    [0.01, 0.01, 0.01, 0.01]
    >>> resolution(["1.2", "4", "7.9", "13"]).tolist()
    [0.1, 0.1, 0.1, 1.0]
    """
    digits = [_digits(cell) for cell in cells if cell]
    if len(digits) < _MIN_CELLS:
        return np.array([10.0 ** _digits(cell)[0] if cell else math.nan for cell in cells])
    finest = sorted(last for last, _ in digits)[1]  # The second finest.
    figures = max(size for _, size in digits)
    steps = (10.0 ** min(last, max(finest, last + size - figures)) for last, size in digits)
    return np.array([next(steps) if cell else math.nan for cell in cells])


@lru_cache(maxsize=4096)
def _digits(cell: str) -> tuple[int, int]:
    """The power of ten of the last digit, and the count of significant figures."""
    mantissa, _, exponent = cell.lower().lstrip("+-").partition("e")
    whole, _, decimals = mantissa.partition(".")
    return max(int(exponent or 0) - len(decimals), -300), len((whole + decimals).lstrip("0"))
