"""Straight-line fits with their confidence bands: Venturi tests and wear."""

from collections.abc import Mapping

import altair as alt
import numpy as np
import pandas as pd

from pumplib.analysis.wear import DROPS
from pumplib.archive import Archive
from pumplib.figures.panels import panels
from pumplib.physics._types import Floats
from pumplib.physics.constants import HOUR
from pumplib.physics.regression import Line
from pumplib.physics.venturi import fit_venturi
from pumplib.physics.wear import time_to_limit
from pumplib.studies.wear import wear_trend

_LABELS = {"flow_drop_pct": "Flow drop, %"}


def venturi_fit_chart(points: pd.DataFrame) -> alt.VConcatChart:
    """One run's ``points``, and their line carried back to zero velocity with its 95 % band.

    Parameters
    ----------
    points
        Three rows or more, with ``inlet_velocity_head_m`` and ``inlet_head_m``.
    """
    x, y = "inlet_velocity_head_m", "inlet_head_m"
    line = fit_venturi(points[x], points[y])
    at = np.linspace(0, line.x_max, 25)
    return panels(x, y, points=points, lines=pd.DataFrame({x: at, **_band(line, at, y)}))


def wear_chart(archive: Archive, campaign_id: str) -> alt.VConcatChart:
    """Each drop of a one-pump campaign against hours, with its trend and 95 % band.

    Parameters
    ----------
    archive
        The archive that holds the campaign.
    campaign_id
        A campaign whose variable is exposure. Each drop (%) with three values or more gets a panel.
    """
    points = archive.sql("FROM wear WHERE campaign_id = ?", [campaign_id])
    shown = [name for name in DROPS if points[name].count() >= 3]
    hours = np.linspace(points.exposure_h.min(), points.exposure_h.max(), 25)
    lines = {"exposure_h": hours}
    for name in shown:
        lines |= _band(wear_trend(archive, campaign_id, name), hours * HOUR, name, 100)
    return panels(
        "exposure_h", shown, points=points, lines=pd.DataFrame(lines), labels=_LABELS, height=115
    )


def life_table(archive: Archive, campaign_id: str, limits_pct: Mapping[str, float]) -> pd.DataFrame:
    """Rows of ``wear_trends``, by quantity, with the hours that each takes to reach its limit.

    ``time_h`` is the estimate. Its 95 % interval runs from ``earliest_h`` to ``latest``, which is
    text, in hours too.

    Parameters
    ----------
    archive
        The archive that holds the campaign.
    campaign_id
        A one-pump campaign whose variable is exposure.
    limits_pct
        The limit of each drop, %, by its column, such as ``"head_drop_pct"``.
    """
    trends = archive.sql("FROM wear_trends WHERE campaign_id = ?", [campaign_id])
    table = trends.set_index("quantity").loc[list(limits_pct)]
    lives = [
        time_to_limit(wear_trend(archive, campaign_id, name), limit / 100)
        for name, limit in limits_pct.items()
    ]
    return table.assign(
        drop=[name.removesuffix("_drop_pct").capitalize() for name in limits_pct],
        limit_pct=list(limits_pct.values()),
        time_h=[life.time / HOUR for life in lives],
        earliest_h=[life.earliest / HOUR for life in lives],
        latest=[
            f"{life.latest / HOUR:.0f}" if life.latest < np.inf else "no bound" for life in lives
        ],
    )


def _band(line: Line, at: Floats, name: str, factor: float = 1) -> dict[str, Floats]:
    return {name: factor * line(at), f"u_{name}": factor * line.coverage_factor() * line.error(at)}
