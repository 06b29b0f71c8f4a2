"""Wear against running time, and its trends."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from pumplib.analysis.drops import drop_series, speed_ratio
from pumplib.errors import InputError
from pumplib.lab.columns import Row, from_row, to_columns
from pumplib.lab.labdata import LabData
from pumplib.lab.run import RunData
from pumplib.physics._types import floats
from pumplib.physics.constants import KWH
from pumplib.physics.performance import relative_drop
from pumplib.physics.regression import fit_line
from pumplib.physics.wear import extra_energy, extra_power

DROPS = ("mass_drop_pct", "head_drop_pct", "flow_drop_pct", "efficiency_drop_pct")


def wear_series(
    campaign_id: str, runs: Sequence[RunData], data: LabData
) -> Iterator[tuple[list[Row], list[Row]]]:
    """Rows of ``wear`` and of ``wear_trends``, for each pump of the campaign.

    Parameters
    ----------
    campaign_id
        The campaign.
    runs
        Its runs. Each column's name in the rows gives its unit.
    data
        The lab's records.
    """
    if data.campaigns[campaign_id].variable != "exposure":
        return
    by_id = {run.run_id: run for run in runs}
    for series in drop_series(campaign_id, runs, data):
        base = next(row for row in series if row["run_id"] == row["baseline_run_id"])
        baseline = by_id[base["run_id"]]
        key = {"campaign_id": campaign_id, "pump_id": baseline.record.pump}
        rows = [key | _wear_row(by_id[row["run_id"]], row, baseline, base) for row in series]
        _add_energy(rows, base["power_kw"])
        yield rows, [key | trend for name in DROPS if (trend := _trend(rows, name))]


def _wear_row(run: RunData, row: Row, baseline: RunData, base: Row) -> Row:
    first, flow = (_flow_at(r, baseline, base["head_m"]) for r in (baseline, run))
    # On a flat or rising part of the curve, a head does not fix the flow.
    is_unique = math.isclose(first, from_row(base, "flow"), rel_tol=1e-6)
    return {name: row[name] for name in ("run_id", *DROPS) if name in row} | {
        **to_columns(exposure=run.condition("exposure") or 0.0),
        "flow_drop_pct": 100 * float(relative_drop(first, flow)) if is_unique else math.nan,
    }


def _flow_at(run: RunData, baseline: RunData, head: float) -> float:
    """The highest flow at which the curve falls through ``head``, at the baseline's speed."""
    points, ratio = run.at_nominal, speed_ratio(run, baseline)
    known = np.isfinite(points.head)
    flows, group = np.unique(points.flow[known] * ratio, return_inverse=True)
    excess = np.bincount(group, points.head[known] * ratio**2) / np.bincount(group) - head
    falls = np.flatnonzero((excess[:-1] >= -1e-9) & (excess[1:] <= 1e-9) & (np.diff(excess) < 0))
    if not falls.size:
        return math.nan
    pair = [falls[-1] + 1, falls[-1]]
    return float(np.interp(0, excess[pair], flows[pair]))


def _add_energy(rows: list[Row], power_kw: float) -> None:
    if not power_kw > 0:
        return
    lost = floats([row["efficiency_drop_pct"] for row in rows]) / 100
    lost[lost >= 1] = np.nan
    energy = extra_energy([from_row(row, "exposure") for row in rows], power_kw * 1e3, lost)
    for row, watts, joules in zip(rows, extra_power(power_kw * 1e3, lost), energy, strict=True):
        row |= {"extra_power_kw": watts / 1e3, "extra_energy_kwh": joules / KWH}


def _trend(rows: list[Row], name: str) -> Row | None:
    try:
        line = fit_line([row["exposure_h"] for row in rows], [row[name] for row in rows])
    except InputError:
        return None
    half_width = line.coverage_factor() * line.slope_error
    return {
        "quantity": name,
        "run_count": line.count,
        "intercept_pct": line.intercept,
        "rate_pct_h": line.slope,
        "rate_low_pct_h": line.slope - half_width,
        "rate_high_pct_h": line.slope + half_width,
    }
