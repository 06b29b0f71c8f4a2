"""``pumplib report``."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from pumplib.cli._guarantee import Terms
from pumplib.cli._options import LabOption, stored_run


def command(
    run: str,
    /,
    *,
    language: Annotated[Literal["en", "fr"], Parameter(alias="--lang")] = "en",
    output: Annotated[Path | None, Parameter(alias="-o")] = None,
    terms: Terms = Terms(),  # noqa: B008
    lab: LabOption = None,
) -> None:
    """Write a run's test report as a PDF to sign, and print its path.

    Example: `pumplib report antoni-fat --language fr`

    Parameters
    ----------
    run
        The run's id.
    language
        English or French.
    output
        The PDF to write, or its folder; by default RUN-report.pdf or RUN-rapport.pdf, here.
    """
    from pumplib.api._accept import report

    print(report(stored_run(lab, run), language=language, output=output, **asdict(terms)))
