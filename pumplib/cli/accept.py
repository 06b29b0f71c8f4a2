"""``pumplib accept``."""

from dataclasses import asdict
from pathlib import Path

from pumplib.cli._guarantee import Terms
from pumplib.cli._options import Flag, FormatOption, LabOption, stored_run
from pumplib.cli._output import print_result


def command(
    run: str,
    /,
    *,
    terms: Terms = Terms(),  # noqa: B008
    record: Flag = False,
    plot: Path | None = None,
    format: FormatOption = "table",
    lab: LabOption = None,
) -> int:
    """Judge a run against a guarantee by ISO 9906. Exits 1 unless the test shows that it is met.

    Example: `pumplib accept antoni-fat --flow 850m3/h --head 110.5m --speed 1750rpm --grade 2B`

    Parameters
    ----------
    run
        The run's id.
    record
        Add the guarantee and today's verdict to the run's record.
    plot
        A file to draw the tolerance cross in: .svg, .png or .html.
    """
    from pumplib.api._accept import accept

    result = accept(stored_run(lab, run), record=record, plot=plot, **asdict(terms))
    return print_result(result, format)
