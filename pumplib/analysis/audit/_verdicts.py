"""Put a chain's verdicts into words."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

import numpy as np

from pumplib.analysis.audit._chain import Chain, Verdict
from pumplib.analysis.audit._conventions import UNIT_FACTORS, UNSCALED
from pumplib.analysis.audit._digits import WRONG_DIGIT, shown, slip_between
from pumplib.analysis.audit._finding import Finding, Rule, Severity
from pumplib.analysis.audit._names import USUAL_UNITS, spoken, stored, unit_words
from pumplib.analysis.audit._routes import GRAPH_TOLERANCE, PrintedColumn
from pumplib.sheets.units import find_unit

# Rounded constants shift a column by no more than this share.
_SLIGHT = 0.025


@dataclass(frozen=True, kw_only=True)
class Coverage:
    """How many of one printed quantity's values there are, and how many were recomputed."""

    source: str | None = None
    source_table: str | None
    run_id: str | None = None
    quantity: str
    printed_values: int
    checked_values: int
    disagreeing_values: int
    read_off_graph: bool


def coverage(chain: Chain) -> list[Coverage]:
    """A row for each printed quantity."""
    verdicts = {id(verdict.cells): verdict for verdict in chain.verdicts}
    return [
        Coverage(
            source_table=cells.table,
            quantity=stored(cells.name, cells.dimension, cells.unit)[0],
            printed_values=sum(map(bool, cells.texts)),
            checked_values=int(verdict.checked.sum()) if verdict else 0,
            disagreeing_values=int(verdict.wrong.sum()) if verdict else 0,
            read_off_graph=cells.off_graph,
        )
        for cells in chain.printed
        for verdict in [verdicts.get(id(cells))]
    ]


def chain_findings(chain: Chain, explained: Collection[tuple[int, int]] = ()) -> Iterator[Finding]:
    """Conventions and slips, less the (verdict, index) pairs that a faulty reading explains."""
    for a, b in chain.swaps:
        cause = f"The {spoken(a.name)} and {spoken(b.name)} columns hold each other's values."
        yield about(a, "convention", "warning", cause)
    for number, verdict in enumerate(chain.verdicts):
        if verdict.convention.cost:
            yield _convention(verdict)
        wrong = [i for i in np.flatnonzero(verdict.wrong).tolist() if (number, i) not in explained]
        if len(wrong) >= 4 and len(wrong) > 0.6 * verdict.checked.sum():
            yield _whole_column(verdict, wrong)
        else:
            yield from (slip(verdict, index) for index in wrong)


def about(
    cells: PrintedColumn,
    rule: Rule,
    severity: Severity,
    cause: str,
    index: int | None = None,
    expected: float = math.nan,
) -> Finding:
    """A finding on a printed quantity, with the numbers of one cell if ``index`` is given."""
    quantity, unit = stored(cells.name, cells.dimension, cells.unit)
    finding = Finding(
        source_table=cells.table, quantity=quantity, cause=cause, rule=rule, severity=severity
    )
    if index is None:
        return finding
    scale = cells.unit.factor / unit.factor
    printed, recomputed = float(cells.texts[index]) * scale, cells.in_unit(expected) * scale
    return replace(finding, printed=printed, recomputed=recomputed, unit=unit.name)


def slip(verdict: Verdict, index: int) -> Finding:
    """The finding on one cell."""
    cells, expected = verdict.cells, float(verdict.expected[index])
    step = float(cells.step[index] / cells.factor)
    finest = float(np.nanmin(cells.step) / cells.factor)
    value, right = float(cells.texts[index]), cells.in_unit(expected)
    cause = (
        f"The {spoken(cells.name)} is printed as {shown(value, cells.unit.name, step)}, but "
        f"{shown(right, cells.unit.name, finest)} follows from {verdict.step.relation.basis}"
    )
    if verdict.convention.cost:
        cause += " under the table's convention"
    gross = verdict.gross[index]
    if cells.off_graph:
        gross = abs(value - right) > 2 * GRAPH_TOLERANCE * abs(value)
        cause += f", beyond the {100 * GRAPH_TOLERANCE:g} % allowed for reading a graph"
    elif gross and (kind := slip_between(value, right, step)):
        # A difference in the last digit, or in one of two, is as likely to come from the sums.
        telling = abs(value - right) > 9.5 * step and abs(right) > 99.5 * step
        cause += f": perhaps {kind}" if telling or kind != WRONG_DIGIT else ""
    severity: Severity = "warning" if gross else "note"
    finding = about(cells, _rule(verdict), severity, cause + ".", index, expected)
    return replace(finding, point=None if cells.once else index + 1)


