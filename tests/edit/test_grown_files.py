"""A file that is added again gives only the runs that the lab lacks. The sheets are synthetic."""

import shutil
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from pumplib.edit.add import add_sheets
from pumplib.edit.amend import correct_run, withdraw_run
from pumplib.edit.check import check_lab
from pumplib.edit.create import create_lab
from pumplib.errors import InputError
from pumplib.lab.labdata import LabData
from pumplib.lab.originals import original_path
from pumplib.lab.records.base import check_id
from pumplib.lab.run_ids import run_ids_for
from pumplib.sheets.options import SheetOptions
from pumplib.sheets.reader import read_sheet

HEADER = ["Q (m3/h)", "H (m)"]


def curve(shut_off, flows=(0, 10, 20, 30)):
    return [[q, shut_off - q * q / 100] for q in flows]


@pytest.fixture
def lab(tmp_path):
    return create_lab(tmp_path / "lab", empty=True)


@pytest.fixture
def write(tmp_path):
    def tables(name, *curves, header=HEADER):
        texts = [[header, *([f"{v:.2f}" for v in row] for row in rows)] for rows in curves]
        blocks = ["\n".join(map(",".join, rows)) for rows in texts]
        text = "\n\n".join(f"Test {n}\n{block}" for n, block in enumerate(blocks, 1))
        (tmp_path / name).write_text(text + "\n")
        return tmp_path / name

    return tables


@pytest.fixture
def add(lab):
    def run(*paths, run_id=None, pump="p", **options):
        result = add_sheets(lab, paths, SheetOptions(**options), pump=pump, run_id=run_id)
        present = [name for names in result.present.values() for name in names]
        return (
            [i.run.run_id for i in result.added],
            present,
            " ".join(result.notes + result.warnings),
        )

    return run


def test_a_grown_file_gives_only_its_new_runs(add, write):
    add(write("essai.csv", curve(40)))
    assert add(write("essai.csv", curve(40), curve(30))) == (["essai-2"], ["essai"], "")
    on_top = write("essai.csv", curve(40), curve(20), curve(30))
    assert add(on_top) == (["essai-2-2"], ["essai", "essai-2"], "")
    renamed = write("copy.csv", curve(40), curve(20), curve(30), curve(50))
    assert add(renamed) == (["copy-4"], ["essai", "essai-2-2", "essai-2"], "")


def test_the_same_id_serves_as_the_file_grows(add, write):
    add(write("a.csv", curve(40)), run_id="x")
    assert add(write("a.csv", curve(40), curve(30)), run_id="x")[:2] == (["x-2"], ["x"])


def test_a_csv_sorted_and_saved_as_a_workbook_is_the_same(add, write, tmp_path):
    add(write("a.csv", curve(40.1)))
    book = openpyxl.Workbook()
    for row in [[], HEADER[::-1], *(row[::-1] for row in curve(40.1)[::-1])]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert add(tmp_path / "a.xlsx") == ([], ["a"], "")
    added, _, warning = add((tmp_path / "a.xlsx").rename(tmp_path / "b.xlsx"))
    assert added == ["b"] and "b has the same readings as the run 'a'" in warning


def test_two_copies_in_one_command_are_stored_once(add, write):
    assert add(write("a.csv", curve(40)), write("b.csv", curve(40)))[:2] == (["a"], ["a"])


@pytest.mark.parametrize(
    ("other", "said"),
    [
        ({"pump": "q"}, "the pump is q, not p"),
        ({"conditions": {"speed": "1450 rpm"}}, "speed is 1450 rpm, not 2900 rpm"),
    ],
)
def test_the_same_readings_with_other_facts_need_another_file(add, write, other, said):
    path = write("a.csv", curve(40))
    add(path, conditions={"speed": "2900 rpm"})
    assert add(path, conditions={"speed": "2900.0rpm"}, run_id="b") == ([], ["a"], "")
    added, _, warning = add(path, **other)
    assert not added and said in warning and "--id" in warning
    assert not add(path, run_id="b", **other)[0]
    added, _, warning = add(write("b.csv", curve(40)[::-1]), **other)
    assert added == ["b"] and said in warning


def test_equal_runs_in_one_file_are_all_added(add, write):
    added, _, warning = add(write("a.csv", curve(40), curve(40)))
    assert added == ["a-1", "a-2"] and "a-2 has the same readings as the run 'a-1'" in warning
    assert add(write("a.csv", *[curve(40)] * 3))[:2] == (["a-3"], ["a-1", "a-2"])


@pytest.mark.parametrize("name", ["a.csv", "renamed.csv"])
def test_a_table_that_gained_points_needs_a_new_id(add, write, name):
    add(write("a.csv", curve(40)))
    longer = write(name, curve(40, (0, 10, 20, 30, 40)))
    with pytest.raises(InputError, match=r"5 points, not 4.*--id.*withdraw.*correct"):
        add(longer)
    added, _, warning = add(longer, run_id="b")
    assert added == ["b"] and "5 points, not 4" in warning


def test_a_changed_reading_is_named_until_it_is_corrected(lab, add, write):
    add(write("a.csv", curve(40), curve(30)))
    edited = [[0, 30], [10, 29], [20, 26.5], [30, 21]]
    path = write("b.csv", curve(40), edited, curve(20))
    added, present, warning = add(path)
    assert (added, present) == (["b-3"], ["a-1"])
    assert "'a-2'" in warning and "head at point 3 is 26.5, not 26" in warning
    correct_run(lab, "a-2", "head", "26.5", point=3, reason="Logbook")
    assert add(path) == ([], ["a-1", "a-2", "b-3"], "")


