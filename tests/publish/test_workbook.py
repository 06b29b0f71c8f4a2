"""A run's XLSX downloads, as openpyxl reads them. The rows are synthetic."""

import io
import math
import zipfile

import openpyxl

from pumplib.publish.records.workbook import workbook_bytes


def test_numbers_are_numbers_and_text_is_never_a_formula():
    values = ["=1+1", "débit <&>", None, -1.5, 3, True, math.nan, "a\x01"]
    content = workbook_bytes("results", [dict(zip("abcdefgh", values, strict=True))])
    header, row = openpyxl.load_workbook(io.BytesIO(content))["results"].iter_rows()
    assert "".join(cell.value for cell in header) == "abcdefgh"
    assert [cell.value for cell in row] == [*values[:6], None, "a\ufffd"]
    assert row[0].data_type == "s"
    members = zipfile.ZipFile(io.BytesIO(content)).infolist()
    assert {member.date_time for member in members} == {(1980, 1, 1, 0, 0, 0)}
