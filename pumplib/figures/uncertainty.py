"""Error bars, bands and budgets, as the columns and rows that charts and tables take."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from pumplib.analysis.uncertainty import (
    Budget,
    CurveUncertainty,
    curve_uncertainty,
    monte_carlo,
    uncertainty_budget,
)
from pumplib.archive import Archive
from pumplib.errors import InputError
from pumplib.figures.curves import characteristic
from pumplib.figures.panels import panels
from pumplib.figures.table import Column, Table
from pumplib.lab.columns import COLUMNS, to_columns
from pumplib.lab.labdata import LabData
from pumplib.lab.run import RunData
from pumplib.physics.constants import M3H
from pumplib.studies.comparison import compare_runs

_RESULTS = ("flow", "head", "power", "efficiency", "npsh")
_CURVES = ("head", "power", "efficiency")
_DROPS = ("head", "efficiency", "power")
BUDGET_COLUMNS: Mapping[str, Column | str] = {
    "quantity": "Input",
    "cause": "Cause",
    "shared_by": "Common to",
    **{name: Column(f"{name.capitalize()}, %", 2) for name in ("flow", *_CURVES)},
}


def bars(budget: Budget) -> dict[str, list[float]]:
    """The ``u_`` columns that give a run's points their error bars.

    They are 95 % half-widths, each in the unit that its name gives, such as ``u_flow_m3h``.

    Parameters
    ----------
    budget
        The run's uncertainty budget.
    """
    widths = budget.expanded()
    columns = to_columns(**{result: widths[result] for result in _RESULTS})
    return {f"u_{name}": values.tolist() for name, values in columns.items()}


def bands(curve: CurveUncertainty, flows_m3h: Sequence[float]) -> dict[str, list[float]]:
    """The ``u_`` columns that give a run's fitted curves their bands.

    They are 95 % half-widths, each in the unit that its name gives, and NaN outside the test.

    Parameters
    ----------
    curve
        The uncertainty of the run's curves.
    flows_m3h
        The flows at which to give the bands, m³/h.
    """
    flows, columns = np.array(flows_m3h) * M3H, {}
    for result in _CURVES if curve.curve.has_power else ("head",):
        inside = flows.clip(*curve.flows(result))
        width = np.where(np.isclose(inside, flows), curve.expanded(result, inside), np.nan)
        columns[f"u_{COLUMNS[result].name}"] = (width / COLUMNS[result].size).tolist()
    return columns


def budget_rows(run: RunData, budget: Budget, point: int) -> list[dict[str, Any]]:
    """What each source does to each result at one point: two deviations, in % of the result.

    Parameters
    ----------
    run
        The run.
    budget
        Its uncertainty budget.
    point
        The point's number, from 1.
    """
    values = {result: getattr(run.points, result)[point - 1] for result in ("flow", *_CURVES)}
    rows = []
    for source in budget.sources:
        shares = {
            result: 200 * abs(budget.effect(result, source)[point - 1] / value)
            for result, value in values.items()
            if abs(value) > 0
        }
        if shares := {result: share for result, share in shares.items() if share > 1e-9}:
            shared = {"point": "one point", "run": "the run", "rig": "the rig"}[source.scope]
            name = source.quantity.replace("_", " ").capitalize()
            rows.append({"quantity": name, "cause": source.cause, "shared_by": shared, **shares})
    return rows


def uncertain_characteristic(
    archive: Archive, run_ids: Sequence[str], series: str | None = None
) -> alt.VConcatChart:
    """Bench runs' curves with 95 % error bars and bands. ``series`` is a column of ``runs``.

    Parameters
    ----------
    archive
        The archive that holds the runs.
    run_ids
        The runs to draw. The chart shows m³/h, m, % and kW.
    series
        The column that colours each run.
    """
    data, points, curves = LabData(archive.lab), [], []
    for run_id in run_ids:
        record = archive.run(run_id)
        found = curve_uncertainty(data.run(run_id), data)
        extra = {name: record[name] for name in ("power_basis", series or "run_id")}
        points.append(
            archive.points(run_id).assign(**extra, **(bars(found.budget) if found.budget else {}))
        )
        fitted = archive.sql("FROM curves WHERE run_id = ? ORDER BY flow_m3h", [run_id])
        curves.append(fitted.assign(**bands(found, fitted.flow_m3h.tolist())))
    return characteristic(pd.concat(points), pd.concat(curves), series=series)


def judged_drops(archive: Archive, campaign_id: str) -> pd.DataFrame:
    """A campaign's ``drops`` with their uncertainty: a row for each run and quantity.

    The columns are those of ``Difference``, and the run's id, lift and exposure.

    Parameters
    ----------
    archive
        The archive that holds the campaign.
    campaign_id
        A campaign with a baseline. Drops and their half-widths are in % of the baseline's values.
    """
    runs = archive.sql(
        """SELECT run_id, baseline_run_id, flow_m3h, suction_lift_m, exposure_h
        FROM drops JOIN runs USING (run_id, campaign_id)
        WHERE campaign_id = ? AND run_id <> baseline_run_id ORDER BY suction_lift_m, exposure_h""",
        [campaign_id],
    ).to_dict("records")
    return pd.DataFrame(
        {**run, **asdict(difference)}
        for run in runs
        for difference in compare_runs(
            archive,
            run["baseline_run_id"],
            run["run_id"],
            [run["flow_m3h"] * M3H],
            along="readings",
        ).differences
    )


def judged_drop_chart(judged: pd.DataFrame, x: str) -> alt.VConcatChart:
    """Rows of ``judged_drops`` along ``x``, a panel a quantity, with 95 % bars and a zero line.

    Parameters
    ----------
    judged
        Rows of one campaign, with drops in %.
    x
        The column to draw across, such as ``"exposure_h"``.
    """
    wide = judged.pivot(index=x, columns="quantity")
    columns = {}
    for name in _DROPS:
        columns[f"{name}_drop_pct"] = wide["drop_pct"][COLUMNS[name].name]
        columns[f"u_{name}_drop_pct"] = wide["drop_u95_pct"][COLUMNS[name].name]
    shown = [name for name in columns if not name.startswith("u_")]
    points = pd.DataFrame(columns).reset_index()
    baseline = points[[x]].assign(**dict.fromkeys(shown, 0.0))
    return panels(x, shown, points=points, lines=baseline, height=115)


def judged_drop_table(judged: pd.DataFrame, keys: Mapping[str, Column | str]) -> Table:
    """Rows of ``judged_drops``, side by side for each of ``keys``. A star marks a real change.

    Each cell gives the drop ± its 95 % half-width, then in brackets the half-width from the
    instruments alone.

    Parameters
    ----------
    judged
        Rows with drops in %.
    keys
        The columns that name a row of the table, with their headings.
    """
    texts = [
        f"{drop:z.1f} ± {total:.1f} ({part:.1f})".replace("-", "−") + "*" * bool(abs(drop) > total)
        for drop, total, part in judged[["drop_pct", "drop_u95_pct", "instruments_u95_pct"]].values
    ]
    wide = judged.assign(text=texts).pivot_table(
        "text", list(keys), "quantity", aggfunc="first", sort=False
    )
    titles = {COLUMNS[name].name: f"{name.capitalize()}, %" for name in _DROPS}
    return Table(wide.reset_index(), {**keys, **titles})


def monte_carlo_check(data: LabData, run_id: str, point: int, trials: int = 1000) -> pd.DataFrame:
    """One point's results: the budget's 95 % half-width against trials of the real reduction.

    ``value``, ``u95`` and the trials' ``two_deviations`` are in the unit that ``quantity`` names.
    ``covered_pct`` is the share of trials within ± ``u95``.

    Parameters
    ----------
    data
        The lab's data.
    run_id
        A bench run.
    point
        The point's number, from 1.
    trials
        The number of random trials.
    """
    run = data.run(run_id)
    if (budget := uncertainty_budget(run, data)) is None:
        raise InputError(f"The {run.record.kind} run {run_id!r} has no instruments.")
    copies = [copy.points for copy in monte_carlo(run, data, trials)]
    rows = []
    for result in _RESULTS:
        name, size = COLUMNS[result].name, COLUMNS[result].size
        value = getattr(run.points, result)[point - 1] / size
        width = budget.expanded()[result][point - 1] / size
        samples = np.array([getattr(points, result)[point - 1] for points in copies]) / size
        covered = 100 * np.mean(abs(samples - value) <= width)
        rows.append((name, value, width, 2 * samples.std(), covered))
    return pd.DataFrame(rows, columns=["quantity", "value", "u95", "two_deviations", "covered_pct"])
