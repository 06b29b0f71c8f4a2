"""A report's words and numbers, from ``en.toml`` or ``fr.toml``."""

import datetime
import math
import re
import tomllib
from collections.abc import Iterable
from pathlib import Path

from pumplib.analysis.acceptance import Note
from pumplib.analysis.acceptance._notes import TEMPLATES, WORDS, Wording
from pumplib.errors import InputError
from pumplib.figures._cells import MISSING
from pumplib.figures._markup import printable
from pumplib.lab.columns import split_unit
from pumplib.publish.records.blocks import typeset


class Language:
    """Call it with a key of ``[text]`` and that text's values."""

    def __init__(self, code: str) -> None:
        if code not in ("en", "fr"):
            raise InputError(f"Reports are in 'en' or 'fr', not {code!r}.")
        table = tomllib.loads(Path(__file__).with_name(f"{code}.toml").read_text(encoding="utf-8"))
        self.code, self._format, self._text = code, table["format"], table["text"]
        self._notes = TEMPLATES | table["notes"]
        self._wording = Wording(WORDS | table["words"], self._format["decimal"])

    def __call__(self, key: str, /, **values: object) -> str:
        return self._spaced(self._wording.format(self._text[key], **values))

    def note(self, note: Note) -> str:
        """A remark or a warning."""
        days = {k: self.date(v) for k, v in note.values.items() if isinstance(v, datetime.date)}
        dated = Note(note.code, **note.values | days)
        return self._spaced(dated.worded(self._notes, self._wording))

    def name(self, key: str) -> str:
        """A quantity or another word, as a label."""
        word = self._wording.format_field(key, "word")
        return word[:1].upper() + word[1:]

    def column(self, name: str, basis: str | None = None) -> tuple[str, str]:
        """The label and the unit of one of the archive's columns."""
        quantity, unit = split_unit(name)
        on_basis = {
            ("power", "shaft"): "shaft_power",
            ("power", "electrical"): "electrical_power",
            ("efficiency", "electrical"): "overall_efficiency",
            ("npsh", basis): "npsh_available",
        }
        label = self.name(on_basis.get((quantity, basis), quantity))
        return label, self.stated(unit)

    def number(self, value: float | None, digits: int | None = None, *, sign: bool = False) -> str:
        """To so many decimals, or else to four figures."""
        if value is None or not math.isfinite(value):
            return MISSING
        spec = "n" if digits is None else f"{'+' * sign}z.{digits}f"
        return self._wording.format_field(float(value), spec)

    def stated(self, text: str | None) -> str:
        """A value or a unit as the lab wrote it, with its own digits, in this language's style."""
        shown = re.sub(r"(?<=\d) *(?![eE][-+]?\d)(?=[^\W\d]|[%°])", "\xa0", text or "")
        shown = re.sub(r"(?<=\d)[.,](?=\d)", self._format["decimal"], typeset(shown))
        shown = re.sub(r"\b(to|rpm)\b", lambda word: self._format[word[0]], shown)
        return printable(shown.replace("\xa0" + self._format["to"], " " + self._format["to"]))

    def date(self, day: datetime.date | None) -> str:
        """A day, or nothing."""
        return day.strftime(self._format["date"]) if day else ""

    @property
    def chart_locale(self) -> dict[str, object]:
        """Number formats for Vega."""
        marks = {"decimal": self._format["decimal"], "thousands": "", "grouping": [3]}
        return {"number": marks | {"currency": ["", ""]}}

    def _spaced(self, text: str) -> str:
        """No line may start with a unit's sign, or with French punctuation."""
        return re.sub(r"(?<=«) | (?=[%:;»])", "\xa0", text)


def decimals(values: Iterable[float | None], figures: int = 4) -> int:
    """The decimals that give the largest of a column so many figures."""
    sizes = [abs(value) for value in values if value and math.isfinite(value)]
    return min(max(figures - 1 - math.floor(math.log10(max(sizes, default=1))), 0), 6)
