"""Velocity triangles, slip, and the head that an impeller gives a liquid without loss.

Angles are in radians from the tangent, so a radial blade has π/2 and a backswept one less.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pumplib.errors import InputError, OutOfRangeError
from pumplib.physics._speed import warn_if_rpm
from pumplib.physics._types import Floats, floats, positive
from pumplib.physics.constants import STANDARD_GRAVITY


@dataclass(frozen=True)
class VelocityTriangle:
    """The blade's speed u, and the liquid's velocity across (c_m) and along (c_u) it, in m/s."""

    blade_speed: Floats
    meridional: Floats
    swirl: Floats

    @property
    def absolute(self) -> Floats:
        """The liquid's speed seen from the casing, c."""
        return np.hypot(self.meridional, self.swirl)

    @property
    def relative(self) -> Floats:
        """The liquid's speed seen from the blade, w."""
        return np.hypot(self.meridional, self.blade_speed - self.swirl)

    @property
    def absolute_angle(self) -> Floats:
        """α, between c and u."""
        return np.arctan2(self.meridional, self.swirl)

    @property
    def relative_angle(self) -> Floats:
        """β, between w and −u."""
        return np.arctan2(self.meridional, self.blade_speed - self.swirl)


def blade_speed(speed: ArrayLike, diameter: ArrayLike) -> Floats:
    """u = ω D / 2.

    >>> float(blade_speed(300, 0.2))
    30.0
    """
    warn_if_rpm(speed)
    return positive("The speed", speed) * positive("The diameter", diameter) / 2


def inlet_triangle(
    flow: ArrayLike, speed: float, *, diameter: float, width: float
) -> VelocityTriangle:
    """Liquid that enters without swirl: c_m = Q / (π D b), for thin blades and one eye.

    Source: Khettab (2009), equation I.4.

    >>> float(inlet_triangle(0.003 * np.pi, 300, diameter=0.1, width=0.01).meridional.round(9))
    3.0
    """
    warn_if_rpm(speed)
    if (floats(flow) < 0).any():
        raise OutOfRangeError("Velocity triangles are drawn for forward flow only.")
    u = blade_speed(speed, diameter)
    meridional = floats(flow) / (np.pi * diameter * positive("The width", width))
    return VelocityTriangle(u, meridional, np.zeros_like(meridional))


def outlet_triangle(
    flow: ArrayLike,
    speed: float,
    *,
    diameter: float,
    width: float,
    blade_angle: float,
    slip_factor: float = 1.0,
) -> VelocityTriangle:
    """Liquid that leaves the blades: c_u = σ u − c_m / tan β, for thin blades.

    With σ = 1 it follows them exactly. Source: Khettab (2009), equation I.5, which has no slip.

    >>> out = outlet_triangle(0.006 * np.pi, 300, diameter=0.2, width=0.01, blade_angle=np.pi / 4)
    >>> round(float(out.swirl), 9)
    27.0
    """
    warn_if_rpm(speed)
    if not 0 < slip_factor <= 1:
        raise InputError(f"A slip factor lies in (0, 1], not {slip_factor:g}.")
    no_swirl = inlet_triangle(flow, speed, diameter=diameter, width=width)
    angle = _checked_angle(blade_angle, np.pi)
    swirl = slip_factor * no_swirl.blade_speed - no_swirl.meridional / np.tan(angle)
    return VelocityTriangle(no_swirl.blade_speed, no_swirl.meridional, swirl)


def euler_head(
    outlet: VelocityTriangle,
    inlet: VelocityTriangle | None = None,
    gravity: float = STANDARD_GRAVITY,
) -> Floats:
    """H = (u₂ c_u2 − u₁ c_u1) / g, for one stage; with no ``inlet``, the liquid enters unswirled.

    Negative where the liquid drives the impeller. Source: Khettab (2009), equation I.1.

    >>> float(euler_head(VelocityTriangle(*floats([30, 3, 20])), gravity=10))
    60.0
    """
    before = inlet.blade_speed * inlet.swirl if inlet else 0.0
    return (outlet.blade_speed * outlet.swirl - before) / gravity


def wiesner_slip(blades: int, blade_angle: float) -> float:
    """σ = 1 − √(sin β) / Z^0.7, for radial impellers with backswept or radial blades.

    It holds for long blades, with D₁/D₂ below exp(−8.16 sin β / Z); shorter ones slip more.
    Source: Wiesner (1967), as cited in von Backström (2006).

    >>> round(wiesner_slip(10, np.pi / 2), 3)
    0.8
    """
    if blades < 2:
        raise OutOfRangeError(f"Wiesner's slip factor needs two blades or more, not {blades}.")
    return float(1 - np.sqrt(np.sin(_checked_angle(blade_angle, np.pi / 2))) / blades**0.7)


def _checked_angle(angle: float, maximum: float) -> float:
    if not 0 < angle <= maximum or angle == np.pi:
        raise OutOfRangeError(
            f"The blade angle must lie between 0 and {maximum:.3f} radians from the tangent, "
            f"not {angle:g}."
        )
    return angle
