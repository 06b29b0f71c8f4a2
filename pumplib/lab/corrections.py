"""Apply a run's corrections to a copy of its readings."""

from collections.abc import Iterable, Mapping

from pumplib.errors import InputError
from pumplib.lab.records.run import Correction
from pumplib.sheets.quantities import parse_condition
from pumplib.sheets.readings import Readings, is_number


def apply_corrections(
    readings: Readings, conditions: Mapping[str, str], corrections: Iterable[Correction]
) -> tuple[Readings, dict[str, str]]:
    """Apply them in order. Each must name the value that it replaces."""
    corrected = dict(conditions)
    for number, correction in enumerate(corrections, 1):
        try:
            if correction.point is None:
                _correct_condition(corrected, correction)
            else:
                readings = _correct_reading(readings, correction.point, correction)
        except InputError as error:
            raise InputError(f"correction {number}: {error}") from None
    return readings, corrected


def _correct_condition(conditions: dict[str, str], correction: Correction) -> None:
    name = correction.quantity
    parse_condition(name, correction.value)
    if conditions.get(name, "") != correction.original:
        raise InputError(f"{name} is {conditions.get(name, '')!r}, not {correction.original!r}.")
    conditions[name] = correction.value


def _correct_reading(readings: Readings, point: int, correction: Correction) -> Readings:
    name = correction.quantity
    if name not in readings.columns:
        raise InputError(f"the run has no {name!r}, only {', '.join(readings.columns)}.")
    if point > len(readings):
        raise InputError(f"the run has {len(readings)} points, so no point {point}.")
    for text in (correction.original, correction.value):
        if text and not is_number(text):
            raise InputError(f"{text!r} is not a number such as 1.25, in the column's unit.")
    cell = readings.columns[name].cells[point - 1]
    if (cell and float(cell)) != (correction.original and float(correction.original)):
        raise InputError(f"{name} at point {point} reads {cell!r}, not {correction.original!r}.")
    return readings.with_cell(point, name, correction.value)
