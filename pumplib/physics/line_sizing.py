"""A first diameter for a suction or a discharge line."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pumplib.errors import OutOfRangeError
from pumplib.physics._types import positive
from pumplib.physics.constants import M3H
from pumplib.physics.fittings import ROUGHNESS, loss_coefficient
from pumplib.physics.pipes import Pipe
from pumplib.physics.system import SystemCurve

# Nominal sizes, taken as bores (m).
DIAMETERS = tuple(
    dn / 1e3 for dn in (15, 20, 25, 32, 40, 50, 65, 80, 100, 125, 150, 200, 250, 300, 400, 500, 600)
)


@dataclass(frozen=True, kw_only=True)
class LineRule:
    """A typical line, with the limits on its loss and its velocity.

    Parameters
    ----------
    length
        Length of the line, m.
    fittings
        Its fittings, by their names in ``FITTINGS``.
    max_loss
        The most head that it may lose, m.
    max_velocity
        The highest mean velocity allowed, m/s.
    roughness
        Roughness of the wall, m.
    """

    length: float
    fittings: tuple[str, ...]
    max_loss: float
    max_velocity: float
    roughness: float = ROUGHNESS["steel"]

    def pipe(self, diameter: float) -> Pipe:
        """The line in one bore.

        Parameters
        ----------
        diameter
            Bore of the pipe, m.
        """
        total = sum(loss_coefficient(name, diameter) for name in self.fittings)
        return Pipe(self.length, diameter, self.roughness, total)

    def max_flow(self, diameter: float, viscosity: float) -> float:
        """The largest flow (m³/s) within both limits.

        Parameters
        ----------
        diameter
            Bore of the pipe, m.
        viscosity
            Kinematic viscosity, m²/s.
        """
        from scipy.optimize import brentq

        positive("A line's limit", [self.max_loss, self.max_velocity])
        line = SystemCurve(-self.max_loss, pipes=(self.pipe(diameter),), viscosity=viscosity)
        fastest = self.max_velocity * math.pi * diameter**2 / 4
        if line.head(fastest) <= 0:
            return fastest
        return float(brentq(lambda flow: float(line.head(flow)), 0, fastest))

    def smallest_diameter(
        self, flow: float, viscosity: float, diameters: Sequence[float] = DIAMETERS
    ) -> float:
        """The smallest of ``diameters`` (m) that carries ``flow``.

        Parameters
        ----------
        flow
            Flow, m³/s.
        viscosity
            Kinematic viscosity, m²/s.
        diameters
            The bores to choose from, m.

        Examples
        --------
        >>> from pumplib.physics.constants import M3H
        >>> SUCTION_RULE.smallest_diameter(21 * M3H, 1e-6)  # the PROFLUID guide, table 4.3
        0.08
        """
        positive("The flow", flow)
        for diameter in sorted(diameters):
            if self.max_flow(diameter, viscosity) >= flow:
                return diameter
        raise OutOfRangeError(
            f"None of these diameters carries {flow / M3H:.4g} m³/h within "
            f"{self.max_loss:g} m of loss and {self.max_velocity:g} m/s."
        )


# The lines behind tables 4.3 and 4.8 of the PROFLUID guide, and its velocities (IV.A.2 and 3).
SUCTION_RULE = LineRule(
    length=15, fittings=("hinged foot valve", "elbow"), max_loss=0.75, max_velocity=2.4
)
DISCHARGE_RULE = LineRule(
    length=100, fittings=("elbow", "elbow", "swing check valve"), max_loss=5, max_velocity=4.5
)
