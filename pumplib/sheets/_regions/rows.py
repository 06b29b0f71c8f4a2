"""Find tables whose points stand in rows, under a header of up to three lines."""

import re
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from pumplib.sheets._grids.grid import Grid
from pumplib.sheets._headers import read_header
from pumplib.sheets._numbers import is_numeric
from pumplib.sheets._regions.table import (
    SPEED,
    STATISTIC,
    RawColumn,
    TableRegion,
    cell_at,
    column_letters,
    has_malformed_numbers,
    is_note,
    is_value,
    join_header_rows,
)
from pumplib.sheets._text import normalise
from pumplib.sheets._vocabulary import RUN_VARIABLES


class _HeaderRows(NamedTuple):
    indices: list[int]
    headers: list[str]
    score: int


def _find_headers(rows: list[list[str]], score: Callable[[str], int]) -> list[_HeaderRows]:
    """The best header above each block of numbers. If none is good, only the best of all."""
    found: list[_HeaderRows] = []
    above: list[int] = []  # The last three rows of text.
    for number, row in enumerate(rows):
        if _is_ruled_line(row):
            continue
        values = [index for index, cell in enumerate(row) if is_value(cell)]
        if len(values) < 2:
            if sum(map(bool, row)) > 1:
                above = [*above[-2:], number]
            continue
        choices = []
        # One stray line may stand between a header and its points.
        for indices in [above[-n:] for n in (1, 2, 3)] + [above[-n:-1] for n in (2, 3)]:
            if indices and not any(is_numeric(cell) for n in indices for cell in rows[n]):
                headers = join_header_rows([rows[n] for n in indices])
                if sum(bool(cell_at(headers, index)) for index in values) > 1:
                    choices.append(_HeaderRows(indices, headers, sum(map(score, headers))))
        if choices:
            found.append(max(choices, key=lambda choice: (choice.score, choice.indices[-1])))
        above = []
    return [each for each in found if each.score >= 4] or sorted(found, key=lambda h: -h.score)[:1]


def points_in_rows(grid: Grid, score: Callable[[str], int]) -> list[TableRegion]:
    """The grid's tables. ``score`` gives a header 2 for a known name, and 1 for a unit."""
    rows = grid.rows
    found = _find_headers(rows, score)
    starts = [each.indices[0] for each in found] + [len(rows)]
    tables: list[TableRegion] = []
    above_table = list(enumerate(rows[: starts[0]], 1))
    sections = [
        (headers, *section)
        for (indices, headers, _), end in zip(found, starts[1:], strict=True)
        for section in _sections(grid, range(indices[-1] + 1, end), headers)
    ]
    for headers, body, points in sections:
        last = points[-1] if points and body.stop < len(rows) else body.stop
        others = [(n + 1, rows[n]) for n in sorted(set(body) - set(points)) if any(rows[n])]
        inside = [line for line in others if line[0] <= last]
        table = _table(grid, headers, points, body.start)
        table.other_rows = above_table + inside
        table.warnings += [
            f"row {number}: left out, since it is not a point: {' '.join(row)[:60]!r}"
            for number, row in others
            if points and _may_be_point(row, is_among_points=number <= points[-1])
        ]
        if tables and not above_table and [raw.header for raw in tables[-1].raw_columns] == headers:
            _append(tables[-1], table)
        else:
            tables.append(table)
        above_table = others[len(inside) :]
    return tables


def _sections(grid: Grid, body: range, headers: list[str]) -> list[tuple[range, list[int]]]:
    """The rows under one header, and their points, split at each line such as ``1450 rpm``."""
    rows = grid.rows
    # A row of malformed numbers is still a point, and must be reported as one.
    points = [
        n
        for n in body
        if (any(map(is_value, rows[n])) and not is_note(rows[n])) or has_malformed_numbers(rows[n])
    ]
    numbered = {n for n in points if rows[n][0].isdecimal()}
    if len(numbered) > 1 and not read_header(headers[0]).unit and _counts_from_one(rows, numbered):
        points = [n for n in points if not re.match(r"[^\W\d]{3}", rows[n][0])]
    cuts = [
        after
        for before, after in pairwise(points)
        if grid.body is None and any(map(_starts_run, rows[before + 1 : after]))
    ]
    return [
        (range(start, stop), [n for n in points if start <= n < stop])
        for start, stop in pairwise([body.start, *cuts, body.stop])
    ]


def _counts_from_one(rows: list[list[str]], numbered: set[int]) -> bool:
    return [rows[n][0] for n in sorted(numbered)] == [str(n + 1) for n in range(len(numbered))]


def _starts_run(row: list[str]) -> bool:
    line = " ".join(filter(None, row))
    key = re.split(r"[:=]| (?=[-+]?\d)", line.lstrip("# "))[0].strip()
    sets_variable = key != line and {"speed", *RUN_VARIABLES} & {*read_header(key).meanings}
    return any(row[:2]) and bool(sets_variable or SPEED.search(line) or re.search(r"\d ?Hz$", line))


def _may_be_point(row: list[str], *, is_among_points: bool) -> bool:
    """Whether a row that was left out looks enough like a point to need a warning."""
    cells = [cell for cell in row if cell]
    if _is_ruled_line(row) or STATISTIC.fullmatch(normalise(cells[0])) or _starts_run(row):
        return False
    if is_among_points:
        return len(cells) > 1 or bool(re.search(r"\d", cells[0]))
    return sum(map(is_numeric, cells)) > 1


def _is_ruled_line(row: list[str]) -> bool:
    return all(re.fullmatch(r"[-=_:+ ]*", cell) for cell in row)


def _table(grid: Grid, headers: list[str], points: list[int], first_row: int) -> TableRegion:
    rows = grid.rows
    raw_columns = [
        RawColumn(header, f"column {column_letters(i)}", i, [cell_at(rows[n], i) for n in points])
        for i, header in enumerate(headers)
    ]
    table = TableRegion(raw_columns, [f"row {n + 1}" for n in points], first_row=first_row)
    width = max(index for index, header in enumerate(headers) if header) + 1
    if grid.name is None:  # Only in a text file can rows differ in length.
        table.problems = [
            f"row {n + 1}: it has more numbers than the header has columns. If commas are both "
            "decimal marks and separators, save the file with semicolons."
            for n in points
            if len(rows[n]) > len(headers) and any(map(is_numeric, rows[n][width:]))
        ]
        numeric = [c.index for c in raw_columns if c.header and any(map(is_numeric, c.cells))]
        table.warnings = [
            f"row {n + 1}: it has {len(rows[n])} cells of {len(headers)}; the rest count as blank."
            for n in points
            if len(rows[n]) <= max(numeric, default=-1)
        ][:10]
    return table


def _append(table: TableRegion, more: TableRegion) -> None:
    """Add the points that follow a page break: a header repeated with no text above it."""
    for raw, rest in zip(table.raw_columns, more.raw_columns, strict=True):
        raw.cells += rest.cells
    table.places += more.places
    table.other_rows += more.other_rows
    table.problems += more.problems
    table.warnings += more.warnings
