"""NPSH at a given head drop, from a test that lowers NPSH at constant flow."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pumplib.errors import InputError, OutOfRangeError
from pumplib.physics._types import Floats, floats

_SCATTER = 0.01  # Heads this close to their median count as level.
_PLATEAU_READINGS = 3
_PLATEAU_SPAN = 0.1  # Of its highest NPSH: close readings look level on any slope.


@dataclass(frozen=True)
class Sweep:
    """The readings of an NPSH test that count, and the head that drops are measured from.

    Attributes
    ----------
    npsh, head
        The readings, by falling NPSH, m.
    reference_head
        The plateau's median or, with no plateau, the head at the highest NPSH, m.
    has_plateau
        If false, the head was already falling, and the true NPSH at a drop may be higher.
    ignored
        The index, in the order given, of the one reading set aside as noise.
    """

    npsh: tuple[float, ...]
    head: tuple[float, ...]
    reference_head: float
    has_plateau: bool
    ignored: int | None

    def npsh_at(self, drop: float = 0.03) -> float:
        """The NPSH (m) at which head has first fallen by ``drop``, straight between readings.

        Parameters
        ----------
        drop
            Head lost, as a fraction of the reference head.
        """
        if not 0 < drop < 1:
            raise InputError(f"A head drop is a fraction in (0, 1), such as 0.03, not {drop:g}.")
        drops = 1 - floats(self.head) / self.reference_head
        crossings = np.flatnonzero((drops[:-1] < drop) & (drops[1:] >= drop - 1e-12))
        if not crossings.size:
            raise OutOfRangeError(
                f"The head never falls by {100 * drop:g} %: its largest drop is "
                f"{100 * drops.max():.1f} %, in a sweep down to an NPSH of {self.npsh[-1]:.2f} m."
            )
        pair = slice(crossings[0], crossings[0] + 2)
        return float(np.interp(drop, drops[pair], self.npsh[pair]))

    def drop_at(self, npsh: float) -> float:
        """The fraction of head lost at an NPSH within the sweep.

        Parameters
        ----------
        npsh
            NPSH available, m.
        """
        if not self.npsh[-1] <= npsh <= self.npsh[0]:
            raise OutOfRangeError(
                f"An NPSH of {npsh:g} m is outside the sweep, which runs from "
                f"{self.npsh[0]:.2f} down to {self.npsh[-1]:.2f} m."
            )
        return 1 - float(np.interp(npsh, self.npsh[::-1], self.head[::-1])) / self.reference_head


def analyse_sweep(npsh: ArrayLike, head: ArrayLike) -> Sweep:
    """Find a sweep's reference head (m). Readings come in any order; NaN marks a missing one.

    A plateau is three readings or more from the top of the sweep, within 1 % of their median,
    over a tenth of the NPSH or more. One reading may be set aside: one that makes the head rise
    by over 1 % as NPSH falls, or a first reading that stands above a plateau.

    Parameters
    ----------
    npsh
        NPSH available at each reading, m.
    head
        Total head at each reading, m.

    Examples
    --------
    >>> sweep = analyse_sweep([9, 8, 7, 6, 5, 4, 3], [20, 20, 19, 20, 20, 19, 15])
    >>> round(sweep.npsh_at(0.03), 2), sweep.has_plateau, sweep.ignored
    (4.4, True, 2)
    """
    x, y = floats(npsh), floats(head)
    if x.ndim != 1 or x.shape != y.shape:
        raise InputError(f"Give one head for each NPSH, not {y.size} for {x.size}.")
    order = np.lexsort((-y, -x))
    order = order[np.isfinite(x + y)[order]]
    if np.unique(x[order]).size < 2:
        raise InputError("A sweep needs heads at two different values of NPSH or more.")
    noisy = _noisy_reading(x[order], y[order])
    kept: NDArray[np.intp] = order if noisy is None else np.delete(order, noisy)
    level = _plateau_head(x[kept], y[kept])
    if level is None and noisy is None and (level := _plateau_head(x[kept[1:]], y[kept[1:]])):
        noisy, kept = 0, kept[1:]
    reference = level or float(y[kept[0]])
    if reference <= 0:
        raise InputError("The pump gives no head at the top of the sweep.")
    return Sweep(
        npsh=tuple(x[kept].tolist()),
        head=tuple(y[kept].tolist()),
        reference_head=reference,
        has_plateau=level is not None,
        ignored=None if noisy is None else int(order[noisy]),
    )


def _plateau_head(npsh: Floats, head: Floats) -> float | None:
    """The median of the longest level run from the top, if that is a plateau."""
    for count in range(len(head), _PLATEAU_READINGS - 1, -1):
        level = float(np.median(head[:count]))
        if np.abs(head[:count] - level).max() < _SCATTER * level:
            return level if npsh[count - 1] <= (1 - _PLATEAU_SPAN) * npsh[0] else None
    return None


def _noisy_reading(npsh: Floats, head: Floats) -> int | None:
    """Of the two readings at the largest rise, the one without which the sweep is smoother."""
    rises = np.diff(head)
    low = int(np.argmax(rises))
    if len(head) < 4 or rises[low] <= _SCATTER * np.abs(head).max():
        return None
    without_low, without_high = (
        _irregularity(np.delete(npsh, i), np.delete(head, i)) for i in (low, low + 1)
    )
    # In a tie the low reading stays, which gives the higher and safer NPSH.
    return low if without_low < without_high - 1e-9 else low + 1


def _irregularity(npsh: Floats, head: Floats) -> float:
    """How far heads depart from a curve that falls ever faster: its rises plus its dips."""
    span = npsh[:-2] - npsh[2:]
    share = np.divide(npsh[:-2] - npsh[1:-1], span, out=np.ones_like(span), where=span > 0)
    dips = head[:-2] + share * (head[2:] - head[:-2]) - head[1:-1]
    return float(np.diff(head).clip(min=0).sum() + dips.clip(min=0).sum())
