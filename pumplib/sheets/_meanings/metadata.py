"""Read the title, date and conditions in the rows around a table."""

import datetime
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from pumplib.errors import InputError
from pumplib.sheets._headers import conditions_among, dimension_of, is_unit, read_header, unit_in
from pumplib.sheets._numbers import NumberParser, is_blank, split_value
from pumplib.sheets._regions.table import SPEED, NumberedRows, is_value
from pumplib.sheets._text import normalise
from pumplib.sheets.options import DecimalMark, SheetOptions
from pumplib.sheets.quantities import QUANTITIES, parse_condition
from pumplib.sheets.units import Unit, unit_names

_MONTHS = ["jan", "fe[bv]", "mar", "a[pv]r", "ma[yi]", "jun|juin", "jul|juil", "aug|aou", "sep"]
_MONTHS += ["oct", "nov", "dec"]
# A condition inside a sentence, such as a caption.
_IN_PROSE = re.compile(
    r"(hauteur d'aspiration|suction lift|fonctionnement)(?: de| of)? (-?[\d.,]+ ?(?:c?m|ft|h))\b"
)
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
# The next two match a line that seems to state a value, and one such as `Speed 2900 rpm`.
_HAS_VALUE = re.compile(r"[:=] ?\S*\d|\d ?[cm]?m\b")
_LABEL_AND_VALUE = re.compile(r"(\D{4,40}) ([-+]?\d[\d ]*\S* ?\S+)")
_EXAMPLE_UNITS = {"flow": "m3/h", "pressure": "bar", "power": "kW", "fraction": "%", "volume": "l"}


@dataclass
class TableMetadata:
    """What the rows around a table say, and what is wrong with them.

    ``text`` holds the notes, and ``unused`` the values that were not taken as conditions.
    ``speeds`` are those mentioned in text, as in ``Test at 1450 rpm``. One that may not be the
    test's speed is an empty string.
    """

    title: str | None = None
    date: datetime.date | None = None
    conditions: dict[str, str] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)
    speeds: set[str] = field(default_factory=set)
    text: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def example_unit(quantity: str, number: str = "") -> str:
    """The unit to show in an example, beside ``number``."""
    if quantity == "density" and re.fullmatch(r"\d([.,]\d*)?", number):
        return "kg/l"
    if quantity.endswith(("impeller", "diameter")):
        return "mm"
    if quantity == "exposure":
        return "h"
    dimension = dimension_of(quantity)
    return _EXAMPLE_UNITS.get(dimension, unit_names(dimension)[0])


def read_metadata(
    rows: NumberedRows, options: SheetOptions, decimal_mark: DecimalMark | None, delimiter: str
) -> TableMetadata:
    """Read the rows. A comma as the file's ``delimiter`` may have split a number in two."""
    metadata, has_d1 = TableMetadata(), False
    for number, row in rows:
        cells = [cell for cell in row if cell]
        if delimiter == "," and len(cells) > 1 and re.search(r"[:=] ?[-+]?\d+$", cells[0]):
            cells = [",".join(cells)]
        line, is_used = " ".join(cells), False
        pairs, skipped = list(_key_values(cells)), []
        nameplate = _NAMEPLATE.search(line[:500])
        for key, value in pairs:
            # What follows `Nameplate:` describes the machine, and not the test.
            is_rated = nameplate and line.rfind(value) >= nameplate.end()
            # Beside d1, d2 may be a pipe's bore as well as the impeller.
            may_be_bore = has_d1 and normalise(read_header(key).name) == "d2"
            has_d1 |= normalise(read_header(key).name) == "d1"
            if may_be_bore or (is_rated and {"speed", "flow"} & {*read_header(key).meanings}):
                skipped.append(f"{key} = {value}")
                continue
            try:
                if re.fullmatch("(test)?date(d?essai|oftest)?", normalise(key)):
                    if re.search(r"\d", value):
                        metadata.date = read_date(value)
                    is_used = True
                elif found := _condition(key, value, options, decimal_mark):
                    _add_condition(metadata.conditions, *found)
                    is_used = True
                elif _is_measurement(key, value, options):
                    skipped.append(f"{key} = {value}")
            except InputError as error:
                messages = metadata.warnings if "date" in normalise(key) else metadata.problems
                messages.append(f"row {number}: {error}")
        metadata.unused += skipped[: max(0, 50 - len(metadata.unused))]
        if any(row[:2]) and not nameplate and (speed := SPEED.search(line)):
            is_clear = not _NOT_THE_TEST.search(line) and re.fullmatch(r"[\d ]+", speed[1])
            metadata.speeds.add(f"{speed[1].replace(' ', '')} rpm" if is_clear else "")
        is_prose = re.search(r"[^\W\d]{2}", line) and not line.startswith(("#", "sep="))
        is_unfilled = line.endswith(":") or (
            len(cells) > 1 and cells[0].endswith(":") and is_unit(cells[1]) and not row[1]
        )
        if is_prose and not is_unfilled and (skipped or not is_used or _IN_PROSE.search(line)):
            if metadata.title is None and number <= 5 and len(cells) == 1:
                metadata.title = line[:200]
            elif len(metadata.text) < 50:
                metadata.text.append(line[:500])
                if _HAS_VALUE.search(line) and not (skipped or is_used or SPEED.search(line)):
                    metadata.unused.append(line)
    return metadata


def phases_in(text: str) -> str:
    """The supply's phases, where the text names one kind of supply and no other."""
    found = [count for count, words in _PHASES.items() if re.search(words, text, re.IGNORECASE)]
    return found[0] if len(found) == 1 else ""


