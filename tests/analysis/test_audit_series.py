"""The rules that hold a reading against its series. The data is synthetic, from closed forms."""

import numpy as np
import pytest
from pytest import approx

from pumplib.analysis.acceptance import Guarantee
from pumplib.analysis.acceptance._judge import judge
from pumplib.analysis.audit import audit_run
from pumplib.analysis.audit._neighbours import correcting_factor, is_spike
from tests.analysis.support import audit, make_run, summary, written

Q, H, P = "flow [l/s]", "head [m]", "shaft_power [kW]"
FLOW = np.arange(10.0, 90, 10)
HEAD, POWER = 60 - FLOW**2 / 200, 20 + FLOW / 4
PUMP = {Q: written(FLOW), H: written(HEAD), P: written(POWER)}
GAUGES = {H: written(HEAD, 1), "inlet_vacuum [kPa]": written(POWER, 1)}


def test_audit_and_acceptance_flag_the_same_outlier():
    run = make_run(PUMP | {P: written(POWER, p4=33)})  # The line gives 30 kW.
    (finding,) = audit_run(run)
    duty = Guarantee.stated(flow="40 l/s", head="52 m", power="40 kW", grade="2B")
    (note,) = (note for note in judge(run, duty, None).warnings if note.code == "stray")
    assert (finding.point, finding.reading, finding.implied) == (4, "shaft_power", approx(30))
    assert note.values == {"point": 4, "quantity": "power", "departure": approx(10)}


def test_each_column_may_have_its_outlier():
    found = audit(PUMP | {H: written(HEAD, p3=58), P: written(POWER, p5=35)})
    assert {f.point: f.implied for f in found} == approx({3: 55.5, 5: 32.5})


@pytest.mark.parametrize(
    ("header", "cavitating", "wrong"), [(H, 15, 41), ("inlet_vacuum [kPa]", 41, 15)]
)
def test_a_break_off_at_the_highest_flow_passes_in_one_direction(header, cavitating, wrong):
    assert audit({Q: FLOW, header: written(HEAD, p8=cavitating)}) == []
    (finding,) = audit({Q: FLOW, header: written(HEAD, p8=wrong)})
    assert (finding.point, finding.implied) == (8, approx(28))


def test_curves_that_break_off_together_do_not_blame_the_flow():
    # Both last readings are those of 90 l/s.
    falling = {H: written(HEAD, 1, p8=19.5), "outlet_pressure [m]": written(HEAD - 3, 1, p8=16.5)}
    assert audit({Q: FLOW} | falling) == []


@pytest.mark.parametrize(
    ("point", "typed", "severity"),
    [
        (4, 46, "warning"),  # Still in order.
        (4, 64, "warning"),
        (1, 25, "warning"),  # The true flow is below all the others.
        (8, 800, "error"),
    ],
)
def test_a_wrong_flow_is_one_finding_with_the_flow_that_fits(point, typed, severity):
    (finding,) = audit(GAUGES | {Q: written(FLOW, **{f"p{point}": typed})})
    assert (finding.point, finding.reading, finding.severity) == (point, "flow", severity)
    assert finding.implied == approx(10 * point, abs=0.2)


@pytest.mark.parametrize(("point", "typed"), [(4, 64), (8, 800)])
def test_one_curve_is_enough_to_blame_a_flow_out_of_order(point, typed):
    (finding,) = audit({Q: written(FLOW, **{f"p{point}": typed}), H: GAUGES[H]})
    assert (finding.reading, finding.implied) == ("flow", approx(10 * point, abs=0.2))


@pytest.mark.parametrize(("point", "scatter"), [(8, 1), (7, 0.2)])
def test_a_flow_ten_times_too_high_is_found_through_scatter(point, scatter):
    # At point 8 the fit bends to the wrong flow, so no reading stands off it.
    flows = written(FLOW, **{f"p{point}": 100 * point})
    (finding,) = audit({Q: flows, H: written(HEAD + scatter * (-1) ** np.arange(8), 1)})
    assert (finding.point, finding.reading) == (point, "flow")
    assert finding.implied == approx(10 * point, rel=0.05)


