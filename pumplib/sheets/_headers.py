"""Read one header on its own: its name, its unit and what it may mean."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from pumplib.errors import InputError
from pumplib.sheets._text import normalise
from pumplib.sheets._vocabulary import (
    CHOICES,
    KNOWN_BY_UNIT,
    MEANINGS,
    NEED_A_UNIT,
    Match,
    Vocabulary,
    vocabulary_in_use,
)
from pumplib.sheets.quantities import QUANTITIES, Role
from pumplib.sheets.units import Unit, find_unit

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*(?:\([ag]\))?)[)\]}]")
_REFERENCES = {
    "absolute": re.compile(r"(?<![a-z])(?:absolue?|absolute|abs)\b\.?", re.IGNORECASE),
    "gauge": re.compile(
        r"(?<![a-z])(?:relative|rel|effective|gauge(?=[ _]pressure|$))\b\.?", re.IGNORECASE
    ),
}
_REFERENCE_SUFFIX = re.compile(r"(m?bar|psi|[kM]?Pa|kgf?/cm2) ?\(?([ag])\)?", re.IGNORECASE)
_POWER_OF_TEN = re.compile(r"(?:[·×x*./]|(?<=[(\[])) ?10(?:\^? ?[-+]?([1-9])|(0*))(?![\d,.]\d|\d)")
_VACUUM_UNIT = re.compile(r"([(\[][^()\[\]]+?)[ ,]+(?:vac|vacuum|(?:de )?vide)\.?(?=[)\]])", re.I)
_FULL_WIDTH = str.maketrans("（）［］【】〔〕／％：，", "()[][][]/%:,")
# Chinese needs no space before a unit.
_BEFORE_UNIT = re.compile(r" (?:in|en|em) |[ _,/]+|(?=%)|(?<=[^\x00-\u2e7f])(?=[A-Za-z°℃])")
_TIME_FORMAT = re.compile(r"[hms:]{4,}|[dmyja/-]{8,}.*|utc", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """``meanings`` are those that fit both name and unit; ``reference`` is gauge or absolute.

    ``exponent`` is the power of ten in a header such as ``Q·10-3``, which may mean a product or
    a quotient. With ``exponent_in_unit``, as in ``(10^5 Pa)``, it has only one meaning.
    ``needs_unit`` holds the meanings that a header with no unit could have with one, as
    ``Frequency`` has if its cells or its value are in Hz.
    """

    text: str
    name: str
    unit: str
    meanings: tuple[str, ...] = ()
    reference: str = ""
    exponent: int = 0
    exponent_in_unit: bool = False
    needs_unit: tuple[str, ...] = ()


def dimension_of(meaning: str) -> str:
    """A meaning's dimension. An ambiguous meaning has that of its first choice."""
    if meaning == "date":
        return "time"
    return QUANTITIES[CHOICES[meaning][0] if meaning in CHOICES else meaning].dimension


_DIMENSIONS = list(dict.fromkeys(map(dimension_of, (*MEANINGS, *NEED_A_UNIT))))


def conditions_among(meanings: Iterable[str]) -> list[str]:
    """The meanings that may be stated once for a whole run."""
    return [m for m in meanings if m in QUANTITIES and Role.CONDITION in QUANTITIES[m].role]


def unit_in(text: str, dimension: str) -> Unit | None:
    """The unit, if ``text`` spells one of that dimension."""
    if dimension == "flow":
        text = re.sub(r"^1 ?/", "l/", text)  # The letter l, as text extraction leaves it.
    text = re.sub(r"[ .·]([a-z]+)\^?-1$", r"/\1", text)
    if dimension in ("head", "pressure") and normalise(text) in ("metres", "meters", "metre"):
        text = "m"
    if dimension == "time" and normalise(text) == "ms":
        return Unit("ms", 1e-3) if "/" not in text else None
    for spelling in (text, re.sub(r"(?<=[a-z3])[ _](?=[a-z])", "/", text)):
        try:
            return find_unit(spelling, dimension)
        except InputError:
            continue
    return None


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    text = _REFERENCE_SUFFIX.sub(r"\1", text)
    return bool(text) and len(text) < 20 and any(unit_in(text, d) for d in _DIMENSIONS)


def read_header(text: str) -> Header:
    """Split a header into name and unit, and look the name up.

    >>> read_header("Motor Torque t [Nm]").meanings, read_header("T (°C)").meanings
    (('torque',), ('temperature',))
    """
    return _read_header(text, vocabulary_in_use())


