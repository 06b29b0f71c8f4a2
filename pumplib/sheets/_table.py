"""A table as it was found in a grid, and the tests of cells and rows that find one."""

import re
from dataclasses import dataclass, field

from pumplib.sheets._digits import is_blank, split_value
from pumplib.sheets._headers import is_unit, read_header
from pumplib.sheets._markup import squash

STATISTIC = re.compile(r"mean|average|avg|moy(enne)?|total|sum|somme|std|ecarttype")
SUMMARY = re.compile(
    rf"{STATISTIC.pattern}|m(ax|in)(imum)?|guaranteed?|garantie?|uncertainty|incertitudes?"
    "|accuracy|precision|tolerance"
)
FIGURE = re.compile(r"[-+]? ?[.,]?\d", re.ASCII)


@dataclass
class Field:
    """A header and its cells, one a point. ``place`` is its column or row in the file."""

    header: str
    place: str
    index: int
    cells: list[str]


@dataclass
class TableRegion:
    """``places`` says where each point stands; ``lines`` are the rows around, by number."""

    fields: list[Field]
    places: list[str]
    lines: list[tuple[int, list[str]]] = field(default_factory=list)
    first_row: int | None = None
    is_catalogue: bool = False
    problems: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def letters(index: int) -> str:
    """A spreadsheet's name for a column, from 0.

    >>> letters(0), letters(27)
    ('A', 'AB')
    """
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def is_value(cell: str) -> bool:
    number, rest = split_value(cell)
    return bool(number) and (not rest or rest[0] in "/:-" or is_unit(rest))


def cell_at(row: list[str], index: int) -> str:
    return row[index] if index < len(row) else ""


def is_remark(row: list[str]) -> bool:
    """A comment, a summary, or a line such as ``speed: | 2900 | rpm`` among the points."""
    first = next((cell for cell in row if cell), "")
    if is_value(first) or is_blank(first):
        return False
    if re.match(r"#(?!\d|[A-Z/0]+[!?])|//", first) or SUMMARY.fullmatch(squash(first)):
        return True
    labelled = first.endswith((":", "=")) or re.search("[:=]", first) or read_header(first).meanings
    return bool(labelled) and sum(map(is_value, row)) < 2


def is_damaged(row: list[str]) -> bool:
    figures = [cell for cell in row if FIGURE.match(cell)]
    is_unsplit = any(re.fullmatch(r"[-+\d.,]+(?:[ ;|,]+[-+\d.,]+)+", cell) for cell in figures)
    return (len(figures) > 1 or is_unsplit) and not is_remark(row)


def joined(rows: list[list[str]]) -> list[str]:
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
