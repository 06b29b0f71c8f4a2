"""Sheets worked with rounded constants, or headed with a wrong unit. They are synthetic."""

import pytest

from pumplib.analysis.audit import audit_run
from tests.seeded_slips import as_run

FLOWS, BARS, WATTS = (0, 1, 2, 3, 4), (2.0, 1.9, 1.7, 1.4, 1.0), (300, 400, 500, 600, 700)


def findings(header, rows, **conditions):
    columns = dict(zip(header.split(","), zip(*rows, strict=True), strict=True))
    return audit_run(as_run(columns, **conditions))


def worked(density, gravity, height=0.3):
    for flow, bar, watts in zip(FLOWS, BARS, WATTS, strict=True):
        head = bar * 1e5 / (density * gravity) + height
        efficiency = density * gravity * flow * head / watts / 10
        yield [flow, 0, bar, watts, f"{head:.7f}", f"{efficiency:.6f}"]


HEADER = (
    "flow [l/s],inlet_pressure [bar],outlet_pressure [bar],shaft_power [W],head [m],efficiency [%]"
)
STATED = {"density": "998 kg/m3", "gauge_height": "0.3 m"}


@pytest.mark.parametrize("constants", [(998, 9.81), (1000, 9.81), (1000, 9.8), (1000, 9.80665)])
def test_rounded_constants_are_no_fault(constants):
    assert findings(HEADER, worked(*constants), **STATED) == []


def test_a_slip_still_shows_among_them():
    rows = list(worked(1000, 9.81))
    rows[2][5] = "58.123456"
    assert [(f.point, f.quantity) for f in findings(HEADER, rows, **STATED)] == [
        (3, "efficiency_pct")
    ]


def test_a_right_gauge_height_is_not_blamed():
    (finding, *_) = findings(HEADER, worked(998, 9.79), **STATED)
    assert f"{9.80665 / 9.79:.5g}" in finding.cause
    assert "gauge height" not in finding.cause


@pytest.mark.parametrize(
    ("units", "cause"),
    [
        ("flow [l/s],head [ft],shaft_power [kW]", "head is probably in m, not ft"),
        ("flow [l/s],head [m],shaft_power [hp]", "shaft power is probably in kW, not hp"),
    ],
)
def test_a_worked_efficiency_shows_a_wrong_unit(units, cause):
    points = [(10.0, 30.0, 5.55), (15.0, 28.0, 6.25), (20.0, 24.0, 6.85), (25.0, 18.0, 7.25)]
    rows = [(q, h, p, round(0.979 * q * h / p, 1)) for q, h, p in points]
    (finding,) = findings(f"{units},efficiency [%]", rows)
    assert cause in finding.cause


def test_a_stated_inlet_in_metres_is_converted_once():
    rows = [(q, bar, f"{bar * 1e5 / 9806.65 + 2:.3f}") for q, bar in zip(FLOWS, BARS, strict=True)]
    stated = {"inlet_pressure": "-2 m", "density": "1000 kg/m3", "speed": "2900 rpm"}
    with_power = [(q, bar, 500, f"{float(h) * 9.80665 * q / 5:.2f}") for q, bar, h in rows]
    header = "flow [l/s],outlet_pressure [bar],shaft_power [W],efficiency [%]"
    assert findings(header, with_power, **stated) == []
