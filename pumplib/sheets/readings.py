"""Readings as they were taken, and the plain CSV that labdata keeps them in."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from pumplib.errors import InputError
from pumplib.physics._types import Floats
from pumplib.sheets.quantities import Role, find_quantity
from pumplib.sheets.units import Unit, find_unit

_HEADER = re.compile(r"(\w+) \[(.*)\]")
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?", re.ASCII)


@dataclass(frozen=True)
class ReadingColumn:
    """One quantity's cells, kept as text because the digits tell the resolution."""

    unit: Unit
    cells: tuple[str, ...]

    @property
    def numbers(self) -> Floats:
        """The cells in their own unit; NaN where blank."""
        return np.array([float(cell) if cell else math.nan for cell in self.cells])

    @property
    def si(self) -> Floats:
        """The cells in SI; see :class:`Unit` for pressures given as heights."""
        return self.numbers * self.unit.factor + self.unit.offset


@dataclass(frozen=True)
class Readings:
    """Columns by quantity name. ``origins`` says where each point stands in its sheet."""

    columns: Mapping[str, ReadingColumn]
    origins: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.origins)

    def with_cell(self, point: int, quantity: str, text: str) -> "Readings":
        """A copy with one cell replaced; ``point`` counts from 1."""
        column = self.columns[quantity]
        cells = (*column.cells[: point - 1], text, *column.cells[point:])
        return replace(self, columns={**self.columns, quantity: ReadingColumn(column.unit, cells)})

    def to_csv(self) -> str:
        """The text of a ``readings.csv``."""
        headers = [f"{name} [{column.unit.name}]" for name, column in self.columns.items()]
        cells = [column.cells for column in self.columns.values()]
        rows = zip(range(1, len(self) + 1), *cells, self.origins, strict=True)
        return rows_to_csv(["point", *headers, "origin"], rows)


def is_number(text: str) -> bool:
    """Whether ``text`` is a number as labdata writes them: a decimal point, no separators."""
    return _NUMBER.fullmatch(text) is not None


def parse_readings(text: str, file: str) -> Readings:
    """Read a ``readings.csv``; ``file`` names it in messages."""
    header, *rows = _csv_rows(text, file)
    if header[0] != "point":
        raise InputError(f"{file}, row 1: the first column must be `point`, then a comma.")
    if not rows:
        raise InputError(f"{file} has no points.")
    problems = [
        f"{file}, row {number + 1}: this is point {number}, not {row[0]!r}."
        for number, row in enumerate(rows, 1)
        if row[0] != str(number)
    ]
    columns: dict[str, ReadingColumn] = {}
    origins = ("",) * len(rows)
    for title, cells in list(zip(header, zip(*rows, strict=True), strict=True))[1:]:
        if title == "origin":
            origins = cells
            continue
        try:
            name, unit = _parse_header(title)
            if name in columns:
                raise InputError(f"{name} is given twice.")
            columns[name] = ReadingColumn(unit, cells)
        except InputError as error:
            problems.append(f"{file}, column {title!r}: {error}")
        problems += [
            f"{file}, row {row}, column {title!r}: {cell!r} is not a number such as 1.25."
            for row, cell in enumerate(cells, 2)
            if cell and not is_number(cell)
        ]
    if problems:
        raise InputError("\n".join(problems))
    return Readings(columns, origins)


def rows_to_csv(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    """The text of one of labdata's own CSV files."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows([header, *rows])
    return out.getvalue()


def rows_under(header: list[str], text: str, file: str) -> list[list[str]]:
    """The rows after the first, of a CSV file that must start with ``header``."""
    first, *rows = _csv_rows(text, file)
    if first != header:
        raise InputError(f"{file}, row 1: the header must be {','.join(header)}.")
    return rows


def _csv_rows(text: str, file: str) -> list[list[str]]:
    """The rows of one of labdata's own CSV files: a header, then rows as wide as it."""
    try:
        rows = [[cell.strip() for cell in row] for row in csv.reader(io.StringIO(text.rstrip()))]
    except csv.Error as error:
        raise InputError(f"{file} is not valid CSV: {error}") from None
    if not rows or not rows[0]:
        raise InputError(f"{file} has no header on its first row.")
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(
                f"{file}, row {number}: {len(row)} cells under a header of {len(rows[0])}. "
                "Separate cells with commas, and write decimals with a point."
            )
    return rows


@lru_cache(maxsize=1024)
def _parse_header(title: str) -> tuple[str, Unit]:
    match = _HEADER.fullmatch(title)
    if match is None:
        raise InputError("write it as `quantity [unit]`, such as `flow [m3/h]`.")
    return match[1], find_unit(match[2], find_quantity(match[1], Role.READING).dimension)
