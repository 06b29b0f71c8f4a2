"""Turn runs into rows, a batch at a time, on every core when there are many."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from importlib import import_module
from itertools import product
from typing import Any, TypeVar

from pydantic_core import to_json

from pumplib.archive import _parallel
from pumplib.archive.ddl import SCHEMA_FILES, schema_tables
from pumplib.archive.ledger import RunLinks
from pumplib.archive.tables import TableRows
from pumplib.errors import InputError
from pumplib.lab.columns import Row
from pumplib.lab.folder import LabFolder
from pumplib.lab.labdata import LabData
from pumplib.lab.records.run import RunRecord
from pumplib.lab.run import RunData

RUNS_A_BATCH = 500

_MODULES = [
    import_module(f"pumplib.archive.tables.{path.stem.partition('_')[2]}") for path in SCHEMA_FILES
]
_HOOKS = {
    hook: [getattr(module, hook) for module in _MODULES if hasattr(module, hook)]
    for hook in ("lab_rows", "run_rows", "campaign_rows")
}
_Done = TypeVar("_Done")


@dataclass
class Batch:
    """Rows by table, as JSON: it crosses between processes and enters DuckDB with little work."""

    tables: dict[str, str] = field(default_factory=dict)
    links: dict[str, RunLinks] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)


@dataclass
class _Share:
    """Whole campaigns, and runs that are in none. A record that cannot be read is None."""

    records: dict[str, RunRecord | None] = field(default_factory=dict)
    campaigns: list[str] = field(default_factory=list)


def hook_rows(hook: str, *arguments: object) -> TableRows:
    """The rows that every module of ``tables`` gives for one hook."""
    for function in _HOOKS[hook]:
        yield from function(*arguments)


def encoded(rows: TableRows) -> dict[str, str]:
    """Each table's rows as a JSON list, with NaN as null."""
    tables: dict[str, list[Row]] = defaultdict(list)
    for table, some in rows:
        if some and not some[0].keys() <= schema_tables()[table].keys():
            raise KeyError(
                f"{table} has no column {some[0].keys() - schema_tables()[table].keys()}"
            )
        tables[table] += some
    return {
        table: to_json(some, inf_nan_mode="null", fallback=lambda scalar: scalar.item()).decode()
        for table, some in tables.items()
        if some
    }


def collect(
    data: LabData, run_ids: Sequence[str], campaigns: Iterable[str], fingerprint: str
) -> Iterator[Batch]:
    """The rows of these runs and campaigns. Every run of those campaigns must be among them."""
    if len(run_ids) < _parallel.PARALLEL_FROM:
        yield _batch(data, _Share(read_records(data, run_ids), sorted(campaigns)))
        return

    def spread(work: Callable[[LabData, Any], _Done], jobs: Iterable[object]) -> Iterator[_Done]:
        return _parallel.spread(
            _run_in_worker, ((work, data.lab, fingerprint, job) for job in jobs)
        )

    parts = [run_ids[i : i + RUNS_A_BATCH] for i in range(0, len(run_ids), RUNS_A_BATCH)]
    records: dict[str, RunRecord | None] = {}
    for some in spread(read_records, parts):
        records |= some
    yield from spread(_batch, _shares(records, campaigns))


def read_records(data: LabData, run_ids: Iterable[str]) -> dict[str, RunRecord | None]:
    """Each run's record, or None: its fault is reported when its rows are asked for."""
    records: dict[str, RunRecord | None] = {}
    for run_id in run_ids:
        try:
            records[run_id] = data.run_record(run_id)
        except InputError:
            records[run_id] = None
    return records


def _shares(records: Mapping[str, RunRecord | None], campaigns: Iterable[str]) -> list[_Share]:
    groups = {name: _Share(campaigns=[name]) for name in sorted(campaigns)}
    for run_id, record in records.items():
        name = record and record.campaign
        key = name if name in groups else f"/{run_id}"
        groups.setdefault(str(key), _Share()).records[run_id] = record
    shares = [_Share()]
    for group in groups.values():
        if len(shares[-1].records) >= RUNS_A_BATCH:
            shares.append(_Share())
        shares[-1].records |= group.records
        shares[-1].campaigns += group.campaigns
    return shares


def _batch(data: LabData, share: _Share) -> Batch:
    batch = Batch()
    runs: list[RunData] = []
    rows: list[tuple[str, list[Row]]] = []
    for run_id, known in share.records.items():
        try:
            record = known or data.run_record(run_id)
            gone = data.withdrawal(run_id, record)
            parent = record.simulation.parent if record.simulation else None
            batch.links[run_id] = RunLinks(record.campaign, parent, gone is not None)
            if gone:
                row: Row = {"run_id": run_id, "kind": record.kind, "pump_id": record.pump}
                row |= {"reason": gone.reason, "withdrawn_on": gone.date}
                rows.append(("withdrawn_runs", [row]))
            else:
                runs.append(data.run(run_id, record))
        except InputError as error:
            batch.problems.append(str(error))

    def call(hook: Callable[..., TableRows], *arguments: object) -> None:
        try:
            rows.extend(hook(*arguments, data))
        except InputError as error:
            batch.problems.append(str(error))

    # One hook at a time over all the runs: its code then stays in the processor's cache.
    for hook, run in product(_HOOKS["run_rows"], runs):
        call(hook, run)
    members: dict[str | None, list[RunData]] = defaultdict(list)
    for run in runs:
        members[run.record.campaign].append(run)
    # A campaign that lacks a faulty run would only report that fault again, as another.
    for name, hook in product([] if batch.problems else share.campaigns, _HOOKS["campaign_rows"]):
        call(hook, name, members[name])
    batch.tables = encoded(iter(rows))
    return batch


def _run_in_worker(
    work: Callable[[LabData, Any], _Done], lab: LabFolder, fingerprint: str, job: Any
) -> _Done:
    return work(_lab_data(lab, fingerprint), job)


@lru_cache(maxsize=1)
def _lab_data(lab: LabFolder, fingerprint: str) -> LabData:
    """Read once by each worker, for as long as the lab's files stay the same."""
    return LabData(lab)
