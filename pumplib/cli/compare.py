"""``pumplib compare``."""

import sys
from dataclasses import asdict, fields
from typing import Annotated, Literal

from cyclopts import Parameter

from pumplib.cli._options import FormatOption, LabOption
from pumplib.cli._output import print_records
from pumplib.cli.npsh import _si


def command(
    baseline: str,
    run: str,
    /,
    *,
    flow: Annotated[list[str] | None, Parameter(negative=(), json_list=False)] = None,
    along: Literal["fit", "readings"] = "fit",
    recalibrated: Annotated[bool, Parameter(negative=())] = False,
    npsh_required: str | None = None,
    format: FormatOption = "table",
    lab: LabOption = None,
) -> None:
    """Say whether a run differs from a baseline by more than their uncertainty.

    Example: `pumplib compare khodjet-vi5 khodjet-vi8 --flow 62m3/h`

    Parameters
    ----------
    baseline
        The run to compare against. The other is brought to its speed and density.
    run
        The run that may have changed.
    flow
        A flow to compare at, which may be repeated; or `all`, for each of the baseline's. By
        default, its best.
    along
        Read the values off the fitted curves, or straight between the readings.
    recalibrated
        The instruments were changed, adjusted or may have drifted between the runs, so their
        errors do not cancel.
    npsh_required
        The pump's NPSH required at that flow, to judge whether cavitation explains a lower head.
    """
    from pumplib.archive import open_archive
    from pumplib.studies.comparison import Difference, compare_runs

    flows: list[float] | Literal["best", "all"] = "all" if flow == ["all"] else "best"
    if flow and flow != ["all"]:
        flows = [_si("flow", text, "flow") for text in flow]
    required = _si("npsh-required", npsh_required, "head") if npsh_required else None
    with open_archive(lab) as archive:
        found = compare_runs(
            archive,
            baseline,
            run,
            flows,
            along=along,
            recalibrated=recalibrated,
            npsh_required=required,
        )
    names = [field.name for field in fields(Difference)]
    print_records([asdict(row) for row in found.differences], format, names)
    for note in found.notes:
        print(f"note: {note}", file=sys.stderr)
