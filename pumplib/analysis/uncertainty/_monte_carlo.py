"""The check on the derivatives: add random errors to the readings, and reduce them again."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from pumplib.analysis.uncertainty._sources import input_errors
from pumplib.errors import InputError
from pumplib.lab.labdata import LabData
from pumplib.lab.reduction import Reduction, reduce_many
from pumplib.lab.run import RunData
from pumplib.lab.sensitivity import input_values, specific_weight
from pumplib.physics._types import Floats
from pumplib.sheets.quantities import parse_condition
from pumplib.sheets.readings import ReadingColumn, Readings


def monte_carlo(
    run: RunData, data: LabData, trials: int = 2000, seed: int = 0
) -> Iterator[RunData]:
    """Copies of a run as its instruments might have shown it, each through the real reduction.

    Limits and resolutions are drawn from rectangular distributions, the rest from normal ones.
    The scatter of repeats is left out, since it is observed in the results and not propagated.

    Parameters
    ----------
    run
        A run with readings. Each copy's points are in SI.
    data
        The lab's records, for the rig's instruments.
    trials
        The number of copies.
    seed
        The seed of the random numbers: the same one gives the same copies.
    """
    if run.outcome:
        raise InputError(f"{run.run_id!r} is a simulation: it has no readings to vary.")
    errors, random = input_errors(run, data), np.random.default_rng(seed)
    copies = []
    for _ in range(trials):
        shifts: dict[str, Floats] = {}
        for source, deviation in errors.items():
            size = len(deviation) if source.scope == "point" else 1
            if source.cause in ("accuracy", "resolution"):
                draw = random.uniform(-math.sqrt(3), math.sqrt(3), size)
            else:
                draw = random.standard_normal(size)
            shifts[source.quantity] = shifts.get(source.quantity, 0.0) + draw * deviation
        copies.append(shifted(run, shifts))
    reduced = reduce_many([Reduction(*copy) for copy in copies])
    for (readings, _), points in zip(copies, reduced, strict=True):
        # The conditions stay as stated: the curve is still the one at the nominal speed.
        yield replace(run, readings=readings, points=points)


def shifted(run: RunData, shifts: Mapping[str, Floats]) -> tuple[Readings, dict[str, str]]:
    """The run's readings and conditions, with some moved by so much in SI at each point."""
    columns, conditions = dict(run.readings.columns), dict(run.conditions)
    for name, shift in shifts.items():
        column = columns.get(name)
        unit = column.unit if column else parse_condition(name, conditions[name]).unit
        moved = (input_values(run, name) + shift) / (
            specific_weight(run) if unit.of_liquid else 1.0
        )
        if name in ("power_factor", "motor_efficiency"):
            moved = np.minimum(moved, 1.0)
        numbers = ((moved - unit.offset) / unit.factor).tolist()
        if column:
            columns[name] = ReadingColumn(
                unit, tuple("" if math.isnan(x) else repr(x) for x in numbers)
            )
        else:
            conditions[name] = f"{numbers[-1]!r} {unit.name}"
    return Readings(columns, run.readings.origins), conditions
