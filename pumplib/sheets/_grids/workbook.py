"""Print a workbook's cells as JSON; its bytes come on standard input.

This runs as a process of its own, because a damaged workbook can make the parser abort, or ask
for more memory than there is. It imports nothing of pumplib, so that it starts at once.
"""

import contextlib
import io
import json
import sys
from typing import Any

_MEMORY = 2 * 2**30


def _cells(sheet: Any) -> list[list[Any]]:
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        with contextlib.suppress(IndexError):
            # A number merged over several points holds for each of them.
            if isinstance(value := rows[top][left], int | float):
                for row in rows[top : bottom + 1]:
                    row[left : right + 1] = [value] * len(row[left : right + 1])
    return rows


def _main(most_cells: int) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = {}
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            bottom, right = sheet.end or (0, 0)
            most_cells -= (bottom + 1) * (right + 1)
            if most_cells < 0:
                sys.exit(3)
            sheets[about.name] = _cells(sheet) if sheet.end else []
    print(json.dumps(sheets, default=str))


if __name__ == "__main__":
    _main(int(sys.argv[1]))
