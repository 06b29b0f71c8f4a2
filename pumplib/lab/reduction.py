"""From readings and conditions to points: choose the equations for a sheet, and solve them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np

from pumplib.errors import InputError, OutOfRangeError
from pumplib.lab import equations as eq
from pumplib.lab.constant_readings import INLET, OUTLET, SHAFT, constants_in_use, is_reading_only
from pumplib.physics import head, power
from pumplib.physics._types import Floats, positive
from pumplib.physics.constants import ZERO_CELSIUS
from pumplib.physics.curves import PowerBasis
from pumplib.physics.water import atmospheric_pressure, is_water, water
from pumplib.sheets.quantities import parse_condition
from pumplib.sheets.readings import Readings

_ROOM_TEMPERATURE = "20 °C"
# Our own choice. Water fills a density column's blanks only if it matches the rest this closely.
_SAME_DENSITY = 0.005


@dataclass(frozen=True, kw_only=True)
class Points:
    """A run's results in SI, one value a point, NaN where the readings give none.

    ``assumed`` holds each condition that was needed and not stated, with the value taken.
    ``needs_vapour_pressure`` is true if there is no NPSH only because the liquid is not water.
    """

    flow: Floats
    head: Floats
    power: Floats
    efficiency: Floats
    electrical_power: Floats
    npsh: Floats
    npsh_required: Floats
    inlet_head: Floats
    inlet_velocity: Floats
    outlet_velocity: Floats
    speed: Floats
    density: Floats
    gravity: float
    power_basis: PowerBasis | None
    power_was_measured: bool
    assumed: Mapping[str, str]
    needs_vapour_pressure: bool = False

    @property
    def hydraulic_power(self) -> Floats:
        """ρ g Q H."""
        return power.hydraulic_power(self.flow, self.head, self.density, self.gravity)

    @property
    def inlet_velocity_head(self) -> Floats:
        """v² / 2g at the inlet."""
        return head.velocity_head(self.inlet_velocity, self.gravity)


_ARRAYS = [field.name for field in fields(Points) if field.type is Floats]


def reduce_readings(readings: Readings, conditions: Mapping[str, str]) -> Points:
    """A sheet's points. ``conditions`` are texts with units, such as ``{"speed": "2900 rpm"}``."""
    return reduce_many([Reduction(readings, conditions)])[0]


def reduce_many(reductions: Sequence["Reduction"]) -> list[Points]:
    """The points of each. Runs of one layout and length are stacked, and solved in one pass."""
    layouts = defaultdict(list)
    for reduction in reductions:
        layouts[reduction.size, *reduction.equations, *reduction.given].append(reduction)
    points = {}
    for group in layouts.values():
        given = {name: np.array([each.given[name] for each in group]) for name in group[0].given}
        values = eq.solve(group[0].equations, given)
        results = np.empty((len(group), len(_ARRAYS), group[0].size))
        for index, name in enumerate(_ARRAYS):
            results[:, index] = values.get(name, np.nan)
        for reduction, rows in zip(group, results, strict=True):
            points[reduction] = reduction.points(dict(zip(_ARRAYS, rows, strict=True)))
    return [points[reduction] for reduction in reductions]


