"""Charts and schematics, as a chapter's cell shows them."""

import base64
import copy
import os
from functools import cached_property
from pathlib import Path

import pandas as pd

from pumplib.errors import InputError
from pumplib.figures import theme
from pumplib.figures._markup import Display, html_text, inert, script_json
from pumplib.figures._page import standalone_page
from pumplib.figures._spec import Chart, Spec, canonical
from pumplib.figures._sql import sql_details
from pumplib.figures._svg import Picture, to_png
from pumplib.lab.folder import LabFolder

# Off the handbook's pages, nothing lends a chart a background or the handbook's font.
_ALONE = {"background": "white", "padding": 12}
_COMMON_FONT = "sans-serif"


class Figure(Display):
    """A chart: interactive on the web, and a vector picture in print and without JavaScript.

    Parameters
    ----------
    chart
        An Altair chart or a Vega-Lite dict.
    alt
        What it shows, for a reader who cannot see it.
    source
        A frame from :meth:`Archive.sql`, whose query is then shown below the chart.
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

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the chart to a file, on a white background. A missing folder is made.

        Parameters
        ----------
        path
            A file whose name ends in .svg or .png, for the still picture; or in .html, for an
            interactive page that needs no network and no other file.
        """
        suffix = Path(path).suffix.lower()
        if suffix not in (".svg", ".png", ".html"):
            raise InputError(f"A chart is saved as .svg, .png or .html, which {path} is not.")
        svg = Picture.of_chart(self._alone(), None).markup
        text = standalone_page(self._alone(), self._alt, svg) if suffix == ".html" else svg
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_bytes(to_png(svg) if suffix == ".png" else text.encode())

    def __repr__(self) -> str:
        return f"<Figure: {self._alt}>"

    def _alone(self) -> Spec:
        return {**self.spec(), **_ALONE, "config": self._spec["config"] | {"font": _COMMON_FONT}}

    def _notebook_forms(self) -> dict[str, object]:
        # JupyterLab has its own Vega-Lite 5. Viewers without one show the picture.
        spec = self._alone()
        still = _image_forms(Picture.of_chart(spec, None).markup, self._alt)
        return {"application/vnd.vegalite.v5+json": spec, **still}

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

    def _notebook_forms(self) -> dict[str, object]:
        paper = '<rect width="100%" height="100%" fill="white"/>'
        svg = self.svg().replace(f'"{theme.FONT}"', f'"{theme.FONT}, {_COMMON_FONT}"')
        return _image_forms(svg.replace(">", f">{paper}", 1), self._alt)


def _image_forms(svg: str, alt: str) -> dict[str, object]:
    """Jupyter prefers Markdown to a picture, so the Markdown must show the picture too."""
    address = f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
    image = f'<img src="{address}" alt="{html_text(alt)}">'
    return {"image/svg+xml": svg, "text/markdown": image, "text/plain": alt}


def chart_html(spec: Spec, alt: str, still: Picture | None, footer: str = "") -> str:
    """The markup ``handbook.js`` looks for.

    Parameters
    ----------
    spec
        The Vega-Lite specification.
    alt
        What the chart shows. It stands in for the chart if there is no ``still``.
    still
        The picture to show until the chart is interactive.
    footer
        HTML to put under the chart.
    """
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
