"""Rows for fitted curves and best points."""

from pumplib.archive.tables import TableRows
from pumplib.lab.columns import COLUMNS, Row, to_columns
from pumplib.lab.labdata import LabData
from pumplib.lab.run import RunData
from pumplib.physics.constants import M3H
from pumplib.physics.fitting import Fit
from pumplib.physics.performance import BestPoint, measured_best_point, specific_speed
from pumplib.physics.splines import Spline


def run_rows(run: RunData, data: LabData) -> TableRows:
    """Fits where there are three flows or more; a best point where there is an efficiency."""
    key: Row = {"run_id": run.run_id}
    for quantity, readings in run.curve_fits.items():
        column, spline = COLUMNS[quantity], getattr(run.curve, f"{quantity}_fit")
        named = key | {"quantity": column.name}
        yield "fits", [named | _polynomial(readings.polynomial, column.size)]
        yield "splines", [named | {"curve": run.curve_model} | _knots(spline, column.size)]
    yield (
        "curve_choices",
        [
            key
            | choice.model_dump(mode="json", exclude={"date"})
            | {"choice": number, "in_force": any(choice is held for held in run.curve_choices)}
            | {"choice_date": choice.date and choice.date.isoformat()}
            for number, choice in enumerate(
                run.curve_choices if run.parent else run.record.curve_choices, 1
            )
        ],
    )
    if run.sweeps_flow and (run.kept_points.efficiency > 0).any():
        yield "best_points", [key | _measured(run) | _fitted(run)]


def _polynomial(fit: Fit, size: float) -> Row:
    padded = (*fit.coefficients, 0.0, 0.0, 0.0, 0.0)[:6]
    return {
        "degree": fit.degree,
        "flow_min_m3h": fit.flow_min / M3H,
        "flow_max_m3h": fit.flow_max / M3H,
        "rms_residual": fit.rms_residual / size,
    } | {f"c{k}": c / size for k, c in enumerate(padded)}


def _knots(spline: Spline, size: float) -> Row:
    highest = spline.flow_max / M3H
    return {
        "flows_m3h": [x * highest for x in spline.knots],
        "fitted": [value / size for value in spline.values],
        "slopes": [slope / (size * highest) for slope in spline.slopes],
        "rms_residual": spline.rms_residual / size,
    }


def _measured(run: RunData) -> Row:
    p = run.kept_points
    best = measured_best_point(p.flow, p.head, p.power, p.efficiency)
    return _columns(best) | {"point": p.efficiency.tolist().index(best.efficiency) + 1}


def _fitted(run: RunData) -> Row:
    curve = run.curve
    if curve is None or not curve.has_power:
        return {}
    best, span = curve.best_point(), curve.working_range()
    row = {f"fitted_{name}": value for name, value in _columns(best).items()} | {
        "range_low_m3h": span.low / M3H,
        "range_high_m3h": span.high / M3H,
        "range_low_is_open": span.low_is_open,
        "range_high_is_open": span.high_is_open,
    }
    if curve.speed and best.flow > 0 and best.head > 0:
        row["specific_speed"] = float(
            specific_speed(curve.speed, best.flow, best.head, stages=curve.stages, eyes=curve.eyes)
        )
    return row


def _columns(best: BestPoint) -> Row:
    row = to_columns(flow=best.flow, head=best.head, power=best.power, efficiency=best.efficiency)
    return row | {"at_edge": best.at_edge}
