"""A lab's own header words, in ``labdata/vocabulary.toml``."""

from collections.abc import Mapping, Sequence

from pumplib.errors import InputError
from pumplib.lab.folder import LabFolder
from pumplib.sheets._headers import dimension_of, is_unit, read_header
from pumplib.sheets._text import normalise
from pumplib.sheets._vocabulary import parse_words


def read_words(lab: LabFolder) -> Mapping[str, Sequence[str]]:
    """The lab's words for each quantity, for ``SheetOptions.words``; empty if it has no file.

    Parameters
    ----------
    lab
        The lab whose ``labdata/vocabulary.toml`` is read.
    """
    path = lab.data / "vocabulary.toml"
    if not path.exists():
        return {}
    file = lab.read_toml(path)
    try:
        words = parse_words(file)
        _check_phrases(words)
    except InputError as error:
        raise InputError(f"{lab.relative(path)}: {error}") from None
    return words


def _check_phrases(words: Mapping[str, Sequence[str]]) -> None:
    """Refuse a phrase that no header could match, or whose meaning no unit could settle."""
    meanings: dict[tuple[str, str], str] = {}
    for key, phrases in words.items():
        for phrase in phrases:
            if not normalise(phrase):
                raise InputError(f"{phrase!r}, under {key}, has no letter or digit.")
            header = read_header(phrase)
            if phrase.endswith((")", "]")) and is_unit(header.unit):
                raise InputError(f"Write {phrase!r} without its unit, as {header.name!r}.")
            if key == "stop_words" or "." in key:
                continue
            other = meanings.setdefault((normalise(phrase), dimension_of(key)), key)
            if other != key:
                raise InputError(f"{phrase!r} is under both {other} and {key}. Keep one.")
