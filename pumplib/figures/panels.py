"""The handbook's one chart form: panels stacked on a shared axis, points and lines."""

from collections.abc import Mapping, Sequence
from typing import Any

import altair as alt
import pandas as pd
from altair.utils.schemapi import debug_mode

from pumplib.errors import InputError
from pumplib.figures import theme
from pumplib.figures._spec import plain
from pumplib.figures.labels import label

# Marks are clipped for zooming, so a point on the axis needs room.
_PADDING = {"padding": 9, "nice": False}


@debug_mode(False)
def panels(
    x: str,
    ys: str | Sequence[str],
    *,
    points: pd.DataFrame | None = None,
    lines: pd.DataFrame | None = None,
    series: str | None = None,
    labels: Mapping[str, str] | None = None,
    zero: bool = False,
    height: int | None = None,
) -> alt.VConcatChart:
    """One panel for each of ``ys``, with tooltips, zoom and a legend that selects.

    Optional columns add marks. In ``points``, ``finding`` (text) rings a point, and ``u_Y`` gives
    the column Y, or X, error bars of ± that size. In ``lines``, ``u_Y`` gives it a band.

    The data sits in the chart's ``datasets`` as ``points`` and ``lines``. No unit is converted.

    Parameters
    ----------
    x
        The column to draw across.
    ys
        The column, or columns, to draw up.
    points
        Measurements.
    lines
        Fits and models. They are drawn in row order.
    series
        The column that colours both points and lines.
    labels
        Axis titles by column, in place of the usual ones.
    zero
        Whether every y axis includes zero.
    height
        The height of each panel, pixels.
    """
    names = [ys] if isinstance(ys, str) else list(ys)
    frames = {key: f for key, f in {"points": points, "lines": lines}.items() if f is not None}
    for name in (x, *names, *([series] if series else [])):
        if not any(name in frame for frame in frames.values()):
            raise InputError(f"The chart's data has no column {name!r}.")
    builder = _PanelBuilder(x, frames, series, labels or {}, zero)
    size = height or (theme.HEIGHT if len(names) == 1 else 170)
    stack = [
        builder.panel(y, index, last=index == len(names) - 1).properties(
            width=theme.WIDTH, height=size
        )
        for index, y in enumerate(names)
    ]
    chart = alt.vconcat(*stack, datasets=builder.datasets(names)).resolve_scale(
        x="shared", color="shared", shape="shared", strokeDash="shared"
    )
    assert isinstance(chart, alt.VConcatChart)
    return chart


