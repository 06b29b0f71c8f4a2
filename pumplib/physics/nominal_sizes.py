"""Nominal pipe sizes: DN and inches. Both are names, and neither is a bore."""

from pumplib.errors import InputError

# PROFLUID guide, IX.A.
INCHES = {
    **{6: 0.125, 8: 0.25, 10: 0.375, 15: 0.5, 20: 0.75, 25: 1.0, 32: 1.25, 40: 1.5, 50: 2.0},
    **{60: 2.25, 65: 2.5, 80: 3.0, 90: 3.5},
    **{dn: dn / 25 for dn in (100, 125, 150, 175, 200, 225, 250, 300, 350, 400, 450, 500)},
}
UNCOMMON = frozenset({6, 8, 60, 90, 175, 225})


def dn_to_inches(dn: int) -> float:
    """The inch size that goes with a DN.

    Parameters
    ----------
    dn
        Nominal size DN, a name that is near the bore in mm.

    Examples
    --------
    >>> dn_to_inches(65)
    2.5
    """
    if dn not in INCHES:
        raise InputError(f"DN {dn} is not a listed size: {', '.join(map(str, INCHES))}.")
    return INCHES[dn]


def inches_to_dn(inches: float) -> int:
    """The DN that goes with an inch size.

    Parameters
    ----------
    inches
        Nominal size, in inches.

    Examples
    --------
    >>> inches_to_dn(1.25)
    32
    """
    for dn, size in INCHES.items():
        if size == inches:
            return dn
    sizes = ", ".join(f"{size:g}" for size in INCHES.values())
    raise InputError(f"{inches} in is not a listed size: {sizes}.")
