"""Rows for the bubble simulations."""

from pumplib.archive.tables import TableRows
from pumplib.lab.labdata import LabData
from pumplib.lab.run import RunData
from pumplib.lab.simulations._bubble import BubbleRows


def run_rows(run: RunData, data: LabData) -> TableRows:
    """The cases of a bubble run, with the curve and the trace of a single bubble."""
    if run.outcome and isinstance(result := run.outcome.result, BubbleRows):
        key = {"run_id": run.run_id}
        yield "bubbles", [key | row for row in result.cases]
        yield "bubble_equilibria", [key | row for row in result.curve]
        yield "bubble_traces", [key | row for row in result.trace]
