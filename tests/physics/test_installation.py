"""Pipes, liquids, surge, motors and costs, against closed forms and published values."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from pytest import approx

from pumplib.errors import InputError, OutOfRangeError, PumplibWarning
from pumplib.physics import costs, surge
from pumplib.physics.constants import RPM
from pumplib.physics.curves import fit_pump_curve
from pumplib.physics.fittings import FITTINGS, loss_coefficient
from pumplib.physics.line_sizing import DISCHARGE_RULE, SUCTION_RULE
from pumplib.physics.liquids import liquid, viscosity_factors, with_density, with_viscosity
from pumplib.physics.motors import input_power, motor_rating, size_motor
from pumplib.physics.npip import npip_available
from pumplib.physics.pipes import Pipe, friction_factor

G = 9.80665
X = np.linspace(0, 1.5, 7)


def pump(**changes):
    """Made up, with its best point at 110 m³/h, 77 m and 70 %."""
    head = 77 * (1.2 - 0.2 * X**2) * changes.get("stages", 1)
    given = {"efficiency": 0.7 * (2 * X - X**2), "density": 1000, "speed": 2950 * RPM} | changes
    return fit_pump_curve(X * 110 / 3600, head, **given)


POWER = 1000 * G * 110 / 3600 * 77 / 0.7 * (1 + 2 * X) / 3


@pytest.mark.parametrize("roughness", [0, 1e-4, 0.05])
def test_friction_solves_colebrook(roughness):
    re = np.geomspace(4000, 1e8, 9)
    root = np.sqrt(friction_factor(re, roughness))
    assert 1 / root == approx(-2 * np.log10(roughness / 3.7 + 2.51 / (re * root)))


def test_laminar_loss_is_hagen_poiseuille():
    expected = 128 * 1e-4 * 10 * 1e-3 / (math.pi * G * 0.05**4)
    assert Pipe(10, 0.05, 1e-4).loss([0, 1e-3, -1e-3], 1e-4) == approx([0, expected, -expected])


def test_the_transition_warns_and_lies_between_its_ends():
    with pytest.warns(PumplibWarning, match="Re = 3000"):
        assert 0.032 < friction_factor(3000) < 0.04


@pytest.mark.parametrize(
    ("fitting", "lengths"),
    [
        ("gate valve", 8),
        ("bend", 14),
        ("elbow", 20),
        ("globe valve", 340),
        ("poppet foot valve", 420),
    ],
)
def test_fittings_are_cranes_multiples_of_the_rough_friction_factor(fitting, lengths):
    assert loss_coefficient(fitting, 0.1) == approx(lengths * 0.0163, rel=0.02)


def test_every_listed_fitting_has_a_coefficient():
    assert all(0.1 < loss_coefficient(name, 0.1) < 10 for name in FITTINGS)


def test_a_line_is_limited_by_loss_then_by_velocity():
    flow = SUCTION_RULE.max_flow(0.05, 1e-6)
    assert SUCTION_RULE.pipe(0.05).loss(flow, 1e-6) == approx(0.75)
    assert SUCTION_RULE.max_flow(0.4, 1e-6) == approx(2.4 * math.pi * 0.2**2)
    # As in the PROFLUID guide, tables 4.3 and 4.8.
    assert SUCTION_RULE.smallest_diameter(21 / 3600, 1e-6) == 0.08
    assert DISCHARGE_RULE.smallest_diameter(46 / 3600, 1e-6) == 0.1


@pytest.mark.parametrize(
    ("name", "boils_at", "density"),
    [
        ("water", 100.0, 998),
        ("acetone", 56.1, 791),
        ("ammonia", -33.3, 610),
        ("ethanol", 78.3, 789),
        ("ethylene glycol", 197.3, 1113),
        ("methanol", 64.6, 792),
        ("propane", -42.1, 500),
        ("toluene", 110.6, 867),
    ],
)
def test_liquids_have_their_normal_boiling_point_and_density(name, boils_at, density):
    assert liquid(name, 273.15 + boils_at).vapour_pressure == approx(101_325, rel=0.02)
    assert liquid(name).density == approx(density, rel=0.005)


def test_ethanol_is_1_2_centipoise():
    assert liquid("ethanol").kinematic_viscosity * 789 == approx(1.2e-3, rel=0.02)


@pytest.mark.parametrize("stages", [1, 3])
def test_viscous_best_point(stages):
    """ANSI/HI 9.6.7 at 110 m³/h, 77 m a stage, 2950 rpm and 120 cSt: C_Q 0.938, C_η 0.738."""
    oil = with_viscosity(pump(stages=stages), 120e-6)
    best = oil.best_point()
    expected = (110 * 0.938, 77 * stages * 0.938, 0.7 * 0.738)
    assert (best.flow * 3600, best.head, best.efficiency) == approx(expected, rel=1e-3)
    assert oil.head(0) == approx(77 * stages * 1.2, rel=2e-3)


def test_viscous_power_agrees_with_the_factors():
    clear = pump(power=POWER)
    best = clear.best_point()
    c = viscosity_factors(120e-6, best.flow, best.head, clear.speed)
    flows = np.array([0.3, 0.6, 1]) * best.flow
    oil = with_density(with_viscosity(clear, 120e-6), 900)
    assert oil.efficiency(flows * c.flow) == approx(
        clear.efficiency(flows) * c.efficiency, rel=2e-3
    )
    assert oil.head(0.6 * best.flow * c.flow) == approx(
        clear.head(0.6 * best.flow) * (1 - (1 - c.flow) * 0.6**0.75), rel=1e-3
    )


@pytest.mark.parametrize("curve", [pump(), pump(power=POWER)])
def test_a_thin_liquid_changes_power_alone(curve):
    fuel = with_density(with_viscosity(curve, 1e-6), 800)
    assert fuel.head(0.02) == curve.head(0.02)
    assert fuel.power(0.02) == approx(0.8 * curve.power(0.02))


def test_npip_of_a_flooded_pump():
    npip = npip_available(-2, 0.5, 1, density=900, vapour_pressure=1325)
    assert npip == approx(100_000 + 900 * G * 0.5)


def test_surge():
    rigid = surge.wave_speed(0.1, 0.01, 1e30, density=1000, bulk_modulus=2.25e9)
    assert rigid == approx(1500)
    assert surge.wave_speed(0.3, 0.01, 22.5e9, density=1000, bulk_modulus=2.25e9) == approx(750)
    assert surge.joukowsky_head(-2, 1200) * 1000 * G == approx(1000 * 1200 * 2)


def test_the_motor_covers_the_end_of_the_curve():
    size = size_motor(pump(power=POWER), margin=0.1)
    assert astuple(size) == approx((55_000, POWER[-1], 165 / 3600))
    assert size_motor(pump(power=POWER), margin=0.1, flows=(0.02, 110 / 3600)).rating == 37_000
    assert motor_rating(10_000, margin=0.1) == 11_000


def test_life_cycle_cost_discounts_each_term():
    yearly = {f"yearly_{n}": 100 for n in ("operation", "maintenance", "downtime", "environment")}
    cost = costs.life_cycle_cost(
        years=20,
        discount_rate=0.08,
        purchase=5000,
        installation=700,
        yearly_energy=1000,
        energy_escalation=0.08,
        decommissioning=1000,
        **yearly,
    )
    annuity = 100 * (1 - 1.08**-20) / 0.08
    terms = (5000, 700, 20_000, *[annuity] * 4, 1000 / 1.08**20)
    assert astuple(cost) == approx(terms) and cost.total == approx(sum(terms))
    assert costs.present_value_factor(20, 0) == 20


def test_economic_diameter_in_laminar_flow_has_a_closed_form():
    flow, nu, bores = 2e-3, 2e-4, np.arange(40, 200) / 1e3
    terms = {"density": 900, "viscosity": nu, "efficiency": 0.6, "cost_per_watt": 8}
    priced = costs.pipe_costs(Pipe(100, 0.1, 0), {d: 4000 * d**2 for d in bores}, flow, **terms)
    # The least of a D² + b / D⁴, a metre of pipe.
    b = 8 / 0.6 * 128 * 900 * nu * flow**2 / math.pi
    assert costs.economic_diameter(priced).diameter == approx((2 * b / 4000) ** (1 / 6), abs=6e-4)
    with pytest.warns(PumplibWarning, match="at an end"):
        costs.economic_diameter(priced[:5])


@pytest.mark.parametrize(
    ("call", "error", "reason"),
    [
        (lambda: friction_factor(1e5, 0.06), OutOfRangeError, "Colebrook"),
        (lambda: Pipe(-1, 0.1, 0), InputError, "length"),
        (lambda: loss_coefficient("tap", 0.1), InputError, "gate valve"),
        (lambda: loss_coefficient("butterfly valve", 0.02), OutOfRangeError, "50 to 600"),
        (lambda: SUCTION_RULE.smallest_diameter(5, 1e-6), OutOfRangeError, "None of these"),
        (lambda: liquid("propane", 400), OutOfRangeError, "cover"),
        (lambda: with_viscosity(pump(), 5e-3), OutOfRangeError, "cSt up to 4000"),
        (lambda: viscosity_factors(3e-3, 0.002, 20, 150), OutOfRangeError, "parameter B"),
        (lambda: viscosity_factors(2e-4, 0.3, 10, 150), OutOfRangeError, "specific speed"),
        (lambda: with_viscosity(replace(pump(), speed=None), 1e-4), InputError, "speed"),
        (lambda: with_viscosity(pump(power_basis="electrical"), 1e-4), InputError, "motor"),
        (lambda: size_motor(pump(power_basis="electrical"), margin=0), InputError, "shaft"),
        (lambda: motor_rating(2e6, margin=0), OutOfRangeError, "1000 kW"),
        (lambda: input_power(1, pump=80, motor=0.9), InputError, "fraction"),
        (lambda: costs.present_value_factor(10, 5), InputError, "fraction"),
        (
            lambda: surge.wave_speed(0.1, 0.02, 1e9, density=1000, bulk_modulus=2e9),
            OutOfRangeError,
            "wall",
        ),
    ],
)
def test_refusals_say_why(call, error, reason):
    with pytest.raises(error, match=reason):
        call()


def test_the_reynolds_number_of_a_pipe():
    assert Pipe(10, 0.1, 0).reynolds(0.02, 1e-6) == approx(4 * 0.02 / (math.pi * 0.1 * 1e-6))


def test_a_typical_line_adds_up_its_fittings():
    *size, fittings = astuple(DISCHARGE_RULE.pipe(0.1))
    assert size == approx([100, 0.1, 0.046e-3])
    assert fittings == approx(
        2 * loss_coefficient("elbow", 0.1) + loss_coefficient("swing check valve", 0.1)
    )
