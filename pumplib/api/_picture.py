"""The file that ``--plot`` names."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from pumplib.api._messages import say
from pumplib.api._values import FilePath
from pumplib.errors import InputError, PumplibWarning

if TYPE_CHECKING:
    from pumplib.figures import Figure


def check_plot(plot: FilePath | None) -> None:
    """Refuse a name that cannot be written, before any work and without loading the charts."""
    if plot is None:
        return
    path = Path(plot)
    if path.suffix.lower() not in (".svg", ".png", ".html"):
        raise InputError(f"The name for --plot must end in .svg, .png or .html, unlike {path}.")
    if path.is_dir():
        raise InputError(f"{path} is a folder, and --plot needs the name of a file.")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir():
        raise InputError(f"{folder} is a file, so --plot cannot write inside it.")


def write_plot(plot: FilePath | None, draw: Callable[[], "Figure"]) -> None:
    """Draw and save the figure, if one is asked for."""
    if plot is None:
        return
    with warnings.catch_warnings():
        # The answer has given them already.
        warnings.simplefilter("ignore", PumplibWarning)
        figure = draw()
    figure.save(plot)
    say(f"Wrote {plot}.")
