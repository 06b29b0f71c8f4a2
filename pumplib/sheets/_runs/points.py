"""Which of a table's rows are points, and the values that tell their curves apart."""

import numpy as np

from pumplib.physics._types import Floats
from pumplib.sheets._meanings.columns import ColumnMapping
from pumplib.sheets._meanings.resolver import INLET, OUTLET, ColumnResolver, pascals
from pumplib.sheets._meanings.table import ParsedTable
from pumplib.sheets.quantities import FLOWS, INLET_PRESSURES, QUANTITIES, Role


def used_columns(parsed: ParsedTable) -> list[ColumnMapping]:
    return [column for column in parsed.columns if column.meaning in QUANTITIES and column.cells]


def point_indices(parsed: ParsedTable) -> list[int]:
    """The rows that are points. One with only a number, or a speed filled in ahead, is not."""
    flows = (*FLOWS, "volume", "fill_time")
    columns = [
        column
        for column in used_columns(parsed)
        if not column.is_printed
        and (column.meaning in flows or Role.CONDITION not in QUANTITIES[column.meaning].role)
    ]
    points = [n for n in range(len(parsed.table.places)) if any(c.cells[n] for c in columns)]
    # Numbers after a gap, none of them a flow, are sums about the table.
    flow_columns = [column for column in columns if column.meaning in flows]
    has_flow = [n for n in points if any(c.cells[n] or n in c.bad_cells for c in flow_columns)]
    if gaps := [at for at in parsed.table.breaks if len(has_flow) > 1 and at > has_flow[-1]]:
        end = min(gaps)
        points = [n for n in points if n < end]
    # In a long table, a few rows with no flow are gaps in the record, not a mistake to mend.
    is_long = len(points) >= 100 and len(has_flow) > 0.95 * len(points)
    return has_flow if is_long else points


def inlet_pressures(resolver: ColumnResolver) -> Floats | None:
    """Values that move with the inlet's pressure, in Pa; None if the table has none."""
    for column in resolver.find(*INLET, "npsh"):
        if column.cells:
            return -pascals(column) if column.meaning == "inlet_vacuum" else pascals(column)
    return None


def heads(resolver: ColumnResolver) -> Floats | None:
    """Values in proportion to the head at each point, near enough to compare curves."""
    for column in resolver.find("head", "differential_pressure"):
        if any(column.cells):
            return column.si
    outlets = [column for column in resolver.find(*OUTLET) if column.cells]
    if not outlets:
        return None
    inlets = resolver.find(*INLET_PRESSURES)
    inlet = inlet_pressures(resolver) if inlets and inlets[0].unit and outlets[0].unit else None
    if inlet is None or ("absolute" in inlets[0].meaning) != ("absolute" in outlets[0].meaning):
        return pascals(outlets[0])
    return pascals(outlets[0]) - inlet


def spread(values: Floats) -> float:
    """The largest value less the smallest; 0 if there are none."""
    known = values[np.isfinite(values)]
    return float(np.ptp(known)) if known.size else 0.0
