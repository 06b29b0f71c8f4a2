"""When a sweep shows an NPSH3, and when it does not. All the data is synthetic."""

import numpy as np
import pytest
from pytest import approx

from pumplib.analysis.acceptance import Guarantee, accept
from pumplib.analysis.sweeps import sweep_rows
from pumplib.errors import InputError
from pumplib.lab.labdata import LabData
from pumplib.physics.npsh_sweep import analyse_sweep
from pumplib.publish.report import _measurements
from pumplib.publish.report._data import ReportData
from pumplib.publish.report._language import Language
from pumplib.studies.suction import npsh_required
from tests.acceptance_support import WATER, add_pump
from tests.analysis.support import make_run

NPSH = [10, 8, 7, 6, 5.5, 5, 4.5, 4, 3.5, 3]
# Six stages of 25 m. The first has lost 3 %, or 0.75 m, at 5 m; the whole pump only at 3.5 m.
SIX = [150, 150, 150, 149.9, 149.7, 149.25, 148.4, 147.2, 145.5, 141]
STAGES = f'{WATER}stages = "6"'


def columns(head, npsh=NPSH, flow=100):
    npsh = npsh[: len(head)]
    return {"flow [m3/h]": np.broadcast_to(flow, len(head)), "npsh [m]": npsh, "head [m]": head}


def sweep(head, more=None, *, npsh=NPSH, flow=100, **conditions):
    run = make_run(columns(head, npsh, flow) | (more or {}), kind="npsh", **conditions)
    (row,) = sweep_rows(run)
    return row


def test_a_multistage_pump_by_every_route(synthetic):
    synthetic.run("n", columns(SIX), STAGES, "npsh")
    found = analyse_sweep(NPSH, SIX, stages=6)
    assert [found.npsh_at(), found.drop_at(5), found.head_at()] == approx([5, 0.03, 149.25])
    (result,) = accept(synthetic.lab, "n", Guarantee.stated(flow="100 m3/h", npsh="4 m"))
    assert (result.verdict, result.criteria[0].measured) == ("fail", approx(5))
    with synthetic.open() as archive:
        query = "SELECT [npsh3_m, head_at_npsh3_m, thoma_number] FROM npsh_required"
        assert archive.value(query) == approx([5, 149.25, 5 / 25])
        assert npsh_required(archive, "n", 100 / 3600).npsh == approx(5)
        data = LabData(synthetic.lab)
        for code, words in (("en", "first stage"), ("fr", "premier étage")):
            report = ReportData(data.run("n"), data, archive, (), Language(code))
            (text,) = _measurements._summaries(report)
            (chart,) = _measurements.curves(report)
            assert words in text and "5.00" in text.replace(",", ".") and words in chart["caption"]


def test_a_short_multistage_sweep_bounds_npsh3_by_the_first_stage_too():
    assert sweep(SIX[:5], stages="6")["npsh3_below_m"] == 5.5
    assert sweep(SIX[:8], stages="6")["npsh3_m"] == approx(5)


def test_a_multistage_pumps_sweep_must_state_its_stages(synthetic):
    add_pump(synthetic, toml=STAGES)
    synthetic.run("n", columns(SIX), WATER, "npsh")
    terms = Guarantee.stated(flow="100 m3/h", head="50 m", grade="2B", npsh="4 m", npsh_run="n")
    with pytest.raises(InputError, match="--set stages=6"):
        accept(synthetic.lab, "t", terms)
    with synthetic.open() as archive, pytest.raises(InputError, match="--set stages=6"):
        npsh_required(archive, "t", 100 / 3600)


@pytest.mark.parametrize(
    ("head", "changes", "why"),
    [
        ([50.3, 49.8, 50.1, 49.9, 50, 48.4], {}, "one reading"),
        ([52, 50, 50], {}, "one reading"),
        ([50, 50, 50, 47, 50, 50, 50], {}, "never falls"),
        ([50, 50, 50, 47, 50, 47, 50, 50], {}, "scatter"),
        ([50, 50, 49, 48, 47], {"npsh": [5.84, 5.83, 5.82, 5.81, 5.8]}, "not lowered"),
        ([50, 50, 50, 49.2, 48.3, 48], {"flow": [100, 100, 100, 102, 104, 104.5]}, "flow"),
        ([50] * 6, {"more": {"speed [rpm]": [1450] * 3 + [1470, 1490, 1500]}}, "measured head"),
    ],
)
def test_what_is_not_cavitation_gives_no_npsh3(head, changes, why):
    row = sweep(head, **changes)
    assert "npsh3_m" not in row and why in row["remark"]


def test_a_steady_log_with_three_false_speeds_gives_no_npsh3():
    random = np.random.default_rng(1)
    for _ in range(50):
        speed = np.full(60, 1450)
        speed[random.choice(60, 3)] = 1505
        head, npsh = random.normal([[12.27], [5.8]], 0.025, (2, 60)).round(3)
        run = make_run(columns(head, npsh) | {"speed [rpm]": speed}, kind="npsh")
        assert not any("npsh3_m" in row for row in sweep_rows(run))


@pytest.mark.parametrize("stages", [1, 6])
def test_noise_seldom_makes_a_drop_and_seldom_hides_one(stages):
    random, npsh = np.random.default_rng(2), np.linspace(10, 3, 15)
    truth = 100 * (1 - 0.03 / stages * np.exp((4.5 - npsh) / 0.7))  # NPSH3 is 4.5 m.

    def found(head, noise):
        heads = random.normal(head, noise / stages, (200, npsh.size)).round(3)
        rows = (sweep(each, npsh=npsh, stages=str(stages)) for each in heads)
        return [row["npsh3_m"] for row in rows if "npsh3_m" in row]

    assert sum(len(found(100, noise)) for noise in (0.5, 1, 2)) <= 3
    values = found(truth, 0.3)
    assert len(values) >= 196 and values == approx([4.5] * len(values), abs=0.3)


def test_a_sharp_knee_at_the_last_reading_is_a_drop():
    # 3 % below 50 m is 48.5 m, halfway from the last level reading to the last one.
    assert analyse_sweep([8, 7, 6, 5, 4, 3], [50, 50, 50, 50, 50, 47]).npsh_at() == approx(3.5)


def test_scatter_in_the_total_head_does_not_hide_a_multistage_plateau():
    noisy = [150.5, 150.0, 149.7, 149.5, 149.7, 149.5, 148.5, 147.4, 145.4, 141.1]
    found = analyse_sweep(NPSH, noisy, stages=6)
    assert (found.has_plateau, found.npsh_at()) == (True, approx(5, abs=0.4))
