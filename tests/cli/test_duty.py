"""``pumplib duty`` and ``pumplib select`` on a lab of made-up pumps."""

import json
import math

import numpy as np
import pytest
from pytest import approx

from pumplib.cli import main
from tests.conftest import SyntheticLab

SYSTEM = "--static-head 20m --loss 10m@100m3/h"
Q = np.linspace(0, 150, 7)
ETA = 80 * (2 * Q / 100 - (Q / 100) ** 2)
HEAD = 40 - 0.001 * Q**2


def kilowatts(flow, head, efficiency):
    return 998.2 * 9.80665 * flow / 3600 * head / efficiency / 1e3


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    lab = SyntheticLab(tmp_path_factory.mktemp("duty"))

    def add(name, flow, head, more=None, conditions='speed = "2900 rpm"\nimpeller = "200 mm"\n'):
        lab.run(name, {"flow [m3/h]": flow, "head [m]": head} | (more or {}))
        lab.write(f"pumps/{name}.toml", f'name = "{name}"\n')
        record = f'kind = "performance"\npump = "{name}"\n[conditions]\n{conditions}'
        lab.write(f"runs/{name}/run.toml", record)

    add("a", Q, HEAD, {"efficiency [%]": ETA, "npsh_required [m]": 2 + Q / 50})
    add("weak", Q, HEAD - 7.5, {"efficiency [%]": ETA})
    add("short", Q[1:], HEAD[1:] - 17, {"efficiency [%]": ETA[1:]})
    add("big", 2 * Q, HEAD, {"efficiency [%]": ETA * 1.1})
    add("wired", Q, HEAD, {"electrical_power [kW]": 6 + Q / 15}, conditions="")
    add("hump", Q / 3, 30 + 0.2 * Q / 3 - 0.005 * (Q / 3) ** 2)
    add("offset", np.maximum(Q / 3, 1e-5), 30 + 0.2 * Q / 3 - 0.005 * (Q / 3) ** 2)
    add("noisy", Q, HEAD + np.array([0, -3, 3, -3, 3, -3, 0]))
    add("magic", Q, HEAD, {"shaft_power [kW]": [7] * 7})
    return lab.root


@pytest.fixture
def ask(lab, capsys):
    def run(line):
        code = main([*line.split(), "--lab", str(lab), "--format", "json"])
        out, err = capsys.readouterr()
        assert bool(out) == (code == 0) and code in (0, 2)
        return json.loads(out or "null"), err

    return run


def test_the_duty_point(ask):
    (row,), err = ask(f"duty a {SYSTEM}")
    numbers = [
        row[n] for n in ("flow_m3h", "head_m", "power_kw", "efficiency_pct", "best_flow_pct")
    ]
    assert numbers == approx([100, 30, kilowatts(100, 30, 0.8), 80, 100], rel=1e-4)
    assert row["stable"] is True and row["preferred"] is True and "warning" not in err


@pytest.mark.parametrize("speed", ["2320rpm", "80%"])
def test_static_head_defeats_the_affinity_laws(ask, speed):
    (row,), _ = ask(f"duty a {SYSTEM} --speed {speed}")
    assert row["flow_m3h"] == approx(52.9, abs=0.05) and row["preferred"] is False
    assert row["speed_rpm"] == approx(2320)


def test_the_speed_for_a_flow(ask):
    (row,), _ = ask(f"duty a {SYSTEM} --flow 80m3/h")
    assert (row["flow_m3h"], row["speed_pct"]) == approx((80, 90.6), abs=0.05)
    (row,), _ = ask(f"duty a {SYSTEM} --flow 80m3/h --viscosity 200cSt --density 900kg/m3")
    assert row["flow_m3h"] == approx(80) and row["speed_pct"] > 92


@pytest.mark.parametrize("run", ["hump", "offset"])
def test_both_crossings_of_a_hump(ask, run):
    rows, err = ask(f"duty {run} --static-head 31m --loss 0m@100m3/h")
    assert [row["flow_m3h"] for row in rows] == approx([5.86, 34.14], abs=0.005)
    assert [row["stable"] for row in rows] == [False, True]
    assert "does not start" in err and rows[0]["power_kw"] is None


