"""Tables that stand side by side, each with a flow column of its own."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pumplib.sheets._grids.grid import Grid
from pumplib.sheets._headers import dimension_of, is_unit, read_header, unit_in
from pumplib.sheets._numbers import is_blank, rough_numbers
from pumplib.sheets._regions.table import RawColumn, Search, TableRegion, is_value
from pumplib.sheets.quantities import FLOWS, HEADS


def possible_cuts(grid: Grid, tables: list[TableRegion], search: Search) -> Iterator[list[int]]:
    """The columns at which a new table may start: after an empty one, or where headers repeat."""
    series = [row for row in grid.rows if sum(map(is_value, row)) > 1]
    used = sorted({index for row in series for index, cell in enumerate(row) if cell})
    if after_gaps := [index for index in used[2:] if index - 1 not in used]:
        yield after_gaps
    for table in tables[:1]:
        if table.first_row is not None and (repeats := _repeats(table, search)):
            yield repeats


def _repeats(table: TableRegion, search: Search) -> list[int]:
    """The columns at which the headers start again."""
    cuts: list[int] = []
    seen: set[str] = set()
    for raw in table.raw_columns:
        is_ignored = search.stated(raw.header, raw.index) == ""
        key = "" if is_ignored else search.meaning(raw) or raw.header
        if key in seen and len(seen) > 1:
            cuts.append(raw.index)
            seen = set()
        seen |= {key} - {""}
    return cuts


def cut(rows: list[list[str]], cuts: list[int]) -> Iterator[tuple[int, list[list[str]]]]:
    """Each side's first column and its rows. A label stays with its value and its unit."""
    for left, right in pairwise([0, *cuts, max(map(len, rows))]):
        side = []
        for row in rows:
            filled = [index for index, cell in enumerate(row) if cell]
            if _is_labelled_value([row[index] for index in filled]):
                side.append(row[left:] if left <= filled[0] < right else [])
            elif left and _has_value_for_each(row, cuts):
                side.append([row[filled[0]], *filter(None, row[left:right])])
            else:
                side.append(row[left:right])
        yield left, side


def _has_value_for_each(row: list[str], cuts: list[int]) -> bool:
    """Whether a row is one label, then one value above each side, as in ``RPM | 2900 | | 1450``."""
    label, *values = [cell for cell in row if cell] or [""]
    counts = [sum(map(is_value, row[a:b])) for a, b in pairwise([0, *cuts, len(row)])]
    return not is_value(label) and all(map(is_value, values)) and {*counts} == {1}


def _is_labelled_value(cells: list[str]) -> bool:
    if not 1 < len(cells) < 4 or is_value(cells[0]) or is_unit(cells[0]):
        return False
    return sum(map(is_value, cells)) == 1 and all(is_value(c) or is_unit(c) for c in cells[1:])


def separate_tables(sides: list[list[TableRegion]], search: Search) -> list[TableRegion]:
    """The tables of all the sides; none if they are only columns of one table."""
    firsts = [tables[0] for tables in sides if tables and tables[0].places]
    if len(firsts) < 2:
        return []
    if not any(map(_filled_headers, firsts)):
        return _with_no_header(firsts, search)
    with_flow = [table for table in firsts if _find(table, FLOWS, search)]
    curves = [table for table in with_flow if _find(table, HEADS, search)]
    if len(curves) == 1 and len(with_flow) == len(firsts) == sum(map(len, sides)):
        return _stacked(with_flow, search)
    have_same_headers = len({_filled_headers(table) for table in firsts}) == 1 and not with_flow
    if not (have_same_headers or any(_conflict(curves[0], t, search) for t in curves[1:])):
        return []
    return [table for tables in sides for table in tables]


def _with_no_header(tables: list[TableRegion], search: Search) -> list[TableRegion]:
    """Blocks of one width. What is said of the first one's columns holds for the others' too."""
    for table in tables:
        table.raw_columns = [raw for raw in table.raw_columns if any(raw.cells)]
    first, *others = (table.raw_columns for table in tables)
    if sum(len(columns) == len(first) for columns in others) <= len(others) / 2:
        return []
    for columns in others:
        if all(search.stated("", raw.index) is None for raw in columns):
            for raw, like in zip(columns, first, strict=False):
                raw.index = like.index
    return tables


def _filled_headers(table: TableRegion) -> tuple[str, ...]:
    return tuple(raw.header for raw in table.raw_columns if raw.header)


def _find(table: TableRegion, meanings: tuple[str, ...], search: Search) -> dict[str, RawColumn]:
    """The first column of each of these meanings."""
    found = [(search.meaning(raw), raw) for raw in table.raw_columns if any(raw.cells)]
    return {meaning: raw for meaning, raw in reversed(found) if meaning in meanings}


def _conflict(first: TableRegion, second: TableRegion, search: Search) -> bool:
    """Whether both give the same kind of head, and are not one curve in two sets of units."""
    mine, theirs = (_find(table, FLOWS + HEADS, search) for table in (first, second))
    shared = mine.keys() & theirs.keys()
    return bool(shared & {*HEADS}) and not all(same_values(mine[m], theirs[m], m) for m in shared)


def same_values(first: RawColumn, second: RawColumn, meaning: str) -> bool:
    """Whether two columns agree within 2 %, once their units are allowed for."""
    a, b = (rough_numbers(raw.cells) for raw in (first, second))
    a, b = a[np.isfinite(a)], b[np.isfinite(b)]
    if len(a) != len(b) or not a.any() or not b.any():
        return False
    texts = [read_header(raw.header).unit for raw in (first, second)]
    mine, theirs = (unit_in(text, dimension_of(meaning)) for text in texts)
    if mine and theirs and mine.of_liquid == theirs.of_liquid:
        b = b * theirs.factor / mine.factor
    elif texts[0] != texts[1]:  # With a unit unknown, only the shapes can be compared.
        b = b * np.abs(a).max() / np.abs(b).max()
    return bool(np.abs(a - b).max() <= 0.02 * np.abs(a).max())


def _stacked(tables: list[TableRegion], search: Search) -> list[TableRegion]:
    """One table of a head curve and the other curves of its pump, each read at its own flows."""
    flows = [next(iter(_find(table, FLOWS, search).items())) for table in tables]
    meaning, first = flows[0]
    if all(same_values(first, raw, meaning) for _, raw in flows[1:]):
        return []
    if len({read_header(raw.header).unit for _, raw in flows}) > 1:
        return []
    whole = TableRegion([replace(first, cells=[])], [], label=tables[0].label)
    for table, (_, flow) in zip(tables, flows, strict=True):
        before, count = len(whole.places), len(table.places)
        whole.raw_columns[0].cells += flow.cells
        for raw in whole.raw_columns[1:]:
            raw.cells += [""] * count
        whole.raw_columns += [
            replace(raw, cells=[""] * before + raw.cells)
            for raw in table.raw_columns
            if raw is not flow and not all(map(is_blank, raw.cells))
        ]
        whole.places += [f"{place}, {flow.place}" for place in table.places]
        whole.other_rows += table.other_rows
        whole.questions += table.questions
        whole.warnings += table.warnings
        whole.left_out += table.left_out
    return [whole]
