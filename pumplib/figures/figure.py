"""Charts and schematics, as a chapter's cell shows them."""

import copy
from functools import cached_property

import pandas as pd

from pumplib.errors import InputError
from pumplib.figures._markup import Display, html_text, inert, script_json
from pumplib.figures._spec import Chart, Spec, canonical
from pumplib.figures._sql import sql_details
from pumplib.figures._svg import Picture
from pumplib.lab.folder import LabFolder


class Figure(Display):
    """A chart: interactive on the web, and a vector picture in print and without JavaScript.

    ``chart`` is an Altair chart or a Vega-Lite dict. ``alt`` says what it shows to a reader who
    cannot see it. If ``source`` came from :meth:`Archive.sql`, its query is shown below the chart.
    """

    def __init__(self, chart: Chart, *, alt: str, source: pd.DataFrame | None = None) -> None:
        self._alt = _required(alt)
        self._spec = canonical(chart)
        self._sql = sql_details(source)

    def spec(self) -> Spec:
        """The Vega-Lite specification, with the handbook's theme and its data."""
        return copy.deepcopy(self._spec)

    def svg(self) -> str:
        """The still picture, as an SVG document."""
        return self._picture.markup

    def html(self) -> str:
        """The still picture, with the specification that ``handbook.js`` brings to life."""
        return chart_html(self._spec, self._alt, self._picture, self._sql)

    def typst(self) -> str:
        """The still picture, scaled down if the page is too small for it."""
        return self._picture.typst(self._alt)

    @cached_property
    def _picture(self) -> Picture:
        try:
            lab = LabFolder.find()
        except InputError:
            lab = None
        return Picture.of_chart(self._spec, lab)


class Drawing(Display):
    """A schematic. Colours from :mod:`pumplib.figures.theme` follow the page into dark mode."""

    def __init__(self, svg: str, *, alt: str) -> None:
        self._alt = _required(alt)
        self._picture = Picture.parse(svg)

    def svg(self) -> str:
        """The drawing, as an SVG document."""
        return self._picture.markup

    def html(self) -> str:
        """The drawing, inline."""
        return (
            f'<div class="pl-figure pl-drawing" role="img" aria-label="{html_text(self._alt)}">'
            f"{inert(self.svg())}</div>"
        )

    def typst(self) -> str:
        """The drawing, scaled down if the page is too small for it."""
        return self._picture.typst(self._alt)


def chart_html(spec: Spec, alt: str, still: Picture | None, footer: str = "") -> str:
    """The markup ``handbook.js`` looks for. Without a still, ``alt`` stands in for the chart."""
    label = html_text(alt)
    shown = inert(still.markup) if still else f'<p class="pl-pending">{label}</p>'
    return (
        '<div class="pl-figure">'
        f'<div class="pl-chart" role="img" aria-label="{label}">{shown}</div>'
        f'<script type="application/json" class="pl-spec">{script_json(spec)}</script>'
        f'<div class="pl-footer">{footer}</div></div>'
    )


def _required(alt: str) -> str:
    if not isinstance(alt, str) or not alt.strip():
        raise InputError("Give `alt` a sentence that says what the figure shows.")
    return " ".join(alt.split())
