"""Find tables whose points stand in rows, under a header of up to three lines or under none."""

import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from pumplib.sheets._grids.grid import Grid
from pumplib.sheets._headers import read_header, unit_in
from pumplib.sheets._numbers import is_blank, is_numeric, split_value
from pumplib.sheets._regions.table import (
    SPEED,
    STATISTIC,
    RawColumn,
    Search,
    TableRegion,
    cell_at,
    has_malformed_numbers,
    is_note,
    is_value,
    join_header_rows,
    name_rows,
)
from pumplib.sheets._text import normalise
from pumplib.sheets._vocabulary import RUN_VARIABLES
from pumplib.sheets.questions import Question

# Two known names, or one and two units.
_GOOD_SCORE = 4
# A line among the points that states one of these starts a new table.
_SETTINGS = {"speed", "frequency", "voltage", "duty_cycle", "density", "stages", *RUN_VARIABLES}
_WORD = re.compile(r"[^\W\d]{3}")


class _HeaderRows(NamedTuple):
    indices: list[int]
    headers: list[str]
    score: int
    starts_table: bool = True


def points_in_rows(grid: Grid, search: Search) -> list[TableRegion]:
    """The grid's tables that have a header."""
    found = _find_headers(grid.rows, search)
    if search.rows and (chosen := _headers_for_rows(found, search.rows)):
        return _tables(grid, search, chosen, [])
    good = [each for each in found if each.score >= _GOOD_SCORE]
    good = good or sorted(found, key=lambda each: -each.score)[:1]
    others = [each.indices[0] for each in found if each.starts_table and each not in good]
    return _tables(grid, search, good, others)


def points_with_no_header(grid: Grid, search: Search) -> list[TableRegion]:
    """The rows of numbers as one table, whose columns are known only by their position."""
    numeric = [n for n, row in enumerate(grid.rows) if search.wants(n) and _is_series(row)]
    if not numeric:
        return []
    width = max(len(grid.rows[n]) for n in numeric)
    if search.rows is None and len(numeric) < 2:
        return []
    # One number merged over the columns is a name, such as an impeller's diameter.
    is_name = len({*grid.rows[numeric[0]]} - {"", "0"}) == 1 and "0" not in grid.rows[numeric[0]]
    start = numeric[1] if is_name and len(numeric) > 2 else numeric[0]
    tables = _tables(grid, search, [_HeaderRows([start, start - 1], [""] * width, 0)], [])
    if start and len(above := {*grid.rows[start - 1]} - {""}) == 1:
        tables[0].label = str(above.pop())[:40]
    return tables


def _is_series(row: list[str]) -> bool:
    return sum(map(is_value, row)) > 1


def _find_headers(rows: list[list[str]], search: Search) -> list[_HeaderRows]:
    """The best header above each block of numbers."""
    found: list[_HeaderRows] = []
    above: list[int] = []  # The last three rows of text.
    for number, row in enumerate(rows):
        if _is_ruled_line(row):
            continue
        if _heads_matrix(row, rows[number + 1 : number + 3]):
            found.append(_HeaderRows([number], [str(cell) for cell in row], _GOOD_SCORE))
            above = []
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
                named = sum(not is_blank(cell_at(headers, index)) for index in values)
                if named > 1:
                    score = sum(map(search.score, headers))
                    # A remark of two cells among the points is no header.
                    is_apart = not indices[0] or not _is_series(rows[indices[0] - 1])
                    starts_table = named > len(values) / 2 and (is_apart or score > 1)
                    choices.append(_HeaderRows(indices, headers, score, starts_table))
        if choices:
            found.append(max(choices, key=lambda choice: (choice.score, choice.indices[-1])))
        above = []
    return found


def _heads_matrix(row: list[str], below: list[list[str]]) -> bool:
    """Whether a row is a header such as ``Q (m3/h) | 160 | 140``, with a number for each curve."""
    if len(row) < 3 or len(below) < 2 or is_value(row[0]) or not all(map(is_numeric, row[1:3])):
        return False
    is_axis = {"flow", "head"} & {*read_header(row[0]).meanings}
    return bool(is_axis) and all(_is_series(each) and is_numeric(each[0]) for each in below)


