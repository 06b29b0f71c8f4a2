"""The audit of one run: apply the rules, and keep one finding for one fault."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pumplib.analysis.audit._faulty_readings import printed_findings
from pumplib.analysis.audit._finding import Coverage, Finding
from pumplib.analysis.audit._limits import impossible_findings, unit_findings
from pumplib.analysis.audit._messages import cell_finding, coverage
from pumplib.analysis.audit._series import series_findings
from pumplib.analysis.audit._sheet import AuditedRun
from pumplib.analysis.audit._steps import run_calculation
from pumplib.analysis.audit._trials import unit_from_printed, with_rounded_constants
from pumplib.errors import PumplibError
from pumplib.lab.reduction import reduce_readings
from pumplib.lab.run import RunData


def audit_run(run: RunData) -> list[Finding]:
    """Everything in a run that disagrees with physics, its series, its inputs or its parent.

    It needs no lab. Readings are judged as read, so a corrected one is still a finding, marked
    ``corrected``. Findings on the whole run come first, then those on points in order.

    Parameters
    ----------
    run
        A run of any kind. Each finding states its own unit.
    """
    return examine_run(run)[0]


def examine_run(run: RunData) -> tuple[list[Finding], list[Coverage]]:
    """A run's findings, and how many of its printed values were checked."""
    with np.errstate(all="ignore"):
        found, counts = _apply_rules(AuditedRun(run, run.readings, run.points))
        if run.as_read is not run.readings:
            found = _add_corrected(run, found)
        found += _confirm_corrections(run)
    found.sort(key=lambda finding: finding.point or 0)
    table = run.record.source_table
    return [
        replace(f, source=run.source, run_id=run.run_id, source_table=f.source_table or table)
        for f in found
    ], [replace(count, source=run.source, run_id=run.run_id) for count in counts]


def _apply_rules(sheet: AuditedRun) -> tuple[list[Finding], list[Coverage]]:
    calculation = run_calculation(sheet) if sheet.run.printed or sheet.derived else None
    if calculation:
        calculation = with_rounded_constants(sheet, calculation)
    counts = coverage(calculation) if calculation else []
    # A simulation has no columns, and would only repeat its parent's faults.
    on_run = unit_findings(sheet) if sheet.columns else []
    if on_run and on_run[0].rule == "unit":
        return on_run, counts  # A wrong unit would set off every other rule.
    if calculation and (wrong_unit := unit_from_printed(sheet, calculation)):
        return [wrong_unit], counts
    found = series_findings(sheet)
    if calculation:
        found = printed_findings(sheet, calculation, found)
    for impossible in impossible_findings(sheet) if sheet.columns else ():
        causes = (f for f in found if f.point == impossible.point and f.implied is not None)
        if cause := next((f for f in causes if impossible.reading in (None, f.reading)), None):
            found[found.index(cause)] = _merge(impossible, cause)
        elif not any(f.point == impossible.point and f.rule == "impossible" for f in found):
            found.append(impossible)
    return on_run + found, counts


def _merge(impossible: Finding, cause: Finding) -> Finding:
    """One finding for an impossible result and the reading behind it."""
    if impossible.reading or cause.rule == "reading":
        return replace(cause, severity="error")
    text = f"{impossible.cause} {cause.cause}"
    return replace(impossible, cause=text, reading=cause.reading, implied=cause.implied)


def _confirm_corrections(run: RunData) -> Iterator[Finding]:
    """Notes on the cells of a scaled table that agree with its parent only as corrected."""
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
    before, after = run_calculation(sheet, as_read), run_calculation(sheet)
    pairs = list(zip(before.checks, after.checks, strict=True))
    for fix in (fix for fix in parent.record.corrections if fix.point and fix.value):
        index = (fix.point or 0) - 1
        fixed = (old for old, new in pairs if old.wrong[index] and not new.wrong[index])
        if check := next(fixed, None):
            finding = cell_finding(check, index)
            value = AuditedRun(parent, parent.readings, parent.points).describe(fix.quantity, index)
            cause = f"{finding.cause} It agrees with the corrected {value}."
            yield replace(finding, cause=cause, severity="note", corrected=True)


def _add_corrected(run: RunData, remaining: list[Finding]) -> list[Finding]:
    """Add to the ``remaining`` findings those that corrections have settled."""
    try:
        points = reduce_readings(run.as_read, run.conditions)
    except PumplibError:
        return remaining  # The correction supplied something that the reduction needs.
    fixes = {(fix.point, fix.quantity) for fix in run.record.corrections if fix.point}
    points_fixed = {point for point, _ in fixes}
    still_found = {(f.source_table, f.point, f.quantity, f.rule) for f in remaining}
    settled = [
        replace(f, corrected=True)
        for f in _apply_rules(AuditedRun(run, run.as_read, points))[0]
        if f.point in points_fixed
        and (
            (f.point, f.reading) in fixes
            or (f.source_table, f.point, f.quantity, f.rule) not in still_found
        )
    ]
    # A correction may rest on other evidence than the printed cell, and so differ from it.
    settled_cells = {(f.source_table, f.point, f.quantity) for f in settled}
    return settled + [
        f
        for f in remaining
        if f.severity != "note" or (f.source_table, f.point, f.quantity) not in settled_cells
    ]
