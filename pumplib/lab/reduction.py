"""From readings and conditions to points: flow, head, power, efficiency and NPSH."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pumplib.errors import InputError
from pumplib.physics import head, power
from pumplib.physics._types import Floats
from pumplib.physics.curves import PowerBasis
from pumplib.physics.water import atmospheric_pressure, water
from pumplib.sheets.quantities import parse_condition
from pumplib.sheets.readings import Readings

_INLET = ("inlet_pressure", "inlet_vacuum", "inlet_absolute_pressure")
_OUTLET = ("outlet_pressure", "outlet_absolute_pressure")
_SHAFT = ("shaft_power", "torque", "balance_mass", "balance_force")


@dataclass(frozen=True, kw_only=True)
class Points:
    """A run's results in SI, one value a point, NaN where the readings give none.

    ``assumed`` holds each condition that was needed and not stated, with the value taken.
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

    @property
    def hydraulic_power(self) -> Floats:
        """ρ g Q H."""
        return power.hydraulic_power(self.flow, self.head, self.density, self.gravity)

    @property
    def inlet_velocity_head(self) -> Floats:
        """v² / 2g at the inlet."""
        return head.velocity_head(self.inlet_velocity, self.gravity)


def reduce_readings(readings: Readings, conditions: Mapping[str, str]) -> Points:
    """Do a sheet's sums. ``conditions`` are texts with units, such as ``{"speed": "2900 rpm"}``."""
    return _Reduction(readings, conditions).points()


