"""Which stated constants stand in for readings, such as an inlet pressure that had no gauge.

A rig's constants reach every run on it, so a column always wins: over a constant of its own
quantity, whose blanks stay blank, and over one that says the same thing in another form.
"""

from collections.abc import Collection

from pumplib.sheets.quantities import INLET_PRESSURES, OUTLET_PRESSURES, QUANTITIES, Role

INLET, OUTLET = INLET_PRESSURES, OUTLET_PRESSURES
SHAFT = ("shaft_power", "torque", "balance_mass", "balance_force")
SUPPLY = ("current", "voltage", "power_factor", "phases")

_HEAD = ("head", "differential_pressure")
_THROAT = ("throat_pressure", "throat_vacuum")
_ELECTRICAL = ("electrical_power", "current")
_EFFICIENCY = ("efficiency", "overall_efficiency")

# The constants on the left give way to any of the columns on the right.
_GIVES_WAY = (
    (INLET, INLET + _HEAD),
    (OUTLET, OUTLET + _HEAD),
    (_HEAD, _HEAD),
    (_THROAT, _THROAT),
    (SHAFT, SHAFT + _EFFICIENCY),
    (_ELECTRICAL, ("electrical_power", *_EFFICIENCY)),
    (_EFFICIENCY, (*SHAFT, "electrical_power", *_EFFICIENCY)),
    (("fill_time",), ("flow", "mass_flow")),
)


def is_reading_only(name: str) -> bool:
    """Whether a quantity is usually read at each point, and is not a condition of the run."""
    return name in QUANTITIES and QUANTITIES[name].role is Role.READING


def constants_in_use(columns: Collection[str], conditions: Collection[str]) -> list[str]:
    """The stated constants that take the place of a column."""
    stated = [name for name in conditions if is_reading_only(name)]
    if not stated:
        return []
    unused = set(columns)
    for constants, rivals in _GIVES_WAY:
        if any(name in columns for name in rivals):
            unused.update(constants)
    if "current" in columns and all(name in columns or name in conditions for name in SUPPLY):
        unused.add("electrical_power")
    return [name for name in stated if name not in unused]
