"""Find the tables in a grid, whatever their layout."""

import re
from dataclasses import replace

from pumplib.sheets._grids.grid import Grid
from pumplib.sheets._regions import side_by_side
from pumplib.sheets._regions.condition_blocks import merge_condition_tables, split_side_block
from pumplib.sheets._regions.curve_pairs import curve_pairs
from pumplib.sheets._regions.labelled_lines import labelled_lines
from pumplib.sheets._regions.rows import points_in_rows, points_with_no_header
from pumplib.sheets._regions.table import RawColumn, Search, TableRegion, is_value
from pumplib.sheets._regions.transposed import points_in_columns
from pumplib.sheets._regions.wide import (
    by_named_pairs,
    by_numbered_columns,
    by_shared_flow,
    join_continued,
)


def find_tables(grid: Grid, search: Search) -> list[TableRegion]:
    """The grid's tables. One that ``search.rows`` empties is kept, for its conditions."""
    if curves := curve_pairs(grid.rows):
        return by_shared_flow(curves, search)
    if lines := labelled_lines(grid, search):
        return [lines]
    if grid.body is not None:
        # Only a sample, whose rows have lost their numbers. A log's are chosen as it is loaded.
        return _best_layout(grid, replace(search, rows=None))
    rows, side_block = split_side_block(grid.rows)
    tables = _across(replace(grid, rows=rows), search)
    tables = join_continued(tables, search)
    tables = [part for table in tables for part in by_shared_flow(table, search)]
    if len(tables) == 1:
        tables[0].other_rows += side_block
    elif tables:
        tables[0].warnings += [
            f"row {number}: {' '.join(row).strip()[:60]!r} is not used, since it could belong to "
            "any of the tables. Put it above its own."
            for number, row in side_block
            if re.search(r"\d", "".join(row))
        ]
    return tables


def _across(grid: Grid, search: Search) -> list[TableRegion]:
    """The tables of the whole grid or, if some stand side by side, those of each side."""
    tables = _best_layout(grid, search)
    numbered = [by_named_pairs(table) or by_numbered_columns(table, search) for table in tables]
    if any(numbered):
        return [part for old, new in zip(tables, numbered, strict=True) for part in new or [old]]
    for cuts in side_by_side.possible_cuts(grid, tables, search):
        sides = [
            _best_layout(replace(grid, rows=rows), replace(search, first_column=left))
            for left, rows in side_by_side.cut(grid.rows, cuts)
        ]
        if found := side_by_side.separate_tables(sides, search):
            return found
    return tables


def _best_layout(grid: Grid, search: Search) -> list[TableRegion]:
    """Points in rows or in columns, whichever gives a curve, or else more known headers."""

    def total(table: TableRegion) -> int:
        raws = [raw for raw in table.raw_columns if _has_points(raw, table)]
        # Labels such as I, II and III may look like headers, but all have one meaning.
        scores = {(search.meaning(raw) or raw.header): search.score(raw.header) for raw in raws}
        is_curve = "flow" in scores and scores.keys() & {"head", "outlet_pressure"}
        return sum(scores.values()) + 10 * bool(is_curve) if table.places else 0

    in_rows = merge_condition_tables(points_in_rows(grid, search), search)
    in_columns = [] if grid.split_by else points_in_columns(grid.rows, search)
    is_transposed = max(map(total, in_columns), default=0) > max(map(total, in_rows), default=0)
    tables = in_columns if is_transposed else in_rows
    if any(table.places for table in tables):
        return tables
    return points_with_no_header(grid, search) or tables


def _has_points(raw: RawColumn, table: TableRegion) -> bool:
    """A line such as ``speed | 2900`` is no evidence that points stand in columns."""
    return table.first_row is not None or sum(map(is_value, raw.cells)) > 1