def _headers_for_rows(found: list[_HeaderRows], rows: range) -> list[_HeaderRows]:
    """The good headers, and any other that stands over the rows that the user wants."""
    headers = [each for each in found if each.score >= _GOOD_SCORE or each.starts_table]
    ends = [each.indices[0] for each in headers[1:]] + [rows.stop]
    return [
        each
        for each, end in zip(headers, ends, strict=False)
        if each.score >= _GOOD_SCORE or (each.indices[-1] < rows.stop and end >= rows.start)
    ]


def _tables(
    grid: Grid, search: Search, found: list[_HeaderRows], unknown_starts: list[int]
) -> list[TableRegion]:
    """The tables under these headers. Each ends where a table of something else starts."""
    rows = grid.rows
    starts = [each.indices[0] for each in found] + [len(rows)]
    tables: list[TableRegion] = []
    above_table = list(enumerate(rows[: starts[0]], 1))
    for (indices, headers, *_), end in zip(found, starts[1:], strict=True):
        under = range(indices[-1] + 1, end)
        points = _points(rows, under, headers)
        stop = min((n for n in unknown_starts if points and points[0] < n < end), default=end)
        unknown = {n for n in points if n >= stop}
        sections = _sections(grid, under, [n for n in points if n < stop])
        for body, members in sections:
            last = members[-1] if members and body.stop < len(rows) else body.stop
            others = [(n + 1, rows[n]) for n in sorted({*body} - {*members} - unknown)]
            others = [line for line in others if any(line[1])]
            inside = [line for line in others if line[0] <= last]
            table = _table(grid, search, headers, members, body.start)
            table.other_rows = above_table + inside
            table.warnings += [
                f"row {number}: left out, since it is not a point: {' '.join(row)[:60]!r}"
                for number, row in others
                if members and search.wants(number - 1) and _may_be_point(row, number, members)
            ]
            if tables and not above_table and _headers(tables[-1]) == headers:
                _append(tables[-1], table)
            else:
                tables.append(table)
            above_table = others[len(inside) :]
        if unknown:
            tables[-1].warnings.append(
                f"{name_rows(n + 1 for n in unknown)}: left out, since their headers are not "
                f"known. To read them, give --rows {min(unknown) + 1}:{max(unknown) + 1}"
            )
    return tables


def _points(rows: list[list[str]], under: range, headers: list[str]) -> list[int]:
    """The rows that are points. One of malformed numbers is too, and must be reported as one."""
    points = [
        n
        for n in under
        if (any(map(is_value, rows[n])) and not is_note(rows[n]) and not _is_setting(rows[n]))
        or has_malformed_numbers(rows[n])
    ]
    numbered = {n for n in points if rows[n][0].isdecimal()}
    if len(numbered) > 1 and not read_header(headers[0]).unit and _counts_from_one(rows, numbered):
        points = [n for n in points if not _WORD.match(rows[n][0])]
    return _without_notes_below(rows, points, headers)


def _without_notes_below(rows: list[list[str]], points: list[int], headers: list[str]) -> list[int]:
    """The points, less the rows after a gap that have a word where the points have numbers."""
    gaps = [at for at in range(2, len(points)) if points[at] > points[at - 1] + 1]
    if not gaps:
        return points
    counts = Counter(i for n in points[: gaps[0]] for i, c in enumerate(rows[n]) if is_value(c))
    numeric = [i for i, count in counts.items() if count > gaps[0] / 2 and cell_at(headers, i)]

    def is_labelled(row: list[str]) -> bool:
        cells = [cell for index in numeric if not is_blank(cell := cell_at(row, index))]
        has_word = any(_WORD.match(cell) and not is_value(cell) for cell in cells)
        has_name = any(cell[0].isalpha() for cell in cells)
        return not cells or has_word or (has_name and not any(map(is_numeric, cells)))

    blocks = [points[start:stop] for start, stop in pairwise([*gaps, len(points)])]
    notes = {n for block in blocks if all(is_labelled(rows[n]) for n in block) for n in block}
    return [n for n in points if n not in notes]


def _sections(grid: Grid, body: range, points: list[int]) -> list[tuple[range, list[int]]]:
    """The rows under one header, and their points, split at each line such as ``1450 rpm``."""
    cuts = [
        after
        for before, after in pairwise(points)
        if grid.body is None and any(map(_starts_run, grid.rows[before + 1 : after]))
    ]
    return [
        (range(start, stop), [n for n in points if start <= n < stop])
        for start, stop in pairwise([body.start, *cuts, body.stop])
    ]


