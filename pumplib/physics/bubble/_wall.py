"""The equation of the bubble's wall, without dimensions.

The state is ln(R/R₀) and the wall's velocity. The logarithm keeps the radius positive, and its
error relative, however deep a collapse goes.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pumplib.physics._types import Floats
from pumplib.physics.bubble import _dop853


class WallEquation(NamedTuple):
    """The coefficients of many cases, each in its own units of pressure and time."""

    gas: Floats  # p_g0
    exponent: Floats  # −3k
    tension: Floats  # 2S/R₀
    viscosity: Floats  # 4μ
    inverse_sound_speed: Floats  # 1/c; zero for Rayleigh-Plesset

    def take(self, cases: NDArray[np.intp] | NDArray[np.bool_]) -> "WallEquation":
        """Some of the cases."""
        return WallEquation(*(values[cases] for values in self))

    def step(
        self, state: Floats, load: Floats, ramp: Floats, size: Floats
    ) -> tuple[Floats, Floats]:
        """One step, and its error estimates, while p∞ − pᵥ is ``load`` + ``ramp`` × time."""
        steady, compressible = not ramp.any(), bool(self.inverse_sound_speed.any())

        def rates(elapsed: Floats, trial: Floats, out: Floats) -> None:
            self._rates(trial, load if steady else load + ramp * elapsed, ramp, out, compressible)

        return _dop853.step(rates, state, size)

    def acceleration(self, state: Floats, load: Floats, ramp: Floats) -> Floats:
        """d²R/dt²."""
        out = np.empty_like(state)
        self._rates(state, load, ramp, out, compressible=True)
        return np.asarray(out[1])

    def runs_away(self, state: Floats, load: Floats) -> NDArray[np.bool_]:
        """Whether growth has no end if ``load`` is held: no radius ahead pushes the wall back."""
        critical = (-self.exponent * self.gas / self.tension) ** (-1 / (self.exponent + 1))
        # A bubble that is still shrinking has the whole curve ahead of it. fmax skips the 0/0
        # of a cavity with neither gas nor surface tension.
        weakest = np.fmax(critical, np.where(state[1] >= 0, np.exp(state[0]), 0))
        net_pressure = self.gas * weakest**self.exponent - self.tension / weakest - load
        unopposed = (self.tension == 0) & (self.gas > 0) & (load == 0)
        return np.asarray((net_pressure > 0) | unopposed)

    def _rates(
        self, state: Floats, load: Floats, ramp: Floats, out: Floats, compressible: bool
    ) -> None:
        log_radius, velocity = state[0], state[1]
        radius = np.exp(log_radius)
        gas = self.gas * np.exp(self.exponent * log_radius)
        surface_stress = (self.tension + self.viscosity * velocity) / radius
        excess = gas - surface_stress - load
        square = velocity * velocity
        drive, inertia = excess - 1.5 * square, radius
        if compressible:
            # R d(excess)/dt, but for the viscous part, which holds d²R/dt² and joins the inertia.
            change = velocity * (self.exponent * gas + surface_stress) - radius * ramp
            drive += self.inverse_sound_speed * (velocity * (excess + 0.5 * square) + change)
            inertia = radius + self.inverse_sound_speed * (self.viscosity - radius * velocity)
        np.divide(velocity, radius, out=out[0])
        np.divide(drive, inertia, out=out[1])
