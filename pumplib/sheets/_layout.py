"""Find the tables in a grid: with points in rows, in columns, or as a digitiser's curves."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from pumplib.errors import InputError
from pumplib.sheets._asides import cut_aside, fold_conditions
from pumplib.sheets._files import Grid
from pumplib.sheets._headers import is_unit, read_header
from pumplib.sheets._markup import squash
from pumplib.sheets._rows import points_in_rows
from pumplib.sheets._table import (
    FIGURE,
    SUMMARY,
    Field,
    TableRegion,
    cell_at,
    is_damaged,
    is_value,
    joined,
    letters,
)

_CURVE = re.compile(r"(\d+(?:\.\d+)?)[_ ](?:\d+[_ ])?(.+?)(?:x| vs )(flow|q|debit)", re.IGNORECASE)


def find_tables(grid: Grid, is_named: Callable[[str], bool]) -> list[TableRegion]:
    """The grid's tables. ``is_named`` knows the headers that the user has explained."""
    if curves := _curve_pairs(grid.rows):
        return [curves]
    rows, aside = cut_aside(grid.rows) if grid.body is None else (grid.rows, [])
    tables = _find(replace(grid, rows=rows), is_named)
    if len(tables) == 1:
        tables[0].lines += aside
    elif tables:
        tables[0].doubts += [
            f"row {number}: {' '.join(row).strip()[:60]!r} is not used, since it could belong to "
            "any of the tables. Put it above its own."
            for number, row in aside
            if re.search(r"\d", "".join(row))
        ]
    return tables


def _find(grid: Grid, is_named: Callable[[str], bool]) -> list[TableRegion]:
    def score(header: str) -> int:
        read = read_header(header)
        return 2 * (bool(read.meanings) or is_named(header)) + is_unit(read.unit)

    def best(tables: list[TableRegion]) -> int:
        return max(
            (sum(score(f.header) for f in t.fields if _several(f, t)) for t in tables), default=-1
        )

    in_rows = fold_conditions(points_in_rows(grid, score), is_named)
    in_columns = _points_in_columns(grid.rows)
    return in_columns if best(in_columns) > max(best(in_rows), 0) else in_rows


def _several(column: Field, table: TableRegion) -> bool:
    """A line such as ``speed | 2900`` is no evidence that points stand in columns."""
    return table.first_row is not None or sum(map(is_value, column.cells)) > 1


def _points_in_columns(rows: list[list[str]]) -> list[TableRegion]:
    starts = {
        number: next(index for index, cell in enumerate(row) if FIGURE.match(cell))
        for number, row in enumerate(rows)
        if any(map(is_value, row)) or is_damaged(row)
    }
    counts = {n: sum(bool(FIGURE.match(cell)) for cell in rows[n]) for n in starts}
    labelled = [n for n, start in starts.items() if any(rows[n][:start]) and counts[n] > 1]
    if not labelled or len(labelled) > 2000:
        return []
    left = min(starts[n] for n in labelled)
    # A row with one value belongs to the table when it touches it: its cells were merged.
    members = set(labelled)
    for number in [*starts, *reversed(starts)]:
        touches = {number - 1, number + 1} & members
        if touches and starts[number] >= left and any(rows[number][:left]):
            single = [cell for cell in rows[number][left:] if cell]
            if len(single) == 1 and not re.search("[:=]$", " ".join(rows[number][:left]).strip()):
                members.add(number)

    def label(number: int) -> str:
        return joined([[cell] for cell in rows[number][:left] if cell] or [[""]])[0]

    def has_flow(block: list[int]) -> bool:
        return any("flow" in read_header(label(n)).meanings for n in block)

    ordered = sorted(members)
    cuts = [
        0,
        *(i for i in range(1, len(ordered)) if ordered[i] > ordered[i - 1] + 1),
        len(ordered),
    ]
    blocks: list[list[int]] = []
    for start, end in pairwise(cuts):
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
                SUMMARY.fullmatch(squash(cell_at(row, i))) for row in (heading, rows[block[0]])
            )
        ]
        fields = [
            Field(label(n), f"row {n + 1}", index, [cell_at(rows[n], i) for i in points])
            for index, n in enumerate(block)
        ]
        end = len(rows) if block is blocks[-1] else block[-1] + 1
        lines = [(n + 1, rows[n]) for n in range(done, end) if n not in members]
        tables.append(TableRegion(fields, [f"column {letters(i)}" for i in points], lines))
        done = end
    return tables


def _curve_pairs(rows: list[list[str]]) -> TableRegion | None:
    """A digitiser's export: an X,Y pair of columns for each curve, under the curve's name."""
    filled = [n for n, row in enumerate(rows[:50]) if any(row)]
    heads = [p for p in pairwise(filled) if re.fullmatch("(XY)+", "".join(rows[p[1]]).upper())]
    if not heads:
        return None
    names, axes = heads[0]
    points: list[dict[str, str]] = []
    places = []
    for index in [i for i, cell in enumerate(rows[axes]) if cell.upper() == "X"]:
        name = cell_at(rows[names], index)
        match = _CURVE.fullmatch(name)
        if not (match or read_header(name).meanings):
            raise InputError(
                f"row {names + 1}, column {letters(index)}: name the curve {name[:60]!r} by what "
                "it shows, as in `head`, or with its impeller, as in `261_headxflow`."
            )
        for number, row in enumerate(rows[axes + 1 :], axes + 2):
            if cell_at(row, index) or cell_at(row, index + 1):
                point = {"impeller": match[1]} if match else {}
                point |= {
                    "flow": cell_at(row, index),
                    match[2] if match else name: cell_at(row, index + 1),
                }
                points.append(point)
                places.append(f"row {number}, columns {letters(index)}-{letters(index + 1)}")
    headers = dict.fromkeys(header for point in points for header in point)
    fields = [
        Field(header, "curve", index, [point.get(header, "") for point in points])
        for index, header in enumerate(headers)
    ]
    return TableRegion(fields, places, list(enumerate(rows[:names], 1)), is_catalogue=True)
