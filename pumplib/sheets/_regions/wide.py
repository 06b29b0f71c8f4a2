"""Wide tables: several curves in one, or one that is continued in a block below."""

import re
from dataclasses import replace

import numpy as np

from pumplib.physics._types import Floats
from pumplib.sheets._headers import conditions_among, read_header, unit_in
from pumplib.sheets._numbers import is_blank, is_numeric, rough_numbers
from pumplib.sheets._regions.side_by_side import same_values
from pumplib.sheets._regions.table import RawColumn, Search, TableRegion
from pumplib.sheets._trend import trend

# Such as `q1 (l/s)` or `Head_2`: a name, a number, and maybe a unit.
_NUMBERED = re.compile(r"([^\d(\[]+?)[ _.-]?(\d{1,2})((?: ?[(\[].*|[ _/].*)?)")
_Series = dict[str, dict[int, RawColumn]]


def by_numbered_columns(table: TableRegion, search: Search) -> list[TableRegion]:
    """The curves in columns such as ``q1, q2, q3, h1, h2, h3``; none if there are no such columns.

    Each row may be a pump, or each number may be. The way in which head falls with flow decides.
    """
    series = _series(table)
    flows, heads = (
        next((columns for h, columns in series.items() if name in read_header(h).meanings), {})
        for name in ("flow", "head")
    )
    numbers = sorted(flows.keys() & heads.keys())
    if len(numbers) < 2 or not table.places:
        return []
    if any(search.stated(raw.header, -1) is not None for raw in [*flows.values(), *heads.values()]):
        return []
    if len(numbers) == 2 and same_values(flows[numbers[0]], flows[numbers[1]], "flow"):
        return []  # Two flowmeters and two gauges.
    series = {header: columns for header, columns in series.items() if len(columns) > 1}
    numbered = [raw for columns in series.values() for raw in columns.values()]
    others = [raw for raw in table.raw_columns if not any(raw is each for each in numbered)]
    flow, head = (np.array([rough_numbers(s[n].cells) for n in numbers]) for s in (flows, heads))
    has_names = any(_is_name(raw) for raw in others)
    if _share_falling(flow.T, head.T) + 0.1 * has_names > _share_falling(flow, head):
        return [_pump_per_row(table, series, numbers, others)]
    tables = []
    for number in numbers:
        own = [replace(c[number], header=header) for header, c in series.items() if number in c]
        part = replace(table, raw_columns=others + own, label=str(number))
        tables.append(part.with_points(range(len(table.places))))
    return tables


def _series(table: TableRegion) -> _Series:
    """The numbered columns, by their header without its number, and then by that number."""
    series: _Series = {}
    for raw in table.raw_columns:
        if match := _NUMBERED.fullmatch(raw.header):
            series.setdefault(match[1] + match[3], {})[int(match[2])] = raw
    return series


def _share_falling(flows: Floats, heads: Floats) -> float:
    """The share of the lines whose flows are in order, and whose heads fall with them."""
    is_curve = []
    for flow, head in zip(flows, heads, strict=True):
        steps = np.diff(flow[np.isfinite(flow)])
        is_curve.append(trend(flow, head) < 0 and ((steps > 0).all() or (steps < 0).all()))
    return float(np.mean(is_curve))


def _is_name(raw: RawColumn) -> bool:
    return all(raw.cells) and not any(map(is_numeric, raw.cells))


def _pump_per_row(
    table: TableRegion, series: _Series, numbers: list[int], others: list[RawColumn]
) -> TableRegion:
    """A table with a point in each row, and a column that names each point's pump."""
    points = [(row, number) for row in range(len(table.places)) for number in numbers]
    # Words tell more than numbers, but the first column may be a number that names the pump.
    named = [raw for raw in others if _is_name(raw)]
    named += [raw for raw in others[:1] if all(raw.cells) and not read_header(raw.header).meanings]
    name = next((raw for raw in named if len({*raw.cells}) == len(raw.cells)), None)
    names = replace(name, header=name.header or "pump") if name else None
    names = names or RawColumn("row", "the rows", -1, table.places)
    kept = [raw for raw in others if conditions_among(read_header(raw.header).meanings)]
    kept = [raw for raw in kept if "flow" not in read_header(raw.header).meanings]
    raw_columns = [replace(c, cells=[c.cells[row] for row, _ in points]) for c in [names, *kept]]
    for header, columns in series.items():
        cells = [columns[number].cells[row] if number in columns else "" for row, number in points]
        raw_columns.append(replace(columns[min(columns)], header=header, cells=cells))
    unused = [raw for raw in others if raw is not name and not any(raw is each for each in kept)]
    unused += [raw for columns in series.values() for n, raw in columns.items() if n not in numbers]
    left_out = [
        f"{raw.header!r} -> left out (it belongs to no point)"
        for raw in unused
        if not all(map(is_blank, raw.cells))
    ]
    return replace(
        table,
        raw_columns=raw_columns,
        places=[f"{table.places[row]}, point {number}" for row, number in points],
        row_numbers=[],
        breaks={},
        split_by=names.header,
        left_out=table.left_out + left_out,
    )


