"""A bubble's time scales, in closed form."""

import math

import numpy as np
from numpy.typing import ArrayLike

from pumplib.errors import OutOfRangeError
from pumplib.physics._types import Floats, floats, positive
from pumplib.physics.bubble._nucleus import Bubble

_RAYLEIGH = math.sqrt(3 * math.pi / 2) * math.gamma(5 / 6) / math.gamma(1 / 3)


def pressure_time(radius: ArrayLike, pressure_difference: ArrayLike, density: ArrayLike) -> Floats:
    """R √(ρ/Δp) (s). With Δp = p₀ − pᵥ it is the Tp of Khodjet-Kesba (2007), section V.3.4.

    Parameters
    ----------
    radius
        Radius of the bubble, m.
    pressure_difference
        The liquid's pressure above its vapour pressure, Pa.
    density
        Density of the liquid, kg/m³.

    Examples
    --------
    >>> round(float(pressure_time(1, 101325 - 2337, 1000)), 4)
    0.1005
    """
    excess = positive("The pressure above vapour pressure", pressure_difference)
    return positive("The radius", radius) * np.sqrt(positive("The density", density) / excess)


def rayleigh_time(radius: ArrayLike, pressure_difference: ArrayLike, density: ArrayLike) -> Floats:
    """0.91468 R √(ρ/Δp) (s): Rayleigh's time for an empty cavity to close under Δp = p − pᵥ.

    The liquid is incompressible, with no viscosity or surface tension.

    Parameters
    ----------
    radius
        First radius of the cavity, m.
    pressure_difference
        The liquid's pressure above its vapour pressure, Pa.
    density
        Density of the liquid, kg/m³.

    Examples
    --------
    >>> round(float(rayleigh_time(1e-3, 1e5, 1000)) * 1e6, 3)
    91.468
    """
    return _RAYLEIGH * pressure_time(radius, pressure_difference, density)


def natural_frequency(bubble: Bubble) -> Floats:
    """√((3k p_g0 − 2S/R₀)/ρ) / (2π R₀) (Hz): small, undamped oscillations about rest.

    It is the Rayleigh-Plesset equation made linear, and Minnaert's frequency when S = 0.

    Parameters
    ----------
    bubble
        The bubble at rest, and its liquid.

    Examples
    --------
    >>> air = Bubble(radius=1e-3, pressure=1e5, vapour_pressure=0, surface_tension=0,
    ...              density=1000, viscosity=0, polytropic_exponent=1.4)
    >>> round(float(natural_frequency(air)), -1)
    3260.0
    """
    radius = floats(bubble.radius)
    gas = 3 * floats(bubble.polytropic_exponent) * bubble.initial_gas_pressure
    stiffness = gas - 2 * floats(bubble.surface_tension) / radius
    if (stiffness <= 0).any():
        raise OutOfRangeError("A bubble at or past its critical radius does not oscillate.")
    return floats(np.sqrt(stiffness / floats(bubble.density)) / (2 * np.pi * radius))
