"""A run's chain of calculation: from its readings or, if it is scaled, from its parent."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pumplib.analysis.audit._chain import Chain, Relation, Step
from pumplib.analysis.audit._conventions import pressure_habits, water_habits
from pumplib.analysis.audit._names import listed, spoken
from pumplib.analysis.audit._routes import GRAPH_TOLERANCE, PrintedColumn, Routes
from pumplib.analysis.audit._sheet import AuditedRun
from pumplib.analysis.resolution import resolution
from pumplib.lab.equations import BLANK, Equation, efficiency, hydraulic_power, solve
from pumplib.lab.reduction import Reduction
from pumplib.lab.run import RunData
from pumplib.physics._types import Floats
from pumplib.sheets.quantities import QUANTITIES

# Taken as exact: their rounding is too slight to excuse a printed value, or to be blamed for one.
_LIQUID = ("density", "temperature", "vapour_pressure", "atmosphere")
_VELOCITY_TERMS = {"head": "velocity_head", "npsh": "inlet_velocity_head"}
_SCALED = ("flow", "head", "power", "hydraulic_power", "efficiency", "npsh_required", "speed")
_TIMES_PI, _OVER_PI = {3.14 / math.pi: "π as 3.14"}, {math.pi / 3.14: "π as 3.14"}
_ROOT_3 = {3**-0.5: "√3 left out", 1.73 / 3**0.5: "√3 as 1.73", 1.732 / 3**0.5: "√3 as 1.732"}
_NO_VELOCITY = "the velocity head left out"


def run_chain(sheet: AuditedRun, parent_sheet: AuditedRun | None = None) -> Chain:
    """Every quantity that the run's source could have printed, and the verdicts on those it did.

    A scaled run follows from ``parent_sheet``: by default, its parent as corrected.
    """
    builder = _Builder(sheet)
    if parent := sheet.run.parent:
        builder.from_parent(parent_sheet or AuditedRun(parent, parent.readings, parent.points))
    elif not sheet.run.outcome:
        builder.from_readings()
    builder.from_points()
    return Chain(len(sheet.readings), builder.given, builder.steps, _printed(sheet, builder.weight))


class _Builder:
    """Turns the reduction's equations, or a scaling law, into the steps of a chain."""

    def __init__(self, sheet: AuditedRun) -> None:
        self.sheet, self.run, self.points = sheet, sheet.run, sheet.points
        self.weight = self.run.density * self.points.gravity
        self.given: dict[str, Routes] = {}
        self.steps: dict[str, Step] = {}
        self.solved = {"density": self.points.density, "gravity": np.array(self.points.gravity)}
        self.intermediates: dict[str, Equation] = {}  # Results that no source prints.
        for name, column in sheet.columns.items():
            scale = self.points.density * self.points.gravity if column.unit.of_liquid else 1.0
            step = resolution(column.cells) * column.unit.factor
            if name == "volume" and not (column.numbers % 1 > 0).any():
                step = 0 * step  # Whole litres are a tank's marks, not a rounded reading.
            self.given[name] = Routes.given(column.si * scale, step * scale)
        self.values = {name: routes.value[0] for name, routes in self.given.items()}

    def add(self, name: str, relation: Relation, **more: Any) -> None:
        if name not in self.values and all(needed in self.values for needed in relation.inputs):
            value = relation.function(*(self.values[needed] for needed in relation.inputs))
            if np.isfinite(value).any():
                self.values[name] = value
                self.steps[name] = Step(relation, **more)

    def relation(self, equation: Equation, left_out: str = "") -> Relation:
        """An equation as a function of the quantities that the audit follows.

        Its other inputs, such as the conditions, keep the values that the reduction gave them.
        The input ``left_out`` counts as zero.
        """

        def followed(equation: Equation) -> Iterator[str]:
            for name in equation.inputs:
                if name in self.intermediates:
                    yield from followed(self.intermediates[name])
                elif name in self.values and name not in (*_LIQUID, left_out):
                    yield name

        def evaluate(equation: Equation, values: Mapping[str, Floats]) -> Floats:
            return equation.function(
                *(
                    evaluate(self.intermediates[name], values)
                    if name in self.intermediates
                    else values.get(name, BLANK)
                    for name in equation.inputs
                )
            )

        inputs, fixed = tuple(followed(equation)), {**self.solved, left_out: np.array(0.0)}
        return _relation(
            inputs, lambda *given: evaluate(equation, fixed | dict(zip(inputs, given, strict=True)))
        )

    def from_readings(self) -> None:
        """A step for each result of the reduction, by the last equation that gives it."""
        reduction = Reduction(self.sheet.readings, self.run.conditions)
        self.solved = solve(reduction.equations, reduction.given)
        last: dict[str, Equation] = {}
        for equation in reduction.equations:
            last.pop(equation.result, None)
            last[equation.result] = equation
        self.intermediates = {name: last.pop(name) for name in last.keys() - QUANTITIES.keys()}
        if timed := last.pop("flow", None):
            relation = self.relation(timed)
            # A point with no time, such as shut-off, keeps the flow that the reduction gave it.
            flow = partial(_or_else, self.points.flow, relation.function)
            self.add("flow", replace(relation, function=flow))
        self.add("flow", _relation((), self.points.flow.copy))
        for name, equation in last.items():
            if name not in _LIQUID:
                self.add_equation(equation)

    def add_equation(self, equation: Equation) -> None:
        """Its step, with the conventions that a source may have followed in it."""
        name, relation, variants = equation.result, self.relation(equation), {}
        if (kinetic := _VELOCITY_TERMS.get(name)) in relation.inputs:
            without = self.relation(equation, left_out=kinetic)
            if self.values[kinetic].any():
                variants[_NO_VELOCITY] = without
            else:
                relation = without
        if name == "power" and relation.inputs == ("shaft_power",) and "shaft_power" in self.steps:
            # To a reader these are one quantity, so name what the shaft power follows from.
            relation = replace(relation, basis=self.steps["shaft_power"].relation.basis)
        height = ("gauge height", self.run.condition("gauge_height") or 0.0)
        constant = height if name == "head" else None
        self.add(name, relation, variants=variants, factors=self.factors(name), constant=constant)

    def factors(self, name: str) -> Mapping[float, str]:
        """What the usual rounded constants multiply a quantity by."""
        if name in ("inlet_head", "head", "npsh", "suction_loss"):
            return pressure_habits(self.weight)
        if name in ("hydraulic_power", "efficiency", "overall_efficiency"):
            return water_habits(self.weight)
        if name == "electrical_power" or (name == "power" and "current" in self.values):
            return _ROOT_3
        if name in ("shaft_power", "power"):
            return _TIMES_PI
        return _OVER_PI if name in ("inlet_velocity", "outlet_velocity") else {}

    def from_parent(self, sheet: AuditedRun) -> None:
        parent = sheet.run
        if len(parent.readings) != len(self.sheet.readings):
            return
        chain = run_chain(sheet)
        table = parent.record.source_table
        basis = f"{f'table {table}' if table else parent.run_id} scaled"
        stated = "overall_efficiency" if "overall_efficiency" in parent.readings.columns else ""
        for name in _SCALED:
            routes = chain.routes.get(stated if name == "efficiency" and stated else name)
            if routes is not None:
                self.given[f"parent.{name}"], self.values[f"parent.{name}"] = (
                    routes,
                    routes.value[-1],
                )
        for name in (name for name in _SCALED if f"parent.{name}" in self.given):
            law = _filled(getattr(self.points, name) / getattr(parent.points, name), 1.0)
            scaled = Relation((f"parent.{name}",), partial(np.multiply, law), basis)
            own = {
                "hydraulic_power": [
                    self.unshifted_hydraulic_power(),
                    _relation(("power", "parent.efficiency"), np.multiply),
                ],
                "efficiency": [_relation(efficiency.inputs, efficiency.function)],
            }
            also = tuple(r for r in own.get(name, ()) if set(r.inputs) <= set(self.values))
            self.add(name, scaled, also=also, factors=_other_laws(self.run, parent, law[0]))

    def unshifted_hydraulic_power(self) -> Relation:
        """ρgQH of a scaled table, freed of the conventions that its parent's Q and H carry."""
        relation = self.relation(hydraulic_power)
        shifted = relation.function(*(self.values[name] for name in relation.inputs))
        ratio = _filled(self.points.hydraulic_power / shifted, np.nan)
        return replace(relation, function=lambda *given: ratio * relation.function(*given))

    def from_points(self) -> None:
        """Results that no step gives, such as a simulation's, are checked as they stand."""
        for name in (*_SCALED, "npsh", "electrical_power"):
            result = getattr(self.points, name)
            self.add(name, Relation((), result.copy, "the archive's own result"))


