"""Power into the pump, power into the liquid, and their ratio."""

import numpy as np
from numpy.typing import ArrayLike

from pumplib.errors import InputError
from pumplib.physics._speed import warn_if_rpm
from pumplib.physics._types import Floats, floats, positive
from pumplib.physics.constants import STANDARD_GRAVITY


def hydraulic_power(
    flow: ArrayLike, head: ArrayLike, density: ArrayLike, gravity: float = STANDARD_GRAVITY
) -> Floats:
    """ρ g Q H (W).

    Parameters
    ----------
    flow
        Flow, m³/s.
    head
        Total head, m.
    density
        Density of the liquid, kg/m³.
    gravity
        Acceleration of gravity, m/s².

    Examples
    --------
    >>> from pumplib.physics.constants import M3H
    >>> round(float(hydraulic_power(360 * M3H, 30, 1000, gravity=9.81)))  # 9810 × 0.1 × 30
    29430
    """
    return floats(density) * gravity * floats(flow) * floats(head)


def shaft_power(torque: ArrayLike, speed: ArrayLike) -> Floats:
    """T ω (W).

    Parameters
    ----------
    torque
        Torque on the shaft, N·m.
    speed
        Rotational speed, rad/s: for rpm, multiply by ``RPM``.

    Examples
    --------
    >>> from pumplib.physics.constants import RPM
    >>> round(float(shaft_power(10, 3000 * RPM)))  # 1000 π
    3142
    """
    warn_if_rpm(speed)
    return floats(torque) * floats(speed)


def balance_torque(mass: ArrayLike, arm: ArrayLike, gravity: float = STANDARD_GRAVITY) -> Floats:
    """m g L (N·m): the torque on a cradled motor that ``mass`` holds level at ``arm``.

    Parameters
    ----------
    mass
        Mass on the balance, kg.
    arm
        Distance from the motor's axis to the mass, m.
    gravity
        Acceleration of gravity, m/s².

    Examples
    --------
    >>> round(float(balance_torque(2, 0.25, gravity=9.81)), 3)  # 9.81 / 2
    4.905
    """
    return floats(mass) * gravity * positive("The torque arm", arm)


def electrical_power(
    voltage: ArrayLike, current: ArrayLike, *, power_factor: ArrayLike, phases: int
) -> Floats:
    """U I cos φ (W), times √3 for three phases.

    For direct current, give one phase and a power factor of 1.

    Parameters
    ----------
    voltage
        Voltage, V; from line to line for three phases.
    current
        Line current, A.
    power_factor
        cos φ, from 0 to 1.
    phases
        Number of phases, 1 or 3.

    Examples
    --------
    >>> round(float(electrical_power(400, 10, power_factor=0.5, phases=3)))  # 2000 √3
    3464
    """
    check_supply(power_factor, phases)
    return floats(np.sqrt(phases) * floats(voltage) * floats(current) * floats(power_factor))


def check_supply(power_factor: ArrayLike, phases: int) -> None:
    """Refuse a power factor or a number of phases that no supply has.

    Parameters
    ----------
    power_factor
        cos φ, from 0 to 1.
    phases
        Number of phases, 1 or 3.
    """
    if phases not in (1, 3):
        raise InputError(f"A supply has 1 or 3 phases, not {phases}.")
    factor = floats(power_factor)
    if ((factor < 0) | (factor > 1)).any():
        raise InputError("A power factor lies between 0 and 1.")


def efficiency(hydraulic: ArrayLike, absorbed: ArrayLike) -> Floats:
    """Hydraulic over absorbed power, a fraction; NaN where nothing is absorbed.

    On shaft power this is the pump's efficiency; on electrical power, that of pump and
    motor together. A ratio above 1 is returned as it is, for the caller to flag.

    Parameters
    ----------
    hydraulic
        Power given to the liquid, W.
    absorbed
        Shaft or electrical power, W.

    Examples
    --------
    >>> efficiency([6000, 0], [8000, 0]).tolist()
    [0.75, nan]
    """
    power = floats(absorbed)
    return floats(hydraulic) / np.where(power.real > 0, power, np.nan)
