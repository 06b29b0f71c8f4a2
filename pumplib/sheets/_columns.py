"""Give each column of a table its meaning, its unit and its numbers."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from pumplib.errors import InputError
from pumplib.physics._types import Floats
from pumplib.sheets._digits import (
    Digits,
    Exact,
    is_blank,
    is_numeric,
    marks_in,
    spellings,
    split_value,
)
from pumplib.sheets._files import Grid
from pumplib.sheets._headers import Header, dimension_of, is_unit, read_header, unit_in
from pumplib.sheets._markup import plain, quoted, squash
from pumplib.sheets._remarks import usual_unit
from pumplib.sheets._table import Field, TableRegion
from pumplib.sheets.options import DecimalMark, SheetOptions
from pumplib.sheets.quantities import Role, find_quantity
from pumplib.sheets.readings import ReadingColumn
from pumplib.sheets.units import Unit, find_unit, unit_names

Said = tuple[str, Unit | None, int]

_TIMED = re.compile(r"([\d.,]+) ?/ ?([\d.,]+)(?: ?=? ?[\d.,]+ ?\S*)?(?: ?=)?")


@dataclass
class Slot:
    """A column on its way to a meaning. ``meaning`` is empty for one that is left out.

    Its numbers, times ten to the ``power``, are in ``unit``.
    """

    source: Field
    header: Header
    selector: str
    meaning: str = ""
    unit: Unit | None = None
    power: int = 0
    cells: list[str] = field(default_factory=list)
    is_stated: bool = False
    is_printed: bool = False
    mark: DecimalMark | None = None
    why: str = ""
    problems: list[str] = field(default_factory=list)

    @property
    def si(self) -> Floats:
        return ReadingColumn(self.unit or Unit("", 1), tuple(self.cells)).si

    @property
    def is_exact(self) -> bool:
        """Whether the user named it, by a flag or by the glossary's own word."""
        return self.is_stated or self.header.name.casefold() == self.meaning

    def flag(self, quantity: str, unit: str = "") -> str:
        """The flag that gives this column a meaning, ready to paste."""
        if quantity != "ignore":
            own = (
                unit_in(self.header.unit, dimension_of(quantity)) if self.header.unit else self.unit
            )
            sample = next(filter(is_numeric, self.source.cells), "")
            name = unit or (own.name if own else usual_unit(quantity, sample))
            if self.header.scale and not unit:
                power = self.header.scale if self.header.is_multiple else self.power
                name = _scaled(name, power)
            quantity = f"{quantity.rstrip('?')}:{name}"
        return f"--column {quoted(f'{self.selector}={quantity}')}"

    def ask(self, question: str, quantities: Iterable[str]) -> None:
        flags = "".join(f"\n      {self.flag(quantity)}" for quantity in quantities)
        self.problems.append(f"{self.source.place}, {self.header.text!r}: {question}{flags}")

    def drop(self, why: str) -> None:
        self.meaning, self.why, self.problems = "", why, []


def _scaled(unit: str, power: int) -> str:
    return f"{Decimal(1).scaleb(power):f}{unit}" if power else unit


def parse_column(text: str) -> Said:
    """The quantity, unit and power of ten of a ``QUANTITY:UNIT``, such as ``torque:0.1N.m``."""
    name, colon, unit = (part.strip() for part in text.partition(":"))
    if name == "ignore":
        return "", None, 0
    if name == "time":
        if unit and not unit_in(unit, "time"):
            find_unit(unit, "time")
        return "time?", unit_in(unit, "time"), 0
    dimension = find_quantity(name, Role.PRINTED).dimension
    if scaled := re.fullmatch(r"(0\.0{0,8}1|10{1,9}) ?(\D.*)", unit):
        return name, find_unit(scaled[2], dimension), Decimal(scaled[1]).adjusted()
    return name, find_unit(unit, dimension) if colon else None, 0


def names(selector: str, header: str) -> bool:
    """Whether a ``--column`` key is this header, with or without its unit."""
    key, read = _key(plain(selector)), read_header(header)
    return (
        bool(key) and not re.fullmatch(r"#\d+", selector) and key in (_key(header), _key(read.name))
    )


def _selects(selector: str, column: Field, table: TableRegion) -> bool:
    """Case counts only where it is all that tells two headers apart, as with N and n."""
    exact = [f for f in table.fields if selector in (f.header, read_header(f.header).name)]
    return any(f is column for f in exact) if exact else names(selector, column.header)


