"""A pump's NPSH required, from whatever the archive holds on it, against that available."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from pumplib.archive.query import Archive
from pumplib.errors import InputError, OutOfRangeError, PumplibWarning
from pumplib.lab.columns import Row
from pumplib.physics._types import positive
from pumplib.physics.constants import M3H, RPM
from pumplib.physics.suction import admissible_lift, npsh_available, setting_level

AS_TESTED = (
    "NPSH required is that of the impeller and the liquid as tested: "
    "a trim or a thicker liquid can raise it."
)
_SPEED_RATIOS = (0.5, 1.2)
_EXPONENTS = (1.3, 2.0)
_SAME_SPEED = 0.02
_ROUNDING = 0.005  # So that 3.22 l/s finds the sweep at 3.226 l/s.

_STATED = """
    SELECT run_id, flow_m3h, npsh_required_m, coalesce(p.speed_rpm, r.speed_rpm), NULL
    FROM points AS p JOIN runs AS r USING (run_id) WHERE run_id = ? AND npsh_required_m > 0
"""
_SWEPT = """
    SELECT n.run_id, flow_m3h, npsh3_m, r.speed_rpm, has_plateau
    FROM npsh_required AS n JOIN runs AS r USING (run_id) JOIN runs AS asked USING (pump_id)
    WHERE asked.run_id = ? AND npsh3_m > 0
        AND r.impeller_mm IS NOT DISTINCT FROM asked.impeller_mm
        AND coalesce(r.exposure_h, 0) = coalesce(asked.exposure_h, 0)
"""


@dataclass(frozen=True)
class RequiredNpsh:
    """NPSH required (m), and the runs that it was read from.

    ``has_plateau`` is None for a stated curve, and False if a sweep that was used had none.
    """

    npsh: float
    run_ids: tuple[str, ...]
    has_plateau: bool | None


def npsh_required(
    archive: Archive, run_id: str, flow: float, *, speed: float | None = None
) -> RequiredNpsh:
    """A pump's NPSH required at a flow and a speed.

    It is read straight between the run's own ``npsh_required_m`` values or, if it has none, the
    sweeps of its pump with the same impeller and wear. Repeats at one flow count by their highest.
    Data from another speed, over 50 to 120 % of it, are converted with a warning: flow in
    proportion, NPSH to the power 1.3 or 2, whichever gives more.

    Raises InputError if the archive holds no NPSH for the pump, and OutOfRangeError beyond the
    flows or speeds that it covers. Warns when a sweep had no plateau.

    Parameters
    ----------
    archive
        The open archive.
    run_id
        A run of the pump.
    flow
        Flow, m³/s.
    speed
        Rotational speed, rad/s; by default, the run's.
    """
    run = archive.run(run_id)
    rows = archive.rows(_STATED, [run_id])[1] or archive.rows(_SWEPT, [run_id])[1]
    if not rows:
        raise InputError(
            f"The archive has no NPSH required for {run_id!r}: the run states none, and no "
            "sweep of the same pump, impeller and wear shows a 3 % head drop."
        )
    rpm = run["speed_rpm"] if speed is None else float(positive("The speed", speed)) / RPM
    if speed is not None and not all(row[3] for row in rows):
        raise InputError(f"The NPSH data for {run_id!r} state no speed to convert from.")
    points = _at_speed(rows, rpm)
    flows = sorted(points)
    asked = flow / M3H
    if not flows[0] * (1 - _ROUNDING) <= asked <= flows[-1] * (1 + _ROUNDING):
        raise OutOfRangeError(
            f"NPSH required for {run_id!r} is known from {flows[0]:.4g} to {flows[-1]:.4g} m³/h, "
            f"not at {asked:.4g} m³/h."
        )
    weights = [np.interp(asked, flows, unit) for unit in np.eye(len(flows))]
    used = [(points[q], w) for q, w in zip(flows, weights, strict=True) if w > 1e-9]
    doubtful = [point.run_ids[0] for point, _ in used if point.has_plateau is False]
    if doubtful:
        warnings.warn(
            f"No plateau was measured in {' or '.join(dict.fromkeys(doubtful))}: the head was "
            "already falling at the highest NPSH, so the true NPSH required may be higher.",
            PumplibWarning,
            stacklevel=2,
        )
    return RequiredNpsh(
        npsh=float(sum(point.npsh * weight for point, weight in used)),
        run_ids=tuple(dict.fromkeys(point.run_ids[0] for point, _ in used)),
        has_plateau=None if rows[0][4] is None else not doubtful,
    )


def _at_speed(rows: list[Any], rpm: float | None) -> dict[float, RequiredNpsh]:
    """The rows by flow (m³/h) at ``rpm``; those measured at that speed alone, if there are any."""
    ratios = [(rpm / row[3] if rpm and row[3] else 1.0, row) for row in rows]
    usable = [(ratio, row) for ratio, row in ratios if abs(ratio - 1) <= _SAME_SPEED]
    # A stated curve is one test, even where its motor slowed under load.
    if not usable or rows[0][4] is None:
        converted = not usable
        low, high = _SPEED_RATIOS
        usable = [(ratio, row) for ratio, row in ratios if low - 1e-9 <= ratio <= high + 1e-9]
        known = f"NPSH required is known at {rows[0][3] or 0:.0f} rpm"
        if not usable:
            raise OutOfRangeError(
                f"{known}, and converts over 50 to 120 % of that speed, not to {rpm:.0f} rpm."
            )
        if converted:
            message = f"{known}; its value at {rpm:.0f} rpm is a conversion, not a measurement."
            warnings.warn(message, PumplibWarning, stacklevel=3)
    points = [
        (flow * ratio, RequiredNpsh(npsh * max(ratio**x for x in _EXPONENTS), (name,), level))
        for ratio, (name, flow, npsh, _, level) in usable
    ]
    return dict(sorted(points, key=lambda point: point[1].npsh))


def wanted_margin(required: float, margin: float, factor: float) -> float:
    """The NPSH (m) to keep in hand: ``margin``, or more for NPSHa ≥ ``factor`` × NPSHr."""
    return margin if math.isnan(required) else max(margin, (factor - 1) * required)


def suction_row(
    *,
    lift: float,
    loss: float,
    required: float,
    level: float,
    margin: float,
    factor: float,
    **liquid: float,
) -> Row:
    """NPSH, its margin, the admissible lift and the setting level, all in m; NaN if unknown.

    ``liquid`` holds the keywords of ``npsh_available``. Warns when the margin is short.
    """
    wanted = wanted_margin(required, margin, factor)
    available = float(npsh_available(lift, loss, **liquid))
    admissible = float(admissible_lift(required, loss, margin=wanted, **liquid))
    spare = available - required
    place = f"at most {admissible:.2f} m above"
    if admissible < 0:
        place = f"at least {-admissible:.2f} m below"
    problem = None
    if available <= 0:
        problem = "No NPSH is left: the liquid would boil before it reached the pump."
    elif spare < 0:
        problem = f"The pump will cavitate. Set it {place} the liquid."
    elif spare < wanted:
        problem = f"The margin is under {wanted:.3g} m. Set the pump {place} the liquid."
    if problem:
        warnings.warn(problem, PumplibWarning, stacklevel=2)
    return {
        "npsh_m": available,
        "npsh_required_m": required,
        "margin_m": spare,
        "has_margin": None if math.isnan(spare) else spare >= wanted,
        "admissible_lift_m": admissible,
        "setting_level_m": float(setting_level(level, admissible)),
    }
