"""Two runs on the same axes: the picture of ``compare``."""

from collections.abc import Sequence
from itertools import groupby

import pandas as pd

from pumplib.figures.answers._chart import CURVE_PANELS, AnswerChart, figures
from pumplib.figures.figure import Figure
from pumplib.figures.labels import POWER_LABELS
from pumplib.lab.columns import split_unit, to_columns
from pumplib.lab.run import RunData
from pumplib.physics.constants import RPM
from pumplib.physics.liquids import with_density
from pumplib.studies.comparison import Difference


def comparison_figure(
    baseline: RunData, run: RunData, differences: Sequence[Difference], along: str
) -> Figure:
    """Both runs at the baseline's speed and density, with rings on the values compared."""
    chart = AnswerChart()
    for each in (baseline, run):
        ratio = baseline.speed / each.speed if baseline.speed and each.speed else 1.0
        name = each.run_id
        if baseline.speed and abs(ratio - 1) > 1e-4:
            name += f" at {baseline.speed / RPM:.0f} rpm"
        points = each.at_nominal
        readings = to_columns(
            flow=points.flow * ratio,
            head=points.head * ratio**2,
            power=points.power * ratio**3 * baseline.density / each.density,
            efficiency=points.efficiency,
        )
        chart.add_points(name, readings)
        if along == "readings":
            chart.add_line(name, pd.DataFrame(readings).groupby("flow_m3h").mean().reset_index())
        elif each.curve:
            moved = each.curve.scaled(ratio, ratio**2)
            chart.add_curve(name, with_density(moved, baseline.density))
    chart.marks += [
        {"flow_m3h": d.flow_m3h, d.quantity: value}
        for d in differences
        for value in (d.baseline, d.value)
    ]
    lines = [
        f"At {figures(flow)} m³/h: {'; '.join(map(_in_words, rows))}."
        for flow, rows in groupby(differences, lambda difference: difference.flow_m3h)
    ]
    basis = baseline.points.power_basis
    is_alike = basis is not None and basis == run.points.power_basis
    return chart.figure(
        CURVE_PANELS if is_alike else ["head_m"],
        f"{run.run_id} against {baseline.run_id}",
        lines,
        POWER_LABELS.get(str(basis), {}),
    )


def _in_words(d: Difference) -> str:
    change = f"{-d.drop_pct:+z.1f} ± {d.drop_u95_pct:.1f} %"
    return f"{split_unit(d.quantity)[0]} {change} ({d.verdict})".replace(" ± ", "\xa0±\xa0")
