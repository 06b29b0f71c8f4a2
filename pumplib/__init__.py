"""A lab-data archive and handbook generator for centrifugal pumps."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pumplib import _moved
from pumplib.errors import PumplibError, PumplibWarning

if TYPE_CHECKING:
    from pumplib.archive import Archive, open_archive

__version__ = "0.2.0"
__all__ = ["Archive", "PumplibError", "PumplibWarning", "open_archive"]

_moved.install()


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `import pumplib` and `pumplib --help` stay quick.
    if name == "archive":
        return import_module("pumplib.archive")
    if name in __all__:
        return getattr(import_module("pumplib.archive"), name)
    raise AttributeError(f"module 'pumplib' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
