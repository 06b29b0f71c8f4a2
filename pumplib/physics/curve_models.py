"""The curves that a user may choose from. It stands alone so that the help needs no NumPy."""

from typing import Literal, TypeAlias

CurveModel: TypeAlias = Literal["auto", "parabola", "cubic", "polynomial", "pchip", "lines"]


def describe_choice(curve: str | None, point: int | None, reason: str) -> str:
    """A user's choice of a curve, or of a point to leave out, as a phrase."""
    if curve:
        return f"the curve chosen is '{curve}' ({reason})"
    return f"point {point} is left out of the curve ({reason})"
