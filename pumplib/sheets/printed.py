"""Values that a source derived and printed. The audit checks them; no result uses them."""

from collections.abc import Iterable
from dataclasses import dataclass

from pumplib.errors import InputError
from pumplib.sheets.quantities import Role, find_quantity
from pumplib.sheets.readings import is_number, rows_to_csv, rows_under
from pumplib.sheets.units import Unit, find_unit

_HEADER = ["source_table", "point", "quantity", "value", "unit"]


@dataclass(frozen=True)
class Printed:
    """One printed number, with its digits. ``point`` is None for a value of the whole run."""

    source_table: str
    point: int | None
    quantity: str
    text: str
    unit: Unit

    @property
    def si(self) -> float:
        """The number in SI."""
        return float(self.text) * self.unit.factor + self.unit.offset


def printed_to_csv(values: Iterable[Printed]) -> str:
    """The text of a ``printed.csv``."""
    rows = ([v.source_table, v.point, v.quantity, v.text, v.unit.name] for v in values)
    return rows_to_csv(_HEADER, rows)


def parse_printed(text: str, file: str) -> tuple[Printed, ...]:
    """Read a ``printed.csv``; ``file`` names it in messages."""
    rows = rows_under(_HEADER, text, file)
    values = []
    for number, (table, point, name, value, unit) in enumerate(rows, 2):
        try:
            if point and not (point.isdecimal() and int(point) > 0):
                raise InputError(f"{point!r} is not a point number.")
            if not is_number(value):
                raise InputError(f"{value!r} is not a number such as 1.25.")
            found = find_unit(unit, find_quantity(name, Role.PRINTED).dimension)
        except InputError as error:
            raise InputError(f"{file}, row {number}: {error}") from None
        values.append(Printed(table, int(point) if point else None, name, value, found))
    return tuple(values)
