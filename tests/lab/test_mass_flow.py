"""Mass flow, viscosity and a drive's settings. The readings are synthetic."""

import pytest
from pytest import approx

from pumplib.lab.reduction import reduce_readings
from pumplib.sheets._headers import read_header
from pumplib.sheets.readings import parse_readings

OIL = "point,mass_flow [kg/h],head [m],dynamic_viscosity [cP]\n1,0,20,60\n2,4400,19,59\n"


@pytest.mark.parametrize(
    ("header", "meanings"),
    [
        ("Flow (kg/h)", ("mass_flow",)),
        ("Débit massique [t/h]", ("mass_flow",)),
        ("Viscosity (cP)", ("dynamic_viscosity",)),
        ("Viscosité (mm²/s)", ("viscosity",)),
        ("f (Hz)", ("frequency",)),
        ("Drive_Hz", ("frequency",)),
        ("Drive_pct", ("duty_cycle",)),
        ("Speed (%)", ("duty_cycle",)),
        ("Speed (Hz)", ("speed",)),
        ("Viscosity", ()),
        ("mass_flow", ()),
        ("PWM (-)", ()),
        ("Sampling frequency (Hz)", ()),
    ],
)
def test_the_unit_decides(header, meanings):
    assert read_header(header).meanings == meanings


def test_flow_is_mass_flow_over_density():
    points = reduce_readings(parse_readings(OIL, "oil"), {"density": "880 kg/m3"})
    assert points.flow * 3600 == approx([0, 5])


def test_the_density_behind_a_flow_is_listed():
    points = reduce_readings(parse_readings("point,mass_flow [kg/s]\n1,0.9982\n", "water"), {})
    assert points.flow == approx([1e-3], rel=1e-4)
    assert points.assumed["density"] == "998.2 kg/m3"


def test_a_column_wins_over_a_rated_flow():
    conditions = {"density": "880 kg/m3", "flow": "9 m3/h"}
    assert reduce_readings(parse_readings(OIL, "oil"), conditions).flow * 3600 == approx([0, 5])
