"""The audit of a printed table that is not one run's points."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

import numpy as np

from pumplib.analysis.audit._chain import Chain, Relation, Step
from pumplib.analysis.audit._conventions import UNSCALED, pressure_habits
from pumplib.analysis.audit._finding import Finding
from pumplib.analysis.audit._lookups import Lookups
from pumplib.analysis.audit._names import listed, spoken
from pumplib.analysis.audit._record import Formula, PrintedTable, Row
from pumplib.analysis.audit._relations import Expression
from pumplib.analysis.audit._routes import GRAPH_TOLERANCE, PrintedColumn, Routes
from pumplib.analysis.audit._verdicts import Coverage, about, chain_findings, coverage
from pumplib.errors import PumplibError
from pumplib.lab.run import RunData
from pumplib.physics._types import Floats
from pumplib.sheets.units import parse_value

_BASES = {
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


def examine_table(
    record: PrintedTable, runs: Mapping[str, RunData]
) -> tuple[list[Finding], list[Coverage]]:
    """A record's findings and coverage. What rests on a run missing from ``runs`` is unchecked."""
    with np.errstate(all="ignore"):
        found = [finding for formula in record.formulas for finding in _formula(formula)]
        counts: list[Coverage] = []
        if record.width:
            given, steps = _steps(record, Lookups(record, runs))
            printed = [_cells(record, row) for row in record.rows if row.cells]
            chain = Chain(record.width, given, steps, printed)
            if shifted := _shifted(chain, printed):
                chain, finding = shifted
                found.append(finding)
            found += chain_findings(chain)
            counts = coverage(chain)
    return [_placed(record, finding) for finding in found], [
        replace(count, source=record.source, run_id=record.run) for count in counts
    ]


def _placed(record: PrintedTable, finding: Finding) -> Finding:
    if record.runs and finding.point:
        return replace(
            finding, source=record.source, run_id=record.runs[finding.point - 1], point=None
        )
    if record.runs:
        # One printed table may hold several campaigns, side by side.
        finding = replace(finding, cause=f"{finding.cause[:-1]} (campaign {record.campaign}).")
    return replace(finding, source=record.source, run_id=record.run)


def _cells(record: PrintedTable, row: Row) -> PrintedColumn:
    dimension, unit = row.measure()
    stated = parse_value(row.tolerance, "fraction").si
    return PrintedColumn(
        table=row.source_table or record.source_table,
        name=row.name,
        dimension=dimension,
        unit=unit,
        texts=row.cells,
        tolerance=stated or GRAPH_TOLERANCE * row.read_off_graph,
        off_graph=row.read_off_graph,
    )


def _steps(record: PrintedTable, lookups: Lookups) -> tuple[dict[str, Routes], dict[str, Step]]:
    given: dict[str, Routes] = {}
    steps: dict[str, Step] = {}
    for row in record.rows:
        if row.relation is None:
            continue
        expression = Expression(row.relation)
        bases = []
        for name in expression.names:
            kind, _, rest = name.rpartition(".")
            bases.append(_BASES[kind].format(spoken(rest)))
            if kind == "first":
                steps.setdefault(name, Step(Relation((rest,), _first)))
            elif kind == "curve":
                steps.setdefault(name, Step(Relation(("flow",), lookups.curve(rest))))
            elif kind:
                given[name] = lookups.routes(kind, rest)
        variants = {}
        if len(bases) == 1 and expression.names[0] != row.relation:
            variants[UNSCALED] = Relation(expression.names, np.positive, bases[0])
        steps[row.name] = Step(
            Relation(expression.names, expression, listed(bases) or "its data"),
            variants=variants,
            factors=pressure_habits(9810) if "pressure_head" in row.relation else {},
        )
    return given, steps


def _first(values: Floats) -> Floats:
    return values[..., :1]


def _shifted(chain: Chain, printed: Sequence[PrintedColumn]) -> tuple[Chain, Finding] | None:
    """Where a row fails throughout, try each block of labels against the cells one row down."""
    if not any(v.wrong.sum() == v.checked.sum() > 1 for v in chain.verdicts):
        return None
    for top, bottom in combinations(range(len(printed)), 2):
        block = printed[top : bottom + 1]
        if len({cells.table for cells in block}) > 1:
            continue
        below = [cells.texts for cells in block[1:]] + [("",) * chain.size]
        moved = [replace(cells, texts=texts) for cells, texts in zip(block, below, strict=True)]
        with suppress(PumplibError):
            rows = [*printed[:top], *moved, *printed[bottom + 1 :]]
            trial = Chain(chain.size, chain.given, chain.steps, rows)
            if _checked(trial) >= _checked(chain) and not any(chain_findings(trial)):
                cause = (
                    f"The row labels from {spoken(block[0].name)} to {spoken(block[-1].name)} are "
                    "shifted: each stands one row above its values. Read so, the table agrees."
                )
                # The first row's cells lose their label, and still count as printed.
                trial.printed.append(replace(block[0], name="unlabelled", dimension="count"))
                return trial, about(block[0], "convention", "warning", cause)
    return None


def _checked(chain: Chain) -> int:
    return sum(int(verdict.checked.sum()) for verdict in chain.verdicts)


def _formula(formula: Formula) -> Iterator[Finding]:
    """Compare the two at arbitrary values, and try a change of sign or of place."""
    printed, right = Expression(formula.printed), Expression(formula.relation)
    names = dict.fromkeys(printed.names + right.names)
    trial = {name: np.sqrt(k + np.array([2.0, 3.3])) ** (k + 1) for k, name in enumerate(names)}
    expected = right(*(trial[name] for name in right.names))

    def agrees(changes: Mapping[str, Floats]) -> bool:
        values = {**trial, **changes}
        return bool(np.allclose(printed(*(values[name] for name in printed.names)), expected))

    if agrees({}):
        return
    mends = {
        f"exchanges {a} and {b}": {a: trial[b], b: trial[a]} for a, b in combinations(names, 2)
    }
    mends |= {f"has the wrong sign on {name}": {name: -trial[name]} for name in names}
    fault = next((fault for fault, changes in mends.items() if agrees(changes)), "disagrees")
    yield Finding(
        source_table=formula.source_table,
        quantity=formula.name,
        cause=f"The printed formula, {formula.printed}, {fault}: it should read "
        f"{formula.relation}. {formula.evidence}",
        rule="formula",
        severity="warning",
    )
