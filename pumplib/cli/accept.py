"""``pumplib accept``."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from pumplib.cli._guarantee import Terms
from pumplib.cli._options import FormatOption, LabOption
from pumplib.cli._output import print_records
from pumplib.cli._sheets import say
from pumplib.errors import InputError, PumplibWarning

if TYPE_CHECKING:
    from pumplib.analysis.acceptance import Acceptance, MeiCheck, Note

_ON_SCREEN = ["criterion", "verdict", "guaranteed", "measured", "low", "high", "unit", "margin_pct"]


def command(
    run: str,
    /,
    *,
    terms: Terms = Terms(),  # noqa: B008
    record: Annotated[bool, Parameter(negative=())] = False,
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
        An SVG file to draw the tolerance cross in.
    """
    from pumplib.analysis.acceptance import accept
    from pumplib.edit.verdicts import record_verdict
    from pumplib.lab.folder import LabFolder

    found, stated = LabFolder.find(lab), terms.guarantee()
    results = accept(found, run, stated, name=terms.name)
    if not results:
        raise InputError(
            f"The run {run!r} records no guarantee. State one: --flow, --head, --speed and --grade."
        )
    if plot:
        _draw(results, plot)
    if record:
        for result in results:
            record_verdict(found, run, result.guarantee)
        results = [each for r in results for each in accept(found, run, name=r.guarantee.name)]
    columns = ["guarantee"] * (len(results) > 1) + [*_ON_SCREEN, "limit_status", "remark"]
    rows = [row for result in results for row in result.rows()]
    print_records(rows, format, columns if format == "table" else None)
    for result in results:
        _warn(result.warnings)
        say(_conclusion(result) + " Recorded." * record)
    return int(any(result.verdict != "pass" for result in results))


def _warn(notes: Iterable["Note"]) -> None:
    for note in notes:
        hint = " Confirm them in labdata/limits.toml." * (note.code == "unconfirmed")
        hint += " If it was agreed, give --small-pump." * (note.code == "small_pump")
        warnings.warn(f"{note}{hint}", PumplibWarning, stacklevel=2)


def _outcome(result: "Acceptance | MeiCheck") -> str:
    count = len(result.warnings)
    reserve = f", with {count} warning{'s' * (count > 1)}" if count else ""
    return f"{result.verdict.upper()}{reserve}."


def _conclusion(result: "Acceptance") -> str:
    from pumplib.physics.constants import RPM

    test, guarantee = result.test, result.guarantee
    terms = [
        guarantee.grade and f"grade {guarantee.grade}",
        "small-pump rule" * guarantee.small_pump,
        f"{test.speed / RPM:.0f} rpm" if test.speed else "the test's speed",
        f"{test.density:.4g} kg/m³",
    ]
    lacks_npsh = any(c.remark and c.remark.code == "no_npsh" for c in result.criteria)
    return (
        f"{test.run.run_id}, {guarantee.name} ({', '.join(filter(None, terms))}): "
        f"{_outcome(result)}" + " Name the cavitation test with --npsh-run." * lacks_npsh
    )


def _draw(results: list["Acceptance"], path: Path) -> None:
    from pumplib.figures import Figure
    from pumplib.figures.acceptance import tolerance_cross

    if path.suffix.lower() != ".svg":
        raise InputError(f"--plot writes SVG, so the file's name must end in .svg, unlike {path}.")
    if len(results) > 1:
        raise InputError("The run records several guarantees. Say which to draw with --name.")
    # Seen on its own, the file has no page to lend it a font or a background.
    alone = {"background": "white", "padding": 12, "config": {"font": "sans-serif"}}
    chart = tolerance_cross(results[0]) | alone
    path.write_text(Figure(chart, alt="The tolerance cross.").svg(), encoding="utf-8")
