"""``pumplib energy`` on a lab's own made-up runs, and the guide's example from its tables."""

import datetime
import json

import numpy as np
import pytest
from pytest import approx

from pumplib.handbook.regulation_example import guide_comparison
from pumplib.lab.folder import LabFolder
from tests.conftest import ROOT, SyntheticLab

SYSTEM = "--static-head 20m --loss 10m@100m3/h"
A = f"a {SYSTEM} --motor-efficiency 90%"
Q = np.linspace(0, 150, 7)


def kilowatts(flow, head, x):
    """At the meter, at x times the best flow."""
    return 998.2 * 9.80665 * flow / 3600 * head / (0.8 * (2 * x - x**2)) / 0.9 / 1e3


FULL, THROTTLED = kilowatts(100, 30, 1), kilowatts(60, 36.4, 0.6)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    lab = SyntheticLab(tmp_path_factory.mktemp("energy"))
    eta = {"efficiency [%]": 80 * (2 * Q / 100 - (Q / 100) ** 2)}
    for name, top, more in (
        ("a", 40, eta),
        ("fine", 27.2, eta),
        ("wired", 40, {"electrical_power [kW]": 6 + Q / 15}),
        ("bare", 40, {}),
    ):
        lab.run(name, {"flow [m3/h]": Q, "head [m]": top - 0.001 * Q**2} | more)
    return lab.root


@pytest.fixture
def ask(lab, cli):
    def run(line):
        code, out, err = cli("energy", *line.split(), "--lab", lab, "--format", "json")
        assert bool(out) == (code == 0) and code in (0, 2)
        return json.loads(out or "null"), err

    return run


def test_a_year_by_each_method_cheapest_first(ask):
    rows, err = ask(f"{A} --load 1000h@100% --load 3000h@60m3/h --price 0.2")
    assert [row["method"] for row in rows] == ["speed", "on-off", "throttle", "bypass"]
    throttled, cycled = 1000 * FULL + 3000 * THROTTLED, 2800 * FULL
    assert [rows[2][n] for n in ("energy_kwh", "cost", "energy_kwh_m3")] == approx(
        [throttled, 0.2 * throttled, throttled / 280_000], rel=1e-4
    )
    assert rows[1]["saving_pct"] == approx(100 * (1 - cycled / throttled))
    assert "drive of 95 %" in err and "--motor-rating" in err and "storage" in err


def test_a_method_that_leaves_the_curve_gives_a_reason_and_no_number(ask):
    rows, _ = ask("a --static-head 5m --loss 25m@100m3/h --motor-efficiency 90% --load 9h@60%")
    assert rows[-1]["method"] == "bypass" and rows[-1]["energy_kwh"] is None
    assert "beyond the end of the measured curve" in rows[-1]["reason"]


def test_demand_above_the_full_flow_is_refused_unless_capped(ask):
    line = f"{A} --load 100h@102m3/h --load 300h@60m3/h --method throttle"
    rows, err = ask(line)
    assert rows is None and "For 100 h a year the demand is above the full flow" in err
    (row,), err = ask(f"{line} --cap")
    assert row["energy_kwh"] == approx(100 * FULL + 300 * THROTTLED, rel=1e-4)
    assert "0.71 % of the volume" in err


def test_staged_pumps_flow_by_flow(ask):
    line = "a --static-head 30m --loss 0m --motor-efficiency 90% --pumps 2 --method staged"
    rows, _ = ask(f"{line} --load 1h@60m3/h --load 1h@120m3/h --per-flow")
    assert [row["pumps"] for row in rows] == [1, 2]
    assert [row["electrical_kw"] for row in rows] == approx([THROTTLED, 2 * THROTTLED], rel=1e-4)


def test_blade_settings_come_from_runs(ask):
    line = "--setting a@0 --setting fine@-10 --load 1h@80m3/h --method blades --per-flow"
    (row,), _ = ask(f"{A} {line}")
    assert (row["setting"], row["efficiency_pct"]) == approx((-5, (80 + 67.2) / 2))


