"""Give each column of a table its meaning, its unit and its numbers."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from pumplib.errors import InputError
from pumplib.physics._types import Floats
from pumplib.sheets._grids.grid import Grid
from pumplib.sheets._headers import Header, dimension_of, is_unit, read_header, unit_in
from pumplib.sheets._meanings.metadata import example_unit
from pumplib.sheets._numbers import (
    NumberParser,
    WorkbookNumber,
    decimal_marks_in,
    interpretations,
    is_blank,
    is_numeric,
    split_value,
)
from pumplib.sheets._regions.table import RawColumn, TableRegion
from pumplib.sheets._text import normalise, one_per_line, plain_text, shell_quote
from pumplib.sheets._vocabulary import CHOICES
from pumplib.sheets.options import DecimalMark, SheetOptions
from pumplib.sheets.quantities import Role, find_quantity
from pumplib.sheets.readings import ReadingColumn
from pumplib.sheets.units import Unit, find_unit, unit_names

ColumnSpec = tuple[str, Unit | None, int]

# A flow written as a volume over a time, such as `20/12` or `20/12 = 1.67`.
_TIMED = re.compile(r"([\d.,]+) ?/ ?([\d.,]+)(?: ?=? ?[\d.,]+ ?\S*)?(?: ?=)?")


@dataclass
class ColumnMapping:
    """How one column of a table is read.

    Attributes
    ----------
    selector
        What names the column in a ``--column`` flag: its header, or ``#3`` if that is not unique.
    meaning
        The name of a quantity, ``date``, or a key of ``CHOICES`` while it is ambiguous. It is
        empty for a column that is left out.
    unit, exponent
        The sheet's numbers, times ten to the ``exponent``, are in ``unit``.
    cells
        The parsed numbers in ``unit``, as text; empty where a cell is blank.
    set_by_user
        Whether a flag or the rig's record gave the meaning.
    is_printed
        Whether the sheet derived it from other columns. It is then checked, and not used.
    reason
        Why it has this meaning, or why it is left out.
    """

    raw: RawColumn
    header: Header
    selector: str
    meaning: str = ""
    unit: Unit | None = None
    exponent: int = 0
    cells: list[str] = field(default_factory=list)
    set_by_user: bool = False
    is_printed: bool = False
    decimal_mark: DecimalMark | None = None
    reason: str = ""
    problems: list[str] = field(default_factory=list)

    @property
    def si(self) -> Floats:
        return ReadingColumn(self.unit or Unit("", 1), tuple(self.cells)).si

    @property
    def is_explicit(self) -> bool:
        """Whether a flag, or a header that is the quantity's exact name, gave the meaning."""
        return self.set_by_user or self.header.name.casefold() == self.meaning

    @property
    def is_quantity(self) -> bool:
        """Whether it is used, and is neither a date nor a logger's time."""
        return self.meaning not in ("", "time?", "date")

    @property
    def label(self) -> str:
        """Its place and header, as messages name it."""
        return f"{self.raw.place}, {self.header.text!r}"

    def flag(self, quantity: str, unit: str = "") -> str:
        """The flag that gives this column a meaning, ready to paste."""
        if quantity != "ignore":
            header = self.header
            known = unit_in(header.unit, dimension_of(quantity)) if header.unit else self.unit
            sample = next(filter(is_numeric, self.raw.cells), "")
            name = unit or (known.name if known else example_unit(quantity, sample))
            if header.exponent and not unit:
                exponent = header.exponent if header.exponent_in_unit else self.exponent
                name = _scaled_unit(name, exponent)
            quantity = f"{quantity.rstrip('?')}:{name}"
        return f"--column {shell_quote(f'{self.selector}={quantity}')}"

    def ask(self, question: str, quantities: Iterable[str]) -> None:
        """Add a problem that asks the user, with a flag for each possible answer."""
        self.ask_with_flags(question, map(self.flag, quantities))

    def ask_with_flags(self, question: str, flags: Iterable[str]) -> None:
        """The same, where the answers differ in their unit or in their column."""
        self.problems.append(f"{self.label}: {question}{one_per_line(flags)}")

    def drop(self, reason: str) -> None:
        """Leave the column out."""
        self.meaning, self.reason, self.problems = "", reason, []


def _scaled_unit(unit: str, exponent: int) -> str:
    return f"{Decimal(1).scaleb(exponent):f}{unit}" if exponent else unit


def parse_column(text: str) -> ColumnSpec:
    """The quantity, unit and power of ten of a ``QUANTITY:UNIT``, such as ``torque:0.1N.m``."""
    name, colon, unit = (part.strip() for part in text.partition(":"))
    if name == "ignore":
        return "", None, 0
    if name == "time":
        if unit and not unit_in(unit, "time"):
            find_unit(unit, "time")  # Raises the error that lists the units.
        return "time?", unit_in(unit, "time"), 0
    dimension = find_quantity(name, Role.PRINTED).dimension
    if scaled := re.fullmatch(r"(0\.0{0,8}1|10{1,9}) ?(\D.*)", unit):
        return name, find_unit(scaled[2], dimension), Decimal(scaled[1]).adjusted()
    return name, find_unit(unit, dimension) if colon else None, 0


