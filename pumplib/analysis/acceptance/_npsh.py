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
from pumplib.analysis.sweeps import SAME_FLOW, sweep_rows
from pumplib.lab.run import RunData
from pumplib.physics.constants import M3H

_HEAD_AT_NPSH3 = 0.97  # By definition, the head has fallen by 3 %.


class _Npsh3(NamedTuple):
    """At the run's speed, NPSH3 lies from ``least`` to ``most``; ``value`` is the one to show."""

    flow: float
    value: float
    least: float
    most: float


def npsh_criterion(
    flow: float, npsh: float, test: Converted, limits: Limits
) -> tuple[Criterion, list[Note]]:
    """The NPSH at ``flow``, from one sweep there or interpolated between two; and any warning."""
    run, tolerance = test.run, limits["npsh_plus"]
    high = npsh * (1 + tolerance.si)
    criterion = Criterion(name="npsh", guaranteed=npsh, high=high, limits=(tolerance,))
    if run.record.kind != "npsh" and np.isnan(run.points.npsh_required).all():
        return replace(criterion, remark=Note("no_npsh")), []
    ratio = test.speed / run.speed if test.speed and run.speed else 1.0
    known, wanted, window = sorted(_npsh3_values(run)), flow / ratio, limits["npsh_flow_window"]
    nearest = min(known, key=lambda each: abs(each.flow - wanted), default=None)
    miss = abs(nearest.flow / wanted - 1) if nearest else math.inf
    used, warnings = [tolerance], []
    if nearest and miss < 1e-9:
        at = nearest
    elif known and known[0].flow < wanted < known[-1].flow:
        at = _interpolate(known, wanted)
        if nearest and miss > window.si and run.record.kind == "npsh":
            warnings = [Note("npsh_between", window=window.value, flow=nearest.flow * ratio / M3H)]
    elif nearest and miss <= window.si:
        at, used = nearest, [tolerance, window]
    else:
        return replace(criterion, remark=Note("npsh_flow")), []
    exponents = limits["npsh_exponent_low"], limits["npsh_exponent_high"]
    low_factor, high_factor = sorted(ratio**exponent.value for exponent in exponents)
    remark = None
    if high_factor - low_factor > 1e-9:
        used += exponents
        remark = Note("npsh_exponent", least=at.value * low_factor, most=at.value * high_factor)
    if at.most > at.value or at.least < at.value:
        remark = Note("npsh_no_plateau" if at.most > at.value else "npsh_no_drop")
    found = criterion.found(at.value * high_factor, at.least * low_factor, at.most * high_factor)
    return replace(found, at_flow=at.flow * ratio, limits=tuple(used), remark=remark), warnings


def _interpolate(known: list[_Npsh3], flow: float) -> _Npsh3:
    below = max(each for each in known if each.flow < flow)
    above = min(each for each in known if each.flow > flow)
    share = (flow - below.flow) / (above.flow - below.flow)
    return _Npsh3(*((1 - share) * a + share * b for a, b in zip(below, above, strict=True)))


def _npsh3_values(run: RunData) -> Iterator[_Npsh3]:
    points = run.at_nominal
    for flow, value in zip(points.flow.tolist(), points.npsh_required.tolist(), strict=True):
        if math.isfinite(value):
            yield _Npsh3(flow, value, value, value)
    for row in sweep_rows(run):
        flow, part = row["flow_m3h"] * M3H, slice(row["first_point"] - 1, row["last_point"])
        heads = points.head[part]
        if (value := row.get("npsh3_m")) is not None:
            yield _Npsh3(flow, value, value, value if row["has_plateau"] else math.inf)
        elif row["has_plateau"] and np.nanmin(heads) > _HEAD_AT_NPSH3 * row["reference_head_m"]:
            # A sweep that stops short of the drop still shows that NPSH3 is below its end.
            ratio = Converted.of(run, None, None).ratio
            reached = (points.npsh * ratio**2)[part][np.isfinite(heads)]
            if np.ptp(points.flow[part]) <= SAME_FLOW * flow:
                lowest = float(np.nanmin(reached))
                yield _Npsh3(flow, lowest, 0.0, lowest)
