"""Operating points of made-up pumps, against closed forms. Flows are written in m³/h."""

import math

import numpy as np
import pytest
from pytest import approx

from pumplib.errors import InputError, OutOfRangeError, PumplibWarning
from pumplib.physics.curves import fit_pump_curve
from pumplib.physics.operating import combined_curve, operating_points
from pumplib.physics.pipes import Pipe
from pumplib.physics.system import SystemCurve


def pump(a=40, b=0, c=-0.001, *, low=0, high=150, best=100, **more):
    q = np.linspace(low, high, 9)
    eta = 0.8 * (2 * q / best - (q / best) ** 2)
    return fit_pump_curve(q / 3600, a + b * q + c * q**2, efficiency=eta, density=998.2, **more)


def system(static=20, k=0.001):
    return SystemCurve(static, k * 3600**2)


def humped(high=60):
    return pump(30, 0.2, -0.005, high=high, best=35)


def flows(points):
    return [point.flow * 3600 for point in points]


def test_static_head_defeats_the_affinity_laws():
    (full,) = operating_points(pump(), system())
    assert (full.flow * 3600, full.head, full.efficiency) == approx((100, 30, 0.8))
    assert full.power == approx(998.2 * 9.80665 * 100 / 3600 * 30 / 0.8)
    assert full.stable and full.pumps[0].preferred
    (slow,) = operating_points(pump(), system(), speed_ratio=0.8)
    assert slow.flow * 3600 == approx(52.9, abs=0.05)
    assert slow.pumps[0].best_flow_share == approx(math.sqrt(2800) / 80)
    assert slow.pumps[0].preferred is False
    with pytest.raises(OutOfRangeError, match=r"No flow.*19\.6 m.*static head of 20 m"):
        operating_points(pump(), system(), speed_ratio=0.7)
    (wanted,) = operating_points(pump(), system(), speed_ratio=0.906)
    assert wanted.flow * 3600 == approx(80, abs=0.15)


def test_both_crossings_of_a_humped_curve():
    points = operating_points(humped(), system(31, 0))
    assert flows(points) == approx([5.86, 34.14], abs=0.005)
    assert [point.stable for point in points] == [False, True]


def test_crossings_closer_than_the_search_grid():
    points = operating_points(humped(), system(32 - 5e-5, 0))
    assert flows(points) == approx([19.9, 20.1])


def test_a_rising_curve_is_stable_on_a_steeper_system():
    (point,) = operating_points(humped(), system(0, 0.315))
    assert point.flow * 3600 == approx(10) and point.stable


def test_efficiency_moves_with_speed():
    (point,) = operating_points(pump(), system(0, 0.003), speed_ratio=0.6)
    assert (point.flow * 3600, point.efficiency) == approx((60, 0.8))


def test_unlike_pumps_in_series():
    (point,) = operating_points([pump(), pump(30, c=-0.0005)], system(45), arrangement="series")
    assert point.flow * 3600 == approx(100)
    assert [duty.head for duty in point.pumps] == approx([30, 25])
    assert point.efficiency == approx(0.8)


def test_unlike_pumps_in_parallel():
    pair = [pump(), pump(32.5)]
    (point,) = operating_points(pair, system(7.5), arrangement="parallel")
    assert (point.flow * 3600, point.head) == approx((150, 30))
    assert [duty.flow * 3600 for duty in point.pumps] == approx([100, 50])
    assert point.efficiency == approx(150 / (100 / 0.8 + 50 / 0.6))
    q, h = combined_curve(pair, "parallel")
    assert np.interp(150, q * 3600, h) == approx(30, abs=0.01)


def test_the_weaker_pump_is_held_shut():
    (point,) = operating_points([pump(), pump(25)], system(), arrangement="parallel")
    assert [duty.flow * 3600 for duty in point.pumps] == approx([100, 0])
    assert point.stable


def test_each_pump_at_its_own_speed():
    ratios = [1, math.sqrt(32.5 / 40)]
    points = operating_points([pump()] * 2, system(7.5), arrangement="parallel", speed_ratio=ratios)
    assert flows(points) == approx([150])


def test_humped_twins_have_every_mixed_state():
    low, high = 20 - math.sqrt(200), 20 + math.sqrt(200)
    points = operating_points([humped()] * 2, system(31, 0), arrangement="parallel")
    assert flows(points) == approx([low, 2 * low, high, 40, 2 * high])
    assert [point.stable for point in points] == [False, False, True, False, True]


def test_twins_on_a_rising_curve_seesaw_though_the_system_is_steep():
    points = operating_points([humped()] * 2, system(0, 31.5 / 400), arrangement="parallel")
    (even,) = [p for p in points if p.pumps[0].flow == approx(p.pumps[1].flow)]
    assert even.flow * 3600 == approx(20) and not even.stable


@pytest.mark.parametrize("arrangement", ["series", "parallel"])
@pytest.mark.parametrize(
    ("curve", "line", "reason"),
    [
        (pump(), system(1, 0), "beyond the measured curve"),
        (pump(), system(90), "No flow: the highest head"),
        (pump(low=50), system(20, 0.1), "starts at"),
    ],
)
def test_no_crossing_says_why(curve, line, reason, arrangement):
    with pytest.raises(OutOfRangeError, match=reason):
        operating_points([curve] * 2, line, arrangement=arrangement)


def test_a_crossing_left_out_is_announced():
    with pytest.warns(PumplibWarning, match="beyond the measured curve"):
        assert flows(operating_points(humped(30), system(31, 0))) == approx([5.86], abs=0.005)


def test_a_crossing_at_the_last_reading_counts():
    assert flows(operating_points(pump(high=100), system())) == approx([100])


def test_shaft_and_electrical_power_are_not_added():
    pair = [pump(), pump(power_basis="electrical")]
    (point,) = operating_points(pair, system(), arrangement="parallel")
    assert math.isnan(point.power) and point.power_basis is None


def test_best_flow_is_unknown_when_the_test_stops_short_of_it():
    (point,) = operating_points(pump(best=200), system())
    assert point.pumps[0].preferred is None


def test_a_point_in_the_laminar_transition_warns():
    oil = SystemCurve(20, pipes=(Pipe(30, 0.1, 0),), viscosity=120e-6)
    with pytest.warns(PumplibWarning, match="neither laminar nor turbulent"):
        operating_points(pump(), oil)


@pytest.mark.parametrize(
    "call",
    [
        lambda: operating_points([pump()] * 2, system()),
        lambda: operating_points([], system()),
        lambda: operating_points(pump(), system(), speed_ratio=[1, 1]),
        lambda: operating_points(pump(), system(), speed_ratio=0),
        lambda: SystemCurve.through(20, -1, 1),
        lambda: SystemCurve.through(20, 1, 0),
        lambda: SystemCurve(20, pipes=(Pipe(1, 0.1, 0),)),
    ],
)
def test_bad_input(call):
    with pytest.raises(InputError):
        call()


@pytest.mark.parametrize(("slope", "stable"), [(0.0995, False), (0.1005, True)])
def test_a_rising_curve_is_stable_only_on_a_steeper_system(slope, stable):
    # At 10 m³/h the pump gives 31.5 m, and rises by 0.1 m for each m³/h.
    k = slope / 20
    points = operating_points(humped(), system(31.5 - 100 * k, k))
    assert [point.stable for point in points if point.flow * 3600 == approx(10)] == [stable]
