"""The archive's columns: the name, unit and heading under which each quantity is given out."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from pumplib.sheets.units import find_unit

Row: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class ResultColumn:
    """One quantity as SQL, CSV and JSON name it, and as a table heads and rounds it."""

    quantity: str
    name: str
    dimension: str
    unit: str
    heading: str
    digits: int

    @cached_property
    def size(self) -> float:
        """The column's unit in SI."""
        return find_unit(self.unit, self.dimension).factor

    @property
    def suffix(self) -> str:
        """The end of the name, which gives the unit: ``_m3h``."""
        return self.name.removeprefix(self.quantity)

    @property
    def label(self) -> str:
        """The heading without its unit: ``Flow``."""
        return self.heading.partition(", ")[0]

    @property
    def symbol(self) -> str:
        """The unit as it is printed: ``m³/h``."""
        return self.heading.partition(", ")[2]


_TABLE = {
    "flow": ("flow_m3h", "flow", "m3/h", "Flow, m³/h", 2),
    "head": ("head_m", "head", "m", "Head, m", 2),
    "power": ("power_kw", "power", "kW", "Power, kW", 3),
    "efficiency": ("efficiency_pct", "fraction", "%", "Efficiency, %", 1),
    "npsh": ("npsh_m", "head", "m", "NPSH available, m", 2),
    "npsh_required": ("npsh_required_m", "head", "m", "NPSH required, m", 2),
    "hydraulic_power": ("hydraulic_power_kw", "power", "kW", "Hydraulic power, kW", 3),
    "electrical_power": ("electrical_power_kw", "power", "kW", "Electrical power, kW", 3),
    "inlet_head": ("inlet_head_m", "head", "m", "Inlet pressure head, m", 2),
    "inlet_velocity": ("inlet_velocity_m_s", "velocity", "m/s", "Inlet velocity, m/s", 2),
    "inlet_velocity_head": ("inlet_velocity_head_m", "head", "m", "Inlet velocity head, m", 3),
    "speed": ("speed_rpm", "speed", "rpm", "Speed, rpm", 0),
    "density": ("density_kg_m3", "density", "kg/m3", "Density, kg/m³", 1),
    "gravity": ("gravity_m_s2", "acceleration", "m/s2", "Gravity, m/s²", 3),
    "impeller": ("impeller_mm", "length", "mm", "Impeller, mm", 0),
    "impeller_mass": ("impeller_mass_kg", "mass", "kg", "Impeller mass, kg", 3),
    "suction_lift": ("suction_lift_m", "length", "m", "Suction lift, m", 2),
    "viscosity": ("viscosity_cst", "viscosity", "cSt", "Viscosity, cSt", 1),
    "frequency": ("frequency_hz", "frequency", "Hz", "Frequency, Hz", 1),
    "duty_cycle": ("duty_cycle_pct", "fraction", "%", "Duty cycle, %", 0),
    "exposure": ("exposure_h", "time", "h", "Exposure, h", 0),
}
COLUMNS = {quantity: ResultColumn(quantity, *fields) for quantity, fields in _TABLE.items()}
# Analyses and simulations have a few more units than the table.
_SYMBOLS = {column.suffix: column.symbol for column in COLUMNS.values()}
_SYMBOLS |= {"_pct_h": "%/h", "_kwh": "kWh", "_pa": "Pa", "_s": "s"}


def split_unit(name: str) -> tuple[str, str | None]:
    """Any column's name without its suffix, and the unit that the suffix stands for.

    >>> split_unit("wall_speed_m_s"), split_unit("kind")
    (('wall_speed', 'm/s'), ('kind', None))
    """
    suffix = max((end for end in _SYMBOLS if name.endswith(end)), key=len, default="")
    return name.removesuffix(suffix), _SYMBOLS.get(suffix)


def to_columns(**values: Any) -> Row:
    """Numbers or arrays in SI, by quantity, under their columns' names and in their units.

    >>> to_columns(flow=0.01, power=1500, speed=None)
    {'flow_m3h': 36.0, 'power_kw': 1.5, 'speed_rpm': None}
    """
    return {
        COLUMNS[quantity].name: None if value is None else value / COLUMNS[quantity].size
        for quantity, value in values.items()
    }


def from_row(row: Row, quantity: str) -> Any:
    """A quantity in SI, from its column in a row; None where the row has none."""
    column = COLUMNS[quantity]
    return None if row[column.name] is None else row[column.name] * column.size
