"""The NPSH margin of an archived pump, as its site changes."""

import warnings
from collections.abc import Iterator
from typing import Any

from pumplib.archive.query import Archive
from pumplib.errors import OutOfRangeError, PumplibWarning
from pumplib.figures._spec import Spec
from pumplib.figures.calculators._calculator import Calculator, axis, dots, line, rows, say
from pumplib.figures.calculators._controls import Choice, Control, Number, shown
from pumplib.physics.constants import M3H, STANDARD_GRAVITY, ZERO_CELSIUS
from pumplib.physics.water import atmospheric_pressure, water
from pumplib.studies.suction import npsh_required

_TEMPERATURES = range(0, 101)
_ALTITUDES = range(0, 4001, 50)
_FLOW_STEPS = 20  # up to the first flow; as many follow it
_CURVES = ["Available", "Required", "Required plus margin"]

# suction.npsh_available and admissible_lift. Tests hold them equal.
_FORMULAS = {
    "point": "points[flow]",
    "excess": f"air[altitude / {_ALTITUDES.step}] - vapour[temperature]",
    "boils": "excess < 0",
    "atRest": f"excess / density[temperature] / {STANDARD_GRAVITY} - lift",
    "available": "atRest - loss * pow(point.flow / lossFlow, 2)",
    "spare": "available - point.npsh",
}


def npsh_calculator(
    archive: Archive,
    run_id: str,
    *,
    flow: float,
    lift: float,
    loss: float,
    margin: float = 0.5,
    temperature: float = ZERO_CELSIUS + 20,
    altitude: float = 0,
) -> Calculator:
    """NPSH available from an open tank of water, against what the run's pump requires.

    The suction line loses ``loss`` (m) at ``flow`` (m³/s). ``temperature`` (K) is a whole number
    of degrees Celsius, and ``altitude`` a multiple of 50 m.
    """
    points = list(_known_points(archive, run_id, flow))
    flows = [shown(float(f"{point['flow']:.4g}"), "m³/h") for point in points]
    first = [point["flow"] for point in points].index(flow / M3H)
    celsius = round(temperature - ZERO_CELSIUS, 6)
    controls: list[Control] = [
        Number("lift", "Suction lift", "m", lift, -10, 10, 0.1),
        Number("temperature", "Water temperature", "°C", celsius, 0, _TEMPERATURES[-1], 1, True),
        Number("altitude", "Altitude", "m", altitude, 0, _ALTITUDES[-1], _ALTITUDES.step, True),
        Choice("flow", "Flow", flows, first, ordered=True),
        Number("loss", f"Suction losses at {flows[first]}", "m", loss, 0, 5, 0.1),
        Number("margin", "Margin wanted", "m", margin, 0, 5, 0.1),
    ]
    liquids = [water(ZERO_CELSIUS + degrees) for degrees in _TEMPERATURES]
    given = {
        "points": points,
        "lossFlow": flow / M3H,
        "air": [atmospheric_pressure(height) for height in _ALTITUDES],
        "vapour": [liquid.vapour_pressure for liquid in liquids],
        "density": [liquid.density for liquid in liquids],
    }
    return Calculator(
        [*_marks(len(points)), *_sentences()],
        controls,
        given=given,
        formulas=_FORMULAS,
        alt="NPSH available and NPSH required against flow, with the chosen flow marked. "
        "The sentences that follow give the margin.",
    )


def _known_points(archive: Archive, run_id: str, flow: float) -> Iterator[dict[str, Any]]:
    for step in range(1, 2 * _FLOW_STEPS + 1):
        at = flow * (step / _FLOW_STEPS)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", PumplibWarning)
            try:
                required = npsh_required(archive, run_id, at).npsh
            except OutOfRangeError:
                if step == _FLOW_STEPS:
                    raise
                continue
        doubts = " ".join(str(w.message) for w in caught if w.category is PumplibWarning)
        yield {"flow": at / M3H, "npsh": required, "doubts": doubts}


def _marks(count: int) -> list[Spec]:
    x = axis("q", "Flow, m³/h", "0", "1.05 * peek(points).flow")
    top = "max(11, atRest, point.npsh + margin) + 0.5"
    y = axis("h", "NPSH, m", "min(0, available)", top, upright=True)
    heads = [
        "boils ? null : atRest - loss * pow(datum.q / lossFlow, 2)",
        "points[datum.i].npsh",
        "points[datum.i].npsh + margin",
    ]
    curves = [
        line(rows(f"{count}", most=count, q="points[datum.i].flow", h=head), name, _CURVES, x, y)
        for name, head in zip(_CURVES, heads, strict=True)
    ]
    ends = rows("(boils ? 1 : 2)", most=2, q="point.flow", h="datum.i ? available : point.npsh")
    return [*curves, dots(ends, x, y)]


def _sentences() -> list[Spec]:
    return [
        say(
            "answer",
            "Margin: {spare:.2f} m. NPSH available is {available:.2f} m, and the pump requires "
            "{point.npsh:.2f} m.",
            when="!boils",
        ),
        say(
            "answer",
            "For a margin of {margin:.2~f} m, the admissible lift is {lift + spare - margin:.2f} m"
            "{lift + spare < margin ? ': the suction must be flooded' : ''}.",
            when="!boils",
        ),
        say(
            "caution",
            "{spare < 0 ? 'The pump cavitates, and gives less than its curve' : "
            "'The margin is too small'}. Lower the pump by {margin - spare:.2f} m.",
            when="!boils && spare < margin",
        ),
        say(
            "caution",
            "At this altitude the water boils in an open tank, so there is no result.",
            when="boils",
        ),
        say("caution", "{point.doubts}"),
    ]
