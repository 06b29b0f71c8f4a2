"""``pumplib site``."""

import sys
import time
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from pumplib.cli._options import LabOption
from pumplib.errors import InputError
from pumplib.lab.folder import LabFolder
from pumplib.publish.site import Engine, build_site, preview_chapters


def command(
    *,
    engine: Engine = "auto",
    only: Annotated[list[Path] | None, Parameter(consume_multiple=True, negative=())] = None,
    lab: LabOption = None,
) -> None:
    """Build the handbook, as a site and a PDF, in _book/.

    A build that fails leaves the last good one in place.

    Example: `pumplib site --engine embedded`

    Parameters
    ----------
    engine
        With auto, Quarto 1.9 or later if it is on PATH, or else the embedded renderer.
    only
        Preview just these chapters in .pumplib/preview/, with the embedded renderer.
    """
    if only is not None and engine == "quarto":
        raise InputError("--only uses the embedded renderer. With Quarto, run `quarto preview`.")
    started = time.monotonic()
    if only is None:
        out = build_site(LabFolder.find(lab), engine=engine, report=_report)
    else:
        out = preview_chapters(LabFolder.find(lab), only, report=_report)
    _report(f"The handbook is in {out} ({time.monotonic() - started:.1f} s).")


def _report(line: str) -> None:
    print(line, file=sys.stderr, flush=True)
