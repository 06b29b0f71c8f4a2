"""Run a simulation's method, and make a run from its outcome."""

import warnings
from dataclasses import fields, replace
from typing import Any

import numpy as np

from pumplib.errors import InputError, PumplibWarning
from pumplib.lab.records.run import RunRecord
from pumplib.lab.reduction import Points
from pumplib.lab.run import Outcome, RunData
from pumplib.lab.simulations import find_method
from pumplib.physics.constants import STANDARD_GRAVITY
from pumplib.sheets.printed import Printed
from pumplib.sheets.readings import Readings


def assemble_simulation(
    run_id: str,
    record: RunRecord,
    source: str,
    parent: RunData | None,
    printed: tuple[Printed, ...],
) -> RunData:
    """The simulated run. It is of its parent's pump."""
    outcome = _outcome(record, parent)
    inherited = {}
    if parent:
        if record.pump not in (None, parent.record.pump):
            raise InputError(f"Its parent's pump is {parent.record.pump!r}, not {record.pump!r}.")
        record = record.model_copy(update={"pump": parent.record.pump})
        inherited = {k: text for k, text in parent.conditions.items() if k in outcome.inherited}
    points = outcome.points or _no_points()
    numbers = range(1, len(points.flow) + 1)
    readings = Readings({}, tuple(f"{parent.run_id} point {n}" if parent else "" for n in numbers))
    return RunData(
        run_id=run_id,
        record=record,
        source=source,
        file=f"labdata/runs/{run_id}/run.toml",
        as_read=readings,
        readings=readings,
        conditions={**inherited, **outcome.conditions},
        origins=dict.fromkeys(inherited, "parent")
        | dict.fromkeys(outcome.conditions, "simulation"),
        printed=printed,
        points=points,
        parent=parent,
        outcome=outcome,
    )


def _outcome(record: RunRecord, parent: RunData | None) -> Outcome:
    """Run the method. Its warnings are kept with the run, so that builds do not repeat them."""
    if record.simulation is None:
        raise InputError(f"A {record.kind} run is not a simulation.")
    method = find_method(record.simulation.method, has_parent=parent is not None)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", PumplibWarning)
        outcome: Outcome = method.simulate(record.simulation.parameters, parent)
    kept = list(outcome.warnings)
    for warning in caught:
        if issubclass(warning.category, PumplibWarning):
            kept.append(str(warning.message))
        else:
            warnings.warn(warning.message, stacklevel=1)
    if parent and parent.outcome:
        kept += [f"From {parent.run_id}: {text}" for text in parent.outcome.warnings]
    return replace(outcome, warnings=tuple(dict.fromkeys(kept)))


def _no_points() -> Points:
    values: dict[str, Any] = {field.name: np.empty(0) for field in fields(Points)}
    values.update(gravity=STANDARD_GRAVITY, power_basis=None, power_was_measured=False, assumed={})
    values["needs_vapour_pressure"] = False
    return Points(**values)
