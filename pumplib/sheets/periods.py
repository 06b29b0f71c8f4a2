"""The period in a header or a unit, such as ``Hours per day`` or ``h/semaine``."""

import re
import unicodedata

from pumplib.physics.energy import Period

_PER = r"(?:/ ?|\b(?:per|par|each|every|chaque) )"
# For each period: its words, the short forms that need a "per", and its adjectives.
_WORDS: dict[Period, tuple[str, str, str]] = {
    "day": ("day|jour|journee", "d|j|jr|24 ?h", r"daily|journalier\w*|quotidien\w*"),
    "week": ("week|semaine", "w|wk|sem", r"weekly|hebdo\w*"),
    "month": ("month|mois", "mo|mth|mon", r"monthly|mensuel\w*"),
    "year": ("year|annee|annum", "a|an|y|yr", r"yearly|annual\w*|annuel\w*"),
}
_PATTERNS = {
    period: re.compile(
        rf"{_PER}(?:{words}|{short})s?\b|\b(?:(?:in )?a )?(?:{words})\b|\b(?:{adjectives})\b"
        rf"|(?<=h)[ .·](?:{short})\^?-1"
    )
    for period, (words, short, adjectives) in _WORDS.items()
}
# What makes a period other than a calendar one, such as a shift or a working day.
_OTHER = re.compile(
    r"(?:\b(?:per|par) |(?<=[hs]) ?/ ?)(?!(?:h|hours|heures|flow|debit)\b)\w"
    r"|\b(?:ouvr\w+|work ?day|week ?day|week-?end|quarterly|trimestr\w+|seasonal|saison\w*)"
)


def split_period(text: str) -> tuple[str, Period | None]:
    """The text without its period, in lower case and without accents, and the period.

    >>> split_period("Heures par jour"), split_period("8 h/week"), split_period("Hours")
    (('heures', 'day'), ('8 h', 'week'), ('hours', None))
    """
    plain = _plain(text)
    for period, pattern in _PATTERNS.items():
        if pattern.search(plain):
            return pattern.sub("", plain).strip(), period
    return plain, None


def has_unclear_period(text: str) -> bool:
    """Whether it names two periods, or one that is not a day, a week, a month or a year.

    >>> has_unclear_period("Hours per shift"), has_unclear_period("Hours per day")
    (True, False)
    """
    rest, _ = split_period(text)
    is_working = re.search(r"\b(?:working|business|work) (?:day|week)", _plain(text))
    return bool(is_working or _OTHER.search(rest) or split_period(rest)[1])


def _plain(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", text)
    letters = unicodedata.normalize("NFKD", spaced).casefold()
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())
