"""The unit to show where a sheet gives none."""

import numpy as np

from pumplib.physics._types import Floats
from pumplib.sheets._headers import dimension_of
from pumplib.sheets.units import unit_names

# The usual unit for numbers up to each size. It is only ever shown, never assumed.
_BY_SIZE: dict[str, dict[float, str]] = {
    "flow": {0.2: "m3/s", np.inf: "m3/h"},
    "pressure": {30: "bar", 3000: "kPa", np.inf: "Pa"},
    "power": {150: "kW", np.inf: "W"},
    "density": {20: "kg/l", np.inf: "kg/m3"},
    "fraction": {np.inf: "%"},
    "volume": {np.inf: "l"},
    "viscosity": {np.inf: "cSt"},
    "dynamic_viscosity": {np.inf: "cP"},
}


def example_unit(quantity: str, numbers: Floats) -> str:
    """A unit in which the quantity often has these numbers."""
    size = float(np.abs(numbers[np.isfinite(numbers)]).max(initial=0)) or 1
    if quantity.endswith(("impeller", "diameter")):
        return "mm" if size > 1 else "m"
    if quantity == "exposure":
        return "h"
    dimension = dimension_of(quantity)
    units = _BY_SIZE.get(dimension, {np.inf: unit_names(dimension)[0]})
    return next(unit for limit, unit in units.items() if size <= limit)
