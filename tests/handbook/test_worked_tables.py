"""The tables that rework a source's example, against the figures that the source prints."""

import numpy as np
import pytest
from pytest import approx

from pumplib.handbook.regulation_example import _tables, guide_comparison, guide_station
from pumplib.handbook.suction import rudnev_chain, site, sweep_table, thesis_chain

BENCH = {"barometric_head": 10.15, "diameter_ratio": 2.5}
# Khodjet-Kesba (2007). Its other columns differ by more, since we interpolate the factor a.
TABLE_III_22 = {
    "flow_ls": [4.22, 7.31, 8.82],
    "inlet_velocity_head_m": [0.221, 0.664, 0.966],
    "loss_m": [2.381, 3.433, 3.731],
    "vacuum_m": [3.022, 4.517, 5.117],
    "thesis_available_m": [4.747, 2.200, 1.302],
    "thesis_required_m": [2.801, 3.853, 4.151],
    "thesis_lift_m": [4.968, 2.864, 2.268],
}
TABLE_III_23 = {
    "flow_ls": [4.22, 5],
    "head_m": [18.95, 17.77],
    "reserve_m": [2.189, 2.452],
    "admissible_npsh_m": [2.996, 3.307],
    "thesis_lift_m": [4.773, 4.438],
    "vacuum_m": [7.375, 7.153],
    "thesis_required_m": [2.775, 2.997],
}


@pytest.fixture(scope="module")
def chain(reference):
    return thesis_chain(sweep_table(reference, "teaching-cavitation"), **BENCH)


def test_khodjet_table_iii_22(chain):
    for column, printed in TABLE_III_22.items():
        assert chain[column].iloc[[1, 5, 7]].tolist() == approx(printed, abs=0.02), column


def test_khodjet_table_iii_23(reference, chain):
    table = rudnev_chain(chain, reference.points("khodjet-iii2"), **BENCH)
    assert table.flow_ls.tolist() == approx([3.22, 4.22, 5, 5.77, 6, 7.31], abs=0.01)
    rows = table.iloc[1:3]
    # The thesis rounds σ to three decimals, which moves what follows by up to 0.02 m.
    for column, printed in TABLE_III_23.items():
        assert rows[column].tolist() == approx(printed, abs=0.02), column
    assert rows.thoma_number.tolist() == approx([0.077, 0.092], abs=0.0005)


def test_the_npsh_at_each_drop_of_a_synthetic_sweep(synthetic):
    synthetic.write("campaigns/c.toml", 'title = "Synthetic"')
    # Below 6 m of NPSH, the head falls by 4 % a metre.
    sweep = {"flow [l/s]": [5] * 5, "npsh [m]": [9, 8, 6, 4, 2], "head [m]": [50, 50, 50, 46, 42]}
    synthetic.run("s", sweep, 'campaign = "c"', "npsh")
    with synthetic.open() as archive:
        row = sweep_table(archive, "c").iloc[0]
    assert [row.flow_ls, row.npsh2_m, row.npsh3_m, row.npsh10_m] == approx([5, 5.5, 5.25, 3.5])
    assert np.isnan(row.critical_drop_pct)


def test_the_drop_at_a_printed_critical_npsh(reference, chain):
    row = chain.iloc[2]
    points = reference.points(row.run_id).sort_values("npsh_m")
    left = np.interp(row.critical_m, points.npsh_m, points.head_m)
    # Khodjet-Kesba (2007), table III.16, starts at 19.35 m.
    assert row.critical_drop_pct == approx(100 * (1 - left / 19.35), abs=0.02)


def test_a_site_has_the_standard_atmosphere_and_the_steam_tables():
    # The troposphere's closed form at 1000 m, and saturated water at 60 °C.
    air = 101_325 * (1 - 0.0065 * 1000 / 288.15) ** 5.25588
    expected = {"density": 983.2, "vapour_pressure": 19_946, "surface_pressure": air}
    assert site(1000, 60) == approx(expected, rel=2e-4)


def test_the_guides_station_has_the_system_and_motors_of_its_tables(reference):
    one, two = guide_station(reference.lab), guide_station(reference.lab, 2)
    # PROFLUID guide, annex D.1, tables A1 and A6.
    assert one.system.head([0.1, 0.06, 0.02]) == approx([50, 37.2, 30.8])
    assert (one.drivetrain.motor_efficiency, two.drivetrain.motor_efficiency) == (0.925, 0.92)
    assert (one.count, two.count, two.full_flow) == (1, 2, approx(one.full_flow))
    # A1 prints 0.20 at 20 l/s, where its own power needs ρ g Q H / (P η_motor).
    mended = 9.81 * 0.02 * 61 / 46.43 / 0.925
    assert _tables(reference.lab)["A1"]["pump_efficiency"][-1] == approx(mended)
    assert one.pump.efficiency(0.02) == approx(mended, abs=0.01)


def test_the_guides_printed_powers_stand_beside_ours(reference):
    table = guide_comparison(reference.lab).set_index("table")
    printed = {"A1": [66.24, 56.75, 46.43], "A2": [66.24, 70.6, 77.7], "A6": [39.18, 32.6, 27.85]}
    assert {name: table.printed_power[name].tolist() for name in printed} == printed
    # With no friction, A8's useful head is 50 m at every flow.
    level = table.loc["A8"]
    useful = 9.81 * level.flow / 1e3 * 50
    assert (level.power * level.overall_efficiency).tolist() == approx(useful.tolist())
