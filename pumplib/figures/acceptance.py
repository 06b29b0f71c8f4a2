"""The tolerance cross of an acceptance test."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from pumplib.errors import InputError
from pumplib.figures import theme
from pumplib.figures.labels import label

if TYPE_CHECKING:
    from pumplib.analysis.acceptance import Acceptance

_Rows = Sequence[Mapping[str, Any]]


def tolerance_cross(
    result: "Acceptance", labels: Mapping[str, str] | None = None
) -> dict[str, Any]:
    """The converted head curve and readings around the guarantee point, with its two bars.

    Parameters
    ----------
    result
        A judged guarantee that includes a head. The chart shows m³/h and m.
    labels
        Axis titles to use for ``flow_m3h`` and ``head_m``.
    """
    if result.test.curve is None or not result.guarantee.head:
        raise InputError("There is no cross to draw without a guaranteed head and a head curve.")
    return cross_chart(result.rows(), result.test.point_rows(), result.test.curve_rows(), labels)


def cross_chart(
    criteria: _Rows, points: _Rows, curve: _Rows, labels: Mapping[str, str] | None = None
) -> dict[str, Any]:
    """The same from rows: one guarantee's ``verdicts``, then converted points and curve.

    A dashed line from the origin marks where power and efficiency are read, if they are judged.

    Parameters
    ----------
    criteria
        A row for each ``criterion``, with ``guaranteed``, ``low`` and ``high``: m³/h for flow, m
        for head.
    points, curve
        Rows with ``flow_m3h`` and ``head_m``, at the guarantee's speed.
    labels
        Axis titles to use for ``flow_m3h`` and ``head_m``.
    """
    by_name = {row["criterion"]: row for row in criteria}
    flow, head = by_name["flow"], by_name["head"]
    q, h = flow["guaranteed"], head["guaranteed"]
    flows, heads = _axis_ranges(flow, head, curve)
    x, y = (
        {"field": name, "type": "quantitative", "title": (labels or {}).get(name, label(name))}
        for name in ("flow_m3h", "head_m")
    )
    axes = {
        name: channel | {"scale": {"domain": ends, "nice": False}, "axis": {"tickCount": 6}}
        for name, channel, ends in (("x", x, flows), ("y", y, heads))
    }

    def layer(rows: _Rows, mark: str, **style: Any) -> dict[str, Any]:
        values = [{name: row[name] for name in ("flow_m3h", "head_m")} for row in rows]
        tips = [channel | {"format": ".5~r"} for channel in (x, y)]
        return {
            "data": {"values": values},
            "mark": {"type": mark, "clip": True, **style},
            "encoding": axes | {"tooltip": tips},
        }

    def at(*pairs: tuple[float, float]) -> _Rows:
        return [{"flow_m3h": a, "head_m": b} for a, b in pairs]

    flow_bar, head_bar = (
        at((flow["low"], h), (flow["high"], h)),
        at((q, head["low"]), (q, head["high"])),
    )
    ink = {"color": theme.WARNING, "opacity": 1}
    layers = [
        layer(curve, "line", strokeWidth=1.6),
        layer(flow_bar, "line", strokeWidth=2, **ink),
        layer(head_bar, "line", strokeWidth=2, **ink),
        layer(flow_bar, "tick", orient="vertical", size=10, thickness=2, **ink),
        layer(head_bar, "tick", orient="horizontal", size=10, thickness=2, **ink),
        layer(at((q, h)), "point", shape="diamond", filled=True, size=70, **ink),
        layer(points, "point", filled=True, size=48, opacity=1),
    ]
    if by_name.keys() & {"power", "efficiency"}:
        ray = at(*((end, end * h / q) for end in flows))
        layers.insert(0, layer(ray, "line", color=theme.MUTED, strokeWidth=1, strokeDash=[5, 4]))
    return {"width": theme.WIDTH, "height": theme.HEIGHT, "layer": layers}


def _axis_ranges(
    flow: Mapping[str, Any], head: Mapping[str, Any], curve: _Rows
) -> tuple[list[float], list[float]]:
    """Around the cross, and wide enough to show the curve however far it misses."""
    q, h = flow["guaranteed"], head["guaranteed"]
    nearest = min(curve, key=lambda row: abs(row["flow_m3h"] - q))["flow_m3h"]
    left = max(min(0.72 * q, flow["low"] - 0.05 * q, nearest - 0.2 * q), 0)
    right = max(1.28 * q, flow["high"] + 0.05 * q, nearest + 0.2 * q)
    near = [row["head_m"] for row in curve if abs(row["flow_m3h"] - nearest) <= 0.15 * q]
    heads = [head["low"], head["high"], *near]
    return [left, right], [min(heads) - 0.03 * h, max(heads) + 0.03 * h]
