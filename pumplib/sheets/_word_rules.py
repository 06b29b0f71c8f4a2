"""How a language's words combine into the name of a quantity.

A name has a meaning when, without its spaces and accents, it is made of up to three spellings of
that meaning, as ``Flow rate Q`` is. So ``Flow setpoint`` and ``Bearing temperature`` have none.
A spelling is a word that is listed for the meaning, or a sequence of parts that a rule allows.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property
from itertools import product
from typing import TypeAlias

from pumplib.sheets._text import normalise

# Lists of words by key: a meaning, `stop_words`, or a table and a name, as in `parts.inlet`.
Words: TypeAlias = Mapping[str, Sequence[str]]
_Rule: TypeAlias = tuple[str, ...]
# For each place in a name, the words that start there: where each ends, and the keys that list it.
_Found: TypeAlias = dict[int, list[tuple[int, set[str]]]]

IDEOGRAPH = re.compile(r"[\u4e00-\u9fff]")

_MAX_SPELLINGS = 3
_SHORTEST_PART = 4  # Of a compound. Shorter ones turn up inside other words by chance.
# Any symbol for a pressure or a power after its name, as in `Presión de salida P3` or `轴功率N`.
_LAST_SYMBOL = re.compile(r"(?<![a-z\d])[pn][a-z\d]?$")
_WRITTEN_P = (
    *("inlet?", "inlet_vacuum", "outlet_pressure", "differential_pressure"),
    *("shaft_power", "electrical_power", "hydraulic_power", "power?"),
)
_BETWEEN_WORDS = re.compile(r"[\s'’_()]+")
_WITHOUT_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def _both(first: str, second: str) -> list[str]:
    return [f"{first} {second}", f"{second} {first}"]


_VACUUM = [
    f"{before} vacuum {after}"
    for before, after in product(
        ("", "inlet", "before_vacuum", *_both("inlet", "pressure")), ("", "inlet", "after_vacuum")
    )
]
_DRIVE = ["drive", *_both("drive", "setting")]
_SEQUENCES = {
    "inlet?": ["inlet", *_both("inlet", "pressure")],
    "inlet_vacuum": _VACUUM,
    "outlet_pressure": ["outlet", *_both("outlet", "pressure")],
    "differential_pressure": _both("differential", "pressure"),
    "throat?": _both("throat", "pressure"),
    "throat_vacuum": _both("throat", "vacuum"),
    "shaft_power": _both("mechanical", "power"),
    "electrical_power": _both("electrical", "power"),
    "hydraulic_power": _both("hydraulic", "power"),
    "power?": ["power"],
    "efficiency": ["efficiency", "efficiency after_efficiency"],
    "overall_efficiency": _both("overall", "efficiency"),
    "motor_efficiency": _both("motor", "efficiency"),
    "npsh": _both("npsh", "available"),
    "npsh_required": _both("npsh", "required"),
    "npsh?": ["npsh"],
    "temperature": ["temperature", *_both("inlet", "temperature")],
    "inlet_velocity": _both("inlet", "velocity"),
    "outlet_velocity": _both("outlet", "velocity"),
    "atmosphere": _both("atmospheric", "air_pressure"),
    "inlet_diameter": _both("inlet", "diameter"),
    "outlet_diameter": _both("outlet", "diameter"),
    "impeller": ["impeller", *_both("impeller", "diameter")],
    "stages": ["stages", "number stages"],
    "phases": ["phases", "number phases"],
    "frequency": _DRIVE,
    "duty_cycle": _DRIVE,
}
_RULES: dict[str, list[_Rule]] = {
    meaning: [tuple(f"parts.{part}" for part in sequence.split()) for sequence in sequences]
    for meaning, sequences in _SEQUENCES.items()
}
_RULES["mass_flow"] = [("flow",)]  # Its unit tells it from a flow by volume.

_REFERENCES = ("absolute", "gauge")
PARTS = sorted({*" ".join(s for each in _SEQUENCES.values() for s in each).split(), *_REFERENCES})


def split_words(name: str) -> list[str]:
    """A name's normalised words."""
    words = _BETWEEN_WORDS.split(name)
    # Most words are plain, and a whole vocabulary passes here before the first header.
    return [w.lower() if w.isascii() and w.isalnum() else normalise(w) for w in words]


