import pint
import pytest
from pytest import approx

from pumplib.errors import InputError
from pumplib.sheets.quantities import parse_condition
from pumplib.sheets.units import parse_value

PINT = pint.UnitRegistry()


@pytest.mark.parametrize(
    ("dimension", "ours", "theirs"),
    [
        ("flow", "m³/h", "m**3/hour"),
        ("flow", "L/MIN", "liter/minute"),
        ("flow", "gpm", "gallon/minute"),
        ("flow", "igpm", "imperial_gallon/minute"),
        ("pressure", "psi", "psi"),
        ("pressure", "kgf/cm²", "kgf/cm**2"),
        ("pressure", "mCE", "mH2O"),
        ("pressure", "mmH₂O", "mmH2O"),
        ("pressure", "mmHg", "mmHg"),
        ("pressure", "inHg", "inHg"),
        ("pressure", "MPa", "MPa"),
        ("power", "hp", "hp"),
        ("power", "ch", "metric_horsepower"),
        ("torque", "N·m", "N*m"),
        ("torque", "lbf-ft", "lbf*ft"),
        ("speed", "tr/min", "rpm"),
        ("temperature", "°F", "degF"),
        ("temperature", "ºC", "degC"),
        ("density", "lb/ft3", "lb/ft**3"),
        ("viscosity", "cSt", "centistokes"),
        ("dynamic_viscosity", "mPa·s", "centipoise"),
        ("mass_flow", "t/h", "tonne/hour"),
        ("mass_flow", "lb/h", "lb/hour"),
        ("flow", "Ls-1", "liter/second"),
        ("flow", "cfm", "ft**3/minute"),
        ("flow", "MGD", "megagallon/day"),
        ("flow", "ML/d", "megaliter/day"),
        ("flow", "立方米/小时", "m**3/hour"),
        ("pressure", "m.c.a.", "mH2O"),
        ("pressure", "毫米汞柱", "mmHg"),
        ("pressure", "兆帕", "MPa"),
        ("head", "mWS", "m"),
        ("power", "千瓦", "kW"),
        ("speed", "U/min", "rpm"),
        ("speed", "转/分", "rpm"),
    ],
)
def test_units_agree_with_pint(dimension, ours, theirs):
    expected = PINT.Quantity(37.5, theirs).to_base_units().magnitude
    assert parse_value(f"37.5 {ours}", dimension).si == approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("speed", "2900", "unit is missing"),
        ("speed", "50 Hz", "not a unit of speed"),
        ("speed", "1,450 rpm", "ambiguous"),
        ("speed", "-5 rpm", "not possible"),
        ("speed", "nan rpm", "not a number"),
        ("speed", "1e999 rpm", "not a number"),
        ("motor_efficiency", "85", "85 %"),
        ("flow", "5 ml/d", "not a unit of flow"),
        ("stages", "1.5", "not possible"),
        ("sped", "2900 rpm", "Did you mean 'speed'"),
    ],
)
def test_conditions_are_never_guessed(name, text, cause):
    with pytest.raises(InputError, match=cause):
        parse_condition(name, text)
