"""Trace the printed cells that disagree at a point back to one reading, where the evidence does."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pumplib.analysis.audit._chain import Chain
from pumplib.analysis.audit._digits import shown, slip_between
from pumplib.analysis.audit._finding import Finding
from pumplib.analysis.audit._names import listed, spoken
from pumplib.analysis.audit._sheet import AuditedRun
from pumplib.analysis.audit._verdicts import chain_findings, slip
from pumplib.analysis.resolution import resolution
from pumplib.physics._types import Floats


@dataclass(frozen=True)
class _Suspect:
    """A reading, the value that would mend the ``explained`` verdicts, and the case against it."""

    name: str
    implied: float
    step: float
    explained: tuple[int, ...]
    off_series: bool
    hand_slip: bool

    @property
    def case(self) -> tuple[bool, int, bool]:
        return self.off_series, len(self.explained), self.hand_slip


def printed_findings(sheet: AuditedRun, chain: Chain, series: Sequence[Finding]) -> list[Finding]:
    """The findings on printed values, with the ``series`` findings that they do not absorb."""
    found: list[Finding] = []
    explained: set[tuple[int, int]] = set()
    wrong = sorted(
        {int(i) for v in chain.verdicts if not v.cells.once for i in v.gross.nonzero()[0]}
    )
    implied = {name: _implied(chain, name) for name in sheet.columns} if wrong else {}
    for index in wrong:
        here = [finding for finding in series if finding.point == index + 1]
        suspects = [
            s for name in implied for s in _suspect(sheet, chain, name, index, implied[name], here)
        ]
        suspects.sort(key=lambda suspect: suspect.case, reverse=True)
        if suspects and (suspects[0].off_series or len(suspects[0].explained) > 1):
            tied = [suspect for suspect in suspects if suspect.case == suspects[0].case]
            found.append(_finding(sheet, chain, index, tied))
            explained |= {(number, index) for number in tied[0].explained}
            series = [f for f in series if f not in here or not _names(f, tied[0].name)]
    return [*found, *series, *chain_findings(chain, explained)]


def _implied(chain: Chain, name: str) -> dict[int, tuple[Floats, Floats]]:
    """For each verdict that depends on a reading: the reading that each cell implies, ± what."""
    start = chain.given[name].value[0]
    nudge = 1e-6 * np.nanmax(np.abs(start), initial=1e-12)
    before, after = chain.recompute({}), chain.recompute({name: start + nudge})
    result = {}
    for number, verdict in enumerate(chain.verdicts):
        if verdict.cells.once or not (np.abs(after[number] - before[number]) > 0).any():
            continue
        guess, value = start, before[number]
        slope = (after[number] - value) / nudge
        for _ in range(12):
            new = guess + (verdict.cells.value - value) / slope
            # Newton's step overshoots on a divisor, which keeps its sign.
            divides = (new * guess <= 0) & (slope * guess * value < 0) & ("pressure" not in name)
            guess = np.where(divides & ("vacuum" not in name), guess / 4, new)
            value = chain.recompute({name: guess})[number]
            slope = (chain.recompute({name: guess + nudge})[number] - value) / nudge
            if not (np.abs(value - verdict.cells.value) > verdict.cells.half / 10).any():
                break
        solved = np.abs(value - verdict.cells.value) <= verdict.cells.half
        # The tolerance was worked out at the reading as it stands; it shrinks with the result.
        shrink = np.fmin(np.abs(verdict.cells.value / before[number]), 1.0)
        half = np.maximum(verdict.half * shrink, verdict.cells.half)
        result[number] = np.where(solved, guess, np.nan), half / np.abs(slope)
    return result


def _suspect(
    sheet: AuditedRun,
    chain: Chain,
    name: str,
    index: int,
    implied: dict[int, tuple[Floats, Floats]],
    series: Sequence[Finding],
) -> Iterator[_Suspect]:
    spans = {n: (value[index], half[index]) for n, (value, half) in implied.items()}
    spans = {n: span for n, span in spans.items() if np.isfinite(span).all()}
    wrong = [number for number in spans if chain.verdicts[number].wrong[index]]
    if not wrong:
        return
    value, half = spans[wrong[0]]
    agree = [n for n, (other, width) in spans.items() if abs(other - value) <= half + width]
    if any(number not in agree and number not in wrong for number in spans):
        return  # A sound cell vouches for the reading.
    value, half = min((spans[number] for number in agree), key=lambda span: span[1])
    column, read = sheet.columns[name], float(sheet.numbers[name][index])
    weight = sheet.points.density[index] * sheet.points.gravity if column.unit.of_liquid else 1.0
    meant = float((value / weight - column.unit.offset) / column.unit.factor)
    step = float(np.nanmin(resolution(column.cells)))
    # A series vouches for the implied value only if it points the same way.
    off_series = any(
        _names(f, name) and (f.implied is None or abs(f.implied - meant) < abs(f.implied - read))
        for f in series
    )
    explained = tuple(number for number in wrong if number in agree)
    yield _Suspect(name, meant, step, explained, off_series, bool(slip_between(read, meant, step)))


def _names(finding: Finding, reading: str) -> bool:
    timed = finding.reading is None and reading in ("volume", "fill_time")
    return finding.reading == reading or timed


def _finding(sheet: AuditedRun, chain: Chain, index: int, tied: list[_Suspect]) -> Finding:
    suspect, *others = tied
    verdicts = [chain.verdicts[number] for number in suspect.explained]
    cells = listed(list(dict.fromkeys(spoken(verdict.cells.name) for verdict in verdicts)))
    unit = sheet.columns[suspect.name].unit.name
    why = "stands off its series, and" if suspect.off_series else "does not fit:"
    why += f" {shown(suspect.implied, unit, suspect.step)} would give the printed {cells}"
    if (table := verdicts[0].cells.table) not in (None, sheet.run.record.source_table):
        why += f" of table {table}"
    if others:
        why += f" (or the {listed([spoken(other.name) for other in others], 'or')} is at fault)"
    finding = sheet.blame(suspect.name, index, suspect.implied, "reading", "error", why)
    if finding.quantity != suspect.name:
        return finding
    # No column of the archive holds this reading, so name the first result that it spoils.
    spoiled = slip(verdicts[0], index)
    numbers = {key: getattr(spoiled, key) for key in ("quantity", "printed", "recomputed", "unit")}
    return replace(finding, source_table=sheet.run.record.source_table, **numbers)
