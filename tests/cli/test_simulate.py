"""`pumplib simulate` and the simulation record, on a made-up pump."""

import json
import sys
from types import SimpleNamespace

import pytest
from pytest import approx

from pumplib.errors import InputError
from pumplib.lab import simulations
from pumplib.lab.labdata import LabData
from pumplib.lab.run import Outcome

PUMP = {
    "flow [m3/h]": [0, 50, 100, 150],
    "head [m]": [40, 37.5, 30, 17.5],
    "efficiency [%]": [0, 60, 80, 60],
    "npsh [m]": [9, 8, 7, 6],
    "npsh_required [m]": [1, 2, 3, 5],
}
STATED = '[conditions]\nspeed = "3000 rpm"\nimpeller = "200 mm"\n'


@pytest.fixture
def simulate(synthetic, cli):
    synthetic.run("a", PUMP, STATED)
    return lambda line: cli("simulate", *line.split(), "--lab", synthetic.root, "--format", "json")


def stored(parent):
    return (
        f'kind = "simulation"\n[simulation]\nmethod = "speed"\nparent = "{parent}"\n'
        'parameters = {speed = "2400 rpm"}\n'
    )


def test_a_chain_follows_its_parent_and_leaves_with_it(synthetic, simulate):
    code, out, _ = simulate("speed a --to 2400rpm")
    row = json.loads(out)[2]
    assert (code, row["run_id"]) == (0, "a-speed-2400rpm")
    assert (row["flow_m3h"], row["head_m"]) == approx((80, 19.2))
    assert row["npsh_required_m"] == approx(3 * 0.8**1.3)
    assert simulate("trim a-speed-2400rpm --to 180mm --id b")[0] == 0

    synthetic.run("a", PUMP | {"head [m]": [40, 37.5, 31, 17.5]}, STATED)
    archive = synthetic.open()
    run, points = archive.run("b"), archive.points("b")
    assert (run["parent_run_id"], run["method"], run["pump_id"]) == ("a-speed-2400rpm", "trim", "p")
    assert (run["speed_rpm"], run["impeller_mm"]) == approx((2400, 180))
    assert points.head_m[2] == approx(31 * 0.64 * 0.81)
    assert points.npsh_required_m.isna().all()
    assert archive.value("SELECT count(npsh_m) FROM points WHERE run_id <> 'a'") == 0
    assert archive.rows("FROM simulation_parameters WHERE run_id = 'b' ORDER BY ALL")[1] == [
        ("b", "exponent", "2", True),
        ("b", "head_exponent", "2", True),
        ("b", "impeller", "180mm", False),
    ]

    synthetic.run("a", PUMP, STATED + '[withdrawn]\nreason = "Air leak"\n')
    gone = dict(synthetic.open().rows("SELECT run_id, reason FROM withdrawn_runs")[1])
    assert len(gone) == 3
    assert gone["b"] == "Simulated from a, which is withdrawn: Air leak"
    assert "withdrawn" in simulate("speed b --to 2000rpm")[2]


def test_a_duty_finds_the_speed(simulate):
    rows = json.loads(simulate("speed a --to 80m3/h@26.4m")[1])
    assert rows[0]["speed_rpm"] == approx(3000 * 0.82**0.5, abs=0.01)


def test_sarbu_borza(simulate):
    _, out, err = simulate("speed a --to 1800rpm --set efficiency_correction=sarbu-borza")
    assert json.loads(out)[2]["efficiency_pct"] == approx(78.95, abs=0.01)
    assert "NPSH required" in err


def test_exponents_are_fitted_to_the_labs_other_diameters(synthetic, simulate):
    cut = {
        "flow [m3/h]": [q * 0.8 for q in PUMP["flow [m3/h]"]],
        "head [m]": [h * 0.8**3 for h in PUMP["head [m]"]],
    }
    synthetic.run("cut", cut, STATED.replace("200", "160"))
    row = json.loads(simulate("trim a --to 180mm --set exponent=fitted")[1])[2]
    assert (row["flow_m3h"], row["head_m"]) == approx((90, 30 * 0.9**3))


def test_a_warning_is_given_once_and_kept(synthetic, simulate):
    code, _, err = simulate("trim a --to 140mm")
    assert (code, err.count("warning:")) == (0, 1)
    assert "70.0 %" in synthetic.open().value("SELECT warning FROM simulation_warnings")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("speed a --to 2400rpm --id a", "already a run"),
        ("speed a --to 2400rpm --id ../b", "cannot be an id"),
        ("speed a --to 2400", "unit is missing"),
        ("speed a --to -5rpm", "not possible"),
        ("speed a", "needs a value for speed"),
        ("speed --to 2400rpm", "needs a parent"),
        ("speed nothing --to 2400rpm", "no run 'nothing'"),
        ("speed bare --to 2400rpm", "states no speed"),
        ("speed sweep --to 2400rpm", "cannot be scaled"),
        ("speed a --to 2400rpm --set exponent=2", "not a parameter"),
        ("speed a --to 2400rpm --set speed=2rpm", "twice"),
        ("speed a --to 2400rpm --set speed", "must look like"),
        ("speed a --to 500m3/h@1m", "beyond the highest"),
        ("trim a --to 100m3/h@39m", "only lowers"),
        ("trim a --to 180mm --set exponent=nan", "is a number"),
        ("trim a --to 180mm --set exponent=fitted", "two diameters"),
        ("_scaling a --to 180mm", "no simulation method"),
    ],
)
def test_bad_requests_store_nothing(synthetic, simulate, line, message):
    synthetic.run("bare", PUMP)
    synthetic.run("sweep", PUMP, STATED, kind="npsh")
    code, out, err = simulate(line)
    assert (code, out) == (2, "")
    assert message in err
    assert LabData(synthetic.lab).run_ids() == ["a", "bare", "sweep"]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"x/run.toml": stored("y"), "y/run.toml": stored("x")}, "x → y → x"),
        ({"x/run.toml": stored("lost")}, "no run 'lost'"),
        ({"x/run.toml": 'kind = "simulation"'}, "go together"),
        ({"x/run.toml": stored("a") + STATED}, "no rig, conditions"),
        ({"x/run.toml": stored("a"), "x/readings.csv": "point,flow [l/s]\n1,1"}, "no readings"),
    ],
)
def test_bad_records_are_named(synthetic, simulate, files, message):
    for name, text in files.items():
        synthetic.write(f"runs/{name}", text)
    with pytest.raises(InputError, match=message):
        synthetic.open()


def test_a_method_needs_no_parent_pump_or_points(synthetic, simulate, monkeypatch):
    method = SimpleNamespace(
        NEEDS_PARENT=False,
        TARGET="size",
        simulate=lambda given, _: Outcome(title="Toy", parameters=given, summary=({"n": 1},)),
    )
    monkeypatch.setitem(sys.modules, f"{simulations.__name__}.toy", method)
    monkeypatch.setattr(simulations, "METHODS", ["toy"])
    assert json.loads(simulate("toy --to 2mm")[1]) == [{"run_id": "toy-2mm", "n": 1}]
    run = synthetic.open().run("toy-2mm")
    assert (run["method"], run["pump_id"], run["density_kg_m3"]) == ("toy", None, None)


def test_small_steps_warn_when_they_add_up(simulate):
    assert "warning" not in simulate("trim a --to 170mm --id b")[2]
    assert "75.0 %" in simulate("trim b --to 150mm")[2]
