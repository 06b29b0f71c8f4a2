"""The archived bubbles, and `pumplib simulate` for new ones."""

import json

import numpy as np
import pytest

from pumplib.handbook.bubble import fixed_steps, peaks, regime_chart, solver_checks


def bubbles(archive, run_id):
    return archive.sql("FROM bubbles WHERE run_id = ? ORDER BY bubble", [run_id])


def test_figure_v3(reference):
    row = bubbles(reference, "khodjet-bubble-rest").iloc[0]
    curve = reference.sql("FROM bubble_equilibria WHERE run_id = 'khodjet-bubble-rest'")
    assert (row.critical_radius_m, row.critical_pressure_pa, curve.pressure_pa.min()) == (
        pytest.approx((0.0439, 2334.6639, 2334.6639), abs=5e-5)
    )


def test_figure_v4(reference):
    row = bubbles(reference, "khodjet-bubble-step").iloc[0]
    trace = reference.sql("FROM bubble_traces WHERE run_id = 'khodjet-bubble-step'")
    assert (row.max_radius_m, trace.radius_m.max()) == pytest.approx((5.19, 5.19), abs=5e-3)
    assert row.max_radius_time_s / row.pressure_time_s == pytest.approx(30.8, abs=0.05)
    assert trace.time_s.max() == pytest.approx(50)


def test_the_map_runs_away_where_theory_says(reference):
    cases = bubbles(reference, "bubble-regimes")
    away = cases.outcome == "runaway"
    assert away[cases.final_pressure_pa < cases.critical_pressure_pa].all()
    assert not away[cases.final_pressure_pa > cases.vapour_pressure_pa].any()
    assert cases.max_radius_m.isna().equals(away)
    assert "unresolved" not in set(cases.outcome)
    signs = [cell["sign"] for cell in regime_chart(cases)["data"]["values"]]
    assert [sign == "↑" for sign in signs] == away.tolist()


@pytest.mark.parametrize(
    ("as_printed", "peak", "time"), [(False, 5.193, 30.77), (True, 15.397, 81.02)]
)
def test_v17_by_equal_steps(as_printed, peak, time):
    """Expected values are from solve_ivp's DOP853, at a tolerance of 1e-11."""
    found = peaks({"v17": fixed_steps(95470 / 98988, 0, 100, 2000, as_printed=as_printed)})
    assert found["first"]["v17"] == pytest.approx(peak, abs=1e-3)
    assert found["time"]["v17"] == pytest.approx(time, abs=0.05)


def test_equal_steps_lose_the_bubble_in_a_collapse():
    assert np.isnan(fixed_steps(-20, 0, 10, 20, as_printed=False).ratio.iloc[-1])


def test_the_chapters_checks_hold():
    checks = solver_checks()
    assert checks.solver.tolist() == pytest.approx(checks.exact.tolist(), rel=1e-5)


@pytest.fixture
def simulate(cli, synthetic):
    def run(*settings, method="bubble"):
        options = [word for setting in settings for word in ("--set", setting)]
        return cli("simulate", method, *options, "--format", "json", "--lab", synthetic.root)

    return run


def test_an_empty_cavity_under_a_history(simulate):
    code, out, _ = simulate(
        *("radius=1mm", "gas_pressure=0Pa", "vapour_pressure=0Pa", "density=1000kg/m3"),
        *("viscosity=0cSt", "surface_tension=0N/m", "duration=1ms"),
        "history=0 s: 0 bar; 100 µs: 0 bar; 0.1 ms: 1 bar",
    )
    (row,) = json.loads(out)
    assert (code, row["outcome"]) == (0, "closed")
    assert row["min_radius_time_s"] == pytest.approx(100e-6 + 91.468e-6, rel=1e-5)


def test_a_run_cut_short_says_so(simulate):
    code, _, err = simulate("radius=1mm", "final_pressure=0.1bar", "duration=10us")
    assert code == 0 and "longer duration" in err


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["radius=1"], "unit is missing"),
        (["radius=-1mm"], "must lie between"),
        (["radius=1mm", "final_pressure=1bar"], "how long"),
        (["radius=1mm", "duration=1s"], "needs a final_pressure"),
        (["radius=1mm", "final_pressure=3m", "duration=1s"], "not a head"),
        (["radius=1mm", "final_pressure=0Pa", "duration=1e300s"], "far beyond"),
        (["radius=1mm", "final_pressure=0Pa", "history=0s:1bar"], "not both"),
        (["radius=1mm", "history=1bar", "duration=1s"], "TIME: PRESSURE"),
        (["radius=1mm", "temperature=120C"], "boiling"),
    ],
)
def test_bad_input_records_nothing(simulate, synthetic, settings, message):
    code, _, err = simulate(*settings)
    assert code == 2 and message in err
    assert not list(synthetic.root.glob("labdata/runs/*"))
