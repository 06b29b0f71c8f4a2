"""``read`` and ``open_lab`` on a synthetic pump, whose head is H = 50 − Q² with Q in m³/h."""

import math
import os
import pickle
import subprocess
import sys
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pytest

import pumplib as pl
from pumplib.errors import InputError
from pumplib.figures import Drawing, Table

FLOWS = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0]
HEADS = [50 - flow**2 for flow in FLOWS]
SHEET = pd.DataFrame({"Q (m3/h)": FLOWS, "H (m)": HEADS})
SYSTEM = {"static_head": "14 m", "loss": "1 m @ 1 m3/h"}

pytestmark = pytest.mark.filterwarnings("ignore:.*there is no (power or )?efficiency")


@pytest.fixture(scope="module")
def run():
    return pl.read(SHEET, speed="3000 rpm", impeller="200 mm")


@pytest.fixture
def lab(tmp_path):
    return pl.init(tmp_path / "lab", empty=True)


def test_a_sheet_needs_no_lab_and_leaves_no_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    SHEET.to_csv("essai.csv", index=False, sep=";", decimal=",")
    run = pl.read("essai.csv", speed="3000 rpm")
    assert run.points["head_m"].tolist() == HEADS
    assert run.duty(**SYSTEM)["flow_m3h"].tolist() == pytest.approx([math.sqrt(18)])
    assert "<svg" in run.plot().svg()
    assert [file.name for file in tmp_path.iterdir()] == ["essai.csv"]


def test_scaled_runs_follow_the_affinity_laws(run):
    slower = run.at_speed("2400 rpm")
    assert slower.points["head_m"].tolist() == pytest.approx([0.64 * head for head in HEADS])
    # 0.64 × 50 − Q² = 14 + Q²
    assert slower.duty(**SYSTEM)["flow_m3h"].tolist() == pytest.approx([3])
    assert run.trimmed("90 %").points["flow_m3h"].tolist() == pytest.approx(np.array(FLOWS) * 0.81)


def test_a_share_is_of_the_run_that_is_scaled(run):
    twice = run.at_speed("90 %").at_speed("90 %")
    assert twice.points["head_m"][0] == pytest.approx(50 * 0.81**2)
    assert twice.duty(**SYSTEM)["speed_rpm"].tolist() == pytest.approx([2430])


def test_two_runs_of_one_name_stay_two(run):
    weaker = pl.read(SHEET.assign(**{"H (m)": np.array(HEADS) - 4}), speed="3000 rpm")
    system = {"static_head": "48 m", "loss": "1 m @ 1 m3/h"}
    # (50 − Q²) + (46 − Q²) = 48 + Q²
    assert run.duty(weaker, arrangement="series", **system)["flow_m3h"][0] == pytest.approx(4)


@pytest.mark.parametrize(
    "frame",
    [
        SHEET.set_index("Q (m3/h)"),
        SHEET.set_axis([7, 9, 3, 5, 2, 8, 1]),
        SHEET.set_axis(pd.MultiIndex.from_tuples([("Débit", "m3/h"), ("HMT", "(m)")]), axis=1),
        SHEET.set_axis(["flow_m3h", "head_m"], axis=1),
        SHEET.astype(str),
        SHEET.T,
        SHEET.set_axis(list("abcdefg")),
        SHEET.convert_dtypes(),
        pd.DataFrame([SHEET.columns.tolist(), *SHEET.to_numpy().tolist()]),
    ],
)
def test_frames_of_every_shape(frame):
    points = pl.read(frame).points
    assert (points["flow_m3h"].tolist(), points["head_m"].tolist()) == (FLOWS, HEADS)


@pytest.mark.parametrize(
    ("heads", "decimal"),
    [
        (["3,5", "2,125", "1,125"], None),
        ([3.5, 2.125, 1.125], "comma"),
        ([Decimal("3.500"), Decimal("2.125"), Decimal("1.125")], "comma"),
    ],
)
def test_a_true_number_is_never_taken_for_thousands(heads, decimal):
    frame = pd.DataFrame({"Q (m3/h)": [1.125, 2.125, 3.125], "H (m)": heads})
    points = pl.read(frame, decimal=decimal).points
    assert points["flow_m3h"].tolist() == [1.125, 2.125, 3.125]
    assert points["head_m"].tolist() == [3.5, 2.125, 1.125]


