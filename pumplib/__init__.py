"""A lab-data archive and handbook generator for centrifugal pumps.

Start with :func:`read` for one sheet, or :func:`open_lab` for a lab.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pumplib import _moved
from pumplib.errors import PumplibError, PumplibWarning

if TYPE_CHECKING:
    from pumplib.api.functions import blank, npsh, read, read_all
    from pumplib.api.lab import Lab, init, open_lab
    from pumplib.api.run import Run
    from pumplib.archive import Archive, open_archive

__version__ = "0.2.0"
__all__ = [
    "Archive",
    "Lab",
    "PumplibError",
    "PumplibWarning",
    "Run",
    "blank",
    "init",
    "npsh",
    "open_archive",
    "open_lab",
    "read",
    "read_all",
]

# Imported on first use, so that `import pumplib` and `pumplib --help` stay quick.
_HOMES = {
    "api.functions": ("read", "read_all", "blank", "npsh"),
    "api.lab": ("Lab", "open_lab", "init"),
    "api.run": ("Run",),
    "archive": ("Archive", "open_archive"),
}

_moved.install()


def __getattr__(name: str) -> Any:
    if name == "archive":
        return import_module("pumplib.archive")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"pumplib.{module}"), name)
    raise AttributeError(f"module 'pumplib' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
