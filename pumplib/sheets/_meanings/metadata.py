"""Read the title, date and conditions in the rows around a table."""

import datetime
import re
from dataclasses import dataclass, field

from pumplib.errors import InputError
from pumplib.sheets._headers import is_unit, read_header
from pumplib.sheets._meanings import conditions
from pumplib.sheets._meanings.conditions import IN_PROSE, Pair
from pumplib.sheets._meanings.dates import read_date
from pumplib.sheets._regions.table import SPEED, NumberedRows, is_value, name_rows
from pumplib.sheets._text import normalise
from pumplib.sheets.options import DecimalMark, SheetOptions
from pumplib.sheets.questions import Answer, Question, SheetError

_MOST_LINES = 50
_NOT_THE_TEST = re.compile(
    r"moteur|motor|nomin|rated|plaque|plate|max|kw|\d{3}\D+\d{3}", re.IGNORECASE
)
_NAMEPLATE = re.compile(
    r"\b(?:plaque|(?:name|rating ?)plate|rated|nominal\w*)\b[^:=\d]*:"
    r"|^(?:moteur|motor) ?:(?=.*\d ?(?:kw|hp|cv|ch)\b)",
    re.IGNORECASE,
)
_PHASES = {
    "1": r"monophas|single.phase",
    "3": r"triphas|three.phase",
    "": r"continu|\bdc\b|\bc\.c\b",
}
_HAS_VALUE = re.compile(r"[:=] ?\S*\d|\d ?[cm]?m\b")


@dataclass
class TableMetadata:
    """What the rows around a table say, and what is wrong with them.

    Attributes
    ----------
    text
        The notes.
    unused
        A line for each value that was not taken as a condition.
    passed_over
        The labels and values that gave no condition, other than a nameplate's.
    speeds
        The speeds mentioned in text, as in ``Test at 1450 rpm``. One that may not be the test's
        is an empty string.
    condition_rows
        The numbers of the rows that gave a condition.
    remembered, needed
        The conditions that come from a rig's earlier sheets, and those that a column needs.
    """

    title: str | None = None
    date: datetime.date | None = None
    conditions: dict[str, str] = field(default_factory=dict)
    text: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    passed_over: list[Pair] = field(default_factory=list)
    speeds: set[str] = field(default_factory=set)
    condition_rows: set[int] = field(default_factory=set)
    remembered: set[str] = field(default_factory=set)
    needed: set[str] = field(default_factory=set)
    questions: list[Question] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def take_remembered(self, name: str, value: str) -> None:
        """Use a value from the rig's earlier sheets, and say so."""
        self.conditions[name] = value
        self.remembered.add(name)
        self.warnings.append(
            f"{name} = {value}, as the rig remembers from an earlier sheet. "
            f"If this test's differs, give --set {name}=VALUE"
        )


def read_metadata(
    rows: NumberedRows, options: SheetOptions, decimal_mark: DecimalMark | None, delimiter: str
) -> TableMetadata:
    """Read the rows. A comma as the file's ``delimiter`` may have split a number in two."""
    reader = _Reader(options, decimal_mark)
    for number, row in rows:
        cells = [cell for cell in row if cell]
        if delimiter == "," and len(cells) > 1 and re.search(r"[:=] ?[-+]?\d+$", cells[0]):
            cells = [",".join(cells)]
        reader.read(number, row, cells)
    lines = [f"{text[:80]!r} -> a note, not used" for _, text in reader.unused[:_MOST_LINES]]
    if more := [number for number, _ in reader.unused[_MOST_LINES:]]:
        lines.append(f"{name_rows(more)} -> left out (numbers outside the table)")
    reader.metadata.unused = lines
    return reader.metadata


def phases_in(text: str) -> str:
    """The supply's phases, where the text names one kind of supply and no other."""
    found = [count for count, words in _PHASES.items() if re.search(words, text, re.IGNORECASE)]
    return found[0] if len(found) == 1 else ""


class _Reader:
    def __init__(self, options: SheetOptions, decimal_mark: DecimalMark | None) -> None:
        self.options, self.decimal_mark = options, decimal_mark
        self.metadata = TableMetadata()
        self.unused: list[tuple[int, str]] = []
        self.has_d1 = False

    def read(self, number: int, row: list[str], cells: list[str]) -> None:
        metadata, line = self.metadata, " ".join(cells)
        nameplate = _NAMEPLATE.search(line[:500])
        used, skipped = 0, []
        for pair in conditions.pairs_in(cells):
            # What follows `Nameplate:` describes the machine, and not the test.
            is_rated = bool(nameplate and line.rfind(pair.value) >= nameplate.end())
            if self._is_not_of_test(pair, is_rated):
                skipped.append(pair)
            elif self._take(number, pair):
                used += 1
            else:
                metadata.passed_over += [] if is_rated else [pair]
                if conditions.is_measurement(pair) and not SPEED.search(pair.value):
                    skipped.append(pair)
        if speed := any(row[:2]) and not nameplate and SPEED.search(line):
            is_clear = not _NOT_THE_TEST.search(line) and re.fullmatch(r"[\d ]+", speed[1])
            metadata.speeds.add(f"{speed[1].replace(' ', '')} rpm" if is_clear else "")
        listed = used + len(skipped) + bool(speed)
        is_prose = re.search(r"[^\W\d]{2}", line) and not line.startswith(("#", "sep="))
        is_unfilled = line.endswith(":") or (
            len(cells) > 1 and cells[0].endswith(":") and is_unit(cells[1]) and not row[1]
        )
        is_note = is_prose and not is_unfilled and (skipped or not used or IN_PROSE.search(line))
        if is_note and metadata.title is None and number <= 5 and len(cells) == 1:
            metadata.title = line[:200]
        elif is_note and len(metadata.text) < _MOST_LINES:
            metadata.text.append(line[:500])
        if sum(map(is_value, cells)) > listed or (_HAS_VALUE.search(line) and not listed):
            self.unused.append((number, line))
        else:
            self.unused += [(number, f"{pair.key} = {pair.value}") for pair in skipped]

    def _is_not_of_test(self, pair: Pair, is_rated: bool) -> bool:
        header = read_header(pair.key)
        # Beside d1, d2 may be a pipe's bore as well as the impeller.
        may_be_bore = self.has_d1 and normalise(header.name) == "d2"
        self.has_d1 |= normalise(header.name) == "d1"
        rated = {"speed", "flow", "mass_flow", "frequency"}
        return may_be_bore or (is_rated and bool(rated & {*header.meanings}))

    def _take(self, number: int, pair: Pair) -> bool:
        """Take the pair as the date or a condition, or ask about it. False if it is neither."""
        metadata, where = self.metadata, f"row {number}"
        if re.fullmatch("(test)?date(d?essai|oftest)?", normalise(pair.key)):
            try:
                metadata.date = read_date(pair.value) if re.search(r"\d", pair.value) else None
            except InputError as error:
                metadata.warnings.append(f"{where}: {error}")
            return True
        try:
            found = conditions.read_condition(pair, self.options, self.decimal_mark)
        except SheetError as error:
            metadata.questions += [Question(where, q.why, q.answers) for q in error.questions]
            return True
        if found is None:
            return False
        name, value = found
        metadata.condition_rows.add(number)
        before = metadata.conditions.setdefault(name, value)
        if not conditions.are_same(name, before, value):
            answers = tuple(Answer("set", text.replace(" ", ""), name) for text in (value, before))
            why = f"{name} is stated as both {before} and {value}. Choose:"
            metadata.questions.append(Question(where, why, answers))
        return True
