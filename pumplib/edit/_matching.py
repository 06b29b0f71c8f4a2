"""Match the runs of a file with those that the lab has."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from pumplib.edit._known_runs import KnownRuns
from pumplib.edit._originals import possible_digests
from pumplib.edit._points import Points, describe_change
from pumplib.lab.records.run import RunRecord
from pumplib.sheets.options import SheetOptions
from pumplib.sheets.quantities import parse_condition
from pumplib.sheets.reader import Sheet

# Unrelated tests often share a point or two, such as the shut-off.
_FEWEST_SHARED = 3


@dataclass(frozen=True)
class Match:
    """The lab's run ``run_id``, and how a file's run differs from it, if it does.

    Its ``relation`` is one of:

    - ``same``: the same readings;
    - ``reread``: the same rows of the same file, read in another way;
    - ``changed``: the same test, whose table has been edited;
    - ``overlap``: another run, which has many of the same points.
    """

    run_id: str
    relation: Literal["same", "reread", "changed", "overlap"]
    difference: str = ""


@dataclass
class Candidate:
    """A run of the file, with the id that it would have in an empty lab."""

    name: str
    sheet: Sheet
    record: RunRecord
    points: Points
    match: Match | None = None


def match_runs(known: KnownRuns, candidates: Sequence[Candidate], options: SheetOptions) -> bool:
    """Give each of one file's runs its ``match``. Return whether the lab knows the file."""
    original = candidates[0].record.original
    assert original
    digests = possible_digests(candidates[0].sheet.original)
    claimed = _match_equal(known, candidates, options)
    if all(candidate.match for candidate in candidates):
        return True
    earlier = {kept.sha256 for name in claimed if (kept := known.record(name).original)}
    versions = known.from_files({*digests, *earlier}, original.file)
    identical = {name for name in versions if _digest(known.record(name)) in digests}
    _match_reread(known, _unmatched(candidates), identical - claimed, options)
    edited = versions - identical - claimed
    for candidate in _unmatched(candidates):
        if candidate.name in edited and candidate.name in _similar(known, candidate):
            candidate.match = _changed(known, candidate, candidate.name)
            edited.remove(candidate.name)
    for candidate in _unmatched(candidates):
        candidate.match = _match_similar(known, candidate, edited, versions | claimed)
    matches = [c.match for c in candidates if c.match and c.match.relation != "overlap"]
    # With no point in common, only its place in a file that the lab knows tells a run.
    edited -= {match.run_id for match in matches}
    for candidate in _unmatched(candidates) if matches else ():
        if candidate.name in edited:
            candidate.match = _changed(known, candidate, candidate.name)
    return bool(matches or identical)


def _match_equal(
    known: KnownRuns, candidates: Sequence[Candidate], options: SheetOptions
) -> set[str]:
    """Pair runs of equal readings one to one, since a file may hold two that are equal."""
    claimed: set[str] = set()
    # The surest pairs first, so that a new run does not take the match of an old one.
    for needs_id, needs_likeness in ((True, True), (False, True), (True, False), (False, False)):
        for candidate in _unmatched(candidates):
            free = [name for name in known.equal_to(candidate.points) if name not in claimed]
            free = [name for name in free if not _is_elsewhere(known, candidate, name, options)]
            in_force = [name for name in free if not known.record(name).withdrawn]
            for name in in_force or free:
                if needs_id and name != candidate.name:
                    continue
                difference = _other_facts(known, candidate, name)
                if not (needs_likeness and difference):
                    candidate.match = Match(name, "same", difference)
                    claimed.add(name)
                    break
    return claimed


def _is_elsewhere(known: KnownRuns, candidate: Candidate, name: str, options: SheetOptions) -> bool:
    """Whether the lab's run came from another worksheet, or other rows, of these very bytes."""
    original, sheet = known.record(name).original, candidate.sheet
    if original is None or original.sha256 != _digest(candidate.record):
        return False
    if original.sheet != sheet.worksheet:
        return True
    return bool(options.rows) and set(known.readings(name).origins).isdisjoint(
        sheet.readings.origins
    )


