"""The chart of a run, or of several together."""

from typing import TYPE_CHECKING

from pumplib.api._handle import RunHandle, beside, load, opened
from pumplib.errors import InputError

if TYPE_CHECKING:
    from pumplib.figures import Figure

_POINTS = """
    SELECT p.*, power_basis, finding FROM points AS p JOIN runs USING (run_id)
    LEFT JOIN flagged_points USING (run_id, point)
    WHERE list_contains($runs, run_id) ORDER BY list_position($runs, run_id), point"""
_CURVES = "FROM curves WHERE list_contains($runs, run_id) ORDER BY run_id, flow_m3h"


def plot(run: RunHandle, /, *others: RunHandle | str) -> "Figure":
    """The run's chart: readings as points, fits as lines, and doubtful points ringed.

    A bench run drawn alone has 95 % error bars and bands. ``save("chart.svg")`` writes it.

    Parameters
    ----------
    others
        More runs, or their ids, to draw on the same axes.
    """
    from pumplib.analysis.uncertainty import CurveUncertainty, uncertainty_budget
    from pumplib.figures import Figure
    from pumplib.figures.curves import run_chart
    from pumplib.figures.uncertainty import bands, bars

    with opened(run, *(beside(run, other) for other in others)) as (archive, run_ids):
        kinds = {run_id: archive.run(run_id)["kind"] for run_id in run_ids}
        points = archive.sql(_POINTS, {"runs": run_ids})
        curves = archive.sql(_CURVES, {"runs": run_ids})
    if len({kind if kind in ("npsh", "venturi") else "curve" for kind in kinds.values()}) > 1:
        listing = ", ".join(f"{run_id} is {kind}" for run_id, kind in kinds.items())
        raise InputError(f"These kinds of run have different axes: {listing}.")
    if empty := [run_id for run_id in run_ids if run_id not in set(points["run_id"])]:
        raise InputError(f"The run {empty[0]!r} has no points to draw.")
    if not others:
        ((data, lab),) = load(run)
        if budget := uncertainty_budget(data, lab):
            points = points.assign(**bars(budget))
            if data.curve:
                flows = curves["flow_m3h"].tolist()
                curves = curves.assign(**bands(CurveUncertainty(data, budget), flows))
    series = "run_id" if others else None
    chart = run_chart(kinds[run_ids[0]], points, None if curves.empty else curves, series=series)
    return Figure(chart, alt=f"The points and curves of {', '.join(run_ids)}.")