class WordList:
    """The words of the files that are read together, such as a language's and the symbols."""

    def __init__(self, *files: Words) -> None:
        stop_words = (word for file in files for word in file.get("stop_words", ()))
        self.stop_words = {normalise(form) for word in stop_words for form in _forms(word)}
        self._keys: dict[str, set[str]] = defaultdict(set)
        for file in files:
            for key, phrases in file.items():
                for phrase in phrases if key != "stop_words" else ():
                    for form in _forms(phrase):
                        self._keys[self._joined(split_words(form))].add(key)
        self._longest = max(map(len, self._keys), default=0)

    def exact_meanings(self, words: list[str], among: Iterable[str]) -> list[str]:
        """The meanings for which the whole name is listed."""
        keys = self._keys.get(self._joined(words), ())
        return [meaning for meaning in among if meaning in keys]

    def meanings(self, words: list[str], among: Sequence[str]) -> list[str]:
        """The meanings of a name, given as its normalised words."""
        kept = "".join(word for word in words if word not in self.stop_words)
        # A last letter may be a subscript, as in P_d, and a last digit the number of a test.
        subscript = "".join(word for word in words[-1:] if word in self.stop_words)
        names = ("".join(words), kept + subscript, kept, re.sub(r"(?<=\D)\d$", "", kept))
        for name in dict.fromkeys(names):
            found = self._find_words(name)
            if not name or len(name) not in found:
                continue
            first = {key for _, keys in found[0] for key in keys}
            likely = (meaning for meaning in among if not first.isdisjoint(_first_keys(meaning)))
            if meanings := [meaning for meaning in likely if _spells(meaning, found, len(name))]:
                return meanings
        return []

    def without_short_stop_words(self, words: list[str]) -> list[str]:
        """The words, less those such as `in` and `no` that are not of this language alone."""
        return [
            word
            for word in words
            if word not in self.stop_words or len(word) >= _SHORTEST_PART or not word.isascii()
        ]

    def loose_meanings(self, words: list[str], among: Sequence[str]) -> tuple[list[str], str]:
        """As ``meanings``, with compounds taken apart. Also gauge or absolute, if it says."""
        shorter = words
        for stop in self._in_compounds:
            shorter = _without(shorter, stop)
        trials = {tuple(words): "", tuple(shorter): ""}
        for word, reference in self._references.items():
            trials.setdefault(tuple(_without(shorter, word)), reference)
        for trial, reference in trials.items():
            kept = list(filter(None, trial))
            meanings = self.meanings(kept, among)
            if not meanings and kept and _LAST_SYMBOL.search(kept[-1]):
                found = self.meanings([*kept[:-1], _LAST_SYMBOL.sub("", kept[-1])], among)
                meanings = [meaning for meaning in found if meaning in _WRITTEN_P]
            if meanings:
                return meanings, reference
        return [], ""

    @cached_property
    def _in_compounds(self) -> list[str]:
        """The stop words that may be joined to another, as in Pumpendrehzahl; the longest first."""
        found = (w for w in self.stop_words if len(w) >= _SHORTEST_PART or IDEOGRAPH.search(w))
        return sorted(found, key=lambda word: (-len(word), word))

    @cached_property
    def _references(self) -> dict[str, str]:
        """Whether each word for one says gauge or absolute; the longest first."""
        found = {
            word: reference
            for word, keys in self._keys.items()
            for reference in _REFERENCES
            if f"parts.{reference}" in keys
        }
        return {word: found[word] for word in sorted(found, key=len, reverse=True)}

    def _joined(self, words: list[str]) -> str:
        return "".join([word for word in words if word not in self.stop_words]) or "".join(words)

    def _find_words(self, name: str) -> _Found:
        """The words at each place that other words lead up to, from the start."""
        found: _Found = {0: []}
        for start in range(len(name)):
            if start not in found:
                continue
            for end in range(start + 1, min(start + self._longest, len(name)) + 1):
                if keys := self._keys.get(name[start:end]):
                    found[start].append((end, keys))
                    found.setdefault(end, [])
        return found


def _without(words: list[str], part: str) -> list[str]:
    """The words without one that stands alone, starts a compound or, in Chinese, is anywhere."""
    if part not in "".join(words):
        return words
    if IDEOGRAPH.search(part):
        return [word.replace(part, "") for word in words]
    rests = [word.removeprefix(part) for word in words]
    return [
        word if 0 < len(rest) < _SHORTEST_PART else rest
        for word, rest in zip(words, rests, strict=True)
    ]


def _forms(phrase: str) -> set[str]:
    """A phrase, and how it is typed on a keyboard that has no umlauts."""
    if phrase.isascii():
        return {phrase}
    return {phrase, phrase.casefold().translate(_WITHOUT_UMLAUTS)}


@cache
def _first_keys(meaning: str) -> set[str]:
    """The keys whose words may start a name that has this meaning."""
    return {meaning, f"alone.{meaning}", *(rule[0] for rule in _RULES.get(meaning, ()))}


def _spells(meaning: str, found: _Found, length: int) -> bool:
    """Whether the words that were found make up the whole name, with this meaning."""

    def ends(rule: _Rule, starts: set[int]) -> set[int]:
        for key in rule:
            starts = {end for start in starts for end, keys in found[start] if key in keys}
        return starts

    if length in ends((f"alone.{meaning}",), {0}):
        return True
    rules, places = [(meaning,), *_RULES.get(meaning, ())], {0}
    for count in range(_MAX_SPELLINGS):
        if count == 1:
            rules.append((f"after_a_name.{meaning}",))
        places = {end for rule in rules for end in ends(rule, places)}
        if length in places or not places:
            break
    return length in places
