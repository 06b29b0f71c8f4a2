"""Ask for what a table lacks: a flow, a head, or a value that a column needs."""

from collections.abc import Iterator

import numpy as np

from pumplib.sheets._headers import dimension_of, read_header, unit_in
from pumplib.sheets._meanings.cells import rows_without
from pumplib.sheets._meanings.parse import HEADS_OR_THROAT
from pumplib.sheets._meanings.ranking import quantities_of
from pumplib.sheets._meanings.resolver import INLET, OUTLET, TORQUE
from pumplib.sheets._meanings.table import ParsedTable
from pumplib.sheets._numbers import split_value
from pumplib.sheets._runs.points import point_indices
from pumplib.sheets._vocabulary import CHOICES
from pumplib.sheets.quantities import FLOWS
from pumplib.sheets.questions import Answer, Question

_EXAMPLES = {
    "volume": "20l",
    "speed": "2900rpm",
    "torque_arm": "0.25m",
    "voltage": "400V",
    "power_factor": "0.85",
    "phases": "3",
    "inlet_diameter": "100mm",
    "outlet_diameter": "80mm",
    "inlet_pressure": "0bar",
}
_NEEDS = {
    "fill_time": ("volume",),
    "torque": ("speed",),
    "balance_mass": ("speed", "torque_arm"),
    "balance_force": ("speed", "torque_arm"),
}
NO_FLOW = Question(
    "",
    "No column gives the flow. Name it, as in:",
    (Answer("column", "flow:m3/h", "HEADER", is_example=True),),
)
_NO_HEAD = Question(
    "",
    "No column gives the head or the outlet pressure. Name it, or say that this is a Venturi:",
    (Answer("column", "head:m", "HEADER", is_example=True), Answer("kind", "venturi")),
)


def missing_readings(parsed: ParsedTable) -> list[Question]:
    """A question for each reading that the table lacks, unless a column already asks about it."""
    resolver = parsed.resolver
    is_asked = any(a.option == "column" for question in parsed.questions for a in question.answers)
    flows, is_stated = resolver.find(*FLOWS, "fill_time"), bool({*FLOWS} & {*resolver.conditions})
    if not (flows or is_stated or is_asked):
        return [NO_FLOW]
    has_head = any(map(resolver.is_known, HEADS_OR_THROAT))
    if not (has_head or is_asked or resolver.kind in ("venturi", "catalogue")):
        return [_NO_HEAD]
    if parsed.is_log:
        return []
    points = point_indices(parsed)
    if not (points or parsed.questions):
        return [Question("", "Its table has no readings.")]
    if not flows or any(column.questions or column.bad_cells for column in flows):
        return []
    if is_stated and not any(flows[0].cells):
        return []
    if resolver.kind == "npsh" and sum(map(bool, flows[0].cells)) == 1:
        return []
    volumes = [column.si for column in resolver.find("volume")]
    blank = [
        n
        for n in points
        if not (any(flow.cells[n] for flow in flows) or any(volume[n] == 0 for volume in volumes))
    ]
    if zero := _zero_times(parsed, points):
        return [zero]
    where = f"{parsed.table.where(blank)}, {flows[0].label}"
    why = "the flow is blank. Give it (0 at shut-off), or remove the point."
    return [Question(where, why, rows_without(parsed.table, {*blank}))] if blank else []


def _zero_times(parsed: ParsedTable, points: list[int]) -> Question | None:
    """A fill time of zero gives no flow. Where the sheet has a flow too, that is used."""
    find = parsed.resolver.find
    for column in find("fill_time"):
        is_empty = sum((volume.si == 0 for volume in find("volume")), np.zeros(len(column.cells)))
        zeros = [n for n in points if column.cells[n] and float(column.cells[n]) == 0]
        zeros = [n for n in zeros if not is_empty[n]]
        for n in zeros:
            if any(flow.cells[n] for flow in find("flow")):
                column.cells[n] = ""
        if left := [n for n in zeros if column.cells[n]]:
            why = "the time is zero. At shut-off, give the volume as 0."
            where = f"{parsed.table.where(left)}, {column.label}"
            return Question(where, why, rows_without(parsed.table, {*left}))
    return None


