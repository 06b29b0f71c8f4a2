"""Drops, wear, cavitation sweeps and Venturi lines, on synthetic runs with closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pumplib.analysis.drops import drop_series, varied_condition
from pumplib.analysis.sweeps import sweep_rows
from pumplib.analysis.venturi import venturi_rows
from pumplib.analysis.wear import wear_series
from pumplib.errors import InputError
from pumplib.lab.labdata import LabData
from tests.acceptance_support import SWEEP
from tests.analysis.support import make_run

Q, H, P = "flow [l/s]", "head [m]", "shaft_power [kW]"
FLOW = np.array([10.0, 20, 30, 40, 50])


def pump(hours=0, *, lost=0, flow=FLOW, columns=None, **conditions):
    """H = 60 − Q − lost, on 20 kW. When new, its best point is 30 l/s at 30 m."""
    cells = {Q: flow, H: 60 - np.array(flow) - lost, P: [20] * len(flow)} | (columns or {})
    cells = {header: values for header, values in cells.items() if values is not None}
    run = make_run(cells, exposure=f"{hours} h", **conditions)
    return replace(run, run_id=f"after-{hours}")


@pytest.fixture
def campaign(synthetic):
    """The result of `drop_series` or `wear_series` for one pump."""

    def series(function, *runs, variable="exposure", toml=""):
        synthetic.write("campaigns/c.toml", f'title = "Synthetic"\nvariable = "{variable}"\n{toml}')
        return next(function("c", runs, LabData(synthetic.lab)), None)

    return series


def drops(row):
    return [row[f"{name}_drop_pct"] for name in ("head", "power", "efficiency")]


@pytest.mark.parametrize(
    ("hours", "rpm", "expected"), [(9, 2950, "exposure"), (0, 2900, "speed"), (9, 2900, None)]
)
def test_the_varied_condition_allows_3_percent_of_slip(hours, rpm, expected):
    assert varied_condition([pump(speed="3000 rpm"), pump(hours, speed=f"{rpm} rpm")]) == expected


def test_drops_are_taken_at_the_baselines_best_flow(campaign):
    worn = pump(9, lost=3, columns={P: [24] * 5}, impeller_mass="4.9 kg")
    _, row = campaign(drop_series, worn, pump(impeller_mass="5 kg"))
    assert (row["flow_m3h"], row["mass_drop_pct"]) == approx((108, 2))
    assert drops(row) == approx([10, -20, 25])


def test_a_pump_that_obeys_the_affinity_laws_has_no_drop(campaign):
    half = {Q: FLOW / 2, H: (60 - FLOW) / 4, P: [20 / 8 * 1.2] * 5}
    slow = pump(9, columns=half, speed="1500 rpm", density="1200 kg/m3")
    _, row = campaign(drop_series, slow, pump(speed="3000 rpm"), variable="speed")
    assert (row["run_id"], row["baseline_run_id"]) == ("after-9", "after-0")
    assert drops(row) == approx([0, 0, 0], abs=1e-9)
    rows, _ = campaign(wear_series, slow, pump(speed="3000 rpm"))
    assert rows[1]["flow_drop_pct"] == approx(0, abs=1e-9)


def test_a_campaign_may_state_its_baseline_and_flow(campaign):
    toml = 'baseline = "after-9"\nreference_flow = "25 l/s"'
    row, _ = campaign(drop_series, pump(), pump(9, lost=3), toml=toml)
    assert row["head_drop_pct"] == approx(100 * (1 - 35 / 32))
    with pytest.raises(InputError, match="'after-9' is not one of its runs"):
        campaign(drop_series, pump(), toml=toml)


def test_the_reference_flow_is_one_that_every_run_reaches(campaign):
    short = pump(9, flow=[5, 15, 25])
    assert campaign(drop_series, pump(), short)[0]["flow_m3h"] == approx(25 * 3.6)
    no_power = pump(columns={P: None})  # So the middle of 10 to 25 l/s.
    assert campaign(drop_series, no_power, short)[0]["flow_m3h"] == approx(17.5 * 3.6)


@pytest.mark.parametrize("flow", [[5, 15, 25], [25, 15, 5]])
def test_no_drop_is_extrapolated(campaign, flow):
    _, row = campaign(drop_series, pump(), pump(9, flow=flow), toml='reference_flow = "30 l/s"')
    assert np.isnan(drops(row)).all()


def test_repeated_readings_are_averaged(campaign):
    repeated = pump(9, flow=[10, 30, 30, 50], lost=np.array([0, 2, 4, 0]))
    assert campaign(drop_series, pump(), repeated)[1]["head_drop_pct"] == approx(10)


def test_shaft_power_is_not_compared_with_electrical_power(campaign):
    metered = pump(9, lost=3, columns={P: None, "electrical_power [kW]": [22] * 5})
    _, row = campaign(drop_series, pump(), metered)
    assert drops(row) == approx([10, math.nan, math.nan], nan_ok=True)


def test_wear_gives_the_flow_lost_and_the_energy_wasted(campaign):
    (_, row), _ = campaign(wear_series, pump(), pump(100, lost=6))
    # 30 m now comes at 24 l/s. The work of 20 kW takes 20 / 0.8 kW, reached evenly in 100 h.
    assert row["flow_drop_pct"] == approx(20)
    assert (row["extra_power_kw"], row["extra_energy_kwh"]) == approx((5, 250))


def test_only_a_campaign_in_running_time_has_wear(campaign):
    runs = pump(speed="3000 rpm"), pump(100, speed="2500 rpm")
    assert campaign(wear_series, *runs, variable="speed") is None


def test_a_pump_with_no_head_left_has_no_extra_power(campaign):
    (_, row), _ = campaign(wear_series, pump(), pump(100, lost=30))
    assert math.isnan(row["extra_power_kw"])


def test_a_curve_with_a_dip_gives_its_highest_flow_at_the_head(campaign):
    dipped = {H: [40, 28, 32, 28, 10]}
    (_, row), _ = campaign(wear_series, pump(), pump(9, columns=dipped))
    assert row["flow_drop_pct"] == approx(100 * (1 - 35 / 30))
    toml = 'reference_flow = "15 l/s"'
    (_, row), _ = campaign(wear_series, pump(columns={H: [30, 34, 33, 28, 10]}), pump(9), toml=toml)
    assert math.isnan(row["flow_drop_pct"])  # The baseline's curve is rising there.


def test_a_wear_trend_agrees_with_scipy(campaign):
    hours, lost = [0, 100, 200, 300], np.array([0, 1.5, 2.4, 4.5])
    _, trends = campaign(wear_series, *(pump(h, lost=m) for h, m in zip(hours, lost, strict=True)))
    (trend,) = (row for row in trends if row["quantity"] == "head_drop_pct")
    line = stats.linregress(hours, 100 * lost / 30)
    assert (trend["rate_pct_h"], trend["intercept_pct"]) == approx((line.slope, line.intercept))
    interval = stats.t.interval(0.95, 2, line.slope, line.stderr)
    assert (trend["rate_low_pct_h"], trend["rate_high_pct_h"]) == approx(interval, rel=1e-3)


NPSH, HEAD = list(SWEEP), list(SWEEP.values())  # 3 % below 50 m at an NPSH of 4.5 m.


def sweeps(flow, npsh=NPSH, head=HEAD, columns=None, **conditions):
    cells = {Q: flow, "npsh [m]": npsh, H: head} | (columns or {})
    return list(sweep_rows(make_run(cells, kind="npsh", **conditions)))


def test_a_sweep_is_brought_to_the_stated_speed_and_to_one_stage():
    (row,) = sweeps([10] * 7, columns={"speed [rpm]": [1000] * 7}, speed="2000 rpm", stages="2")
    # 3 % of one stage's 25 m is lost at 49.25 m, which is 5.25 m of NPSH at half the speed.
    assert (row["flow_m3h"], row["npsh3_m"], row["thoma_number"]) == approx((72, 21, 21 / 100))


def test_a_new_sweep_needs_a_jump_in_npsh_and_a_new_flow():
    noisy = [50, 45, *HEAD[2:]]
    first, second = sweeps([10] * 7 + [20] * 7, NPSH * 2, HEAD + noisy)
    assert (first["last_point"], second["first_point"], second["ignored_point"]) == (7, 8, 9)
    assert (first["npsh3_m"], second["npsh3_m"]) == approx((4.5, 4.5))
    assert len(sweeps([10] * 14, NPSH * 2, HEAD * 2)) == 1
    assert len(sweeps([10] * 7 + [8] * 2, [*NPSH, 3.1, 2.9], [*HEAD, 35, 30])) == 1


@pytest.mark.parametrize(
    ("flow", "npsh3"),
    [
        ([10, 11, 10, 10, 10, 10, 10], 4.5),
        ([10, 11, 11, 10, 10, 10, 10], None),
        ([10, 11, 10, 10, 10, 10, 6], 4.5),  # It may collapse after the drop.
    ],
)
def test_the_flow_must_be_held_but_for_one_reading(flow, npsh3):
    (row,) = sweeps(flow)
    assert row.get("npsh3_m") == approx(npsh3)


INLET_HEAD = [-6.2, 2.3, 17.9, 37.7, 65.4]


def venturi(columns=None, **conditions):
    """In 0.01 m², 10 l/s is 1 m/s."""
    cells = {Q: FLOW, "inlet_pressure [m]": INLET_HEAD} | (columns or {})
    (row,) = venturi_rows(make_run(cells, kind="venturi", inlet_area="0.01 m2", **conditions))
    return row


def test_a_venturi_line_agrees_with_scipy():
    row, line = venturi(), stats.linregress((FLOW / 10) ** 2 / 20, INLET_HEAD)
    slopes = stats.t.interval(0.95, 3, line.slope, line.stderr)
    intercepts = stats.t.interval(0.95, 3, line.intercept, line.intercept_stderr)
    assert (row["slope_low"], row["slope_high"]) == approx(slopes, rel=1e-4)
    assert (row["intercept_low_m"], row["intercept_high_m"]) == approx(intercepts, rel=1e-4)
    assert row["throat_head_m"] == approx(10.1325 + line.intercept)


@pytest.mark.parametrize(
    ("stated", "column", "metres"),
    [
        ({"atmosphere": "0.95 bar"}, "atmosphere_m", 9.5),
        ({"atmosphere": "9.7 m"}, "atmosphere_m", 9.7),
        ({"altitude": "1000 m"}, "atmosphere_m", 8.9875),  # The standard atmosphere: 89,875 Pa.
        ({"vapour_pressure": "3 kPa"}, "vapour_head_m", 0.3),
        # Water boils at 2.339 kPa at 20 °C, and at 4.247 kPa at 30 °C.
        ({"temperature": "20 °C"}, "vapour_head_m", 0.2339),
        ({"columns": {"temperature [°C]": [28, 29, 30, 31, 32]}}, "vapour_head_m", 0.4247),
    ],
)
def test_a_venturis_atmosphere_and_vapour_pressure_as_heads(stated, column, metres):
    assert venturi(**stated)[column] == approx(metres, rel=3e-4)
