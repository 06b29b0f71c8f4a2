"""The line through each Venturi test."""

from collections.abc import Iterator

from pumplib.errors import InputError, OutOfRangeError
from pumplib.lab.assumptions import water_temperature
from pumplib.lab.columns import Row
from pumplib.lab.run import RunData
from pumplib.physics.constants import STANDARD_ATMOSPHERE
from pumplib.physics.head import velocity_head
from pumplib.physics.venturi import fit_venturi
from pumplib.physics.water import atmospheric_pressure, water
from pumplib.sheets.quantities import parse_condition


def venturi_rows(run: RunData) -> Iterator[Row]:
    """A row of ``venturi_fits``, where there is enough to fit.

    Parameters
    ----------
    run
        Only a run of kind ``venturi`` has one. Heads are in m of the liquid; the slope has no unit.
    """
    if run.record.kind != "venturi":
        return
    points = run.points
    weight = run.density * points.gravity
    try:
        line = fit_venturi(velocity_head(points.inlet_velocity, points.gravity), points.inlet_head)
        atmosphere = _stated_head(run, "atmosphere") or _standard_atmosphere(run) / weight
    except (InputError, OutOfRangeError):
        return
    t, error = line.coverage_factor(), float(line.error(0))
    yield {
        "run_id": run.run_id,
        "point_count": line.count,
        "slope": line.slope,
        "slope_error": line.slope_error,
        "slope_low": line.slope - t * line.slope_error,
        "slope_high": line.slope + t * line.slope_error,
        "intercept_m": line.intercept,
        "intercept_error_m": error,
        "intercept_low_m": line.intercept - t * error,
        "intercept_high_m": line.intercept + t * error,
        "atmosphere_m": atmosphere,
        "throat_head_m": atmosphere + line.intercept,
        "vapour_head_m": _stated_head(run, "vapour_pressure") or _vapour_pressure(run) / weight,
    }


def _stated_head(run: RunData, name: str) -> float | None:
    if name not in run.conditions:
        return None
    value = parse_condition(name, run.conditions[name])
    return value.si if value.unit.of_liquid else value.si / (run.density * run.points.gravity)


def _standard_atmosphere(run: RunData) -> float:
    altitude = run.condition("altitude")
    return STANDARD_ATMOSPHERE if altitude is None else atmospheric_pressure(altitude)


def _vapour_pressure(run: RunData) -> float:
    temperature = water_temperature(run)
    return water(temperature).vapour_pressure if temperature else float("nan")
