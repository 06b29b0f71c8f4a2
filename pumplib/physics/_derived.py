"""A pump curve made from points that were computed on other curves."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from pumplib.physics._types import Floats, floats
from pumplib.physics.curves import PumpCurve, curve_fits
from pumplib.physics.splines import sample_points, through_samples


def flow_range(*curves: PumpCurve, power: bool = False) -> tuple[float, float]:
    """The flows (m³/s) over which all the curves give head or, with ``power``, both."""
    fits = [curve.head_fit for curve in curves]
    if power:
        fits += [curve.power_fit or curve.efficiency_fit or curve.head_fit for curve in curves]
    return max(fit.flow_min for fit in fits), min(fit.flow_max for fit in fits)


def sample_flows(*curves: PumpCurve) -> Floats:
    """The common flows: even steps, each curve's knots, and the ends of the power curves."""
    low, high = flow_range(*curves)
    fits = [fit for c in curves for fit in (c.head_fit, c.power_fit, c.efficiency_fit) if fit]
    flows = np.unique(
        np.concatenate([sample_points(fit) * fit.flow_max for fit in fits]).clip(low, high)
    )
    return flows[np.diff(flows, append=np.inf) > 1e-9 * high]


def where_known(curve: PumpCurve, quantity: str, flows: Floats) -> Floats:
    """The curve's "power" (W) or "efficiency" at each flow; NaN where its test gives none."""
    values = np.full_like(flows, np.nan)
    if curve.has_power:
        low, high = flow_range(curve, power=True)
        known = (flows >= low - 1e-10 * high) & (flows <= high * (1 + 1e-10))
        method: Callable[[Floats], Floats] = getattr(curve, quantity)
        values[known] = method(flows[known])
    return values


def derived_curve(
    like: PumpCurve,
    flow: Floats,
    head: Floats,
    *,
    power: Floats | None = None,
    efficiency: Floats | None = None,
) -> PumpCurve:
    """The curve through computed points, for the pump and the liquid of ``like``."""
    splines: dict[str, Any] = {"power_fit": None, "efficiency_fit": None}
    values: dict[str, Any] = {"head": head, "power": power, "efficiency": efficiency}
    for name, readings in curve_fits(flow, head, power, efficiency, None).items():
        fit = readings.polynomial
        splines[f"{name}_fit"] = through_samples(fit, flow / fit.flow_max, floats(values[name]))
    has_power = splines["power_fit"] or splines["efficiency_fit"]
    return replace(
        like, power_basis=(like.power_basis or "shaft") if has_power else None, **splines
    )