@pytest.mark.parametrize(("flag", "expected"), [("", 80), ("--correct-efficiency", 79.0)])
def test_efficiency_moves_with_speed(ask, flag, expected):
    (row,), _ = ask(f"duty a --static-head 0m --loss 30m@100m3/h --speed 1740rpm {flag}")
    assert (row["flow_m3h"], row["efficiency_pct"]) == approx((60, expected), abs=0.05)


def test_a_trim_and_a_downhill_system(ask):
    (row,), err = ask("duty a --static-head -2m --loss 26.3m@81m3/h --trim 180mm")
    assert (row["flow_m3h"], row["head_m"], row["impeller_mm"]) == approx((81, 24.3, 180))
    assert "estimate" in err


def test_groups(ask):
    line = "duty a weak --arrangement parallel --static-head 7.5m --loss 10m@100m3/h"
    (row,), _ = ask(line)
    assert (row["flow_m3h"], row["best_flow_pct"], row["preferred"]) == approx((150, 50, False))
    assert row["power_kw"] == approx(kilowatts(100, 30, 0.8) + kilowatts(50, 30, 0.6), rel=1e-4)
    assert [row["flow_m3h"] for row in ask(f"{line} --per-pump")[0]] == approx([100, 50])
    (row,), _ = ask("duty a a --arrangement series --static-head 50m --loss 10m@100m3/h")
    assert (row["flow_m3h"], row["head_m"]) == approx((100, 60))
    _, err = ask(f"duty a a --arrangement parallel {SYSTEM} --speed 100% --speed 60%")
    assert "cannot open its non-return valve" in err


def test_a_pipe_of_fittings_alone(ask):
    k = 10 * 2 * 9.80665 / (100 / 3600 / (math.pi * 0.05**2)) ** 2
    (row,), _ = ask(f"duty a --static-head 20m --pipe 0m:100mm:0mm:{k}")
    assert row["flow_m3h"] == approx(100)


@pytest.mark.parametrize(
    ("options", "available", "verdict"),
    [
        ("--lift 3m", 7.11, True),
        ("--lift -3m", 13.11, True),
        ("--lift 3m --suction-loss 0.7m@50m3/h", 4.31, False),
        ("--lift 3m --margin 100%", 7.11, False),
    ],
)
def test_the_cavitation_check(ask, options, available, verdict):
    (row,), err = ask(f"duty a {SYSTEM} {options}")
    assert (row["npsh_m"], row["npsh_required_m"]) == approx((available, 4), abs=0.005)
    assert row["has_margin"] is verdict and ("too little" in err) is not verdict


def test_parallel_pumps_share_the_suction_loss(ask):
    line = "--static-head 20m --loss 10m@200m3/h --lift 3m --suction-loss 1m@200m3/h"
    (row,), _ = ask(f"duty a a --arrangement parallel {line}")
    assert (row["npsh_m"], row["npsh_required_m"]) == approx((6.11, 4), abs=0.005)