def matches_header(selector: str, header: str) -> bool:
    """Whether a ``--column`` key is this header, with or without its unit."""
    key = _match_key(plain_text(selector))
    if not key or re.fullmatch(r"#\d+", selector):
        return False
    return key in (_match_key(header), _match_key(read_header(header).name))


def _selects(selector: str, raw: RawColumn, table: TableRegion) -> bool:
    """Whether a ``--column`` key selects this column. An exact match wins, as with N and n."""
    exact = [c for c in table.raw_columns if selector in (c.header, read_header(c.header).name)]
    return any(other is raw for other in exact) if exact else matches_header(selector, raw.header)


def _match_key(text: str) -> str:
    return normalise(text) + "%" * text.count("%")


def table_decimal_mark(table: TableRegion, grid: Grid) -> DecimalMark | None:
    """The decimal mark that the table as a whole uses."""
    cells = (cell for raw in table.raw_columns for cell in raw.cells)
    numbers = {cell for cell in cells if not isinstance(cell, WorkbookNumber)}
    if len(marks := decimal_marks_in(numbers)) == 1:
        return marks.pop()
    if any("." in cell and "," in cell and is_numeric(cell) for cell in numbers):
        return None
    if marks:
        # Both marks are used for decimals, so neither can be a thousands separator.
        ambiguous = [cell for cell in numbers if len({*interpretations(cell).values()}) > 1]
        signs = set("".join(ambiguous)) & {".", ","}
        return "comma" if signs == {","} else "point" if signs == {"."} else None
    has_comma = any("," in cell and is_numeric(cell) for cell in numbers)
    return None if has_comma or grid.delimiter == ";" else "point"


def map_columns(table: TableRegion, options: SheetOptions) -> list[ColumnMapping]:
    """Map each column to the meaning that the user, or else its header, gives it."""
    columns = []
    for raw in table.raw_columns:
        if not (raw.header or any(raw.cells)):
            continue
        same_name = sum(matches_header(raw.header, other.header) for other in table.raw_columns)
        header = read_header(raw.header)
        column = ColumnMapping(raw, header, raw.header if same_name == 1 else f"#{raw.index + 1}")
        columns.append(column)
        spec = _user_spec(raw, table, options)
        filled = [cell for cell in raw.cells if not is_blank(cell)]
        if spec:
            column.meaning, column.unit, column.exponent = spec
            column.set_by_user, column.reason = True, "as stated"
        elif not filled:
            column.reason = "empty"
        elif not header.unit and _is_point_number(filled, header):
            column.reason = "point numbers"
        else:
            _map_by_header(column, filled)
        is_unambiguous = header.exponent_in_unit or not header.exponent
        if column.meaning and column.unit is None and is_unambiguous:
            unit = header.unit or _unit_in_cells(filled)
            column.unit = unit_in(unit, dimension_of(column.meaning))
            column.exponent = header.exponent
    return columns


def _user_spec(raw: RawColumn, table: TableRegion, options: SheetOptions) -> ColumnSpec | None:
    """The quantity and unit from a ``--column`` flag, or else from the rig's record."""
    if text := options.columns.get(f"#{raw.index + 1}"):
        return parse_column(text)
    header_unit = read_header(raw.header).unit
    for specs in (options.columns, options.known_columns):
        for key in sorted(specs, key=len, reverse=True):
            if not _selects(key, raw, table):
                continue
            meaning, *_ = spec = parse_column(specs[key])
            if specs is options.columns or _match_key(plain_text(key)) == _match_key(raw.header):
                return spec
            # The rig's unit for a header that had none must not override this sheet's unit.
            if not (meaning and is_unit(header_unit)):
                return spec
            if unit := unit_in(header_unit, dimension_of(meaning)):
                return meaning, unit, 0
    return None


def _is_point_number(cells: list[str], header: Header) -> bool:
    """Whether a column only numbers the points."""
    if normalise(header.name) in ("n", "no") and "°" in header.text:
        return True
    in_order = cells in ([str(n + first) for n in range(len(cells))] for first in (0, 1))
    is_number = normalise(header.name) in ("n", "no", "i") or "n°" in header.text.casefold()
    return in_order and (not header.meanings or is_number)


def _unit_in_cells(cells: list[str]) -> str:
    """The unit that cells such as ``2900 rpm`` carry."""
    units = {split_value(cell)[1] for cell in cells}
    return units.pop() if len(units) == 1 and is_unit(next(iter(units))) else ""


