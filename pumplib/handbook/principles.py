"""Charts of how the two families of pump behave, and the selector's table."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from pumplib.figures import theme
from pumplib.figures.panels import panels
from pumplib.figures.table import Table
from pumplib.handbook.scaling import head_lines
from pumplib.lab.columns import to_columns
from pumplib.physics.curves import PumpCurve
from pumplib.physics.displacement import crank_flow
from pumplib.physics.families import iso_efficiency
from pumplib.studies.pump_types import TypeChoice


def family_chart(curves: Mapping[str, PumpCurve], levels: Iterable[float]) -> alt.VConcatChart:
    """Named head curves of one pump, crossed by lines of equal efficiency, given as fractions.

    Parameters
    ----------
    curves
        Two curves or more, by name, each tested past its best point. The chart shows m³/h and m.
    levels
        The efficiency of each line, as a fraction.
    """
    lines: list[dict[str, Any]] = []
    tags = []
    for level in levels:
        for flow, head in iso_efficiency(list(curves.values()), level):
            shared = {"level": f"{100 * level:g} %", "piece": len(lines)}
            piece: list[dict[str, Any]] = [
                to_columns(flow=q, head=h) | shared
                for q, h in zip(flow.tolist(), head.tolist(), strict=True)
            ]
            lines += piece
            tags.append(max(piece[0], piece[-1], key=lambda row: row["head_m"]))
    chart = panels("flow_m3h", "head_m", lines=head_lines(curves), series="curve", height=340)
    if lines:
        chart.vconcat[0].layer += [
            alt.Chart(alt.InlineData(lines))
            .mark_line(color=theme.MUTED, strokeWidth=0.9, order=False, clip=True)
            .encode(detail="piece:N", tooltip=alt.Tooltip("level:N", title="Efficiency"))
            .encode(x="flow_m3h:Q", y="head_m:Q"),
            alt.Chart(alt.InlineData(tags))
            .mark_text(dy=-8, dx=4, fontSize=11, clip=True)
            .transform_calculate(tag="replace(datum.level, ' %', '')")
            .encode(x="flow_m3h:Q", y="head_m:Q", text="tag:N"),
        ]
    return chart


def pulsation_chart(plungers: Iterable[int], rod_ratio: float = 0.2) -> alt.VConcatChart:
    """Suction flow through one turn of the crank, for each number of plungers.

    The chart shows % of the mean flow against degrees.

    Parameters
    ----------
    plungers
        The number of plungers of each pump.
    rod_ratio
        The crank's radius over the connecting rod's length.
    """
    angle = np.linspace(0, math.tau, 121)
    lines = pd.concat(
        pd.DataFrame(
            {
                "pump": f"{count} plunger{'s' * (count > 1)}",
                "angle": np.degrees(angle),
                "flow": 100 * crank_flow(angle, count, rod_ratio),
            }
        )
        for count in plungers
    )
    labels = {"angle": "Crank angle, °", "flow": "Flow, % of the mean"}
    return panels("angle", "flow", lines=lines, series="pump", labels=labels)


def choice_table(choices: Sequence[TypeChoice]) -> Table:
    """The selector's verdicts, with its reasons as sentences.

    Parameters
    ----------
    choices
        Results of :func:`~pumplib.studies.pump_types.select_types`, a row for each.
    """

    def sentences(phrases: Sequence[str]) -> str | None:
        return " ".join(f"{phrase[0].upper()}{phrase[1:]}." for phrase in phrases) or None

    rows = [(c.name, c.verdict, sentences(c.reasons), sentences(c.against)) for c in choices]
    return Table(pd.DataFrame(rows, columns=["Type", "Verdict", "For", "Against"]))
