"""Find tables whose points stand in rows, under a header of up to three lines."""

import re
from collections.abc import Callable
from itertools import pairwise

from pumplib.sheets._digits import is_numeric
from pumplib.sheets._files import Grid
from pumplib.sheets._headers import read_header
from pumplib.sheets._markup import squash
from pumplib.sheets._remarks import SPEED
from pumplib.sheets._table import (
    STATISTIC,
    Field,
    TableRegion,
    cell_at,
    is_damaged,
    is_remark,
    is_value,
    joined,
    letters,
)

_SERIES = {"speed", "impeller", "suction_lift", "exposure"}


def points_in_rows(grid: Grid, score: Callable[[str], int]) -> list[TableRegion]:
    rows = grid.rows
    heads: list[tuple[list[int], list[str], int]] = []
    above: list[int] = []
    for number, row in enumerate(rows):
        if _is_rule(row):
            continue
        values = [index for index, cell in enumerate(row) if is_value(cell)]
        if len(values) < 2:
            if not values or not above or sum(map(bool, row)) > 1:
                above = [*above[-2:], number] if sum(map(bool, row)) > 1 else above
            continue
        choices = []
        # One stray line may stand between a header and its points.
        for own in [above[-n:] for n in (1, 2, 3)] + [above[-n:-1] for n in (2, 3)]:
            if own and not any(is_numeric(cell) for line in own for cell in rows[line]):
                headers = joined([rows[line] for line in own])
                if sum(bool(cell_at(headers, index)) for index in values) > 1:
                    choices.append((own, headers, sum(map(score, headers))))
        if choices:
            heads.append(max(choices, key=lambda choice: (choice[2], choice[0][-1])))
        above = []
    heads = [head for head in heads if head[2] >= 4] or sorted(heads, key=lambda h: -h[2])[:1]

    tables: list[TableRegion] = []
    lines = list(enumerate(rows[: heads[0][0][0]], 1)) if heads else []
    ends = [head[0][0] for head in heads[1:]] + [len(rows)]
    sections = [
        (headers, *section)
        for (own, headers, _), end in zip(heads, ends, strict=False)
        for section in _sections(grid, range(own[-1] + 1, end), headers)
    ]
    for headers, body, points in sections:
        last = points[-1] if points and body.stop < len(rows) else body.stop
        others = [(n + 1, rows[n]) for n in sorted(set(body) - set(points)) if any(rows[n])]
        inside = [line for line in others if line[0] <= last]
        table = _table(grid, headers, points, body.start)
        table.lines = lines + inside
        table.doubts += [
            f"row {number}: left out, since it is not a point: {' '.join(row)[:60]!r}"
            for number, row in others
            if points and _may_be_missed(row, is_among_points=number <= points[-1])
        ]
        if tables and not lines and [f.header for f in tables[-1].fields] == headers:
            _continue(tables[-1], table)
        else:
            tables.append(table)
        lines = others[len(inside) :]
    return tables


def _sections(grid: Grid, body: range, headers: list[str]) -> list[tuple[range, list[int]]]:
    """The rows under one header, and their points. A line such as ``1450 rpm`` starts anew."""
    rows = grid.rows
    # A row of damaged numbers is still a point, and must be reported as one.
    points = [
        n
        for n in body
        if (any(map(is_value, rows[n])) and not is_remark(rows[n])) or is_damaged(rows[n])
    ]
    numbered = {n for n in points if rows[n][0].isdecimal()}
    if len(numbered) > 1 and not read_header(headers[0]).unit and _counts(rows, numbered):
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


def _counts(rows: list[list[str]], numbered: set[int]) -> bool:
    return [rows[n][0] for n in sorted(numbered)] == [str(n + 1) for n in range(len(numbered))]


def _starts_run(row: list[str]) -> bool:
    line = " ".join(filter(None, row))
    key = re.split(r"[:=]| (?=[-+]?\d)", line.lstrip("# "))[0].strip()
    is_series = SPEED.search(line) or (key != line and _SERIES & {*read_header(key).meanings})
    return any(row[:2]) and bool(is_series or re.search(r"\d ?Hz$", line))


def _may_be_missed(row: list[str], *, is_among_points: bool) -> bool:
    cells = [cell for cell in row if cell]
    if _is_rule(row) or STATISTIC.fullmatch(squash(cells[0])) or _starts_run(row):
        return False
    if is_among_points:
        return len(cells) > 1 or bool(re.search(r"\d", cells[0]))
    return sum(map(is_numeric, cells)) > 1


def _is_rule(row: list[str]) -> bool:
    return all(re.fullmatch(r"[-=_:+ ]*", cell) for cell in row)


def _table(grid: Grid, headers: list[str], points: list[int], first_row: int) -> TableRegion:
    rows = grid.rows
    fields = [
        Field(header, f"column {letters(index)}", index, [cell_at(rows[n], index) for n in points])
        for index, header in enumerate(headers)
    ]
    table = TableRegion(fields, [f"row {n + 1}" for n in points], first_row=first_row)
    width = max(index for index, header in enumerate(headers) if header) + 1
    if grid.name is None:
        table.problems = [
            f"row {n + 1}: it has more numbers than the header has columns. If commas are both "
            "decimal marks and separators, save the file with semicolons."
            for n in points
            if len(rows[n]) > len(headers) and any(map(is_numeric, rows[n][width:]))
        ]
        numeric = [f.index for f in fields if f.header and any(map(is_numeric, f.cells))]
        table.doubts = [
            f"row {n + 1}: it has {len(rows[n])} cells of {len(headers)}; the rest count as blank."
            for n in points
            if len(rows[n]) <= max(numeric, default=-1)
        ][:10]
    return table


def _continue(table: TableRegion, more: TableRegion) -> None:
    """A header repeated with nothing said above it is a page break."""
    for column, rest in zip(table.fields, more.fields, strict=True):
        column.cells += rest.cells
    table.places += more.places
    table.lines += more.lines
    table.problems += more.problems
    table.doubts += more.doubts
