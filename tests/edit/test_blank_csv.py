"""A blank CSV, filled with synthetic readings and saved as each Excel would."""

import csv

import pytest

from pumplib.sheets.blank import write_blank_sheet
from pumplib.sheets.reader import read_sheet


@pytest.mark.parametrize(("delimiter", "mark"), [(";", ","), (",", ".")])
@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig"])
def test_a_blank_csv_reads_back(tmp_path, delimiter, mark, encoding):
    path = tmp_path / "blank.csv"
    write_blank_sheet("performance", path)
    first, *lines = path.read_bytes().decode("ascii").splitlines()
    assert first == "sep=,"
    rows = list(csv.reader(lines))
    next(row for row in rows if row[:1] == ["temperature:"])[1] = f"18{mark}5"
    for point in (["0", "-0.1", "4.125", "3", "", "fermé"], ["50.5", "-0.2", "3.5", "7"]):
        rows.append([cell.replace(".", mark) for cell in point])
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(row + [""] * (6 - len(row)) for row in rows)
    (sheet,) = read_sheet(path)
    assert list(sheet.readings.columns["outlet_pressure"].numbers) == [4.125, 3.5]
    assert (sheet.conditions, sheet.notes) == ({"temperature": "18.5 °C"}, "Point 1: fermé")