class Reduction:
    """The equations that one sheet needs, in order, and the values that they start from.

    ``given`` has each column, stated condition and assumed condition, in SI with a value a point.
    The pressures named in ``heights`` are in metres of the liquid. ``constants`` names the
    readings that a stated value stands in for.
    """

    def __init__(self, readings: Readings, conditions: Mapping[str, str]) -> None:
        self.size, self._columns = len(readings), readings.columns
        self.given = {name: column.si for name, column in self._columns.items()}
        self.heights = [name for name, column in self._columns.items() if column.unit.of_liquid]
        self.constants = constants_in_use(self._columns, conditions)
        for name, text in conditions.items():
            if name in self.constants or not is_reading_only(name):
                self._add_condition(name, text)
        self.assumed: dict[str, str] = {}
        self.equations: list[eq.Equation] = []
        self.power_basis: PowerBasis | None = None
        self.power_was_measured = False
        self.needs_vapour_pressure = False

        self._choose_liquid()
        self._choose_flow()
        inlet = self._choose_gauge(INLET)
        has_head = self._choose_head(inlet)
        self._choose_suction(inlet, has_head)
        self._choose_power()
        is_weighed = "balance_mass" in self.given or eq.flow_from_mass in self.equations
        if not (has_head or inlet or self.heights or is_weighed):
            self.assumed.clear()  # No result depends on the liquid's weight.

    def is_water(self, *, tolerance: float = 0.02) -> bool:
        """Whether the liquid is taken for water: it is, unless a stated density says otherwise."""
        if not self._has_values("density"):
            return True
        density, temperature = self.given["density"], self._temperatures()
        read = ~np.isnan(density)
        # Medians, so that one slip of the pen does not change the liquid.
        rho, kelvin = (float(np.median(values[read])) for values in (density, temperature))
        return is_water(rho, kelvin, tolerance)

    def points(self, results: Mapping[str, Floats]) -> Points:
        """This run's solved arrays, with what was assumed to get them."""
        if (blank := np.isnan(results["flow"]).nonzero()[0] + 1).size:
            raise InputError(f"There is no flow at point {', '.join(map(str, blank))}.")
        return Points(
            **results,
            gravity=float(self.given["gravity"][0]),
            power_basis=self.power_basis,
            power_was_measured=self.power_was_measured,
            assumed=self.assumed,
            needs_vapour_pressure=self.needs_vapour_pressure,
        )

    def _add_condition(self, name: str, text: str) -> None:
        """A condition holds at every point where its column, if it has one, is blank."""
        value = parse_condition(name, text)
        column = self.given.get(name)
        self.given[name] = (
            np.full(self.size, value.si) if column is None else eq.fill(column, value.si)
        )
        if value.unit.of_liquid:
            self.heights.append(name)

    def _assume(self, name: str, default: str) -> None:
        if not self._has_values(name):
            self.assumed[name] = default
            self._add_condition(name, default)

    def _has_values(self, *names: str | None) -> bool:
        """Whether some point has all these quantities."""
        if not all(name in self.given for name in names):
            return False
        return not np.isnan(sum(self.given[str(name)] for name in names)).all()

    def _one_of(self, names: tuple[str, ...]) -> str | None:
        given = [name for name in names if name in self.given]
        if len(given) > 1:
            raise InputError(f"{' and '.join(given)} measure the same thing. Keep one of them.")
        return given[0] if given else None

    def _require(self, purpose: str, **examples: str) -> None:
        if missing := [
            f"{name}={text}" for name, text in examples.items() if name not in self.given
        ]:
            raise InputError(
                f"{purpose} needs more. State the run's own values for: "
                + " ".join(f"--set {setting}" for setting in missing)
            )

    def _temperatures(self) -> Floats:
        """The temperature (K) at each point, as water's properties take it."""
        if not self._has_values("temperature"):
            return np.full(self.size, parse_condition("temperature", _ROOM_TEMPERATURE).si)
        read = self.given["temperature"]
        return eq.interpolated_temperature.function(read) if np.isnan(read).any() else read

    def _use_water(self, equation: eq.Equation, unit: str, size: float) -> None:
        """Take the equation's result from water, and list it in ``unit``, of ``size`` in SI."""
        name, kelvin = equation.result, self._temperatures()
        try:
            values = [getattr(water(t), name) / size for t in set(kelvin.tolist())]
        except OutOfRangeError as error:
            raise InputError(
                f"{error} Check the temperature or, for another liquid, give --set {name}=VALUE"
            ) from None
        self._assume("temperature", _ROOM_TEMPERATURE)
        if (blank := np.isnan(self.given["temperature"])).any():
            self.equations.append(eq.interpolated_temperature)
            self.assumed["missing_temperature"] = _range(kelvin[blank] - ZERO_CELSIUS, "°C")
        self.assumed[name] = _range(values, unit)
        self.equations.append(equation)

    def _use_atmosphere(self) -> None:
        if "atmosphere" not in self.given and "altitude" in self.given:
            pressure = atmospheric_pressure(float(self.given["altitude"][0]))
            self.given["atmosphere"] = np.full(self.size, pressure)
            self.assumed["atmosphere"] = f"{pressure:.0f} Pa"
        self._assume("atmosphere", "101325 Pa")

    def _choose_liquid(self) -> None:
        self._assume("gravity", "9.80665 m/s2")
        if np.isnan(self.given.get("density", np.nan)).any():
            if self.is_water(tolerance=_SAME_DENSITY):
                self._use_water(eq.water_density, "kg/m3", 1)
            else:
                mean = float(np.nanmean(self.given["density"]))
                self.assumed["density"] = _range([mean], "kg/m3")
                self.equations.append(eq.mean_density)
        self.equations += map(eq.pressure_from_height, self.heights)

    def _choose_flow(self) -> None:
        given = self.given
        if "fill_time" in given:
            self._require("Flow from a fill time", volume="20l")
            positive("The fill time", given["fill_time"][given["volume"] != 0])
            self.equations.append(eq.timed_flow)
        elif "mass_flow" in given and not self._has_flow_by_volume():
            self.equations.append(eq.flow_from_mass)
        elif "flow" not in given:
            raise InputError(
                "There is no flow: give `flow`, `mass_flow`, or `volume` and `fill_time`."
            )
        if "inlet_area" in given:
            self.equations += [eq.inlet_velocity_in_area, eq.inlet_velocity_head]
        elif "inlet_diameter" in given:
            self.equations += [eq.inlet_velocity, eq.inlet_velocity_head]
        if "outlet_diameter" in given:
            self.equations += [eq.outlet_velocity, eq.outlet_velocity_head, eq.velocity_head]

    def _has_flow_by_volume(self) -> bool:
        """Beside a mass flow, `flow` is used, unless it is a constant and the other a column."""
        return "flow" in (self._columns if "mass_flow" in self._columns else self.given)

    def _choose_gauge(self, names: tuple[str, ...]) -> str | None:
        if name := self._one_of(names):
            if "absolute" in name:
                self._use_atmosphere()
            self.equations.append(eq.gauge_pressure(name))
        return name

    def _choose_head(self, inlet: str | None) -> bool:
        """Returns whether any point has a head."""
        outlet = self._one_of(OUTLET)
        if inlet:
            self.equations.append(eq.inlet_head)
        if inlet and outlet:
            self._choose_gauge(OUTLET)
            self._assume("gauge_height", "0 m")
            self.equations.append(eq.head_from_gauges)
            has_head = self._has_values(inlet, outlet)
        elif "differential_pressure" in self.given:
            self.equations.append(eq.head_from_differential)
            has_head = self._has_values("differential_pressure")
        elif outlet and "head" not in self.given:
            raise InputError(
                f"Head needs the inlet side too: give {' or '.join(INLET)}. "
                "If it was constant, state the run's own value, as in: --set inlet_pressure=0bar"
            )
        else:
            return self._has_values("head")

        has_inlet_bore = eq.inlet_velocity_head in self.equations
        if has_inlet_bore != (eq.outlet_velocity_head in self.equations):
            self._require("The velocity head", inlet_diameter="100mm", outlet_diameter="80mm")
        if not has_inlet_bore:
            self.assumed["velocity_head"] = "0 m"
        return has_head

    def _choose_suction(self, inlet: str | None, has_head: bool) -> None:
        if not has_head:
            self.equations.append(eq.no_npsh)
        if inlet not in self._columns:
            return  # A stated inlet pressure does not show how near the pump was to cavitating.
        if has_head and self._has_values(inlet):
            self._choose_npsh()
        if "suction_lift" in self.given:
            self.equations.append(eq.suction_loss)

    def _choose_npsh(self) -> None:
        if "vapour_pressure" not in self.given:
            if not self.is_water():
                self.needs_vapour_pressure = not self._has_values("npsh")
                return
            self._use_water(eq.water_vapour_pressure, "kPa", 1e3)
        self._use_atmosphere()
        self._assume("inlet_gauge_height", "0 m")
        if eq.inlet_velocity_head not in self.equations and "velocity_head" not in self.assumed:
            self.assumed["inlet_velocity_head"] = "0 m"
        self.equations.append(eq.npsh)

    def _choose_power(self) -> None:
        self.equations.append(eq.hydraulic_power)
        shaft = self._choose_shaft_power()
        electrical = self._choose_electrical_power(is_needed=not shaft)
        if shaft:
            self.power_basis, self.power_was_measured = "shaft", self._has_values(shaft)
        elif electrical and "motor_efficiency" in self.given:
            self.equations.append(eq.shaft_power_from_motor)
            self.power_basis, self.power_was_measured = (
                "shaft",
                self._has_values("motor_efficiency"),
            )
        elif electrical:
            self.power_basis, self.power_was_measured = "electrical", True
        elif "efficiency" in self.given:
            self.equations.append(eq.quoted_power("shaft_power", "efficiency"))
            self.power_basis = "shaft"
        elif "overall_efficiency" in self.given:
            self.power_basis = "electrical"
        else:
            return

        quoted = "efficiency" if self.power_basis == "shaft" else "overall_efficiency"
        if self.power_basis == "electrical":
            self.equations.append(eq.copy("efficiency", quoted))
        if quoted in self.given:
            self.equations.append(eq.quoted_power("power", quoted))
        if self.power_was_measured or self.power_basis == "shaft":
            measured = f"{self.power_basis}_power"
            self.equations.append(eq.copy("power", measured, keeps_earlier=True))
        if self.power_was_measured:
            self.equations.append(eq.efficiency)
        if electrical:
            self.equations.append(eq.overall_efficiency)

    def _choose_shaft_power(self) -> str | None:
        """Returns the reading that gives it, if there is one."""
        name = self._one_of(SHAFT)
        if name == "torque":
            self._require("Power from a torque", speed="2900rpm")
        if name in ("balance_mass", "balance_force"):
            self._require("Power from a balance", speed="2900rpm", torque_arm="0.25m")
            if name == "balance_mass":
                self.equations.append(eq.balance_force)
            self.equations.append(eq.balance_torque)
        if name not in (None, "shaft_power"):
            self.equations.append(eq.shaft_power_from_torque)
        return name

    def _choose_electrical_power(self, *, is_needed: bool) -> bool:
        """Returns whether any point has one."""
        if "electrical_power" in self.given or "current" not in self.given:
            return self._has_values("electrical_power")
        supply = {"voltage": "400V", "power_factor": "0.85", "phases": "3"}
        if not (is_needed or supply.keys() <= self.given.keys()):
            return False
        self._require("Power from a current", **supply)
        phases = int(self.given["phases"][0])
        power.check_supply(self.given["power_factor"], phases)
        self.equations.append(eq.electrical_power(phases))
        return self._has_values("current", *supply)


def _range(values: Iterable[float], unit: str) -> str:
    """``998.2 kg/m3``, or ``995.7 to 998.2 kg/m3``."""
    ordered = sorted(values)
    ends = (f"{float(f'{end:.4g}'):g}" for end in (ordered[0], ordered[-1]))
    return f"{' to '.join(dict.fromkeys(ends))} {unit}"
