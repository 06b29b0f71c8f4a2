"""Synthetic workbooks, written by other libraries: what their cells become in a grid."""

import io
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

from pumplib.sheets._grids.files import read_grids
from pumplib.sheets._numbers import UnsavedFormula

# A stored value, its format, and the cell's text and unit.
FORMATS = [
    (0.85, "0%", "85", "%"),
    (0.571, "0.0\\ %;[Red]-0.0\\ %", "57.1", "%"),
    (85, '0" %"', "85", ""),
    (85, "0\\%", "85", ""),
    (5, "[h]:mm", "120", "h"),
    (1.5 / 24, "[h]:mm:ss", "1.5", "h"),
    (12.3 / 86_400, "mm:ss.0", "12.3", "s"),
    (1.5 / 24, "[mm]:ss", "5400", "s"),
    (2, '0.0" s"', "2", ""),
    (0.5, "hh:mm", "12:00:00", None),
    (45_000, "dd/mm/yyyy", "2023-03-15", None),
    (45_000.5, "mm:ss.0", "2023-03-15 12:00:00", None),
]


def grid_of(book):
    out = io.BytesIO()
    book.save(out)
    (grid,) = read_grids(out.getvalue(), encoding="not used")
    assert not grid.warnings
    return grid


def shown(row):
    return [(cell, getattr(cell, "unit", None)) for cell in row]


def test_xlsx_formats_and_merged_percentages():
    book = openpyxl.Workbook()
    for column, (value, code, _, _) in enumerate(FORMATS, 1):
        book.active.cell(1, column, value).number_format = code
    book.active.merge_cells("A1:A2")
    book.active["B2"] = 1
    first, second = grid_of(book).rows
    assert shown(first) == [each[2:] for each in FORMATS]
    assert shown(second)[0] == ("85", "%")


def test_xls_formats_errors_and_hidden_rows():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Essai")
    for column, (value, code, _, _) in enumerate(FORMATS):
        sheet.write(0, column, value, xlwt.easyxf(num_format_str=code))
    sheet.row(1).set_cell_error(0, "#DIV/0!")
    sheet.row(1).hidden = sheet.col(2).hidden = True
    grid = grid_of(book)
    assert shown(grid.rows[0]) == [each[2:] for each in FORMATS]
    assert (grid.rows[1][0], grid.hidden_rows, grid.hidden_columns) == ("#DIV/0!", {1}, {2})


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#SPILL!"])
def test_xlsx_errors_formulas_and_hidden_rows(error):
    book = openpyxl.Workbook()
    sheet = book.active
    for row in ([1, 2, 3, 4], [5], ["=A1*2", None, None, None, error]):
        sheet.append(row)
    sheet["E3"].data_type = "e"
    sheet.row_dimensions[2].hidden = True
    sheet.column_dimensions.group("B", "C", hidden=True)
    grid = grid_of(book)
    assert grid.rows[2] == ["=A1*2", "", "", "", error]
    assert isinstance(grid.rows[2][0], UnsavedFormula)
    assert (grid.hidden_rows, grid.hidden_columns) == ({1}, {1, 2})


@pytest.mark.parametrize(("saved", "expected"), [((0, 0), ["=1+1", "=1+1"]), ((2, 0), ["2", "0"])])
def test_zeros_saved_for_every_formula_are_no_values(saved, expected):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet()
        for column, value in enumerate(saved):
            sheet.write_formula(0, column, "=1+1", None, value)
    assert read_grids(out.getvalue())[0].rows == [expected]


def test_a_formula_that_gave_empty_text_is_blank():
    out, changed = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet()
        sheet.write_formula("A1", '=""', None, "text")
        sheet.write("B1", 1)
    with zipfile.ZipFile(out) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<v>text</v>", b"<v></v>"))
    assert read_grids(changed.getvalue())[0].rows == [["", "1"]]


def test_ods():
    from odf import number, style, table, text
    from odf.opendocument import OpenDocumentSpreadsheet

    book = OpenDocumentSpreadsheet()
    for name, parts, more in [
        ("elapsed", [number.Hours, number.Minutes], {"truncateonoverflow": "false"}),
        ("stopwatch", [number.Minutes, number.Seconds], {}),
        ("clock", [number.Hours, number.Minutes], {}),
    ]:
        form = number.TimeStyle(name=f"N{name}", **more)
        for part in parts:
            form.addElement(part())
        book.styles.addElement(form)
        book.automaticstyles.addElement(
            style.Style(name=name, family="table-cell", datastylename=f"N{name}")
        )

    def row(*cells, **attributes):
        element = table.TableRow(**attributes)
        for words, cell in cells:
            element.addElement(child := table.TableCell(**cell))
            if words is not None:
                child.addElement(text.P(text=words))
        return element

    sheet = table.Table(name="Essai")
    sheet.addElement(table.TableColumn(numbercolumnsrepeated=2))
    sheet.addElement(table.TableColumn(visibility="collapse", defaultcellstylename="elapsed"))
    time = {"valuetype": "time"}
    sheet.addElement(
        row(
            ("85%", {"valuetype": "percentage", "value": 0.85, "numbercolumnsrepeated": 2}),
            ("2:30", time | {"timevalue": "PT02H30M00S"}),
            ("00:12", time | {"timevalue": "PT00H00M12.3S", "stylename": "stopwatch"}),
            ("10:30", time | {"timevalue": "PT10H30M00S", "stylename": "clock"}),
        )
    )
    sheet.addElement(row(visibility="filter", numberrowsrepeated=2))
    sheet.addElement(
        row(
            ("#DIV/0!", {"formula": "of:=1/0", "valuetype": "float", "value": 0}),
            ("Err:502", {"formula": "of:=SQRT(-1)", "valuetype": "string", "stringvalue": ""}),
            ("", {"formula": 'of:=""'}),
            ("2", {"formula": "of:=1+1", "valuetype": "float", "value": 2}),
            (None, {"formula": "of:=2+2"}),
        )
    )
    book.spreadsheet.addElement(sheet)
    grid = grid_of(book)
    expected = [("85", "%"), ("85", "%"), ("2.5", "h"), ("12.3", "s"), ("10:30:00", None)]
    assert shown(grid.rows[0]) == expected
    assert grid.rows[3] == ["#DIV/0!", "Err:502", "", "2", "=2+2"]
    assert isinstance(grid.rows[3][4], UnsavedFormula)
    assert (grid.hidden_rows, grid.hidden_columns) == ({1, 2}, {2})
