"""Trace the printed cells that disagree at a point back to one faulty reading.

Each reading in turn is solved for, by Newton's method, from each printed cell that depends on it.
It is reported if two wrong cells imply the same value, or if one does and the reading is also
off its series. One correct cell that implies another value clears it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pumplib.analysis.audit._calculation import Calculation
from pumplib.analysis.audit._finding import Finding
from pumplib.analysis.audit._messages import calculation_findings, cell_finding
from pumplib.analysis.audit._names import display_name, format_value, join_words
from pumplib.analysis.audit._sheet import AuditedRun
from pumplib.analysis.audit._typos import classify_typo
from pumplib.analysis.resolution import resolution
from pumplib.physics._types import Floats

# Newton's method. These are our own choices, and trade time against reaching a solution.
_DERIVATIVE_STEP = 1e-6  # As a share of the largest reading.
_MAX_ITERATIONS = 12
_CONVERGED = 0.1  # As a share of the cell's tolerance.
_BACK_OFF = 4  # A divisor that would cross zero is divided by this instead.


@dataclass(frozen=True)
class _Suspect:
    """A reading, and the value (in its own unit) that would satisfy the ``explained`` checks."""

    name: str
    implied: float
    resolution: float
    explained: tuple[int, ...]
    off_series: bool
    looks_like_typo: bool

    @property
    def evidence(self) -> tuple[bool, int, bool]:
        """The key by which suspects are ranked, strongest evidence first."""
        return self.off_series, len(self.explained), self.looks_like_typo


def printed_findings(
    sheet: AuditedRun, calculation: Calculation, series: Sequence[Finding]
) -> list[Finding]:
    """The findings on printed values, and those ``series`` findings that they do not replace."""
    found: list[Finding] = []
    explained: set[tuple[int, int]] = set()
    checks = (check for check in calculation.checks if not check.column.whole_run)
    wrong = sorted({int(i) for check in checks for i in check.beyond_rounding.nonzero()[0]})
    implied = {name: _solve_for(calculation, name) for name in sheet.columns} if wrong else {}
    for index in wrong:
        here = [finding for finding in series if finding.point == index + 1]
        suspects = [
            suspect
            for name in implied
            for suspect in _suspect(sheet, calculation, name, index, implied[name], here)
        ]
        suspects.sort(key=lambda suspect: suspect.evidence, reverse=True)
        if suspects and (suspects[0].off_series or len(suspects[0].explained) > 1):
            tied = [suspect for suspect in suspects if suspect.evidence == suspects[0].evidence]
            found.append(_finding(sheet, calculation, index, tied))
            explained |= {(number, index) for number in tied[0].explained}
            series = [f for f in series if f not in here or not _is_about(f, tied[0].name)]
    return [*found, *series, *calculation_findings(calculation, explained)]


def _solve_for(calculation: Calculation, name: str) -> dict[int, tuple[Floats, Floats]]:
    """By number of each check that depends on a reading: the readings implied, and their error."""
    start = calculation.given[name].value[0]
    delta = _DERIVATIVE_STEP * np.nanmax(np.abs(start), initial=1e-12)
    before, after = calculation.recompute({}), calculation.recompute({name: start + delta})
    keeps_sign = "pressure" not in name and "vacuum" not in name
    result = {}
    for number, check in enumerate(calculation.checks):
        column = check.column
        if column.whole_run or not (np.abs(after[number] - before[number]) > 0).any():
            continue
        guess, value = start, before[number]
        slope = (after[number] - value) / delta
        for _ in range(_MAX_ITERATIONS):
            new = guess + (column.value - value) / slope
            is_divisor = keeps_sign & (slope * guess * value < 0)
            guess = np.where(is_divisor & (new * guess <= 0), guess / _BACK_OFF, new)
            value = calculation.recompute({name: guess})[number]
            slope = (calculation.recompute({name: guess + delta})[number] - value) / delta
            if not (np.abs(value - column.value) > _CONVERGED * column.tolerance).any():
                break
        solved = np.abs(value - column.value) <= column.tolerance
        # The tolerance was worked out at the reading as it stands; it shrinks with the result.
        shrink = np.fmin(np.abs(column.value / before[number]), 1.0)
        tolerance = np.maximum(check.tolerance * shrink, column.tolerance)
        result[number] = np.where(solved, guess, np.nan), tolerance / np.abs(slope)
    return result


def _suspect(
    sheet: AuditedRun,
    calculation: Calculation,
    name: str,
    index: int,
    implied: dict[int, tuple[Floats, Floats]],
    series: Sequence[Finding],
) -> Iterator[_Suspect]:
    """The evidence against one reading at one point, if there is any."""
    intervals = {n: (value[index], error[index]) for n, (value, error) in implied.items()}
    intervals = {n: interval for n, interval in intervals.items() if np.isfinite(interval).all()}
    wrong = [number for number in intervals if calculation.checks[number].wrong[index]]
    if not wrong:
        return
    value, error = intervals[wrong[0]]
    agree = [n for n, (other, width) in intervals.items() if abs(other - value) <= error + width]
    if any(number not in agree and number not in wrong for number in intervals):
        return  # A correct cell confirms the reading.
    value, _ = min((intervals[number] for number in agree), key=lambda interval: interval[1])
    column, read = sheet.columns[name], float(sheet.numbers[name][index])
    weight = sheet.points.density[index] * sheet.points.gravity if column.unit.of_liquid else 1.0
    meant = float((value / weight - column.unit.offset) / column.unit.factor)
    digit = float(np.nanmin(resolution(column.cells)))
    # A series supports the implied value only if it points the same way.
    off_series = any(
        f.implied is None or abs(f.implied - meant) < abs(f.implied - read)
        for f in series
        if _is_about(f, name)
    )
    explained = tuple(number for number in wrong if number in agree)
    is_typo = bool(classify_typo(read, meant, digit))
    yield _Suspect(name, meant, digit, explained, off_series, is_typo)


def _is_about(finding: Finding, reading: str) -> bool:
    """A finding on a flow that was worked out names no reading, and is about its inputs."""
    is_input = finding.reading is None and reading in ("volume", "fill_time", "mass_flow")
    return finding.reading == reading or is_input


def _finding(
    sheet: AuditedRun, calculation: Calculation, index: int, tied: list[_Suspect]
) -> Finding:
    suspect, *others = tied
    checks = [calculation.checks[number] for number in suspect.explained]
    cells = join_words(list(dict.fromkeys(display_name(check.column.name) for check in checks)))
    value = format_value(suspect.implied, sheet.columns[suspect.name].unit.name, suspect.resolution)
    why = "stands off its series, and" if suspect.off_series else "does not fit:"
    why += f" {value} would give the printed {cells}"
    if (table := checks[0].column.table) not in (None, sheet.run.record.source_table):
        why += f" of table {table}"
    if others:
        why += f" (or the {join_words([display_name(s.name) for s in others], 'or')} is at fault)"
    finding = sheet.finding(suspect.name, index, suspect.implied, "reading", "error", why)
    if finding.quantity != suspect.name:
        return finding
    # No column of the archive holds this reading, so name the first result that it affects.
    result = cell_finding(checks[0], index)
    numbers = {key: getattr(result, key) for key in ("quantity", "printed", "recomputed", "unit")}
    return replace(finding, source_table=sheet.run.record.source_table, **numbers)
