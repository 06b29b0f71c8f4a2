"""Conditions in a block of their own: to the right of the points, or as a one-row table."""

import re

from pumplib.sheets._headers import conditions_among, read_header
from pumplib.sheets._regions.table import NumberedRows, Search, TableRegion, cell_at, is_value


def split_side_block(rows: list[list[str]]) -> tuple[list[list[str]], NumberedRows]:
    """The rows without a block of labelled values on their right, and that block's rows."""
    used = sorted({index for row in rows for index, cell in enumerate(row) if cell})
    if after_gap := [index for index in used[2:] if index - 1 not in used]:
        left = after_gap[-1]
        block = [(n, row[left:]) for n, row in enumerate(rows, 1) if any(row[left:])]
        is_list = all(not is_value(row[0]) and sum(map(is_value, row)) < 2 for _, row in block)
        if is_list and any(_states_condition(row) for _, row in block):
            return [row[:left] for row in rows], block
    return rows, []


def merge_condition_tables(tables: list[TableRegion], search: Search) -> list[TableRegion]:
    """One row of conditions under its own headers belongs to the next table, or else the last."""
    kept: list[TableRegion] = []
    pending: NumberedRows = []
    for table in tables:
        known = [raw.header for raw in table.raw_columns if search.is_known(raw.header)]
        if len(table.places) == 1 and known and all(map(_is_condition, known)):
            number = (table.first_row or 0) + 1
            pairs = [[raw.header, cell_at(raw.cells, 0)] for raw in table.raw_columns if raw.header]
            pending += table.other_rows + [(number, pair) for pair in pairs]
        else:
            table.other_rows, pending = pending + table.other_rows, []
            kept.append(table)
    if kept:
        kept[-1].other_rows += pending
    return kept or tables


def _states_condition(row: list[str]) -> bool:
    key, *values = re.split("[:=]", row[0], maxsplit=1)
    return _is_condition(key.strip()) and any(is_value(c.strip()) for c in values + row[1:])


def _is_condition(header: str) -> bool:
    return bool(conditions_among(read_header(header).meanings))
