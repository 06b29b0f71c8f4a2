"""The derivatives of a reduction: how each result moves with each thing that was measured.

This mirrors ``reduction.py`` route for route. The tests hold it to finite differences of that.
"""

from functools import cache

import numpy as np

from pumplib.lab.run import RunData
from pumplib.physics._types import Floats, floats
from pumplib.physics.constants import STANDARD_ATMOSPHERE, ZERO_CELSIUS
from pumplib.physics.water import atmospheric_pressure, water
from pumplib.sheets.quantities import parse_condition

RESULTS = ("flow", "head", "power", "efficiency", "npsh", "speed", "density")
_INLET = ("inlet_pressure", "inlet_vacuum", "inlet_absolute_pressure")
_OUTLET = ("outlet_pressure", "outlet_absolute_pressure")


class Inputs:
    """A run's readings and stated conditions in SI, one value a point."""

    def __init__(self, run: RunData) -> None:
        self.run, self.columns = run, run.readings.columns
        self.weight = run.points.density * run.points.gravity
        self._values: dict[str, Floats] = {}

    def __contains__(self, name: str) -> bool:
        return name in self.columns or name in self.run.conditions

    def __getitem__(self, name: str) -> Floats:
        if name not in self._values:
            values = np.full_like(self.weight, np.nan)
            if column := self.columns.get(name):
                values = column.si * self.weight if column.unit.of_liquid else column.si
            if text := self.run.conditions.get(name):
                stated = parse_condition(name, text)
                unit = self.weight if stated.unit.of_liquid else 1.0
                values = np.where(np.isnan(values), stated.si * unit, values)
            self._values[name] = values
        return self._values[name]

    def is_height(self, name: str) -> bool:
        """Whether a pressure is given as a height of the liquid."""
        if column := self.columns.get(name):
            return column.unit.of_liquid
        return parse_condition(name, self.run.conditions[name]).unit.of_liquid


def propagate(inputs: Inputs, quantities: list[str], deviations: Floats) -> Floats:
    """The change in each of ``RESULTS``, by source and point; NaN where there is no result.

    Source i moves the input ``quantities[i]`` by ``deviations[i]``.
    """
    return _Derivatives(inputs, quantities, deviations).results()


