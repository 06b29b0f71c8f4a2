"""Rows for the steady windows of a run that came from a logger."""

from dataclasses import asdict

from pumplib.archive.tables import TableRows
from pumplib.lab.labdata import LabData
from pumplib.lab.run import RunData


def run_rows(run: RunData, data: LabData) -> TableRows:
    """The run's ``windows.csv``, if it has one."""
    yield "windows", [{"run_id": run.run_id} | asdict(window) for window in run.windows]