def missing_conditions(parsed: ParsedTable) -> list[Question]:
    """A question for each condition without which a column has no meaning."""
    return [
        question
        for column in parsed.resolver.find(*_NEEDS)
        for name in _NEEDS[column.meaning]
        for question in _need(parsed, column.label, name)
    ]


def missing_for_results(parsed: ParsedTable) -> list[Question]:
    """A question for each value that the readings do without, but the head or power needs."""
    resolver, questions = parsed.resolver, []
    find, is_known = resolver.find, resolver.is_known
    if resolver.kind == "venturi":
        return []
    if find(*OUTLET) and not find(*INLET):
        parsed.metadata.needed.update(CHOICES["inlet?"])
    has_inlet = any(map(is_known, (*INLET, "side?")))
    if find(*OUTLET) and not (has_inlet or is_known("head") or is_known("differential_pressure")):
        questions += _ask_for_inlet(parsed)
    powers = (*TORQUE, "shaft_power", "electrical_power", "power?")
    for column in find("current") if not any(map(is_known, powers)) else ():
        for name in ("voltage", "power_factor", "phases"):
            questions += _need(parsed, column.label, name, column.answer("ignore"))
    has_bores = {"inlet_diameter": is_known("inlet_diameter") or is_known("inlet_area")}
    has_bores["outlet_diameter"] = is_known("outlet_diameter")
    if sum(has_bores.values()) == 1 and (find(*OUTLET) or find("differential_pressure")):
        stated, lacking = sorted(has_bores, key=lambda name: not has_bores[name])
        other = [column.answer("ignore") for column in find(stated)]
        other += [Answer("set", "ignore", stated)] * (stated in parsed.metadata.conditions)
        questions += _need(parsed, "The velocity head", lacking, *other)
    return questions


def _need(parsed: ParsedTable, where: str, name: str, *others: Answer) -> Iterator[Question]:
    parsed.metadata.needed.add(name)
    if not (parsed.resolver.is_known(name) or _take_remembered(parsed, name)):
        answers = (Answer("set", _EXAMPLES[name], name, is_example=True), *others)
        yield Question(where, f"it needs the {name}. State the run's own, as in:", answers)


def _take_remembered(parsed: ParsedTable, name: str) -> bool:
    """Use the value from the rig's earlier sheets, if it has one, and say so."""
    value = parsed.options.remembered_conditions.get(name)
    if value is not None:
        parsed.metadata.take_remembered(name, value)
        parsed.resolver.conditions = {*parsed.resolver.conditions, name}
    return value is not None


def _ask_for_inlet(parsed: ParsedTable) -> list[Question]:
    stated = list(_inlet_above_table(parsed))
    if not stated and any(_take_remembered(parsed, name) for name in CHOICES["inlet?"]):
        return []
    first_answers = [str(q.answers[0].value) for q in parsed.questions if q.answers]
    if any(value.partition(":")[0] in (*INLET, "differential_pressure") for value in first_answers):
        return []
    outlet = parsed.resolver.find(*OUTLET)[0]
    answers = [*stated, Answer("set", "0bar", "inlet_pressure", True)]
    if outlet.meaning == "outlet_pressure":
        answers.append(outlet.answer("differential_pressure"))
    why = (
        "the head needs the inlet pressure too. If that was constant, state it: it is 0 bar "
        "beside an open tank whose level is that of the pump."
    )
    return [Question(outlet.label, why, tuple(answers))]


def _inlet_above_table(parsed: ParsedTable) -> Iterator[Answer]:
    """The answers that a line such as ``Inlet pressure: 0.2 bar`` suggests."""
    for pair in parsed.metadata.passed_over:
        header, (number, unit) = read_header(pair.key), split_value(pair.value)
        for name in quantities_of(header.meanings):
            found = unit_in(unit or header.unit or "?", dimension_of(name))
            if name in INLET and found and number:
                yield Answer("set", f"{number}{found.name}", name)
