"""A chart whose parameters have controls, and whose result is also put into words.

The sentences are invisible text marks of the chart. So one specification words the result for the
still picture, from which Python reads it, and for the live chart, from which the page does.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Literal, TypeAlias
from xml.etree import ElementTree

from pumplib.figures import theme
from pumplib.figures._markup import html_text, typst_string
from pumplib.figures._spec import Spec, plain
from pumplib.figures._svg import Picture
from pumplib.figures.calculators._controls import Control
from pumplib.figures.figure import Figure, chart_html

Kind: TypeAlias = Literal["answer", "caution"]


class Calculator(Figure):
    """``layers`` may use, by name, the controls, the ``given`` values and the ``formulas``."""

    def __init__(
        self,
        layers: Sequence[Spec],
        controls: Sequence[Control],
        *,
        given: Mapping[str, Any],
        formulas: Mapping[str, str],
        alt: str,
        height: int = theme.HEIGHT,
    ) -> None:
        values = {control.name: control.value for control in controls} | plain(given)
        parameters = [{"name": name, "value": value} for name, value in values.items()]
        parameters += [{"name": name, "expr": formula} for name, formula in formulas.items()]
        named = [
            layer | {"name": f"{layer['name']}{number}"} if "name" in layer else layer
            for number, layer in enumerate(layers)
        ]
        spec = {"params": parameters, "layer": named, "width": theme.WIDTH, "height": height}
        super().__init__(spec, alt=alt)
        self._controls = controls

    def sentences(self) -> list[str]:
        """The result at the first settings, and then any cautions."""
        return [text for _, text in self._still[1]]

    def svg(self) -> str:
        """The chart at the first settings."""
        return self._still[0].markup

    def html(self) -> str:
        """The controls, which ``handbook.js`` enables, then the chart and its sentences."""
        picture, sentences = self._still
        controls = "".join(control.html() for control in self._controls)
        result = "".join(f'<p class="pl-{kind}">{html_text(text)}</p>' for kind, text in sentences)
        return (
            '<div class="pl-calculator"><form autocomplete="off">'
            f'<fieldset disabled aria-label="Settings">{controls}</fieldset></form>'
            f'{chart_html(self._spec, self._alt, picture)}<div role="status">{result}</div>'
            "<noscript><p>The settings need JavaScript.</p></noscript></div>"
        )

    def typst(self) -> str:
        """The settings, the chart and its sentences."""
        picture, sentences = self._still
        settings = " · ".join(f"{control.label}: {control.setting}" for control in self._controls)

        def paragraph(text: str, colour: str) -> str:
            style = f'9pt, font: "{theme.FONT}", rgb("{colour}")'
            return f"#block(text({style}, {typst_string(text)}))"

        colours = {"answer": theme.INK, "caution": theme.WARNING}
        result = "".join(paragraph(text, colours[kind]) for kind, text in sentences)
        return (
            "#block(width: 100%, breakable: false)[#set align(left);#set block(spacing: 0.7em);"
            "#set par(justify: false);"
            f"{paragraph(settings, theme.MUTED)}{picture.typst(self._alt)}{result}]"
        )

    @cached_property
    def _still(self) -> tuple[Picture, list[tuple[str, str]]]:
        root = ElementTree.fromstring(self._picture.markup.replace(" xmlns=", " _xmlns=", 1))
        sentences = []
        for group in list(root.iter("g")):
            for kind in ("answer", "caution"):
                if f" said_{kind}" in group.get("class", ""):
                    sentences += [(kind, text.text) for text in group if text.text]
                    group.clear()
        markup = ElementTree.tostring(root, encoding="unicode").replace(" _xmlns=", " xmlns=", 1)
        return replace(self._picture, markup=markup), sentences


def rows(count: str, *steps: Mapping[str, Any], limit: int = 1, **fields: str) -> Spec:
    """Data with ``datum.i`` from 0 to under ``count``, the ``fields`` that follow, then ``steps``.

    Vega-Lite needs the greatest value of ``count`` beforehand, as ``limit``.
    """
    calculated = [{"calculate": formula, "as": name} for name, formula in fields.items()]
    return {
        "data": {"sequence": {"start": 0, "stop": limit, "as": "i"}},
        "transform": [{"filter": f"datum.i < {count}"}, *calculated, *steps],
    }


def sentence(kind: Kind, text: str, *, when: str = "true", data: Spec | None = None) -> Spec:
    """A sentence for each row of ``data``. ``text`` may hold ``{formula}``, ``{formula:.1f}``."""
    parts = []
    for number, part in enumerate(text.replace("}", "{").split("{")):
        formula, _, digits = part.rpartition(":")
        if number % 2 == 0:
            parts.append(json.dumps(part))
        elif digits.startswith((".", ",")):
            parts.append(f"format({formula}, '{digits}')")
        else:
            parts.append(f"({part})")
    data = data or rows("1")
    steps = [*data["transform"], {"calculate": f"({when}) ? {'+'.join(parts)} : ''", "as": "said"}]
    return {
        "name": f"said_{kind}",
        "data": data["data"],
        "transform": steps,
        "mark": {"type": "text", "opacity": 0, "clip": True},
        "encoding": {"text": {"field": "said"}},
    }


def axis(field: str, title: str, low: str, high: str, *, vertical: bool = False) -> Spec:
    """A quantitative channel that runs between two formulas."""
    # The chart is laid out once, so it keeps room for longer labels than its first.
    room = {"minExtent": 42} if vertical else {"labelBound": True}
    return {
        "field": field,
        "type": "quantitative",
        "title": title,
        "scale": {"domain": {"expr": f"[{low}, {high}]"}, "nice": False},
        "axis": {"tickCount": 6, **room},
    }


def line(data: Spec, name: str, names: Sequence[str], x: Spec, y: Spec) -> Spec:
    """The curve called ``name``, among those that share the legend."""

    def styled(styles: Sequence[Any]) -> Spec:
        scale = {"domain": names, "range": styles[: len(names)]}
        return {"datum": name, "title": None, "scale": scale}

    return data | {
        "mark": {"type": "line", "strokeWidth": 2, "clip": True, "order": False},
        "encoding": {
            "x": x,
            "y": y,
            "color": styled(theme.COLOURS),
            "strokeDash": styled(theme.DASHES),
        },
    }


def dots(data: Spec, x: Spec, y: Spec, *, filled: str = "true") -> Spec:
    """Marks on the result: a disc, or a ring where ``filled`` is false."""
    fill = {"condition": {"test": filled, "value": theme.INK}, "value": "white"}
    return data | {
        "mark": {"type": "point", "size": 70, "stroke": theme.INK, "opacity": 1},
        "encoding": {"x": x, "y": y, "fill": fill},
    }
