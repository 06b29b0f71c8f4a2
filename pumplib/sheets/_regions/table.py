"""A table as it was found in a grid, and the tests of cells and rows that find it."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from pumplib.sheets._headers import is_unit, read_header
from pumplib.sheets._numbers import is_blank, is_error, split_value
from pumplib.sheets._text import normalise
from pumplib.sheets.questions import Question

NumberedRows = list[tuple[int, list[str]]]

STATISTIC = re.compile(r"mean|average|avg|moy(enne)?|total|sum|somme|std|ecarttype")
SUMMARY = re.compile(
    rf"{STATISTIC.pattern}|m(ax|in)(imum)?|guaranteed?|garantie?|uncertainty|incertitudes?"
    "|accuracy|precision|tolerance"
)
SPEED = re.compile(r"(?<![\d.,])((?:[1-9] )?\d{3,5}(?:[.,]\d+)?|\d[.,]\d{3}) ?(?:rpm|tr?/mi?n)\b")
# Such as `14.03.2024 10:00`, `14 Mar 2024 10:00`, `Mar 14, 2024 10:00`, `10h30` or `20240314_1030`.
_TIMESTAMP = re.compile(
    r"(?:[\d.]{8,10}|\d\d? \w{3,9}\.? \d{2,4}|\w{3,9}\.? \d\d?,? \d{4})"
    r",? \d\d?[:h]\d\d[\d:.,]*(?: [AP]M)?"
    r"|\d\d?h\d\d(?:m(?:in)?\d\d)?|\d{8}[_T]\d{4,6}"
)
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

    Attributes
    ----------
    places
        Where each point is, such as ``row 5``.
    other_rows
        The rows around and between the points, with their numbers.
    first_row
        The index of the row under the header; None unless the points are in rows.
    row_numbers
        Each point's row in the file; empty unless the points are in rows.
    breaks
        The points that follow a blank row or a line of text, each with that text.
    label
        What tells it from the tables beside it, if not its number.
    split_by
        The header of the column that names each curve, where the layout has one.
    left_out
        A line for each row or column of numbers that is not among the points, with the reason.
    notes
        How it was parted into runs.
    """

    raw_columns: list[RawColumn]
    places: list[str]
    other_rows: NumberedRows = field(default_factory=list)
    first_row: int | None = None
    row_numbers: list[int] = field(default_factory=list)
    breaks: dict[int, str] = field(default_factory=dict)
    label: str = ""
    split_by: str | None = None
    is_catalogue: bool = False
    questions: list[Question] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def where(self, points: Sequence[int] | None = None) -> str:
        """The place of some points, or of all, such as ``rows 5 to 9``."""
        points = range(len(self.places)) if points is None else points
        if self.row_numbers and points:
            return name_rows(self.row_numbers[n] for n in points)
        ends = [self.places[n] for n in (*points[:1], *points[1:][-1:])]
        return " to ".join(ends) or "a table with no points"

    def with_points(self, points: Sequence[int]) -> "TableRegion":
        """A copy that has only these points."""
        position = {old: new for new, old in enumerate(points)}
        return replace(
            self,
            raw_columns=[replace(c, cells=[c.cells[n] for n in points]) for c in self.raw_columns],
            places=[self.places[n] for n in points],
            row_numbers=[self.row_numbers[n] for n in points] if self.row_numbers else [],
            breaks={position[n]: text for n, text in self.breaks.items() if n in position},
            questions=list(self.questions),
            warnings=list(self.warnings),
            left_out=list(self.left_out),
            notes=list(self.notes),
        )


@dataclass(frozen=True)
class Search:
    """What guides the search for tables.

    Attributes
    ----------
    stated
        The meaning that the user gave a header at an index: empty to ignore it, None if none.
    rows
        The numbers of the rows that may hold points; None for all.
    first_column
        The index in the file of the grid's first column.
    """

    stated: Callable[[str, int], str | None]
    rows: range | None = None
    first_column: int = 0

    def meaning(self, raw: RawColumn) -> str:
        """The column's likeliest meaning, from the user or else from its header."""
        stated = self.stated(raw.header, raw.index)
        return next(iter(read_header(raw.header).meanings), "") if stated is None else stated

    def is_known(self, header: str) -> bool:
        return bool(read_header(header).meanings) or self.stated(header, -1) is not None

    def score(self, header: str) -> int:
        """How much a text looks like a header: 2 for a known name, and 1 for a unit."""
        return 2 * self.is_known(header) + is_unit(read_header(header).unit)

    def wants(self, index: int) -> bool:
        return self.rows is None or index + 1 in self.rows

    def column(self, index: int) -> str:
        """The place of one of the grid's columns."""
        return f"column {column_letters(self.first_column + index)}"


def name_rows(numbers: Iterable[int]) -> str:
    """Rows as a message names them.

    >>> name_rows([4]), name_rows([4, 5, 6, 9])
    ('row 4', 'rows 4 to 6, 9')
    """
    ordered = sorted(set(numbers))
    spans = [[n for _, n in span] for _, span in groupby(enumerate(ordered), lambda p: p[1] - p[0])]
    texts = [f"{span[0]} to {span[-1]}" if span[1:] else str(span[0]) for span in spans]
    shown = ", ".join(texts[:6]) + (f" and others up to {ordered[-1]}" if texts[6:] else "")
    return f"row{'s' * (len(ordered) > 1)} {shown}"


def column_letters(index: int) -> str:
    """A spreadsheet's name for a column, from 0.

    >>> column_letters(0), column_letters(27)
    ('A', 'AB')
    """
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def is_value(cell: str) -> bool:
    """Whether a cell is a number, a number with a unit, a date, a time or a formula's error."""
    number, rest = split_value(cell)
    if rest and _TIMESTAMP.fullmatch(cell):
        return True
    return (not rest or rest[0] in "/:-" or is_unit(rest)) if number else is_error(cell)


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
