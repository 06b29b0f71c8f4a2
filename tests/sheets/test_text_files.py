"""Synthetic text files: their encodings, their columns, and the formats that are not read."""

import gzip
import io
import pickle
import zipfile

import pytest

from pumplib.errors import InputError
from pumplib.sheets._grids.encodings import EncodingError, decode_text
from pumplib.sheets._grids.files import read_grids

WESTERN = [
    "Débit (m³/h);Température (°C)",
    "Caudal (l/s);Presión de succión;Año",
    "Vazão (m³/h);Pressão;Rotação",
    "VAZÃO;PRESSÃO DE SUCÇÃO",
    "Förderhöhe (m);Rohrgröße;Kühlwasser",
    "Portata;Velocità;Densità;Perché",
    "Q (m³/h);H (m)",
    "T (°C);H (m)",
]
CHINESE = [
    ("gbk", "流量(m3/h),扬程(m),轴功率(kW)"),
    ("gbk", "流量Q（m3/h）,H"),
    ("gbk", "T (℃),η (%)"),
    ("gb18030", "进口压力(kPa),流量(m³/h),温度,转速"),
    ("big5", "流量(m3/h),揚程(m),軸功率(kW)"),
    ("big5", "流量,H"),
]


def rows_of(text):
    return [row for row in read_grids(text.encode())[0].rows if any(row)]


@pytest.mark.parametrize(
    ("encoding", "text"),
    [(page, text) for page in ("cp1252", "cp850") for text in WESTERN]
    + [("mac_roman", text) for text in WESTERN if "³" not in text]
    + CHINESE,
)
def test_the_encoding_is_found(encoding, text):
    text += "\n1;2\n"
    assert decode_text(text.encode(encoding)) == text


def test_a_given_encoding():
    text = "Подача;Напор\n1;2\n"
    for saved in ("cp1251", "utf-8", "utf-8-sig", "utf-16"):
        assert decode_text(text.encode(saved), "Windows-1251") == text
    for name in ("klingon", "hex", "rot13", ""):
        with pytest.raises(EncodingError, match="not the name of an encoding"):
            decode_text(b"a", name or "\0")
    for name in ("ascii", "utf-8", "utf-16", "gbk"):
        with pytest.raises(EncodingError, match="not text in the encoding"):
            decode_text("Q;H\nété;2\n".encode("cp1252"), name)


def test_each_aligned_table_has_its_own_columns():
    rows = rows_of(
        "   Q (l/s)     H (m)\n       1.0      30.0\n       2.0      25.0\n"
        "Slowed\n"
        " f (Hz)  Q (l/s)  H (m)  P (kW)\n"
        "   50.0 2.000000   25.0     1.5\n"
        "   40.0      1.6            0.8\n"
        "   30.0      1.2    9.0     0.3\n"
    )
    assert rows[1:3] == [["1.0", "30.0"], ["2.0", "25.0"]]
    assert rows[5:7] == [["50.0", "2.000000", "25.0", "1.5"], ["40.0", "1.6", "", "0.8"]]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["      5 100.25    1.5", "      6   90.5    1.6"], ["5", "100.25", "1.5"]),
        (["      5 100.25    1.5", "      6 100.00    1.6"], ["5", "100.25", "1.5"]),
        (["      5           1.5", "      6           1.6"], ["5", "", "1.5"]),
        (["  1 100   30.0    1.5", "  1 200   29.0    1.6"], ["1 100", "30.0", "1.5"]),
    ],
)
def test_position_tells_two_numbers_from_thousands(lines, expected):
    assert rows_of("\n".join(["Q (l/s)  H (m)  P (kW)", *lines]))[1] == expected


@pytest.mark.parametrize("second", [",", ";", "\t", "   ", " "])
@pytest.mark.parametrize("first", [",", ";", "\t", "   ", " "])
def test_tables_with_different_delimiters(first, second):
    one = [["Q (l/s)", "H (m)"], ["0", "30.5"], ["1", "29.5"], ["2", "26.5"]]
    two = [["Q (l/s)", "H (m)", "P (kW)"], ["0.5", "20", "1.5"], ["1.5", "18", "1.7"]]
    text = "\n".join([*map(first.join, one), "", *map(second.join, two)])
    rows = read_grids(text.encode())[0].rows
    assert (rows[:4], rows[5:]) == (one, two)


def zipped(name):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr(name, "Q,H")
    return out.getvalue()


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (b'{"Q": [0, 1, 2, 3],\n "H": [20, 19, 16, 11]}', "JSON"),
        ('[{"Q": 0}]'.encode("utf-16"), "JSON"),
        (b'<?xml version="1.0"?>\n<pump><q>1</q></pump>', "XML"),
        (b"<table>\n<tr><td>0</td><td>40</td></tr></table>", "HTML"),
        (b"<svg></svg>", "image"),
        (b"%PDF-1.7\n", "PDF"),
        (zipped("word/document.xml"), "Word"),
        (zipped("Index/Document.iwa"), "Numbers"),
        (zipped("test.csv"), "zip"),
        (gzip.compress(b"Q,H"), "gzip"),
        (b"\x89PNG\r\n\x1a\n", "image"),
        (b"\xff\xd8\xff\xe0", "image"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
        (b"MATLAB 5.0 MAT-file, Platform", "MATLAB"),
        (b"SQLite format 3\0", "SQLite"),
        (pickle.dumps([1]), "pickle"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n", "Git LFS"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_format_that_is_not_read_is_named(data, name):
    with pytest.raises(InputError, match=rf"{name}.*which is not read\. \w+"):
        read_grids(data)


@pytest.mark.parametrize(
    "top", ["<html><pre>", "<!-- bench 2 -->", "[Test 1]", "[1,2]", "BMW", "PAR1", "[PUMPS]"]
)
def test_a_table_under_a_line_that_looks_like_another_format(top):
    assert rows_of(f"{top}\nQ (l/s);H (m)\n0;40\n5;37\n")[-1] == ["5", "37"]
