"""The curve that follows the readings. Every pump here is synthetic."""

from itertools import pairwise

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import PchipInterpolator

from benchmarks.curves import synthetic_cases
from pumplib.errors import InputError
from pumplib.physics._curve_fit import CurveFit
from pumplib.physics.curves import fit_pump_curve
from pumplib.physics.fitting import fit_head

FINE = np.linspace(0, 1, 1001)
KNEE = np.array([0, 20, 40, 50, 60]) / 60, np.array([32, 31.9, 30.3, 27, 19.5])


def head_curve(flow, head, **keywords):
    return fit_pump_curve(flow, head, density=1000, **keywords).head_fit


def sign_changes(values):
    signs = np.sign(values[np.abs(values) > 1e-7])
    return np.count_nonzero(signs[1:] != signs[:-1])


def random_readings(random):
    """Uneven flows on a curve that is flat, steep or has a saddle, read coarsely or finely."""
    count = random.integers(3, 13)
    flow = np.cumsum(np.append(0, random.uniform(0.3, 1.7, count - 1)))
    flow /= flow[-1]
    head = 50 - 20 * flow ** random.uniform(1, 7) + random.uniform(-2, 2) * np.sin(7 * flow)
    noise = random.choice([0, 0.1, 0.5]) * random.normal(size=count)
    return flow, np.round(head + noise, random.integers(0, 3))


@pytest.fixture(scope="module")
def cases():
    return synthetic_cases(40)


def test_the_error_is_below_pchips_and_never_twice_the_best(cases):
    assert sum(case.ours for case in cases) < sum(case.pchip for case in cases)
    assert [case.name for case in cases if case.ours > 2 * case.best_other] == []


def test_the_band_holds_the_truth_about_95_times_in_100(cases):
    assert 0.93 < np.mean([case.covered for case in cases]) < 0.99
    assert min(case.covered for case in cases) > 0.75


@pytest.mark.parametrize("count", [3, 4, 5, 9, 300])
@pytest.mark.parametrize("terms", [(40, 0, -20), (40, -5, -10), (30, 20, -24), (9, -4, 0)])
def test_a_parabola_stays_one(count, terms):
    flow, truth = np.linspace(0, 1, count) ** 1.2, np.polynomial.Polynomial(terms)
    curve, beyond = head_curve(flow, truth(flow)), 1.2 * FINE
    # Flows within 1 % of each other are averaged, which moves a parabola very slightly.
    tolerance = 1e-8 if count < 100 else 0.02
    assert curve(beyond, extrapolate=True) == approx(truth(beyond), abs=tolerance)


def test_three_points_are_passed_through_with_no_hump():
    flow, head, power = [0, 2 / 3, 1], [32, 30.3, 19.5], [2.2, 4.6, 5.4]
    curve = fit_pump_curve(flow, head, power=power, density=1000)
    assert (curve.head(flow), curve.power(flow)) == (approx(head), approx(power))
    assert curve.head(FINE).max() == approx(32)
    by_efficiency = fit_pump_curve([0.4, 0.7, 1], head, efficiency=[0.5, 0.8, 0.6], density=1000)
    assert by_efficiency.efficiency([0.4, 0.7, 1]) == approx([0.5, 0.8, 0.6])


def test_a_knee_is_followed():
    assert head_curve(*KNEE)(KNEE[0]) == approx(KNEE[1], rel=0.005)


@pytest.mark.parametrize("end", [0, -1])
@pytest.mark.parametrize("error", [-15, -5, 5])
def test_a_bad_end_point_does_not_move_the_middle(end, error):
    flow, middle = np.linspace(0, 1, 8), np.linspace(0.3, 0.7, 9)
    head = 50 - 20 * flow**2 + 0.05 * np.random.default_rng(1).normal(size=8)
    head[end] += error
    assert head_curve(flow, head)(middle) == approx(50 - 20 * middle**2, abs=0.15)


