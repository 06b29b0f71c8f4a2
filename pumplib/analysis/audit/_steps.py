"""A run's chain of calculation: from its readings or, if it is scaled, from its parent."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pumplib.analysis.audit._chain import Chain, Relation, Step
from pumplib.analysis.audit._conventions import pressure_habits, water_habits
from pumplib.analysis.audit._digits import resolution
from pumplib.analysis.audit._names import listed, spoken
from pumplib.analysis.audit._routes import GRAPH_TOLERANCE, PrintedColumn, Routes
from pumplib.analysis.audit._sheet import AuditedRun
from pumplib.lab.run import RunData
from pumplib.physics._types import Floats
from pumplib.physics.head import velocity_head
from pumplib.sheets.quantities import QUANTITIES

_SIDES = {"pressure": 1.0, "vacuum": -1.0, "absolute_pressure": 1.0}
_SCALED = ("flow", "head", "power", "hydraulic_power", "efficiency", "npsh_required", "speed")
_TIMES_PI, _OVER_PI = {3.14 / math.pi: "π as 3.14"}, {math.pi / 3.14: "π as 3.14"}
_NO_VELOCITY = "the velocity head left out"


def run_chain(sheet: AuditedRun, parent_sheet: AuditedRun | None = None) -> Chain:
    """Every quantity that the run's source could have printed, and the verdicts on those it did.

    A scaled run follows from ``parent_sheet``: by default, its parent as corrected.
    """
    builder = _Builder(sheet)
    if parent := sheet.run.parent:
        builder.from_parent(parent_sheet or AuditedRun(parent, parent.readings, parent.points))
    elif not sheet.run.outcome:
        builder.heads()
        builder.powers()
    builder.from_points()
    return Chain(len(sheet.readings), builder.given, builder.steps, _printed(sheet, builder.weight))


class _Builder:
    """Each step has the form of the physics; its constants are those that the reduction used."""

    def __init__(self, sheet: AuditedRun) -> None:
        self.sheet, self.run, self.points = sheet, sheet.run, sheet.points
        self.weight = self.run.density * self.points.gravity
        self.given: dict[str, Routes] = {}
        self.steps: dict[str, Step] = {}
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

    def product(self, result: Floats, **powers: int) -> Relation:
        """A constant times those of the named quantities that the run has, to their powers."""
        used = {name: power for name, power in powers.items() if name in self.values}
        ratio = result / _product(1.0, used, *(self.values[name] for name in used))
        known = np.isfinite(ratio)
        constant = np.where(known, ratio, ratio[known][0] if known.any() else np.nan)
        return _relation(tuple(used), partial(_product, constant, used))

    def total(self, result: Floats, terms: Mapping[str, Floats | float]) -> Relation:
        """A constant plus those of the named quantities that the run has, with their weights."""
        used = {name: weight for name, weight in terms.items() if name in self.values}
        constant = result - _total(0.0, used, *(self.values[name] for name in used))
        return _relation(tuple(used), partial(_total, constant, used))

    def side(self, side: str, sign: float) -> dict[str, Floats | float]:
        """The weights that turn one side's gauge into a head."""
        weight = self.points.density * self.points.gravity
        names = {f"{side}_{kind}": sign * k / weight for kind, k in _SIDES.items()}
        return {name: k for name, k in names.items() if name in self.values}

    def heads(self) -> None:
        points = self.points
        if "fill_time" in self.values:
            timed = self.product(points.flow, volume=1, fill_time=-1)
            # A point with no time, such as shut-off, keeps the flow that the reduction gave it.
            flow = partial(_or_else, points.flow, timed.function)
            self.add("flow", replace(timed, function=flow))
        self.add("flow", self.product(points.flow))
        for side in ("inlet", "outlet"):
            velocity = f"{side}_velocity"
            self.add(velocity, self.product(getattr(points, velocity), flow=1), factors=_OVER_PI)
            head = partial(velocity_head, gravity=points.gravity)
            self.add(f"{velocity}_head", _relation((velocity,), head))
        ends = ("outlet_velocity_head", "inlet_velocity_head")
        self.add("velocity_head", _relation(ends, np.subtract))
        inlet, factors = self.side("inlet", 1), pressure_habits(self.weight)
        self.add("inlet_head", self.total(points.inlet_head, inlet), factors=factors)
        rise = self.side("outlet", 1) | self.side("inlet", -1)
        if not self.side("outlet", 1):
            rise = {"differential_pressure": 1 / (points.density * points.gravity)}
        height = ("gauge height", self.run.condition("gauge_height") or 0.0)
        self.gauged("head", points.head, rise, "velocity_head", factors=factors, constant=height)
        self.gauged("npsh", points.npsh, inlet, "inlet_velocity_head", factors=factors)
        if (lift := self.run.condition("suction_lift")) is not None:
            at_eye = points.inlet_head + (self.run.condition("inlet_gauge_height") or 0.0)
            loss = -at_eye - lift - self.values.get("inlet_velocity_head", 0.0)
            terms = self.side("inlet", -1) | {"inlet_velocity_head": -1.0}
            self.add("suction_loss", self.total(loss, terms), factors=factors)

    def gauged(
        self,
        name: str,
        result: Floats,
        gauges: Mapping[str, Floats | float],
        kinetic: str,
        **more: Any,
    ) -> None:
        variants = {}
        if kinetic in self.values and self.values[kinetic].any():
            variants[_NO_VELOCITY] = self.total(result - self.values[kinetic], gauges)
            gauges = {**gauges, kinetic: 1.0}
        self.add(name, self.total(result, gauges), variants=variants, **more)

    def powers(self) -> None:
        points, water = self.points, water_habits(self.weight)
        hydraulic = self.product(points.hydraulic_power, flow=1, head=1)
        self.add("hydraulic_power", hydraulic, factors=water)
        self.add("balance_force", _relation(("balance_mass",), lambda m: m * points.gravity))
        if arm := self.run.condition("torque_arm"):
            self.add("torque", _relation(("balance_force",), lambda force: force * arm))
        drawn = self.product(points.electrical_power, current=1, voltage=1, power_factor=1)
        phases = {
            3**-0.5: "√3 left out",
            1.73 / 3**0.5: "√3 as 1.73",
            1.732 / 3**0.5: "√3 as 1.732",
        }
        self.add("electrical_power", drawn, factors=phases)
        if "torque" in self.values:
            absorbed = self.product(points.power, torque=1, speed=1)
        elif "shaft_power" in self.values:
            absorbed = self.product(points.power, shaft_power=1)
        elif "electrical_power" in self.values:
            absorbed = self.product(points.power, electrical_power=1, motor_efficiency=1)
        else:
            powers = {"hydraulic_power": 1, "efficiency": -1, "overall_efficiency": -1}
            absorbed = self.product(points.power, **powers)
        if points.power_basis == "shaft" and "shaft_power" not in self.values:
            self.add("shaft_power", absorbed, factors=_TIMES_PI)
            absorbed = replace(absorbed, inputs=("shaft_power",), function=np.positive)
        self.add("power", absorbed, factors=phases if "current" in self.values else _TIMES_PI)
        over = {"efficiency": "power", "overall_efficiency": "electrical_power"}
        for name, power in over.items():
            self.add(name, _relation(("hydraulic_power", power), np.divide), factors=water)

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
            ratio = getattr(self.points, name) / getattr(parent.points, name)
            known = np.isfinite(ratio)
            law = np.where(known, ratio, ratio[known][0] if known.any() else 1.0)
            scaled = Relation((f"parent.{name}",), partial(np.multiply, law), basis)
            own = {
                "hydraulic_power": [
                    self.product(self.points.hydraulic_power, flow=1, head=1),
                    _relation(("power", "parent.efficiency"), np.multiply),
                ],
                "efficiency": [_relation(("hydraulic_power", "power"), np.divide)],
            }
            also = tuple(r for r in own.get(name, ()) if set(r.inputs) <= set(self.values))
            self.add(name, scaled, also=also, factors=_other_laws(self.run, parent, law[0]))

    def from_points(self) -> None:
        """Results that no step gives, such as a simulation's, are checked as they stand."""
        for name in (*_SCALED, "npsh", "electrical_power"):
            result = getattr(self.points, name)
            self.add(name, Relation((), result.copy, "the archive's own result"))


def _product(constant: Floats | float, powers: Mapping[str, int], *values: Floats) -> Floats:
    factors = (value ** float(k) for value, k in zip(values, powers.values(), strict=True))
    return np.asarray(constant * math.prod(factors))


def _total(
    constant: Floats | float, terms: Mapping[str, Floats | float], *values: Floats
) -> Floats:
    return np.asarray(constant + sum(v * k for v, k in zip(values, terms.values(), strict=True)))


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
