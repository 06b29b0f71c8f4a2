"""``pumplib report``."""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from pumplib.cli._guarantee import Terms
from pumplib.cli._options import LabOption
from pumplib.cli._sheets import say
from pumplib.cli.accept import _conclusion, _warn
from pumplib.errors import InputError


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
    from pumplib.analysis.acceptance import accept
    from pumplib.lab.folder import LabFolder
    from pumplib.publish.report import report_pdf

    found = LabFolder.find(lab)
    verdicts = accept(found, run, terms.guarantee(), name=terms.name)
    path = output or Path()
    if path.is_dir():
        path /= f"{run}-{'rapport' if language == 'fr' else 'report'}.pdf"
    if path.suffix.lower() != ".pdf":
        raise InputError(f"{path} is not a folder, and its name does not end in .pdf.")
    content = report_pdf(found, run, language=language, verdicts=verdicts)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    for result in verdicts:
        _warn(result.warnings)
        say(_conclusion(result))
    print(path)
