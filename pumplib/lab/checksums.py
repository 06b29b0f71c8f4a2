"""A run's ``SHA256SUMS``: the digests of its CSV files, as ``sha256sum`` writes them."""

import hashlib
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

CHECKSUMS = "SHA256SUMS"
_SEALED = ("readings.csv", "printed.csv", "windows.csv")
_LINE = re.compile(r"([0-9a-f]{64}) [ *](\w+\.csv)")


def checksums(files: Mapping[str, bytes]) -> bytes:
    """The content of a ``SHA256SUMS`` for these files."""
    return "".join(f"{_digest(content)}  {name}\n" for name, content in files.items()).encode()


def sealed_files(folder: Path) -> dict[str, bytes]:
    """The files of a run that are never edited."""
    return {name: (folder / name).read_bytes() for name in _SEALED if (folder / name).is_file()}


def broken_seals(folder: Path) -> Iterator[tuple[str, str]]:
    """The name of each file that disagrees with the run's ``SHA256SUMS``, and how."""
    text = (folder / CHECKSUMS).read_text(encoding="utf-8-sig", errors="replace")
    lines = [_LINE.fullmatch(line) for line in text.strip().splitlines()]
    if not all(lines):
        yield CHECKSUMS, "It is damaged. Restore it from a backup."
        return
    stated, files = {line[2]: line[1] for line in lines if line}, sealed_files(folder)
    for name in stated | files:
        if name not in files:
            yield name, "It is missing. Restore it from a backup."
        elif name not in stated:
            yield name, f"It is not listed in {CHECKSUMS}, so it was put there later."
        elif _digest(files[name]) != stated[name]:
            yield name, "It has changed. Restore it, and make any change with `pumplib correct`."


def _digest(content: bytes) -> str:
    # Git may change line ends on Windows, which changes no reading.
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()
