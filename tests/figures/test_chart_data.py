"""The numbers that each chart draws, on synthetic data."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from pumplib.analysis.acceptance import Guarantee, accept
from pumplib.errors import InputError
from pumplib.figures import Figure
from pumplib.figures.acceptance import tolerance_cross
from pumplib.figures.curves import characteristic, residual_chart, sweep_chart, venturi_chart
from pumplib.figures.duty import duty_chart, pipe_cost_chart
from pumplib.figures.panels import panels
from pumplib.figures.series import drop_chart
from pumplib.figures.trends import life_table, venturi_fit_chart, wear_chart
from pumplib.physics.costs import PipeCost
from pumplib.physics.system import SystemCurve
from pumplib.studies.wear import wear_trend
from tests.acceptance_support import add_pump
from tests.figures.chart_support import (
    axis_titles,
    dataset,
    drawn,
    head,
    layer_data,
    pump,
    readings,
)


def test_the_tolerance_cross_of_grade_2b(synthetic):
    add_pump(synthetic)
    terms = {"flow": "100 m3/h", "head": "50 m", "grade": "2B", "power": "20 kW"}
    (result,) = accept(synthetic.lab, "t", Guarantee.stated(**terms))
    ray, curve, flow_bar, head_bar, _, _, centre, points = (
        pd.DataFrame(layer["data"]["values"]).to_numpy()
        for layer in tolerance_cross(result)["layer"]
    )
    # ± 8 % of the flow, and ± 5 % of the head.
    assert flow_bar == approx(np.array([[92, 50], [108, 50]]))
    assert head_bar == approx(np.array([[100, 47.5], [100, 52.5]]))
    assert centre == approx(np.array([[100, 50]]))
    assert ray[:, 1] == approx(ray[:, 0] / 2) and ray[0, 0] < 92 and ray[1, 0] > 108
    assert curve[:, 1] == approx(head(curve[:, 0])) and len(curve) > len(points) == 7
    assert points[:, 1] == approx(head(points[:, 0]))


@pytest.mark.parametrize(
    ("bases", "titles"),
    [
        (["shaft", "shaft"], ["Pump efficiency, %", "Shaft power, kW"]),
        (["electrical", "electrical"], ["Overall efficiency, %", "Electrical power, kW"]),
        (["shaft", "electrical"], ["Efficiency, %", "Power, kW"]),
    ],
)
def test_a_characteristic_names_the_basis_of_its_power(bases, titles):
    points = pd.DataFrame({"flow_m3h": [0, 2], "head_m": 9, "efficiency_pct": [None, 50]})
    points = points.assign(power_kw=1, npsh_required_m=np.nan, power_basis=bases)
    assert list(axis_titles(characteristic(points)).values()) == ["Head, m", *titles]


def test_each_curve_joins_its_own_runs_points_in_order_of_flow():
    points = pd.DataFrame({"run_id": ["a", "b"], "lift": [1, 2], "flow_m3h": 5, "head_m": 9})
    curves = pd.DataFrame(
        [("b", 6, 7), ("a", 6, 8), ("other", 4, 99), ("a", 4, 10)],
        columns=["run_id", "flow_m3h", "head_m"],
    )
    chart = characteristic(points, curves, series="lift")
    assert dataset(chart, "lines").to_numpy().tolist() == [[1, 4, 10], [1, 6, 8], [2, 6, 7]]
    assert drawn(chart)[0] == [(4, 10), (6, 8), (6, 7)]


def test_each_residual_goes_to_the_panel_of_its_quantity():
    rows = {"flow_m3h": [10, 20], "quantity": ["head_m", "power_kw"], "residual": [0.3, -0.1]}
    chart = residual_chart(pd.DataFrame(rows))
    assert axis_titles(chart) == {"head_m": "Head residual, m", "power_kw": "Power residual, kW"}
    assert drawn(chart) == [[(10, 0.3)], [(20, -0.1)]]


def test_a_sweep_has_error_bars_and_no_band():
    points = pd.DataFrame({"npsh_m": [6, 4], "head_m": [20, 18], "u_head_m": 0.5, "flow_m3h": 9})
    line, bars, dots = drawn(sweep_chart(points))
    assert line == dots == [(6, 20), (4, 18)]
    assert bars == [(6, 19.5, 20.5), (4, 17.5, 18.5)]


def test_a_venturi_is_drawn_against_flow_only_if_its_bore_is_unknown():
    points = pd.DataFrame({"flow_m3h": [2, 3], "inlet_head_m": [7, 9]})
    assert drawn(venturi_chart(points.assign(inlet_velocity_head_m=[1, None])))[0][0] == (1, 7)
    assert drawn(venturi_chart(points.assign(inlet_velocity_head_m=np.nan))) == [[(2, 7), (3, 9)]]


def test_chart_data_keeps_six_figures_and_every_whole_digit():
    points = pd.DataFrame({"x": [1 / 3, 123456.78], "y": [1234567.8, 1.2345678e-9]})
    rows = Figure(panels("x", "y", points=points), alt="Two points.").spec()["datasets"]["points"]
    assert rows == [{"x": 0.333333, "y": 1234568}, {"x": 123457, "y": 1.23457e-9}]


def test_the_duty_chart_draws_a_pair_of_pumps_on_their_system():
    # In parallel they give 60 − 0.00025 Q², which meets 20 + 0.00075 Q² at 200 m³/h.
    system = SystemCurve.through(20, 30, 200 / 3600)
    chart = duty_chart({"Pair": ([pump(), pump()], "parallel")}, {"System": system})
    lines = dataset(chart, "lines")
    pair, needed = (lines[lines.curve == name] for name in ("Pair", "System"))
    assert pair.head_m.tolist() == approx(head(pair.flow_m3h / 2).tolist(), rel=1e-4)
    assert needed.head_m.tolist() == approx((20 + 0.00075 * needed.flow_m3h**2).tolist())
    assert needed.flow_m3h.min() == 0 and 60 < needed.head_m.max() <= 66
    assert layer_data(chart.vconcat[0].layer[-1]).iloc[0].tolist() == approx([200, 50, True])


def test_the_cost_of_a_pipe_by_term():
    chart = pipe_cost_chart([PipeCost(diameter=0.08, loss=2, pipe=300, energy=500)], "€")
    points = dataset(chart, "points")
    assert points.bore_mm.tolist() == approx([80] * 3)
    costs = dict(zip(points.term, points.cost, strict=True))
    assert costs == {"Total": 800, "Pipe, laid": 300, "Energy lost": 500}


def test_drops_are_named_and_put_in_order():
    drops = {"exposure_h": [9, 0], "head_drop_pct": [2, 0], "power_drop_pct": [-1, None]}
    drops |= {"efficiency_drop_pct": [3, None], "mass_drop_pct": [4, None]}
    assert dataset(drop_chart(pd.DataFrame(drops), "exposure_h"), "lines").to_numpy().tolist() == [
        [0, "Head", 0],
        [9, "Head", 2],
        [9, "Efficiency", 3],
        [9, "Power", -1],
        [9, "Impeller mass", 4],
    ]


def regression(x, y, at):
    """SciPy's line at ``at``, and the half-width of its 95 % confidence band."""
    fit = stats.linregress(x, y)
    error = fit.stderr * np.sqrt(np.var(x) + (at - np.mean(x)) ** 2)
    return fit.intercept + fit.slope * at, stats.t.ppf(0.975, len(x) - 2) * error


