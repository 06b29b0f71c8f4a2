"""Decide what a log's times are, and ask where they can be read in two ways or run backwards."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from pumplib.physics._types import Floats
from pumplib.sheets._times import TimeFormat, given_format, possible_formats
from pumplib.sheets.options import SheetOptions
from pumplib.sheets.questions import Answer, Question, error_for

_DAY = 86_400
_MOST_RANGES = 8


def _ask(where: str, why: str, answers: list[Answer]) -> NoReturn:
    raise error_for(Question(where, why, tuple(answers)))


def formats_to_try(
    stamps: list[str], options: SheetOptions, where: str, *, are_numbers: bool
) -> list[TimeFormat]:
    """The formats that fit a sample of the stamps; none if they are numbers with a unit."""
    given = options.time_format
    if given and (fitting := given_format(stamps, given)):
        return [fitting]
    is_required = given and "time_format" not in options.remembered
    if are_numbers and not is_required:
        return []
    found = possible_formats(stamps)
    if found and not is_required:
        return found
    answers = [Answer("time_format", each.name) for each in found]
    example = Answer("time_format", "%d/%m/%Y %H:%M:%S", is_example=True)
    if is_required:
        odd = next((s for s in stamps if not given_format([s], given or "")), stamps[0])
        why = f"{odd[:40]!r} does not fit the time format {given!r}."
    else:
        odd = next((stamp for stamp in stamps if not possible_formats([stamp])), stamps[0])
        why = f"{odd[:40]!r} is not a time such as 2024-03-14 10:30:00, or is unlike the others."
    _ask(where, f"{why} Say how the times are written, as in:", answers or [example])


def choose_format(
    times: Mapping[TimeFormat, Floats], stamp: str, where: str
) -> tuple[TimeFormat, bool]:
    """The format to use, from the seconds that each gives; and whether its dates are certain."""
    counts = {each: int(np.isfinite(time).sum()) for each, time in times.items()}
    kept = {f: t[np.isfinite(t)] for f, t in times.items() if counts[f] == max(counts.values())}
    kept = {f: t for f, t in kept.items() if _runs_one_way(t)} or kept
    shortest = min(kept, key=lambda each: np.ptp(kept[each]) if kept[each].size else 0)
    # A short year comes first so seldom that it counts only where it fits better.
    kept = {f: t for f, t in kept.items() if f == shortest or not f.name.startswith("%y")}
    steps = np.abs(np.diff(kept[shortest]))
    usual = np.median(steps[steps > 0]) if steps.any() else 0
    rivals, is_certain = [], True
    for other, time in kept.items():
        differs = np.abs(np.abs(np.diff(time)) - steps) > 1e-3
        if not differs.any():
            is_certain &= np.array_equal(time[:1], kept[shortest][:1])
        # A log that runs through midnight at its usual step did not stop for a month there.
        elif not (shortest.is_dated and usual < _DAY and steps[differs].max() <= 10 * usual):
            rivals.append(other)
    if rivals:
        spans = " or ".join(_duration(np.ptp(kept[each])) for each in [shortest, *rivals])
        _ask(
            where,
            f"times such as {stamp[:40]!r} can be read in more than one way, so the log lasts "
            f"{spans}. Say which:",
            [Answer("time_format", each.name) for each in [shortest, *rivals]],
        )
    return shortest, is_certain and shortest.is_dated


def _runs_one_way(time: Floats) -> bool:
    steps = np.diff(time)
    return bool((steps >= 0).all() or (steps <= 0).all())


def _duration(seconds: float) -> str:
    return f"{seconds / _DAY:.4g} days" if seconds > 2 * _DAY else f"{seconds / 3600:.4g} h"


def unwrapped(time: Floats, period: int) -> Floats:
    """Times of day that go on past midnight, or minutes that go on past the hour."""
    is_wrapped = np.ptp(time) <= period and (np.abs(np.diff(time)) > period / 2).any()
    return np.unwrap(time, period=period) if is_wrapped and not _runs_one_way(time) else time


def is_newest_first(time: Floats) -> bool:
    steps = np.diff(time)
    return bool((steps < 0).sum() > (steps > 0).sum())


def ask_about_restarts(
    restarts: NDArray[np.intp], rows: NDArray[np.intp] | None, where: str, *, may_be_points: bool
) -> NoReturn:
    """Ask which part to read. ``rows`` has the file's row number for each sample, if known."""
    parts = [] if rows is None else list(pairwise([0, *restarts[:1000].tolist(), len(rows)]))
    parts = parts[:-1] if len(restarts) > 1000 else parts
    parts.sort(key=lambda part: part[0] - part[1])
    answers = [
        Answer("rows", f"{rows[start]}:{rows[stop - 1]}")
        for start, stop in parts[:_MOST_RANGES]
        if rows is not None and stop - start > 1
    ]
    place = f"sample {restarts[0] + 1}" if rows is None else f"row {rows[restarts[0]]}"
    others = f" and {len(restarts) - 1} more" * (len(restarts) > 1)
    why = f"time runs backwards at {place}{others}. Choose the rows of one log"
    if may_be_points:
        why += ", or say that the rows are points and not samples"
        answers.append(Answer("logger", False))
    _ask(where, f"{why}:", answers)
