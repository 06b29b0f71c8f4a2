"""A synthetic lab's own limits, over those that pumplib ships."""

import pytest
from pytest import approx

from pumplib.analysis.limits import read_limits
from pumplib.errors import InputError


def test_a_labs_limit_is_read_in_the_unit_of_the_table(synthetic):
    synthetic.write("limits.toml", 'small_power_max = { value = 7.5, source = "House rule" }')
    limit = read_limits(synthetic.lab)["small_power_max"]
    assert (limit.si, limit.source, limit.overridden) == (approx(7500), "House rule", True)


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("speed_mn", 80, "Nearest: speed_min"),
        ("bars_needed", 3, "1 or 2"),
        ("speed_min", -1, "speed_min"),
    ],
)
def test_a_bad_limit_is_refused(synthetic, name, value, words):
    synthetic.write("limits.toml", f'{name} = {{ value = {value}, source = "House rule" }}')
    with pytest.raises(InputError, match=words):
        read_limits(synthetic.lab)
