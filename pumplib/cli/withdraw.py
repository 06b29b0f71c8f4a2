"""``pumplib withdraw``."""

from pumplib.cli._options import LabOption
from pumplib.cli._sheets import say
from pumplib.lab.folder import LabFolder


def command(run: str, /, *, reason: str, lab: LabOption = None) -> None:
    """Take a run, and any simulation made from it, out of the results. Its files stay.

    Example: `pumplib withdraw essai --reason "Air leak on the suction side"`

    Parameters
    ----------
    run
        The run's id.
    reason
        Why it no longer counts.
    """
    from pumplib.edit.amend import withdraw_run

    gone = withdraw_run(LabFolder.find(lab), run, reason=reason)
    say(f"Withdrew {', '.join(gone)}. The files stay in labdata/runs/.")
