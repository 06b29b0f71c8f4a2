"""A bubble at rest: its gas, its equilibrium curve and its critical point."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pumplib.errors import InputError, OutOfRangeError
from pumplib.physics._types import Floats, floats, positive


def finite(name: str, value: ArrayLike, least: float = -np.inf) -> Floats:
    """``value`` as floats, none of them missing, infinite or below ``least``."""
    array = floats(value)
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be a finite number.")
    if (array < least).any():
        raise InputError(f"{name} must be at least {least:g}, not {array.min():g}.")
    return array


@dataclass(frozen=True, kw_only=True)
class Bubble:
    """A bubble at rest, and its liquid. Arrays broadcast together, and make many bubbles.

    The density and the viscosity play no part at rest.

    Parameters
    ----------
    radius
        Radius at ``pressure``, m.
    pressure
        Pressure of the liquid, Pa absolute.
    vapour_pressure
        Vapour pressure of the liquid, Pa absolute.
    surface_tension
        Surface tension, N/m.
    density
        Density of the liquid, kg/m³.
    viscosity
        Dynamic viscosity of the liquid, Pa·s.
    polytropic_exponent
        k in p Vᵏ = constant, which the gas follows: 1 if it keeps its temperature, 1.4 for air that
        exchanges no heat.
    gas_pressure
        First pressure of the gas, Pa; 0 makes an empty cavity. By default, the pressure that
        balances the wall.
    """

    radius: ArrayLike
    pressure: ArrayLike
    vapour_pressure: ArrayLike
    surface_tension: ArrayLike
    density: ArrayLike
    viscosity: ArrayLike
    polytropic_exponent: ArrayLike = 1.0
    gas_pressure: ArrayLike | None = None

    def __post_init__(self) -> None:
        shapes = [np.shape(value) for value in vars(self).values() if value is not None]
        try:
            np.broadcast_shapes(*shapes)
        except ValueError:
            raise InputError(f"A bubble's arrays must broadcast together: {shapes}.") from None
        for name, value in {"The radius": self.radius, "The density": self.density}.items():
            positive(name, finite(name, value))
        finite("The pressure", self.pressure)
        finite("The vapour pressure", self.vapour_pressure, 0)
        finite("The surface tension", self.surface_tension, 0)
        finite("The viscosity", self.viscosity, 0)
        if (finite("The polytropic exponent", self.polytropic_exponent, 1) > 1.67).any():
            raise InputError("The polytropic exponent of a gas lies between 1 and 1.67.")
        if self.gas_pressure is not None:
            finite("The gas pressure", self.gas_pressure, 0)
        elif (self.initial_gas_pressure < 0).any():
            raise InputError(
                "No bubble of this radius can start at rest: the liquid would already be boiling. "
                "Give an initial absolute pressure above the vapour pressure."
            )

    @property
    def initial_gas_pressure(self) -> Floats:
        """p₀ − pᵥ + 2S/R₀ (Pa), unless ``gas_pressure`` is given."""
        if self.gas_pressure is not None:
            return floats(self.gas_pressure)
        tension = 2 * floats(self.surface_tension) / floats(self.radius)
        return floats(self.pressure) - floats(self.vapour_pressure) + tension


class CriticalPoint(NamedTuple):
    """The lowest point of the equilibrium curve.

    Attributes
    ----------
    radius
        Critical radius, m.
    pressure
        Critical pressure of the liquid, Pa absolute.
    """

    radius: Floats
    pressure: Floats


def equilibrium_pressure(bubble: Bubble, radius: ArrayLike) -> Floats:
    """pᵥ + p_g0 (R₀/R)³ᵏ − 2S/R (Pa): the liquid pressure that holds the bubble at ``radius``.

    No gas may dissolve or come out of solution. Khodjet-Kesba (2007), V.8 and V.12.

    Parameters
    ----------
    bubble
        The bubble at rest, and its liquid.
    radius
        Radius to hold the bubble at, m.

    Examples
    --------
    >>> nucleus = Bubble(radius=1e-3, pressure=101325, vapour_pressure=2337,
    ...                  surface_tension=0.077, density=1000, viscosity=1e-3)
    >>> equilibrium_pressure(nucleus, [1e-3, 2e-3]).round().tolist()
    [101325.0, 14653.0]
    """
    size = positive("The radius", radius)
    power = 3 * floats(bubble.polytropic_exponent)
    gas = bubble.initial_gas_pressure * (floats(bubble.radius) / size) ** power
    return floats(bubble.vapour_pressure) + gas - 2 * floats(bubble.surface_tension) / size


def critical_point(bubble: Bubble) -> CriticalPoint:
    """The lowest pressure (Pa absolute) at which the bubble can rest, and its radius (m) there.

    R_c = R₀ (3k p_g0 R₀ / 2S)^(1/(3k − 1)) and p_c = pᵥ − (2S/R_c)(1 − 1/3k). With k = 1 these
    are V.13 and V.14 of Khodjet-Kesba (2007). They hold for a slow fall in pressure; a sudden
    one sets the bubble off sooner.

    Parameters
    ----------
    bubble
        The bubble at rest, and its liquid.

    Examples
    --------
    >>> nucleus = Bubble(radius=1e-3, pressure=101325, vapour_pressure=2337,
    ...                  surface_tension=0.077, density=1000, viscosity=1e-3)
    >>> radius, pressure = critical_point(nucleus)
    >>> round(float(radius), 4), round(float(pressure), 2)
    (0.0439, 2334.66)
    """
    gas, tension = bubble.initial_gas_pressure, 2 * floats(bubble.surface_tension)
    if (gas == 0).any() or (tension == 0).any():
        raise OutOfRangeError("A bubble has a critical point only with gas and surface tension.")
    rest, power = floats(bubble.radius), 3 * floats(bubble.polytropic_exponent)
    radius = rest * (power * gas * rest / tension) ** (1 / (power - 1))
    return CriticalPoint(
        radius, floats(bubble.vapour_pressure) - tension / radius * (1 - 1 / power)
    )
