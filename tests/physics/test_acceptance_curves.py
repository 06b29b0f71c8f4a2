"""The curves that a guarantee is judged on, from synthetic readings. Flows are in m³/h."""

import math

import numpy as np
from pytest import approx

from pumplib.physics.acceptance import JudgedCurve
from pumplib.physics.curves import fit_pump_curve

Q = np.linspace(0, 60, 7)
HUMP = 30 + 0.2 * Q - 0.005 * Q**2


def test_joined_readings_run_straight_through_the_mean_of_repeats():
    flow = np.array([100, 50, 0, 50]) / 3600
    curve = JudgedCurve.joined(flow, [20, 35, 40, 37], [9e3, 6.8e3, np.nan, 7.2e3])
    assert (curve.flow_min, curve.flow_max) == approx((0, 100 / 3600))
    assert curve.covers(0, 100 / 3600) and not curve.covers(0, 101 / 3600)
    assert curve.head([25 / 3600, 75 / 3600]) == approx([38, 28])
    assert curve.power(75 / 3600) == approx(8e3)
    assert math.isnan(curve.power(25 / 3600))


def test_a_fitted_curve_has_power_only_where_it_was_read():
    power = np.where(Q < 45, 4e3 + 50 * Q, np.nan)
    curve = JudgedCurve.fitted(fit_pump_curve(Q / 3600, HUMP, power=power, density=1000))
    assert curve.power(25 / 3600) == approx(5250)
    assert math.isnan(curve.power(50 / 3600))


def test_a_drooping_curve_gives_one_head_at_two_flows():
    curve = JudgedCurve.fitted(fit_pump_curve(Q / 3600, HUMP, density=1000))
    # H = 32 − 0.005 (Q − 20)².
    assert curve.flows_at(31.5) == approx([10 / 3600, 30 / 3600])
    assert curve.flows_at(27.5) == approx([50 / 3600])
    assert curve.flows_at(33) == []
