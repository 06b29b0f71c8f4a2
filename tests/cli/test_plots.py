"""``--plot``: the readings, the curve and the answer. All synthetic."""

import json
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import pumplib as pl
from tests.conftest import SyntheticLab

Q = np.linspace(0, 150, 7)
SHEET = {
    "flow [m3/h]": Q,
    "head [m]": 50 - 0.001 * Q**2,
    "efficiency [%]": 80 * (2 * Q / 100 - (Q / 100) ** 2),
    "npsh_required [m]": 2 + Q / 50,
}
SYSTEM = "--static-head 30m --loss 10m@100m3/h"
# Each command, and a point that its picture must ring.
COMMANDS = {
    "reduce {lab}/a.csv": {"flow_m3h": 100, "head_m": 40},
    f"duty a {SYSTEM}": {"flow_m3h": 100, "head_m": 40},
    "duty a --static-head 22m --loss 0m --speed 80%": {"flow_m3h": 100, "head_m": 22},
    f"duty a a --arrangement parallel {SYSTEM}": {"flow_m3h": 126.49, "head_m": 46},
    f"energy a {SYSTEM} --load 900h@50m3/h --motor-efficiency 90% --pumps 2": {
        "flow_m3h": 50,
        "head_m": 32.5,
    },
    "compare a b --flow 100m3/h": {"flow_m3h": 100, "head_m": 36},
    "compare a b --flow 100m3/h --along readings": {"flow_m3h": 100, "head_m": 36},
    "npsh a --flow 100m3/h": {"flow_m3h": 100, "npsh_m": 4},
    "npsh --lift 3m": {"lift_m": 3, "npsh_m": 7.112},
}


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    lab = SyntheticLab(tmp_path_factory.mktemp("plots"))
    conditions = '[conditions]\nspeed = "2900 rpm"\n'
    lab.run("a", SHEET, conditions)
    lab.run("b", SHEET | {"head [m]": 0.9 * SHEET["head [m]"]}, conditions)
    pd.DataFrame(SHEET).to_csv(lab.root / "a.csv", index=False)
    return lab.root


@pytest.fixture
def run(lab, cli):
    return lambda line, *more: cli(*line.format(lab=lab).split(), "--lab", lab, *more)


@pytest.mark.parametrize("line", COMMANDS)
def test_the_answer_is_ringed_and_the_rows_are_unchanged(run, tmp_path, line):
    page = tmp_path / "new" / "folder" / "answer.html"
    assert run(line, "--plot", page)[:2] == (0, run(line)[1])
    text = page.read_text(encoding="utf-8")
    spec = json.loads(re.search(r'id="spec">(.*?)</script>', text)[1])
    rings = spec["vconcat"][0]["layer"][-1]["data"]
    rings = rings.get("values") or spec["datasets"][rings["name"]]
    assert approx(COMMANDS[line], rel=5e-3) in rings
    assert spec["datasets"]["lines"] and ("points" in spec["datasets"] or "--lift" in line)
    assert not re.search(r"<(script|link|img)[^>]* (src|href)=.http", text)


@pytest.mark.parametrize("line", [*COMMANDS, "accept a --flow 100m3/h --head 40m --grade 2B"])
def test_a_bad_name_is_refused_before_the_work(run, tmp_path, line):
    (tmp_path / "folder.svg").mkdir()
    (tmp_path / "file").touch()
    for name in ("answer.pdf", "answer", "folder.svg", "file/answer.svg"):
        code, out, err = run(line, "--plot", tmp_path / name)
        assert (code, out) == (2, "") and err.startswith("error") and "--plot" in err


def test_with_no_crossing_the_curves_are_still_drawn(run, tmp_path):
    code, _, err = run("duty a --static-head 60m --loss 0m", "--plot", tmp_path / "none.svg")
    assert code == 2 and "No flow" in err
    assert "No duty point" in (tmp_path / "none.svg").read_text(encoding="utf-8")


def test_python_takes_plot_and_accept_writes_a_png(lab, run, tmp_path):
    pl.open_lab(lab)["a"].duty(static_head="40 m", loss="0 m", plot=tmp_path / "duty.PNG")
    run(
        "accept a --flow 100m3/h --head 40m --speed 2900rpm --grade 2B",
        "--plot",
        tmp_path / "x.png",
    )
    for name in ("duty.PNG", "x.png"):
        assert (tmp_path / name).read_bytes().startswith(b"\x89PNG")


def test_without_the_flag_no_chart_library_is_loaded(lab):
    lines = [[*line.format(lab=lab).split(), "--lab", str(lab)] for line in COMMANDS]
    probe = f"import sys; from pumplib.cli import main; [*map(main, {lines})]; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True, check=True)
    assert not {"altair", "vl_convert"} & set(done.stdout.split())
