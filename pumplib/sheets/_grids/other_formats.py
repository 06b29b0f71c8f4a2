"""Name a format that is not read, and say what to save instead."""

import io
import re
import zipfile
from itertools import islice
from typing import NoReturn

from pumplib.errors import InputError

_SAVE = "Save the table as CSV or XLSX, with headers such as `Q (m3/h)` and `H (m)`."
_COPY = "Copy its table into a spreadsheet, and save that as XLSX or CSV."
_OPEN = "Open it in Excel or LibreOffice, and save it as XLSX or CSV."
_UNPACK = "Unpack it, and give the file that is inside."
_DIGITISE = "Type its numbers into a sheet, or trace its curves with a plot digitiser and save CSV."
_WORD = ("a Word or other text document", _COPY)

# How each format starts. No sheet starts in these ways.
_SIGNATURES = {
    rb"%PDF": ("a PDF", _COPY),
    rb"\{\\rtf": _WORD,
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|BM.{4}\0{4}": ("an image", _DIGITISE),
    rb"RIFF.{4}WEBP|\0.{3}ftyp(hei|avif)": ("an image", _DIGITISE),
    rb"\x1f\x8b": ("a gzip archive", _UNPACK),
    rb"PK\x05\x06": ("a zip archive", _UNPACK),
    rb"7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh\d1AY&SY|\x28\xb5\x2f\xfd|.{257}ustar(\0|  \0)": (
        "a compressed archive",
        _UNPACK,
    ),
    rb"PAR1[\0-\x08\x15]": ("a Parquet file", _SAVE),
    rb"ARROW1\0": ("an Arrow or Feather file", _SAVE),
    rb"MATLAB \d\.\d MAT-file": ("a MATLAB file", "Save the table as CSV, with writetable."),
    rb"\x89HDF": ("an HDF5 file", _SAVE),
    rb"CDF[\x01\x02\x05]": ("a NetCDF file", _SAVE),
    rb"\x93NUMPY": ("a NumPy array", _SAVE),
    rb"SQLite format 3\0": ("an SQLite database", _SAVE),
    rb"\x80[\x02-\x05]|\(dp\d+\n|\(lp\d+\n|ccopy_reg\n": ("a Python pickle", _SAVE),
    rb"TDSh.{2}\0\0": ("the index of a TDMS file", "Give the .tdms file beside it."),
    rb"version https://git-lfs": (
        "a Git LFS pointer",
        "It only stands for the real file. Get that with `git lfs pull`, or download it.",
    ),
}
_JSON = re.compile(rb'\s*(?:\{\s*["}]|\[\s*(?:[{\[\]]|"[^"\n]*"\s*,|[-\d.]+\s*,))')
_HTML = re.compile(rb"<(?:!doctype html|html|body|meta|table)[\s>]", re.IGNORECASE)
_XML_WORKBOOK = re.compile(rb"<(?:\w+:)?Workbook\b|opendocument\.spreadsheet")
_ROW_OF_NUMBERS = re.compile(rb"^[^<>{}=\n]{0,80}?\d[,;|\t ]+-?\d[^<>{}=\n]*$", re.MULTILINE)


def _refuse(name: str, remedy: str) -> NoReturn:
    raise InputError(f"It is {name}, which is not read. {remedy}")


def refuse_by_signature(data: bytes) -> None:
    """Raise if the first bytes are those of a format that is not read."""
    for signature, (name, remedy) in _SIGNATURES.items():
        if re.match(signature, data[:300], re.DOTALL):
            _refuse(name, remedy)


def refuse_other_text(body: bytes) -> None:
    """Raise if UTF-8 text is JSON, HTML or XML."""
    start = body[:5000].lstrip()
    if _JSON.match(start) and (start[:1] == b"{" or body.rstrip().endswith(b"]")):
        _refuse("JSON", _SAVE)
    if not re.match(rb"<[?!A-Za-z]|MIME-Version:", start):
        return
    if re.search(rb"<svg\b", start) and not _HTML.search(start):
        _refuse("an SVG image", _DIGITISE)
    # A table of plain text may stand between the tags, and a header may be in <b>.
    has_rows = len(list(islice(_ROW_OF_NUMBERS.finditer(body[:200_000]), 2))) == 2
    if has_rows and not re.search(rb"(?i)</(?:\w+:)?(?:td|cell|table-cell)>", body[:200_000]):
        return
    if has_rows and re.search(rb"(?im)<pre\b|^\| ?-?\d", body[:200_000]):
        return
    if _XML_WORKBOOK.search(start):
        _refuse("a workbook saved as XML", _OPEN)
    if _HTML.search(start) or start.startswith(b"MIME"):
        _refuse("HTML (a web page, even if its name ends in .xls)", _OPEN)
    if start.startswith(b"<?xml") or body.rstrip().endswith(b">"):
        _refuse("XML", _SAVE)


def refuse_other_container(data: bytes) -> None:
    """Raise if a zip or Office file that did not open as a workbook is something else."""
    if not data.startswith(b"PK"):
        if "WordDocument".encode("utf-16-le") in data:
            _refuse(*_WORD)
        return
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        return
    if "word/document.xml" in names or b"opendocument.text" in data[:200]:
        _refuse(*_WORD)
    if "ppt/presentation.xml" in names or b"opendocument.presentation" in data[:200]:
        _refuse("a presentation", _COPY)
    if any(name.endswith((".iwa", "Index.zip")) for name in names):
        _refuse("an Apple Numbers file", "In Numbers, export it to Excel or CSV.")
    if not any(name.startswith(("xl/", "content.xml", "[Content_Types]")) for name in names):
        _refuse("a zip archive", _UNPACK)
