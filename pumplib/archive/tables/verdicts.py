"""Rows for the limits, and for each guarantee that a run records."""

from pumplib.analysis.limits import read_limits
from pumplib.archive.tables import TableRows
from pumplib.lab.columns import Row, to_columns
from pumplib.lab.labdata import LabData
from pumplib.lab.records.guarantee import Guarantee
from pumplib.lab.run import RunData

_TERMS = ("flow", "head", "speed", "density", "power", "efficiency", "npsh")


def lab_rows(data: LabData) -> TableRows:
    """The limits in force."""
    yield "acceptance_limits", [dict(vars(limit)) for limit in read_limits(data.lab).values()]


def run_rows(run: RunData, data: LabData) -> TableRows:
    """Every entry, and today's verdict on those in force."""
    if not run.record.guarantees:
        return
    from pumplib.analysis.acceptance._judge import in_force, judge_recorded

    current = in_force(run)
    for entry, guarantee in enumerate(run.record.guarantees, 1):
        key = {"run_id": run.run_id, "guarantee": guarantee.name}
        result = judge_recorded(run, guarantee, data)
        state = {
            "entry": entry,
            "in_force": current[guarantee.name] is guarantee,
            "same_evidence": guarantee.digest == result.digest if guarantee.verdict else None,
        }
        yield "guarantees", [key | state | _guarantee_row(guarantee)]
        if state["in_force"]:
            yield "run_criteria", [row | {"position": n} for n, row in enumerate(result.rows(), 1)]
            notes = [{"code": note.code, "warning": str(note)} for note in result.warnings]
            yield "verdict_warnings", [key | note for note in notes]


def _guarantee_row(guarantee: Guarantee) -> Row:
    return to_columns(**{term: guarantee.si(term) for term in _TERMS}) | {
        "grade": guarantee.grade,
        "small_pump": guarantee.small_pump,
        "power_basis": guarantee.power_basis,
        "npsh_run_id": guarantee.npsh_run,
        "recorded_on": guarantee.date,
        "recorded_verdict": guarantee.verdict,
        "recorded_summary": guarantee.summary,
    }
