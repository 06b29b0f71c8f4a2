"""A run page's section on the uncertainty of its results."""

from collections.abc import Iterator

from markupsafe import Markup

from pumplib.analysis.uncertainty import CurveUncertainty
from pumplib.figures.uncertainty import BUDGET_COLUMNS, budget_rows
from pumplib.lab.columns import COLUMNS, Row
from pumplib.physics.constants import M3H
from pumplib.publish.records import blocks
from pumplib.publish.records.run_view import RunView

# An efficiency's uncertainty is in percentage points.
_WIDTHS = {
    f"{name}_u95{COLUMNS[name].suffix}": COLUMNS[name].heading.replace(", ", ", ± ")
    for name in ("flow", "head", "power", "efficiency", "npsh")
} | {"efficiency_u95_pct": "Efficiency, ± points"}


def section(run: RunView) -> Iterator[Markup]:
    """The interval on the best point, each point's uncertainty, and where it comes from."""
    if not (widths := run.rows("uncertainties")):
        return
    for row in run.rows("unrated_inputs"):
        names = row["quantities"].replace("_", " ")
        yield blocks.paragraph(
            f"These are lower bounds. No accuracy is stated for {names}. Such a reading is "
            "assumed good to its resolution, and a stated value exact.",
            "caution",
        )
    errors = run.charts.uncertainty(run.record["run_id"])
    if errors.curve and errors.curve.curve.has_power:
        yield _peak(errors.curve)
    yield blocks.paragraph(
        "Half-widths of 95 % intervals: k = 2, or Student's t with scatter from few readings."
    )
    yield blocks.table([_two_figures(row) for row in widths], {"point": "Point", **_WIDTHS})
    yield run.add_download("uncertainties", widths)
    best = run.index.best_points.get(run.record["run_id"])
    point = best["point"] if best else (len(widths) + 1) // 2
    if errors.budget and (rows := budget_rows(errors.run, errors.budget, point)):
        yield Markup("<h3>Budget at point {}</h3>").format(point)
        yield blocks.paragraph("Two standard deviations of each source, as a share of each result.")
        yield blocks.table(rows, BUDGET_COLUMNS)


def _peak(curve: CurveUncertainty) -> Markup:
    interval, best = curve.best_point(), curve.curve.best_point()
    span = f"{interval.low / M3H:.4g} to {interval.high / M3H:.4g}\xa0m³/h"
    if interval.low_is_open or interval.high_is_open:
        span = blocks.flagged(span, "or beyond the test")
    peak = f"{100 * best.efficiency:.1f} ± {100 * interval.efficiency:.1f}\xa0%"
    return blocks.facts([("Flow of the fitted peak", span), ("Efficiency at the peak", peak)])


def _two_figures(row: Row) -> Row:
    return {k: float(f"{v:.2g}") if isinstance(v, float) else v for k, v in row.items()}
