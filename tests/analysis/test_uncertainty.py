"""Budgets of single points, against closed forms, finite differences and Monte Carlo."""

import math

import numpy as np
import pytest
from scipy import stats

from pumplib.analysis.uncertainty import monte_carlo, uncertainty_budget
from pumplib.analysis.uncertainty._monte_carlo import shifted
from pumplib.errors import InputError
from pumplib.lab.labdata import LabData
from pumplib.lab.reduction import reduce_readings
from pumplib.lab.sensitivity import RESULTS, input_values, propagate

FLOW = {"flow [m3/h]": [0, 20.5, 41.0, 60.2]}
TIMED = {"volume [l]": [0, 50, 100, 100], "fill_time [s]": ["", 9.1, 8.8, 6.0]}
GAUGES = {"inlet_pressure [bar]": [0.1, 0, -0.12, -0.3], "outlet_pressure [bar]": [4, 3.8, 3, 2]}
POWER = [3.1, 4.4, 5.6, 6.3]
BORES = {"inlet_diameter": "80 mm", "outlet_diameter": "50 mm", "gauge_height": "0.4 m"}
SPEED = {"speed": "2900 rpm"}
ROUTES = {
    "shaft power": (FLOW | GAUGES | {"shaft_power [kW]": POWER}, BORES | {"density": "1100 kg/m3"}),
    "torque, and a thermometer read twice": (
        FLOW
        | GAUGES
        | {"torque [N.m]": [10, 14, 18, 21], "speed [rpm]": [2950, 2930, "", 2890]}
        | {"temperature [°C]": [59.85, "", "", 65.85]},
        BORES | SPEED | {"altitude": "900 m", "inlet_gauge_height": "0.1 m"},
    ),
    "timed flow, heights and a balance": (
        TIMED
        | {"inlet_vacuum [m]": [0.3, 0.8, 1.5, 2.6], "outlet_pressure [m]": [40, 38, 30, 20]}
        | {"balance_mass [kg]": [4, 5.6, 7.1, 8]},
        BORES
        | SPEED
        | {"torque_arm": "0.25 m", "density": "998 kg/m3"}
        | {"atmosphere": "10.2 m", "vapour_pressure": "0.2 m"},
    ),
    "stated volume, one point by meter, and a force": (
        {"fill_time [s]": ["", 18, 9, 6], "flow [m3/h]": [5, "", "", ""]}
        | {"differential_pressure [kPa]": [400, 380, 300, 200]}
        | {"balance_force [N]": [40, 56, 71, 80]},
        BORES | SPEED | {"volume": "100 l", "torque_arm": "0.25 m", "temperature": "313 K"},
    ),
    "absolute inlet and a wattmeter": (
        FLOW
        | {
            "inlet_absolute_pressure [bar]": [1, 0.9, 0.8, 0.7],
            "outlet_pressure [m]": [40, 38, 30, 20],
        }
        | {"electrical_power [kW]": POWER, "density [kg/m3]": [990, 991, 992, 993]},
        {"atmosphere": "99 kPa", "vapour_pressure": "3 kPa", "motor_efficiency": "90 %"}
        | {"inlet_area": "50 cm2", "outlet_diameter": "50 mm"},
    ),
    "absolute outlet and a current": (
        FLOW
        | {
            "inlet_vacuum [bar]": [0, 0.1, 0.2, 0.3],
            "outlet_absolute_pressure [bar]": [5, 4.8, 4, 3],
        }
        | {"current [A]": [6, 8, 10, 11], "voltage [V]": [401, 400, 398, 397]},
        {"power_factor": "0.85", "phases": "3", "density": "1000 kg/m3", "temperature": "293 K"},
    ),
    "head and a quoted efficiency": (
        FLOW | {"head [m]": [40, 38, 30, 20], "efficiency [%]": [0, 50, 70, 60]},
        {"density": "1000 kg/m3"},
    ),
    "power at some points, efficiency at others": (
        FLOW
        | {"head [m]": [40, 38, 30, 20], "overall_efficiency [%]": [0, 50, 70, 60]}
        | {"electrical_power [kW]": [3, "", 5, ""], "npsh [m]": [9, 8, 7, 6]},
        {},
    ),
}


