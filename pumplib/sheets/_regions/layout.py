"""Find the tables in a grid: with points in rows, in columns, or as a digitiser's curves."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from pumplib.errors import InputError
from pumplib.sheets._grids.grid import Grid
from pumplib.sheets._headers import is_unit, read_header
from pumplib.sheets._regions.condition_blocks import merge_condition_tables, split_side_block
from pumplib.sheets._regions.rows import points_in_rows
from pumplib.sheets._regions.table import (
    NUMBER_START,
    SUMMARY,
    RawColumn,
    TableRegion,
    cell_at,
    column_letters,
    has_malformed_numbers,
    is_value,
    join_header_rows,
)
from pumplib.sheets._text import normalise

_CURVE = re.compile(r"(\d+(?:\.\d+)?)[_ ](?:\d+[_ ])?(.+?)(?:x| vs )(flow|q|debit)", re.IGNORECASE)


def find_tables(grid: Grid, is_known: Callable[[str], bool]) -> list[TableRegion]:
    """The grid's tables. ``is_known`` says whether a header has a meaning."""
    if curves := _curve_pairs(grid.rows):
        return [curves]
    rows, side_block = split_side_block(grid.rows) if grid.body is None else (grid.rows, [])
    tables = _best_layout(replace(grid, rows=rows), is_known)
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


def _best_layout(grid: Grid, is_known: Callable[[str], bool]) -> list[TableRegion]:
    """Points in rows or in columns, whichever gives more known headers and units."""

    def score(header: str) -> int:
        return 2 * is_known(header) + is_unit(read_header(header).unit)

    def total(table: TableRegion) -> int:
        return sum(score(raw.header) for raw in table.raw_columns if _has_points(raw, table))

    in_rows = merge_condition_tables(points_in_rows(grid, score), is_known)
    in_columns = _points_in_columns(grid.rows)
    is_transposed = max(map(total, in_columns), default=0) > max(map(total, in_rows), default=0)
    return in_columns if is_transposed else in_rows


def _has_points(raw: RawColumn, table: TableRegion) -> bool:
    """A line such as ``speed | 2900`` is no evidence that points stand in columns."""
    return table.first_row is not None or sum(map(is_value, raw.cells)) > 1


def _points_in_columns(rows: list[list[str]]) -> list[TableRegion]:
    """Transposed tables: each row is a quantity, with its header on the left."""
    starts = {
        number: next(index for index, cell in enumerate(row) if NUMBER_START.match(cell))
        for number, row in enumerate(rows)
        if any(map(is_value, row)) or has_malformed_numbers(row)
    }
    counts = {n: sum(bool(NUMBER_START.match(cell)) for cell in rows[n]) for n in starts}
    labelled = [n for n, start in starts.items() if any(rows[n][:start]) and counts[n] > 1]
    if not labelled or len(labelled) > 2000:
        return []
    left = min(starts[n] for n in labelled)
    # A row with one value belongs to the table when it touches it: its cells were merged.
    members = set(labelled)
    for number in [*starts, *reversed(starts)]:
        neighbours = {number - 1, number + 1} & members
        if neighbours and starts[number] >= left and any(rows[number][:left]):
            single = [cell for cell in rows[number][left:] if cell]
            if len(single) == 1 and not re.search("[:=]$", " ".join(rows[number][:left]).strip()):
                members.add(number)

    def label(number: int) -> str:
        return join_header_rows([[cell] for cell in rows[number][:left] if cell] or [[""]])[0]

    def has_flow(block: list[int]) -> bool:
        return any("flow" in read_header(label(n)).meanings for n in block)

    ordered = sorted(members)
    gaps = [i for i in range(1, len(ordered)) if ordered[i] > ordered[i - 1] + 1]
    # A gap starts a new table only if there is a flow on both sides of it.
    blocks: list[list[int]] = []
    for start, end in pairwise([0, *gaps, len(ordered)]):
        if blocks and not (has_flow(blocks[-1]) and has_flow(ordered[start:end])):
            blocks[-1] += ordered[start:end]
        else:
            blocks.append(ordered[start:end])

    tables, done = [], 0
    for block in blocks:
        width = max(len(rows[n]) for n in block)
        points = [
            i for i in range(left, width) if any(is_value(cell_at(rows[n], i)) for n in block)
        ]
        heading = rows[block[0] - 1] if block[0] else []
        points = [
            i
            for i in points
            if not any(
                SUMMARY.fullmatch(normalise(cell_at(row, i))) for row in (heading, rows[block[0]])
            )
        ]
        raw_columns = [
            RawColumn(label(n), f"row {n + 1}", index, [cell_at(rows[n], i) for i in points])
            for index, n in enumerate(block)
        ]
        end = len(rows) if block is blocks[-1] else block[-1] + 1
        other_rows = [(n + 1, rows[n]) for n in range(done, end) if n not in members]
        places = [f"column {column_letters(i)}" for i in points]
        tables.append(TableRegion(raw_columns, places, other_rows))
        done = end
    return tables


def _curve_pairs(rows: list[list[str]]) -> TableRegion | None:
    """A digitiser's export: an X,Y pair of columns for each curve, under the curve's name."""
    filled = [n for n, row in enumerate(rows[:50]) if any(row)]
    pairs = [p for p in pairwise(filled) if re.fullmatch("(XY)+", "".join(rows[p[1]]).upper())]
    if not pairs:
        return None
    names, axes = pairs[0]  # The row of the curves' names, and the row of X and Y.
    points: list[dict[str, str]] = []
    places = []
    for index in [i for i, cell in enumerate(rows[axes]) if cell.upper() == "X"]:
        name = cell_at(rows[names], index)
        match = _CURVE.fullmatch(name)
        x_column, y_column = column_letters(index), column_letters(index + 1)
        if not (match or read_header(name).meanings):
            raise InputError(
                f"row {names + 1}, column {x_column}: name the curve {name[:60]!r} by what "
                "it shows, as in `head`, or with its impeller, as in `261_headxflow`."
            )
        for number, row in enumerate(rows[axes + 1 :], axes + 2):
            if cell_at(row, index) or cell_at(row, index + 1):
                point = {"impeller": match[1]} if match else {}
                point["flow"] = cell_at(row, index)
                point[match[2] if match else name] = cell_at(row, index + 1)
                points.append(point)
                places.append(f"row {number}, columns {x_column}-{y_column}")
    headers = dict.fromkeys(header for point in points for header in point)
    raw_columns = [
        RawColumn(header, "curve", index, [point.get(header, "") for point in points])
        for index, header in enumerate(headers)
    ]
    return TableRegion(raw_columns, places, list(enumerate(rows[:names], 1)), is_catalogue=True)