def test_a_new_column_is_a_change(add, write):
    add(write("a.csv", curve(40)))
    wider = write("a.csv", [[*row, 5] for row in curve(40)], header=[*HEADER, "P2 (kW)"])
    with pytest.raises(InputError, match="a new column, shaft_power"):
        add(wider)


def test_another_test_under_the_same_name_is_refused(add, write):
    add(write("data.csv", curve(40)))
    with pytest.raises(InputError, match="already a run 'data'"):
        add(write("data.csv", curve(30)))


def test_only_a_withdrawn_run_comes_back_and_only_with_a_new_id(lab, add, write):
    path = write("a.csv", curve(40), curve(30))
    add(path)
    withdraw_run(lab, "a-2", reason="Misread")
    added, _, warning = add(path)
    assert not added and "withdrawn run 'a-2'" in warning
    assert add(path, run_id="b") == (["b-2"], ["a-1"], "")
    assert add(path, run_id="c") == ([], ["a-1", "b-2"], "")


def test_other_rows_of_the_same_bytes_are_other_runs(add, write):
    path = write("a.csv", curve(40), curve(30))
    assert [add(path, rows=rows)[0] for rows in ("2:5", "8:11", "8:11")] == [["a"], ["a-2"], []]


def test_the_same_rows_read_another_way_are_not_added(add, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("Q (m3/h),H (m),X (m)\n0,40,20\n10,39,19\n20,36,16\n")
    add(path, columns={"X": "ignore"})
    added, present, warning = add(path, columns={"H": "ignore", "X": "head:m"})
    assert (added, present) == ([], ["a"]) and "read in another way" in warning


def test_a_register_is_kept_once(lab, cli, tmp_path):
    rows = [f"{100 + n},{q},{h}" for n in range(12) for q, h in curve(20 + n)]
    path = tmp_path / "r.csv"
    path.write_text("\n".join(["impeller (mm),Q (m3/h),H (m)", *rows]))
    _, _, said = cli("add", path, "--pump", "p", "--lab", lab.root)
    assert "Added 12 runs: r-100, r-101, r-102, …, r-111." in said
    (kept,) = lab.data.rglob("r.csv")
    assert kept.read_bytes() == path.read_bytes()
    withdraw_run(lab, "r-100", reason="Air leak")
    assert original_path(lab, "r-111", LabData(lab).run_record("r-111").original) == kept
    assert check_lab(lab).faults == []
    kept.write_text("edited")
    assert [fault.file for fault in check_lab(lab).faults] == [lab.relative(kept)]
    shutil.rmtree(lab.data / "originals")
    assert [fault.file for fault in check_lab(lab).faults] == [lab.relative(kept)]


@pytest.mark.parametrize("stated", [None, "x", "x" * 80])
def test_any_labels_give_valid_distinct_and_stable_ids(write, stated):
    (sheet,) = read_sheet(write("a.csv", curve(40)))
    labels = ["order-0", "Pump A", "pump a", "48V", "甲泵", "乙泵", "泵1", "1", "-1", "***", ".."]
    labels += [
        "1e+06",
        "A" * 200 + "1",
        "A" * 200 + "2",
        "2024-01-05-12-30-451",
        "2024-01-05-12-30-452",
    ]
    sheets = [replace(sheet, part=label) for label in labels]
    ids = run_ids_for(Path("a.csv"), sheets, SheetOptions(), stated)
    assert len(set(map(check_id, ids))) == len(labels)
    assert run_ids_for(Path("a.csv"), sheets[:6], SheetOptions(), stated) == ids[:6]
    if stated is None:
        assert [ids[0], ids[1], ids[3]] == ["a-order-0", "a-pump-a", "a-48v"]


def test_ids_name_the_worksheet(write):
    (sheet,) = read_sheet(write("a.csv", curve(40)))
    sheets = [replace(sheet, worksheet=name) for name in ("Été", "Feuil 2", "甲", "乙")]
    for stated, stem in ((None, "book"), ("x", "x")):
        ids = run_ids_for(Path("book.xlsx"), sheets, SheetOptions(all_sheets=True), stated)
        assert ids[:2] == [f"{stem}-ete", f"{stem}-feuil-2"] and len(set(ids)) == 4


def test_a_register_gives_each_run_to_the_pump_that_it_names(lab, add, tmp_path):
    tests = [("T1", "NVA 80", 40), ("T2", "NVA 50", 30), ("T3", "NVA 80", 38)]
    rows = [f"{test},{pump},{q},{h}" for test, pump, top in tests for q, h in curve(top)]
    path = tmp_path / "r.csv"
    path.write_text("\n".join(["Test,Pump,Q (m3/h),H (m)", *rows]))
    added, _, _ = add(path, pump=None)
    data = LabData(lab)
    assert [data.pumps[data.run_record(name).pump].name for name in added] == [t[1] for t in tests]
    path.write_text("\n".join(["Test,Pump,Q (l/s),H (m)", *(f"{row}1" for row in rows)]))
    assert "names 2 pumps" in add(path.rename(tmp_path / "s.csv"))[2]
