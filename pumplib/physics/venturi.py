"""A cavitating Venturi, whose throat stays at the vapour pressure whatever the flow."""

from numpy.typing import ArrayLike

from pumplib.errors import InputError
from pumplib.physics._types import Floats, floats, positive
from pumplib.physics.regression import Line, fit_line


def fit_venturi(velocity_head: ArrayLike, pressure_head: ArrayLike) -> Line:
    """Fit p₁ / ρg = K v₁² / 2g + p₂ / ρg to upstream heads (m), taken while the throat cavitates.

    The intercept is the throat's pressure head, gauge if the readings are. It lies far outside
    the readings, so look at its error (Khodjet-Kesba, 2007, chapter IV).

    Parameters
    ----------
    velocity_head
        Velocity head upstream, m.
    pressure_head
        Pressure head upstream, m, gauge or absolute.

    Examples
    --------
    >>> line = fit_venturi([1, 2, 3], [5, 20, 35])
    >>> line.slope, line.intercept
    (15.0, -10.0)
    """
    if (floats(velocity_head) < 0).any():
        raise InputError("A velocity head cannot be negative. It comes first, then the pressure.")
    return fit_line(velocity_head, pressure_head)


def lossless_slope(area_ratio: ArrayLike) -> Floats:
    """K = (A₁ / A₂)² − 1: Bernoulli's slope, with no loss between the inlet and the throat.

    Parameters
    ----------
    area_ratio
        The inlet's area over the throat's, A₁ / A₂. Neither it nor K has a unit.

    Examples
    --------
    >>> float(lossless_slope(4))
    15.0
    """
    return positive("The ratio of inlet to throat area", area_ratio) ** 2 - 1


def cavitation_number(
    pressure: ArrayLike, velocity: ArrayLike, *, density: ArrayLike, vapour_pressure: ArrayLike
) -> Floats:
    """σ = (p − p_v) / (ρ v² / 2), with no unit.

    Parameters
    ----------
    pressure
        Pressure at one section, Pa absolute.
    velocity
        Mean velocity at the same section, m/s.
    density
        Density of the liquid, kg/m³.
    vapour_pressure
        Vapour pressure of the liquid, Pa absolute.

    Examples
    --------
    >>> float(cavitation_number(102_000, 10, density=1000, vapour_pressure=2000))
    2.0
    """
    dynamic = positive("The density", density) * positive("The velocity", velocity) ** 2 / 2
    return (positive("The absolute pressure", pressure) - floats(vapour_pressure)) / dynamic
