"""Find tables whose points stand in columns, with a header at the left of each row."""

import re
from itertools import pairwise

from pumplib.sheets._headers import read_header
from pumplib.sheets._numbers import is_error
from pumplib.sheets._regions.table import (
    NUMBER_START,
    SUMMARY,
    RawColumn,
    Search,
    TableRegion,
    cell_at,
    has_malformed_numbers,
    is_value,
    join_header_rows,
    name_rows,
)
from pumplib.sheets._text import normalise


def points_in_columns(rows: list[list[str]], search: Search) -> list[TableRegion]:
    """Transposed tables: each row is a quantity, with its header on the left."""
    starts = {
        number: next(index for index, cell in enumerate(row) if _starts_as_value(cell))
        for number, row in enumerate(rows)
        if search.wants(number) and (any(map(is_value, row)) or has_malformed_numbers(row))
    }
    counts = {n: sum(map(_starts_as_value, rows[n])) for n in starts}
    labelled = [n for n, start in starts.items() if any(rows[n][:start]) and counts[n] > 1]
    if not labelled or len(labelled) > 2000:
        return []
    first_number = min(starts[n] for n in labelled)
    left = _first_point_column(rows, {n: starts[n] for n in labelled})
    # A row with one value belongs to the table when it touches it: its cells were merged.
    members = set(labelled)
    for number in [*starts, *reversed(starts)]:
        neighbours = {number - 1, number + 1} & members
        if neighbours and starts[number] >= left and any(rows[number][:left]):
            single = [cell for cell in rows[number][left:] if cell]
            if len(single) == 1 and not re.search("[:=]$", " ".join(rows[number][:left]).strip()):
                members.add(number)

    def label(number: int) -> str:
        cells = [cell for cell in rows[number][:left] if cell]
        if left > first_number:  # A catalogue: its flows' header, or a pump's name.
            flows = [at for at, cell in enumerate(cells) if "flow" in read_header(cell).meanings]
            units = [read_header(c).unit for c in cells[1:] if "head" in read_header(c).meanings]
            cells = cells[flows[0] :] if flows else cells[:1] + list(filter(None, units))
        return join_header_rows([[cell] for cell in cells] or [[""]])[0]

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
        summaries = [
            i
            for i in points
            if any(
                SUMMARY.fullmatch(normalise(cell_at(row, i))) for row in (heading, rows[block[0]])
            )
        ]
        points = [i for i in points if i not in summaries]
        raw_columns = [
            RawColumn(label(n), f"row {n + 1}", index, [cell_at(rows[n], i) for i in points])
            for index, n in enumerate(block)
        ]
        end = len(rows) if block is blocks[-1] else block[-1] + 1
        other_rows = [(n + 1, rows[n]) for n in range(done, end) if n not in members]
        left_out = [f"{search.column(i)} -> left out (a summary)" for i in summaries]
        left_out += [
            f"{search.column(i)} -> left out (it has no flow)"
            for i in range(first_number, left)
            if any(is_value(cell_at(rows[n], i)) for n in block)
        ]
        outside = [n for n, row in other_rows if not search.wants(n - 1) and _has_series(row)]
        if outside:
            other_rows = [(n, row) for n, row in other_rows if n not in outside]
            left_out.append(f"{name_rows(outside)} -> left out (outside --rows)")
        places = [search.column(i) for i in points]
        tables.append(TableRegion(raw_columns, places, other_rows, left_out=left_out))
        done = end
    return tables


def _first_point_column(rows: list[list[str]], starts: dict[int, int]) -> int:
    """Where the points start. ``starts`` has each labelled row's first number.

    A catalogue heads its table with the flows, and may put each pump's rated power before them.
    """
    top, left = min(starts), min(starts.values())
    labels = rows[top][: starts[top]]
    if all(labels[left:]) and any("flow" in read_header(cell).meanings for cell in labels[left:]):
        return starts[top]
    return left


def _starts_as_value(cell: str) -> bool:
    return bool(NUMBER_START.match(cell)) or is_error(cell)


def _has_series(row: list[str]) -> bool:
    return sum(map(is_value, row)) > 1
