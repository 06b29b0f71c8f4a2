import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.interpolate import BPoly
from scipy.optimize import minimize

from pumplib.errors import InputError, OutOfRangeError
from pumplib.physics.curves import fit_pump_curve
from pumplib.physics.fitting import _change_of_variable, _slope_bounds, fit_head

FLOW = np.array([0, 0.5, 1.1, 1.8, 2.5, 3.5])
HEAD = np.array([6.5, 6.45, 6.35, 5.1, 3.8, 2.1])


def parabolic_pump(last=150):
    q = np.linspace(0, last, 7)
    eta = 0.8 * (2 * q / 100 - (q / 100) ** 2)
    return fit_pump_curve(q / 3600, 40 - 0.001 * q**2, efficiency=eta, density=1000, gravity=9.81)


def test_same_curve_in_any_unit():
    grid = np.linspace(0, 3.5, 50)
    assert fit_head(FLOW / 3600, HEAD)(grid / 3600) == approx(fit_head(FLOW, HEAD)(grid))


def test_no_hump_where_plain_least_squares_invents_one():
    grid = np.linspace(0, 3.5, 500)
    assert np.diff(np.polyval(np.polyfit(FLOW, HEAD, 3), grid)).max() > 0
    assert fit_head(FLOW, HEAD).slope(grid).max() <= 1e-9


def test_falling_fit_is_as_good_as_a_general_optimiser_finds():
    fit = fit_head(FLOW, HEAD)
    best = minimize(
        lambda c: np.sum((np.polyval(c, FLOW) - HEAD) ** 2),
        np.zeros(fit.degree + 1),
        constraints={
            "type": "ineq",
            "fun": lambda c: -np.polyval(np.polyder(c), np.linspace(0, 3.5, 200)),
        },
    )
    assert np.sum(np.square(fit.residuals)) == approx(best.fun, rel=0.02)


@settings(derandomize=True, deadline=None, max_examples=80)
@given(st.lists(st.floats(0, 10), min_size=3, max_size=14))
def test_falling_points_never_give_a_rising_curve(steps):
    head = 150 - np.cumsum(steps)
    fit = fit_head(np.arange(len(head)), head)
    assert np.diff(fit(np.linspace(0, len(head) - 1, 400))).max() < 1e-6


def test_a_real_hump_is_kept():
    q = np.array([0, 10, 30, 45, 60])
    assert fit_head(q, 30 + 0.2 * q - 0.005 * q**2)(20) == approx(32)


def test_residuals_skip_missing_readings_and_keep_their_order():
    q, h = np.array([2, 0, 1, 3, 3, 4]), np.array([8, 10, np.nan, 6.2, 5.8, 3])
    fit, known = fit_head(q, h), np.isfinite(h)
    assert fit.residuals == approx(
        h[known] - np.polyval(np.polyfit(q[known], h[known], 2), q[known])
    )


def test_no_silent_extrapolation():
    curve = parabolic_pump()
    for method in (curve.head, curve.power, curve.efficiency):
        with pytest.raises(OutOfRangeError, match=r"160 m³/h .* 0 to 150"):
            method(160 / 3600)
    assert curve.head(160 / 3600, extrapolate=True) == approx(14.4)


def test_two_flows_are_not_a_curve():
    with pytest.raises(InputError, match="3 different flows"):
        fit_head([1, 1, 2, 2], [9, 9.1, 8, 8.1])


def test_best_point_and_working_range_of_a_parabola():
    curve = parabolic_pump()
    best, span = curve.best_point(), curve.working_range()
    assert (best.flow * 3600, best.head, best.efficiency) == approx((100, 30, 0.8))
    assert best.power == approx(9810 * 100 / 3600 * 30 / 0.8)
    assert [span.low * 36, span.high * 36] == approx([1 - 0.1**0.5, 1 + 0.1**0.5], abs=1e-4)
    assert not (best.at_edge or span.low_is_open or span.high_is_open)


def test_a_test_that_stops_short_is_flagged():
    curve = parabolic_pump(last=80)
    assert curve.best_point().at_edge
    assert curve.working_range().high_is_open


def test_efficiency_moves_with_a_scaled_curve():
    slow = parabolic_pump().scaled(0.6, 0.36)
    assert (slow.efficiency(60 / 3600), slow.head(60 / 3600)) == approx((0.8, 10.8))


def test_efficiency_follows_from_measured_power():
    q = np.linspace(0, 0.04, 6)
    curve = fit_pump_curve(q, 40 - 1e4 * q**2, power=5e3 + 2e5 * q, density=1000, gravity=10)
    assert curve.efficiency([0, 0.02]) == approx([0, 1e4 * 0.02 * 36 / 9e3])


def test_head_only():
    with pytest.raises(InputError, match="head only"):
        fit_pump_curve(FLOW, HEAD, density=1000).best_point()


def test_repeats_buy_no_higher_degree():
    random = np.random.default_rng(0)
    for _ in range(30):
        q = np.repeat([0, 100, 160], 3) * random.normal(1, 0.002, 9)
        fit = fit_head(q, (60 - 0.001 * q**2) * random.normal(1, 0.004, 9))
        assert fit(50) == pytest.approx(57.5, rel=0.01)


def test_the_scatter_about_a_fit():
    # A fourth difference has no part that a parabola could follow.
    q, scatter = np.arange(5), 0.1 * np.array([1, -4, 6, -4, 1])
    assert fit_head(q, 40 - q**2 + scatter).rms_residual == approx((0.7 / 5) ** 0.5)


def test_a_curve_that_starts_above_zero_flow_falls_over_its_own_flows():
    q, grid = FLOW + 2, np.linspace(2, 5.5, 200)
    assert fit_head(q, HEAD)(grid) == approx(fit_head(FLOW, HEAD)(grid - 2))


def test_the_change_of_variable_agrees_with_numpy():
    polynomial = np.polynomial.Polynomial([3, -1, 4, 2])
    composed = polynomial(np.polynomial.Polynomial([0.2, 0.8]))
    assert _change_of_variable(0.2, 4) @ polynomial.coef == approx(composed.coef)


def test_the_slope_bounds_are_the_bernstein_form_of_the_slope():
    t = np.linspace(0, 1, 5)
    slope = BPoly((_slope_bounds(3) @ [3, -1, 4, 2])[:, None], [0, 1])
    assert slope(t) == approx(-1 + 8 * t + 6 * t**2)