@pytest.mark.parametrize(
    ("runs", "words"),
    [
        ("wired", "power is electrical"),
        ("wired", "no speed is stated"),
        ("noisy", "head fit is poor"),
        ("magic", "efficiency reaches"),
        ("weak --lift 2m", "Cavitation is not checked"),
        ("a wired --arrangement parallel", "cannot be added"),
    ],
)
def test_reservations_are_spoken(ask, runs, words):
    rows, err = ask(f"duty {runs} {SYSTEM}")
    assert rows and words in err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"duty a {SYSTEM} --speed 2030rpm", "19.6 m, does not exceed the static head of 20 m"),
        ("duty a --static-head 1m --loss 1m@100m3/h", "beyond the measured curve"),
        (f"duty a short --arrangement parallel {SYSTEM}", "Pump 2 gives at most 22.3"),
        (f"duty wired {SYSTEM} --speed 2000rpm", "states no speed"),
        (f"duty a a {SYSTEM}", "--arrangement"),
        (f"duty {SYSTEM}", "Name the run"),
        (f"duty a {SYSTEM} --trim 210mm", "larger than the impeller"),
        (f"duty a {SYSTEM} --speed 0rpm", "speed"),
        (f"duty a {SYSTEM} --npsh-required 3m", "needs --lift"),
        (f"duty a {SYSTEM} --viscosity 50cSt", "--density"),
        (f"duty a {SYSTEM} --pipe 100m", "LENGTH:BORE"),
        ("duty a --static-head 20m --loss 10m", "needs the flow"),
        ("duty a --static-head 20 --loss 0m", "unit is missing"),
        ("select --flow 0m3/h --head 20m", "above zero"),
        ("select --flow 9m3/h --head 20m --motor-efficiency 90", "0 to 100 %"),
    ],
)
def test_refusals_say_why(ask, line, words):
    rows, err = ask(line)
    assert rows is None and words in err


def by_pump(rows):
    return {row["pump_id"]: row for row in rows}


def test_select_ranks_each_basis_apart_and_explains_the_rest(ask):
    rows, err = ask("select --flow 100m3/h --head 25m")
    ranks = [(row["pump_id"], row["power_basis"], row["rank"]) for row in rows[:3]]
    assert ranks == [("a", "shaft", 1), ("big", "shaft", 2), ("wired", "electrical", 1)]
    assert "ranked apart" in err
    pumps = by_pump(rows)
    assert pumps["a"]["power_kw"] == approx(kilowatts(100, 30, 0.8), rel=1e-4)
    for name, words in {
        "a": "valve takes 5.0 m",
        "big": "outside the preferred range",
        "weak": "2.5 m short",
        "hump": "outside the curve",
        "magic": "efficiency reaches",
        "p": "no curve",
    }.items():
        assert words in pumps[name]["reason"]
    assert pumps["magic"]["rank"] is None


def test_an_assumed_motor_puts_all_on_one_basis(ask):
    rows, err = ask("select --flow 100m3/h --head 25m --motor-efficiency 75%")
    assert [row["pump_id"] for row in rows[:2]] == ["wired", "a"] and "warning" not in err
    assert rows[1]["power_kw"] == approx(kilowatts(100, 30, 0.6), rel=1e-4)
    assert "assumed 75 %" in rows[1]["reason"]


def test_select_by_speed_and_by_trim(ask):
    pumps = by_pump(ask("select --flow 80m3/h --head 26.4m --control speed")[0])
    assert pumps["a"]["speed_rpm"] == approx(2900 * math.sqrt(0.82))
    pumps = by_pump(ask("select --flow 81m3/h --head 24.3m --control trim")[0])
    assert pumps["a"]["impeller_mm"] == approx(180)
    pumps = by_pump(ask("select --flow 121m3/h --head 36.3m --control trim")[0])
    assert not pumps["a"]["meets_duty"] and "110.0 %" in pumps["a"]["reason"]


@pytest.mark.parametrize("line", [f"duty a {SYSTEM}", "select --flow 60m3/h --head 20m"])
def test_a_viscosity_may_be_dynamic(ask, line):
    kinematic, dynamic = (
        ask(f"{line} --density 900kg/m3 --viscosity {text}")[0][0] for text in ("120cSt", "108cP")
    )
    assert dynamic["power_kw"] == approx(kinematic["power_kw"])


def test_the_suction_loss_is_part_of_the_whole(ask):
    rows, err = ask(f"duty a {SYSTEM} --lift 2m --suction-loss 11m@100m3/h")
    assert rows is None and "more than the whole system's loss" in err


def test_npsh_takes_a_speed_as_duty_does(ask):
    # 100 m³/h at 110 % is 90.9 m³/h as tested, and NPSH goes up as the square.
    (row,), _ = ask("npsh a --flow 100m3/h --speed 110%")
    assert row["npsh_required_m"] == approx((2 + 100 / 1.1 / 50) * 1.21)