def _key(text: str) -> str:
    return squash(text) + "%" * text.count("%")


def sheet_mark(table: TableRegion, grid: Grid) -> DecimalMark | None:
    """The decimal mark that the table as a whole uses."""
    numbers = {c for column in table.fields for c in column.cells if not isinstance(c, Exact)}
    if len(marks := marks_in(numbers)) == 1:
        return marks.pop()
    if any("." in cell and "," in cell and is_numeric(cell) for cell in numbers):
        return None
    if marks:
        # Decimals typed both ways leave no mark free to group thousands.
        open_marks = {c for n in numbers if len({*spellings(n).values()}) > 1 for c in n} & {*".,"}
        return "comma" if open_marks == {","} else "point" if open_marks == {"."} else None
    has_comma = any("," in cell and is_numeric(cell) for cell in numbers)
    return None if has_comma or grid.delimiter == ";" else "point"


def name_slots(table: TableRegion, options: SheetOptions) -> list[Slot]:
    """One slot a column, with the meaning that the user or else its header gives it."""
    slots = []
    for column in table.fields:
        if not (column.header or any(column.cells)):
            continue
        twins = sum(names(column.header, other.header) for other in table.fields)
        position = f"#{column.index + 1}"
        slot = Slot(column, read_header(column.header), column.header if twins == 1 else position)
        slots.append(slot)
        said = _stated(column, table, options)
        filled = [cell for cell in column.cells if not is_blank(cell)]
        if said:
            slot.meaning, slot.unit, slot.power = said
            slot.is_stated, slot.why = True, "as stated"
        elif not filled:
            slot.why = "empty"
        elif not slot.header.unit and _counts_points(filled, slot.header):
            slot.why = "point numbers"
        else:
            _name(slot, filled)
        is_plain = slot.header.is_multiple or not slot.header.scale
        if slot.meaning and slot.unit is None and is_plain:
            slot.power = slot.header.scale
            slot.unit = unit_in(slot.header.unit or _own_unit(filled), dimension_of(slot.meaning))
    return slots


def _stated(column: Field, table: TableRegion, options: SheetOptions) -> Said | None:
    """What the user says of a column, or else what the rig remembers."""
    if text := options.columns.get(f"#{column.index + 1}"):
        return parse_column(text)
    own = read_header(column.header).unit
    for stated in (options.columns, options.known_columns):
        for key in sorted(stated, key=len, reverse=True):
            if not _selects(key, column, table):
                continue
            meaning, *_ = said = parse_column(stated[key])
            if stated is options.columns or _key(plain(key)) == _key(column.header):
                return said
            # A unit remembered for a bare name must not overrule the one that this sheet gives.
            if not (meaning and is_unit(own)):
                return said
            if unit := unit_in(own, dimension_of(meaning)):
                return meaning, unit, 0
    return None


def _counts_points(cells: list[str], header: Header) -> bool:
    if squash(header.name) in ("n", "no") and "°" in header.text:
        return True
    in_order = cells in ([str(n + first) for n in range(len(cells))] for first in (0, 1))
    is_number = squash(header.name) in ("n", "no", "i") or "n°" in header.text.casefold()
    return in_order and (not header.meanings or is_number)


def _own_unit(cells: list[str]) -> str:
    """The unit that cells such as ``2900 rpm`` carry."""
    units = {split_value(cell)[1] for cell in cells}
    return units.pop() if len(units) == 1 and is_unit(next(iter(units))) else ""


def _name(slot: Slot, filled: list[str]) -> None:
    meanings, own = slot.header.meanings, _own_unit(filled)
    if own and not slot.header.unit:
        meanings = tuple(m for m in meanings if unit_in(own, dimension_of(m))) or meanings
    if "time?" in meanings and ":" in filled[0]:
        meanings = ("time?",)
    if not meanings or not any(re.search(r"\d", cell) for cell in filled):
        slot.why = "not recognised" if any(map(is_numeric, filled)) else "text"
    elif len({dimension_of(meaning) for meaning in meanings}) > 1:
        choices = [CHOICES.get(meaning, (meaning,)) for meaning in meanings]
        slot.ask(
            "without a unit it could be several things. Say which, with its unit:",
            [*dict.fromkeys(c for choice in choices for c in choice), "ignore"],
        )
    else:
        slot.meaning = meanings[0]


