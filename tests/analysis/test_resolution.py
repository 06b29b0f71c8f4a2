"""The step of the last digit, on synthetic columns."""

import math

import pytest
from pytest import approx

from pumplib.analysis.resolution import resolution


@pytest.mark.parametrize(
    ("cells", "steps"),
    [
        (["1.25", "2.5", "3.75", "5"], [0.01] * 4),  # Trailing zeros were dropped.
        (["1.25", "2.5", "3.75"], [0.01, 0.1, 0.01]),  # Three cells say too little.
        (["1.2", "2.5", "3.3333", "5.1"], [0.1, 0.1, 1e-4, 0.1]),  # One long cell.
        (["1.25", "7.52", "13.5", "135"], [0.01, 0.01, 0.1, 1]),  # Three significant figures.
        (["-1.5e-2", "", "2E3"], [1e-3, math.nan, 1000]),
    ],
)
def test_resolution(cells, steps):
    assert resolution(cells) == approx(steps, nan_ok=True)
