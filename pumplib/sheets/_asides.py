"""Conditions that stand apart from the points: beside them, or in a small table of their own."""

import re
from collections.abc import Callable

from pumplib.sheets._headers import read_header
from pumplib.sheets._table import TableRegion, cell_at, is_value
from pumplib.sheets.quantities import QUANTITIES, Role

Lines = list[tuple[int, list[str]]]


def cut_aside(rows: list[list[str]]) -> tuple[list[list[str]], Lines]:
    """The rows without a block of labelled values on their right, and that block's lines."""
    used = sorted({index for row in rows for index, cell in enumerate(row) if cell})
    for left in [index for index in used[2:] if index - 1 not in used][-1:]:
        lines = [(n, row[left:]) for n, row in enumerate(rows, 1) if any(row[left:])]
        is_list = all(not is_value(row[0]) and sum(map(is_value, row)) < 2 for _, row in lines)
        if is_list and any(_states_condition(row) for _, row in lines):
            return [row[:left] for row in rows], lines
    return rows, []


def fold_conditions(
    tables: list[TableRegion], is_named: Callable[[str], bool]
) -> list[TableRegion]:
    """One row of conditions under its own headers belongs to the next table, or else the last."""
    kept: list[TableRegion] = []
    waiting: Lines = []
    for table in tables:
        known = [f for f in table.fields if read_header(f.header).meanings or is_named(f.header)]
        if len(table.places) == 1 and known and all(_is_condition(f.header) for f in known):
            number = (table.first_row or 0) + 1
            pairs = [(number, [f.header, cell_at(f.cells, 0)]) for f in table.fields if f.header]
            waiting += table.lines + pairs
        else:
            table.lines, waiting = waiting + table.lines, []
            kept.append(table)
    if kept:
        kept[-1].lines += waiting
    return kept or tables


def _states_condition(row: list[str]) -> bool:
    key, *values = re.split("[:=]", row[0], maxsplit=1)
    return _is_condition(key.strip()) and any(is_value(c.strip()) for c in values + row[1:])


def _is_condition(header: str) -> bool:
    meanings = read_header(header).meanings
    return any(m in QUANTITIES and Role.CONDITION in QUANTITIES[m].role for m in meanings)
