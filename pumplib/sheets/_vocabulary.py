"""The words and symbols of the trade: the files in ``vocabulary/``, and a lab's own.

A name may have several meanings, and the unit then tells ``T`` from ``T``. A meaning that ends in
``?`` is ambiguous: the rest of the sheet decides it, or the user does.
"""

import difflib
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from pathlib import Path

from pumplib.errors import InputError
from pumplib.sheets._text import normalise
from pumplib.sheets._word_rules import IDEOGRAPH, PARTS, WordList, Words, split_words
from pumplib.sheets.quantities import QUANTITIES

# The quantities that each ambiguous meaning may turn out to be.
CHOICES = {
    "inlet?": ("inlet_pressure", "inlet_vacuum", "inlet_absolute_pressure"),
    "side?": ("inlet_pressure", "inlet_vacuum", "outlet_pressure"),
    "throat?": ("throat_pressure", "throat_vacuum"),
    "manometer?": ("head", "outlet_pressure"),
    "power?": ("shaft_power", "electrical_power"),
    "npsh?": ("npsh", "npsh_required"),
    "time?": ("fill_time",),
}

# A new value of one of these starts a new run. So may a new speed, which has rules of its own.
RUN_VARIABLES = ("impeller", "suction_lift", "exposure")

# The meanings that a header may have when it is only a unit.
KNOWN_BY_UNIT = (
    "speed",
    "flow",
    "torque",
    "power?",
    "current",
    "voltage",
    "mass_flow",
    "frequency",
)

# A header has one of these meanings only with a unit that fits. Without one, it stops no sheet.
NEED_A_UNIT = ("mass_flow", "viscosity", "dynamic_viscosity", "frequency", "duty_cycle")

# The other meanings that the package has words for. Of two that fit, the earlier comes first.
MEANINGS = (
    *("flow", "volume", "fill_time", "time?", "date", "inlet?", "inlet_vacuum", "outlet_pressure"),
    *("side?", "differential_pressure", "throat?", "throat_vacuum", "head", "manometer?"),
    *("shaft_power", "electrical_power", "hydraulic_power", "power?", "torque", "balance_mass"),
    *("balance_force", "current", "voltage", "power_factor", "efficiency", "overall_efficiency"),
    *("motor_efficiency", "npsh", "npsh_required", "npsh?", "speed", "temperature", "density"),
    *("inlet_velocity", "outlet_velocity", "atmosphere", "vapour_pressure", "gravity", "altitude"),
    *("gauge_height", "inlet_diameter", "outlet_diameter", "torque_arm", "impeller"),
    *("impeller_mass", "suction_lift", "exposure", "stages", "phases"),
)
# A lab may have words for any quantity, but `power`: that is on whichever basis a run has.
BY_NAME = (*MEANINGS, *(q for q in QUANTITIES if q not in (*MEANINGS, *NEED_A_UNIT, "power")))

_FIRST = ("english", "french")
_TRANSLATED = ("spanish", "portuguese", "italian", "german")
_SHORTEST_KNOWN_WORD = 5
_HAS_A_WORD = re.compile(rf"[^\W\d_]{{3}}|{IDEOGRAPH.pattern}")

_KEYS = {
    "": ("stop_words", *(name for name in (*BY_NAME, *NEED_A_UNIT) if name not in CHOICES)),
    "ambiguous": tuple(meaning.rstrip("?") for meaning in CHOICES),
    "parts": tuple(PARTS),
    "alone": (*BY_NAME, *NEED_A_UNIT),
    "after_a_name": (*BY_NAME, *NEED_A_UNIT),
}


@dataclass(frozen=True)
class Match:
    """What a name may mean. ``reference`` is gauge or absolute, if a translated word says so."""

    meanings: tuple[str, ...] = ()
    is_translated: bool = False
    reference: str = ""


