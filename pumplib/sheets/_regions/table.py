"""A table as it was found in a grid, and the tests of cells and rows that find it."""

import re
from dataclasses import dataclass, field

from pumplib.sheets._headers import is_unit, read_header
from pumplib.sheets._numbers import is_blank, split_value
from pumplib.sheets._text import normalise

NumberedRows = list[tuple[int, list[str]]]

STATISTIC = re.compile(r"mean|average|avg|moy(enne)?|total|sum|somme|std|ecarttype")
SUMMARY = re.compile(
    rf"{STATISTIC.pattern}|m(ax|in)(imum)?|guaranteed?|garantie?|uncertainty|incertitudes?"
    "|accuracy|precision|tolerance"
)
SPEED = re.compile(r"(?<![\d.,])((?:[1-9] )?\d{3,5}(?:[.,]\d+)?|\d[.,]\d{3}) ?(?:rpm|tr?/mi?n)\b")
NUMBER_START = re.compile(r"[-+]? ?[.,]?\d", re.ASCII)


@dataclass
class RawColumn:
    """A header and its cells as text, one for each point. ``place`` is such as ``column B``."""

    header: str
    place: str
    index: int
    cells: list[str]


@dataclass
class TableRegion:
    """A table's cells, before they are given a meaning.

    ``places`` says where each point is, such as ``row 5``. ``other_rows`` are the rows around
    and between the points. ``first_row`` is the index of the row under the header, and is None
    unless the points are in rows.
    """

    raw_columns: list[RawColumn]
    places: list[str]
    other_rows: NumberedRows = field(default_factory=list)
    first_row: int | None = None
    is_catalogue: bool = False
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def column_letters(index: int) -> str:
    """A spreadsheet's name for a column, from 0.

    >>> column_letters(0), column_letters(27)
    ('A', 'AB')
    """
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def is_value(cell: str) -> bool:
    """Whether a cell is a number, a number with a unit, a date or a time."""
    number, rest = split_value(cell)
    return bool(number) and (not rest or rest[0] in "/:-" or is_unit(rest))


def cell_at(row: list[str], index: int) -> str:
    return row[index] if index < len(row) else ""


def is_note(row: list[str]) -> bool:
    """A comment, a summary, or a line such as ``speed: | 2900 | rpm`` among the points."""
    first = next((cell for cell in row if cell), "")
    if is_value(first) or is_blank(first):
        return False
    if re.match(r"#(?!\d|[A-Z/0]+[!?])|//", first) or SUMMARY.fullmatch(normalise(first)):
        return True
    labelled = re.search("[:=]", first) or read_header(first).meanings
    return bool(labelled) and sum(map(is_value, row)) < 2


def has_malformed_numbers(row: list[str]) -> bool:
    """Whether a row looks like a point, even if its cells cannot be read as numbers."""
    numeric = [cell for cell in row if NUMBER_START.match(cell)]
    is_unsplit = any(re.fullmatch(r"[-+\d.,]+(?:[ ;|,]+[-+\d.,]+)+", cell) for cell in numeric)
    return (len(numeric) > 1 or is_unsplit) and not is_note(row)


def join_header_rows(rows: list[list[str]]) -> list[str]:
    """One header from a row of names and the rows of symbols or units below it."""
    headers, group = [], ""
    for index in range(max(map(len, rows))):
        *names, last = (cell_at(row, index) for row in rows)
        if names and last == "-":
            last = ""
        elif names and is_unit(last) and (any(names) or len(last) > 1):
            last = f"({last})"
        header = " ".join(filter(None, [*names, last]))
        # A heading such as `Pressures (bar)` may span the names below it.
        if any(names) or not last:
            group = " ".join(filter(None, names)) if last else ""
        elif group and not read_header(header).unit:
            spanned = read_header(f"{group} {header}")
            header = spanned.text if spanned.meanings and spanned.unit else header
        headers.append(header)
    return headers