def bench(lab, columns, instruments="", conditions=None, kind="performance"):
    lab.write("rigs/r.toml", f'name = "Synthetic rig"\n{instruments}')
    stated = "".join(f'{name} = "{text}"\n' for name, text in (conditions or {}).items())
    lab.run("a", columns, f'rig = "r"\n[conditions]\n{stated}', kind)
    data = LabData(lab.lab)
    return data.run("a"), data


@pytest.mark.parametrize("route", ROUTES)
def test_derivatives_match_finite_differences_of_the_reduction(synthetic, route):
    run, _ = bench(synthetic, ROUTES[route][0], conditions=ROUTES[route][1])
    for name in {*run.readings.columns, *run.conditions} - {"phases", "altitude"}:
        step = np.full(4, 1e-6 * np.nanmax(np.abs(input_values(run, name))))
        if name in ("flow", "volume") and name in run.readings.columns:
            step *= run.points.flow != 0
        up, down = (reduce_readings(*shifted(run, {name: sign * step})) for sign in (1, -1))
        for result, ours in zip(RESULTS, propagate(run, [name], step[None]), strict=True):
            expected = (getattr(up, result) - getattr(down, result)) / 2
            noise = 1e-11 * np.nan_to_num(np.abs(getattr(run.points, result))).max()
            np.testing.assert_allclose(
                ours[0], expected, rtol=1e-5, atol=noise, err_msg=f"{result} by {name}"
            )


RATED = """
[instruments.flow]
uncertainty = "0.6 %"
resolution = "0.1 m3/h"
[instruments.inlet_pressure]
range = "-1 to 1.5 bar"
class = 1.6
resolution = "0.01 bar"
[instruments.outlet_pressure]
accuracy = "0.5 % + 0.02 bar"
resolution = "0.05 bar"
[instruments.torque]
accuracy = "0.2 N.m"
resolution = "0.1 N.m"
[instruments.speed]
accuracy = "0.1 %"
resolution = "1 rpm"
[instruments.outlet_diameter]
accuracy = "0.5 mm"
"""
TORQUE = FLOW | GAUGES | {"torque [N.m]": [10, 14, 18, 21]}


def test_each_kind_of_figure_by_hand(synthetic):
    run, data = bench(synthetic, TORQUE, RATED, SPEED | {"density": "1000 kg/m3"})
    budget = uncertainty_budget(run, data)
    flow = math.hypot(0.003 * 41, 0.1 / 12**0.5)
    rise = math.sqrt(0.04**2 / 3 + 0.01**2 / 12 + 0.035**2 / 3 + 0.05**2 / 12)
    power = math.sqrt((0.2**2 / 3 + 0.1**2 / 12) / 18**2 + 0.001**2 / 3 + 1 / 12 / 2900**2)
    widths = {name: values[2] for name, values in budget.expanded().items()}
    assert widths["flow"] * 3600 == pytest.approx(2 * flow)
    assert widths["head"] == pytest.approx(2 * rise * 1e5 / 9806.65)
    assert widths["power"] / run.points.power[2] == pytest.approx(2 * power)
    assert widths["efficiency"] / run.points.efficiency[2] == pytest.approx(
        2 * math.hypot(flow / 41, rise / 3.12, power)
    )
    assert budget.expanded(systematic=True)["flow"] * 3600 == pytest.approx(
        [0, 0.123, 0.246, 0.3612]
    )
    assert budget.unrated == ()


def test_density_moves_head_and_leaves_efficiency(synthetic):
    """η = Q Δp / P. Adding the errors of ρ, Q, H and P in squares would count ρ twice."""
    rig = '[instruments.density]\nuncertainty = "2 %"'
    run, data = bench(synthetic, TORQUE, rig, SPEED | {"density": "1000 kg/m3"})
    shared = uncertainty_budget(run, data).expanded(systematic=True)
    assert shared["head"] == pytest.approx(0.02 * run.points.head)
    assert shared["efficiency"] == pytest.approx(0, abs=1e-12)


