"""Synthetic LVM and TDMS logs."""

import io

import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter

from pumplib.errors import InputError
from pumplib.sheets._grids.files import read_grids
from pumplib.sheets.logger import read_log
from pumplib.sheets.options import SheetOptions

HEADERS = ["time (s)", "Flow (l/s)", "Head (m)"]


def lvm(x_columns, segments, steps=(0.5, 0.5), restart=False):
    """Each segment is a list of flows and heads, and starts 10 s after the one before."""
    gap = "\t\t" if x_columns == "Multi" else "\t"
    lines = ["LabVIEW Measurement\t", "Separator\tTab", f"X_Columns\t{x_columns}"]
    lines += ["Date\t2025/02/03", "***End_of_Header***\t"]
    for number, samples in enumerate(segments):
        start = 0 if restart else 10 * number
        lines += ["\t", "Channels\t2", "Date\t2025/02/03", f"Time\t10:00:{number}0.1234567890123"]
        lines += [f"Y_Unit_Label\tl/s{gap}m", f"X0\t{start}{gap}{start}"]
        lines += [f"Delta_X\t{steps[0]}{gap}{steps[1]}", "***End_of_Header***"]
        lines.append(f"X_Value\tFlow{gap.replace(2 * chr(9), chr(9) + 'X_Value' + chr(9))}Head")
        for n, (flow, head) in enumerate(samples):
            first, second = (start + n * step for step in steps)
            cells = {"One": [first, flow], "No": ["", flow], "Multi": [first, flow, second]}
            lines.append("\t".join(map(str, [*cells[x_columns], head])))
    return "\r\n".join(lines) + "\r\n"


@pytest.mark.parametrize("marks", [{}, {".": ","}, {"\t": ","}])
@pytest.mark.parametrize("restart", [False, True])
@pytest.mark.parametrize("x_columns", ["One", "No", "Multi"])
def test_lvm_segments(x_columns, restart, marks):
    text = lvm(x_columns, [[(1.125, 30), (2.125, 29)], [(3.125, 27)]], restart=restart)
    (grid,) = read_grids(text.translate(str.maketrans(marks)).encode())
    assert {n: row[:3] for n, row in enumerate(grid.rows, 1) if len(row) > 1} == {
        14: HEADERS,
        15: ["0.0" if x_columns == "One" else "0", "1.125", "30"],
        16: ["0.5", "2.125", "29"],
        26: ["10.0" if x_columns == "One" and not restart else "10", "3.125", "27"],
    }


@pytest.mark.parametrize("x_columns", ["No", "Multi"])
def test_lvm_channels_at_different_rates(x_columns):
    (grid,) = read_grids(lvm(x_columns, [[(1, 30), (2, 29)]], steps=(1, 2)).encode())
    assert [row[:3] for row in grid.rows[14:]] == [
        ["0", "1", "30"],
        ["1", "2", ""],
        ["2", "", "29"],
    ]


def test_a_long_lvm(tmp_path):
    path = tmp_path / "log.lvm"
    path.write_bytes(lvm("No", [[(1.125, 30)] * 2500] * 2, steps=(0.004, 0.004)).encode())
    assert read_grids(path.read_bytes())[0].body
    log = read_log(path)
    assert log.time == pytest.approx(np.arange(5000) * 0.004)
    assert set(log.values["flow"]) == {1.125}


def test_an_lvm_without_samples():
    with pytest.raises(InputError, match="no samples"):
        read_grids(lvm("One", [[]]).encode())


def tdms(*channels):
    out = io.BytesIO()
    with TdmsWriter(out) as writer:
        writer.write_segment([ChannelObject(*channel) for channel in channels])
    return out.getvalue()


def wave(unit, step=0.5):
    return {"unit_string": unit, "wf_increment": step, "wf_start_offset": 0.0}


def test_tdms_groups():
    clock = np.array(["2025-02-03T10:00:00", "2025-02-03T10:00:03"], "datetime64[us]")
    waves, stamped, plain = read_grids(
        tdms(
            ("A", "Flow", np.array([0.1, 0.2, np.nan], np.float32), wave("l/s")),
            ("A", "Head", np.array([30.0, 29]), wave("m")),
            ("B", "Time", clock),
            ("B", "Flow", np.array([1, 2]), wave("l/s", 1.0)),
            ("C", "Q (l/s)", np.array([1, 2])),
        )
    )
    assert (waves.name, stamped.name) == ("A", "B")
    assert waves.rows == [HEADERS, ["0", "0.1", "30"], ["0.5", "0.2", "29"], ["1", "", ""]]
    assert stamped.rows == [HEADERS[:2], ["0", "1"], ["3", "2"]]
    assert plain.rows == [["Q (l/s)"], ["1"], ["2"]]


def test_a_long_tdms_and_a_damaged_one(tmp_path):
    data = tdms(("A", "Flow", np.arange(5000.0), wave("l/s")))
    (tmp_path / "log").write_bytes(data)
    log = read_log(tmp_path / "log", SheetOptions(sheet="A"))
    assert log.values["flow"].tolist() == (2 * log.time).tolist() == list(range(5000))
    assert "may be missing" in read_grids(data[:-800])[0].warnings[0]
    with pytest.raises(InputError, match="TDMS file that is damaged"):
        read_grids(data[:40])
