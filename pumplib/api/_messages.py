"""What a command says beside its result. It goes to stderr, unless a caller listens."""

import logging
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar


def _print(level: int, line: str) -> None:
    print(line, file=sys.stderr, flush=True)


LISTENER: ContextVar[Callable[[int, str], None]] = ContextVar("listener", default=_print)


def say(line: str) -> None:
    """Report progress, or what was done."""
    LISTENER.get()(logging.INFO, line)


def note(line: str) -> None:
    """Report something without which the result could be misread."""
    LISTENER.get()(logging.WARNING, line)


@contextmanager
def recorded() -> Iterator[list[tuple[int, str]]]:
    """Keep what the block says, each line with its level, in place of reporting it."""
    lines: list[tuple[int, str]] = []
    token = LISTENER.set(lambda level, line: lines.append((level, line)))
    try:
        yield lines
    finally:
        LISTENER.reset(token)


def note_assumptions(assumptions: Mapping[str, object]) -> None:
    """Report each assumption whose value is true."""
    if made := [text for text, holds in assumptions.items() if holds]:
        note(f"assumed: {'; '.join(made)}.")


def count(number: int, noun: str) -> str:
    """A number and its noun, such as ``1 run`` or ``2 runs``."""
    return f"{number} {noun}{'s' * (number != 1)}"
