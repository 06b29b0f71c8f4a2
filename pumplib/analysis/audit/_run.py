"""The audit of one run: apply the rules, and keep one finding for one fault."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pumplib.analysis.audit._blame import printed_findings
from pumplib.analysis.audit._finding import Finding
from pumplib.analysis.audit._limits import impossible_findings, unit_findings
from pumplib.analysis.audit._series import series_findings
from pumplib.analysis.audit._sheet import AuditedRun
from pumplib.analysis.audit._steps import run_chain
from pumplib.analysis.audit._verdicts import Coverage, coverage, slip
from pumplib.errors import PumplibError
from pumplib.lab.reduction import reduce_readings
from pumplib.lab.run import RunData


def audit_run(run: RunData) -> list[Finding]:
    """Everything in a run that disagrees with physics, its series, its inputs or its parent.

    It needs no lab. Readings are judged as read, so a corrected one is still a finding, marked
    ``corrected``. Findings on the whole run come first, then those on points in order.
    """
    return examine_run(run)[0]


def examine_run(run: RunData) -> tuple[list[Finding], list[Coverage]]:
    """A run's findings, and how many of its printed values were checked."""
    with np.errstate(all="ignore"):
        found, counts = _examine(AuditedRun(run, run.readings, run.points))
        if run.as_read is not run.readings:
            found = _with_corrected(run, found)
        found += _vouching(run)
    found.sort(key=lambda finding: finding.point or 0)
    table = run.record.source_table
    return [
        replace(f, source=run.source, run_id=run.run_id, source_table=f.source_table or table)
        for f in found
    ], [replace(count, source=run.source, run_id=run.run_id) for count in counts]


def _examine(sheet: AuditedRun) -> tuple[list[Finding], list[Coverage]]:
    chain = run_chain(sheet) if sheet.run.printed or sheet.redundant else None
    counts = coverage(chain) if chain else []
    # A simulation only repeats its parent's faults, and a wrong unit would spoil every rule.
    whole = unit_findings(sheet) if sheet.columns else []
    if whole and whole[0].rule == "unit":
        return whole, counts
    found = series_findings(sheet)
    if chain:
        found = printed_findings(sheet, chain, found)
    for impossible in impossible_findings(sheet) if sheet.columns else ():
        same = (f for f in found if f.point == impossible.point and f.implied is not None)
        if cause := next((f for f in same if impossible.reading in (None, f.reading)), None):
            found[found.index(cause)] = _joined(impossible, cause)
        elif not any(f.point == impossible.point and f.rule == "impossible" for f in found):
            found.append(impossible)
    return whole + found, counts


def _joined(impossible: Finding, cause: Finding) -> Finding:
    """One finding for an impossible result and the reading behind it."""
    if impossible.reading or cause.rule == "reading":
        return replace(cause, severity="error")
    text = f"{impossible.cause} {cause.cause}"
    return replace(impossible, cause=text, reading=cause.reading, implied=cause.implied)


def _vouching(run: RunData) -> Iterator[Finding]:
    """Where a scaled table bears out a correction of its parent, and not the reading as read."""
    parent = run.parent
    if not (run.printed and parent and parent.as_read is not parent.readings):
        return
    try:
        as_read = AuditedRun(
            parent, parent.as_read, reduce_readings(parent.as_read, parent.conditions)
        )
    except PumplibError:
        return
    sheet = AuditedRun(run, run.readings, run.points)
    verdicts = list(zip(run_chain(sheet, as_read).verdicts, run_chain(sheet).verdicts, strict=True))
    for fix in (fix for fix in parent.record.corrections if fix.point and fix.value):
        index = (fix.point or 0) - 1
        mended = (before for before, after in verdicts if before.wrong[index] > after.wrong[index])
        if verdict := next(mended, None):
            finding = slip(verdict, index)
            value = AuditedRun(parent, parent.readings, parent.points).quote(fix.quantity, index)
            cause = f"{finding.cause} It agrees with the corrected {value}."
            yield replace(finding, cause=cause, severity="note", corrected=True)


def _with_corrected(run: RunData, remaining: list[Finding]) -> list[Finding]:
    """Add what the readings showed before they were corrected."""
    try:
        points = reduce_readings(run.as_read, run.conditions)
    except PumplibError:
        return remaining  # The correction supplied something that the sums need.
    fixes = {(fix.point, fix.quantity) for fix in run.record.corrections if fix.point}
    points_fixed = {point for point, _ in fixes}
    still = {(f.source_table, f.point, f.quantity, f.rule) for f in remaining}
    settled = [
        replace(f, corrected=True)
        for f in _examine(AuditedRun(run, run.as_read, points))[0]
        if f.point in points_fixed
        and (
            (f.point, f.reading) in fixes
            or (f.source_table, f.point, f.quantity, f.rule) not in still
        )
    ]
    # A correction may rest on other evidence than the printed cell, and so differ from it.
    told = {(f.source_table, f.point, f.quantity) for f in settled}
    return settled + [
        f
        for f in remaining
        if f.severity != "note" or (f.source_table, f.point, f.quantity) not in told
    ]
