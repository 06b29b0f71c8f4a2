"""Pump curves against system curves, and the cost of a pipe against its bore."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import altair as alt
import numpy as np
import pandas as pd

from pumplib.errors import OutOfRangeError
from pumplib.figures import theme
from pumplib.figures.labels import label
from pumplib.figures.panels import panels
from pumplib.lab.columns import to_columns
from pumplib.physics.costs import PipeCost
from pumplib.physics.curves import PumpCurve
from pumplib.physics.operating import Arrangement, combined_curve, operating_points
from pumplib.physics.system import SystemCurve


def duty_chart(
    pumps: Mapping[str, PumpCurve | tuple[Sequence[PumpCurve], Arrangement]],
    systems: Mapping[str, SystemCurve],
) -> alt.VConcatChart:
    """Named pumps, or groups with their arrangement, on named systems.

    Every crossing is marked: a disc if it is stable, a ring if not.

    Parameters
    ----------
    pumps
        By name, one curve, or a list of curves with ``"series"`` or ``"parallel"``.
    systems
        Each system by its name. The chart shows m³/h and m.
    """
    lines, marks = [], []
    for name, given in pumps.items():
        group, arrangement = ([given], "series") if isinstance(given, PumpCurve) else given
        lines.append((name, *combined_curve(group, arrangement)))
        for system in systems.values():
            with suppress(OutOfRangeError):
                for p in operating_points(group, system, arrangement=arrangement):
                    marks.append(to_columns(flow=p.flow, head=p.head) | {"stable": p.stable})
    flows = np.linspace(0, max(np.nanmax(q) for _, q, _ in lines), 81)
    top = 1.1 * max(heads.max() for _, _, heads in lines)
    for name, system in systems.items():
        shown = system.head(flows) <= max(top, 1.1 * system.static_head)
        lines.append((name, flows[shown], system.head(flows[shown])))
    frame = pd.concat(
        pd.DataFrame({"curve": name, **to_columns(flow=q, head=h)}) for name, q, h in lines
    )
    chart = panels("flow_m3h", "head_m", lines=frame.dropna(), series="curve")
    if marks:
        fill = {"condition": {"test": "datum.stable", "value": theme.INK}, "value": "white"}
        dots = alt.Chart(alt.InlineData(marks)).mark_point(
            size=60, stroke=theme.INK, strokeWidth=1.4, opacity=1, clip=True
        )
        tips = [
            alt.Tooltip("flow_m3h:Q", title=label("flow_m3h"), format=".4~r"),
            alt.Tooltip("head_m:Q", title=label("head_m"), format=".4~r"),
            alt.Tooltip("stable:N", title="Stable"),
        ]
        # Few ticks, or flows in the thousands run together.
        x = alt.X("flow_m3h:Q", axis={"tickCount": 8})
        chart.vconcat[0].layer.append(dots.encode(x=x, y="head_m:Q", fill=fill, tooltip=tips))
    return chart


def pipe_cost_chart(costs: Sequence[PipeCost], currency: str) -> alt.VConcatChart:
    """The price of the pipe, the present value of its losses, and their sum, against bore.

    Parameters
    ----------
    costs
        The costs of each bore (m), by rising bore. The chart shows mm.
    currency
        The symbol of the costs' currency, for the axis title.
    """
    terms = {"total": "Total", "pipe": "Pipe, laid", "energy": "Energy lost"}
    frame = pd.DataFrame(
        {"bore_mm": cost.diameter * 1e3, "term": name, "cost": getattr(cost, term)}
        for term, name in terms.items()
        for cost in costs
    )
    labels = {"bore_mm": "Bore, mm", "cost": f"Present value, {currency}"}
    return panels(
        "bore_mm", "cost", points=frame, lines=frame, series="term", labels=labels, zero=True
    )
