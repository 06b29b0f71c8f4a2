"""Flow, head and NPSH from what a bench measures."""

import numpy as np
from numpy.typing import ArrayLike

from pumplib.physics._types import Floats, floats, positive
from pumplib.physics.constants import STANDARD_ATMOSPHERE, STANDARD_GRAVITY


def timed_flow(volume: ArrayLike, time: ArrayLike) -> Floats:
    """Q = V / t (m³/s). Nothing collected is no flow, whatever the time.

    Parameters
    ----------
    volume
        Volume collected, m³.
    time
        Time taken to collect it, s.

    Examples
    --------
    >>> timed_flow([0, 0.03], [0, 6]).tolist()
    [0.0, 0.005]
    """
    collected = floats(volume)
    return collected / positive("The fill time", np.where(collected == 0, 1.0, time))


def mean_velocity(flow: ArrayLike, diameter: ArrayLike) -> Floats:
    """v = 4 Q / (π D²) (m/s) in a round pipe.

    Parameters
    ----------
    flow
        Flow, m³/s.
    diameter
        Bore of the pipe, m.

    Examples
    --------
    >>> round(float(mean_velocity(np.pi / 400, 0.1)), 6)  # the area is π / 400 m²
    1.0
    """
    return 4 * floats(flow) / (np.pi * positive("The diameter", diameter) ** 2)


def velocity_head(velocity: ArrayLike, gravity: float = STANDARD_GRAVITY) -> Floats:
    """v² / 2g (m).

    Parameters
    ----------
    velocity
        Mean velocity, m/s.
    gravity
        Acceleration of gravity, m/s².

    Examples
    --------
    >>> float(velocity_head(4, gravity=10))  # 16 / 20
    0.8
    """
    return floats(velocity) ** 2 / (2 * gravity)


def pressure_head(
    pressure: ArrayLike, density: ArrayLike, gravity: float = STANDARD_GRAVITY
) -> Floats:
    """p / ρg (m of the liquid).

    Parameters
    ----------
    pressure
        Pressure, Pa.
    density
        Density of the liquid, kg/m³.
    gravity
        Acceleration of gravity, m/s².

    Examples
    --------
    >>> round(float(pressure_head(1e5, 1000, 9.81)), 2)  # 100 / 9.81
    10.19
    """
    return floats(pressure) / (positive("The density", density) * gravity)


def total_head(
    inlet_pressure: ArrayLike,
    outlet_pressure: ArrayLike,
    *,
    density: ArrayLike,
    gauge_height: ArrayLike = 0.0,
    inlet_velocity: ArrayLike = 0.0,
    outlet_velocity: ArrayLike = 0.0,
    gravity: float = STANDARD_GRAVITY,
) -> Floats:
    """H = (p₂ − p₁) / ρg + (z₂ − z₁) + (v₂² − v₁²) / 2g (m).

    Parameters
    ----------
    inlet_pressure, outlet_pressure
        Pressures, Pa, both gauge or both absolute. A vacuum is a negative gauge pressure.
    density
        Density of the liquid, kg/m³.
    gauge_height
        Height of the outlet gauge above the inlet gauge, their lines full of liquid, m.
    inlet_velocity, outlet_velocity
        Mean velocities at the two pressure tappings, m/s.
    gravity
        Acceleration of gravity, m/s².

    Examples
    --------
    >>> head = total_head(-0.21e5, 2.8e5, density=1000, gauge_height=0.065, gravity=9.81)
    >>> round(float(head), 2)  # Khettab (2009), table V.1, point 7
    30.75
    """
    return (
        pressure_head(floats(outlet_pressure) - floats(inlet_pressure), density, gravity)
        + floats(gauge_height)
        + velocity_head(outlet_velocity, gravity)
        - velocity_head(inlet_velocity, gravity)
    )


def npsh_from_gauge(
    inlet_pressure: ArrayLike,
    *,
    density: ArrayLike,
    vapour_pressure: ArrayLike,
    atmosphere: ArrayLike = STANDARD_ATMOSPHERE,
    inlet_velocity: ArrayLike = 0.0,
    inlet_gauge_height: ArrayLike = 0.0,
    gravity: float = STANDARD_GRAVITY,
) -> Floats:
    """NPSH available = (p_atm + p₁ − p_v) / ρg + v₁² / 2g + z₁ (m).

    Parameters
    ----------
    inlet_pressure
        Pressure at the inlet, Pa gauge. A vacuum is negative.
    density
        Density of the liquid, kg/m³.
    vapour_pressure
        Vapour pressure of the liquid, Pa absolute.
    atmosphere
        Atmospheric pressure, Pa absolute.
    inlet_velocity
        Mean velocity at the pressure tapping, m/s.
    inlet_gauge_height
        Height of the gauge above the impeller eye, m.
    gravity
        Acceleration of gravity, m/s².

    Examples
    --------
    >>> npsh = npsh_from_gauge(-0.3e5, density=998.2, vapour_pressure=2339)
    >>> round(float(npsh), 2)  # 68 986 Pa / 9789 N/m³
    7.05
    """
    margin = floats(atmosphere) + floats(inlet_pressure) - floats(vapour_pressure)
    return (
        pressure_head(margin, density, gravity)
        + velocity_head(inlet_velocity, gravity)
        + floats(inlet_gauge_height)
    )
