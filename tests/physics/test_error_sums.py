"""The combined variance of synthetic errors, against the sums of squares worked by hand."""

import numpy as np
from pytest import approx

from pumplib.physics.uncertainty import Errors, Source


def test_a_mean_halves_the_variance_of_scatter_but_not_of_a_shared_error():
    gauge, scatter = Source("head", "accuracy", "rig"), Source("head", "scatter", "point")
    errors = Errors({gauge: np.array([[0.3, 0.3]]), scatter: 0.4 * np.eye(2)}, 2)
    assert errors.variance() == approx([0.25, 0.25])
    assert errors.weighted(np.array([[0.5, 0.5]])).variance() == approx([0.09 + 0.16 / 2])
    assert errors.weighted(np.array([[1, -1]])).variance() == approx([2 * 0.16])
