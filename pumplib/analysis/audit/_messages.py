"""Turn the checks of a calculation into findings, and count what was checked."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from pumplib.analysis.audit._calculation import Calculation, ColumnCheck
from pumplib.analysis.audit._conventions import UNIT_FACTORS, UNSCALED
from pumplib.analysis.audit._estimates import GRAPH_TOLERANCE, PrintedColumn
from pumplib.analysis.audit._finding import Coverage, Finding, Rule, Severity
from pumplib.analysis.audit._names import (
    USUAL_UNITS,
    archive_column,
    display_name,
    display_unit,
    format_value,
)
from pumplib.analysis.audit._typos import WRONG_DIGIT, classify_typo
from pumplib.sheets.units import find_unit

# Our own choices. They decide how a disagreement is reported, not whether it is.
_MAX_ROUNDED_CONSTANT = 0.025  # A fitted factor this near 1 is a note: g as 10 is 2 % out.
_MANY_CELLS, _MOST_OF_COLUMN = 4, 0.6  # With so many wrong, one finding serves for the column.
_GRAPH_WARNING = 2 * GRAPH_TOLERANCE  # A value off a graph that misses by less is a note.
_TWO_DIGITS, _THREE_DIGITS = 9.5, 99.5  # The least numbers that round to so many digits.
_CONSTANT_MISUSES = {0: "left out", -1: "subtracted", 10: "× 10", 100: "× 100", 0.1: "÷ 10"}
_LEAST_GAUGE_HEIGHT = 0.05  # m
_MISUSE_TOLERANCE = 1 / 3  # A misuse is named if it explains the offset to within this share.


def coverage(calculation: Calculation) -> list[Coverage]:
    """A row for each printed quantity."""
    checks = {id(check.column): check for check in calculation.checks}
    return [
        Coverage(
            source_table=column.table,
            quantity=archive_column(column.name, column.dimension, column.unit)[0],
            printed_values=sum(map(bool, column.texts)),
            checked_values=int(check.checked.sum()) if check else 0,
            disagreeing_values=int(check.wrong.sum()) if check else 0,
            read_off_graph=column.read_off_graph,
        )
        for column in calculation.printed
        for check in [checks.get(id(column))]
    ]


def calculation_findings(
    calculation: Calculation, explained: Collection[tuple[int, int]] = ()
) -> Iterator[Finding]:
    """Conventions and wrong cells, less the (check, point) pairs that a faulty reading explains."""
    for a, b in calculation.swaps:
        names = f"{display_name(a.name)} and {display_name(b.name)}"
        cause = f"The {names} columns hold each other's values."
        yield column_finding(a, "convention", "warning", cause)
    for number, check in enumerate(calculation.checks):
        if check.convention.penalty:
            yield _convention_finding(check)
        wrong = [i for i in np.flatnonzero(check.wrong).tolist() if (number, i) not in explained]
        if len(wrong) >= _MANY_CELLS and len(wrong) > _MOST_OF_COLUMN * check.checked.sum():
            yield _whole_column_finding(check, wrong)
        else:
            yield from (cell_finding(check, index) for index in wrong)


def column_finding(
    column: PrintedColumn,
    rule: Rule,
    severity: Severity,
    cause: str,
    index: int | None = None,
    expected: float = math.nan,
) -> Finding:
    """A finding on a printed quantity, with the numbers of one cell if ``index`` is given."""
    quantity, unit = archive_column(column.name, column.dimension, column.unit)
    finding = Finding(
        source_table=column.table, quantity=quantity, cause=cause, rule=rule, severity=severity
    )
    if index is None:
        return finding
    scale = column.unit.factor / unit.factor
    printed, recomputed = float(column.texts[index]) * scale, column.in_unit(expected) * scale
    return replace(finding, printed=printed, recomputed=recomputed, unit=unit.name)


def cell_finding(check: ColumnCheck, index: int) -> Finding:
    """The finding on one wrong cell."""
    column, expected, unit = check.column, float(check.expected[index]), check.column.unit.name
    digit = float(column.resolution[index] / column.factor)
    finest = float(np.nanmin(column.resolution) / column.factor)
    value, right = float(column.texts[index]), column.in_unit(expected)
    cause = (
        f"The {display_name(column.name)} is printed as {format_value(value, unit, digit)}, but "
        f"{format_value(right, unit, finest)} follows from {check.step.relation.inputs_text}"
    )
    if check.convention.penalty:
        cause += " under the table's convention"
    is_serious = check.beyond_rounding[index]
    if column.read_off_graph:
        is_serious = abs(value - right) > _GRAPH_WARNING * abs(value)
        cause += f", beyond the {100 * GRAPH_TOLERANCE:g} % allowed for reading a graph"
    elif is_serious and (typo := classify_typo(value, right, digit)):
        # A difference in the last digit, or in one of only two, may well come from arithmetic.
        is_clear = abs(value - right) > _TWO_DIGITS * digit and abs(right) > _THREE_DIGITS * digit
        cause += f": perhaps {typo}" if is_clear or typo != WRONG_DIGIT else ""
    severity: Severity = "warning" if is_serious else "note"
    finding = column_finding(column, _rule(check), severity, cause + ".", index, expected)
    return replace(finding, point=None if column.whole_run else index + 1)


def _rule(check: ColumnCheck) -> Rule:
    scaled = any(name.startswith("parent.") for name in check.step.relation.inputs)
    return "parent" if scaled else "derived"


def _whole_column_finding(check: ColumnCheck, wrong: list[int]) -> Finding:
    column = check.column
    worst = max(wrong, key=lambda i: abs(column.value[i] - check.expected[i]))
    expected = float(check.expected[worst])
    cause = (
        f"The {display_name(column.name)} does not follow from {check.step.relation.inputs_text} "
        f"in {len(wrong)} of {check.checked.sum()} values, and no one convention explains it. "
        f"At worst it is {format_value(float(column.texts[worst]), column.unit.name)} for "
        f"{format_value(column.in_unit(expected), column.unit.name)}."
    )
    return column_finding(column, _rule(check), "warning", cause, worst, expected)


def _convention_finding(check: ColumnCheck) -> Finding:
    """One finding for the column, with the numbers of its largest correct cell."""
    column, convention, inputs = check.column, check.convention, check.step.relation.inputs_text
    rule: Rule = "convention"
    if likely := _likely_unit(check):
        rule = "unit"
        how = f"probably in {display_unit(likely)}, not {display_unit(column.unit.name)}"
        how += f": it is {convention.factor:.4g} times what follows from {inputs}"
    elif convention.variant == UNSCALED and convention.offset and convention.factor == 1:
        how = f"worked throughout as {inputs} with {_describe_offset(check)}"
        how += ", not as its source defines it"
    elif not (convention.name or convention.variant or convention.offset):
        how = f"{convention.factor:.5g} times what follows from {inputs}, throughout"
    else:
        how = f"worked throughout with {_describe_convention(check)}"
    correct = check.checked & ~check.wrong & np.isfinite(check.without_convention)
    index = int(np.where(correct, np.abs(column.value), -1).argmax())
    cause = f"The {display_name(column.name)} is {how}."
    is_added = column.name == "head" and convention.offset > _LEAST_GAUGE_HEIGHT
    if is_added and check.step.constant and not check.step.constant[1]:
        height = format_value(convention.offset / column.factor, column.unit.name).replace(" ", "")
        cause += f" If that is the height between the gauges, give --set gauge_height={height}"
    unexplained = not convention.name and abs(convention.factor - 1) > _MAX_ROUNDED_CONSTANT
    severity: Severity = "warning" if unexplained or convention.factor in UNIT_FACTORS else "note"
    expected = float(check.without_convention[index])
    return column_finding(column, rule, severity, cause, index, expected)


def _likely_unit(check: ColumnCheck) -> str | None:
    """The unit in which a column would need no convention."""
    column, factor = check.column, check.convention.factor
    if factor not in UNIT_FACTORS or check.convention.offset or check.convention.variant:
        return None
    for name in USUAL_UNITS.get(column.dimension, ()):
        if math.isclose(find_unit(name, column.dimension).factor * factor, column.unit.factor):
            return name
    return None


def _describe_convention(check: ColumnCheck) -> str:
    convention = check.convention
    parts = [convention.variant] if convention.variant else []
    if convention.name or convention.factor != 1:
        parts.append(convention.name or f"a factor of {convention.factor:.5g}")
    if convention.offset:
        parts.append(_describe_offset(check))
    return ", and ".join(filter(None, parts))


def _describe_offset(check: ColumnCheck) -> str:
    """An offset in words; as a misuse of the step's constant term, if it has one."""
    column, offset = check.column, check.convention.offset
    digit, unit = float(np.nanmin(column.resolution)), column.unit.name
    name, stated = check.step.constant or ("", 0.0)
    size = format_value(abs(offset) / column.factor, unit, digit / column.factor)
    as_offset = f"{size} {'added' if offset > 0 else 'taken off'}"
    if not stated:
        return as_offset
    used = offset + check.convention.factor * stated
    tolerance = max(float(np.median(check.tolerance[check.checked])), digit)
    times = min(_CONSTANT_MISUSES, key=lambda k: abs(used - k * stated))
    stated_text = format_value(stated / column.factor, unit)
    if abs(used - times * stated) <= min(tolerance, _MISUSE_TOLERANCE * abs((times - 1) * stated)):
        return f"the {name} of {stated_text} {_CONSTANT_MISUSES[times]}"
    used_text = format_value(used / column.factor, unit, digit / column.factor)
    if stated_text in (used_text, format_value(used / column.factor, unit)):
        # The constant is right: the offset only keeps a factor off it, or is too small to show.
        return as_offset if check.convention.factor == 1 else ""
    return f"a {name} of {used_text}, not {stated_text}"
