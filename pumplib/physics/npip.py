"""Net positive inlet pressure: the suction margin of a displacement pump."""

from numpy.typing import ArrayLike

from pumplib.physics._types import Floats, floats, not_negative
from pumplib.physics.constants import STANDARD_ATMOSPHERE, STANDARD_GRAVITY
from pumplib.physics.suction import npsh_available


def npip_available(
    lift: ArrayLike,
    loss: ArrayLike,
    acceleration_head: ArrayLike,
    *,
    density: ArrayLike,
    vapour_pressure: ArrayLike,
    surface_pressure: ArrayLike = STANDARD_ATMOSPHERE,
    gravity: float = STANDARD_GRAVITY,
) -> Floats:
    """NPIPa = p_s − p_v − ρ g (lift + loss + acceleration head) (Pa), with heads in m of liquid.

    Source: ISO 13710, as cited in the PROFLUID guide, I.J.3.

    Parameters
    ----------
    lift
        Height of the pump's inlet above the liquid's surface, m; negative when flooded.
    loss
        Head lost in the suction line at the highest viscosity, m.
    acceleration_head
        Head that accelerates the liquid in the suction line, m.
    density
        Density of the liquid, kg/m³.
    vapour_pressure
        Vapour pressure of the liquid, Pa absolute.
    surface_pressure
        Pressure on the liquid's surface, Pa absolute.
    gravity
        Acceleration of gravity, m/s².

    Examples
    --------
    >>> npip = npip_available(2, 1, 3, density=1000, vapour_pressure=2325, gravity=10)
    >>> round(float(npip))  # 99 000 − 10 000 × 6
    39000
    """
    steady = npsh_available(
        lift,
        loss,
        density=density,
        vapour_pressure=vapour_pressure,
        surface_pressure=surface_pressure,
        gravity=gravity,
    )
    lowest = steady - not_negative("The acceleration head", acceleration_head)
    return floats(density) * gravity * lowest
