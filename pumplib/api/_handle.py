"""Where a run's data is: in a lab, or in memory."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TYPE_CHECKING

from pumplib.archive.query import Archive, open_archive
from pumplib.errors import InputError
from pumplib.lab.folder import LabFolder

if TYPE_CHECKING:
    from pumplib.lab.labdata import LabData
    from pumplib.lab.run import RunData


@dataclass(frozen=True, eq=False, repr=False)
class RunHandle:
    """A run of the lab ``_lab`` or, if it has ``_data``, one in memory.

    ``_account`` says how its sheet was read. A run that was scaled keeps the ``_tested`` one, and
    in ``_changes`` its new speed or trim.
    """

    run_id: str
    _lab: LabFolder | None
    _data: "RunData | None" = None
    _account: tuple[str, ...] = ()
    _tested: "RunHandle | None" = None
    _changes: Mapping[str, str] = field(default_factory=dict)


def beside(run: RunHandle, other: RunHandle | str) -> RunHandle:
    """``other``, which may be the id of a run in the same lab."""
    if not isinstance(other, str):
        return other
    if run._lab is None:
        raise InputError(f"{run.run_id} is in no lab, so give the run {other!r} as lab[{other!r}].")
    return RunHandle(other, run._lab)


def home(run: RunHandle, purpose: str) -> LabFolder:
    """The lab that stores the run, for what cannot be done with one in memory."""
    if run._data or run._lab is None:
        way = "Record it with simulate()" if run._tested else "Add its sheet to one with add()"
        raise InputError(f"{purpose} needs a run in a lab, and {run.run_id} is not. {way}.")
    return run._lab


def load(*runs: RunHandle) -> list[tuple["RunData", "LabData | None"]]:
    """Each run's data with that of its lab. Different runs of one name are numbered apart."""
    from pumplib.lab.labdata import LabData

    loaded: dict[object, tuple[RunData, LabData | None]] = {}
    for run in runs:
        if _identity(run) in loaded:
            continue
        lab = LabData(run._lab) if run._lab else None
        data = run._data or (lab and lab.run_in_force(run.run_id))
        assert data
        while any(data.run_id == other.run_id for other, _ in loaded.values()):
            data = replace(data, run_id=f"{data.run_id}-{len(loaded) + 1}")
        loaded[_identity(run)] = data, lab
    return [loaded[_identity(run)] for run in runs]


@contextmanager
def opened(*runs: RunHandle) -> Iterator[tuple[Archive, Sequence[str]]]:
    """An archive that holds the runs, and their ids in it."""
    if all(run._data is None and run._lab == runs[0]._lab for run in runs):
        with open_archive(runs[0]._lab) as archive:
            yield archive, [run.run_id for run in runs]
    elif all(run._data for run in runs):
        yield _recent(*runs)
    else:
        archive, run_ids = _in_memory(*runs)
        with archive:
            yield archive, run_ids


def _in_memory(*runs: RunHandle) -> tuple[Archive, list[str]]:
    from pumplib.archive.memory import MemoryArchive

    loaded = load(*runs)
    return MemoryArchive(loaded), [data.run_id for data, _ in loaded]


# Runs in memory never change, so their archives can be kept.
_recent = lru_cache(maxsize=4)(_in_memory)


def _identity(run: RunHandle) -> object:
    return run if run._data else (run._lab, run.run_id)