def condition_text(name: str, number: str, unit: Unit) -> str:
    """A condition's value as labdata states it. An impossible value raises ``InputError``."""
    text = number if unit.name == "1" else f"{number} {unit.name}"
    parse_condition(name, text)
    return text


def _is_measurement(key: str, value: str, options: SheetOptions) -> bool:
    """Whether a key and value give a number with a unit, which no ``--set`` flag replaces."""
    (number, unit), header = split_value(value), read_header(key)
    if is_value(key) or SPEED.search(value) or {*header.meanings} & {*options.conditions}:
        return False
    return bool(number) and is_unit(unit or header.unit)


def _add_condition(conditions: dict[str, str], name: str, value: str) -> None:
    before = conditions.setdefault(name, value)
    if parse_condition(name, before).si != parse_condition(name, value).si:
        raise InputError(
            f"{name} is stated as both {before} and {value}. "
            f"Choose with --set {name}={value.replace(' ', '')}"
        )


def _key_values(cells: list[str]) -> Iterator[tuple[str, str]]:
    """Each ``key: value`` of a row, whether in one cell or in several."""
    for index, cell in enumerate(cells):
        for part in re.split(r";|, (?=[^\W\d])", cell[:500].lstrip("#/ ")):
            key, *values = (piece.strip() for piece in re.split("[:=]", part, maxsplit=1))
            if values and values[0]:
                yield key, re.sub(r"^\w{1,3} ?= ?", "", values[0])
            elif prose := _IN_PROSE.search(part):
                yield prose[1], prose[2]
            elif rest := [c for c in cells[index + 1 : index + 4] if c not in (":", "=")]:
                if len(rest) > 1 and is_unit(unit := rest[1].strip("()[]")):
                    yield f"{key} [{unit}]", rest[0]
                elif len(rest) > 1 and is_unit(unit := rest[0].strip("()[]")):
                    yield f"{key} [{unit}]", rest[1]
                else:
                    yield key, rest[0]
            elif (bare := _LABEL_AND_VALUE.fullmatch(part)) and is_unit(split_value(bare[2])[1]):
                yield bare[1], bare[2]
        if ":" in cell and (prose := _IN_PROSE.search(cell)):
            yield prose[1], prose[2]


def _condition(
    key: str, value: str, options: SheetOptions, decimal_mark: DecimalMark | None
) -> tuple[str, str] | None:
    """The name of the condition that a key and value state, and its value with the unit."""
    number, rest = split_value(value)
    header = read_header(key)
    meanings = [key.casefold()] if key.casefold() in QUANTITIES else header.meanings
    names = conditions_among(meanings)
    key_is_unit = is_unit(key) and len(key) > 1 and rest
    if not number or not names or header.exponent or is_blank(value) or key_is_unit:
        return None
    words = rest.rstrip(".").split()
    unit_texts = [" ".join(words[:n]) for n in (3, 2, 1)] if words else [header.unit]
    for name in names:
        if name in options.conditions:
            return None
        if unit := next(filter(None, (unit_in(s, dimension_of(name)) for s in unit_texts)), None):
            digits = NumberParser([number], options.decimal, decimal_mark)(number)
            return name, condition_text(name, digits, unit)
    is_symbol = len(normalise(header.name)) < 3 and normalise(header.name) != "sg"
    if len(meanings) > 1 or is_symbol or (rest and is_unit(words[0])):
        return None  # A lone letter, or a word with another sense, such as `Tension: 3 bar`.
    raise InputError(
        f"{key!r} is {value[:60]!r}, with no unit of {dimension_of(names[0])}. State it, as in "
        f"--set {names[0]}={number.replace(' ', '')}{example_unit(names[0], number)}"
    )


def read_date(text: str) -> datetime.date:
    """A date in any usual spelling that can be read only one way.

    >>> read_date("14 févr. 2024"), read_date("03/14/2024 10:30")
    (datetime.date(2024, 2, 14), datetime.date(2024, 3, 14))
    """
    if re.fullmatch(r"[3-6]\d{4}([.,]\d+)?", text):  # A spreadsheet's count of days.
        return datetime.date(1899, 12, 30) + datetime.timedelta(int(text[:5]))
    day = re.sub(r"[ T]\d{1,2}[:h]\d\d.*", "", text)
    numbers = re.findall(r"\d{1,8}", day)
    if len(numbers) == 1 and len(numbers[0]) == 8:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    words = [normalise(word) for word in re.findall(r"[^\W\d]{3,}", day)]
    named = [n for word in words for n, month in enumerate(_MONTHS, 1) if re.match(month, word)]
    orders = []
    if named and len(numbers) == 2:
        first, second = numbers if len(numbers[0]) == 4 else numbers[::-1]
        orders = [(first, str(named[-1]), second)]
    elif len(numbers) == 3:
        a, b, c = numbers
        orders = [(a, b, c)] if len(a) == 4 else [(c, b, a), (c, a, b)][: 1 if "." in day else 2]
    found = set()
    for year, month, number in orders:
        with suppress(ValueError):
            full_year = datetime.datetime.strptime(year, "%y" if len(year) == 2 else "%Y").year
            found.add(datetime.date(full_year, int(month), int(number)))
    if len(found) == 1:
        return found.pop()
    flags = " or ".join(f"--date {date}" for date in sorted(found)) or "--date YYYY-MM-DD"
    raise InputError(f"the date {text[:40]!r} is unclear, and was not taken. `add` takes {flags}")
