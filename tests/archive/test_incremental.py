"""However the archive came to be, it holds what a cold build of the same files would."""

import random
import shutil

import duckdb
import pytest

from benchmarks.labs import make_lab, sheet
from pumplib import open_archive
from pumplib.archive import _collect, _parallel, build, ledger
from pumplib.errors import InputError
from pumplib.lab.folder import LabFolder
from pumplib.publish.records import write_records

pytestmark = pytest.mark.filterwarnings("ignore::pumplib.errors.PumplibWarning")


@pytest.fixture
def lab(tmp_path, monkeypatch):
    """Six synthetic campaigns of four runs, built, in a lab that counts as large."""
    monkeypatch.setattr("benchmarks.labs.RUNS_A_PUMP", 4)
    monkeypatch.setattr(build, "_PATCH_FROM", 0)
    monkeypatch.setattr("pumplib.publish.records.charts.MAX_STILLS", 0)
    made = make_lab(tmp_path / "lab", 24)
    build.build_archive(made)
    return made


@pytest.fixture
def remade(monkeypatch):
    """The runs that each build since has worked on."""
    builds = []

    def collect(data, run_ids, *others):
        builds.append(set(run_ids))
        return _collect.collect(data, run_ids, *others)

    monkeypatch.setattr(build, "collect", collect)
    return builds


def contents(lab):
    with open_archive(lab) as archive:
        _, tables = archive.rows("SELECT table_name FROM duckdb_tables()")
        names = {name for (name,) in tables} - {"archive_info"}
        return {name: archive.rows(f"FROM {name} ORDER BY ALL") for name in names}


def pages(lab):
    with open_archive(lab) as archive:
        write_records(archive, lab.root / "out")
    files = (path for path in (lab.root / "out").rglob("*") if path.is_file())
    return {path.relative_to(lab.root): path.read_bytes() for path in files}


def cold_copy(lab):
    copy = lab.root.with_name("cold")
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(lab.data, copy / "labdata", ignore=shutil.ignore_patterns("archive.*"))
    return LabFolder.find(copy)


def edit(path, old, new):
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def change(action, step, rng, lab, cli):
    with open_archive(lab) as archive:
        query = "SELECT run_id FROM runs WHERE kind <> 'simulation' ORDER BY 1"
        run = rng.choice([name for (name,) in archive.rows(query)[1]])
        parent = archive.value("SELECT min(parent_run_id) FROM runs")
    # Half the time, pick on a run that others are simulated from.
    run = parent if parent and rng.random() < 0.5 else run
    folder, pump = lab.data / "runs" / run, rng.randrange(8)
    file = lab.root / f"new{step}.csv"
    file.write_text(sheet(pump, 10 + step))
    if action == "edit":
        return edit(folder / "readings.csv", "\n2,", "\n2,1")
    if action == "move":
        return edit(folder / "run.toml", 'campaign = "', 'campaign = "c0"\n# "')
    command = {
        "add": f"add {file} --pump p{pump} --campaign c{pump} --set speed=2900rpm",
        "correct": f"correct {run} --point 5 --set shaft_power={10 + step}kW --reason test",
        "withdraw": f"withdraw {run} --reason test",
        "simulate": f"simulate speed {run} --to {2600 + step}rpm",
    }[action]
    code, _, error = cli(*command.split(), "--lab", lab.root)
    assert code == 0, error
    return None


@pytest.mark.parametrize("seed", range(2))
def test_a_sequence_of_changes_ends_as_a_cold_build_would(lab, cli, remade, seed):
    rng = random.Random(seed)
    actions = ["add", "add", "correct", "edit", "move", "withdraw"]
    for step, action in enumerate(["simulate", *rng.sample(actions, len(actions))]):
        change(action, step, rng, lab, cli)
        build.build_archive(lab)
        assert len(remade[-1]) < 16, action
    cold = cold_copy(lab)
    assert contents(lab) == contents(cold)
    assert pages(lab) == pages(cold)


def test_an_edit_remakes_its_campaign_alone(lab, remade):
    edit(lab.data / "runs/r00005/run.toml", "2900 rpm", "1450 rpm")
    with open_archive(lab) as archive:
        assert archive.run("r00005")["speed_rpm"] == 1450
    assert remade == [{"r00004", "r00005", "r00006", "r00007"}]


def test_a_change_to_a_rig_or_to_the_library_remakes_every_run(lab, remade, monkeypatch):
    edit(lab.data / "rigs/bench.toml", "0.3 m", "0.4 m")
    build.build_archive(lab)
    library = lab.root / "library"
    for name in ledger.code_behind_archive():
        (library / name).mkdir(parents=True)
    monkeypatch.setattr(ledger, "_PACKAGE", library)
    for version in ("1", "2"):
        (library / "physics/head.py").write_text(version)
        build.build_archive(lab)
    assert [len(runs) for runs in remade] == [24, 24, 24]


def test_a_deleted_run_leaves_no_row(lab):
    shutil.rmtree(lab.data / "runs/r00000")
    assert contents(lab) == contents(cold_copy(lab))


def test_a_failed_patch_keeps_the_old_archive(lab):
    before = lab.archive_path.read_bytes()
    edit(lab.data / "runs/r00005/readings.csv", "\n2,", "\n2,x")
    with pytest.raises(InputError, match=r"r00005/readings\.csv, row 3"):
        open_archive(lab)
    assert lab.archive_path.read_bytes() == before


def test_rows_written_by_another_client_do_not_survive(lab):
    before = contents(lab)
    with duckdb.connect(lab.archive_path) as connection:
        connection.execute("UPDATE points SET head_m = 1")
    assert contents(lab) == before


def test_several_processes_give_the_same_rows_files_and_errors(lab, monkeypatch):
    alone, copy = (contents(lab), pages(lab)), cold_copy(lab)
    monkeypatch.setattr(_parallel, "PARALLEL_FROM", 0)
    monkeypatch.setattr(_collect, "RUNS_A_BATCH", 5)
    assert contents(copy) == alone[0]
    # The other processes do draw stills, so only the downloads can be compared whole.
    written = pages(copy)
    assert written.keys() == alone[1].keys()
    assert all(written[path] == text for path, text in alone[1].items() if path.suffix == ".csv")
    edit(copy.data / "runs/r00001/run.toml", "kind", "knid")
    edit(copy.data / "runs/r00022/readings.csv", "\n2,", "\n2,x")
    with pytest.raises(InputError, match=r"(?s)r00022/readings\.csv.*knid|knid.*r00022/readings"):
        open_archive(copy)
