"""Rows for the steady windows of a run that came from a logger."""

from dataclasses import asdict

from pumplib.archive.tables import Rows
from pumplib.lab.labdata import LabData
from pumplib.lab.run import RunData
from pumplib.sheets.windows import parse_windows


def run_rows(run: RunData, data: LabData) -> Rows:
    """The run's ``windows.csv``, if it has one."""
    file = f"labdata/runs/{run.run_id}/windows.csv"
    if run.record.original and (path := data.lab.root / file).is_file():
        windows = parse_windows(path.read_text(encoding="utf-8-sig", errors="replace"), file)
        yield "windows", [{"run_id": run.run_id} | asdict(window) for window in windows]
