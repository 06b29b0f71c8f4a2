"""Rows that set the affinity laws and Euler's line against measured curves."""

from collections.abc import Mapping, Sequence

import altair as alt
import numpy as np
import pandas as pd

from pumplib.figures.panels import panels
from pumplib.lab.columns import to_columns
from pumplib.physics.constants import M3H
from pumplib.physics.curves import PumpCurve
from pumplib.physics.similarity import at_speed, trim_errors


def head_lines(curves: Mapping[str, PumpCurve]) -> pd.DataFrame:
    """Each curve's head over its own flows, named in the column ``curve``.

    Parameters
    ----------
    curves
        Each curve by its name. It gives 41 rows of ``flow_m3h`` and ``head_m``.
    """
    frames = []
    for name, curve in curves.items():
        flow = np.linspace(curve.head_fit.flow_min, curve.head_fit.flow_max, 41)
        frames.append(pd.DataFrame({"curve": name, **to_columns(flow=flow, head=curve.head(flow))}))
    return pd.concat(frames, ignore_index=True)


def series_overlays(points: pd.DataFrame, group: str, series: str) -> alt.VConcatChart:
    """Head and efficiency panels for each value of the column ``group``, on one flow axis.

    Parameters
    ----------
    points
        Rows with ``flow_m3h``, ``head_m`` and ``efficiency_pct``.
    group
        The column whose values each get two panels.
    series
        The column that colours the lines within a panel.
    """
    wide, labels = points.copy(), {}
    for index, name in enumerate(points[group].unique()):
        for column, title in (("head_m", "head, m"), ("efficiency_pct", "η, %")):
            wide[f"{column}_{index}"] = points[column].where(points[group] == name)
            labels[f"{column}_{index}"] = f"{name}: {title}"
    return panels(
        "flow_m3h", list(labels), points=wide, lines=wide, series=series, labels=labels, height=115
    )


def speed_misses(curve: PumpCurve, points: pd.DataFrame, speed: float) -> pd.DataFrame:
    """``points``, taken at ``speed`` (rad/s), beside what the speed law predicts from ``curve``.

    An offset c in both tests, which the law wrongly scales, leaves a miss of c (1 − ratio²) in
    head or in torque. The two ``offset`` columns give the c that would explain each miss.

    A miss is measured less predicted; in %, it is a share of the measured value. Each column's name
    ends in its unit.

    Parameters
    ----------
    curve
        The curve to scale. It must state its speed.
    points
        Rows with ``flow_m3h``, ``head_m`` and ``power_kw``.
    speed
        The speed at which ``points`` were taken, rad/s.
    """
    predicted = at_speed(curve, speed)
    flow = points["flow_m3h"].to_numpy() * M3H
    head, power = predicted.head(flow), predicted.power(flow) / 1e3
    offset_factor = 1 - (speed / (curve.speed or np.nan)) ** 2
    return points.assign(
        predicted_head_m=head,
        head_miss_m=points["head_m"] - head,
        head_miss_pct=100 * (1 - head / points["head_m"]),
        head_offset_m=(points["head_m"] - head) / offset_factor,
        predicted_power_kw=power,
        power_miss_pct=100 * (1 - power / points["power_kw"]),
        torque_offset_nm=1e3 * (points["power_kw"] - power) / speed / offset_factor,
    )


def trim_misses(
    full: PumpCurve, cuts: Sequence[PumpCurve], laws: Mapping[str, tuple[float, float]]
) -> pd.DataFrame:
    """The mean error in head (%) of each law, given by its flow and head exponents.

    The mean is of absolute errors. There is a row for each of ``cuts``, with its ``impeller_mm``.

    Parameters
    ----------
    full
        The curve of the full impeller. It must state its diameter.
    cuts
        The curves measured with trimmed impellers, each with its diameter.
    laws
        By each law's name, the powers of the diameter ratio that scale flow and head.
    """
    return pd.DataFrame(
        to_columns(impeller=cut.impeller or np.nan)
        | {name: 100 * np.abs(trim_errors(full, cut, *law)).mean() for name, law in laws.items()}
        for cut in cuts
    )