class _Derivatives:
    """Each method returns a change in SI, with a row for each source."""

    def __init__(self, inputs: Inputs, quantities: list[str], deviations: Floats) -> None:
        self.inputs, self.points, self.columns = inputs, inputs.run.points, inputs.columns
        self.zero = np.zeros_like(deviations)
        self.moved: dict[str, Floats] = {}
        for row, name in enumerate(quantities):
            if name not in self.moved:
                self.moved[name] = np.zeros(deviations.shape)
            self.moved[name][row] = deviations[row]
        # As a share of the density. Most runs have no source that moves it.
        self.denser = self.density()

    def results(self) -> Floats:
        p, weight = self.points, self.inputs.weight
        flow = self.flow()
        inlet = self.gauge_head(_INLET)
        kinetic = self.velocity_head(flow, p.inlet_velocity, "inlet_diameter", "inlet_area")
        head = self.head(flow, inlet, kinetic)
        hydraulic = weight * (p.head * flow + p.flow * head)
        if self.denser is not None:
            hydraulic = hydraulic + p.hydraulic_power * self.denser
        power, efficiency = self.power_and_efficiency(hydraulic)
        density = self.zero if self.denser is None else self.denser * p.density
        changes = (
            flow,
            head,
            power,
            efficiency,
            self.npsh(inlet, kinetic),
            self.d("speed"),
            density,
        )
        values = np.array([getattr(p, name) for name in RESULTS])
        return floats(np.array(changes) + 0 * values[:, None])

    def d(self, name: str) -> Floats:
        return self.moved.get(name, self.zero)

    def share(self, *names: str) -> Floats:
        """The relative change of a product of inputs."""
        total = self.zero
        for name in names:
            if name in self.moved:
                total = total + _ratio(self.moved[name], self.inputs[name])
        return total

    def density(self) -> Floats | None:
        if "density" not in self.moved and "temperature" not in self.moved:
            return None
        stated = np.isfinite(self.inputs["density"])
        return np.where(stated, self.d("density"), self.warming("density")) / self.points.density

    def warming(self, name: str) -> Floats:
        """The change in a property of water that comes from the thermometer."""
        read = self.inputs["temperature"]
        if "temperature" not in self.moved or not (known := np.isfinite(read)).any():
            return self.zero
        return self.between(self.d("temperature"), known) * [
            _slope(name, t) for t in self.kelvins()
        ]

    def kelvins(self) -> list[int]:
        read = self.inputs["temperature"]
        filled = self.between(np.nan_to_num(read, nan=293.15)[None], np.isfinite(read))
        return [round(t) for t in filled[0].tolist()]

    @staticmethod
    def between(rows: Floats, known: np.typing.NDArray[np.bool_]) -> Floats:
        if known.all() or not known.any():
            return rows
        order = np.arange(len(known))
        return np.array([np.interp(order, order[known], row[known]) for row in rows])

    def flow(self) -> Floats:
        if "fill_time" not in self.columns:
            return self.d("flow")
        timed = self.points.flow * (self.share("volume") - self.share("fill_time"))
        return np.where(np.isnan(self.inputs["fill_time"]), self.d("flow"), timed)

    def as_head(self, name: str) -> Floats:
        """The change in p / ρg. A gauge graduated in the liquid owes nothing to the density."""
        change = self.moved[name] / self.inputs.weight if name in self.moved else self.zero
        if self.denser is None or self.inputs.is_height(name):
            return change
        return change - self.inputs[name] / self.inputs.weight * self.denser

    def atmosphere(self) -> Floats:
        if "atmosphere" in self.inputs:
            return self.as_head("atmosphere")
        if self.denser is None:
            return self.zero
        altitude = self.inputs.run.condition("altitude")
        pressure = STANDARD_ATMOSPHERE if altitude is None else atmospheric_pressure(altitude)
        return -pressure / self.inputs.weight * self.denser

    def gauge_head(self, names: tuple[str, ...]) -> Floats | None:
        name = next((name for name in names if name in self.columns), None)
        if name is None:
            return None
        if "absolute" in name:
            return self.as_head(name) - self.atmosphere()
        return -self.as_head(name) if "vacuum" in name else self.as_head(name)

    def velocity_head(self, flow: Floats, velocity: Floats, bore: str, area: str = "") -> Floats:
        if bore not in self.inputs and area not in self.inputs:
            return self.zero
        wider = self.share(area) if area in self.inputs else 2 * self.share(bore)
        return velocity**2 / self.points.gravity * (_ratio(flow, self.points.flow) - wider)

    def head(self, flow: Floats, inlet: Floats | None, kinetic: Floats) -> Floats:
        outlet = self.gauge_head(_OUTLET)
        if inlet is not None and outlet is not None:
            rise = outlet - inlet + self.d("gauge_height")
        elif "differential_pressure" in self.columns:
            rise = self.as_head("differential_pressure")
        else:
            return self.d("head")
        return (
            rise
            + self.velocity_head(flow, self.points.outlet_velocity, "outlet_diameter")
            - kinetic
        )

    def measured_power(self) -> tuple[str, ...]:
        """The inputs whose product is the absorbed power."""
        for factors in (
            ("shaft_power",),
            ("torque", "speed"),
            ("balance_mass", "torque_arm", "speed"),
            ("balance_force", "torque_arm", "speed"),
            ("electrical_power", "motor_efficiency"),
            ("current", "voltage", "power_factor", "motor_efficiency"),
        ):
            if factors[0] in self.columns:
                return factors
        return ()

    def power_and_efficiency(self, hydraulic: Floats) -> tuple[Floats, Floats]:
        p, factors = self.points, self.measured_power()
        power = p.power * self.share(*factors)
        efficiency = _ratio(hydraulic - p.efficiency * power, p.power)
        quoted = "overall_efficiency" if p.power_basis == "electrical" else "efficiency"
        if quoted not in self.columns:
            return power, efficiency
        # A quoted efficiency stands in wherever no power was read.
        read = np.isfinite(self.inputs[factors[0]]) if factors else np.False_
        inferred = _ratio(hydraulic - p.power * self.d(quoted), p.efficiency)
        both = read & np.isfinite(p.head)
        return np.where(read, power, inferred), np.where(both, efficiency, self.d(quoted))

    def npsh(self, inlet: Floats | None, kinetic: Floats) -> Floats:
        if inlet is None:
            return self.d("npsh")
        if "vapour_pressure" in self.inputs:
            vapour = self.as_head("vapour_pressure")
        elif self.denser is None:
            vapour = self.zero
        else:
            pressure = np.array([_water(t, "vapour_pressure") for t in self.kelvins()])
            vapour = (self.warming("vapour_pressure") - pressure * self.denser) / self.inputs.weight
        return self.atmosphere() + inlet - vapour + kinetic + self.d("inlet_gauge_height")


def _ratio(change: Floats, value: Floats) -> Floats:
    """Nothing over a zero value, such as the flow behind a shut valve."""
    return change / np.where(value == 0, np.inf, value)


def _water(kelvin: float, name: str) -> float:
    return float(getattr(water(min(max(kelvin, ZERO_CELSIUS), ZERO_CELSIUS + 349.9)), name))


@cache
def _slope(name: str, kelvin: int) -> float:
    centre = min(max(kelvin, 274), 622)
    return _water(centre + 0.5, name) - _water(centre - 0.5, name)
