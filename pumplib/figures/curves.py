"""Pump characteristics as the trade draws them."""

from collections.abc import Sequence

import altair as alt
import pandas as pd

from pumplib.figures.labels import POWER_LABELS, label
from pumplib.figures.panels import panels

# The panels of a characteristic, from the top.
CURVE_COLUMNS = ("head_m", "efficiency_pct", "power_kw", "npsh_required_m")


def characteristic(
    points: pd.DataFrame,
    curves: pd.DataFrame | None = None,
    *,
    series: str | None = None,
    quantities: Sequence[str] | None = None,
) -> alt.VConcatChart:
    """Head, efficiency and power on one flow axis: readings as points, fits as lines.

    Parameters
    ----------
    points
        Rows of the table ``points``, in the units that its columns name. A ``power_basis`` column
        puts the basis in the axis titles.
    curves
        Rows of the table ``curves``. Those of runs that are not in ``points`` are left out.
    series
        The column of ``points`` that colours each run's points and curve.
    quantities
        The columns to draw, a panel for each. By default, those of head, efficiency, power and NPSH
        required that have values.
    """
    shown = quantities or [q for q in CURVE_COLUMNS if q in points and points[q].notna().any()]
    if curves is not None:
        runs = points[list(dict.fromkeys(["run_id", series or "run_id"]))].drop_duplicates("run_id")
        curves = curves.drop(columns=[c for c in runs if c != "run_id"], errors="ignore")
        curves = runs.merge(curves.sort_values("flow_m3h"), on="run_id")
    bases = set(points["power_basis"].dropna()) if "power_basis" in points else set()
    labels = POWER_LABELS.get(bases.pop()) if len(bases) == 1 else None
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
    """Measured minus fitted against flow, from rows of ``residuals``: a panel a quantity.

    Parameters
    ----------
    residuals
        Rows with ``flow_m3h``, ``quantity`` and ``residual``, which is in the unit that
        ``quantity`` names.
    series
        The column that colours the points.
    """
    shown = [q for q in CURVE_COLUMNS if (residuals["quantity"] == q).any()]
    wide = residuals.assign(
        **{q: residuals["residual"].where(residuals["quantity"] == q) for q in shown}
    )
    labels = {q: label(q).replace(",", " residual,") for q in shown}
    return panels(
        "flow_m3h", shown, points=wide, series=series, labels=labels, zero=True, height=130
    )


def sweep_chart(points: pd.DataFrame, *, series: str | None = None) -> alt.VConcatChart:
    """Head against NPSH available, for cavitation tests at constant flow.

    Parameters
    ----------
    points
        Rows with ``npsh_m`` and ``head_m``. They are joined in their order.
    series
        The column that tells the sweeps apart.
    """
    lines = points.drop(columns="u_head_m", errors="ignore")
    return panels("npsh_m", "head_m", points=points, lines=lines, series=series)


def venturi_chart(points: pd.DataFrame, *, series: str | None = None) -> alt.VConcatChart:
    """Upstream pressure head against velocity head, or against flow if the bore is unknown.

    Parameters
    ----------
    points
        Rows with ``inlet_head_m``, ``inlet_velocity_head_m`` and ``flow_m3h``.
    series
        The column that colours the points.
    """
    x = "inlet_velocity_head_m" if points["inlet_velocity_head_m"].notna().any() else "flow_m3h"
    return panels(x, "inlet_head_m", points=points, series=series)
