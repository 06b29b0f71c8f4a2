"""Arguments given as text with a unit."""

import os
from collections.abc import Iterator
from typing import Any, TypeAlias

from pumplib.errors import InputError
from pumplib.sheets.units import parse_value

FilePath: TypeAlias = str | os.PathLike[str]


def si(option: str, text: str, dimension: str) -> float:
    """An option's value in SI."""
    try:
        return parse_value(text, dimension).si
    except InputError as error:
        raise InputError(f"--{option} {error}") from None


def optional(option: str, text: str | None, dimension: str) -> float | None:
    """An option's value in SI, if it was given."""
    return si(option, text, dimension) if text else None


def share(option: str, text: str) -> float | None:
    """An option's value as a fraction, if it is a percentage."""
    return si(option, text, "fraction") if text.rstrip().endswith("%") else None


def listed(given: object) -> list[Any]:
    """An option that may be repeated, given once, several times or not at all."""
    if given is None:
        return []
    return list(given) if isinstance(given, list | tuple | Iterator) else [given]