def test_no_hump_or_bend_is_added_to_readings_that_lack_one():
    random, falling, concave = np.random.default_rng(0), 0, 0
    for _ in range(600):
        flow, head = random_readings(random)
        curve = head_curve(flow, head)
        secants, drawn = np.diff(head) / np.diff(flow), np.diff(curve(FINE)) * 1000
        assert sign_changes(drawn) <= sign_changes(secants), (flow, head)
        if (secants <= 0).all():
            falling += 1
            assert drawn.max() < 1e-6, (flow, head)
        if (np.diff(secants) <= 0).all():
            concave += 1
            assert np.diff(drawn).max() < 1e-6, (flow, head)
    assert min(falling, concave) > 50


def test_units_and_the_order_of_points_change_nothing():
    random = np.random.default_rng(1)
    for _ in range(100):
        flow, head = random_readings(random)
        flow, head = np.append(flow, flow[1] * 1.002), np.append(head, head[1] + 0.1)
        order = random.permutation(len(flow))
        other = head_curve(flow[order] / 3600, head[order] / 0.3048)
        assert other(FINE / 3600) * 0.3048 == approx(head_curve(flow, head)(FINE), rel=1e-6)


def test_the_curve_meets_each_reading_within_its_uncertainty():
    random, inside = np.random.default_rng(2), []
    for _ in range(200):
        flow, head = random_readings(random)
        fit = CurveFit("head", flow, head)
        curve = fit.curve()
        variance = np.diag(fit.mean_square_error(curve, flow)) + fit.scatter**2
        inside += list(np.abs(curve(flow) - head) <= 2 * np.sqrt(variance) + 1e-9)
    assert np.mean(inside) > 0.99


def test_a_stated_uncertainty_says_how_closely_to_follow():
    flow = np.linspace(0, 1, 6)
    head = 50 - 20 * flow**2 + [0, 0.1, 0.9, -0.7, 0.2, 0]
    parabola = np.polyval(np.polyfit(flow, head, 2), flow)
    fine, coarse = (head_curve(flow, head, uncertainty={"head": u})(flow) for u in (5e-4, 0.05))
    assert fine == approx(head, abs=0.1)
    assert coarse == approx(parabola, abs=0.15)


def test_repeats_show_the_scatter():
    flow = np.repeat(np.linspace(0, 1, 5), 30)
    head = 50 - 20 * flow**2 + 0.4 * np.random.default_rng(3).normal(size=150)
    assert CurveFit("head", flow, head).scatter == approx(0.4, rel=0.25)


def test_each_other_curve_is_what_it_is_called():
    flow, head = KNEE
    expected = {
        "parabola": np.polyval(np.polyfit(flow, head, 2), FINE),
        "cubic": np.polyval(np.polyfit(flow, head, 3), FINE),
        "polynomial": fit_head(flow, head)(FINE),
        "pchip": PchipInterpolator(flow, head)(FINE),
        "lines": np.interp(FINE, flow, head),
    }
    for model, values in expected.items():
        assert head_curve(flow, head, model=model)(FINE) == approx(values), model
    with pytest.raises(InputError, match="one of auto, parabola"):
        head_curve(flow, head, model="spline")


def test_the_coefficients_are_still_the_polynomials():
    assert head_curve(*KNEE).coefficients == fit_head(*KNEE).coefficients


def test_the_slope_is_that_of_the_values():
    curve = head_curve(*KNEE).scaled(2, 3)
    for low, high in pairwise(2 * FINE[::50]):
        middle = (low + high) / 2
        step = (curve(middle + 1e-7) - curve(middle - 1e-7)) / 2e-7
        assert curve.slope(middle) == approx(step, abs=1e-3)


def test_a_peak_that_the_readings_show_is_never_at_the_end():
    random, peaked = np.random.default_rng(4), 0
    flow = np.linspace(0, 0.04, 7)
    head = 50 - 1e4 * flow**2
    for _ in range(200):
        power = (8e3 + 2.2e5 * flow) * (1 + 0.02 * random.normal(size=7))
        if (flow * head / power).argmax() < 6:
            peaked += 1
            assert not fit_pump_curve(flow, head, power=power, density=1000).best_point().at_edge
    assert peaked > 50


def test_an_efficiency_with_reverse_flows_is_still_fitted():
    flow, eta = [-0.9, -0.4, -0.2, 1], [0, 0, 0, 0.7]
    curve = fit_pump_curve(flow, [60, 55, 52, 30], efficiency=eta, density=1000)
    assert curve.efficiency(flow) == approx(eta, abs=0.02)
