"""Readings that physics rules out, and the unit that would make a whole column possible."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from pumplib.analysis.audit._digits import shown
from pumplib.analysis.audit._finding import Finding
from pumplib.analysis.audit._names import USUAL_UNITS, listed, spoken, stored, unit_words
from pumplib.analysis.audit._sheet import AuditedRun
from pumplib.errors import PumplibError
from pumplib.lab.reduction import Points, reduce_readings
from pumplib.physics._types import Floats
from pumplib.physics.constants import M3H, RPM, STANDARD_ATMOSPHERE
from pumplib.sheets.quantities import QUANTITIES, parse_condition
from pumplib.sheets.readings import ReadingColumn
from pumplib.sheets.units import find_unit

_NEVER_NEGATIVE = (
    *("flow", "volume", "shaft_power", "electrical_power", "torque", "current", "speed"),
    *("efficiency", "overall_efficiency", "npsh", "npsh_required"),
    *("inlet_absolute_pressure", "outlet_absolute_pressure"),
)
_ORDINARY_EFFICIENCY = 0.6


def unit_findings(sheet: AuditedRun) -> list[Finding]:
    """One finding if the run as a whole is implausible, naming the units that would mend it."""
    symptom = _symptom(sheet.points, sheet.columns)
    if symptom is None:
        return []
    cures = sorted(_cures(sheet))
    if not cures:
        cause = f"{symptom}, and no one change of unit explains it. Check units and conditions."
        return [Finding(quantity="run", cause=cause, rule="impossible", severity="error")]
    _, name, likely = cures[0]
    dimension, column = QUANTITIES[name].dimension, sheet.columns[name]
    quantity, unit = stored(name, dimension, column.unit)
    others = [f"{spoken(other)} in {text}" for _, other, text in cures[1:3]]
    size = float(np.nanmax(np.abs(sheet.numbers[name]))) / unit.factor
    meant = find_unit(likely, dimension)
    weight = float(sheet.points.density[0]) * sheet.points.gravity
    factor = meant.factor * weight ** (meant.of_liquid - unit.of_liquid)
    return [
        Finding(
            quantity=quantity,
            printed=size * column.unit.factor,
            recomputed=size * factor,
            unit=unit.name,
            cause=f"{symptom}: the {spoken(name)} is probably in {unit_words(likely)}, "
            f"not {unit_words(column.unit.name)}"
            + (f" ({listed(others, 'or')} would also fit)." if others else "."),
            rule="unit",
            severity="error",
            reading=name,
        )
    ]


def impossible_findings(sheet: AuditedRun) -> Iterator[Finding]:
    """Single readings and points that cannot be."""
    points = sheet.points
    for name, numbers in sheet.numbers.items():
        if name in _NEVER_NEGATIVE:
            # An instrument at rest may show a little below zero.
            for index in _where(numbers < -0.01 * _top(np.abs(numbers))):
                yield sheet.blame(name, index, None, "impossible", "error", "cannot be negative")
        if QUANTITIES[name].dimension == "fraction":
            for index in _where(sheet.columns[name].si > 1):
                yield sheet.blame(name, index, None, "impossible", "error", "is above 100 %")
        elif name in ("inlet_pressure", "inlet_vacuum", "throat_pressure", "throat_vacuum"):
            vacuum = _pascals(sheet.columns[name], points) * (1 if "vacuum" in name else -1)
            why = "is below absolute zero pressure"
            for index in _where(vacuum > _atmosphere(sheet)):
                yield sheet.blame(name, index, None, "impossible", "error", why)
    if points.power_was_measured:
        # With no head, the efficiency is a quoted one, which its own column answers for.
        too_high = (points.efficiency > 1) & np.isfinite(points.head)
        yield from (_too_efficient(points, index) for index in _where(too_high))
        for index in _where((points.power == 0) & (points.flow * points.head > 0)):
            yield _point(index, "power_kw", 0, "kW", "The pump delivers, and absorbs no power.")
    if points.power_basis == "shaft":
        for index in _where(points.power > points.electrical_power * (1 + 1e-9)):
            shaft, drawn = points.power[index] / 1e3, points.electrical_power[index] / 1e3
            cause = (
                f"The shaft power, {shown(shaft, 'kW')}, exceeds the {shown(drawn, 'kW')} "
                "that the motor draws."
            )
            yield _point(index, "power_kw", shaft, "kW", cause)
    for index in _where(points.head < -0.05 * max(_top(points.head), 0)):
        cause = f"The head is {shown(points.head[index], 'm')}: the pump would be a resistance."
        yield replace(_point(index, "head_m", points.head[index], "m", cause), severity="warning")


def _too_efficient(points: Points, index: int) -> Finding:
    percent = 100 * points.efficiency[index]
    cause = (
        f"The efficiency is {shown(percent, '%', 0.1)}: {shown(points.flow[index] / M3H, 'm3/h')} "
        f"at {shown(points.head[index], 'm')} is {points.hydraulic_power[index] / 1e3:.3g} kW of "
        f"hydraulic power alone, and only {shown(points.power[index] / 1e3, 'kW')} is absorbed."
    )
    return _point(index, "efficiency_pct", percent, "%", cause)


def _point(index: int, quantity: str, value: float, unit: str, cause: str) -> Finding:
    return Finding(
        point=index + 1,
        quantity=quantity,
        recomputed=float(value),
        unit=unit,
        cause=cause,
        rule="impossible",
        severity="error",
    )


def _symptom(points: Points, columns: Mapping[str, ReadingColumn]) -> str | None:
    """What is wrong with most points at once. The bounds lie well beyond any real pump's."""
    running = points.flow > 0
    flow, head = _middle(points.flow[running]), _middle(points.head)
    efficiency = points.efficiency[running]
    # A small excess is left to the points: few units are so close to another.
    if _middle(efficiency) > (2 if efficiency.size > 2 else 20):
        return f"The efficiency would reach {shown(100 * _top(efficiency), '%')}"
    # One or two points may lie near shut-off, so only what a thousandfold slip gives counts.
    is_curve = efficiency.size > 2 or not points.power_was_measured
    least, most = (0, 0.02) if is_curve else (5e-5, 1e-3)
    if least < _top(efficiency) <= most:
        return f"The efficiency would be {100 * _top(efficiency):.2g} % at best"
    if (velocity := _middle(points.inlet_velocity[running])) > 40:
        return f"The liquid would enter at {shown(velocity, 'm/s')}"
    if _middle(points.inlet_head * points.density * points.gravity) < -1.1 * STANDARD_ATMOSPHERE:
        return "The inlet pressure would be below absolute zero"
    if head > 8000:
        return f"The head would be {shown(head, 'm')}"
    # Only propellers have a high specific speed, and they give little head.
    fastest = 700 if head < 25 else 250
    if head > 0 and _middle(points.speed) / RPM * math.sqrt(flow) / head**0.75 > fastest:
        return f"No pump gives {shown(flow / M3H, 'm3/h')} at this head and speed"
    if flow > 60:
        return f"The flow would be {shown(flow, 'm3/s')}"
    for name in ("power_factor", "motor_efficiency"):
        if name in columns and not 0.02 < (middle := _middle(columns[name].si)) < 2:
            return f"The {spoken(name)} would be {shown(100 * middle, '%')}"
    return None


