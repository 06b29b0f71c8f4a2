"""Derived text that is slow to make, kept in a lab's ``.pumplib/`` folder."""

import hashlib
import uuid
from collections.abc import Callable
from contextlib import suppress

from pumplib.lab.folder import LabFolder


def cached(lab: LabFolder | None, kind: str, key: str, make: Callable[[], str]) -> str:
    """What ``make`` returned for this ``key`` before, or else what it returns now."""
    if lab is None:
        return make()
    path = lab.root / ".pumplib" / kind / hashlib.sha256(key.encode()).hexdigest()[:32]
    with suppress(OSError, UnicodeDecodeError):
        if text := path.read_text(encoding="utf-8"):
            return text
    text = make()
    partial = path.with_suffix(f".{uuid.uuid4().hex}")
    # A read-only or full disk costs time, not the result.
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_text(text, encoding="utf-8", newline="")
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    return text
