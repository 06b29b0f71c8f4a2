"""Correct or withdraw a stored run."""

from collections.abc import Mapping

from pumplib.api._handle import RunHandle, home
from pumplib.api._messages import say
from pumplib.api._sheets import settings
from pumplib.errors import InputError


def correct(
    run: RunHandle,
    /,
    *,
    reason: str,
    point: int | None = None,
    set: Mapping[str, str | float] | None = None,
    **value: str | float,
) -> None:
    """Correct one reading or condition of the run. The value that it replaces stays on record.

    Parameters
    ----------
    reason
        The evidence for the new value.
    point
        The point whose reading is wrong, counted from 1; leave it out for a condition.
    set
        The new value as a dict, such as ``{"flow": "3.6 m3/h"}``.
    value
        The new value as a keyword, such as ``flow="3.6 m3/h"``. Empty text strikes a reading out.
    """
    from pumplib.edit.amend import correct_run

    lab, stated = home(run, "A correction"), settings(set, value, ["point", "reason"])
    if len(stated) != 1:
        raise InputError("Correct one quantity at a time, as in --set flow=3.6m3/h")
    ((quantity, text),) = stated.items()
    done = correct_run(lab, run.run_id, quantity, text, reason=reason, point=point)
    what = f"{quantity} at point {point}" if point else quantity
    say(f"{run.run_id}: {what} is now {done.value or 'blank'}, not {done.original or 'blank'}.")


def withdraw(run: RunHandle, /, *, reason: str) -> list[str]:
    """Take the run, and any simulation made from it, out of the results. Returns their ids.

    Parameters
    ----------
    reason
        Why it no longer counts. Its files stay.
    """
    from pumplib.edit.amend import withdraw_run

    gone = withdraw_run(home(run, "A withdrawal"), run.run_id, reason=reason)
    say(f"Withdrew {', '.join(gone)}. The files stay in labdata/runs/.")
    return gone
