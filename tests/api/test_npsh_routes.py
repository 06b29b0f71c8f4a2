"""One NPSH at another speed, and no water for another liquid, on synthetic pumps."""

import json

import pytest
from pytest import approx

import pumplib
from pumplib.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::pumplib.errors.PumplibWarning")

FLOWS = [0, 25, 50, 75, 100, 125, 150]
CURVE = {
    "flow [m3/h]": FLOWS,
    "head [m]": [50 - q * q / 1000 for q in FLOWS],
    "shaft_power [kW]": [8 + 0.06 * q for q in FLOWS],
    "npsh_required [m]": [2 + q / 50 for q in FLOWS],  # 4 m at 100 m³/h
}
SPEED = '[conditions]\nspeed = "2900 rpm"\n'
PROPANE = """speed: 2900 rpm
temperature: 20 C
density: 500 kg/m3
flow (m3/h),inlet pressure (barg),outlet pressure (barg),shaft power (kW)
0,7.60,10.05,4.0
50,7.55,9.88,5.5
100,7.45,9.41,7.0
"""


@pytest.mark.parametrize(("rpm", "exponent"), [(1450, 1.3), (2500, 1.3), (3500, 2)])
def test_every_route_to_another_speed_agrees(synthetic, rpm, exponent):
    synthetic.run("a", CURVE, SPEED)
    synthetic.run("read", CURVE | {"speed [rpm]": [2900] * 7}, SPEED.replace("2900", str(rpm)))
    lab, ratio, speed = pumplib.open_lab(synthetic.root), rpm / 2900, f"{rpm} rpm"
    run, flow = lab["a"], f"{100 * ratio!r} m3/h"
    run.simulate("speed", to=speed, id="direct")
    run.simulate("speed", to="2000 rpm", id="step")
    lab["step"].simulate("speed", to=speed, id="chain")
    system = {"static_head": "0 m", "loss": "40 m @ 100 m3/h", "lift": "1 m"}
    found = [
        *(lab[name].npsh(flow=flow, speed=speed).npsh_required_m[0] for name in ("a", "step")),
        *(lab[name].npsh(flow=flow).npsh_required_m[0] for name in ("direct", "chain", "read")),
        *(lab[name].points.npsh_required_m[4] for name in ("direct", "chain")),
        *(lab[name].at_speed(speed).points.npsh_required_m[4] for name in ("a", "step")),
        run.at_speed(speed).npsh(flow=flow).npsh_required_m[0],
        *(lab[name].duty(speed=speed, **system).npsh_required_m[0] for name in ("a", "step")),
        *(
            lab[name].accept(flow=flow, npsh="9 m", speed=speed).measured[0]
            for name in ("a", "step", "direct", "read")
        ),
    ]
    assert found == approx([4 * ratio**exponent] * len(found), rel=1e-4)


def test_the_caveat_follows_a_simulated_run(synthetic, cli):
    synthetic.run("a", CURVE, SPEED)
    for line in (
        "npsh a --speed 3500rpm --flow 120m3/h",
        "duty a --speed 3500rpm --static-head 0m --loss 40m@100m3/h --lift 1m",
        "simulate speed a --to 3500rpm --id fast",
        "npsh fast --flow 120m3/h",
    ):
        code, _, err = cli(*line.split(), "--lab", synthetic.root)
        assert code == 0 and "known at 2900 rpm; its value at 3500 rpm is a conversion" in err


def test_propane_has_no_npsh_until_its_vapour_pressure_is_given(cli, tmp_path):
    (sheet := tmp_path / "propane.csv").write_text(PROPANE)
    _, out, err = cli("reduce", sheet, "--format", "json")
    assert json.loads(out)[2]["npsh_m"] is None and "--set vapour_pressure" in err
    _, out, err = cli("reduce", sheet, "--format", "json", "--set", "vapour_pressure=8.36bar")
    assert json.loads(out)[2]["npsh_m"] == approx((7.45 + 1.01325 - 8.36) * 1e5 / 500 / 9.80665)
    assert "no NPSH" not in err


def test_propanes_vapour_pressure_takes_no_density_from_water(cli, tmp_path, synthetic):
    (sheet := tmp_path / "propane.csv").write_text(PROPANE.replace("density: 500 kg/m3\n", ""))
    for command in (["reduce"], ["add", "--pump", "p", "--lab", synthetic.root]):
        code, _, err = cli(*command, sheet, "--set", "vapour_pressure=8.36bar")
        assert code == 2 and "--set density" in err


@pytest.mark.parametrize(
    "line",
    [
        "npsh a --flow 100m3/h --lift 1m",
        "duty a --static-head 30m --loss 9m@100m3/h --lift 1m",
        "duty a --static-head 30m --pipe 100m:100mm:0.05mm",
        "energy a --static-head 30m --pipe 100m:100mm:0.05mm --load 1h@50m3/h",
    ],
)
def test_a_site_is_not_taken_for_water_when_the_run_was_not(synthetic, cli, line):
    synthetic.run("a", CURVE, f'{SPEED}density = "500 kg/m3"')
    code, _, err = cli(*line.split(), "--lab", synthetic.root)
    assert code == 2 and "Give --density and" in err


def test_a_bubble_in_another_liquid_takes_nothing_from_water(synthetic):
    with pytest.raises(InputError, match=r"not water.*vapour_pressure=.*viscosity="):
        pumplib.open_lab(synthetic.root).simulate("bubble", radius="1 mm", density="800 kg/m3")


def test_what_is_printed_as_assumed_is_in_conditions(synthetic, cli, tmp_path):
    (sheet := tmp_path / "w.csv").write_text(PROPANE.replace("500", "1000") + "impeller: 0.2 m\n")
    for run_id, line in (
        ("w", ["add", sheet, "--pump", "p"]),
        ("cut", ["simulate", "trim", "w", "--to", "190mm", "--id", "cut"]),
    ):
        _, _, err = cli(*line, "--lab", synthetic.root)
        printed = {row.split()[1] for row in err.splitlines() if "assumed:" in row}
        conditions = pumplib.open_lab(synthetic.root)[run_id].conditions
        assert printed == set(conditions.query("origin == 'assumed'").quantity)
        assert ("vapour_pressure" in printed) is (run_id == "w")
        assert {"stages", "eyes", "gauge_height"} <= printed
    assert {"exponent", "head_exponent"} <= printed
