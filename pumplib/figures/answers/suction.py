"""NPSH available against NPSH required: the picture of ``npsh``."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pumplib.figures.answers._chart import AnswerChart, figures
from pumplib.figures.figure import Figure
from pumplib.lab.columns import Row
from pumplib.physics._types import floats
from pumplib.physics.constants import M3H
from pumplib.studies.suction import wanted_margin

_LABELS = {"npsh_m": "NPSH, m", "lift_m": "Suction lift, m"}


@dataclass(frozen=True)
class SuctionAnswer:
    """The row of ``npsh``, with the lift (m; NaN if none), the loss (m) and the margin asked."""

    row: Row
    lift: float
    loss: float
    margin: float
    factor: float

    def with_margin(self, required: float) -> float:
        return required + wanted_margin(required, self.margin, self.factor)

    def in_words(self) -> list[str]:
        names = {
            "npsh_m": "available",
            "npsh_required_m": "required",
            "margin_m": "margin",
            "admissible_lift_m": "admissible lift",
        }
        known = [f"{t} {self.row[n]:.2f} m" for n, t in names.items() if pd.notna(self.row[n])]
        verdict = {True: " The margin is met.", False: " The margin is not met."}
        return [f"NPSH {', '.join(known)}.{verdict.get(self.row['has_margin'], '')}"]


def against_flow(
    answer: SuctionAnswer,
    run_id: str,
    flow: float,
    required: Callable[[float], float],
    readings: pd.DataFrame,
    speed_ratio: float,
) -> Figure:
    """NPSH over a pump's flows.

    ``required`` gives m from m³/s, or NaN. ``readings`` has ``run_id``, ``flow_m3h`` and
    ``npsh_m``, as tested.
    """
    chart = AnswerChart()
    for name, each in readings.groupby("run_id", sort=False):
        chart.add_points(f"{name}, as tested", each[["flow_m3h", "npsh_m"]])
    # With the readings' own flows, so that the line keeps its corners and its ends.
    corners = floats(readings["flow_m3h"]) * M3H * speed_ratio
    flows = np.unique([*np.linspace(corners.min(), corners.max(), 41), *corners, flow])
    needed = [required(each) for each in flows.tolist()]
    curves = {"Required": needed, "Required, with margin": list(map(answer.with_margin, needed))}
    lines = answer.in_words()
    if not math.isnan(answer.lift):
        ratio = flows / flow if flow else np.ones_like(flows)
        curves["Available"] = (answer.row["npsh_m"] + answer.loss * (1 - ratio**2)).tolist()
        if answer.loss:
            lines.append("At other flows, the suction loss is drawn as the square of the flow.")
    for name, values in curves.items():
        chart.add_line(name, {"flow_m3h": flows / M3H, "npsh_m": values})
    chart.marks += [
        {"flow_m3h": flow / M3H, "npsh_m": answer.row[name]}
        for name in ("npsh_m", "npsh_required_m")
    ]
    return chart.figure(["npsh_m"], f"{run_id} at {figures(flow / M3H)} m³/h", lines, _LABELS)


def against_lift(answer: SuctionAnswer) -> Figure:
    """NPSH against the suction lift, where no run gives it over the flows."""
    chart, row = AnswerChart("lift_m"), answer.row
    required = row["npsh_required_m"]
    pairs = [(answer.lift, row["npsh_m"]), (row["admissible_lift_m"], answer.with_margin(required))]
    known: Sequence[tuple[float, float]] = [pair for pair in pairs if not math.isnan(sum(pair))]
    lifts = floats([min(known)[0] - 2, max(known)[0] + 2])
    # Each metre of lift takes a metre of NPSH.
    chart.add_line("Available", {"lift_m": lifts, "npsh_m": sum(known[0]) - lifts})
    if not math.isnan(required):
        chart.add_line("Required", {"lift_m": lifts, "npsh_m": required})
        chart.add_line("Required, with margin", {"lift_m": lifts, "npsh_m": pairs[1][1]})
    chart.marks += [{"lift_m": lift, "npsh_m": npsh} for lift, npsh in known]
    return chart.figure(["npsh_m"], "NPSH against suction lift", answer.in_words(), _LABELS)
