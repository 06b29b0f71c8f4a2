"""A grid for each worksheet of an XLSX, XLS or ODS workbook."""

import io
import zipfile

from pumplib.errors import InputError
from pumplib.sheets import options
from pumplib.sheets._grids.grid import Grid
from pumplib.sheets._grids.other_formats import refuse_other_container
from pumplib.sheets._grids.worker import read_in_worker
from pumplib.sheets._numbers import UnsavedFormula, WorkbookNumber
from pumplib.sheets._text import plain_text

_VALUES_ONLY = (
    "only the values of this workbook could be read. An error cell counts as blank, a cell that "
    "shows 85 % as 0.85, and hidden rows are used. Save it as XLSX to have these checked."
)


def is_workbook(data: bytes) -> bool:
    """Whether it is a container of the kind that workbooks are saved in."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(data: bytes) -> list[Grid]:
    try:
        is_sound = not data.startswith(b"PK") or _is_sound_zip(data)
        sheets = read_in_worker("_workbooks.cells", data, options.MAX_CELLS) if is_sound else None
    except OverflowError:
        raise InputError(
            f"It is over the limit of {options.MAX_CELLS:,} cells. Export it as CSV."
        ) from None
    if sheets is None:
        refuse_other_container(data)
        raise InputError(
            "It cannot be opened as a workbook: it is damaged, locked by a password, or its cells "
            f"spread past the limit of {options.MAX_CELLS:,}. Save it again, or export it as CSV."
        )
    return [
        Grid(
            [[_cell_text(cell) for cell in row] for row in sheet["rows"]],
            sheet["name"],
            hidden_rows=frozenset(sheet["hidden_rows"]),
            hidden_columns=frozenset(sheet["hidden_columns"]),
            warnings=() if sheet["has_details"] else (_VALUES_ONLY,),
        )
        for sheet in sheets
    ]


def _is_sound_zip(data: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as book:
            expanded = sum(member.file_size for member in book.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        return False
    if expanded > options.MAX_EXPANDED_BYTES:
        raise InputError(
            f"It expands to {expanded >> 20} MB, over the limit of "
            f"{options.MAX_EXPANDED_BYTES >> 20} MB. Export the worksheet as CSV."
        )
    return True


def _cell_text(cell: object) -> str:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return WorkbookNumber(f"{cell:.15g}")
    if isinstance(cell, list):
        kind, value = cell
        if kind == "formula":
            return UnsavedFormula(plain_text(value))
        return plain_text(value) if kind == "error" else WorkbookNumber(f"{value:.15g}", kind)
    return plain_text(str(cell))
