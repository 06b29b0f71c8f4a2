"""From a file's bytes to grids of text: which format it is, and the limits on it."""

import os
import re
from dataclasses import replace
from pathlib import Path

from pumplib.errors import InputError
from pumplib.sheets import options
from pumplib.sheets._grids.encodings import as_utf8
from pumplib.sheets._grids.epanet import is_epanet, read_epanet
from pumplib.sheets._grids.grid import Grid
from pumplib.sheets._grids.lvm import is_lvm, read_lvm
from pumplib.sheets._grids.other_formats import refuse_by_signature, refuse_other_text
from pumplib.sheets._grids.split import find_delimiter, split_at, split_text
from pumplib.sheets._grids.workbook import is_workbook, read_workbook
from pumplib.sheets._grids.worker import read_in_worker
from pumplib.sheets.frame import FrameSheet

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
    if is_workbook(data):
        return read_workbook(data)
    if data.startswith(b"TDSm"):
        return _tdms_groups(data, whole)
    refuse_by_signature(data)
    body = _text(data, encoding)
    refuse_other_text(body)
    if is_epanet(body):
        return [read_epanet(body.decode())]
    if is_lvm(body):
        table, warnings = read_lvm(body.decode())
        return [replace(_text_grid(table.encode(), whole, "\t"), warnings=tuple(warnings))]
    return [_text_grid(body, whole)]


def _text(data: bytes, encoding: str | None) -> bytes:
    """UTF-8 with one kind of line ending."""
    body = as_utf8(data, encoding).rstrip(b"\0\x1a")
    if b"\0" in body:
        body = re.sub(rb"(?<=[A-Za-z\x80-\xff])\0+(?=[,;\t\r\n\"])", b"", body)  # Padded text.
    if b"\0" in body:
        raise InputError("It is neither text nor a workbook. Save it as CSV, XLSX, XLS or ODS.")
    if b"\r" in body:
        body = body.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if body.count(b"\n") > options.MAX_ROWS:
        raise _too_many_rows()
    return body


def _too_many_rows() -> InputError:
    return InputError(f"It is over the limit of {options.MAX_ROWS:,} rows. Split it.")


def _text_grid(body: bytes, whole: bool, delimiter: str | None = None) -> Grid:
    # A spreadsheet writes out every row that was ever formatted.
    if (end := body.find(b"\n", len(body.rstrip(b",;\t\n ")))) not in (-1, len(body) - 1):
        body = body[: end + 1]
    lines = body.count(b"\n")
    if lines > _LONG_FILE_ROWS and not whole:
        sample = _sample(body).decode()
        if found := delimiter or find_delimiter(sample.split("\n")):
            return Grid(split_at(sample, found), delimiter=found, body=body)
    if lines + sum(body.count(byte) for byte in b",;\t|") > options.MAX_CELLS:
        raise InputError(f"It is over the limit of {options.MAX_CELLS:,} cells. Split it.")
    if delimiter:
        return Grid(split_at(body.decode(), delimiter), delimiter=delimiter)
    rows, found = split_text(body.decode())
    return Grid(rows, delimiter=found)


def _sample(body: bytes) -> bytes:
    """The first lines, then lines from all along the file."""
    end = 0
    for _ in range(_HEAD_ROWS):
        end = body.index(b"\n", end) + 1
    last = body.rindex(b"\n", 0, body.rindex(b"\n"))
    step = max(1, (last - end) // _SAMPLE_ROWS)
    starts = sorted({body.index(b"\n", at) + 1 for at in range(end, last, step)})
    return body[:end] + b"".join(body[at : body.index(b"\n", at) + 1] for at in starts)


def _tdms_groups(data: bytes, whole: bool) -> list[Grid]:
    try:
        groups = read_in_worker("tdms", data, options.MAX_ROWS)
    except OverflowError:
        raise InputError("It has too many samples. Split it, or log fewer channels.") from None
    except ImportError:
        raise InputError("A TDMS file needs the package npTDMS: pip install nptdms") from None
    if not groups:
        raise InputError(
            "It is a TDMS file that is damaged or has no samples. Save it again, or export it "
            "as CSV."
        )
    if any(group["text"].count("\n") > options.MAX_ROWS for group in groups):
        raise _too_many_rows()
    return [
        replace(
            _text_grid(group["text"].encode(errors="replace").replace(b"\0", b""), whole, "\t"),
            name=group["name"],
            warnings=tuple(group["warnings"]),
        )
        for group in groups
    ]
