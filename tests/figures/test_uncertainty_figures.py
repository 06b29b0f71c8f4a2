"""Error bars, bands and budgets of a synthetic bench, against their closed forms."""

import math
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from pumplib.analysis.uncertainty import curve_uncertainty, uncertainty_budget
from pumplib.figures.uncertainty import (
    bands,
    budget_rows,
    judged_drop_chart,
    judged_drop_table,
    judged_drops,
    monte_carlo_check,
    uncertain_characteristic,
)
from pumplib.lab.labdata import LabData
from tests.figures.chart_support import FLOWS, dataset, drawn, efficiency, head, power, readings

RIG = """name = "Synthetic rig"
instruments.flow.uncertainty = "1 %"
instruments.head.uncertainty = "1.5 m"
instruments.shaft_power.uncertainty = "2 %"
"""
POINT = 6  # 100 m³/h, 50 m and 20 kW


def add_run(lab, run_id, columns, toml=""):
    # With so many decimals, the last digit adds nothing to the uncertainty.
    texts = {name: [f"{value:.9f}" for value in values] for name, values in columns.items()}
    conditions = '[conditions]\ndensity = "1000.000000 kg/m3"\n'
    lab.run(run_id, texts, 'rig = "r"\n' + toml.replace("[conditions]\n", conditions))


@pytest.fixture
def bench(synthetic):
    synthetic.write("rigs/r.toml", RIG)
    add_run(synthetic, "a", readings(), "[conditions]\n")
    return synthetic


def test_the_bars_and_bands_of_a_characteristic(bench):
    with bench.open() as archive:
        chart = uncertain_characteristic(archive, ["a"])
    points, lines = dataset(chart, "points"), dataset(chart, "lines")
    bars = {
        "u_flow_m3h": 0.01 * FLOWS,
        "u_head_m": np.full(9, 1.5),
        "u_power_kw": 0.02 * power(FLOWS),
        "u_efficiency_pct": efficiency(FLOWS)
        * np.sqrt(0.01**2 + (1.5 / head(FLOWS)) ** 2 + 0.02**2),
    }
    for name, exact in bars.items():
        assert points[name].to_numpy() == approx(exact, rel=1e-4, abs=1e-6), name
    # On a curve, the error in flow counts through the slope.
    flow = lines.flow_m3h.to_numpy()
    assert lines.u_head_m.to_numpy() == approx(np.hypot(1.5, 0.002 * flow * 0.01 * flow), rel=1e-4)
    exact = np.hypot(0.02 * power(flow), 0.1 * 0.01 * flow)
    assert lines.u_power_kw.to_numpy() == approx(exact, rel=1e-4)


def test_a_band_stops_at_the_last_reading(bench):
    data = LabData(bench.lab)
    widths = bands(curve_uncertainty(data.run("a"), data), [100, 161])["u_head_m"]
    assert widths == approx([math.hypot(1.5, 0.2), np.nan], rel=1e-4, nan_ok=True)


def test_a_budget_gives_each_instruments_share_of_each_result(bench):
    data = LabData(bench.lab)
    run = data.run("a")

    def shares(point):
        rows = pd.DataFrame(budget_rows(run, uncertainty_budget(run, data), point))
        rated = rows[rows.cause == "calibration"].set_index("quantity")
        assert set(rated.shared_by) == {"the rig"}
        return rated.select_dtypes("number").stack().dropna().to_dict()

    assert shares(POINT) == approx(
        {("Flow", "flow"): 1, ("Head", "head"): 3, ("Shaft power", "power"): 2}
        | {("Flow", "efficiency"): 1, ("Head", "efficiency"): 3, ("Shaft power", "efficiency"): 2}
    )
    # At shut-off, flow and efficiency are zero, so nothing is a share of them.
    assert shares(1) == approx({("Head", "head"): 2.5, ("Shaft power", "power"): 2})


def test_random_trials_agree_with_the_budget(bench):
    table = monte_carlo_check(LabData(bench.lab), "a", POINT).iloc[:4]
    assert table.quantity.tolist() == ["flow_m3h", "head_m", "power_kw", "efficiency_pct"]
    assert table.value.tolist() == approx([100, 50, 20, efficiency(100)])
    exact = [1, 1.5, 0.4, efficiency(100) * math.hypot(0.01, 0.03, 0.02)]
    assert table.u95.tolist() == approx(exact, rel=1e-4)
    # Three standard errors of 1000 normal trials.
    assert table.two_deviations.tolist() == approx(exact, rel=0.07)
    assert table.covered_pct.tolist() == approx([95.45] * 4, abs=2)


def test_a_campaigns_drops_are_judged_at_its_readings(synthetic):
    synthetic.write("rigs/r.toml", 'name = "Synthetic"\ninstruments.head.uncertainty = "1.5 m"')
    campaign = 'title = "Synthetic"\nvariable = "exposure"\nreference_flow = "100 m3/h"'
    synthetic.write("campaigns/c.toml", campaign)
    worn = readings()
    worn["head [m]"][POINT - 1] = 45
    for run_id, columns, hours in (("new", readings(), 0), ("worn", worn, 500)):
        add_run(synthetic, run_id, columns, f'campaign = "c"\n[conditions]\nexposure = "{hours} h"')
    with synthetic.open() as archive:
        judged = judged_drops(archive, "c").set_index("quantity")
    assert set(judged.run_id) == {"worn"} and set(judged.exposure_h) == {500}
    drops = {"head_m": 10, "power_kw": 0, "efficiency_pct": 10}
    assert judged.drop_pct.to_dict() == approx(drops, abs=1e-6)
    # One offset e in both runs moves 1 − 45/50 by e (50 − 45) / 50².
    assert judged.instruments_u95_pct["head_m"] == approx(100 * 1.5 * 5 / 50**2, rel=1e-4)


JUDGED = pd.DataFrame(
    [("head_m", 5, 2, 0.5), ("efficiency_pct", 1, 3, 0.7), ("power_kw", -4, 1, 0.2)],
    columns=["quantity", "drop_pct", "drop_u95_pct", "instruments_u95_pct"],
).assign(exposure_h=100)


def test_judged_drops_are_drawn_with_their_bars_and_a_zero_line():
    assert drawn(judged_drop_chart(JUDGED, "exposure_h")) == [
        *([(100, 0)], [(100, 3, 7)], [(100, 5)]),
        *([(100, 0)], [(100, -2, 4)], [(100, 1)]),
        *([(100, 0)], [(100, -5, -3)], [(100, -4)]),
    ]


def test_a_star_marks_a_drop_or_a_rise_beyond_its_uncertainty():
    html = judged_drop_table(JUDGED, {"exposure_h": "Hours"}).html()
    assert re.findall(r"<t[hd]\b[^>]*>([^<]*)", html) == [
        *("Hours", "Head, %", "Efficiency, %", "Power, %"),
        *("100", "5.0 ± 2.0 (0.5)*", "1.0 ± 3.0 (0.7)", "−4.0 ± 1.0 (0.2)*"),
    ]
