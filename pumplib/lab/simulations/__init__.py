"""Simulation methods. Each public module here is one, found by its name.

A module defines:

- ``NEEDS_PARENT``: whether it starts from another run.
- ``TARGET``: the parameter that ``pumplib simulate --to`` sets.
- ``simulate(parameters, parent) -> Outcome``: a pure function of the recorded parameters and
  the parent's ``RunData`` (or None). It raises a ``PumplibError`` on bad parameters. Its
  ``PumplibWarning``s are kept with the run.
- Optionally ``prepare(parameters, parent, data) -> dict[str, str]``: called once, before a new
  run is stored, to turn a request such as a duty into the parameters to record. ``data`` is a
  ``StoredRuns``.

A method with result tables of its own returns their rows as ``Outcome.result``, and a module of
``pumplib.archive.tables`` stores them.
"""

import pkgutil
from collections.abc import Collection, Mapping
from importlib import import_module
from types import ModuleType
from typing import Protocol

from pumplib.errors import InputError
from pumplib.lab.records.run import RunRecord
from pumplib.lab.run import RunData

METHODS = [module.name for module in pkgutil.iter_modules(__path__) if module.name[0] != "_"]


class StoredRuns(Protocol):
    """What ``prepare`` may ask of the lab."""

    def run_ids(self) -> list[str]: ...
    def run_record(self, run_id: str) -> RunRecord: ...
    def run(self, run_id: str, record: RunRecord | None = None) -> RunData: ...


def find_method(name: str, *, has_parent: bool) -> ModuleType:
    """The module of a method, which must agree on whether there is a parent."""
    if name not in METHODS:
        raise InputError(f"There is no simulation method {name!r}. Use {', '.join(METHODS)}.")
    method = import_module(f"{__name__}.{name}")
    if has_parent != method.NEEDS_PARENT:
        need = "takes no parent run" if has_parent else "needs a parent run to start from"
        raise InputError(f"The method {name!r} {need}.")
    return method


def check_parameters(
    parameters: Mapping[str, str], required: Collection[str], optional: Collection[str] = ()
) -> None:
    """Refuse a parameter that is missing, or that the method does not know."""
    known = [*required, *optional]
    for name in parameters:
        if name not in known:
            raise InputError(f"{name!r} is not a parameter of this method. Use {', '.join(known)}.")
    if missing := [name for name in required if name not in parameters]:
        raise InputError(f"This method needs a value for {', '.join(missing)} (--to or --set).")
