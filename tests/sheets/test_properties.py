"""Seeded properties: the form of a sheet never changes its points, and damage never crashes."""

import csv
import io
import os
import random
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

from pumplib.errors import PumplibError
from pumplib.lab.intake import reduce_sheet

ROUNDS = int(os.environ.get("PUMPLIB_ROUNDS", "1"))
# Sizes in SI from NIST SP 811, appendix B.
PRESSURES = {"bar": 1e5, "kPa": 1e3, "MPa": 1e6, "psi": 6894.757, "kgf/cm²": 98066.5}
PRESSURES |= {"mCE": 9806.65, "mmH2O": 9.80665, "mmHg": 133.3224}
COLUMNS = [
    (
        ["Q", "Débit", "Flow rate"],
        {"m³/h": 1 / 3600, "l/s": 1e-3, "l/min": 1e-3 / 60, "gpm": 6.309020e-5},
    ),
    (["P asp", "Pin", "Suction pressure", "Pression d'aspiration"], PRESSURES),
    (["Pref", "pd", "Discharge pressure", "Pression de refoulement"], PRESSURES),
    (["Shaft power", "Puissance à l'arbre"], {"W": 1, "kW": 1e3, "hp": 745.6999, "ch": 735.49875}),
]


def made_up_points(rng):
    flow = np.array([rng.uniform(0.001, 0.03) for _ in range(rng.randint(3, 7))])
    return [flow, -5e3 - 2e7 * flow**2, 4e5 - 1e8 * flow**2, 4e3 + 3e5 * flow]


def table(rng, points):
    names, units, columns = [], [], []
    for (spellings, sizes), values in rng.sample(list(zip(COLUMNS, points, strict=True)), 4):
        unit = rng.choice(list(sizes))
        names.append(rng.choice([str, str.upper, str.lower])(rng.choice(spellings)))
        units.append(unit)
        columns.append([float(value / sizes[unit]) for value in values])
    style = rng.choice(["{} ({})", "{} [{}]", None])
    head = [list(map(style.format, names, units))] if style else [names, units]
    rows = [*head, *map(list, zip(*columns, strict=True))]
    if rng.random() < 0.4:
        rows = list(map(list, zip(*rows, strict=True)))
    elif rng.random() < 0.5:
        rows.insert(len(head) + 1, [])
    return rng.choice([[], [["Essai n° 3"], ["speed: 2900 rpm"], []]]) + rows


def as_text(rng, rows):
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850"])
    group, point = rng.choice([("", "."), ("", ","), (",", "."), ("\xa0", ","), (".", ",")])
    minus = rng.choice("-−") if "utf" in encoding else "-"
    marks = str.maketrans({",": group, ".": point, "-": minus})
    cells = [
        [c if isinstance(c, str) else f"{c:,.9f}".translate(marks) for c in row] for row in rows
    ]
    gap, ending, out = rng.choice(",;\t "), rng.choice(["\n", "\r\n"]), io.StringIO()
    if gap == " ":
        pad = rng.choice([str.ljust, str.rjust])
        out.writelines("".join(pad(cell, 36) for cell in row) + ending for row in cells)
    else:
        csv.writer(out, delimiter=gap, lineterminator=ending).writerows(cells)
    return out.getvalue().encode(encoding)


def as_workbook(kind, rows):
    out = io.BytesIO()
    if kind == "ods":
        pd.DataFrame(map(pd.Series, rows)).to_excel(out, engine="odf", header=False, index=False)
    elif kind == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(out)
    else:
        book = xlwt.Workbook()
        sheet = book.add_sheet("Essai")
        for number, row in enumerate(rows):
            for index, cell in enumerate(row):
                sheet.write(number, index, cell)
        book.save(out)
    return out.getvalue()


def forms(kind, count):
    for seed in range(count * ROUNDS):
        rng = random.Random(seed)
        points = made_up_points(rng)
        rows = table(rng, points)
        yield rng, points, as_text(rng, rows) if kind == "text" else as_workbook(kind, rows)


@pytest.mark.parametrize(("kind", "count"), [("text", 150), ("xlsx", 3), ("xls", 3), ("ods", 3)])
def test_any_unit_layout_and_encoding_gives_the_same_points(tmp_path, kind, count):
    for _, (flow, inlet, outlet, power), content in forms(kind, count):
        (tmp_path / "sheet").write_bytes(content)
        (intake,) = reduce_sheet(tmp_path / "sheet")
        points = intake.run.points
        assert points.flow == pytest.approx(flow, rel=1e-5), content
        assert points.head == pytest.approx((outlet - inlet) / (998.2 * 9.80665), rel=2e-5), content
        assert points.efficiency == pytest.approx(flow * (outlet - inlet) / power, rel=1e-5), (
            content
        )


@pytest.mark.parametrize(("kind", "count"), [("text", 250), ("xlsx", 5), ("xls", 10), ("ods", 5)])
def test_a_damaged_file_gives_points_or_a_clear_error(tmp_path, kind, count):
    refused = 0
    for rng, _, content in forms(kind, count):
        damaged = bytearray(content)
        for _ in range(rng.randint(1, 6)):
            at = rng.randrange(len(damaged) + 1)
            junk = rng.choice(
                [rng.randbytes(2), b"", b"\n", b'"', b",", b";", b"e99", b"/0", b":", b"("]
            )
            damaged[at : at + rng.choice([0, 1, 2, 30, 10**6] if rng.random() < 0.3 else [1])] = (
                junk
            )
        (tmp_path / "sheet").write_bytes(damaged)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            warnings.simplefilter("error", RuntimeWarning)
            try:
                reduce_sheet(tmp_path / "sheet")
            except PumplibError as error:
                refused += str(error).startswith(f"{tmp_path / 'sheet'}: ")
    assert refused > count / 4
