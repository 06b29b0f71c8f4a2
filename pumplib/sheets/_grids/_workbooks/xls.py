"""Error cells, number formats and hidden rows of an XLS workbook."""

import io

from pumplib.sheets._grids._workbooks.details import Cell, Details, format_unit, formatted


def read_details(data: bytes) -> dict[str, Details]:
    """The details of each worksheet, by its name. Here every formula has a saved value."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
        logfile=io.StringIO(),
    )
    codes = {key: each.format_str or "" for key, each in book.format_map.items()}
    units = {
        n: format_unit(codes.get(style.format_key, "")) for n, style in enumerate(book.xf_list)
    }
    found = {}
    for sheet in book.sheets():
        details = found[sheet.name] = Details()
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                special = None
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    special = Cell("error", xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
                elif cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                    special = formatted(cell.value, units.get(cell.xf_index, ""))
                if special:
                    details.cells[row, column] = special
        details.hidden_rows = [range(n, n + 1) for n, r in sheet.rowinfo_map.items() if r.hidden]
        details.hidden_columns = [
            range(n, n + 1) for n, c in sheet.colinfo_map.items() if c.hidden or not c.width
        ]
    return found
