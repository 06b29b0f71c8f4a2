"""The audit of a printed table that is not one run's points."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

import numpy as np

from pumplib.analysis.audit._calculation import Calculation, Relation, Step
from pumplib.analysis.audit._conventions import UNSCALED, head_conventions
from pumplib.analysis.audit._estimates import GRAPH_TOLERANCE, Estimates, PrintedColumn
from pumplib.analysis.audit._expression import Expression
from pumplib.analysis.audit._finding import Coverage, Finding
from pumplib.analysis.audit._messages import calculation_findings, column_finding, coverage
from pumplib.analysis.audit._names import display_name, join_words
from pumplib.analysis.audit._record import Formula, PrintedTable, Row
from pumplib.analysis.audit._run_values import RunValues
from pumplib.errors import PumplibError
from pumplib.lab.run import RunData
from pumplib.physics._types import Floats
from pumplib.sheets.units import parse_value

# How a message names an input, by its prefix.
_INPUT_TEXTS = {
    "run": "the run's {}",
    "best": "the {} at the run's best point",
    "lowest": "the {} at the run's lowest flow",
    "highest": "the {} at the run's highest flow",
    "curve": "the run's {}, interpolated at that flow",
    "condition": "the run's {}",
    "line": "the {} of the line through the run's points",
    "first": "the first {}",
    "": "the {}",
}
_HEAD_CONVENTIONS = head_conventions(9810)  # A table has no liquid of its own: ρg of water, N/m³.


def examine_table(
    record: PrintedTable, runs: Mapping[str, RunData]
) -> tuple[list[Finding], list[Coverage]]:
    """A record's findings and coverage. What rests on a run missing from ``runs`` is unchecked."""
    with np.errstate(all="ignore"):
        found = [finding for formula in record.formulas for finding in _formula_findings(formula)]
        counts: list[Coverage] = []
        if record.width:
            given, steps = _steps(record, RunValues(record, runs))
            printed = [_printed_column(record, row) for row in record.rows if row.cells]
            calculation = Calculation(record.width, given, steps, printed)
            if shifted := _undo_shifted_labels(calculation, printed):
                calculation, finding = shifted
                found.append(finding)
            found += calculation_findings(calculation)
            counts = coverage(calculation)
    return [_with_location(record, finding) for finding in found], [
        replace(count, source=record.source, run_id=record.run) for count in counts
    ]


def _with_location(record: PrintedTable, finding: Finding) -> Finding:
    if record.runs and finding.point:
        return replace(
            finding, source=record.source, run_id=record.runs[finding.point - 1], point=None
        )
    if record.runs:
        # One printed table may hold several campaigns, side by side.
        finding = replace(finding, cause=f"{finding.cause[:-1]} (campaign {record.campaign}).")
    return replace(finding, source=record.source, run_id=record.run)


def _printed_column(record: PrintedTable, row: Row) -> PrintedColumn:
    dimension, unit = row.dimension_and_unit()
    stated = parse_value(row.tolerance, "fraction").si
    return PrintedColumn(
        table=row.source_table or record.source_table,
        name=row.name,
        dimension=dimension,
        unit=unit,
        texts=row.cells,
        relative_tolerance=stated or GRAPH_TOLERANCE * row.read_off_graph,
        read_off_graph=row.read_off_graph,
    )


def _steps(
    record: PrintedTable, run_values: RunValues
) -> tuple[dict[str, Estimates], dict[str, Step]]:
    given: dict[str, Estimates] = {}
    steps: dict[str, Step] = {}
    for row in record.rows:
        if row.relation is None:
            continue
        expression = Expression(row.relation)
        texts = []
        for name in expression.names:
            prefix, _, quantity = name.rpartition(".")
            texts.append(_INPUT_TEXTS[prefix].format(display_name(quantity)))
            if prefix == "first":
                steps.setdefault(name, Step(Relation((quantity,), _first)))
            elif prefix == "curve":
                steps.setdefault(name, Step(Relation(("flow",), run_values.curve(quantity))))
            elif prefix:
                given[name] = run_values.estimates(prefix, quantity)
        variants = {}
        if len(texts) == 1 and expression.names[0] != row.relation:
            variants[UNSCALED] = Relation(expression.names, np.positive, texts[0])
        steps[row.name] = Step(
            Relation(expression.names, expression, join_words(texts) or "its data"),
            variants=variants,
            factors=_HEAD_CONVENTIONS if "pressure_head" in row.relation else {},
        )
    return given, steps


def _first(values: Floats) -> Floats:
    return values[..., :1]


def _undo_shifted_labels(
    calculation: Calculation, printed: Sequence[PrintedColumn]
) -> tuple[Calculation, Finding] | None:
    """Where a row fails throughout, try each block of labels against the cells one row down."""
    if not any(c.wrong.sum() == c.checked.sum() > 1 for c in calculation.checks):
        return None
    for top, bottom in combinations(range(len(printed)), 2):
        block = printed[top : bottom + 1]
        if len({row.table for row in block}) > 1:
            continue
        below = [row.texts for row in block[1:]] + [("",) * calculation.size]
        moved = [replace(row, texts=texts) for row, texts in zip(block, below, strict=True)]
        with suppress(PumplibError):
            rows = [*printed[:top], *moved, *printed[bottom + 1 :]]
            trial = Calculation(calculation.size, calculation.given, calculation.steps, rows)
            checks_as_much = _count_checked(trial) >= _count_checked(calculation)
            if checks_as_much and not any(calculation_findings(trial)):
                first, last = display_name(block[0].name), display_name(block[-1].name)
                cause = (
                    f"The row labels from {first} to {last} are shifted: each stands one row "
                    "above its values. Read so, the table agrees."
                )
                # The first row's cells lose their label, and still count as printed.
                trial.printed.append(replace(block[0], name="unlabelled", dimension="count"))
                return trial, column_finding(block[0], "convention", "warning", cause)
    return None


def _count_checked(calculation: Calculation) -> int:
    return sum(int(check.checked.sum()) for check in calculation.checks)


def _formula_findings(formula: Formula) -> Iterator[Finding]:
    """Compare a printed formula with the right one numerically, and look for a simple cause."""
    printed, right = Expression(formula.printed), Expression(formula.relation)
    names = dict.fromkeys(printed.names + right.names)
    # Two arbitrary values for each name, so unlike that different formulas do not agree by chance.
    trial = {name: np.sqrt(k + np.array([2.0, 3.3])) ** (k + 1) for k, name in enumerate(names)}
    expected = right(*(trial[name] for name in right.names))

    def agrees(changes: Mapping[str, Floats]) -> bool:
        values = {**trial, **changes}
        return bool(np.allclose(printed(*(values[name] for name in printed.names)), expected))

    if agrees({}):
        return
    faults = {
        f"exchanges {a} and {b}": {a: trial[b], b: trial[a]} for a, b in combinations(names, 2)
    }
    faults |= {f"has the wrong sign on {name}": {name: -trial[name]} for name in names}
    fault = next((fault for fault, changes in faults.items() if agrees(changes)), "disagrees")
    yield Finding(
        source_table=formula.source_table,
        quantity=formula.name,
        cause=f"The printed formula, {formula.printed}, {fault}: it should read "
        f"{formula.relation}. {formula.evidence}",
        rule="formula",
        severity="warning",
    )