def _filled(ratio: Floats, default: float) -> Floats:
    """A ratio at each point. Where it is unknown, as at shut-off, the first known one stands in."""
    known = np.isfinite(ratio)
    return np.where(known, ratio, ratio[known][0] if known.any() else default)


def _or_else(fallback: Floats, function: Callable[..., Floats], *values: Floats) -> Floats:
    result = function(*values)
    return np.where(np.isfinite(result), result, fallback)


def _relation(inputs: tuple[str, ...], function: Callable[..., Floats]) -> Relation:
    basis = f"the {listed([spoken(name) for name in inputs])}" if inputs else "the conditions"
    return Relation(inputs, function, basis)


def _other_laws(run: RunData, parent: RunData, law: float) -> dict[float, str]:
    """What a scaled column would be multiplied by, had another exponent been used."""
    if run.speed and parent.speed and not math.isclose(run.speed, parent.speed):
        noun, ratio = "speed", run.speed / parent.speed
    else:
        noun = "diameter"
        ratio = (run.condition("impeller") or 1.0) / (parent.condition("impeller") or 1.0)
    return {ratio**k / law: f"scaling by the {noun} ratio to the power {k}" for k in range(6)}


def _printed(sheet: AuditedRun, weight: float) -> list[PrintedColumn]:
    """The run's printed values, and the columns of its sheet that others already determine."""
    run, size = sheet.run, len(sheet.readings)
    groups: dict[tuple[object, ...], PrintedColumn] = {}
    off_graph = run.record.kind == "catalogue"
    new = partial(
        PrintedColumn, weight=weight, tolerance=GRAPH_TOLERANCE * off_graph, off_graph=off_graph
    )
    for name in sorted(sheet.redundant):
        column, table = sheet.readings.columns[name], run.record.source_table
        dimension = QUANTITIES[name].dimension
        groups[name,] = new(
            table=table, name=name, dimension=dimension, unit=column.unit, texts=column.cells
        )
    texts: dict[tuple[object, ...], list[str]] = {}
    for value in run.printed if size else ():
        key: tuple[object, ...] = (value.source_table, value.quantity, value.unit, not value.point)
        while key in texts and texts[key][(value.point or 1) - 1]:
            key += ("again",)
        if key not in texts:
            texts[key] = [""] * size
            groups[key] = new(
                table=value.source_table or run.record.source_table,
                name=value.quantity,
                dimension=QUANTITIES[value.quantity].dimension,
                unit=value.unit,
                texts=(),
                once=not value.point,
            )
        texts[key][(value.point or 1) - 1] = value.text
    return [replace(c, texts=tuple(texts[k])) if k in texts else c for k, c in groups.items()]
