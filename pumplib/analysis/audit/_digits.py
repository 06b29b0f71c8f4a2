"""What the digits of a number say: its resolution, and how a hand may have slipped."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from pumplib.physics._types import Floats

WRONG_DIGIT = "one wrong digit"


def resolution(cells: Sequence[str]) -> Floats:
    """The step of each cell's last digit; NaN where blank.

    Spreadsheets drop trailing zeros, so a cell has as many decimals, or significant figures, as
    its column shows. One long cell does not speak for a column, nor do three cells.

    >>> resolution(["15.46", "25", "20.41", "29.5"]).tolist()
    [0.01, 0.01, 0.01, 0.01]
    >>> resolution(["1.2", "4", "7.9", "13"]).tolist()
    [0.1, 0.1, 0.1, 1.0]
    """
    digits = [_digits(cell) for cell in cells if cell]
    if len(digits) < 4:
        return np.array([10.0 ** _digits(cell)[0] if cell else math.nan for cell in cells])
    finest = sorted(last for last, _ in digits)[1]
    figures = max(size for _, size in digits)
    steps = (10.0 ** min(last, max(finest, last + size - figures)) for last, size in digits)
    return np.array([next(steps) if cell else math.nan for cell in cells])


def slip_between(written: float, meant: float, step: float) -> str | None:
    """The slip of the hand that turns ``meant`` into ``written``, to within one ``step``.

    >>> slip_between(54.7, 45.7, 0.1), slip_between(1.41, 14.1, 0.1)
    ('two digits swapped', 'a misplaced decimal point')
    """
    if not (written and meant and math.isfinite(written / step + meant / step)):
        return None
    if abs(written + meant) <= step < abs(meant) / 2:
        return "a wrong sign"
    for shift in (10, 0.1, 100, 0.01, 1000, 0.001):
        if abs(written * shift - meant) <= max(step, step * shift / 2) < abs(meant) / 4:
            return "a misplaced decimal point"
    ours, theirs = (str(round(abs(value) / step)) for value in (meant, written))
    if len(ours) != len(theirs) or written * meant < 0:
        return None
    differ = [i for i, (a, b) in enumerate(zip(ours, theirs, strict=True)) if a != b]
    if len(differ) == 2 and differ[1] - differ[0] == 1 and sorted(ours) == sorted(theirs):
        return "two digits swapped"
    return WRONG_DIGIT if len(differ) == 1 else None


def shown(value: float, unit: str = "", step: float | None = None) -> str:
    """A number for a sentence: down to ``step``, or else to four figures."""
    if step and math.isfinite(step) and abs(value) > step / 2:
        number = f"{round(value, -math.floor(math.log10(step) + 1e-6)):z.10g}"
    else:
        number = f"{float(f'{value:.4g}'):z.10g}"
    return number if unit in ("", "1") else f"{number} {unit}"


@lru_cache(maxsize=4096)
def _digits(cell: str) -> tuple[int, int]:
    """The power of ten of the last digit, and the count of significant figures."""
    mantissa, _, exponent = cell.lower().lstrip("+-").partition("e")
    whole, _, decimals = mantissa.partition(".")
    return max(int(exponent or 0) - len(decimals), -300), len((whole + decimals).lstrip("0"))
