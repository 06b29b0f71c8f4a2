"""Readings that were constant, and are stated. The readings are synthetic."""

import numpy as np
import pytest
from pytest import approx

from pumplib.errors import InputError
from pumplib.lab.reduction import reduce_readings
from pumplib.sheets._headers import conditions_among
from pumplib.sheets.quantities import parse_condition
from pumplib.sheets.readings import parse_readings

ROUND = {"density": "1000 kg/m3", "gravity": "10 m/s2"}  # So that 1 bar is 10 m.


def reduce(header, row, **conditions):
    return reduce_readings(parse_readings(f"point,{header}\n1,{row}\n", ""), ROUND | conditions)


@pytest.mark.parametrize(
    ("stated", "head"),
    [
        ({"inlet_pressure": "0 bar"}, 20),
        ({"inlet_pressure": "-1.5 m"}, 21.5),
        ({"inlet_vacuum": "0.1 bar"}, 21),
        ({"inlet_absolute_pressure": "0.8 bar", "atmosphere": "1 bar"}, 22),
    ],
)
def test_a_stated_inlet_gives_a_head_and_no_npsh(stated, head):
    points = reduce("flow [l/s],outlet_pressure [bar]", "1,2", **stated)
    assert points.head == approx([head])
    assert np.isnan(points.npsh).all()


@pytest.mark.parametrize(
    ("header", "row", "head"),
    [
        ("inlet_vacuum [bar],outlet_pressure [bar]", "0.2,2", 22),
        ("inlet_pressure [m],outlet_pressure [bar]", ",2", np.nan),
        ("head [m],outlet_pressure [bar]", "23,2", 23),
        ("differential_pressure [bar]", "2.4", 24),
    ],
)
def test_a_column_wins(header, row, head):
    stated = {"inlet_pressure": "0 bar", "outlet_pressure": "5 bar", "head": "99 m"}
    assert reduce(f"flow [l/s],{header}", f"1,{row}", **stated).head == approx([head], nan_ok=True)


def test_a_stated_time_head_and_torque():
    points = reduce(
        "volume [l]", "20", fill_time="10 s", head="30 m", torque="4 N.m", speed="300 rad/s"
    )
    assert (*points.flow, *points.power, *points.efficiency) == approx((0.002, 1200, 0.5))


def test_two_constants_of_one_gauge_are_refused():
    with pytest.raises(InputError, match="same thing"):
        reduce("flow [l/s],outlet_pressure [bar]", "1,2", inlet_pressure="0 m", inlet_vacuum="1 m")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("fill_time", "0 s"),
        ("torque", "-1 N.m"),
        ("inlet_vacuum", "2 bar"),
        ("efficiency", "120 %"),
    ],
)
def test_an_impossible_constant_is_refused(name, text):
    with pytest.raises(InputError, match=name):
        parse_condition(name, text)


def test_a_note_on_a_sheet_states_no_reading():
    assert parse_condition("current", "0 A").si == 0
    assert conditions_among(["head", "current"]) == []
