"""Where an archived pump runs, as its speed, its trim and its system change."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from pumplib.archive.query import Archive
from pumplib.errors import InputError
from pumplib.figures._spec import Spec
from pumplib.figures.calculators._calculator import Calculator, axis, dots, line, rows, say
from pumplib.figures.calculators._controls import Choice, Control, Number
from pumplib.physics.constants import KWH, M3H, RPM
from pumplib.physics.curves import PumpCurve
from pumplib.physics.operating import PREFERRED_RANGE, pump_duty
from pumplib.physics.similarity import SPEED_RANGE, TRIM_RANGE
from pumplib.studies.duty import fit_warnings

_SEGMENTS = 160  # straight between samples, a crossing is good to the three figures shown
_CURVES = ["Pump", "System", "Pump as tested"]

# similarity.speed_law and trim_law, and SystemCurve.through. Tests hold them equal.
_FORMULAS = {
    "curve": "curves[pump]",
    "byFlow": "speed / 100 * pow(trim / 100, 2)",
    "byHead": "pow(speed / 100 * trim / 100, 2)",
    "resistance": "loss / pow(lossFlow, 2)",
    "firstFlow": "curve.flow[0] * byFlow",
    "firstHead": "curve.head[0] * byHead",
    "lastFlow": "peek(curve.flow) * byFlow",
    "lastHead": "peek(curve.head) * byHead",
    "overrun": "lastHead > staticHead + resistance * pow(lastFlow, 2) + 1e-9",
    "flowLimit": f"peek(curve.flow) * {1.03 * SPEED_RANGE[1]}",
    "headLimit": "1.15 * max(curve.peak * max(1, byHead), staticHead)",
}


def duty_calculator(
    archive: Archive, runs: Mapping[str, str], *, static_head: float, loss: float, flow: float
) -> Calculator:
    """The duty point of any of ``runs``, which maps run ids to their names in the menu.

    The system starts at ``static_head`` (m), and loses ``loss`` (m) at ``flow`` (m³/s).
    """
    if not runs:
        raise InputError("The duty calculator needs at least one run.")
    curves = [_sampled(archive.curve(run_id)) for run_id in runs]
    most_head = _round_up(max(static_head, loss, *(curve["peak"] for curve in curves)))
    most_flow = _round_up(max(flow / M3H, *(1.2 * curve["flow"][-1] for curve in curves)))
    head_step, flow_step = (10 ** math.floor(math.log10(x / 50)) for x in (most_head, most_flow))
    controls: list[Control] = [
        Choice("pump", "Pump", list(runs.values())),
        Number("speed", "Speed", "%", 100, 100 * SPEED_RANGE[0], 100 * SPEED_RANGE[1], 1),
        Number("trim", "Impeller diameter", "%", 100, 100 * TRIM_RANGE[0], 100, 1),
        Number("staticHead", "Static head", "m", static_head, 0, most_head, head_step),
        Number("loss", "Losses", "m", loss, 0, most_head, head_step),
        Number(
            "lossFlow", "Flow of those losses", "m³/h", flow / M3H, flow_step, most_flow, flow_step
        ),
    ]
    x = axis("q", "Flow, m³/h", "0", "flowLimit")
    y = axis("h", "Head, m", "0", "headLimit", upright=True)
    fields = [
        {"q": "curve.flow[datum.i] * byFlow", "h": "curve.head[datum.i] * byHead"},
        {"q": f"flowLimit * datum.i / {_SEGMENTS}", "h": _needed("datum.q")},
        {"q": "curve.flow[datum.i]", "h": "curve.head[datum.i]"},
    ]
    pump, system, tested = (
        line(rows(f"{_SEGMENTS + 1}", most=_SEGMENTS + 1, **each), name, _CURVES, x, y)
        for name, each in zip(_CURVES, fields, strict=True)
    )
    marks = dots(_crossings({"filter": "datum.crosses"}), x, y, filled="datum.stable")
    return Calculator(
        [tested, pump, system, marks, *_sentences()],
        controls,
        given={"curves": curves},
        formulas=_FORMULAS,
        alt="The pump's head curve and the system's, against flow, with each crossing marked. "
        "The sentences that follow give the result.",
    )


def _sampled(curve: PumpCurve) -> dict[str, Any]:
    fit = curve.head_fit
    flows = np.linspace(fit.flow_min, fit.flow_max, _SEGMENTS + 1)
    heads = curve.head(flows)
    best = pump_duty(curve, fit.flow_max)
    second = curve.power_fit or curve.efficiency_fit
    power = np.full_like(flows, np.nan)
    if second:
        read = (flows >= second.flow_min * (1 - 1e-9)) & (flows <= second.flow_max * (1 + 1e-9))
        power[read] = curve.power(flows[read])
    return {
        "flow": flows / M3H,
        "head": heads,
        "power": power / 1e3,
        "peak": heads.max(),
        "best": best.flow / M3H / best.best_flow_share,
        "weight": curve.density * curve.gravity / KWH,  # kW for 1 m³/h raised 1 m
        "electrical": curve.power_basis == "electrical",
        "rpm": curve.speed and curve.speed / RPM,
        "mm": curve.impeller and curve.impeller * 1e3,
        "doubts": "; ".join(fit_warnings(curve)),
    }


def _needed(flow: str) -> str:
    return f"(staticHead + resistance * pow({flow}, 2))"


def _crossings(*steps: Mapping[str, Any]) -> Spec:
    """A row for each segment of the pump's curve, with the point at which the system cuts it."""

    def gap(i: str) -> str:
        return f"curve.head[{i}] * byHead - {_needed(f'curve.flow[{i}] * byFlow')}"

    def between(name: str) -> str:
        return f"lerp([curve.{name}[datum.i], curve.{name}[datum.i + 1]], datum.share)"

    return rows(
        f"{_SEGMENTS}",
        *steps,
        most=_SEGMENTS,
        before=gap("datum.i"),
        after=gap("datum.i + 1"),
        share="datum.before / (datum.before - datum.after)",
        q=f"{between('flow')} * byFlow",
        h=_needed("datum.q"),
        stable="datum.before > 1e-9",
        crosses="datum.stable != (datum.after > 1e-9) && datum.q > 1e-6 * lastFlow ? 1 : 0",
        kw="curve.power[datum.i] && curve.power[datum.i + 1] ? "
        f"{between('power')} * byFlow * byHead : 0",
        ofBest="datum.q / byFlow / curve.best",
    )