def by_named_pairs(table: TableRegion) -> list[TableRegion]:
    """A table for each pair of columns such as ``x_160, y_160``; none if there are others too."""
    named = [raw for raw in table.raw_columns if raw.header]
    pairs = list(zip(named[::2], named[1::2], strict=False))
    are_pairs = all(
        (x.header[0] + y.header[0]).lower() == "xy" and x.header[1:] == y.header[1:] != ""
        for x, y in pairs
    )
    if len(pairs) < 2 or len(named) % 2 or not are_pairs:
        return []
    tables = []
    for x, y in pairs:
        columns = [replace(x, header="flow"), replace(y, header="y")]
        part = replace(table, raw_columns=columns, label=x.header[1:].strip(" _-"))
        tables.append(part.with_points([n for n, cell in enumerate(x.cells) if cell or y.cells[n]]))
    return tables


def by_shared_flow(table: TableRegion, search: Search) -> list[TableRegion]:
    """A table for each column that the user calls a head, if there are several that differ.

    Another quantity that has as many columns gives one to each, in order.
    """
    by_meaning: dict[str, list[RawColumn]] = {}
    for raw in table.raw_columns:
        if any(raw.cells) and (meaning := search.stated(raw.header, raw.index)):
            by_meaning.setdefault(meaning, []).append(raw)
    # A catalogue may give each pump's flows at the same heads, in place of the reverse.
    name = max(("head", "flow"), key=lambda meaning: len(by_meaning.get(meaning, [])))
    heads = by_meaning.get(name, [])
    if all(_repeats(heads[0], other, name) for other in heads[1:]):
        return [table]
    series = [columns for columns in by_meaning.values() if len(columns) == len(heads)]
    are_named = len({head.header for head in heads}) == len(heads)
    tables = []
    for position, head in enumerate(heads):
        others = {
            raw.index for columns in series for raw in columns if raw is not columns[position]
        }
        part = replace(
            table,
            raw_columns=[raw for raw in table.raw_columns if raw.index not in others],
            label=read_header(head.header).name if are_named else "",
        )
        # A flow at which only the other pumps were read is no point of this one.
        own = [columns[position] for columns in series]
        has_value = [
            any(not is_blank(raw.cells[n]) for raw in own) for n in range(len(part.places))
        ]
        tables.append(part.with_points(np.flatnonzero(has_value).tolist()))
    return tables


def _repeats(first: RawColumn, second: RawColumn, meaning: str) -> bool:
    """Whether the second column is the first in another unit, or a second flowmeter's."""
    differ = read_header(first.header).unit != read_header(second.header).unit
    is_second_meter = meaning == "flow" and not is_numeric(first.header)
    return (differ or is_second_meter) and same_values(first, second, meaning)


def join_continued(tables: list[TableRegion], search: Search) -> list[TableRegion]:
    """Join a table with no flow to the one above, if it has as many rows: it is more columns."""

    def has_flow(table: TableRegion) -> bool:
        return any(
            search.meaning(raw) in ("flow", "mass_flow", "volume", "time?", "fill_time")
            or unit_in(read_header(raw.header).unit or "?", "flow")
            for raw in table.raw_columns
        )

    joined = tables[:1]
    for table in tables[1:]:
        above = joined[-1]
        are_alike = len(table.row_numbers) == len(above.row_numbers) > 2
        if not (are_alike and has_flow(above) and not has_flow(table)):
            joined.append(table)
            continue
        start = max(raw.index for raw in above.raw_columns) + 1
        above.raw_columns += [
            replace(raw, index=start + raw.index, place=f"{raw.place} of {table.where()}")
            for raw in table.raw_columns
        ]
        above.other_rows += table.other_rows
        above.questions += table.questions
        above.warnings += table.warnings
        above.notes.append(f"{table.where()} -> more columns of {above.where()}")
    return joined