def test_ambiguous_text_in_a_frame_is_a_question():
    frame = pd.DataFrame({"Q (m3/h)": [1.5, 2.5, 3.5], "H (m)": ["3,125", "2,125", "1,125"]})
    with pytest.raises(InputError, match='decimal="comma"'):
        pl.read(frame)


def test_a_file_of_several_runs():
    two = pd.concat([SHEET.assign(**{"Impeller (mm)": size}) for size in (200, 180)])
    with pytest.raises(InputError, match=r"2 runs.*read_all"):
        pl.read(two)
    assert [len(run.points) for run in pl.read_all(two)] == [7, 7]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda run: pl.read(SHEET, speed=2900), "speed=2900 has no unit"),
        (lambda run: run.at_speed(np.float64(2900)), "has no unit"),
        (lambda run: run.duty(static_head=14, loss="0 m"), "static_head=14 has no unit"),
        (lambda run: run.duty(static_head="14", loss="0 m"), "static_head.*unit is missing"),
        (lambda run: run.duty(static_head="14 m"), "Give `loss`"),
        (lambda run: run.duty(run, **SYSTEM), 'arrangement="series"'),
        (lambda run: run.duty(arrangement="both", **SYSTEM), "not one of 'series', 'parallel'"),
        (lambda run: run.accept(), "`flow`, `head`, `speed` and `grade`"),
        (lambda run: run.report(), "needs a run in a lab"),
        (lambda run: pl.read(SHEET, colum={}), "Did you mean 'column'"),
        (lambda run: pl.read(SHEET.to_numpy()), "not ndarray"),
        (lambda run: run.plot([run]), r"takes Run \| str.*unpack the list"),
        (lambda run: pl.Lab("nowhere"), "is not a lab"),
        (lambda run: pl.open_lab("nowhere"), "is not a lab"),
        (
            lambda run: pl.read(SHEET.set_axis(["Q", "H"], axis=1)),
            r'(?s)column={"Q": "flow:m3/h"}.*one dict: column={"Q": \.\.\., "H": \.\.\.}',
        ),
    ],
)
def test_an_error_names_a_keyword_and_no_flag(run, call, message):
    with pytest.raises(InputError, match=message) as caught:
        call(run)
    assert "--" not in str(caught.value)


def test_a_misspelt_keyword(run):
    with pytest.raises(TypeError, match="Did you mean 'static_head'"):
        run.duty(statichead="14 m")


def test_assumptions_are_logged_and_kept(caplog):
    frame = pl.npsh(lift="2 m", npsh_required="3 m")
    assert "water at 20 °C" in caplog.text
    assert "water at 20 °C" in frame.attrs["notes"][0]
    # (101 325 − 2339) Pa over 998.2 kg/m³, less the lift.
    assert frame["npsh_m"][0] == pytest.approx(98986 / 998.2 / 9.80665 - 2, abs=1e-3)


def test_a_finding_warns_at_the_line_that_read_the_sheet():
    impossible = SHEET.assign(**{"Shaft power (kW)": [0.5, 0.6, 0.7, 0.08, 0.9, 1.0, 1.1]})
    with pytest.warns(pl.PumplibWarning, match="point 4") as caught:
        run = pl.read(impossible)
    assert caught[0].filename == __file__
    assert set(run.findings["point"]) == {4}


def test_a_run_in_memory_can_be_exported_and_pickled(run, tmp_path):
    book = openpyxl.load_workbook(run.export("xlsx", out=tmp_path / "run.xlsx"))
    assert book["Points"].max_row == 1 + len(FLOWS)
    assert "[CURVES]" in run.export("epanet")
    assert pickle.loads(pickle.dumps(run)).points["head_m"].tolist() == HEADS


def test_a_lab_from_add_to_withdraw(lab):
    assert (len(lab), bool(lab)) == (0, True)
    (run,) = lab.add(SHEET, id="a", pump="p", speed="3000 rpm", date=pd.Timestamp("2024-01-02"))
    assert "a" in lab
    run.correct(point=np.int64(1), head="50.5 m", reason="Synthetic")
    assert pl.open_lab(lab.folder)["a"].points["head_m"][0] == 50.5
    assert lab.check().attrs["verdict"] == "pass"
    assert run.withdraw(reason="Synthetic") == ["a"]
    with pytest.raises(InputError, match="withdrawn"):
        lab["a"]