def test_neighbours_are_compared_from_four_cells():
    assert audit({Q: [1, 2, 3], H: [50, 84, 46]}) == []
    assert summary(audit({Q: [1, 2, 3, 4], H: [50, 84, 46, 44]})) == [("series", "warning", 2)]


def test_a_cavitation_sweep_is_not_held_to_a_curve_in_flow():
    sweep = {Q: [10.6, 10.5, 10.4, 10.3, 10.2, 10.1, 10], H: written([50] * 5 + [49.5, 30])}
    assert audit(sweep, kind="npsh") == []
    assert summary(audit(sweep)) == [("series", "warning", 7)]


def test_one_curve_is_not_enough_to_blame_a_flow_in_order():
    (finding,) = audit({Q: FLOW, H: written(HEAD, 1, p8=40)})
    assert (finding.reading, finding.implied) == ("head", approx(28))


def test_a_flow_that_is_under_3_percent_out_is_not_blamed():
    assert audit(GAUGES | {Q: written(FLOW, p4=41)}) == []


def test_two_wrong_readings_that_no_one_flow_explains_are_two_findings():
    found = audit(PUMP | {H: written(HEAD, 1, p4=56), P: written(POWER, 1, p4=32)})
    assert {f.reading: f.implied for f in found} == approx({"head": 52, "shaft_power": 30})


@pytest.mark.parametrize("kind", ["performance", "npsh"])
@pytest.mark.parametrize(("typed", "rule"), [(-5.2, "sign"), (52, "series"), (0.052, "series")])
def test_a_wrong_sign_or_decimal_point_is_an_error(kind, typed, rule):
    (finding,) = audit({Q: FLOW, "inlet_pressure [m]": written(HEAD / 10, 3, p4=typed)}, kind=kind)
    assert (finding.rule, finding.severity, finding.implied) == (rule, "error", approx(5.2))


@pytest.mark.parametrize("kind", ["performance", "npsh"])
def test_a_spike_in_a_short_series_is_a_warning(kind):
    found = audit({Q: [1, 2, 3, 4, 5], H: [50, 48, 65, 44, 42]}, kind=kind)
    assert summary(found) == [("series", "warning", 3)] and found[0].implied == 46


@pytest.mark.parametrize(
    ("header", "is_flagged"),
    [("inlet_pressure [kPa]", True), ("throat_pressure [kPa]", False), ("efficiency [%]", False)],
)
def test_an_efficiency_may_peak_and_a_throat_pressure_may_jump(header, is_flagged):
    assert bool(audit({Q: [1, 2, 3, 4, 5], header: [40, 44, 70, 48, 50]})) == is_flagged


@pytest.mark.parametrize(
    ("cells", "resolution", "expected"),
    [
        ([50, 48, 59, 44, 42], 1, True),
        ([50, 48, 57, 44, 42], 1, False),  # Under 20 % of the largest.
        ([50, 48, 59, 44, 42], 3, False),  # Within four last digits.
        ([50, 48, 59, 30, 20], 1, False),  # Less than the step between its neighbours.
        ([50, 48, 59, 44, 48], 1, False),  # Less than eight times the others' noise.
    ],
)
def test_what_makes_a_spike(cells, resolution, expected):
    assert is_spike(cells, 2, resolution) == expected


@pytest.mark.parametrize(
    ("cells", "place", "resolution", "expected"),
    [
        ([4, 3, -2, 1, 0], 2, 0.1, -1),
        ([4, 3, -2, 1, 0], 2, 1, None),  # Within four last digits.
        ([-2, 3, -2, 1, -3], 2, 0.1, None),  # Noise about zero.
        ([20, 10, -2, 1, 0], 2, 0.1, None),  # Less than half the step between its neighbours.
        ([12, 11, -7, 9, 8], 2, 0.1, None),  # The other sign would not fit either.
        ([-14, 12, 10, 8], 0, 0.1, -1),  # At an end, the line of the next two runs on.
        ([0.5, 6, 7, 8], 0, 0.01, None),  # A steep end that continues the trend.
    ],
)
def test_what_makes_a_wrong_sign_or_decimal_point(cells, place, resolution, expected):
    assert correcting_factor(cells, place, resolution) == expected