def _counts_from_one(rows: list[list[str]], numbered: set[int]) -> bool:
    return [rows[n][0] for n in sorted(numbered)] == [str(n + 1) for n in range(len(numbered))]


def _is_setting(row: list[str]) -> bool:
    """Whether a row is only a value such as ``1450 rpm``, ``35 Hz`` or ``24 V``."""
    cells = [cell for cell in row if cell]
    unit = split_value(cells[0])[1] if len(cells) == 1 and is_value(cells[0]) else ""
    return unit == "Hz" or bool(unit and (unit_in(unit, "speed") or unit_in(unit, "voltage")))


def _starts_run(row: list[str]) -> bool:
    line = " ".join(filter(None, row))
    key = re.split(r"[:=]| (?=[-+]?\d)", line.lstrip("# "))[0].strip()
    header = read_header(key)
    sets_variable = key != line and _SETTINGS & {*header.meanings, *header.needs_unit}
    is_stated = SPEED.search(line) or re.search(r"\d ?Hz$", line) or _is_setting(row)
    return any(row[:2]) and bool(sets_variable or is_stated)


def _may_be_point(row: list[str], number: int, points: list[int]) -> bool:
    """Whether a row that was left out looks enough like a point to need a warning."""
    cells = [cell for cell in row if cell]
    if _is_ruled_line(row) or STATISTIC.fullmatch(normalise(cells[0])) or _starts_run(row):
        return False
    if cells[0].endswith(":") and number > points[-1]:
        return False
    if number <= points[-1]:
        return len(cells) > 1 or bool(re.search(r"\d", cells[0]))
    return sum(map(is_numeric, cells)) > 1


def _is_ruled_line(row: list[str]) -> bool:
    return all(re.fullmatch(r"[-=_:+ ]*", cell) for cell in row)


def _headers(table: TableRegion) -> list[str]:
    return [raw.header for raw in table.raw_columns]


def _table(
    grid: Grid, search: Search, headers: list[str], members: list[int], first_row: int
) -> TableRegion:
    rows, points = grid.rows, [n for n in members if search.wants(n)]
    raw_columns = [
        RawColumn(
            header, search.column(i), search.first_column + i, [cell_at(rows[n], i) for n in points]
        )
        for i, header in enumerate(headers)
    ]
    table = TableRegion(
        raw_columns,
        [f"row {n + 1}" for n in points],
        first_row=first_row,
        row_numbers=[n + 1 for n in points],
        breaks={
            at: " ".join(cell for row in rows[before + 1 : after] for cell in row if cell)
            for at, (before, after) in enumerate(pairwise(points), 1)
            if after > before + 1
        },
    )
    if outside := [n + 1 for n in members if not search.wants(n)]:
        table.left_out.append(f"{name_rows(outside)} -> left out (outside --rows)")
    if grid.name is None:  # Only in a text file can rows differ in length.
        _check_lengths(table, [rows[n] for n in points])
    return table


def _check_lengths(table: TableRegion, rows: list[list[str]]) -> None:
    headers, numbered = _headers(table), list(zip(table.row_numbers, rows, strict=True))
    width = max((index + 1 for index, header in enumerate(headers) if header), default=0)
    long = [n for n, row in numbered if row[len(headers) :] and any(map(is_numeric, row[width:]))]
    if long:
        why = (
            "there are more numbers than the header has columns. If commas are both decimal "
            "marks and separators, save the file with semicolons."
        )
        table.questions.append(Question(name_rows(long), why))
    numeric = [
        index
        for index, raw in enumerate(table.raw_columns)
        if (raw.header or not width) and any(map(is_numeric, raw.cells))
    ]
    table.warnings += [
        f"row {n}: it has {len(row)} cells of {len(headers)}; the rest count as blank."
        for n, row in numbered
        if len(row) <= max(numeric, default=-1)
    ][:10]


def _append(table: TableRegion, more: TableRegion) -> None:
    """Add the points that follow a page break: a header repeated with no text above it."""
    count = len(table.places)
    if count and more.places:
        table.breaks |= {count: ""} | {count + at: text for at, text in more.breaks.items()}
    for raw, rest in zip(table.raw_columns, more.raw_columns, strict=True):
        raw.cells += rest.cells
    table.places += more.places
    table.row_numbers += more.row_numbers
    table.other_rows += more.other_rows
    table.questions += more.questions
    table.warnings += more.warnings
    table.left_out += more.left_out