class _PanelBuilder:
    def __init__(
        self,
        x: str,
        frames: Mapping[str, pd.DataFrame],
        series: str | None,
        labels: Mapping[str, str],
        zero: bool,
    ) -> None:
        self.x, self.frames, self.series, self.labels, self.zero = x, frames, series, labels, zero
        self.has_bands = any(str(name).startswith("u_") for name in frames.get("lines", ()))
        self.picked = alt.selection_point(name="picked", fields=[series or x], bind="legend")

    def title(self, name: str) -> str:
        return self.labels.get(name) or label(name)

    def datasets(self, ys: Sequence[str]) -> dict[str, Any]:
        wanted = {self.x, self.series, "point", "finding", *ys, *(f"u_{y}" for y in (self.x, *ys))}
        return {
            key: frame[[name for name in frame if name in wanted]].to_dict("records")
            for key, frame in self.frames.items()
        }

    def panel(self, y: str, index: int, *, last: bool) -> Any:
        encoding: dict[str, Any] = {
            "x": {
                "field": self.x,
                "type": "quantitative",
                "scale": {"zero": False, **_PADDING},
                "title": self.title(self.x) if last else None,
            },
            "y": {
                "field": y,
                "type": "quantitative",
                "title": self.title(y),
                "scale": {"zero": self.zero, **_PADDING},
                "axis": {"tickCount": 5, "minExtent": 30},
            },
            **self.by_series("color"),
        }
        layers = [*self.lines(y, encoding), *self.points(y, encoding)]
        zoom = alt.selection_interval(name=f"zoom{index}", bind="scales")
        layers[0] = layers[0].add_params(zoom)
        if self.series and index == 0:
            layers[-1] = layers[-1].add_params(self.picked)
        return alt.layer(*layers)

    def by_series(self, channel: str, **scale: Any) -> dict[str, Any]:
        if self.series is None:
            return {}
        values = [v for f in self.frames.values() if self.series in f for v in f[self.series]]
        numeric = not any(isinstance(value, str) for value in values)
        # Text keeps its order of appearance. Only a stated domain keeps the legend in one piece.
        domain = list(dict.fromkeys(plain(values)))
        if numeric:
            domain.sort(key=lambda value: (value is None, value))
        scale = {"domain": domain, **scale}
        title = self.title(self.series) if numeric else None
        field = {"field": self.series, "type": "nominal", "title": title, "scale": scale}
        # Or the legend would be as faint as the first layer, which may be a band.
        return {channel: {**field, "legend": {"symbolOpacity": 1}} if self.has_bands else field}

    def opacity(self, full: float) -> dict[str, Any]:
        if self.series is None:
            return {"value": full}
        return {"condition": {"param": "picked", "value": full}, "value": full / 8}

    def tooltip(self, key: str, y: str) -> list[dict[str, Any]]:
        frame = self.frames[key]
        words = [name for name in (self.series, "point", "finding") if name and name in frame]
        tips = [{"field": n, "type": "nominal", "title": self.title(n)} for n in words]
        for name in (self.x, y):
            number = {"type": "quantitative", "format": ".4~r"}
            tips.append({"field": name, "title": self.title(name), **number})
            if f"u_{name}" in frame:
                title = f"± {self.title(name)}"
                tips.append({"field": f"u_{name}", "title": title, **number, "format": ".2~r"})
        return tips

    def base(self, key: str, y: str) -> Any:
        return alt.Chart(alt.NamedData(key)).transform_filter(f"isValid(datum[{y!r}])")

    def error_range(
        self, key: str, y: str, encoding: Mapping[str, Any], axis: str = "y"
    ) -> tuple[Any, dict[str, Any]]:
        name = encoding[axis]["field"]
        ends = {
            end: f"datum[{name!r}] {sign} datum['u_{name}']"
            for end, sign in (("lo", "-"), ("hi", "+"))
        }
        chart = self.base(key, y).transform_filter(f"isValid(datum['u_{name}'])")
        span = {axis: {**encoding[axis], "field": "lo"}, f"{axis}2": {"field": "hi"}}
        return chart.transform_calculate(**ends), {**encoding, **span}

    def lines(self, y: str, encoding: Mapping[str, Any]) -> list[Any]:
        if y not in self.frames.get("lines", ()):
            return []
        # With no point shapes to tell series apart in grey, dashes do it.
        dashes = {} if "points" in self.frames else self.by_series("strokeDash", range=theme.DASHES)
        line = self.base("lines", y).mark_line(strokeWidth=1.6, clip=True, order=False)
        tooltip = self.tooltip("lines", y)
        layers = [_encoded(line, **encoding, **dashes, opacity=self.opacity(0.9), tooltip=tooltip)]
        if f"u_{y}" in self.frames["lines"]:
            band, span = self.error_range("lines", y, encoding)
            layers.insert(
                0, _encoded(band.mark_area(clip=True), **span, opacity=self.opacity(0.15))
            )
        return layers

    def points(self, y: str, encoding: Mapping[str, Any]) -> list[Any]:
        frame = self.frames.get("points")
        if frame is None or y not in frame:
            return []
        layers = []
        for axis, name in (("x", self.x), ("y", y)):
            if f"u_{name}" in frame:
                bars, span = self.error_range("points", y, encoding, axis)
                layers.append(
                    _encoded(bars.mark_rule(clip=True), **span, opacity=self.opacity(0.7))
                )
        if "finding" in frame:
            rings = self.base("points", y).transform_filter("isValid(datum.finding)")
            rings = rings.mark_point(size=190, color=theme.WARNING, strokeWidth=1.4, clip=True)
            layers.append(
                _encoded(rings, x=encoding["x"], y=encoding["y"], opacity=self.opacity(1))
            )
        dots = self.base("points", y).mark_point(filled=True, size=48, clip=True)
        shape, tooltip = self.by_series("shape"), self.tooltip("points", y)
        return [
            *layers,
            _encoded(dots, **encoding, **shape, opacity=self.opacity(1), tooltip=tooltip),
        ]


def _encoded(chart: Any, **channels: Any) -> Any:
    """``chart.encode``, without the parsing of each channel that takes most of a chart's time."""
    chart = chart.copy(deep=False)
    chart.encoding = alt.FacetedEncoding(**channels)
    return chart
