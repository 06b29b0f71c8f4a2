"""The frozen synthetic lab: H = 40 - 0.001 Q² and P = 4 + 0.06 Q, with ρg = 10,000 N/m³."""

import datetime
import math
import shutil
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from pumplib import open_archive
from pumplib.edit.check import check_lab

FLOW = np.arange(0, 150, 25)
HEAD, POWER = 40 - 0.001 * FLOW**2, 4 + 0.06 * FLOW


@pytest.fixture(scope="module")
def frozen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("frozen") / "lab"
    with open_archive(
        shutil.copytree(Path(__file__).parents[1] / "fixtures/format-1", folder)
    ) as a:
        yield a


def test_it_is_whole(frozen):
    result = check_lab(frozen.lab)
    assert (result.faults, result.unsealed, result.runs, result.originals) == ([], [], 12, 7)


@pytest.mark.parametrize(
    ("run", "flow", "head", "power"),
    [
        ("new", 1, 1, 1),
        ("worn", 1, 0.9, 1),
        ("slow", 0.8, 0.8**2, 0.8**3),
        ("slow-trimmed", 0.8 * 0.9**2, 0.8**2 * 0.9**2, 0.8**3 * 0.9**4),
        ("large", 2**3, 2**2, 2**5),
    ],
)
def test_points(frozen, run, flow, head, power):
    points = frozen.points(run)
    assert points.flow_m3h.tolist() == approx(FLOW * flow)
    assert points.head_m.tolist() == approx(HEAD * head)
    assert points.power_kw.tolist() == approx(POWER * power)
    assert points.efficiency_pct.tolist() == approx(FLOW * flow * HEAD * head / POWER / power / 3.6)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("test_date FROM runs WHERE run_id = 'new'", datetime.date(2026, 3, 14)),
        ("value FROM pump_facts", "6"),
        ("npsh_m FROM points WHERE run_id = 'new' AND point = 1", approx(10 - 2 - 0.2)),
        ("count(*) FROM corrections", 2),
        ("run_id || ': ' || reason FROM withdrawn_runs", "leaky: Synthetic leak"),
        ("npsh_required_m FROM points WHERE run_id = 'maker' AND flow_m3h = 100", approx(3)),
        ("npsh3_m FROM npsh_required", approx(3.5)),
        ("[slope, throat_head_m] FROM venturi_fits", approx([20, 0.2])),
        ("[head_drop_pct, mass_drop_pct] FROM wear WHERE run_id = 'worn'", approx([10, 5])),
        ("head_m FROM points WHERE run_id = 'log' AND point = 2", approx(37.5)),
        (
            "[samples, scatter] FROM windows WHERE point = 2 AND quantity = 'head'",
            approx([20, 0.01 * math.sqrt(20 / 19)], abs=1e-5),
        ),
        (
            "[flow_u95_m3h, head_u95_m] FROM uncertainties WHERE run_id = 'new' AND point = 5",
            approx([1, math.hypot(0.3, 0.4)], rel=1e-4),
        ),
        ("recorded_verdict FROM guarantees WHERE same_evidence", "pass"),
        ("high FROM verdicts WHERE criterion = 'power'", approx(10 * 1.06)),
        ("list(DISTINCT verdict) FROM verdicts", ["pass"]),
        ("count(*) FROM printed WHERE run_id = 'new' AND quantity LIKE 'head%'", 6),
        ("[printed, recomputed] FROM findings WHERE source_table = 'T.1'", approx([47, 40])),
        ("[n, square] FROM squares WHERE NOT is_even", [3, 9]),
        # Rayleigh's time for an empty cavity of 1 mm to close under 1 bar.
        ("min_radius_time_s FROM bubbles WHERE run_id = 'cavity'", approx(9.1468e-5, rel=1e-4)),
        ("count(*) FROM bubbles WHERE run_id = 'regimes' AND outcome = 'runaway'", 2),
    ],
)
def test_results(frozen, query, expected):
    assert frozen.value(f"SELECT {query}") == expected