class Vocabulary:
    """The package's words with a lab's ``own``. A language is loaded when a name first needs it."""

    def __init__(self, own: Words) -> None:
        self.own = own
        self._lists: dict[tuple[str, ...], WordList] = {}

    def look_up(self, name: str, among: Sequence[str] = BY_NAME) -> Match:
        """A lab's own words come first, then English and French, and then the other languages."""
        words = split_words(name.partition("=")[0])  # Of a formula, only the left side is a name.
        meanings = self._own.exact_meanings(words, among) or self._list(*_FIRST).meanings(
            words, among
        )
        if meanings:
            return Match(tuple(meanings))
        if not _HAS_A_WORD.search(name):
            return Match()
        for language in ("chinese",) if IDEOGRAPH.search(name) else _TRANSLATED:
            listed = self._list(language)
            meanings, reference = listed.loose_meanings(words, among)
            # Symbols and short words are not enough: `Vol in` is not Italian.
            if meanings and not self._list().meanings(
                listed.without_short_stop_words(words), among
            ):
                return Match(tuple(meanings), is_translated=True, reference=reference)
        return Match()

    @cached_property
    def known_words(self) -> frozenset[str]:
        files = [self.own, *map(_file, (*_FIRST, *_TRANSLATED, "chinese"))]
        phrases = [phrase for file in files for each in file.values() for phrase in each]
        words = {word for phrase in phrases for word in (*split_words(phrase), normalise(phrase))}
        return frozenset(w for w in words if len(w) >= _SHORTEST_KNOWN_WORD and w.isalpha())

    @cached_property
    def _own(self) -> WordList:
        return WordList(self.own)

    def _list(self, *languages: str) -> WordList:
        if languages not in self._lists:
            self._lists[languages] = WordList(*map(_file, ("symbols", *languages)), self.own)
        return self._lists[languages]


_PACKAGE = Vocabulary({})
_IN_USE: ContextVar[Vocabulary] = ContextVar("vocabulary", default=_PACKAGE)


def vocabulary_in_use() -> Vocabulary:
    """The package's, or a lab's inside ``with_words``. A cache of meanings must be keyed by it."""
    return _IN_USE.get()


@contextmanager
def with_words(words: Words) -> Iterator[None]:
    """Read headers with a lab's own words too, in this thread alone."""
    frozen = tuple((key, tuple(phrases)) for key, phrases in words.items())
    token = _IN_USE.set(_with_own(frozen) if frozen else _PACKAGE)
    try:
        yield
    finally:
        _IN_USE.reset(token)


def known_words() -> frozenset[str]:
    """Every plain, normalised word of five letters or more, and each phrase as one word."""
    return vocabulary_in_use().known_words


def parse_words(file: Mapping[str, object]) -> dict[str, tuple[str, ...]]:
    """The lists of a vocabulary file, by key. One in a table has a key such as ``parts.inlet``."""
    words = {}
    for name, value in file.items():
        table, lists = (name, value) if isinstance(value, dict) else ("", {name: value})
        if table not in _KEYS:
            raise InputError(f"There is no table [{table}]. Use {', '.join(filter(None, _KEYS))}.")
        for key, phrases in lists.items():
            _check_key(table, key)
            if not (isinstance(phrases, list) and all(isinstance(each, str) for each in phrases)):
                raise InputError(f'{key} must be a list of words in quotes: {key} = ["a", "b"].')
            full_key = f"{key}?" if table == "ambiguous" else f"{table}.{key}".lstrip(".")
            words[full_key] = tuple(phrases)
    return words


def _check_key(table: str, key: str) -> None:
    names = _KEYS[table]
    if key in names:
        return
    longer = [name for name in names if name.endswith(f"_{key}")]
    if table and key in _KEYS[""]:
        hint = f"Move it above the line [{table}], and above any other such line."
    elif near := longer or difflib.get_close_matches(key, names, n=1):
        hint = f"Did you mean {' or '.join(map(repr, near))}?"
    else:
        hint = f"Use one of: {', '.join(names)}."
    where = f" in [{table}]" if table else ""
    raise InputError(f"{key!r} is not a known name{where}. {hint}")


@lru_cache(maxsize=8)
def _with_own(words: tuple[tuple[str, tuple[str, ...]], ...]) -> Vocabulary:
    return Vocabulary(dict(words))


@cache
def _file(language: str) -> Words:
    path = Path(__file__).parent / "vocabulary" / f"{language}.toml"
    return parse_words(tomllib.loads(path.read_text(encoding="utf-8")))
