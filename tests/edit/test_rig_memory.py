"""A rig remembers how its sheets are read. The sheets are synthetic."""

import tomllib
from types import SimpleNamespace

import pytest

from pumplib import open_lab
from pumplib.edit._rig_memory import remember
from pumplib.edit.add import add_sheets
from pumplib.edit.create import create_lab
from pumplib.lab.intake import with_rig
from pumplib.lab.records.rig import RigRecord
from pumplib.sheets.options import SheetOptions
from pumplib.sheets.questions import SheetError


def test_add_says_what_the_rig_remembers(cli, tmp_path):
    lab, path = create_lab(tmp_path / "lab", empty=True), tmp_path / "a.csv"
    path.write_text("Q (m3/h),H (m)\n0,40\n10,39\n20,36\n")
    flags = ["--encoding", "gbk", "--set", "gauge_height=0.3m"]
    others = ["--set", "density=850kg/m3", "--pump", "p", "--rig", "r", "--lab", lab.root]
    _, _, said = cli("add", path, *flags, *others)
    assert f"now remembers, for its next sheets: {' '.join(flags)}" in said
    rig = tomllib.loads((lab.data / "rigs/r.toml").read_text())
    assert rig["conditions"] == {}
    assert rig["sheets"] == {"encoding": "gbk", "set": {"gauge_height": "0.3m"}}


@pytest.mark.parametrize(
    "stored",
    [
        "[sheets.set]\nstages = 2\n",
        "[sheets]\n[sheets.set]\nstages = 2\n\n# Meters\n[instruments]\n",
        "sheets = { set = { stages = 2 } }\n",
        "sheets.set.stages = 2\n",
        "[sheets.set]\nstages = 2\n[columns]\n[sheets]\nrows = '1:2'\n",
    ],
)
def test_options_join_those_that_were_typed(stored):
    text = f'name = "r"\n{stored}'
    options = SheetOptions(
        rows="3:9",
        all_sheets=False,
        conditions={"speed": "2900 rpm"},
        columns={"#1": "flow:l/s", "#2": "head:m"},
    )
    sheets = [SimpleNamespace(unnamed_columns=frozenset({"#1"}), needed={"speed"})]
    content, _ = remember(text.encode(), RigRecord(**tomllib.loads(text)), options, sheets)
    rig = tomllib.loads(content.decode())
    values = {"stages": 2, "speed": "2900 rpm"}
    assert rig["sheets"] == {"rows": "3:9", "all_sheets": False, "set": values}
    assert rig["columns"] == {"#1": "flow:l/s"}
    assert remember(content, RigRecord(**rig), options, sheets) == (content, [])


def test_a_rig_fills_only_what_is_unset():
    sheets = {"rows": "3:9", "split_by": "U", "all_sheets": True, "set": {"speed": "2900 rpm"}}
    rig = RigRecord(name="r", sheets=sheets)
    options = with_rig(SheetOptions(rows="1:5"), rig)
    assert (options.rows, options.split_by, options.all_sheets) == ("1:5", "U", True)
    assert options.remembered == {"split_by", "all_sheets"}
    assert (options.conditions, options.remembered_conditions) == ({}, {"speed": "2900 rpm"})
    options = with_rig(SheetOptions(sheet="A"), rig)
    assert options.all_sheets is None and options.remembered == {"rows", "split_by"}


def test_every_files_questions_are_kept(tmp_path):
    paths = [tmp_path / "a.csv", tmp_path / "b.csv"]
    for path in paths:
        path.write_text(f"FT-{path.stem} (l/s),H (m)\n0,30\n5,20\n")
    with pytest.raises(SheetError) as raised:
        add_sheets(create_lab(tmp_path / "lab", empty=True), paths, pump="p")
    assert [q.answers[0].key for q in raised.value.questions] == ["FT-a (l/s)", "FT-b (l/s)"]


def test_the_next_sheet_needs_no_flag(cli, tmp_path):
    lab = create_lab(tmp_path / "lab", empty=True).root
    for name, bar in (("a", 2.0), ("b", 3.0)):
        (tmp_path / f"{name}.csv").write_text(f"0,{bar},3\n10,{bar - 0.2},4\n20,{bar - 0.8},5\n")
    columns = ["#1=flow:l/min", "#2=outlet_pressure:bar", "#3=torque:N.m"]
    values = ["inlet_pressure=0bar", "gauge_height=0.5m", "speed=2900rpm"]
    flags = [f"--column={text}" for text in columns] + [f"--set={text}" for text in values]
    assert cli("add", tmp_path / "a.csv", "--pump=p", "--rig=r", *flags, "--lab", lab)[0] == 0
    code, _, said = cli("add", tmp_path / "b.csv", "--pump=p", "--rig=r", "--lab", lab)
    assert code == 0 and said.count("as the rig remembers") == 3
    # 3 bar of water at 20 °C is 30.65 m.
    assert open_lab(lab)["b"].points.head_m[0] == pytest.approx(31.15, abs=0.005)
