"""What is assumed is listed, and water lends nothing to another liquid. The data is synthetic."""

import numpy as np
import pytest
from pytest import approx

from pumplib.analysis.audit import audit_run
from pumplib.analysis.uncertainty import uncertainty_budget
from pumplib.analysis.venturi import venturi_rows
from pumplib.errors import InputError
from pumplib.lab.assumptions import assumptions
from tests.seeded_slips import as_run

GAUGES = {
    "flow [l/s]": [10, 20, 30],
    "inlet_pressure [bar]": [0, -0.1, -0.2],
    "outlet_pressure [bar]": [3, 2.5, 1.8],
}
HEADS = {"flow [l/s]": [10, 20, 30], "head [m]": [30, 26, 20]}


@pytest.mark.parametrize(
    ("density", "celsius", "vapour"),
    [
        (1000, 20, "2.339 kPa"),  # Vapour pressures are from IAPWS steam tables.
        (1000, 60, "19.95 kPa"),
        (972, 80, "47.41 kPa"),
        (972, 20, None),
        (1025, 20, None),
        (500, 20, None),
        (1065, -8, None),
        (1000, -8, None),
        (700, 400, None),
    ],
)
def test_only_water_gets_the_vapour_pressure_of_water(density, celsius, vapour):
    run = as_run(GAUGES, density=f"{density} kg/m3", temperature=f"{celsius} °C")
    assert run.points.head[0] == approx(3e5 / density / 9.80665)
    assert assumptions(run).get("vapour_pressure") == vapour
    assert np.isnan(run.points.npsh).all() == run.points.needs_vapour_pressure == (vapour is None)
    assert ("atmosphere" in assumptions(run)) is (vapour is not None)


def test_a_cold_liquid_is_asked_its_density():
    with pytest.raises(InputError, match="--set density"):
        as_run(GAUGES, temperature="-8 °C")


def test_a_blank_density_of_oil_is_not_filled_with_water():
    run = as_run(GAUGES | {"density [kg/m3]": [850, "", 860]})
    assert run.points.density.tolist() == [850, 855, 860]
    assert assumptions(run)["density"] == "855 kg/m3" and "temperature" not in assumptions(run)
    assert audit_run(run) == [] and np.isfinite(uncertainty_budget(run, None).expanded()["head"][1])


@pytest.mark.parametrize(("density", "head"), [(1000, 2339 / 9806.65), (800, np.nan)])
def test_a_venturi_is_compared_with_water_only_in_water(density, head):
    stated = {"density": f"{density} kg/m3", "temperature": "20 °C", "inlet_area": "0.01 m2"}
    run = as_run(
        {"flow [l/s]": [10, 20, 30], "inlet_pressure [m]": [1, 4, 10]}, "venturi", **stated
    )
    (row,) = venturi_rows(run)
    assert row["vapour_head_m"] == approx(head, abs=1e-4, nan_ok=True)
    assert ("vapour_pressure" in assumptions(run)) is (density == 1000)
    assert assumptions(run)["atmosphere"] == "101325 Pa"


@pytest.mark.parametrize(
    ("columns", "kind", "stated", "expected"),
    [
        (HEADS, "performance", {}, set()),
        (HEADS | {"shaft_power [kW]": [6, 8, 9]}, "performance", {}, set()),
        (
            HEADS | {"efficiency [%]": [6, 8, 9]},
            "catalogue",
            {"speed": "9 rpm"},
            {"stages", "eyes"},
        ),
        (HEADS | {"speed [rpm]": [2950, "", 2900]}, "performance", {}, {"speed"}),
        (HEADS | {"npsh [m]": [9, 5, 3]}, "npsh", {}, {"stages"}),
        (HEADS | {"npsh [m]": [9, 5, 3]}, "npsh", {"stages": "1"}, set()),
        (
            HEADS | {"inlet_pressure [bar]": [0, 0, 0], "temperature [°C]": [20, "", 22]},
            "performance",
            {"altitude": "900 m", "inlet_gauge_height": "0 m"},
            {"atmosphere", "vapour_pressure", "missing_temperature", "inlet_velocity_head"},
        ),
    ],
)
def test_a_default_is_listed_only_where_it_moves_a_result(columns, kind, stated, expected):
    run = as_run(columns, kind, density="1000 kg/m3", gravity="9.81 m/s2", **stated)
    assert set(assumptions(run)) == expected


def test_stating_what_was_assumed_changes_nothing():
    first = as_run(GAUGES | {"shaft_power [kW]": [6, 8, 9]}, speed="2900 rpm", altitude="900 m")
    stated = {k: text for k, text in assumptions(first).items() if k != "velocity_head"}
    second = as_run(GAUGES | {"shaft_power [kW]": [6, 8, 9]}, speed="2900 rpm", **stated)
    assert set(assumptions(second)) == {"velocity_head"}
    for name in ("head", "efficiency", "npsh"):
        assert getattr(second.points, name) == approx(getattr(first.points, name), rel=1e-4)
