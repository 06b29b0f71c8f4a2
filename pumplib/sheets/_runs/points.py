"""Which of a table's rows are points, which run each belongs to, and what they lack."""

from itertools import groupby, pairwise

import numpy as np

from pumplib.physics.constants import RPM
from pumplib.sheets import options as limits
from pumplib.sheets._meanings.columns import ColumnMapping
from pumplib.sheets._meanings.parse import TOO_MANY_POINTS, ParsedTable, raise_problems
from pumplib.sheets._meanings.resolver import OUTLET
from pumplib.sheets._vocabulary import RUN_VARIABLES
from pumplib.sheets.quantities import QUANTITIES, Role

# A motor slips by less than this under load, so a wider step was set on purpose.
_SPEED_STEP = 0.08
_REQUIRED_CONDITIONS = {
    "fill_time": ["volume=20l"],
    "torque": ["speed=2900rpm"],
    "balance_mass": ["speed=2900rpm", "torque_arm=0.25m"],
    "balance_force": ["speed=2900rpm", "torque_arm=0.25m"],
}
NO_FLOW = "No column gives the flow. Name it, as in --column 'HEADER=flow:m3/h'"


def used_columns(parsed: ParsedTable) -> list[ColumnMapping]:
    return [column for column in parsed.columns if column.meaning in QUANTITIES and column.cells]


def point_indices(parsed: ParsedTable) -> list[int]:
    """The rows that are points. One with only a number, or a speed filled in ahead, is not."""
    flows = ("flow", "volume", "fill_time")
    columns = [
        column
        for column in used_columns(parsed)
        if not column.is_printed
        and (column.meaning in flows or Role.CONDITION not in QUANTITIES[column.meaning].role)
    ]
    return [n for n in range(len(parsed.table.places)) if any(c.cells[n] for c in columns)]


def missing_readings(parsed: ParsedTable) -> list[str]:
    """A problem for each reading that the table lacks, unless a column already asks about it."""
    find, stated = parsed.resolver.find, parsed.resolver.conditions
    has_question = any("--column" in problem for problem in parsed.problems)
    flows = find("flow", "fill_time")
    if not (flows or "flow" in stated or has_question):
        return [NO_FLOW]
    heads = find("head", "differential_pressure", *OUTLET, "throat_pressure", "throat_vacuum")
    if not (heads or has_question or parsed.resolver.kind in ("venturi", "catalogue")):
        return [
            "No column gives the head or the outlet pressure. Name it, as in "
            "--column 'HEADER=head:m', or give --kind venturi"
        ]
    if parsed.is_log:
        return []
    points = point_indices(parsed)
    if len(points) > limits.MAX_POINTS:
        return [TOO_MANY_POINTS]
    if not (points or parsed.problems):
        return ["Its table has no readings."]
    if not flows or any(column.problems for column in flows):
        return []
    if "flow" in stated and not any(flows[0].cells):
        return []
    if parsed.resolver.kind == "npsh" and sum(map(bool, flows[0].cells)) == 1:
        return []
    volumes = [column.si for column in find("volume")]
    return [
        f"{parsed.table.places[n]}, {flows[0].label}: the flow is "
        "blank. Give it (0 at shut-off), or remove the point."
        for n in points
        if not (any(flow.cells[n] for flow in flows) or any(volume[n] == 0 for volume in volumes))
    ]


def split_runs(parsed: ParsedTable) -> dict[str, list[int]]:
    """The points of each run in a table, by the label that ends the run's id."""
    points = list(range(len(parsed.table.places))) if parsed.is_log else point_indices(parsed)
    variables = parsed.resolver.find(*RUN_VARIABLES)
    columns = [c for c in variables if len(set(c.si[np.isfinite(c.si)])) > 1]
    if not columns or parsed.is_log:
        return _split_by_speed(parsed, points)
    runs: dict[str, list[int]] = {}
    for column in columns:
        for n in range(1, len(column.cells)):
            column.cells[n] = column.cells[n] or column.cells[n - 1]
    for n in points:
        levels = (f"{float(column.cells[n]):g}" for column in columns if column.cells[n])
        runs.setdefault("-".join(v.replace("-", "minus") for v in levels), []).append(n)
    if max(map(len, runs.values())) == 1:
        gauge = ["inlet_vacuum"] * (columns[0].meaning == "suction_lift")
        columns[0].ask("it changes at every point, but a run has one value.", [*gauge, "ignore"])
        raise_problems(columns[0].problems)
    return runs


def _split_by_speed(parsed: ParsedTable, points: list[int]) -> dict[str, list[int]]:
    """A run for each speed, unless one speed is stated to which all points are converted."""
    columns = parsed.resolver.find("speed")
    if not columns or "speed" in parsed.resolver.conditions:
        return {"": points}
    speed = columns[0].si[points] / RPM
    for n in np.flatnonzero(np.isnan(speed[1:])).tolist():
        speed[n + 1] = speed[n]
    if not (speed > 0).all():
        return {"": points}
    levels = np.unique(speed)
    group = np.searchsorted(levels[1:][np.diff(np.log(levels)) > _SPEED_STEP], speed, "right")
    if not group.any() or np.bincount(group).min() < 3:
        return {"": points}
    for before, n in pairwise(points):
        columns[0].cells[n] = columns[0].cells[n] or columns[0].cells[before]
    return {
        f"{np.median(speed[group == g]):.0f}rpm": np.array(points)[group == g].tolist()
        for g in dict.fromkeys(group)
    }


def mixed_curve_warnings(parsed: ParsedTable, points: list[int]) -> list[str]:
    """Warn of each unused column that splits a run into sweeps over the same flows."""
    flow = parsed.resolver.flow()
    if flow is None or parsed.is_log or parsed.resolver.flow_is_constant():
        return []
    warnings = []
    for column in parsed.columns:
        cells = column.raw.cells
        if column.reason not in ("text", "not recognised") or not all(cells[n] for n in points):
            continue
        sweeps = [flow[list(group)] for _, group in groupby(points, cells.__getitem__)]
        overlap = min(map(max, sweeps)) - max(map(min, sweeps))
        if len(sweeps) > 1 and min(map(len, sweeps)) > 2 and overlap > 0:
            warnings.append(
                f"{column.label}: it parts the points into "
                f"{len(sweeps)} sweeps, which are read as one curve. If they are different "
                "tests, give each its own title and header."
            )
    return warnings


def missing_conditions(parsed: ParsedTable) -> list[str]:
    """A problem for each condition that a column needs, and that is not stated."""
    return [
        f"{column.label}: it needs the {name}. State the run's own, as in --set {setting}"
        for column in parsed.resolver.find(*_REQUIRED_CONDITIONS)
        for setting in _REQUIRED_CONDITIONS[column.meaning]
        if not parsed.resolver.is_known(name := setting.partition("=")[0])
    ]