def test_an_electrical_curve_gets_no_second_motor(ask):
    (row,), err = ask(f"wired {SYSTEM} --load 1000h@60m3/h --method throttle")
    assert row["energy_kwh"] == approx(10_000) and "power is electrical" in err


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("Débit (m³/h);Durée (h)\n60,0;3000\n0;500\n", ""),
        ("flow [l/min],hours\n1000,1000\n1000,2000\nTotal,3000\n", ""),
        ("Q (m3/h);Heures par an\n60;3000\n", ""),
        ("Q (m3/h),Nb\n60,125\n0,1\n", "--column Nb=time:d"),
    ],
)
def test_a_profile_as_people_save_it(ask, tmp_path, text, flags):
    (sheet := tmp_path / "profile.csv").write_text(text, encoding="cp1252")
    (row,), _ = ask(f"{A} --profile {sheet} {flags} --method throttle")
    assert row["energy_kwh"] == approx(3000 * THROTTLED, rel=1e-4)


def test_a_french_log_with_a_night_stop(ask, tmp_path):
    start, flows = datetime.datetime(2025, 3, 1), ["0,02"] * 48 + ["60,00"] * 96
    lines = [
        f"{start + datetime.timedelta(minutes=10 * n):%d/%m/%Y;%H:%M};{flow}\n"
        for n, flow in enumerate(flows * 2)
    ]
    (log := tmp_path / "log.csv").write_text("Date;Heure;Débit (m³/h)\n" + "".join(lines), "cp1252")
    (row,), err = ask(f"{A} --log {log} --method throttle")
    assert row["energy_kwh"] == approx(365 * 16 * THROTTLED, rel=1e-4) and "5840 h of them" in err
    (row,), _ = ask(f"{A} --log {log} --method throttle --hours 3000h")
    assert row["energy_kwh"] == approx(2000 * THROTTLED, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "flag", "words"),
    [
        ("Time (h),Q (m3/h)\n0,60\n1,50\n2,40\n3,60\n", "--profile", "Read it with --log"),
        ("Time (%),Q (m3/h)\n25,60\n75,50\n", "--profile", "hours a year at each flow"),
        ("Q (m3/h),Duration (h)\n60,10\n50,\n40,5\n", "--profile", "row 3"),
        ("Time (s),H (m)\n0,30\n1,31\n2,30\n", "--log", "No column gives the flow"),
        ("Time (s),Q (m3/h)\n0,60\n1,-30\n2,60\n", "--log", "below zero"),
    ],
)
def test_a_file_that_cannot_be_priced(ask, tmp_path, text, flag, words):
    (sheet := tmp_path / "demand.csv").write_text(text)
    rows, err = ask(f"{A} {flag} {sheet}")
    assert rows is None and words in err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (A, "--load"),
        (f"{A} --load 60m3/h", "HOURS@FLOW"),
        (f"{A} --load 9000h@60m3/h", "more than a year"),
        (f"{A} --load 10h@110m3/h", "more than the 100 m³/h"),
        (f"{A} --load 10h@60% --method staged", "two pumps or more"),
        (f"{A} --load 10h@60% --price -1", "price"),
        (f"{A} --load 10h@60% --hours 10h", "go with --log"),
        (f"{A} --load 10h@60% --setting a", "RUN@DEGREES"),
        (f"{A} --load 10h@60% --drive-efficiency 95", "at most 100 %"),
        (f"a {SYSTEM} --load 10h@60%", "--motor-efficiency"),
        (f"wired {SYSTEM} --load 10h@60% --motor-efficiency 90%", "includes the motor"),
        (f"bare {SYSTEM} --load 10h@60%", "head only"),
    ],
)
def test_refusals_say_why(ask, line, words):
    rows, err = ask(line)
    assert rows is None and words in err


def test_the_guides_tables_within_their_graph_reading_error():
    found = guide_comparison(LabFolder.find(ROOT))
    # PROFLUID guide, annex D.1: tables A1, A2 and A6 to A8, three columns each.
    overall = [0.740, 0.383, 0.130, 0.740, 0.304, 0.077, 0.644, 0.526, 0.338]
    overall += [0.70, 0.668, 0.439, 0.70, 0.677, 0.509]
    powers = [66.24, 56.75, 46.43, 66.24, 70.6, 77.7, 39.18, 32.6, 27.85]
    misses = (found.overall_efficiency - overall).abs()
    # A6 starts with a pump efficiency of 0.70, where A2 reads the same curve as 0.74.
    assert misses.pop(6) < 0.06 and misses.max() < 0.015
    assert (found.power[:9] / powers - 1).drop(6).abs().max() < 0.035
    assert list(found.flow) == approx(list(found.printed_flow), rel=0.025)
    assert list(found["head"]) == approx(list(found.printed_head), abs=1)
    assert list(found.speed_ratio[9:]) == approx([1, 0.85, 0.73, 1, 0.96, 0.92], abs=0.005)
