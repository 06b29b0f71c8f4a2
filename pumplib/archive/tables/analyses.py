"""Rows for cavitation sweeps, Venturi lines, drops and wear."""

from collections.abc import Sequence

from pumplib.analysis.drops import drop_series
from pumplib.analysis.sweeps import sweep_rows
from pumplib.analysis.venturi import venturi_rows
from pumplib.analysis.wear import wear_series
from pumplib.archive.tables import TableRows
from pumplib.lab.labdata import LabData
from pumplib.lab.run import RunData


def run_rows(run: RunData, data: LabData) -> TableRows:
    """What a cavitation test or a Venturi test shows."""
    yield "npsh_required", list(sweep_rows(run))
    yield "venturi_fits", list(venturi_rows(run))


def campaign_rows(campaign_id: str, runs: Sequence[RunData], data: LabData) -> TableRows:
    """How each pump changes over the campaign."""
    for drops in drop_series(campaign_id, runs, data):
        yield "drops", drops
    for wear, trends in wear_series(campaign_id, runs, data):
        yield "wear", wear
        yield "wear_trends", trends
