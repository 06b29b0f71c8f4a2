"""Quantities as the archive names them, and as a sentence does."""

import re

from pumplib.lab.columns import COLUMNS
from pumplib.sheets.units import Unit, find_unit

# The dimensions that findings give in the archive's unit, each with a column that has it.
_STORED = {
    COLUMNS[quantity].dimension: quantity
    for quantity in ("flow", "head", "power", "efficiency", "speed", "inlet_velocity")
}
# The units that one is mistaken for, commonest first.
USUAL_UNITS = {
    "flow": ("m3/h", "l/s", "l/min", "m3/s", "l/h"),
    "power": ("W", "kW"),
    "pressure": ("bar", "kPa", "m", "MPa", "mbar", "Pa"),
    "fraction": ("1", "%"),
    "volume": ("l", "m3"),
    "current": ("A", "mA"),
}
_ALIASES = {"shaft_power": "power", "overall_efficiency": "efficiency"}


def stored(name: str, dimension: str, unit: Unit) -> tuple[str, Unit]:
    """The archive's column for a quantity and that column's unit, or else its own name and unit."""
    if dimension not in _STORED:
        return name, unit
    column = COLUMNS[_STORED[dimension]]
    suffix = column.name.removeprefix(_STORED[dimension])
    return _ALIASES.get(name, name) + suffix, find_unit(column.unit, dimension)


def spoken(name: str) -> str:
    """``npsh_required`` as "NPSH required"."""
    return re.sub(r"\bnpsh\b", "NPSH", name.replace("_", " "))


def unit_words(name: str) -> str:
    """A unit after the word "in"."""
    return "fractions" if name == "1" else name


def listed(names: list[str], last: str = "and") -> str:
    """``a, b and c``."""
    return f" {last} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