def test_a_venturis_line_and_band_reach_zero_velocity():
    x, y = [1, 2, 3, 4], [5, 21, 34, 51]
    points = pd.DataFrame({"inlet_velocity_head_m": x, "inlet_head_m": y})
    at, line, band = dataset(venturi_fit_chart(points), "lines").to_numpy().T
    assert at[[0, -1]] == approx([0, 4])
    assert np.array([line, band]) == approx(np.array(regression(x, y, at)))


HOURS, HEAD_DROPS = [0, 100, 200, 300], [0, 1.1, 1.9, 3]


def wear(lab, head_drops):
    campaign = 'title = "Synthetic"\nvariable = "exposure"\nreference_flow = "100 m3/h"'
    lab.write("campaigns/c.toml", campaign)
    for hours, drop in zip(HOURS, head_drops, strict=False):
        columns = readings()
        columns["head [m]"] *= 1 - drop / 100
        toml = f'campaign = "c"\n[conditions]\nexposure = "{hours} h"'
        lab.run(f"w{hours}", columns, toml, "wear")
    return lab.open()


def test_the_trend_of_wear_and_the_life_that_it_gives(synthetic):
    with wear(synthetic, HEAD_DROPS) as archive:
        chart = wear_chart(archive, "c")
        (life,) = life_table(archive, "c", {"head_drop_pct": 2}).itertuples()
    assert list(axis_titles(chart)) == ["head_drop_pct", "flow_drop_pct", "efficiency_drop_pct"]
    at, line, band = dataset(chart, "lines").to_numpy().T[:3]
    assert at[[0, -1]] == approx([0, 300])
    assert np.array([line, band]) == approx(np.array(regression(HOURS, HEAD_DROPS, at)))
    # The band's upper edge reaches the limit first, then the line, then the lower edge.
    times = np.array([life.earliest_h, life.time_h, float(life.latest)])
    line, band = regression(HOURS, HEAD_DROPS, times)
    assert line + band * [1, 0, -1] == approx(2, abs=0.005)
    assert (life.drop, life.limit_pct) == ("Head", 2)


def test_three_scattered_runs_give_a_trend_but_no_latest_time(synthetic):
    with wear(synthetic, [0, 3, 2]) as archive:
        assert "head_drop_pct" in axis_titles(wear_chart(archive, "c"))
        (life,) = life_table(archive, "c", {"head_drop_pct": 2}).itertuples()
    # The line is 2/3 % + 0.01 % an hour.
    assert (life.time_h, life.latest) == (approx(400 / 3), "no bound")


def test_two_runs_give_no_trend(synthetic):
    with wear(synthetic, [0, 3]) as archive, pytest.raises(InputError, match="has 2"):
        wear_trend(archive, "c", "head_drop_pct")
