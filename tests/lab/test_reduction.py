"""Each way of measuring, on made-up readings with closed-form results."""

import math

import pytest
from pytest import approx

from pumplib.errors import InputError
from pumplib.lab.reduction import Reduction, reduce_many, reduce_readings
from pumplib.sheets.readings import parse_readings

ROUND = {"density": "1000 kg/m3", "gravity": "10 m/s2"}


def reduce(header, row, **conditions):
    return reduce_readings(parse_readings(f"point,{header}\n1,{row}", "sheet"), conditions)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("inlet_pressure [bar],outlet_pressure [bar]", "-0.3,1.7"),
        ("inlet_vacuum [kPa],outlet_pressure [MPa]", "30,0.17"),
        ("inlet_absolute_pressure [bar],outlet_pressure [bar]", "0.6,1.7"),
        ("inlet_vacuum [m],outlet_absolute_pressure [bar]", "3,2.6"),
    ],
)
def test_gauge_vacuum_and_absolute_agree(header, row):
    stated = {"atmosphere": "0.9 bar", "gauge_height": "50 cm", "vapour_pressure": "2 kPa"}
    points = reduce(f"flow [l/s],{header}", f"10,{row}", **ROUND, **stated)
    assert (points.head[0], points.npsh[0]) == approx((20.5, 5.8))


def test_differential_gauge_takes_no_gauge_height():
    points = reduce("flow [l/s],differential_pressure [bar]", "10,2", gauge_height="1 m", **ROUND)
    assert points.head[0] == approx(20)


@pytest.mark.parametrize(
    ("header", "row", "stated", "basis"),
    [
        ("shaft_power [kW]", "4", {}, "shaft"),
        ("electrical_power [W]", "4000", {}, "electrical"),
        ("electrical_power [kW]", "5", {"motor_efficiency": "80 %"}, "shaft"),
        ("torque [N.m]", "40", {"speed": "100 rad/s"}, "shaft"),
        ("balance_mass [kg]", "8", {"speed": "100 rad/s", "torque_arm": "0.5 m"}, "shaft"),
        ("balance_force [N]", "80", {"speed": "100 rad/s", "torque_arm": "0.5 m"}, "shaft"),
        (
            "current [A]",
            "20",
            {"voltage": "250 V", "power_factor": "0.8", "phases": "1"},
            "electrical",
        ),
        ("efficiency [%]", "50", {}, "shaft"),
        ("overall_efficiency [1]", "0.5", {}, "electrical"),
    ],
)
def test_every_way_to_power(header, row, stated, basis):
    points = reduce(f"flow [l/s],head [m],{header}", f"10,20,{row}", **ROUND, **stated)
    assert (points.power[0], points.efficiency[0]) == approx((4000, 0.5))
    assert points.power_basis == basis


def test_assumptions_are_recorded():
    points = reduce("flow [l/s],inlet_pressure [bar],outlet_pressure [bar]", "10,0,1")
    assert points.head[0] == approx(1e5 / (998.2 * 9.80665), rel=1e-4)
    assert {"temperature", "gravity", "gauge_height", "velocity_head"} <= set(points.assumed)
    assert math.isnan(points.efficiency[0])
    assert points.power_basis is None


@pytest.mark.parametrize(
    ("header", "row", "stated", "cause"),
    [
        ("head [m]", "3", {}, "no flow"),
        ("flow [l/s],torque [N.m]", "1,3", {}, "--set speed"),
        ("flow [l/s],current [A]", "1,3", {"voltage": "400 V"}, "power_factor.*phases"),
        ("flow [l/s],outlet_pressure [bar]", "1,3", {}, "inlet"),
        ("flow [l/s],inlet_pressure [bar],inlet_vacuum [bar]", "1,0,0", {}, "Keep one"),
        ("flow [l/s],differential_pressure [bar]", "1,3", {"inlet_diameter": "5 cm"}, "outlet_d"),
    ],
)
def test_what_is_missing_is_named(header, row, stated, cause):
    with pytest.raises(InputError, match=cause):
        reduce(header, row, **stated)


def test_many_runs_are_reduced_at_once_each_with_its_own_conditions():
    gauges = "point,flow [l/s],differential_pressure [bar]\n1,10,2\n2,20,1"
    heads = "point,flow [l/s],head [m]\n1,10,7\n2,20,6\n3,30,4"
    runs = [
        (gauges, ROUND),
        (heads, ROUND),
        (gauges, {"density": "800 kg/m3", "gravity": "10 m/s2"}),
        (gauges, {"density": "1000 kg/m3", "gravity": "5 m/s2"}),
    ]
    points = reduce_many(
        [Reduction(parse_readings(text, "sheet"), stated) for text, stated in runs]
    )
    assert [list(each.head) for each in points] == [
        approx([20, 10]),
        approx([7, 6, 4]),
        approx([25, 12.5]),
        approx([40, 20]),
    ]
    assert [each.gravity for each in points] == [10, 10, 10, 5]
