"""A run's fitted characteristic, brought back from the archive's rows."""

from typing import Any

from pumplib.errors import InputError
from pumplib.lab.columns import COLUMNS, Row, from_row
from pumplib.physics._types import floats
from pumplib.physics.curve_models import describe_choice
from pumplib.physics.curves import PumpCurve
from pumplib.physics.fitting import MIN_FLOWS, Fit
from pumplib.physics.splines import with_knots

FITS = """
    SELECT quantity, [c0, c1, c2, c3, c4, c5][:degree + 1], flow_min_m3h, flow_max_m3h,
           list(residual ORDER BY point), flows_m3h, splines.fitted, slopes
    FROM fits JOIN splines USING (run_id, quantity) JOIN residuals USING (run_id, quantity)
    WHERE run_id = ? GROUP BY ALL
"""
CHOICES = (
    "SELECT curve, point, reason FROM curve_choices WHERE run_id = ? AND in_force ORDER BY choice"
)


def archived_curve(run: Row, rows: list[Any], choices: list[Any]) -> PumpCurve:
    """The curve from a row of ``runs``, and that run's rows of ``FITS`` and ``CHOICES``."""
    sizes = {column.name: column.size for column in COLUMNS.values()}
    fits = {}
    for name, terms, low, high, residuals, flows, values, slopes in rows:
        polynomial = Fit(tuple(terms), low, high, tuple(residuals))
        spline = with_knots(polynomial, floats(flows) / high, floats(values), floats(slopes) * high)
        fits[name] = spline.scaled(sizes["flow_m3h"], sizes[name])
    if not fits:
        raise InputError(
            f"The {run['kind']} run {run['run_id']!r} has no pump curve: that takes heads at "
            f"{MIN_FLOWS} different flows or more, with the suction side left alone."
        )
    return PumpCurve(
        head_fit=fits["head_m"],
        power_fit=fits.get("power_kw"),
        efficiency_fit=fits.get("efficiency_pct"),
        power_basis=run["power_basis"] if len(fits) > 1 else None,
        density=run["density_kg_m3"],
        gravity=run["gravity_m_s2"],
        speed=from_row(run, "speed"),
        impeller=from_row(run, "impeller"),
        stages=run["stages"],
        eyes=run["eyes"],
        choices=tuple(describe_choice(*choice) for choice in choices),
    )
