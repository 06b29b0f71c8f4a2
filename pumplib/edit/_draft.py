"""A lab as it would be after a change, so that the change can be tried before it is made."""

import copy
import io
import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property

import duckdb

from pumplib.archive._collect import encoded, hook_rows
from pumplib.archive._store import try_rows
from pumplib.errors import InputError, PumplibWarning
from pumplib.lab.folder import LabFolder
from pumplib.lab.labdata import LabData
from pumplib.lab.records.run import RunRecord
from pumplib.lab.run import RunData


class Draft(LabData):
    """``amended`` holds run records that replace the stored ones."""

    def __init__(self, lab: LabFolder) -> None:
        super().__init__(lab)
        self.amended: dict[str, RunRecord] = {}

    def run_record(self, run_id: str) -> RunRecord:
        return self.amended.get(run_id) or super().run_record(run_id)

    @cached_property
    def _texts(self) -> dict[str, bytes]:
        # Without pathlib, which would take most of an addition's time in a large lab.
        texts, folder = {}, self.lab.data / "runs"
        for entry in os.scandir(folder) if folder.is_dir() else ():
            if entry.is_dir() and not entry.name.startswith("."):
                with suppress(FileNotFoundError), io.FileIO(f"{entry.path}/run.toml") as file:
                    texts[entry.name] = file.readall()
        return texts

    def mentioning(self, *texts: str) -> Iterator[tuple[str, RunRecord]]:
        """The stored runs whose records hold any of ``texts``; quicker than parsing them all."""
        needles = [text.encode() for text in texts]
        found = {name for needle in needles for name, raw in self._texts.items() if needle in raw}
        return ((name, self.run_record(name)) for name in sorted(found))

    def check(self, runs: Sequence[RunData]) -> None:
        """Refuse runs that would stop the archive from building."""
        subset = copy.copy(self)
        subset.pumps = {name: self.pumps[name] for run in runs if (name := run.record.pump)}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", PumplibWarning)
            found = list(hook_rows("lab_rows", subset))
            for run in runs:
                found += hook_rows("run_rows", run, self)
            for name in {run.record.campaign for run in runs if run.record.campaign}:
                rows = hook_rows("campaign_rows", name, self._campaign_runs(name, runs), self)
                # Its other rows refer to runs that are not among these.
                found += [table for table in rows if table[0] == "campaigns"]
        try:
            try_rows(encoded(iter(found)))
        except duckdb.Error as error:
            raise InputError(f"The archive cannot take these values: {error}") from None

    def _campaign_runs(self, campaign: str, runs: Sequence[RunData]) -> list[RunData]:
        members = {run.run_id: run for run in runs if run.record.campaign == campaign}
        for name, record in self.mentioning(f'{campaign}"', f"{campaign}'"):
            if record.campaign == campaign and not (name in members or self.withdrawal(name)):
                members[name] = self.run(name)
        return list(members.values())