def _match_reread(
    known: KnownRuns, candidates: Sequence[Candidate], identical: set[str], options: SheetOptions
) -> None:
    """Other rows of the same bytes are another run. The same rows are not."""
    by_rows: dict[object, list[str]] = defaultdict(list)
    by_worksheet: dict[str | None, list[str]] = defaultdict(list)
    for name in sorted(identical, key=lambda name: (bool(known.record(name).withdrawn), name)):
        original = known.record(name).original
        assert original
        by_rows[original.sheet, known.readings(name).origins].append(name)
        by_worksheet[original.sheet].append(name)
    for candidate in candidates:
        sheet = candidate.sheet
        names = by_rows[sheet.worksheet, sheet.readings.origins]
        # A log's points stand at times, which cannot be compared with rows.
        if not (names or options.rows or options.split_by):
            names = [
                n for n in by_worksheet[sheet.worksheet] if sheet.windows or known.is_logged(n)
            ]
        if names:
            change = describe_change(known.points(names[0]), candidate.points)
            candidate.match = Match(names[0], "reread", change)


def _match_similar(
    known: KnownRuns, candidate: Candidate, edited: set[str], related: set[str]
) -> Match | None:
    """``related`` are the runs from any version of the file; ``edited``, those it now lacks."""
    overlap = None
    for name in _similar(known, candidate):
        record, stored = known.record(name), known.points(name)
        if name in edited and candidate.record.date in (None, record.date):
            return _changed(known, candidate, name)
        if len(stored.hydraulic & candidate.points.hydraulic) < _FEWEST_SHARED:
            continue
        is_reread = _digest(record) == _digest(candidate.record)
        if not is_reread and (name in related or _other_facts(known, candidate, name)):
            continue
        if stored.key == candidate.points.key:
            continue
        changed = _changed(known, candidate, name)
        if not is_reread and (changed.relation == "same" or candidate.points.includes(stored)):
            return changed
        if not (overlap or record.withdrawn):
            overlap = Match(name, "overlap")
    return overlap


def _similar(known: KnownRuns, candidate: Candidate) -> list[str]:
    """The runs that share more than half of the shorter one's points; the closest first."""
    size = len(candidate.points.hydraulic)
    shared = known.sharing(candidate.points)
    names = [n for n in shared if 2 * shared[n] > min(size, len(known.points(n).hydraulic))]
    return sorted(names, key=lambda n: (bool(known.record(n).withdrawn), -shared[n], n))


def _changed(known: KnownRuns, candidate: Candidate, name: str) -> Match:
    """An edit that `correct` has already made in the lab is no change."""
    change = describe_change(Points.of(known.corrected(name)[0]), candidate.points)
    if change:
        return Match(name, "changed", change)
    return Match(name, "same", _other_facts(known, candidate, name))


def _other_facts(known: KnownRuns, candidate: Candidate, name: str) -> str:
    """What the file's run states that the lab's does not, besides its readings."""
    new, old = candidate.record, known.record(name)
    facts = [
        _contrast(f"the {fact}", value, getattr(old, fact))
        for fact in ("pump", "date", "kind")
        if (value := getattr(new, fact)) and value != getattr(old, fact)
    ]
    return "; ".join([*facts, *_other_values(known, candidate, name)])


def _other_values(known: KnownRuns, candidate: Candidate, name: str) -> Iterator[str]:
    readings, corrected = known.corrected(name)
    stated = known.record(name).conditions
    for quantity, text in candidate.record.conditions.items():
        if not any(_is_equal(quantity, text, old.get(quantity)) for old in (corrected, stated)):
            yield _contrast(quantity, text, corrected.get(quantity))
    for quantity, column in candidate.sheet.readings.columns.items():
        unit, old = column.unit, readings.columns.get(quantity, column).unit
        if not math.isclose(unit.factor, old.factor) or unit.offset != old.offset:
            yield f"{quantity} is in {unit.name}, not {old.name}"


def _contrast(name: str, new: object, old: object) -> str:
    return f"{name} is {new}, " + (f"not {old}" if old else "which that run does not state")


def _is_equal(quantity: str, text: str, other: str | None) -> bool:
    if other is None or other == text:
        return other == text
    return math.isclose(parse_condition(quantity, text).si, parse_condition(quantity, other).si)


def _unmatched(candidates: Sequence[Candidate]) -> list[Candidate]:
    return [candidate for candidate in candidates if candidate.match is None]


def _digest(record: RunRecord) -> str | None:
    return record.original.sha256 if record.original else None
