"""What a worksheet holds beyond plain values, and how a number format changes a value."""

import re
from dataclasses import dataclass, field
from functools import cache
from typing import Literal, NamedTuple, TypeAlias

FormatUnit: TypeAlias = Literal["%", "h", "s", ""]

# The built-in formats of ECMA-376 that are a percentage or a duration, by their id.
BUILT_IN_FORMATS = {9: "0%", 10: "0.00%", 45: "mm:ss", 46: "[h]:mm:ss", 47: "mm:ss.0"}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?!h+\]|m+\]|s+\])[^\]]*\]')
# Excel shows a whole timestamp as mm:ss.0 if it has a fraction of a second. This is in 1927.
_FIRST_DATE_DAYS = 10_000


class Cell(NamedTuple):
    """A cell that is not what its plain value says."""

    kind: Literal["%", "h", "s", "error", "formula"]
    value: float | str


@dataclass
class Details:
    """One worksheet's special cells, by row and column from 0, and what it hides."""

    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)


@cache
def format_unit(code: str) -> FormatUnit:
    """The unit in which an Excel number format shows a value.

    >>> [format_unit(code) for code in ("0.0%", '0" %"', "[h]:mm", "mm:ss.0", "hh:mm")]
    ['%', '', 'h', 's', '']
    """
    code = _LITERALS.sub("", code.lower()).partition(";")[0]
    if "%" in code:
        return "%"
    if "[h" in code:
        return "h"
    return "s" if "[" in code or ("s" in code and not re.search("[hdy]", code)) else ""


def formatted(value: float, unit: FormatUnit) -> Cell | None:
    """A stored fraction, or a stored number of days, in the unit that its format shows."""
    if unit == "%":
        return Cell("%", value * 100)
    if not unit or (unit == "s" and value > _FIRST_DATE_DAYS):
        return None
    seconds = round(value * 86_400, 6)
    return Cell(unit, seconds / 3600 if unit == "h" else seconds)
