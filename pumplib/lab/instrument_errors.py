"""The errors that a rig states for its instruments, and what they make of each point."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from pumplib.lab.records.rig import Rating, RigRecord, Width
from pumplib.lab.run import RunData
from pumplib.lab.sensitivity import RESULTS, input_values, propagate, specific_weight
from pumplib.physics._types import Floats
from pumplib.physics.constants import ZERO_CELSIUS
from pumplib.physics.uncertainty import Source
from pumplib.sheets.windows import Window

# Readings whose accuracy hardly affects the results, so that none need be stated.
MINOR = (
    *("temperature", "density", "npsh_required", "throat_pressure", "throat_vacuum"),
    *("viscosity", "dynamic_viscosity", "frequency", "duty_cycle"),
)
# One gauge, whichever way a sheet signs its readings.
_SAME_INSTRUMENT = {"inlet_pressure": "inlet_vacuum", "inlet_vacuum": "inlet_pressure"}
# A rectangular distribution's standard deviation is its half-width / √3, or its width / √12.
ROOT_3, ROOT_12 = math.sqrt(3), math.sqrt(12)


def instrument_key(ratings: Mapping[str, Rating], quantity: str) -> str | None:
    """The name under which a rig lists the instrument for a quantity, if it does."""
    return next(
        (name for name in (quantity, _SAME_INSTRUMENT.get(quantity)) if name in ratings), None
    )


def is_rated(rig: RigRecord | None, quantity: str) -> bool:
    """Whether the rig states, and does not just assume, the accuracy of a quantity."""
    if not (rig and (key := instrument_key(rig.ratings, quantity))):
        return False
    rating = rig.ratings[key]
    return bool(rating.limit or rating.certificate) and not rig.instruments[key].assumed


def with_stated_uncertainty(run: RunData, rig: RigRecord | None) -> RunData:
    """The run with the uncertainty of each result whose readings all have a stated accuracy."""
    inputs = (*run.readings.columns, *run.constants)
    rated = [name for name in inputs if is_rated(rig, name)]
    if not (rig and rated and run.sweeps_flow):
        return run
    errors: list[tuple[Source, Floats]] = []
    for name in rated:
        errors += accuracy_errors(
            run, name, rig.ratings[instrument_key(rig.ratings, name) or ""], ""
        )
        if logged := [window for window in run.windows if window.quantity == name]:
            errors += fluctuation_errors(run, name, logged)
    # A step in each reading of unknown accuracy shows which results depend on it.
    unrated = [name for name in inputs if name not in (*rated, *MINOR, "speed")]
    names = [source.quantity for source, _ in errors] + unrated
    steps = [error for _, error in errors] + [np.ones(len(run.readings))] * len(unrated)
    effects = np.nan_to_num(propagate(run, names, np.array(steps)))
    stated = {}
    for result, rows in zip(RESULTS[:4], effects, strict=False):
        if rows[: len(errors)].any() and not rows[len(errors) :].any():
            size = np.abs(getattr(run.points, result))
            stated[result] = np.linalg.norm(rows, axis=0) / np.where(size > 0, size, np.inf)
    return replace(run, stated_uncertainty=stated)


def width_in_si(run: RunData, name: str, width: Width) -> Floats:
    fixed = width.fixed * (specific_weight(run) if width.of_liquid else np.ones(len(run.readings)))
    if not width.fraction:
        return fixed
    # A percentage is of what the dial shows, which for a thermometer is not kelvins.
    shown = input_values(run, name) - (ZERO_CELSIUS if name == "temperature" else 0.0)
    return fixed + width.fraction * np.abs(np.nan_to_num(shown))


def accuracy_errors(
    run: RunData, name: str, rating: Rating, rig: str
) -> Iterator[tuple[Source, Floats]]:
    """A limit of error is rectangular. A certificate's uncertainty is normal, with k = 2."""
    if rating.limit:
        yield Source(name, "accuracy", "rig", rig), width_in_si(run, name, rating.limit) / ROOT_3
    if rating.certificate:
        yield (
            Source(name, "calibration", "rig", rig),
            width_in_si(run, name, rating.certificate) / 2,
        )


def fluctuation_errors(
    run: RunData, name: str, windows: list[Window]
) -> Iterator[tuple[Source, Floats]]:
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
