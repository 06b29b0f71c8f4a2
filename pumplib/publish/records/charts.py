"""Charts for thousands of pages.

Altair takes tenths of a second to build a chart, so each kind of chart is built once as a
template, and later pages put their own rows into its named datasets.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd
from markupsafe import Markup

from pumplib.analysis.uncertainty import Budget, CurveUncertainty, uncertainty_budget
from pumplib.archive.query import Archive
from pumplib.figures._spec import Chart, Spec, canonical, plain
from pumplib.figures._svg import Picture
from pumplib.figures.curves import CURVE_COLUMNS, residual_chart, run_chart
from pumplib.figures.figure import chart_html
from pumplib.figures.labels import label
from pumplib.figures.series import DROPS, drop_chart
from pumplib.figures.uncertainty import bands, bars
from pumplib.lab.columns import Row
from pumplib.lab.folder import LabFolder
from pumplib.lab.labdata import LabData
from pumplib.lab.run import RunData
from pumplib.publish.records.blocks import paragraph
from pumplib.publish.records.data import non_empty

# A still (a static SVG) takes about 0.1 s to draw. Beyond this many, the browser draws the chart.
MAX_STILLS = 120

_PLOTTED = (*CURVE_COLUMNS, "npsh_m", "inlet_head_m", "inlet_velocity_head_m")
_TITLES = {
    "npsh": "Head against NPSH available",
    "venturi": "Pressure head upstream of the Venturi",
    "catalogue": "Catalogue curves",
    "simulation": "Simulated curves",
}
_BARS = paragraph("Bars are 95 % intervals, where they are large enough to show.")
_BANDS = paragraph("Bars and bands are 95 % intervals. The bands allow for scatter about the fit.")


def chart_title(kind: str) -> str:
    """What the chart of this kind of run shows. Runs with one title can share a chart."""
    return _TITLES.get(kind, "Measured curves")


class RunUncertainty(NamedTuple):
    """A run, and as much of its uncertainty as it has."""

    run: RunData
    budget: Budget | None
    curve: CurveUncertainty | None


class _Template(NamedTuple):
    spec: Spec
    fields: dict[str, list[str]]  # of each named dataset


class Charts:
    """Draws the charts of one site."""

    def __init__(self, lab: LabFolder) -> None:
        self._lab = lab
        self._templates: dict[Hashable, _Template] = {}
        self.stills_left = MAX_STILLS
        self._uncertainty: RunUncertainty | None = None

    def measurements(
        self, run: Row, points: list[Row], curves: list[Row], alt: str, series: str | None = None
    ) -> Markup | None:
        """The usual chart for runs like ``run``; nothing if the points lack what it plots."""
        kind, basis = run["kind"], run["power_basis"]
        present = tuple(non_empty(points, _PLOTTED))
        needed = {"npsh": {"npsh_m", "head_m"}, "venturi": {"inlet_head_m"}}.get(kind, {"head_m"})
        if not needed.issubset(present):
            return None
        points, note = self._with_findings(points), Markup()
        # Overlays get no error bars: an error that runs share does not affect their difference.
        is_bench = kind not in ("catalogue", "simulation")
        if series is None and is_bench and (errors := self.uncertainty(run["run_id"])).budget:
            points, note = _with_columns(points, bars(errors.budget)), _BARS
            if errors.curve and curves:
                flows = [row["flow_m3h"] for row in curves]
                curves, note = _with_columns(curves, bands(errors.curve, flows)), _BANDS

        def build() -> Chart:
            frame = pd.DataFrame(points).assign(power_basis=basis)
            return run_chart(kind, frame, pd.DataFrame(curves) if curves else None, series=series)

        marks = ("finding" in points[0], note, tuple(curves[0]) if curves else ())
        key = (frozenset(needed), basis, present, series, marks)
        lines = points if kind == "npsh" else curves
        spec = self._fill_template(key, build, {"points": points, "lines": lines}, series)
        return self.html(spec, alt) + note

    def uncertainty(self, run_id: str) -> RunUncertainty:
        """A run's budget and bands, worked out once for its chart and the rest of its page."""
        if self._uncertainty is None or self._uncertainty.run.run_id != run_id:
            run = self._data.run(run_id)
            budget = uncertainty_budget(run, self._data)
            curve = CurveUncertainty(run, budget) if budget and run.curve else None
            self._uncertainty = RunUncertainty(run, budget, curve)
        return self._uncertainty

    def residuals(self, rows: list[Row], alt: str) -> Markup:
        """Measured minus fitted, from rows of ``residuals``. Only the curves get stills."""
        rows = self._with_findings(rows)
        key = ("residuals", frozenset(row["quantity"] for row in rows), "finding" in rows[0])
        wide = [{**row, row["quantity"]: row["residual"]} for row in rows]
        spec = self._fill_template(
            key, lambda: residual_chart(pd.DataFrame(rows)), {"points": wide}
        )
        return Markup(chart_html(spec, alt, still=None))

    def drops(self, rows: list[Row], x: str, alt: str) -> Markup:
        """Drops from the baseline along ``x``, from ``drops`` joined to ``runs``, in order."""
        long = [
            {x: row[x], "quantity": label(name).partition(",")[0], "drop": row[name]}
            for name in DROPS
            for row in rows
            if row[name] is not None
        ]
        data = {"points": long, "lines": long}
        key = ("drops", x)
        spec = self._fill_template(key, lambda: drop_chart(pd.DataFrame(rows), x), data, "quantity")
        return self.html(spec, alt)

    @cached_property
    def _data(self) -> LabData:
        return LabData(self._lab)

    @cached_property
    def _flagged(self) -> dict[tuple[str, int], str]:
        with Archive(self._lab) as archive:
            _, rows = archive.rows("SELECT run_id, point, finding FROM flagged_points")
        return {(run_id, point): finding for run_id, point, finding in rows}

    def _with_findings(self, rows: list[Row]) -> list[Row]:
        """The rows with a ``finding`` column, which circles a point, if any of them has one."""
        found = [self._flagged.get((row["run_id"], row["point"])) for row in rows]
        if not any(found):
            return rows
        return [{**row, "finding": text} for row, text in zip(rows, found, strict=True)]

    def _fill_template(
        self,
        key: Hashable,
        build: Callable[[], Chart],
        data: Mapping[str, Sequence[Row]],
        series: str | None = None,
    ) -> Spec:
        """The chart for ``key``, built on first use, with ``data`` as its datasets."""
        names = list(dict.fromkeys(plain(row[series]) for row in data["points"])) if series else []
        if key not in self._templates:
            spec = canonical(build())
            fields = {name: list(rows[0]) for name, rows in spec.pop("datasets").items()}
            self._templates[key] = _Template(spec, fields)
        template = self._templates[key]
        datasets = {
            name: [{field: plain(row.get(field)) for field in fields} for row in data[name]]
            for name, fields in template.fields.items()
        }
        spec = _with_series(template.spec, series, names) if series else template.spec
        return {**spec, "datasets": datasets}

    def html(self, spec: Spec, alt: str) -> Markup:
        """A chart's HTML, with a still until the site has ``MAX_STILLS`` of them."""
        self.stills_left -= 1
        still = Picture.of_chart(spec, self._lab) if self.stills_left >= 0 else None
        return Markup(chart_html(spec, alt, still))


def _with_columns(rows: list[Row], columns: Mapping[str, Sequence[float]]) -> list[Row]:
    return [
        {**row, **{name: cells[i] for name, cells in columns.items()}} for i, row in enumerate(rows)
    ]


def _with_series(node: Any, series: str, names: list[Any]) -> Any:
    """A copy of a specification whose legends list ``names``, not the first page's series."""
    if isinstance(node, list):
        return [_with_series(item, series, names) for item in node]
    if not isinstance(node, dict):
        return node
    if node.get("field") != series:
        return {key: _with_series(value, series, names) for key, value in node.items()}
    if "domain" not in node.get("scale", ()):
        return node
    domain = names if isinstance(names[0], str) else sorted(names)
    return {**node, "scale": {**node["scale"], "domain": domain}}
