"""``pumplib correct``."""

from typing import Annotated

from cyclopts import Parameter

from pumplib.cli._options import LabOption, stored_run
from pumplib.errors import InputError


def command(
    run: str,
    /,
    *,
    setting: Annotated[str, Parameter(name="--set")],
    reason: str,
    point: int | None = None,
    lab: LabOption = None,
) -> None:
    """Correct one reading or condition of a run. The value that it replaces stays on record.

    Example: `pumplib correct essai --point 3 --set flow=3.6m3/h --reason "Typed as 36"`

    Parameters
    ----------
    run
        The run's id.
    setting
        QUANTITY=VALUE. An empty value, as in `torque=`, strikes a reading out.
    reason
        The evidence for the new value.
    point
        The point whose reading is wrong; leave it out for a condition.
    """
    from pumplib.api._amend import correct

    quantity, equals, value = (part.strip() for part in setting.partition("="))
    if not equals:
        raise InputError(f"--set {setting!r} must look like --set flow=3.6m3/h")
    correct(stored_run(lab, run), set={quantity: value}, reason=reason, point=point)