def _sentences() -> list[Spec]:
    found = _crossings({"filter": "datum.crosses"})
    total = _crossings({"aggregate": [{"op": "sum", "field": "crosses", "as": "count"}]})
    short = "!datum.count && !overrun"
    low, high = PREFERRED_RANGE
    return [
        say(
            "answer",
            "{datum.stable ? 'Duty point' : 'Unstable crossing'}: {datum.q:.3r} m³/h at "
            "{datum.h:.3r} m. {!datum.kw ? 'The test gives no power there.' : "
            "(curve.electrical ? 'Electrical power ' : 'Shaft power ') + format(datum.kw, '.3r') "
            "+ ' kW, efficiency ' + format(100 * curve.weight * datum.q * datum.h / datum.kw, "
            "'.0f') + (curve.electrical ? ' % with the motor.' : ' %.')}",
            data=found,
        ),
        say(
            "answer",
            "The pump turns at {curve.rpm * speed / 100:.0f} rpm{curve.mm ? "
            "', with a ' + format(curve.mm * trim / 100, '.0f') + ' mm impeller' : ''}.",
            when="curve.rpm",
        ),
        say(
            "caution",
            "{datum.count ? 'A further crossing lies' : 'No crossing is known: it lies'} beyond "
            "the measured curve, which ends at {lastFlow:.3r} m³/h and {lastHead:.3r} m. "
            "Add losses, or test to a higher flow.",
            when="overrun",
            data=total,
        ),
        say(
            "caution",
            "No crossing on the measured curve, which starts at {firstFlow:.3r} m³/h and "
            "{firstHead:.3r} m. The system needs more than the pump gives at every flow tested.",
            when=f"{short} && firstFlow > 0",
            data=total,
        ),
        say(
            "caution",
            "No crossing, and no flow: the system needs more than the pump gives at every flow. "
            "The shut-off head is {firstHead:.3r} m.",
            when=f"{short} && firstFlow <= 0",
            data=total,
        ),
        say(
            "caution",
            "The shut-off head, {firstHead:.3r} m, is below the static head: from rest, the flow "
            "does not start.",
            when="datum.count && firstFlow <= 0 && firstHead < staticHead",
            data=total,
        ),
        say(
            "caution",
            "{datum.q:.3r} m³/h is {100 * datum.ofBest:.0f} % of the best flow, outside the "
            f"preferred {100 * low:g} to {100 * high:g} %.",
            when=f"datum.stable && curve.best && !inrange(datum.ofBest, [{low}, {high}])",
            data=found,
        ),
        say(
            "caution",
            "The trim is an estimate, with flow and head as D² and efficiency kept.",
            when="trim < 100",
        ),
        say("caution", "In this run, {curve.doubts}.", when="curve.doubts"),
    ]


def _round_up(value: float) -> float:
    step = 10.0 ** math.floor(math.log10(value / 2))
    return math.ceil(value / step) * step
