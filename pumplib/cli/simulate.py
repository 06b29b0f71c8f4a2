"""``pumplib simulate``."""

from typing import Annotated

from cyclopts import Parameter

from pumplib.cli._options import FormatOption, LabOption, Signed, pairs
from pumplib.cli._output import print_result


def command(
    method: str,
    run: str | None = None,
    /,
    *,
    to: Signed = None,
    set: Annotated[list[str] | None, Parameter(negative=(), json_list=False)] = None,
    id: str | None = None,
    format: FormatOption = "table",
    lab: LabOption = None,
) -> None:
    """Record a simulation as a new run, and print its results.

    Example: `pumplib simulate speed khettab-v1 --to 2600rpm`

    Parameters
    ----------
    method
        `speed`, `trim`, `similar`, or another method in docs/simulations.md.
    run
        The run to start from, if the method takes one.
    to
        The new speed or diameter, or a duty to meet such as `100m3/h@30m`.
    set
        Another parameter of the method, as KEY=VALUE with the unit in the value.
    id
        The new run's id; by default, made from the run, the method and the value.
    """
    from pumplib.api._simulate import simulate_in_lab

    result = simulate_in_lab(lab, method, run, to=to, id=id, set=pairs("--set", set))
    print_result(result, format)