def _rule(verdict: Verdict) -> Rule:
    scaled = any(name.startswith("parent.") for name in verdict.step.relation.inputs)
    return "parent" if scaled else "derived"


def _whole_column(verdict: Verdict, wrong: list[int]) -> Finding:
    cells = verdict.cells
    worst = max(wrong, key=lambda i: abs(cells.value[i] - verdict.expected[i]))
    expected = float(verdict.expected[worst])
    cause = (
        f"The {spoken(cells.name)} does not follow from {verdict.step.relation.basis} in "
        f"{len(wrong)} of {verdict.checked.sum()} values, and no one convention explains it. "
        f"At worst it is {shown(float(cells.texts[worst]), cells.unit.name)} for "
        f"{shown(cells.in_unit(expected), cells.unit.name)}."
    )
    return about(cells, _rule(verdict), "warning", cause, worst, expected)


def _convention(verdict: Verdict) -> Finding:
    """One finding for the column, with the numbers of its largest sound cell."""
    cells, habit = verdict.cells, verdict.convention
    basis = verdict.step.relation.basis
    unnamed = not (habit.name or habit.variant or habit.offset)
    rule: Rule = "convention"
    if likely := _likely_unit(verdict):
        rule, how = "unit", f"probably in {unit_words(likely)}, not {unit_words(cells.unit.name)}"
        how += f": it is {habit.factor:.4g} times what follows from {basis}"
    elif habit.variant == UNSCALED and habit.offset and habit.factor == 1:
        how = f"worked throughout as {basis} with {_offset(verdict)}, not as its source defines it"
    elif unnamed:
        how = f"{habit.factor:.5g} times what follows from {basis}, throughout"
    else:
        how = f"worked throughout with {', and '.join(_habits(verdict))}"
    sound = verdict.checked & ~verdict.wrong & np.isfinite(verdict.unshifted)
    index = int(np.where(sound, np.abs(cells.value), -1).argmax())
    cause = f"The {spoken(cells.name)} is {how}."
    doubtful = habit.factor in UNIT_FACTORS or (not habit.name and abs(habit.factor - 1) > _SLIGHT)
    severity: Severity = "warning" if doubtful else "note"
    return about(cells, rule, severity, cause, index, float(verdict.unshifted[index]))


def _likely_unit(verdict: Verdict) -> str | None:
    """The unit in which a column would need no convention."""
    cells, habit = verdict.cells, verdict.convention
    if habit.factor not in UNIT_FACTORS or habit.offset or habit.variant:
        return None
    for name in USUAL_UNITS.get(cells.dimension, ()):
        if math.isclose(find_unit(name, cells.dimension).factor * habit.factor, cells.unit.factor):
            return name
    return None


def _habits(verdict: Verdict) -> list[str]:
    habit = verdict.convention
    parts = [habit.variant] if habit.variant else []
    if habit.name or habit.factor != 1:
        parts.append(habit.name or f"a factor of {habit.factor:.5g}")
    if habit.offset:
        parts.append(_offset(verdict))
    return parts


def _offset(verdict: Verdict) -> str:
    cells, habit = verdict.cells, verdict.convention
    step, unit = float(np.nanmin(cells.step)), cells.unit.name
    name, stated = verdict.step.constant or ("", 0.0)
    if not stated:
        size = shown(abs(habit.offset) / cells.factor, unit, step / cells.factor)
        return f"{size} {'added' if habit.offset > 0 else 'taken off'}"
    used = habit.offset + habit.factor * stated
    slack = max(float(np.median(verdict.half[verdict.checked])), step)
    words = {0: "left out", -1: "subtracted", 10: "× 10", 100: "× 100", 0.1: "÷ 10"}
    times = min(words, key=lambda k: abs(used - k * stated))
    given = shown(stated / cells.factor, unit)
    if abs(used - times * stated) <= min(slack, abs(times - 1) * abs(stated) / 3):
        return f"the {name} of {given} {words[times]}"
    return f"a {name} of {shown(used / cells.factor, unit, step / cells.factor)}, not {given}"
