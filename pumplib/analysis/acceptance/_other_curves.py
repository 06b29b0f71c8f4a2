"""Would another reasonable curve through the same readings give another verdict?"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pumplib.analysis.acceptance._converted import Converted
from pumplib.analysis.acceptance._criteria import Criterion, overall
from pumplib.analysis.acceptance._notes import Note
from pumplib.analysis.acceptance._warnings import outliers
from pumplib.physics._curve_fit import CurveFit
from pumplib.physics._types import Floats, floats
from pumplib.physics.constants import M3H
from pumplib.physics.curves import PumpCurve
from pumplib.physics.fitting import MIN_FLOWS
from pumplib.physics.splines import Spline, sample_points, with_knots

Judge = Callable[[PumpCurve], list[Criterion]]

_ROUNDING = 1e-7  # of the highest value: curves that are this near are the same


def weigh_other_curves(
    test: Converted, criteria: Sequence[Criterion], judge: Judge
) -> tuple[list[Criterion], list[Note]]:
    """The criteria, "not shown" where reasonable curves disagree, and any warnings.

    A curve that a user chose for the run keeps its verdict, with a warning.
    """
    assert test.curve
    result, notes = list(criteria), []
    groups = [g for g in _groups(criteria) if overall(criteria[g]) != "not shown"]
    for name, curve in _reasonable_curves(test):
        other = judge(curve) if groups else []
        for group in [
            g for g in groups if {overall(other[g]), overall(criteria[g])} == {"pass", "fail"}
        ]:
            groups.remove(group)
            facts: dict[str, Any] = {
                "curve": name,
                "criteria": tuple(criterion.name for criterion in criteria[group]),
                "verdict": overall(criteria[group]),
                "other": overall(other[group]),
                "flow": _deciding_flow(criteria[group], other[group], test.curve, curve) / M3H,
            }
            notes.append(Note("other_curve", **facts))
            if test.run.curve_model == "auto":
                remark = Note("curves_disagree", flow=facts["flow"])
                result[group] = [
                    replace(c, verdict="not shown", remark=remark) for c in result[group]
                ]
    return result, notes


def _groups(criteria: Sequence[Criterion]) -> list[slice]:
    """Each criterion alone, but for the two bars of the cross, which have one verdict."""
    bars = 2 if criteria[0].name == "flow" else 1
    return [slice(0, bars), *(slice(i, i + 1) for i in range(bars, len(criteria)))]


def _deciding_flow(
    criteria: Sequence[Criterion], others: Sequence[Criterion], curve: PumpCurve, other: PumpCurve
) -> float:
    """The flow (m³/s) at which the two curves lie on either side of a limit."""
    if len(criteria) == 1:
        return criteria[0].at_flow or others[0].at_flow or curve.best_point().flow
    flow_bar, head_bar = criteria
    if (head_bar.verdict == "pass") == (others[1].verdict == "pass"):
        for end in filter(None, (flow_bar.low, flow_bar.high)):
            heads = [each.head(end, extrapolate=True) for each in (curve, other)]
            if min(heads) <= head_bar.guaranteed <= max(heads):
                return end
    return flow_bar.guaranteed


def _reasonable_curves(test: Converted) -> Iterator[tuple[str, PumpCurve]]:
    """The curves that an engineer might draw, where the readings do not rule them out."""
    assert test.curve
    others = {name: dict(_alternatives(fit)) for name, fit in test.curve_fits.items()}
    for model in ("through", "pchip", "cubic", "parabola", "auto", "higher", "lower"):
        fits: dict[str, Any] = {f"{n}_fit": o[model] for n, o in others.items() if model in o}
        if fits and not (model == "auto" == test.run.curve_model):
            yield model, replace(test.curve, **fits)
    for _, rest in outliers(test, ("head", "power")):
        if rest.curve:
            yield "without_outlier", rest.curve


def _alternatives(readings: CurveFit) -> Iterator[tuple[str, Spline]]:
    """One quantity's other curves, each held within the 95 % band of the automatic one."""
    auto = readings.curve()
    x, flows = sample_points(auto), readings.means()[0]

    def band(at: Floats) -> Floats:
        return floats(2 * np.sqrt(np.diag(readings.mean_square_error(auto, at)).clip(0)))

    def gap(curve: Spline, at: Floats) -> Floats:
        return curve(at, extrapolate=True) - auto(at, extrapolate=True)

    curves = {"through": readings.curve(through=(0.0, auto.flow_max))}
    for model in ("cubic", "parabola"):
        curve = readings.curve(model)
        # A polynomial that misses the readings is no rival: it may be one standard error off.
        if (np.abs(gap(curve, flows)) <= band(flows) / 2 + _ROUNDING * max(auto.values)).all():
            curves[model] = curve
    # PCHIP sags between the points of a parabola, so it is no rival where the readings show one.
    if "parabola" not in curves or len(flows) <= MIN_FLOWS:
        curves["pchip"] = readings.curve("pchip")
    yield "auto", auto
    at = x * auto.flow_max
    values, widths = auto(at, extrapolate=True), band(at)
    offsets = {name: gap(curve, at).clip(-widths, widths) for name, curve in curves.items()}
    # Far from any reading, the usual curves may agree and all be wrong.
    between = readings.gap_error(auto, at)
    for name, held in (offsets | {"higher": between, "lower": -between}).items():
        if np.abs(held).max() > _ROUNDING * values.max():
            slopes = auto.slope(at, extrapolate=True) * auto.flow_max + np.gradient(held, x)
            yield name, with_knots(auto, x, values + held, slopes)