class _Reduction:
    """Looks each quantity up in the columns, then in the conditions, and notes what it assumes."""

    def __init__(self, readings: Readings, conditions: Mapping[str, str]) -> None:
        self.columns = readings.columns
        self.stated = {name: parse_condition(name, text) for name, text in conditions.items()}
        self.assumed: dict[str, str] = {}
        self.blank = np.full(len(readings), np.nan)
        self.gravity = self.constant("gravity", "9.80665 m/s2")
        self.density = self.get("density")
        if np.isnan(self.density).any():
            self.density = _fill(self.density, self.water_property("density"))

    def points(self) -> Points:
        flow = self.flow()
        inlet = self.gauge_pressure(_INLET)
        inlet_velocity, outlet_velocity = self.velocities(flow)
        total = self.head(inlet, inlet_velocity, outlet_velocity)
        hydraulic = power.hydraulic_power(flow, total, self.density, self.gravity)
        electrical = self.electrical_power()
        measured, basis = self.power(electrical)
        quoted = self.get("overall_efficiency" if basis == "electrical" else "efficiency")
        return Points(
            flow=flow,
            head=total,
            power=_fill(measured, hydraulic / np.where(quoted > 0, quoted, np.nan)),
            efficiency=_fill(power.efficiency(hydraulic, measured), quoted),
            electrical_power=electrical,
            npsh=self.npsh(inlet, inlet_velocity) if np.isfinite(total).any() else self.blank,
            npsh_required=self.get("npsh_required"),
            inlet_head=head.pressure_head(inlet, self.density, self.gravity),
            inlet_velocity=inlet_velocity,
            outlet_velocity=outlet_velocity,
            speed=self.get("speed"),
            density=self.density,
            gravity=self.gravity,
            power_basis=basis,
            power_was_measured=bool(np.isfinite(measured).any()),
            assumed=self.assumed,
        )

    def has(self, name: str) -> bool:
        return name in self.columns or name in self.stated

    def one_of(self, names: tuple[str, ...]) -> str | None:
        given = [name for name in names if name in self.columns]
        if len(given) > 1:
            raise InputError(f"{' and '.join(given)} measure the same thing. Keep one of them.")
        return given[0] if given else None

    def get(self, name: str) -> Floats:
        """SI values from the column; blanks take the stated condition, if there is one."""
        values = self.blank
        if column := self.columns.get(name):
            values = column.si
            if column.unit.of_liquid:
                values = values * (self.density * self.gravity)
        if value := self.stated.get(name):
            weight = self.density * self.gravity if value.unit.of_liquid else 1.0
            values = _fill(values, value.si * weight)
        return values

    def need(self, purpose: str, **examples: str) -> list[Floats]:
        missing = [f"{name}={text}" for name, text in examples.items() if not self.has(name)]
        if missing:
            raise InputError(
                f"{purpose} needs more. State the run's own values for: "
                + " ".join(f"--set {setting}" for setting in missing)
            )
        return [self.get(name) for name in examples]

    def constant(self, name: str, default: str) -> float:
        if name in self.stated:
            return self.stated[name].si
        self.assumed[name] = default
        return parse_condition(name, default).si

    def water_property(self, name: str) -> Floats:
        if "temperature" not in self.columns:
            value = getattr(water(self.constant("temperature", "20 °C")), name)
            return _fill(self.blank, value)
        temperature = self.get("temperature")
        known = np.isfinite(temperature)
        if not known.any():
            temperature = _fill(temperature, self.constant("temperature", "20 °C"))
        elif not known.all():
            # Thermometers are often read on a few points only.
            order = np.arange(len(temperature))
            temperature = np.interp(order, order[known], temperature[known])
        return np.array([getattr(water(t), name) for t in temperature.tolist()])

    def atmosphere(self) -> Floats:
        if self.has("atmosphere"):
            return self.get("atmosphere")
        if self.has("altitude"):
            return _fill(self.blank, atmospheric_pressure(self.stated["altitude"].si))
        return _fill(self.blank, self.constant("atmosphere", "101325 Pa"))

    def flow(self) -> Floats:
        if "fill_time" in self.columns:
            (volume,) = self.need("Flow from a fill time", volume="20l")
            flow = _fill(head.timed_flow(volume, self.get("fill_time")), self.get("flow"))
        elif self.has("flow"):
            flow = self.get("flow")
        else:
            raise InputError("There is no flow: give `flow`, or `volume` and `fill_time`.")
        if (blank := np.isnan(flow).nonzero()[0] + 1).size:
            raise InputError(f"There is no flow at point {', '.join(map(str, blank))}.")
        return flow

    def gauge_pressure(self, names: tuple[str, ...]) -> Floats:
        name = self.one_of(names)
        if name is None:
            return self.blank
        if "absolute" in name:
            return self.get(name) - self.atmosphere()
        return -self.get(name) if "vacuum" in name else self.get(name)

    def velocities(self, flow: Floats) -> tuple[Floats, Floats]:
        inlet = head.mean_velocity(flow, self.get("inlet_diameter"))
        outlet = head.mean_velocity(flow, self.get("outlet_diameter"))
        return _fill(flow / self.get("inlet_area"), inlet), outlet

    def head(self, inlet: Floats, inlet_velocity: Floats, outlet_velocity: Floats) -> Floats:
        if self.one_of(_INLET) and self.one_of(_OUTLET):
            rise = self.gauge_pressure(_OUTLET) - inlet
            gauge_height = self.constant("gauge_height", "0 m")
        elif "differential_pressure" in self.columns:
            # Its two lines reach one level, so their columns of liquid cancel the height.
            rise, gauge_height = self.get("differential_pressure"), 0.0
        elif self.one_of(_OUTLET) and "head" not in self.columns:
            raise InputError(f"Head needs the inlet side too: give {' or '.join(_INLET)}.")
        else:
            return self.get("head")
        if np.isnan(inlet_velocity).all() != np.isnan(outlet_velocity).all():
            self.need("The velocity head", inlet_diameter="100mm", outlet_diameter="80mm")
        if np.isnan(inlet_velocity).all():
            self.assumed["velocity_head"] = "0 m"
        return head.total_head(
            0.0,
            rise,
            density=self.density,
            gauge_height=gauge_height,
            inlet_velocity=_fill(inlet_velocity, 0.0),
            outlet_velocity=_fill(outlet_velocity, 0.0),
            gravity=self.gravity,
        )

    def electrical_power(self) -> Floats:
        if "electrical_power" in self.columns or "current" not in self.columns:
            return self.get("electrical_power")
        supply = {"voltage": "400V", "power_factor": "0.85", "phases": "3"}
        if self.one_of(_SHAFT) and not all(map(self.has, supply)):
            return self.blank
        voltage, factor, phases = self.need("Power from a current", **supply)
        return power.electrical_power(
            voltage, self.get("current"), power_factor=factor, phases=int(phases[0])
        )

    def power(self, electrical: Floats) -> tuple[Floats, PowerBasis | None]:
        if name := self.one_of(_SHAFT):
            return self.shaft_power(name), "shaft"
        if np.isfinite(electrical).any():
            if self.has("motor_efficiency"):
                return electrical * self.get("motor_efficiency"), "shaft"
            return electrical, "electrical"
        if "efficiency" in self.columns:
            return self.blank, "shaft"
        return self.blank, "electrical" if "overall_efficiency" in self.columns else None

    def shaft_power(self, name: str) -> Floats:
        reading = self.get(name)
        if name == "shaft_power":
            return reading
        if name == "torque":
            return power.shaft_power(reading, *self.need("Power from a torque", speed="2900rpm"))
        speed, arm = self.need("Power from a balance", speed="2900rpm", torque_arm="0.25m")
        if name == "balance_force":
            return power.shaft_power(reading * arm, speed)
        return power.shaft_power(power.balance_torque(reading, arm, self.gravity), speed)

    def npsh(self, inlet: Floats, inlet_velocity: Floats) -> Floats:
        if np.isnan(inlet).all():
            return self.get("npsh")
        if self.has("vapour_pressure"):
            vapour = self.get("vapour_pressure")
        else:
            vapour = self.water_property("vapour_pressure")
        return head.npsh_from_gauge(
            inlet,
            density=self.density,
            vapour_pressure=vapour,
            atmosphere=self.atmosphere(),
            inlet_velocity=_fill(inlet_velocity, 0.0),
            inlet_gauge_height=self.constant("inlet_gauge_height", "0 m"),
            gravity=self.gravity,
        )


def _fill(values: Floats, fallback: Floats | float) -> Floats:
    return np.where(np.isnan(values), fallback, values)
