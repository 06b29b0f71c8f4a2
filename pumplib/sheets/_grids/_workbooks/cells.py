"""Every worksheet's cells, as data for JSON. This runs in the worker process."""

import contextlib
import io
import zipfile
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from pumplib.sheets._grids._workbooks import ods, xls, xlsx
from pumplib.sheets._grids._workbooks.details import Cell, Details


def read(data: bytes, most_cells: int) -> list[dict[str, Any]]:
    """A record for each worksheet. Raises ``OverflowError`` if there are too many cells."""
    try:
        sheets = _values(data, most_cells)
    except CalamineError:
        sheets = _values(xlsx.errors_as_text(zipfile.ZipFile(io.BytesIO(data))), most_cells)
    try:
        found = _details(data, most_cells)
    except Exception:  # The values are sound without them, and the user is warned.
        found = {}
    records = []
    for name, sheet in sheets.items():
        details = found.get(name, Details())
        bottom, right = sheet.end or (-1, -1)
        height = 1 + max([bottom, *(row for row, _ in details.cells)])
        width = 1 + max([right, *(column for _, column in details.cells)])
        most_cells -= height * width
        if most_cells < 0:
            raise OverflowError
        records.append(
            {
                "name": name,
                "rows": _rows(sheet, details, height, width),
                "hidden_rows": _indices(details.hidden_rows, height),
                "hidden_columns": _indices(details.hidden_columns, width),
                "has_details": name in found,
            }
        )
    return records


def _values(data: bytes, most_cells: int) -> dict[str, Any]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = {}
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = sheets[about.name] = book.get_sheet_by_name(about.name)
            bottom, right = sheet.end or (0, 0)
            most_cells -= (bottom + 1) * (right + 1)
            if most_cells < 0:
                raise OverflowError
    return sheets


def _details(data: bytes, most_cells: int) -> dict[str, Details]:
    if not data.startswith(b"PK"):
        return xls.read_details(data)
    with zipfile.ZipFile(io.BytesIO(data)) as book:
        if "content.xml" in book.namelist():
            return ods.read_details(book, most_cells)
        return xlsx.read_details(book)


def _rows(sheet: Any, details: Details, height: int, width: int) -> list[list[Any]]:
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False) if sheet.end else []
    rows += [[] for _ in range(height - len(rows))]
    for row in rows:
        row += [""] * (width - len(row))
    for (number, column), cell in details.cells.items():
        rows[number][column] = cell
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        with contextlib.suppress(IndexError):
            # A number merged over several points holds for each of them.
            value = rows[top][left]
            if isinstance(value.value if isinstance(value, Cell) else value, int | float):
                for row in rows[top : bottom + 1]:
                    row[left : right + 1] = [value] * len(row[left : right + 1])
    return rows


def _indices(ranges: list[range], count: int) -> list[int]:
    return [index for each in ranges for index in range(each.start, min(each.stop, count))]
