"""Head loss in full round pipes, by Darcy-Weisbach and Colebrook."""

import math
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pumplib.errors import InputError, OutOfRangeError, PumplibWarning
from pumplib.physics._types import Floats, floats, positive
from pumplib.physics.constants import STANDARD_GRAVITY
from pumplib.physics.head import mean_velocity, velocity_head

LAMINAR_LIMIT = 2000.0
TURBULENT_LIMIT = 4000.0
_MAX_ROUGHNESS = 0.05  # of the bore


def reynolds_number(velocity: ArrayLike, diameter: ArrayLike, viscosity: ArrayLike) -> Floats:
    """Re = |v| D / ν, with no unit.

    Parameters
    ----------
    velocity
        Mean velocity, m/s.
    diameter
        Bore of the pipe, m.
    viscosity
        Kinematic viscosity, m²/s.

    Examples
    --------
    >>> round(float(reynolds_number(2, 0.1, 1e-6)))
    200000
    """
    bore = positive("The diameter", diameter)
    return np.abs(floats(velocity)) * bore / positive("The viscosity", viscosity)


def friction_factor(reynolds: ArrayLike, relative_roughness: float = 0.0) -> Floats:
    """Darcy's friction factor λ, with no unit.

    It is 64 / Re up to Re = 2000, and from Re = 4000 Colebrook's, solved by ``fluids``:

    1 / √λ = −2 log₁₀(ε / 3.7 D + 2.51 / (Re √λ)).

    No law holds between the two: a straight line joins them, with a warning.

    Parameters
    ----------
    reynolds
        Reynolds number.
    relative_roughness
        Roughness over bore, ε / D, up to 0.05.

    Examples
    --------
    >>> friction_factor([1000, 1e5], 1e-4).round(4).tolist()
    [0.064, 0.0185]
    """
    number = positive("The Reynolds number", reynolds)
    _check_roughness(relative_roughness)
    _warn_of_transition(number)
    return _friction_factor(number, relative_roughness)


@dataclass(frozen=True)
class Pipe:
    """A length of pipe of one bore, with its fittings.

    Parameters
    ----------
    length, diameter
        Length and bore, m.
    roughness
        Roughness of the wall, m.
    fittings
        The sum of its loss coefficients K.
    """

    length: float
    diameter: float
    roughness: float
    fittings: float = 0.0

    def __post_init__(self) -> None:
        for name in ("length", "diameter", "roughness", "fittings"):
            if not 0 <= getattr(self, name) < math.inf:
                raise InputError(f"A pipe's {name} is zero or more, not {getattr(self, name):g}.")
        positive("A pipe's diameter", self.diameter)
        _check_roughness(self.roughness / self.diameter)

    def reynolds(self, flow: ArrayLike, viscosity: float) -> Floats:
        """The Reynolds number at a flow.

        Parameters
        ----------
        flow
            Flow, m³/s.
        viscosity
            Kinematic viscosity, m²/s.
        """
        return reynolds_number(mean_velocity(flow, self.diameter), self.diameter, viscosity)

    def loss(self, flow: ArrayLike, viscosity: float, gravity: float = STANDARD_GRAVITY) -> Floats:
        """h = (λ L / D + ΣK) v² / 2g (m), with λ from :func:`friction_factor`.

        Parameters
        ----------
        flow
            Flow, m³/s.
        viscosity
            Kinematic viscosity, m²/s.
        gravity
            Acceleration of gravity, m/s².

        Examples
        --------
        >>> pipe = Pipe(length=100, diameter=0.1, roughness=1e-5)
        >>> round(float(pipe.loss(np.pi / 400, 1e-6)), 2)  # 1 m/s: 0.0185 × 1000 / 19.61
        0.94
        """
        _warn_of_transition(self.reynolds(flow, viscosity))
        return self._loss_without_warning(flow, viscosity, gravity)

    def _loss_without_warning(self, flow: ArrayLike, viscosity: float, gravity: float) -> Floats:
        velocity = mean_velocity(flow, self.diameter)
        number = reynolds_number(velocity, self.diameter, viscosity)
        # At rest λ is infinite and the loss nil; any finite λ gives that.
        factor = _friction_factor(np.where(number == 0, 1, number), self.roughness / self.diameter)
        coefficient = factor * self.length / self.diameter + self.fittings
        return floats(np.sign(velocity) * coefficient * velocity_head(velocity, gravity))


def _friction_factor(reynolds: Floats, relative_roughness: float) -> Floats:
    from fluids.friction import Clamond

    def one(number: float) -> float:
        if math.isnan(number) or number <= LAMINAR_LIMIT:
            return 64 / number
        if number >= TURBULENT_LIMIT:
            return float(Clamond(number, relative_roughness))
        ends = [LAMINAR_LIMIT, TURBULENT_LIMIT]
        return float(np.interp(number, ends, [one(end) for end in ends]))

    return floats([one(number) for number in reynolds.ravel().tolist()]).reshape(reynolds.shape)


def _check_roughness(relative: float) -> None:
    if not 0 <= relative <= _MAX_ROUGHNESS:
        raise OutOfRangeError(
            f"Colebrook's law covers a roughness of 0 to {_MAX_ROUGHNESS:.0%} of the bore, "
            f"not {relative:.1%}."
        )


def _warn_of_transition(reynolds: Floats) -> None:
    between = reynolds[(reynolds > LAMINAR_LIMIT) & (reynolds < TURBULENT_LIMIT)]
    if between.size:
        warnings.warn(
            f"At Re = {between.flat[0]:.0f} the flow is neither laminar nor turbulent: "
            "the friction is interpolated, and uncertain.",
            PumplibWarning,
            stacklevel=3,
        )