def _map_by_header(column: ColumnMapping, filled: list[str]) -> None:
    meanings, cell_unit = column.header.meanings, _unit_in_cells(filled)
    if cell_unit and not column.header.unit:
        meanings = tuple(m for m in meanings if unit_in(cell_unit, dimension_of(m))) or meanings
    if "time?" in meanings and ":" in filled[0]:
        meanings = ("time?",)
    if not meanings or not any(re.search(r"\d", cell) for cell in filled):
        column.reason = "not recognised" if any(map(is_numeric, filled)) else "text"
    elif len({dimension_of(meaning) for meaning in meanings}) > 1:
        choices = [CHOICES.get(meaning, (meaning,)) for meaning in meanings]
        column.ask(
            "without a unit it could be several things. Say which, with its unit:",
            [*dict.fromkeys(c for choice in choices for c in choice), "ignore"],
        )
    else:
        column.meaning = meanings[0]


@dataclass(frozen=True)
class CellParser:
    """Turns a table's cells into numbers, with the user's decimal mark or else the table's."""

    table: TableRegion
    user_mark: DecimalMark | None
    table_mark: DecimalMark | None

    def parse_all(self, columns: list[ColumnMapping]) -> None:
        """Parse each column that has a meaning. A flow such as ``20/12`` adds volume and time."""
        for column in list(columns):
            if not column.is_quantity:
                continue
            timed = [_TIMED.fullmatch(cell) for cell in column.raw.cells]
            if column.meaning == "flow" and column.unit and not column.exponent and any(timed):
                columns += self._split_timed_flow(column, timed)
            else:
                self.parse(column, column.raw.cells)

    def parse(self, column: ColumnMapping, cells: list[str]) -> None:
        """Set ``column.cells``, and add a problem for each cell that is not a number."""
        numbers = []
        for cell in cells:
            number, rest = split_value(cell)
            if rest and column.unit and unit_in(rest, dimension_of(column.meaning)) == column.unit:
                numbers.append(number)
            else:  # A stray comma after the decimals is a typing error that changes nothing.
                numbers.append(cell[:-1] if re.fullmatch(r"\d+,\d+,", cell) else cell)
        parse_number = NumberParser(numbers, self.user_mark, self.table_mark)
        column.decimal_mark, column.cells = parse_number.mark, []
        for place, cell in zip(self.table.places, numbers, strict=True):
            try:
                text = "" if is_blank(cell) else parse_number(cell)
            except InputError as error:
                text = ""
                column.problems.append(f"{place}, {column.label}: {error}")
            if text and column.exponent:
                text = f"{Decimal(text).scaleb(column.exponent):f}"
            column.cells.append(text)

    def _split_timed_flow(
        self, flow: ColumnMapping, timed: list[re.Match[str] | None]
    ) -> list[ColumnMapping]:
        """The volume and fill time columns of a flow that is written as a division."""
        assert flow.unit
        cells = flow.raw.cells
        if timed[0] and not any(cells[1:]):
            timed = timed[:1] * len(cells)  # One cell merged over the sweep.
        units = flow.unit.name.partition("/")[::2]
        parts = []
        for group, name, dimension in ((1, "volume", "volume"), (2, "fill_time", "time")):
            unit = unit_in(units[group - 1], dimension)
            if unit is None:
                self.parse(flow, cells)
                return []
            part = ColumnMapping(flow.raw, flow.header, flow.selector, name, unit, set_by_user=True)
            self.parse(part, [match[group] if match else "" for match in timed])
            parts.append(part)
        self.parse(flow, ["" if match else cell for match, cell in zip(timed, cells, strict=True)])
        if not any(flow.cells) and not flow.problems:
            flow.drop("read as volume over time")
        return parts


def ask_for_unit(column: ColumnMapping) -> None:
    """Say that a column's unit is missing, unknown or scaled."""
    dimension, header = dimension_of(column.meaning), column.header
    question = f"{header.unit!r} is not a unit of {dimension}" if header.unit else "it has no unit"
    question += (
        f". Give the unit that its numbers are in ({', '.join(unit_names(dimension))}), as in:"
    )
    choices, examples = CHOICES.get(column.meaning, (column.meaning,)), [""]
    if header.exponent and (base := unit_in(header.unit, dimension)):
        question = "its power of ten could divide or multiply. Say what its numbers are in:"
        examples = [_scaled_unit(base.name, n) for n in (-header.exponent, header.exponent)]
    elif dimension == "head" and header.unit and (base := unit_in(header.unit, "pressure")):
        question = "a head is a height. If this is the outlet less the inlet pressure, give:"
        choices, examples = ("differential_pressure",), [base.name]
    elif header.unit:
        examples = ["UNIT"]  # Any real unit, pasted as it stands, would contradict the header.
    column.ask_with_flags(question, [column.flag(q, unit) for unit in examples for q in choices])
