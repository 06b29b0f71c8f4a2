"""Pump characteristics as the trade draws them."""

from collections.abc import Sequence

import altair as alt
import pandas as pd

from pumplib.figures.labels import label
from pumplib.figures.panels import panels

_QUANTITIES = ("head_m", "efficiency_pct", "power_kw", "npsh_required_m")


def characteristic(
    points: pd.DataFrame,
    curves: pd.DataFrame | None = None,
    *,
    series: str | None = None,
    quantities: Sequence[str] | None = None,
) -> alt.VConcatChart:
    """Head, efficiency and power on one flow axis: readings as points, fits as lines.

    ``points`` and ``curves`` are rows of those tables. Each curve takes its ``series`` value from
    its run's points, and curves of other runs are left out. A ``power_basis`` column in
    ``points`` puts the basis in the axis titles.
    """
    shown = quantities or [q for q in _QUANTITIES if q in points and points[q].notna().any()]
    if curves is not None:
        runs = points[list({"run_id": 0, series or "run_id": 0})].drop_duplicates("run_id")
        curves = curves.drop(columns=[c for c in runs if c != "run_id"], errors="ignore")
        curves = runs.merge(curves.sort_values("flow_m3h"), on="run_id")
    bases = set(points["power_basis"].dropna()) if "power_basis" in points else set()
    labels = {}
    if bases == {"electrical"}:
        labels = {"power_kw": "Electrical power, kW", "efficiency_pct": "Overall efficiency, %"}
    elif bases == {"shaft"}:
        labels = {"power_kw": "Shaft power, kW", "efficiency_pct": "Pump efficiency, %"}
    return panels("flow_m3h", shown, points=points, lines=curves, series=series, labels=labels)


def run_chart(
    kind: str, points: pd.DataFrame, curves: pd.DataFrame | None, *, series: str | None = None
) -> alt.VConcatChart:
    """The usual chart for a ``kind`` of run."""
    if kind == "npsh":
        return sweep_chart(points, series=series)
    if kind == "venturi":
        return venturi_chart(points, series=series)
    return characteristic(points, curves, series=series)


def residual_chart(residuals: pd.DataFrame, *, series: str | None = None) -> alt.VConcatChart:
    """Measured minus fitted against flow, from rows of ``residuals``: a panel a quantity."""
    shown = [q for q in _QUANTITIES if (residuals["quantity"] == q).any()]
    wide = residuals.assign(
        **{q: residuals["residual"].where(residuals["quantity"] == q) for q in shown}
    )
    labels = {q: label(q).replace(",", " residual,") for q in shown}
    return panels(
        "flow_m3h", shown, points=wide, series=series, labels=labels, zero=True, height=130
    )


def sweep_chart(points: pd.DataFrame, *, series: str | None = None) -> alt.VConcatChart:
    """Head against NPSH available, for cavitation tests at constant flow."""
    lines = points.drop(columns="u_head_m", errors="ignore")
    return panels("npsh_m", "head_m", points=points, lines=lines, series=series)


def venturi_chart(points: pd.DataFrame, *, series: str | None = None) -> alt.VConcatChart:
    """Upstream pressure head against velocity head, or against flow if the bore is unknown."""
    x = "inlet_velocity_head_m" if points["inlet_velocity_head_m"].notna().any() else "flow_m3h"
    return panels(x, "inlet_head_m", points=points, series=series)
