"""A column's values as a reader should see them."""

import math
from collections.abc import Sequence
from datetime import datetime, time
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

MISSING = "–"
_TYPED_DIGITS = 6  # a number with more than this was computed, not read
_COMPUTED_DIGITS = 4
_FLOATS = (float, np.floating)
_NUMBERS = (*_FLOATS, int, Decimal, np.integer)


def is_missing(value: Any) -> bool:
    """Whether ``value`` is any of the ways that pandas and DuckDB say "none"."""
    if isinstance(value, _FLOATS):
        return math.isnan(value)
    return value is None or value is pd.NA or value is pd.NaT


def is_number(value: object) -> bool:
    """Whether ``value`` is a quantity; a boolean is not."""
    return isinstance(value, _NUMBERS) and not isinstance(value, bool)


def cell_texts(values: Sequence[Any], digits: int | None = None) -> list[str]:
    """One column's cells, its numbers all to the same decimal place."""
    if digits is None:
        digits = _decimals([float(value) for value in values if is_number(value)])
    return [_text(value, digits) for value in values]


def _decimals(numbers: list[float]) -> int:
    """Enough to show typed numbers whole, and computed ones to four figures of the largest."""
    sizes = {abs(number) for number in numbers if number and math.isfinite(number)}
    if not sizes:
        return 0
    decimals = 0
    for size in sizes:
        # Twelve figures hide the noise of binary arithmetic.
        mantissa, _, exponent = f"{size:.11e}".partition("e")
        digits = len(mantissa.rstrip("0")) - 1
        if digits > _TYPED_DIGITS:
            return max(0, _COMPUTED_DIGITS - 1 - math.floor(math.log10(max(sizes))))
        decimals = max(decimals, digits - 1 - int(exponent))
    return decimals


def _text(value: Any, digits: int) -> str:
    if type(value) is float and math.isfinite(value):  # nearly every cell of a large site
        return f"{value:z.{digits}f}".replace("-", "−")
    if isinstance(value, str):
        return " ".join(value.split())
    if is_missing(value):
        return MISSING
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if is_number(value):
        whole = isinstance(value, int) and not digits
        text = str(value) if whole else f"{value:z.{digits}f}"
        return text.replace("-", "−").replace("inf", "∞")
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else f"{value:%Y-%m-%d %H:%M:%S}"
    if isinstance(value, list | tuple | np.ndarray):
        return ", ".join(cell_texts(list(value))) or MISSING
    return " ".join(str(value).split())
