"""The ``pumplib`` command. Each public module here is one command: its function ``command``."""

import os
import pkgutil
import sys
import warnings
from collections.abc import Sequence

from cyclopts import App, CycloptsError

from pumplib import __version__
from pumplib.errors import PumplibError, PumplibWarning

COMMANDS = [module.name for module in pkgutil.iter_modules(__path__) if module.name[0] != "_"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Bad input exits 2 with a message; a failed verdict exits 1."""
    app = App(
        name="pumplib",
        help="A lab-data archive and handbook generator for centrifugal pumps.",
        version=__version__,
        result_action="return_value",
    )
    for name in COMMANDS:
        # By name, so that a command imports only what it needs.
        app.command(f"{__name__}.{name}:command", name=name)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", PumplibWarning)
            warnings.showwarning = _show_warning
            return int(app(arguments, exit_on_error=False) or 0)
    except CycloptsError:
        return 2
    except BrokenPipeError:
        # The reader, such as `head`, has all it wants; stop Python complaining as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (PumplibError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {message}", file=sys.stderr)