def _cures(sheet: AuditedRun) -> Iterator[tuple[float, str, str]]:
    """Each change of unit that leaves a plausible run, with a cost: the lower, the likelier."""
    for name, column in sheet.columns.items():
        dimension = QUANTITIES[name].dimension
        for rank, text in enumerate(USUAL_UNITS.get(dimension, ())):
            columns = {**sheet.readings.columns}
            columns[name] = ReadingColumn(find_unit(text, dimension), column.cells)
            try:
                points = reduce_readings(
                    replace(sheet.readings, columns=columns), sheet.run.conditions
                )
            except PumplibError:
                continue
            best = _top(points.efficiency)
            if _symptom(points, columns) or best > 1 or 0 < best < 0.05:
                continue
            oddness = abs(math.log(best / _ORDINARY_EFFICIENCY)) if best > 0 else 0.0
            yield oddness + rank / 4 + (dimension == "pressure") / 2, name, text


def _atmosphere(sheet: AuditedRun) -> Floats | float:
    """The stated atmosphere, or else the highest that weather brings (Pa)."""
    if "atmosphere" not in sheet.run.conditions:
        return 1.05 * STANDARD_ATMOSPHERE
    value = parse_condition("atmosphere", sheet.run.conditions["atmosphere"])
    return value.si * (sheet.points.density * sheet.points.gravity) ** value.unit.of_liquid


def _pascals(column: ReadingColumn, points: Points) -> Floats:
    return column.si * points.density * points.gravity if column.unit.of_liquid else column.si


def _where(mask: Floats | np.typing.NDArray[np.bool_]) -> list[int]:
    return [int(index) for index in mask.nonzero()[0]]


# Plain Python, which on ten numbers is far quicker than NumPy's NaN-aware functions.
def _middle(values: Floats) -> float:
    known = sorted(filter(math.isfinite, values.tolist()))
    return float(known[(len(known) - 1) // 2]) if known else math.nan


def _top(values: Floats) -> float:
    return float(max(filter(math.isfinite, values.tolist()), default=math.nan))