def test_monte_carlo_agrees(synthetic):
    run, data = bench(synthetic, TORQUE, RATED, SPEED | BORES)
    trials = [trial.points for trial in monte_carlo(run, data, 2000)]
    for result, width in uncertainty_budget(run, data).expanded().items():
        spread = np.std([getattr(points, result) for points in trials], axis=0)
        assert 2 * spread == pytest.approx(width, rel=0.05, abs=1e-9), result


def test_without_instruments_the_last_digit_gives_a_lower_bound(synthetic):
    synthetic.run("a", {"flow [m3/h]": [0, 1.5, 2.5, 3.5], "head [m]": [9.25, 9, 8.15, 7.05]})
    synthetic.run("c", {"flow [m3/h]": [0, 1, 2], "head [m]": [9, 8, 7]}, kind="catalogue")
    with synthetic.open() as archive:
        _, rows = archive.rows("SELECT flow_u95_m3h, head_u95_m, power_u95_kw FROM uncertainties")
        assert archive.rows("FROM unrated_inputs")[1] == [("a", "flow, head")]
    expected = [(step / 3**0.5, 0.01 / 3**0.5, None) for step in (0, 0.1, 0.1, 0.1)]
    assert rows == [pytest.approx(row) for row in expected]


def test_repeats_add_their_scatter_with_students_factor(synthetic):
    heads = ["30.001", "30.401", "29.801", "30.201"]
    columns = {"flow [m3/h]": ["10.000", *["20.000"] * 4], "head [m]": ["35.001", *heads]}
    run, data = bench(synthetic, columns)
    expected = stats.t.ppf(stats.norm.cdf(2), 3) * np.std(np.array(heads, float), ddof=1)
    assert uncertainty_budget(run, data).expanded()["head"] == pytest.approx(expected)
    # A suction test holds its flow on purpose, and its head is meant to fall.
    run, data = bench(synthetic, columns, kind="npsh")
    assert uncertainty_budget(run, data).expanded()["head"].max() < 0.001


def test_a_logger_window_counts_one_sample_a_second(synthetic):
    original = f'[original]\nfile = "log.csv"\nsha256 = "{"0" * 64}"\n'
    synthetic.run("a", {"flow [m3/h]": ["10.00001"], "head [m]": ["30.00001"]}, original)
    header = "point,quantity,start_s,end_s,samples,scatter,unit\n"
    synthetic.write("runs/a/windows.csv", f"{header}1,head,5,20,1500,0.4,m\n")
    with synthetic.open() as archive:
        width = archive.value("SELECT head_u95_m FROM uncertainties")
    assert width == pytest.approx(stats.t.ppf(stats.norm.cdf(2), 15) * 0.4 / 4)


@pytest.mark.parametrize(
    ("quantity", "figures", "message"),
    [
        ("flwo", 'accuracy = "1 %"', "Did you mean 'flow'"),
        ("flow", "class = 1.6", "needs a `range`"),
        ("flow", 'class = 1\nrange = "9 l/s"\naccuracy = "1 %"', "not both"),
        ("flow", 'range = "9 to 2 l/s"', "low end to its high end"),
        ("flow", 'range = "0-10 l/s"', "Write a range as"),
        ("flow", 'accuracy = "1 % FS"', "give `class` and `range`"),
        ("flow", "accuracy = 0.5", "unit is missing"),
        ("flow", 'resolution = "0.1 bar"', "not a unit of flow"),
        ("flow", 'resolution = "-1 l/s"', "above zero"),
        ("flow", 'precision = "1 %"', "no such key"),
    ],
)
def test_a_bad_instrument_names_its_file_and_fault(synthetic, quantity, figures, message):
    with pytest.raises(InputError, match=rf"rigs/r.toml.*instruments.{quantity}.*{message}"):
        bench(synthetic, TORQUE, f"[instruments.{quantity}]\n{figures}", SPEED)
