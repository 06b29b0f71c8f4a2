"""NPSH required against its guarantee, from a cavitation test or a catalogue's curve."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pumplib.analysis.acceptance._converted import Converted
from pumplib.analysis.acceptance._criteria import Criterion
from pumplib.analysis.acceptance._notes import Note
from pumplib.analysis.limits import Limits
from pumplib.analysis.sweeps import sweep_rows
from pumplib.lab.npsh import measured_run, npsh_as_tested, speed_ratios
from pumplib.lab.run import RunData
from pumplib.physics.constants import M3H, RPM
from pumplib.physics.similarity import SAME_SPEED, npsh_speed_factor


class _Npsh3(NamedTuple):
    """NPSH3 lies from ``least`` to ``most``; ``value`` is the one to show.

    All are at the speed of the test, and ``flow`` is at the specified speed, ``ratio`` times that.
    """

    flow: float
    value: float
    least: float
    most: float
    ratio: float


def npsh_criterion(
    flow: float, npsh: float, test: Converted, limits: Limits
) -> tuple[Criterion, list[Note]]:
    """The NPSH at ``flow``, from one sweep there or interpolated between two; and any warning."""
    run, tolerance = test.run, limits["npsh_plus"]
    high = npsh * (1 + tolerance.si)
    criterion = Criterion(name="npsh", guaranteed=npsh, high=high, limits=(tolerance,))
    if run.record.kind != "npsh" and np.isnan(run.points.npsh_required).all():
        return replace(criterion, remark=Note("no_npsh")), []
    known, window = sorted(_npsh3_values(run, test.speed)), limits["npsh_flow_window"]
    # Of repeats at one flow, the highest counts.
    known = list({each.flow: each for each in known}.values())
    nearest = min(known, key=lambda each: abs(each.flow - flow), default=None)
    miss = abs(nearest.flow / flow - 1) if nearest else math.inf
    used, warnings = [tolerance], []
    if nearest and miss < 1e-9:
        shares = [(nearest, 1.0)]
    elif known and known[0].flow < flow < known[-1].flow:
        shares = _either_side(known, flow)
        if nearest and miss > window.si and run.record.kind == "npsh":
            warnings = [Note("npsh_between", window=window.value, flow=nearest.flow / M3H)]
    elif nearest and miss <= window.si:
        shares, used = [(nearest, 1.0)], [tolerance, window]
    else:
        return replace(criterion, remark=_why_none(run)), []
    exponents = limits["npsh_exponent_low"], limits["npsh_exponent_high"]
    powers = [exponent.value for exponent in exponents]
    at_flow = value = lower_value = least = most = 0.0
    for each, share in shares:
        high_factor = share * float(npsh_speed_factor(each.ratio, powers))
        low_factor = share * min(each.ratio**power for power in powers)
        at_flow += share * each.flow
        value, most = value + each.value * high_factor, most + each.most * high_factor
        lower_value, least = lower_value + each.value * low_factor, least + each.least * low_factor
    stages = int(run.condition("stages") or 1)
    remark = None
    if stages > 1 and run.record.kind == "npsh":
        remark = Note("npsh_first_stage", stages=stages)
    is_converted = test.speed and run.speed and abs(test.speed / run.speed - 1) > 1e-9
    if value - lower_value > 1e-9 and (is_converted or abs(shares[0][0].ratio - 1) > SAME_SPEED):
        used += exponents
        remark = Note("npsh_exponent", least=lower_value, most=value)
    if most > value or least < lower_value:
        remark = Note("npsh_no_plateau" if most > value else "npsh_no_drop")
    found = criterion.found(value, least, most)
    return replace(found, at_flow=at_flow, limits=tuple(used), remark=remark), warnings


def _either_side(known: list[_Npsh3], flow: float) -> list[tuple[_Npsh3, float]]:
    """The values on either side of ``flow``, each with its weight on a straight line."""
    below = max(each for each in known if each.flow < flow)
    above = min(each for each in known if each.flow > flow)
    share = (flow - below.flow) / (above.flow - below.flow)
    return [(below, 1 - share), (above, share)]


def _why_none(run: RunData) -> Note:
    if run.record.kind == "npsh" and run.points.needs_vapour_pressure:
        return Note("npsh_no_vapour_pressure")
    return Note("npsh_flow")


def _npsh3_values(run: RunData, speed: float | None) -> Iterator[_Npsh3]:
    flows = run.points.flow * speed_ratios(run, speed)
    columns = flows, npsh_as_tested(run), speed_ratios(measured_run(run), speed)
    for flow, value, ratio in zip(*(column.tolist() for column in columns), strict=True):
        if math.isfinite(value):
            yield _Npsh3(flow, value, value, value, ratio)
    for row in sweep_rows(run):
        flow, ratio, undo = row["flow_m3h"] * M3H, 1.0, 1.0
        if speed and run.speed and (tested := row.get("test_speed_rpm", 0) * RPM):
            flow, ratio = flow * speed / run.speed, speed / tested
            undo = 1 / float(npsh_speed_factor(run.speed / tested))
        if "npsh3_m" in row:
            value = row["npsh3_m"] * undo
            yield _Npsh3(flow, value, value, value if row["has_plateau"] else math.inf, ratio)
        elif "npsh3_below_m" in row:
            value = row["npsh3_below_m"] * undo
            yield _Npsh3(flow, value, 0.0, value, ratio)
