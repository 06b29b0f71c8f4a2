"""``pumplib withdraw``."""

from pumplib.cli._options import LabOption, stored_run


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
    from pumplib.api._amend import withdraw

    withdraw(stored_run(lab, run), reason=reason)
