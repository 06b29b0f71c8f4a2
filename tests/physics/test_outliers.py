"""The outlier test on synthetic curves, against SciPy's t and fits that leave a point out."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pumplib.physics.outliers import confirm_outlier, curve_without, find_outlier, outlier_scores

FLOW = np.arange(8.0)
HEAD = 100 - FLOW**2 / 2


def moved(index, change, values=HEAD):
    return values + change * (np.arange(len(values)) == index)


def with_scatter(size):
    return HEAD + size * (-1) ** FLOW


@pytest.mark.parametrize("count", range(6, 14))
def test_a_score_is_the_studentised_residual_over_students_t_at_1_in_500(count):
    flow, degree = np.arange(float(count)), 2 if count < 9 else 3
    values = 100 - flow + 8 * (-1) ** flow + np.sin(flow)
    scores = outlier_scores(flow, values[None], np.zeros((1, count)))[0]
    critical = stats.t.isf(1 / 1000, count - degree - 2)
    for index in range(count):
        x, y = np.delete(flow, index), np.delete(values, index)
        fit, covariance = np.polyfit(x, y, degree, cov=True)
        variance = ((y - np.polyval(fit, x)) ** 2).sum() / (count - degree - 2)
        powers = flow[index] ** np.arange(degree, -1, -1)
        expected, error = powers @ fit, (variance + powers @ covariance @ powers) ** 0.5
        # The table of t has three figures.
        assert scores[index] == approx(abs(values[index] - expected) / error / critical, rel=2e-3)
        curve = curve_without(flow, values, np.zeros(count), index)
        assert np.ravel(curve.at(flow[[index]])) == approx([expected, error])


def test_five_flows_are_too_few():
    assert not outlier_scores(FLOW[:5], moved(2, 30)[None, :5], np.zeros((1, 5))).any()
    assert find_outlier(FLOW[:6], moved(2, 30)[:6]) == (2, approx(98))


@pytest.mark.parametrize(
    ("index", "harmless", "flagged"),
    [(3, 0.9, 1.1), (0, 9.9, 10.1), (0, -9.9, -10.1), (7, 9.9, 10.1)],
)
def test_a_miss_counts_from_1_percent_or_10_at_an_end(index, harmless, flagged):
    assert find_outlier(FLOW, moved(index, harmless), resolution=0.01) is None
    assert find_outlier(FLOW, moved(index, flagged)) == (index, approx(HEAD[index]))


@pytest.mark.parametrize(("miss", "expected"), [(1.9, None), (2.1, approx(95.5))])
def test_under_twice_the_critical_value_a_miss_counts_from_2_percent(miss, expected):
    assert confirm_outlier(FLOW, moved(3, miss), np.zeros(8), 3, 1.5, rises=False) == expected


def test_a_fall_at_the_highest_flow_is_taken_for_cavitation():
    assert find_outlier(FLOW, moved(7, -30)) is None


@pytest.mark.parametrize("typed", [7.55, -75.5])
def test_a_wrong_decimal_point_or_sign_is_not_taken_for_cavitation(typed):
    assert find_outlier(FLOW, [*HEAD[:7], typed]) == (7, approx(75.5))


def test_a_miss_of_two_last_digits_may_be_rounding():
    assert find_outlier(FLOW, moved(3, 3.9), resolution=2) is None
    assert confirm_outlier(FLOW, moved(3, 3.9), np.full(8, 2), 3, 9, rises=False) is None
    assert confirm_outlier(FLOW, moved(3, 4.1), np.full(8, 2), 3, 9, rises=False) == approx(95.5)


def test_the_scatter_is_never_less_than_that_of_rounding():
    step = np.full(8, 5.0)
    assert curve_without(FLOW, HEAD, step, 3).scatter == approx(5 / 12**0.5)
    powers = np.vander(FLOW, 3)
    leverage = (powers @ np.linalg.pinv(powers))[3, 3]
    t = 10 * (1 - leverage) ** 0.5 / (5 / 12**0.5)
    score = outlier_scores(FLOW, moved(3, 10)[None], step[None])[0, 3]
    assert score == approx(t / stats.t.isf(1 / 1000, 4), rel=2e-3)


def test_a_steady_short_series_does_not_hide_behind_a_large_t():
    # At two degrees of freedom t is 22, so a scatter of 0.5 % would excuse a miss of over 10 %.
    assert find_outlier(FLOW[:6], moved(2, 8, with_scatter(0.5))[:6])[0] == 2
    assert find_outlier(FLOW[:6], moved(2, 8, with_scatter(2))[:6]) is None
    assert find_outlier(FLOW[:6], moved(4, 8, with_scatter(0.5))[:6]) is None  # A knee may be here.


def test_an_outlier_is_found_behind_a_fall_at_the_highest_flow():
    flow = np.arange(12.0)
    head = moved(11, -30, moved(4, 3, 100 - flow**2 / 4))
    assert find_outlier(flow, head) == (4, approx(96))


def test_a_point_with_no_flow_is_left_out():
    assert find_outlier([*FLOW, np.nan], [*moved(3, 5), 50]) == (3, approx(95.5))
