"""From a file's bytes to grids of text: limits, encodings and workbooks."""

import codecs
import io
import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

from pumplib.errors import InputError
from pumplib.sheets import options
from pumplib.sheets._grids.grid import Grid
from pumplib.sheets._grids.split import split_text
from pumplib.sheets._numbers import WorkbookNumber
from pumplib.sheets._text import plain_text
from pumplib.sheets.frame import FrameSheet

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_LIKELY_CHARACTERS = re.compile(r"[éèêàçô°µ\xa0]|(?<=[ms])[²³]|(?<=N)·")
_HEAD_ROWS, _SAMPLE_ROWS, _LONG_FILE_ROWS = 120, 200, 2000


def read_bytes(source: str | os.PathLike[str]) -> bytes:
    """A file's content, if it is within the limit."""
    if isinstance(source, FrameSheet):
        return source.content
    path = Path(source)
    try:
        size = path.stat().st_size
        if size <= options.MAX_BYTES:
            with path.open("rb") as file:
                data = file.read((size or options.MAX_BYTES) + 1)
            if len(data) <= options.MAX_BYTES:
                return data
    except OSError as error:
        raise InputError(f"{error.strerror}.") from None
    raise InputError(f"It is over the limit of {options.MAX_BYTES >> 20} MB. Split it.")


def read_grids(data: bytes, *, whole: bool = False, encoding: str | None = None) -> list[Grid]:
    """A grid for each worksheet, or one for a text file. The content gives the format."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _worksheets(data)
    body = _as_utf8(data)
    if b"\r" in body:
        body = body.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    lines = body.count(b"\n")
    if lines > options.MAX_ROWS:
        raise InputError(f"It is over the limit of {options.MAX_ROWS:,} rows. Split it.")
    # A spreadsheet writes out every row that was ever formatted.
    if (end := body.find(b"\n", len(body.rstrip(b",;\t\n ")))) not in (-1, len(body) - 1):
        body, lines = body[: end + 1], body.count(b"\n", 0, end + 1)
    if lines > _LONG_FILE_ROWS and not whole:
        rows, delimiter = split_text(_sample(body).decode())
        if delimiter:
            return [Grid(rows, delimiter=delimiter, body=body)]
    if lines + sum(body.count(byte) for byte in b",;\t|") > options.MAX_CELLS:
        raise InputError(f"It is over the limit of {options.MAX_CELLS:,} cells. Split it.")
    rows, delimiter = split_text(body.decode())
    return [Grid(rows, delimiter=delimiter)]


def _sample(body: bytes) -> bytes:
    """The first lines, then lines from all along the file."""
    end = 0
    for _ in range(_HEAD_ROWS):
        end = body.index(b"\n", end) + 1
    last = body.rindex(b"\n", 0, body.rindex(b"\n"))
    step = max(1, (last - end) // _SAMPLE_ROWS)
    starts = sorted({body.index(b"\n", at) + 1 for at in range(end, last, step)})
    return body[:end] + b"".join(body[at : body.index(b"\n", at) + 1] for at in starts)


def _as_utf8(data: bytes) -> bytes:
    """Text in any supported encoding, as UTF-8."""
    encoding = next((name for bom, name in _BYTE_ORDER_MARKS.items() if data.startswith(bom)), None)
    start = data[:2000]
    if encoding is None and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if encoding:
        try:
            data = data.decode(encoding).encode()
        except UnicodeError:
            raise InputError(f"It is damaged {encoding.upper()} text. Save it again.") from None
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\0\x1a")
    if b"\0" in data:
        data = re.sub(rb"(?<=[A-Za-z\x80-\xff])\0+(?=[,;\t\r\n\"])", b"", data)  # Padded text.
    if b"\0" in data or data.startswith((b"%PDF", b"{\\rtf")):
        raise InputError("It is neither text nor a workbook. Save it as CSV, XLSX, XLS or ODS.")
    try:
        data.isascii() or data.decode()
    except UnicodeDecodeError:
        text = data.decode(errors="surrogateescape")
        if _LIKELY_CHARACTERS.search(text[:20_000]):
            # UTF-8 with a few bytes typed in from elsewhere.
            return re.sub("[\udc80-\udcff]", lambda m: chr(ord(m[0]) - 0xDC00), text).encode()
        # Digits are the same in every code page, so only words depend on this choice.
        page = max(
            _CODE_PAGES,
            key=lambda p: len(_LIKELY_CHARACTERS.findall(data[:20_000].decode(p, "replace"))),
        )
        return data.decode(page, "replace").encode()
    return data


def _worksheets(data: bytes) -> list[Grid]:
    damaged = InputError(
        "It cannot be opened as a workbook: it is damaged, locked by a password, or its cells "
        f"spread past the limit of {options.MAX_CELLS:,}. Save it again, or export it as CSV."
    )
    if data.startswith(b"PK"):
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as book:
                expanded = sum(member.file_size for member in book.infolist())
        except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
            raise damaged from None
        if expanded > options.MAX_EXPANDED_BYTES:
            raise InputError(
                f"It expands to {expanded >> 20} MB, over the limit of "
                f"{options.MAX_EXPANDED_BYTES >> 20} MB. Export the worksheet as CSV."
            )
    script = Path(__file__).with_name("workbook.py")
    command = [sys.executable, "-P", str(script), str(options.MAX_CELLS)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=120, check=False)
    except subprocess.TimeoutExpired:
        raise damaged from None
    if done.returncode == 3:
        raise InputError(f"It is over the limit of {options.MAX_CELLS:,} cells. Export it as CSV.")
    if done.returncode:
        raise damaged
    return [
        Grid([[_cell_text(cell) for cell in row] for row in rows], name)
        for name, rows in json.loads(done.stdout).items()
    ]


def _cell_text(cell: object) -> str:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return WorkbookNumber(f"{cell:.15g}")
    return plain_text(str(cell))
