import openpyxl
import pytest


@pytest.fixture
def csv(tmp_path):
    def write(text):
        (tmp_path / "sheet.csv").write_text(text, encoding="utf-8")
        return tmp_path / "sheet.csv"

    return write


@pytest.fixture
def xlsx(tmp_path):
    """Writes a workbook of rows. A cell given as (value, format) gets that number format."""

    def write(*rows, hidden=(), **others):
        book = openpyxl.Workbook()
        worksheets = [(book.active, rows), *((book.create_sheet(k), v) for k, v in others.items())]
        for worksheet, own in worksheets:
            for number, row in enumerate(own, 1):
                for index, cell in enumerate(row, 1):
                    value, style = cell if isinstance(cell, tuple) else (cell, "General")
                    worksheet.cell(number, index, value).number_format = style
        for number in hidden:
            book.active.row_dimensions[number].hidden = True
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write
