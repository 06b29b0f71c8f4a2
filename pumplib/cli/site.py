"""``pumplib site``."""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from pumplib.cli._options import LabOption


def command(
    *,
    engine: Literal["auto", "quarto", "embedded"] = "auto",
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
    from pumplib.api._upkeep import site

    site(lab, engine=engine, only=only)
