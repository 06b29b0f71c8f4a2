"""Sheets to fill in at the bench."""

import csv
import io
import os
from pathlib import Path
from typing import get_args

from pumplib.errors import InputError
from pumplib.sheets.options import SheetKind

_TEMPLATES = Path(__file__).parent.parent / "templates" / "sheets"


def write_blank_sheet(kind: SheetKind, path: str | os.PathLike[str]) -> None:
    """Write a sheet for one kind of test, as XLSX or CSV according to the file's name."""
    path = Path(path)
    if kind not in get_args(SheetKind):
        raise InputError(f"{kind!r} is not a kind of sheet. Use {', '.join(get_args(SheetKind))}.")
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{path} must end in .xlsx or .csv.")
    text = (_TEMPLATES / f"{kind}.csv").read_text(encoding="utf-8")
    content = _csv(text) if path.suffix.lower() == ".csv" else _workbook(kind, text)
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError:
        raise InputError(f"{path} already exists. Choose another name.") from None


def _csv(text: str) -> bytes:
    # The first line makes Excel split at commas in any language. Excel then ignores a byte-order
    # mark and reads its own code page, so only ASCII is safe.
    return f"sep=,\n{text}".replace("°C", "degC").encode("ascii")


def _workbook(name: str, text: str) -> bytes:
    from xlsxwriter import Workbook

    out, rows = io.BytesIO(), list(csv.reader(io.StringIO(text)))
    with Workbook(out, {"in_memory": True}) as book:
        sheet = book.add_worksheet(name)
        sheet.set_column(0, len(rows[-1]) - 1, 22)
        box = book.add_format({"border": 1, "border_color": "#BBBBBB"})
        for number, row in enumerate(rows[:-1]):
            sheet.write_row(number, 0, row)
            if len(row) > 1:
                sheet.write_blank(number, 1, None, box)
        sheet.write_row(len(rows) - 1, 0, rows[-1], book.add_format({"bold": True, "bottom": 1}))
        for number in range(len(rows), len(rows) + 15):
            sheet.write_row(number, 0, [None] * len(rows[-1]), box)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 1)
    return out.getvalue()
