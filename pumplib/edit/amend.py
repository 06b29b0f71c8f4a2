"""Correct or withdraw a run. Both add to its record, and leave its readings as they are."""

import datetime
import re

from pumplib.edit._draft import Draft
from pumplib.edit._toml import with_entries, with_table
from pumplib.errors import InputError
from pumplib.lab.folder import LabFolder
from pumplib.lab.records.run import Correction, RunRecord, Withdrawal
from pumplib.lab.run import RunData
from pumplib.lab.transaction import changing, commit_files
from pumplib.sheets.quantities import QUANTITIES, parse_condition
from pumplib.sheets.readings import is_number
from pumplib.sheets.units import parse_value


def correct_run(
    lab: LabFolder, run_id: str, quantity: str, value: str, *, reason: str, point: int | None = None
) -> Correction:
    """Give one reading or, with no ``point``, one condition a new value.

    Parameters
    ----------
    lab
        The lab that holds the run.
    run_id
        A run that is neither withdrawn nor simulated.
    quantity
        The name of the reading or condition, such as ``flow`` or ``speed``.
    value
        The new value with its unit, such as ``"3.6 m3/h"``. A reading with no unit is in its
        column's unit, and an empty one is struck out.
    reason
        The evidence for the change. It stays in the run's record.
    point
        The number of the point, from 1.
    """
    with changing(lab):
        data = Draft(lab)
        record = _in_force(data, run_id, reason)
        if record.simulation:
            raise InputError(f"{run_id} is a simulation. Correct the run that it starts from.")
        run = data.run(run_id)
        if point is None:
            if quantity in run.readings.columns and quantity not in run.conditions:
                raise InputError(f"{quantity} was read at each point. Say which with --point N.")
            parse_condition(quantity, value)
            original = run.conditions.get(quantity, "")
        else:
            original, value = _reading(run, quantity, point, value.strip())
        if original == value:
            raise InputError(f"{quantity} is already {value or 'blank'}. Nothing was changed.")
        correction = Correction(
            point=point,
            quantity=quantity,
            original=original,
            value=value,
            evidence=reason,
            date=datetime.date.today(),
        )
        corrections = (*record.corrections, correction)
        data.amended[run_id] = record.model_copy(update={"corrections": corrections})
        data.check([data.run(name) for name in _with_descendants(data, run_id)])
        file = f"runs/{run_id}/run.toml"
        entries = correction.model_dump(exclude_none=True)
        commit_files(lab, {file: with_table(lab, file, "corrections", entries)})
    return correction


def withdraw_run(lab: LabFolder, run_id: str, *, reason: str) -> list[str]:
    """Take a run out of the results; return its id and those of the simulations that go with it.

    Parameters
    ----------
    lab
        The lab that holds the run.
    run_id
        A run that is not yet withdrawn. Its files stay.
    reason
        Why it is withdrawn. It stays in the run's record.
    """
    with changing(lab):
        data = Draft(lab)
        _in_force(data, run_id, reason)
        withdrawn, file = _with_descendants(data, run_id), f"runs/{run_id}/run.toml"
        entries = Withdrawal(reason=reason, date=datetime.date.today()).model_dump()
        commit_files(lab, {file: with_entries(lab, file, "withdrawn", entries)})
    return withdrawn


def _in_force(data: Draft, run_id: str, reason: str) -> RunRecord:
    if not reason.strip() or re.search("[\ud800-\udfff]", reason):
        raise InputError("Say why, in UTF-8 text, with --reason. It stays in the run's history.")
    return data.record_in_force(run_id)


def _reading(run: RunData, quantity: str, point: int, value: str) -> tuple[str, str]:
    """The cell as it stands, and the new value in its column's unit."""
    if quantity not in run.readings.columns:
        raise InputError(
            f"{run.run_id} has no {quantity!r}, only {', '.join(run.readings.columns)}."
        )
    if not 1 <= point <= len(run.readings):
        raise InputError(f"{run.run_id} has points 1 to {len(run.readings)}, so no point {point}.")
    column = run.readings.columns[quantity]
    if value and not is_number(value):
        stated = f"{value} {column.unit.name}" if value[-1].isdigit() and "," in value else value
        given = parse_value(stated, QUANTITIES[quantity].dimension)
        if given.unit.of_liquid != column.unit.of_liquid:
            raise InputError(f"Give {quantity} in {column.unit.name}, as it was read.")
        value = f"{(given.si - column.unit.offset) / column.unit.factor:.10g}"
    return column.cells[point - 1], value


def _with_descendants(data: Draft, run_id: str) -> list[str]:
    found = [run_id]
    for name, record in data.mentioning(run_id):
        if record.simulation and record.simulation.parent == run_id and not record.withdrawn:
            found += _with_descendants(data, name)
    return found
