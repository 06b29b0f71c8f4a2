"""The warning for a speed in rpm that is given where rad/s is meant. All pumps are made up."""

import inspect
import pkgutil
import warnings
from dataclasses import replace
from importlib import import_module

import numpy as np
import pandas as pd
import pytest

import pumplib.physics
from pumplib.errors import PumplibWarning
from pumplib.physics import displacement, euler
from pumplib.physics.constants import RPM
from pumplib.physics.curves import PumpCurve, fit_pump_curve
from pumplib.physics.impeller_types import curve_specific_speed, fewest_stages
from pumplib.physics.liquids import viscosity_factors, with_density, with_viscosity
from pumplib.physics.mei import minimum_efficiency
from pumplib.physics.operating import operating_points
from pumplib.physics.performance import specific_speed
from pumplib.physics.power import shaft_power
from pumplib.physics.service import departure
from pumplib.physics.similarity import at_speed, npsh_speed_caveat, speed_law
from pumplib.physics.suction import rudnev_npsh
from pumplib.physics.system import SystemCurve

FLOW, HEAD, EFFICIENCY = [0, 0.01, 0.02, 0.03], [400, 375, 300, 175], [0, 0.6, 0.8, 0.6]
# Fast enough for 480 rad/s to lie within the range of the speed law.
PUMP = fit_pump_curve(FLOW, HEAD, efficiency=EFFICIENCY, density=1000, speed=4500 * RPM)
RIM = {"diameter": 0.2, "width": 0.01}

CALLS = {
    "npsh_speed_caveat": lambda n: npsh_speed_caveat(300.0, n),
    "PumpCurve": lambda n: PumpCurve(head_fit=PUMP.head_fit, density=1000, speed=n),
    "SlipModel.flow": lambda n: displacement.SlipModel(1e-4, 1e-12).flow(n, 1e5, 0.1),
    "acceleration_head": lambda n: displacement.acceleration_head(
        0.01, n, length=4, diameter=0.1, plungers=3
    ),
    "at_speed": lambda n: at_speed(PUMP, n),
    "blade_speed": lambda n: euler.blade_speed(n, 0.2),
    "departure": lambda n: departure(PUMP, 0.02, 300, speed=n, density=900),
    "fewest_stages": lambda n: fewest_stages(n, 0.01, 300),
    "fit_pump_curve": lambda n: fit_pump_curve(FLOW, HEAD, density=1000, speed=n),
    "fit_slip": lambda n: displacement.fit_slip(n, [0, 1e6], [1e-3, 9e-4], 0.1),
    "inlet_triangle": lambda n: euler.inlet_triangle(0.01, n, **RIM),
    "minimum_efficiency": lambda n: minimum_efficiency(n, 0.01, 30, 130),
    "outlet_triangle": lambda n: euler.outlet_triangle(0.01, n, **RIM, blade_angle=0.5),
    "rudnev_npsh": lambda n: rudnev_npsh(n, 0.01, 800),
    "shaft_power": lambda n: shaft_power(10, n),
    "specific_speed": lambda n: specific_speed(n, 0.01, 30),
    "swept_flow": lambda n: displacement.swept_flow(1e-4, n),
    "viscosity_factors": lambda n: viscosity_factors(1e-4, 0.01, 50, n),
    "volumetric_efficiency": lambda n: displacement.volumetric_efficiency(1e-3, 1e-4, n),
}


@pytest.fixture
def caught():
    with warnings.catch_warnings(record=True) as record:
        warnings.simplefilter("always")
        yield record


def test_every_function_that_takes_a_speed_is_tried():
    found = set()
    for info in pkgutil.walk_packages(pumplib.physics.__path__, "pumplib.physics."):
        for item in vars(import_module(info.name)).values():
            members = vars(item).values() if inspect.isclass(item) else ()
            for each in (item, *members):
                is_ours = callable(each) and getattr(each, "__module__", "") == info.name
                if is_ours and "speed" in getattr(each, "__annotations__", ()):
                    found.add(each.__qualname__)
    public = {name for name in found if "._" not in name}
    # The speed of a Scaling is a ratio.
    internal = {"warn_if_rpm", "find_slip", "Slip", "RegulatedPoint"}
    assert public - internal - {"Scaling"} == set(CALLS)


@pytest.mark.parametrize(
    "call", [*CALLS.values(), lambda n: replace(PUMP, speed=n)], ids=[*CALLS, "replace"]
)
def test_rpm_warns_once_at_the_callers_line(call, caught):
    call(480)
    assert [(w.category, w.filename) for w in caught] == [(PumplibWarning, __file__)]
    assert "`480 * RPM`" in str(caught[0].message)


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_a_converted_speed_does_not_warn(call, caught):
    call(4800 * RPM)
    assert caught == []


def test_the_result_stands_and_the_message_gives_both_readings():
    # 2900 × 60 / 2π = 27 693.
    with pytest.warns(PumplibWarning, match=r"27693 rpm.*`2900 \* RPM`.*constants import RPM"):
        assert shaft_power(10, 2900) == 29_000


@pytest.mark.parametrize(
    "speed",
    [400, 2900.0, [np.nan, 1450, 2900], pd.Series([2897.5, 2900]), np.array([2900 + 1e-20j])],
)
def test_any_whole_value_of_400_or_more_warns(speed, caught):
    shaft_power(10, speed)
    assert [w.category for w in caught] == [PumplibWarning]


@pytest.mark.parametrize("speed", [0, 157, 314, 377, 399, 523.6, np.nan, np.inf, []])
def test_other_values_do_not_warn(speed, caught):
    shaft_power(10, speed)
    assert caught == []


@pytest.mark.parametrize("speed", [735.2, 1797.2857, 2948.5])
def test_a_measured_speed_in_rpm_warns(speed):
    with pytest.warns(PumplibWarning, match="looks like rpm"):
        specific_speed(speed, 0.02, 40)


def test_no_speed_up_to_100_000_rpm_warns_once_converted(caught):
    rpm = np.arange(1_000_001) / 10
    for speed in (rpm * RPM, rpm * np.pi / 30, rpm / 60 * 2 * np.pi):
        shaft_power(10, speed)
    assert caught == []


def test_a_curve_warns_when_it_is_made_and_not_when_it_is_used(caught):
    pump = replace(PUMP, speed=480)
    with_density(with_viscosity(pump, 1e-4), 900)
    curve_specific_speed(pump)
    operating_points(pump, SystemCurve(300))
    assert speed_law(0.875).apply(pump).speed == 420
    assert len(caught) == 1


def test_a_sheet_in_whole_radians_a_second_does_not_warn(synthetic, caught):
    columns = {"flow [m3/s]": FLOW, "head [m]": HEAD, "torque [N.m]": [90, 120, 150, 180]}
    synthetic.run("fast", columns | {"speed [rad/s]": [500] * 4})
    with synthetic.open() as archive:
        assert archive.curve("fast").speed == pytest.approx(500)
    assert [w for w in caught if w.category is PumplibWarning] == []
