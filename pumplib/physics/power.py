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

    >>> round(float(hydraulic_power(100 / 3600, 30, 998.2)), -1)
    8160.0
    """
    return floats(density) * gravity * floats(flow) * floats(head)


def shaft_power(torque: ArrayLike, speed: ArrayLike) -> Floats:
    """T ω (W). Like every speed in this package, ``speed`` is in rad/s.

    >>> from pumplib.physics.constants import RPM
    >>> round(float(shaft_power(10, 3000 * RPM)))
    3142
    """
    warn_if_rpm(speed)
    return floats(torque) * floats(speed)


def balance_torque(mass: ArrayLike, arm: ArrayLike, gravity: float = STANDARD_GRAVITY) -> Floats:
    """m g L (N·m): the torque on a cradled motor that ``mass`` holds level at ``arm``."""
    return floats(mass) * gravity * positive("The torque arm", arm)


def electrical_power(
    voltage: ArrayLike, current: ArrayLike, *, power_factor: ArrayLike, phases: int
) -> Floats:
    """U I cos φ (W), times √3 for three phases, with line-to-line voltage and line current.

    For direct current, give one phase and a power factor of 1.

    >>> round(float(electrical_power(380, 30.97, power_factor=0.88, phases=3)), -1)
    17940.0
    """
    check_supply(power_factor, phases)
    return floats(np.sqrt(phases) * floats(voltage) * floats(current) * floats(power_factor))


def check_supply(power_factor: ArrayLike, phases: int) -> None:
    """Refuse a power factor or a number of phases that no supply has."""
    if phases not in (1, 3):
        raise InputError(f"A supply has 1 or 3 phases, not {phases}.")
    factor = floats(power_factor)
    if ((factor < 0) | (factor > 1)).any():
        raise InputError("A power factor lies between 0 and 1.")


def efficiency(hydraulic: ArrayLike, absorbed: ArrayLike) -> Floats:
    """Hydraulic over absorbed power; NaN where nothing is absorbed.

    On shaft power this is the pump's efficiency; on electrical power, that of pump and
    motor together. A ratio above 1 is returned as it is, for the caller to flag.
    """
    power = floats(absorbed)
    return floats(hydraulic) / np.where(power.real > 0, power, np.nan)
