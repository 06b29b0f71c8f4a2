"""A report's section on one guarantee."""

from collections.abc import Iterator

from pumplib.analysis.acceptance import Acceptance
from pumplib.figures.acceptance import tolerance_cross
from pumplib.physics.constants import RPM
from pumplib.publish.report._data import Block, ReportData, facts, paragraph, table
from pumplib.publish.report._language import decimals

_VALUES = ("guaranteed", "low", "high", "measured")


def blocks(report: ReportData, result: Acceptance) -> Iterator[Block]:
    """The terms, a row for each criterion, the warnings, and the cross."""
    say, guarantee, test = report.say, result.guarantee, result.test
    is_recorded = guarantee.verdict and all(note.code != "changed" for note in result.warnings)
    is_named = len(report.verdicts) > 1 or guarantee.name != "rated"
    duty = guarantee.flow, guarantee.head
    yield facts(
        [
            (say("guarantee"), guarantee.name * is_named),
            (
                say("grade"),
                (guarantee.grade or "") + f", {say('small_pump')}" * guarantee.small_pump,
            ),
            (say("specified_speed"), say("rpm", speed=test.speed / RPM) if test.speed else None),
            (say("specified_density"), f"{say.number(test.density)}\xa0kg/m³"),
            (say("duty"), say("separator").join(say.stated(text) for text in duty if text)),
            (say("npsh_run"), guarantee.npsh_run),
            (say("recorded"), say.date(guarantee.date) if is_recorded else None),
        ]
    ) | {"columns": 2}
    rows = []
    remarks: dict[str, list[str]] = {}
    for criterion in result.criteria:
        row = criterion.row()
        column = {"npsh": "npsh_required"}.get(criterion.name, criterion.name)
        label = say.column(column, guarantee.power_basis)[0]
        digits = max(decimals([row["guaranteed"]]), 1 if criterion.name == "flow" else 2)
        cells = {key: say.number(row[key], digits) for key in _VALUES}
        # A narrow miss must not round to a margin of zero beside its failure.
        is_miss = criterion.verdict in ("fail", "missed")
        margin_digits = max(2, decimals([row["margin_pct"]], 1) * is_miss)
        rows.append(
            [
                f"{label}, {say.stated(row['unit'])}" + " †" * (not criterion.confirmed),
                *cells.values(),
                say.number(row["deviation_pct"], 2, sign=True),
                say.number(row["margin_pct"], margin_digits, sign=True),
                say.name(criterion.verdict),
            ]
        )
        if criterion.remark:
            remarks.setdefault(say.note(criterion.remark), []).append(label)
    heads = [(say(key), "") for key in ("criterion", *_VALUES)]
    heads += [(say("deviation"), "%"), (say("margin"), "%"), (say("verdict"), "")]
    yield table(heads, rows, left=1) | {"tones": [c.verdict for c in result.criteria]}
    sentences = (
        say("remark", label=" / ".join(names), remark=text) for text, names in remarks.items()
    )
    yield paragraph(" ".join([say("margins"), *sentences]))
    for note in result.warnings:
        yield paragraph(say.note(note), "caution")
    if test.curve and result.criteria[0].name == "flow" and result.criteria[0].low is not None:
        labels = {name: ", ".join(say.column(name)) for name in ("flow_m3h", "head_m")}
        caption = say("cross") + f" {say('cross_line')}" * bool(
            guarantee.power or guarantee.efficiency
        )
        yield report.figure(
            tolerance_cross(result, labels) | {"width": 600, "height": 170}, caption
        )
