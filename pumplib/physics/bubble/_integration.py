"""Integrate many bubbles in time together, each with its own step size."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pumplib.physics._types import Floats
from pumplib.physics.bubble._dop853 import error_norm
from pumplib.physics.bubble._wall import WallEquation

CLOSED = np.log(1e-4)  # ln(R/R₀) at which a cavity counts as closed


class Segments(NamedTuple):
    """p∞ − pᵥ in straight pieces: a row for each case, a column for each piece."""

    start: Floats
    stop: Floats
    load: Floats
    ramp: Floats


class Steps(NamedTuple):
    """Accepted steps, by case and then by time. The last axis of each array counts them."""

    case: NDArray[np.intp]
    time: Floats
    size: Floats
    load: Floats
    ramp: Floats
    before: Floats
    after: Floats

    def take(self, which: NDArray[np.intp] | NDArray[np.bool_]) -> "Steps":
        """Some of the steps."""
        return Steps._make(values[..., which] for values in self)

    def within(self, wall: WallEquation, elapsed: Floats) -> Floats:
        """The state part of the way through each step, as exact as at its end."""
        return wall.take(self.case).step(self.before, self.load, self.ramp, elapsed)[0]

    def acceleration(self, wall: WallEquation, state: Floats, elapsed: Floats | float) -> Floats:
        """The wall's acceleration in such a state."""
        return wall.take(self.case).acceleration(state, self.load + self.ramp * elapsed, self.ramp)


def integrate(
    wall: WallEquation, segments: Segments, tolerance: float, max_steps: int, until_turn: bool
) -> tuple[Steps, NDArray[np.bool_]]:
    """Every step taken, and which cases had not finished after ``max_steps`` tries."""
    count, pieces = segments.start.shape
    case, piece = np.arange(count), np.zeros(count, dtype=np.intp)
    time, state, wanted = np.zeros(count), np.zeros((2, count)), np.full(count, 0.05)
    start, stop, level, ramp = (values[:, 0] for values in segments)
    # A step of no length, so that a case which never gets going still has an end.
    log = [Steps(case, time, time, level, ramp, state, state)]
    kept = [np.ones(count, dtype=bool)]
    for _ in range(max_steps + pieces):
        # Steps end on the corners of the history, so no pulse is stepped over. Time is only
        # summed, never differenced, so a rebound may be briefer than the clock's last digit.
        last = wanted >= stop - time
        size = np.where(last, stop - time, wanted)
        load = level + ramp * (time - start)
        after, estimates = wall.step(state, load, ramp, size)
        allowed = tolerance * (1 + np.maximum(abs(state), abs(after)))
        allowed[0] = tolerance
        error = error_norm(estimates, allowed)
        accepted = error <= 1
        log.append(Steps(case, time, size, load, ramp, state, after))
        kept.append(accepted)

        after = np.where(accepted, after, state)
        arrived = accepted & last
        # In a collapse the time scale goes as R^2.5; looking ahead spares rejected steps.
        shrinkage = np.exp(2.5 * np.minimum(after[0] - state[0], 0))
        proposed = size * np.minimum(np.fmax(0.85 * error**-0.125, 0.2), 5) * shrinkage
        wanted = np.where(arrived, np.maximum(proposed, wanted), proposed)
        time = np.where(arrived, stop, time + accepted * size)
        piece = piece + arrived
        done = (arrived & (time >= segments.stop[case, -1])) | (after[0] < CLOSED)
        if until_turn:
            done |= state[1] * after[1] < 0
        state = after
        if (done | arrived).any():
            active = ~done
            case, piece, time, wanted = case[active], piece[active], time[active], wanted[active]
            state, wall = state[:, active], wall.take(active)
            start, stop, level, ramp = (values[case, piece] for values in segments)
            if not case.size:
                break
    steps = Steps._make(np.concatenate(parts, axis=-1) for parts in zip(*log, strict=True))
    indices = np.flatnonzero(np.concatenate(kept))
    order = indices[np.argsort(steps.case[indices], kind="stable")]
    return steps.take(order), np.isin(np.arange(count), case)


def find_sign_changes(
    wall: WallEquation, steps: Steps, *, turning: bool
) -> tuple[NDArray[np.intp], Floats, Floats]:
    """Where the velocity (if ``turning``) or else the acceleration changes sign.

    Gives the steps that hold such a point, how far into each it lies, and the state there.
    """

    def quantity(some: Steps, state: Floats, elapsed: Floats | float) -> Floats:
        return state[1] if turning else some.acceleration(wall, state, elapsed)

    at_far, at_near = quantity(steps, steps.before, 0), quantity(steps, steps.after, steps.size)
    found = np.flatnonzero(at_far * at_near < 0)
    steps, at_far, at_near = steps.take(found), at_far[found], at_near[found]
    far, near, state = np.zeros(found.size), steps.size, steps.after
    # False position, in Anderson and Björck's form: it keeps the root bracketed.
    for _ in range((5 if turning else 3) if found.size else 0):
        guess = near - np.nan_to_num(at_near * (near - far) / (at_near - at_far))
        state = steps.within(wall, guess)
        value = quantity(steps, state, guess)
        crossed, shrink = value * at_near < 0, 1 - value / at_near
        far = np.where(crossed, near, far)
        at_far = np.where(crossed, at_near, at_far * np.where(shrink > 0, shrink, 0.5))
        near, at_near = guess, value
    return found, near, state
