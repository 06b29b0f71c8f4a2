"""Read one condition, from a line such as ``speed: 2900 rpm`` or ``Vitesse | 2900 | tr/min``."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from pumplib.errors import InputError
from pumplib.sheets._headers import conditions_among, dimension_of, is_unit, read_header, unit_in
from pumplib.sheets._meanings.examples import example_unit
from pumplib.sheets._numbers import (
    NumberParser,
    ask_decimal_mark,
    clock_duration,
    describe_error,
    interpretations,
    is_blank,
    is_error,
    rough_numbers,
    split_value,
)
from pumplib.sheets._regions.table import is_value
from pumplib.sheets._text import normalise
from pumplib.sheets._vocabulary import NEED_A_UNIT
from pumplib.sheets.options import IGNORE, DecimalMark, SheetOptions
from pumplib.sheets.quantities import QUANTITIES, parse_condition
from pumplib.sheets.questions import Answer, Question, SheetError, error_for
from pumplib.sheets.units import Unit

# A condition inside a sentence, such as a caption.
IN_PROSE = re.compile(
    r"(hauteur d'aspiration|suction lift|fonctionnement)(?: de| of)? (-?[\d.,]+ ?(?:c?m|ft|h))\b"
)
_LABEL_AND_VALUE = re.compile(r"(\D{4,40}) ([-+]?\d[\d ]*\S* ?\S+)")
_BEFORE_NUMBER = re.compile(r"(?:[~≈Øø⌀φ]|approx\.?|about|env\.?|environ|ca\.) ?(?=[-+]?\d)", re.I)
# After one of these, words describe a thing, as in `Impeller: bronze`. They state no value.
_DESCRIBED = ("impeller", "flow", "mass_flow", "volume", "voltage", "phases", "exposure")
# Words that say no more than what is assumed anyway.
_USUAL = re.compile(
    r"water|eau|agua|acqua|wasser|ambi|room|standard|normal|atmos|const|variab|nominal|rated|max"
    r"|fix|none|aucun|negli"
)


class Pair(NamedTuple):
    """A label and what follows it. ``is_marked`` if the line shows that they go together."""

    key: str
    value: str
    is_marked: bool = False


def pairs_in(cells: list[str]) -> Iterator[Pair]:
    """Each ``key: value`` of a row, whether in one cell or in several."""
    for index, cell in enumerate(cells):
        if is_value(cell):
            continue
        for part in re.split(r";|, (?=[^\W\d])", cell[:500].lstrip("#/ ")):
            key, *values = (piece.strip() for piece in re.split("[:=]", part, maxsplit=1))
            if values and values[0]:
                yield Pair(key, re.sub(r"^\w{1,3} ?= ?", "", values[0]), is_marked=True)
            elif prose := IN_PROSE.search(part):
                yield Pair(prose[1], prose[2])
            elif rest := [c for c in cells[index + 1 : index + 4] if c not in (":", "=")]:
                if len(rest) > 1 and is_unit(unit := rest[1].strip("()[] =")):
                    yield Pair(f"{key} [{unit}]", rest[0], is_marked=True)
                elif len(rest) > 1 and is_unit(unit := rest[0].strip("()[]")):
                    yield Pair(f"{key} [{unit}]", rest[1])  # Or a form's blank, then a remark.
                else:
                    yield Pair(key, rest[0], is_marked=bool(values) or len(cells) == 2)
            elif (bare := _LABEL_AND_VALUE.fullmatch(part)) and is_unit(split_value(bare[2])[1]):
                yield Pair(bare[1], bare[2])
        if ":" in cell and (prose := IN_PROSE.search(cell)):
            yield Pair(prose[1], prose[2])


def read_condition(
    pair: Pair, options: SheetOptions, decimal_mark: DecimalMark | None
) -> tuple[str, str] | None:
    """The name of the condition that a pair states, and its value with the unit.

    It is None if the pair states none. One that is named but unreadable raises ``SheetError``.
    """
    key, value, header = pair.key, pair.value, read_header(pair.key)
    if header.needs_unit and is_unit(unit_text := split_value(value)[1]):
        header = read_header(f"{key} ({unit_text})")
    is_exact = key.casefold() in QUANTITIES and key.casefold() not in NEED_A_UNIT
    meanings = [key.casefold()] if is_exact else header.meanings
    names = conditions_among(meanings)
    is_left_blank = is_blank(value) and value != "?"
    if not names or header.exponent or is_left_blank or {*names} & {*options.conditions}:
        return None
    # A lone letter, or a word with several senses, may mean something else.
    is_symbol = len(normalise(header.name)) < 3 and normalise(header.name) not in ("sg", "ρ")
    is_certain = len(meanings) == 1 and not (is_symbol and header.name.isascii())
    if is_error(value):
        if is_certain or header.unit:
            raise _question(
                names[0], f"{key!r}: {describe_error(value)} Or state it, as in:", header.unit
            )
        return None
    if start := _BEFORE_NUMBER.match(value):
        value = value[start.end() :]
    if dimension_of(names[0]) == "time":
        value = clock_duration(value, header.unit)
    number, rest = split_value(value)
    if not number:
        if is_certain and pair.is_marked and _should_be_number(names[0], value):
            raise _question(
                names[0], f"{key!r} is {value[:60]!r}, not a number. State it, as in:", header.unit
            )
        return None
    if is_unit(key) and len(key) > 1 and rest:
        return None
    words = rest.rstrip(".").split()
    unit_texts = [" ".join(words[:n]) for n in (3, 2, 1)] if words else [header.unit]
    for name in names:
        if unit := next(filter(None, (unit_in(s, dimension_of(name)) for s in unit_texts)), None):
            return name, _value_text(name, number, unit, options, decimal_mark)
    if len(meanings) > 1 or is_symbol or (rest and is_unit(words[0])):
        return None  # Such as `Tension: 3 bar`.
    if re.match(r"[-/]? ?\d", rest):
        why = f"{key!r} is {value[:60]!r}, which is not one plain number. State it, as in:"
        raise _question(names[0], why, words[-1])
    why = f"{key!r} is {value[:60]!r}, with no unit of {dimension_of(names[0])}. State it, as in:"
    raise _question(names[0], why, "", number.replace(" ", ""))


def _should_be_number(name: str, value: str) -> bool:
    """Whether words stand where the value of this condition should."""
    if is_unit(value.strip("()[]")) or read_header(value).meanings or value.endswith(":"):
        return False  # A blank in a form, or a row of headers.
    if name in _DESCRIBED:
        units = re.findall(r"\d ?([^\d\s.,]\S*)", value)
        return any(unit_in(unit.rstrip(".,)"), dimension_of(name)) for unit in units)
    if re.search(r"\d", value):
        return True
    return bool(normalise(value) or "?" in value) and not _USUAL.search(normalise(value))


def _value_text(
    name: str, number: str, unit: Unit, options: SheetOptions, decimal_mark: DecimalMark | None
) -> str:
    digits = NumberParser([number], options.decimal, decimal_mark)(number)
    if digits is None and interpretations(number):
        raise error_for(ask_decimal_mark("", number))
    if digits is None:
        raise _question(
            name, f"{number[:60]!r} is not a number. State the {name}, as in:", unit.name
        )
    try:
        return condition_text(name, digits, unit)
    except InputError as error:
        raise _question(name, f"{error} State it, as in:", unit.name) from None


def _question(name: str, why: str, unit: str, number: str = "") -> SheetError:
    known = unit_in(unit, dimension_of(name)) if unit else None
    unit = known.name if known else example_unit(name, rough_numbers([number]))
    example = Answer("set", (number or "VALUE") + unit * (unit != "1"), name, is_example=True)
    return error_for(Question("", why, (example, Answer("set", IGNORE, name))))


def condition_text(name: str, number: str, unit: Unit) -> str:
    """A condition's value as labdata states it. An impossible value raises ``InputError``."""
    text = number if unit.name == "1" else f"{number} {unit.name}"
    parse_condition(name, text)
    return text


def are_same(name: str, first: str, second: str) -> bool:
    """Whether two texts state one value. In two units, they may differ by their rounding."""
    a, b = parse_condition(name, first), parse_condition(name, second)
    if a.unit == b.unit:
        return a.si == b.si
    # 0.2 % allows for a rounded factor of conversion.
    allowed = max(_half_digit(first) * a.unit.factor, _half_digit(second) * b.unit.factor)
    return abs(a.si - b.si) <= max(allowed, 0.002 * abs(a.number) * a.unit.factor) * (1 + 1e-9)


def _half_digit(text: str) -> float:
    return 0.5 * 10.0 ** int(Decimal(text.split()[0]).as_tuple().exponent)


def is_measurement(pair: Pair) -> bool:
    """Whether a pair gives a number with a unit."""
    number, unit = split_value(pair.value)
    return bool(number) and not is_value(pair.key) and is_unit(unit or read_header(pair.key).unit)
