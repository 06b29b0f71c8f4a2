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

    ``lift`` is the inlet above the surface, negative when flooded. Take the loss at the highest
    viscosity. Source: ISO 13710, as cited in the PROFLUID guide, I.J.3.

    >>> round(float(npip_available(2, 1, 3, density=1000, vapour_pressure=2325, gravity=10)))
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
