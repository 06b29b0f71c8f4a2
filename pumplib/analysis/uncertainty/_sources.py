"""What can be wrong with each reading: its instrument's error, its last digit, its unsteadiness."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from pumplib.analysis.resolution import resolution
from pumplib.analysis.uncertainty._sensitivity import input_values, specific_weight
from pumplib.lab.labdata import LabData
from pumplib.lab.records.rig import Rating, Width
from pumplib.lab.run import RunData
from pumplib.physics._types import Floats
from pumplib.physics.constants import ZERO_CELSIUS
from pumplib.physics.uncertainty import Scope, Source
from pumplib.sheets.windows import Window

# One gauge, whichever way a sheet signs its readings.
_SAME_INSTRUMENT = {"inlet_pressure": "inlet_vacuum", "inlet_vacuum": "inlet_pressure"}
# A rectangular distribution's standard deviation is its half-width / √3, or its width / √12.
_ROOT_3, _ROOT_12 = math.sqrt(3), math.sqrt(12)


def instrument_key(ratings: Mapping[str, Rating], quantity: str) -> str | None:
    """The name under which a rig lists the instrument for a quantity, if it does."""
    return next(
        (name for name in (quantity, _SAME_INSTRUMENT.get(quantity)) if name in ratings), None
    )


def input_errors(run: RunData, data: LabData | None) -> dict[Source, Floats]:
    """Each source of error, with its standard deviation at each point in SI."""
    ratings = _ratings(run, data)
    errors: dict[Source, Floats] = {}
    for name in (*run.readings.columns, *(n for n in ratings if n in run.conditions)):
        key = instrument_key(ratings, name)
        rating = ratings[key] if key else None
        if rating:
            errors.update(_systematic(run, name, rating, run.record.rig or ""))
        errors.update(_rounding(run, name, rating))
        if logged := [window for window in run.windows if window.quantity == name]:
            errors.update(_fluctuation(run, name, logged))
    for source, deviation in errors.items():
        if source.quantity in ("flow", "volume"):
            # A shut valve passes nothing, whatever the meter.
            errors[source] = deviation * (run.points.flow != 0)
    return errors


def off_scale(run: RunData, data: LabData | None) -> tuple[str, ...]:
    """The quantities read beyond their instrument's range, where its accuracy means nothing."""
    ratings = _ratings(run, data)
    names = []
    for name in run.readings.columns:
        if (key := instrument_key(ratings, name)) and (scale := ratings[key].scale):
            # By size alone, since a vacuum is written with either sign.
            top = max(abs(end.si) for end in scale)
            unit = specific_weight(run) if scale[1].unit.of_liquid else 1.0
            if (np.abs(input_values(run, name)) > top * unit * (1 + 1e-9)).any():
                names.append(name)
    return tuple(names)


def _ratings(run: RunData, data: LabData | None) -> Mapping[str, Rating]:
    return data.rigs[run.record.rig].ratings if data and run.record.rig else {}


def _width_in_si(run: RunData, name: str, width: Width) -> Floats:
    fixed = width.fixed * (specific_weight(run) if width.of_liquid else np.ones(len(run.readings)))
    if not width.fraction:
        return fixed
    # A percentage is of what the dial shows, which for a thermometer is not kelvins.
    shown = input_values(run, name) - (ZERO_CELSIUS if name == "temperature" else 0.0)
    return fixed + width.fraction * np.abs(np.nan_to_num(shown))


def _systematic(
    run: RunData, name: str, rating: Rating, rig: str
) -> Iterator[tuple[Source, Floats]]:
    """A limit of error is rectangular. A certificate's uncertainty is normal, with k = 2."""
    if rating.limit:
        yield Source(name, "accuracy", "rig", rig), _width_in_si(run, name, rating.limit) / _ROOT_3
    if rating.certificate:
        yield (
            Source(name, "calibration", "rig", rig),
            _width_in_si(run, name, rating.certificate) / 2,
        )


def _rounding(run: RunData, name: str, rating: Rating | None) -> Iterator[tuple[Source, Floats]]:
    """Rounding to the stated resolution, or else to the last digit written."""
    column = run.readings.columns.get(name)
    scope: Scope = "point" if column else "rig" if run.origins.get(name) == "rig" else "run"
    source = Source(
        name, "resolution", scope, run.record.rig or "" if scope == "rig" else run.run_id
    )
    if rating and rating.step:
        yield source, _width_in_si(run, name, rating.step) / _ROOT_12
    elif column:
        step = resolution(column.cells) * (column.unit.factor / _ROOT_12)
        step[np.isnan(step)] = 0.0
        yield source, step * specific_weight(run) if column.unit.of_liquid else step


def _fluctuation(run: RunData, name: str, windows: list[Window]) -> Iterator[tuple[Source, Floats]]:
    """The standard error of a window's mean. Samples within a second count as one."""
    unit = run.readings.columns[name].unit
    error, fewest = np.zeros(len(run.readings)), math.inf
    for window in windows:
        if 1 <= window.point <= len(error):
            count = max(min(window.samples, window.end_s - window.start_s + 1), 2)
            error[window.point - 1] = window.scatter * unit.factor / math.sqrt(count)
            fewest = min(fewest, count)
    source = Source(name, "fluctuation", "point", run.run_id, fewest - 1)
    yield source, error * specific_weight(run) if unit.of_liquid else error
