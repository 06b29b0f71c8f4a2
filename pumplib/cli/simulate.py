"""``pumplib simulate``."""

import sys
from typing import Annotated

from cyclopts import Parameter

from pumplib.cli._options import FormatOption, LabOption
from pumplib.cli._output import print_records
from pumplib.cli._sheets import pairs

_RUN = ("run_id", "speed_rpm", "impeller_mm", "power_basis")
_POINT = ("point", "flow_m3h", "head_m", "power_kw", "efficiency_pct", "npsh_required_m")


def command(
    method: str,
    run: str | None = None,
    /,
    *,
    to: Annotated[str | None, Parameter(allow_leading_hyphen=True)] = None,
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
    from pumplib.archive.tables.runs import point_rows, run_row
    from pumplib.edit.simulate import record_simulation
    from pumplib.lab.folder import LabFolder

    parameters = pairs("--set", set)
    new = record_simulation(
        LabFolder.find(lab), method, run, to=to, parameters=parameters, run_id=id
    )
    print(f"Recorded {new.run_id}: {new.title}", file=sys.stderr)
    key: dict[str, object] = {"run_id": new.run_id}
    if points := point_rows(new.points):
        print_records([key | run_row(new) | row for row in points], format, [*_RUN, *_POINT])
    else:
        summary = new.outcome.summary if new.outcome else ()
        print_records([key | dict(row) for row in summary] or [key], format)