@lru_cache(maxsize=4096)
def _read_header(text: str, vocabulary: Vocabulary) -> Header:
    if not text or len(text) > 150:
        return Header(text, text, "")
    if (narrow := text.translate(_FULL_WIDTH)) != text:
        return replace(read_header(narrow), text=text)
    if factor := _POWER_OF_TEN.search(text.partition("=")[0]):
        unscaled = read_header(f"{text[: factor.start()]}{text[factor.end() :]}".strip())
        exponent = int(factor[1] or len(factor[2]) + 1)
        if re.match(r" ?10\^? ?[-+]?[1-9] \w", text[factor.start() :]):
            exponent *= -1 if "-" in factor[0] else 1
            return replace(unscaled, text=text, exponent=exponent, exponent_in_unit=True)
        return replace(unscaled, text=text, exponent=exponent)
    if _VACUUM_UNIT.search(text):
        return replace(read_header(_VACUUM_UNIT.sub(r" vacuum \1", text)), text=text)
    splits = _name_unit_splits(text)
    headers = [_header(text, name, unit, vocabulary) for name, unit in splits]
    known = next((header for header in headers if header.meanings), None)
    if known and not known.unit:
        known = next((header for header in headers if _ends_in_unit(header, known)), known)
    if known is None and is_unit(bare := text.strip("()[] ")) and len(bare) > 1:
        meanings = tuple(m for m in KNOWN_BY_UNIT if unit_in(bare, dimension_of(m)))
        # U_min is a voltage's name as well as a spelling of U/min.
        return Header(text, text, bare, () if re.fullmatch("(?i)u[ _]min", bare) else meanings)
    if text == "H m":  # As catalogues print it; without the space it is a symbol.
        return headers[-1]
    if known and normalise(text) == "bhp":
        return Header(text, text, "hp", known.meanings)
    return known or next((header for header in headers if header.unit), headers[0])


def _ends_in_unit(split: Header, whole: Header) -> bool:
    """Whether a name ends in its unit, though the letters also spell a symbol, as in ``H/m``."""
    if not (split.unit and split.meanings and {*split.meanings} <= {*whole.meanings}):
        return False
    is_marked = re.search(rf"(?:/ ?| (?:in|en|em) ){re.escape(split.unit)}$", split.text)
    return bool(is_marked and unit_in(split.unit, dimension_of(split.meanings[0])))


def _name_unit_splits(text: str) -> list[tuple[str, str]]:
    """The ways to split a header into name and unit, the most likely first."""
    groups = list(_BRACKETS.finditer(text))
    found = []
    for group in reversed(groups):
        inside = group[1].strip()
        if is_unit(_without_reference(inside)[0]):
            found.append((f"{text[: group.start()]} {text[group.end() :]}", inside))
    if found:
        return found
    found.append((text, ""))
    for separator in _BEFORE_UNIT.finditer(text):
        rest = text[separator.end() :]
        if separator.start() and rest != "1" and is_unit(_without_reference(rest)[0]):
            found.append((text[: separator.start()], rest))
    if groups and len(found) == 1:
        last = groups[-1]
        unit = "" if _TIME_FORMAT.fullmatch(last[1]) else last[1].strip()
        found.append((f"{text[: last.start()]} {text[last.end() :]}", unit))
    return found


def _without_reference(text: str) -> tuple[str, str]:
    """The text without a word or suffix for ``gauge`` or ``absolute``, and which it had."""
    if match := _REFERENCE_SUFFIX.fullmatch(text):
        return match[1], "absolute" if match[2] in "aA" else "gauge"
    for reference, pattern in _REFERENCES.items():
        if pattern.search(text):
            return pattern.sub("", text).strip(" ,"), reference
    return text, ""


def _header(text: str, name: str, unit: str, vocabulary: Vocabulary) -> Header:
    name = name.strip(" :#")
    unit, reference = _without_reference(unit)
    among = [meaning for meaning in NEED_A_UNIT if not unit or _fits(unit, meaning)]
    possible = vocabulary.look_up(name, among).meanings if among else ()
    if unit and possible:
        return Header(text, name, unit, possible)
    if name.casefold() in QUANTITIES and "_" in name and name.casefold() not in NEED_A_UNIT:
        # A quantity's exact name, such as `inlet_vacuum`, has no other meaning.
        return Header(text, name, unit, (name.casefold(),), reference)
    match = _match(name, unit, vocabulary)
    meanings, reference = list(match.meanings), match.reference or reference
    matching = [meaning for meaning in meanings if unit and unit_in(unit, dimension_of(meaning))]
    is_symbol = len(meanings) > 1 or len(normalise(name)) < 4
    if not matching and is_unit(unit) and (is_symbol or match.is_translated):
        meanings = []  # The unit is that of something else, as in V (m/s) or Tensão (MPa).
    if match.is_translated and matching == ["head"] and unit.casefold() in ("cm", "mm"):
        meanings = matching = []  # `Altura (cm)` is more often a level in a tank.
    if normalise(unit) == "hz":  # `Speed (Hz)` may be the shaft's or the supply's: it is asked.
        meanings = [m for m in match.meanings if m == "speed" and _BRACKETS.search(text)]
    return Header(text, name, unit, tuple(matching or meanings), reference, needs_unit=possible)


def _match(name: str, unit: str, vocabulary: Vocabulary) -> Match:
    """What a name means. Only that of a pressure may hold a word for gauge or absolute."""
    match = vocabulary.look_up(name)
    if match.reference:
        pressures = tuple(filter(_is_pressure, match.meanings))
        match = replace(match, meanings=pressures) if pressures else Match()
    if not match.meanings or (unit and unit_in(unit, "pressure")):
        bare_name, reference = _without_reference(_BRACKETS.sub(r" \1", name).strip())
        bare = vocabulary.look_up(bare_name) if reference else Match()
        if pressures := tuple(filter(_is_pressure, bare.meanings)):
            return replace(bare, meanings=pressures, reference=reference)
    return match


@lru_cache(maxsize=4096)
def _fits(unit: str, meaning: str) -> bool:
    """A plain number does not: a drive's setting may run to 255 as well as to 1."""
    found = unit_in(unit, dimension_of(meaning))
    return found is not None and found.name != "1"


def _is_pressure(meaning: str) -> bool:
    return dimension_of(meaning) == "pressure"