CHOICES = {
    "inlet?": ("inlet_pressure", "inlet_vacuum", "inlet_absolute_pressure"),
    "side?": ("inlet_pressure", "inlet_vacuum", "outlet_pressure"),
    "throat?": ("throat_pressure", "throat_vacuum"),
    "manometer?": ("head", "outlet_pressure"),
    "power?": ("shaft_power", "electrical_power"),
    "npsh?": ("npsh", "npsh_required"),
    "time?": ("fill_time",),
}


def read_cells(
    slots: list[Slot], table: TableRegion, options: SheetOptions, mark: DecimalMark | None
) -> None:
    """Fill each slot that has a meaning. A flow written ``20/12`` becomes volume and time."""
    for slot in list(slots):
        if not slot.meaning or slot.meaning in ("time?", "date"):
            continue
        cells = slot.source.cells
        timed = [_TIMED.fullmatch(cell) for cell in cells]
        if slot.meaning == "flow" and slot.unit and not slot.power and any(timed):
            slots += _timed_slots(slot, timed, table, options, mark)
        else:
            fill(slot, cells, table, options, mark)


def fill(
    slot: Slot,
    cells: list[str],
    table: TableRegion,
    options: SheetOptions,
    mark: DecimalMark | None,
) -> None:
    """Read the cells as numbers, noting each that is not one."""
    numbers = []
    for cell in cells:
        number, rest = split_value(cell)
        same = rest and slot.unit and unit_in(rest, dimension_of(slot.meaning)) == slot.unit
        # A stray comma after the decimals is a slip that changes nothing.
        numbers.append(number if same else cell[:-1] if re.fullmatch(r"\d+,\d+,", cell) else cell)
    digits = Digits(numbers, options.decimal, mark)
    slot.mark, slot.cells = digits.mark, []
    for place, cell in zip(table.places, numbers, strict=True):
        try:
            text = "" if is_blank(cell) else digits(cell)
            slot.cells.append(
                f"{Decimal(text).scaleb(slot.power):f}" if text and slot.power else text
            )
        except InputError as error:
            slot.cells.append("")
            slot.problems.append(f"{place}, {slot.source.place}, {slot.header.text!r}: {error}")


def _timed_slots(
    flow: Slot,
    timed: list[re.Match[str] | None],
    table: TableRegion,
    options: SheetOptions,
    mark: DecimalMark | None,
) -> list[Slot]:
    assert flow.unit
    cells = flow.source.cells
    if timed[0] and not any(cells[1:]):
        timed = timed[:1] * len(cells)  # One cell merged over the sweep.
    units = flow.unit.name.partition("/")[::2]
    parts = []
    for group, name, dimension in ((1, "volume", "volume"), (2, "fill_time", "time")):
        unit = unit_in(units[group - 1], dimension)
        if unit is None:
            fill(flow, cells, table, options, mark)
            return []
        part = Slot(flow.source, flow.header, flow.selector, name, unit, is_stated=True)
        fill(part, [match[group] if match else "" for match in timed], table, options, mark)
        parts.append(part)
    fill(flow, ["" if m else c for m, c in zip(timed, cells, strict=True)], table, options, mark)
    if not any(flow.cells) and not flow.problems:
        flow.meaning, flow.why = "", "read as volume over time"
    return parts


def ask_for_unit(slot: Slot) -> None:
    """Say that a column's unit is missing, unknown or scaled."""
    dimension, header = dimension_of(slot.meaning), slot.header
    units = unit_names(dimension) + (["m", "ft"] if dimension == "pressure" else [])
    question = f"{header.unit!r} is not a unit of {dimension}" if header.unit else "it has no unit"
    question += (
        f". Give the unit that its numbers are in ({', '.join(dict.fromkeys(units))}), as in:"
    )
    choices, examples = CHOICES.get(slot.meaning, (slot.meaning,)), [""]
    if header.scale and (base := unit_in(header.unit, dimension)):
        question = "its power of ten could divide or multiply. Say what its numbers are in:"
        examples = [_scaled(base.name, n) for n in (-header.scale, header.scale)]
    elif dimension == "head" and header.unit and (base := unit_in(header.unit, "pressure")):
        question = "a head is a height. If this is the outlet less the inlet pressure, give:"
        choices, examples = ("differential_pressure",), [base.name]
    elif header.unit:
        examples = ["UNIT"]  # Any real unit, pasted as it stands, would contradict the header.
    flags = "".join(f"\n      {slot.flag(q, example)}" for example in examples for q in choices)
    slot.problems.append(f"{slot.source.place}, {header.text!r}: {question}{flags}")