def test_a_scaled_run_follows_a_correction_of_its_parent(lab):
    (run,) = lab.add(SHEET, id="a", pump="p", speed="3000 rpm")
    slower = run.at_speed("2400 rpm")
    run.correct(speed="2400 rpm", reason="Synthetic")
    assert slower.points["head_m"].tolist() == pytest.approx(HEADS)
    assert slower.duty(**SYSTEM)["flow_m3h"].tolist() == pytest.approx([math.sqrt(18)])
    run.withdraw(reason="Synthetic")
    for handle in (run, slower):
        with pytest.raises(InputError, match="withdrawn"):
            handle.points  # noqa: B018


def test_add_returns_no_run_that_was_not_asked_for(lab):
    (run,) = lab.add(SHEET, id="a", pump="p", date=pd.NaT)
    assert run in lab
    assert [again.run_id for again in lab.add(SHEET, id="a", pump="p")] == ["a"]
    assert lab.add(SHEET, id="b", pump="p", speed="1450 rpm") == []
    run.withdraw(reason="Synthetic")
    assert lab.add(SHEET, id="a", pump="p") == []


def test_what_is_not_used_is_said(caplog):
    run = pl.read(SHEET.assign(**{"Dens. rel.": 0.85, "Speed (rpm)": 2900}), speed="1450 rpm")
    assert "'Dens. rel.' -> left out" in caplog.text
    assert "speed is stated as 1450 rpm and has a column too" in caplog.text
    assert any("-> flow" in line for line in run.account)


def test_a_sweep_gives_npsh_required_in_memory_and_beside_a_sheet(lab, run):
    # 3 % below 40 m is 38.8 m, halfway between the last two readings.
    heads = [40, 40, 40, 40, 39.6, 38.0]
    sweep = pd.DataFrame({"Q (m3/h)": 4.0, "NPSHa (m)": [9, 8, 7, 6, 4, 3], "H (m)": heads})
    alone = pl.read(sweep, speed="3000 rpm")
    assert alone.npsh(flow="4 m3/h")["npsh_required_m"].tolist() == pytest.approx([3.5])
    assert len(alone.npsh_required) == 1
    lab.add(sweep, id="sweep", pump="p", speed="3000 rpm")
    (stored,) = lab.add(SHEET, id="a", pump="p", speed="3000 rpm")
    system = {"static_head": "52 m", "loss": "1 m @ 1 m3/h", "lift": "1 m"}
    with pytest.warns(pl.PumplibWarning, match="dataframe"):
        rows = stored.duty(run, arrangement="series", per_pump=True, **system)
    assert rows["npsh_required_m"][0] == pytest.approx(3.5)


def test_a_stored_run_has_the_tables_of_one_in_memory(lab, run):
    (stored,) = lab.add(SHEET, id=run.run_id, pump="p", speed="3000 rpm", impeller="200 mm")
    for table in ("points", "readings", "conditions", "uncertainties", "curves"):
        pd.testing.assert_frame_equal(getattr(stored, table), getattr(run, table))


def test_a_script_that_builds_the_site_runs_once(lab, tmp_path):
    (lab.folder / "index.qmd").write_text("# Synthetic\n\n`{python} 6 * 7`\n", encoding="utf-8")
    script = tmp_path / "build.py"
    script.write_text("import pumplib\nprint('started')\npumplib.open_lab('lab').site()\n")
    quiet = os.environ | {"PUMPLIB_NPM": "off", "PATH": ""}
    done = subprocess.run(
        [sys.executable, script], cwd=tmp_path, env=quiet, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout) == (0, "started\n"), done.stderr
    assert ">42<" in (lab.folder / "_book" / "index.html").read_text(encoding="utf-8")


def test_a_notebook_gets_forms_that_need_no_network(run):
    drawing = Drawing('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"></svg>', alt="A.")
    chart = run.plot()._repr_mimebundle_()
    assert {"application/vnd.vegalite.v5+json", "image/svg+xml"} <= chart.keys()
    assert "<svg" in drawing._repr_mimebundle_()["image/svg+xml"]
    for html in (Table(SHEET)._repr_mimebundle_()["text/html"], run._repr_html_()):
        assert "<table" in html
        assert "http" not in html


def test_quarto_gets_only_the_markdown(run, monkeypatch):
    monkeypatch.setenv("QUARTO_FIG_FORMAT", "png")
    assert run.plot()._repr_mimebundle_() == {}
