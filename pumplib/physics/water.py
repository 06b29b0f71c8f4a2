"""Liquid water by the IAPWS formulations, and the air above it."""

from dataclasses import dataclass
from functools import lru_cache

from pumplib.errors import OutOfRangeError
from pumplib.physics.constants import STANDARD_ATMOSPHERE, ZERO_CELSIUS


@dataclass(frozen=True)
class Water:
    """The properties of liquid water at one temperature.

    Attributes
    ----------
    temperature
        Temperature, K.
    density
        Density, kg/m³.
    vapour_pressure
        Vapour pressure, Pa absolute.
    viscosity
        Dynamic viscosity, Pa·s.
    surface_tension
        Surface tension, N/m.
    """

    temperature: float
    density: float
    vapour_pressure: float
    viscosity: float
    surface_tension: float

    @property
    def kinematic_viscosity(self) -> float:
        """The kinematic viscosity (m²/s)."""
        return self.viscosity / self.density


@lru_cache(maxsize=4096)
def water(temperature: float = ZERO_CELSIUS + 20) -> Water:
    """The properties of liquid water in SI units, from 0 to 350 °C, by IAPWS-IF97.

    The pressure is one atmosphere or, above 100 °C, the vapour pressure.

    Parameters
    ----------
    temperature
        Temperature, K: for °C, add ``ZERO_CELSIUS``.

    Examples
    --------
    >>> round(water(293.15).density, 1)
    998.2
    """
    # Imported here: it takes a quarter of a second, and many runs state their density.
    from chemicals import iapws, interface, vapor_pressure, viscosity

    if not 0 <= temperature - ZERO_CELSIUS <= 350:
        raise OutOfRangeError(
            f"Water properties cover 0 to 350 °C, not {temperature - ZERO_CELSIUS:g} °C."
        )
    saturation = vapor_pressure.Psat_IAPWS(temperature)
    density = iapws.iapws97_region1_rho(temperature, max(saturation, STANDARD_ATMOSPHERE))
    return Water(
        temperature,
        density,
        saturation,
        viscosity.mu_IAPWS(temperature, density),
        interface.sigma_IAPWS(temperature),
    )


def is_water(density: float, temperature: float, tolerance: float = 0.02) -> bool:
    """Whether a liquid of this density can be taken for water at this temperature.

    The default is our own choice. It lets a round 1000 kg/m³ pass up to 65 °C, and not sea water.

    Parameters
    ----------
    density
        Density of the liquid, kg/m³.
    temperature
        Its temperature, K.
    tolerance
        How far the density may lie from water's, a fraction.

    Examples
    --------
    >>> is_water(1000, 293.15), is_water(1025, 293.15), is_water(1000, 265.15)
    (True, False, False)
    """
    try:
        return abs(density / water(temperature).density - 1) <= tolerance
    except OutOfRangeError:
        return False


def atmospheric_pressure(altitude: float) -> float:
    """Pressure (Pa) of the 1976 US Standard Atmosphere, from −610 m to 11 km.

    Parameters
    ----------
    altitude
        Height above sea level, m.

    Examples
    --------
    >>> round(atmospheric_pressure(1000), -1)
    89880.0
    """
    from fluids.atmosphere import ATMOSPHERE_1976

    if not -610 <= altitude <= 11_000:
        raise OutOfRangeError(f"The atmosphere model covers −610 to 11,000 m, not {altitude:g} m.")
    return float(ATMOSPHERE_1976(altitude).P)
