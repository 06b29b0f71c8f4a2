"""Vector pictures: drawn from a specification, and made fit to share a page."""

import hashlib
import json
import re
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from typing import Self
from xml.etree import ElementTree

import font_source_sans_pro
import vl_convert

from pumplib.errors import InputError, RenderError
from pumplib.figures import theme
from pumplib.figures._cache import cached
from pumplib.figures._markup import typst_string
from pumplib.figures._spec import Spec
from pumplib.lab.folder import LabFolder

RENDERER = version("vl-convert-python")

_POINTS_PER_PIXEL = 0.75
_PAGE_SHARE = 0.8  # leaves room for a caption and a heading
_REFERENCE = re.compile(r"""(?<=url\()['"]?#([^)'"]+)['"]?""")
_LONG_DECIMAL = re.compile(r"(\.\d{4})\d+")
_XML = "{http://www.w3.org/XML/1998/namespace}"


@dataclass(frozen=True)
class Picture:
    """SVG markup whose ids no other picture has, and its natural size in pixels."""

    markup: str
    width: float
    height: float

    @classmethod
    def parse(cls, svg: str) -> Self:
        """Check and tidy an SVG document."""
        try:
            root = ElementTree.fromstring(svg.strip())
        except ElementTree.ParseError as error:
            raise InputError(f"The drawing is not well-formed SVG: {error}.") from None
        for element in root.iter():
            _tidy(element)
        if root.tag != "svg":
            raise InputError(f"A drawing must be an <svg> element, not <{root.tag}>.")
        width, height = _size(root)
        root.attrib.setdefault("viewBox", f"0 0 {width:g} {height:g}")
        root.attrib.setdefault("font-family", theme.FONT)
        root.attrib.setdefault("fill", theme.INK)
        root.attrib.update(
            xmlns="http://www.w3.org/2000/svg", width=f"{width:g}", height=f"{height:g}"
        )
        # Numbered first, so that the digest does not depend on Vega's running count of ids.
        _rename_ids(root, "id")
        _rename_ids(root, f"pl-{hashlib.sha256(ElementTree.tostring(root)).hexdigest()[:8]}-")
        return cls(ElementTree.tostring(root, encoding="unicode"), width, height)

    @classmethod
    def of_chart(cls, spec: Spec, lab: LabFolder | None) -> Self:
        """Draw a chart, or fetch it from the lab's cache."""
        text = json.dumps(spec)
        return cls.parse(cached(lab, "charts", RENDERER + text, lambda: draw(text)))

    def typst(self, alt: str) -> str:
        """An image at its natural size, or as much smaller as the page demands."""
        width, height = self.width * _POINTS_PER_PIXEL, self.height * _POINTS_PER_PIXEL
        return (
            f"#layout(room => align(center, image(bytes({typst_string(self.markup)}), "
            f'format: "svg", alt: {typst_string(alt)}, width: calc.min({width:.2f}pt, '
            f"room.width, room.height * {_PAGE_SHARE * width / height:.4f}))))"
        )


@cache
def _register_fonts() -> None:
    vl_convert.register_font_directory(font_source_sans_pro.font_directory)


def draw(spec: str) -> str:
    """The SVG of a Vega-Lite specification, given as JSON."""
    _register_fonts()
    try:
        return vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
    except ValueError as error:
        cause = str(error).split("\n    at ")[0].replace("\n", " ")
        raise RenderError(f"The chart cannot be drawn. {cause}") from None


def to_png(svg: str) -> bytes:
    """A picture at twice its natural size, which is sharp in a document."""
    _register_fonts()
    return vl_convert.svg_to_png(svg, scale=2)


def _tidy(element: ElementTree.Element) -> None:
    """Drop namespace prefixes, which HTML does not read, and per-mark labels, which alt covers."""
    element.tag = element.tag.rpartition("}")[2]
    element.attrib = {
        name.replace(_XML, "xml:").rpartition("}")[2]: (
            _LONG_DECIMAL.sub(r"\1", value) if name in ("d", "transform") else value
        )
        for name, value in element.attrib.items()
        if name != "role" and not name.startswith("aria-")
    }


def _size(root: ElementTree.Element) -> tuple[float, float]:
    stated = [root.get(side, "").removesuffix("px") for side in ("width", "height")]
    for pair in (stated, root.get("viewBox", "").replace(",", " ").split()[2:]):
        try:
            width, height = map(float, pair)
        except ValueError:
            continue
        if width > 0 and height > 0:
            return width, height
    raise InputError("The drawing has no size: give its <svg> element a viewBox.")


def _rename_ids(root: ElementTree.Element, prefix: str) -> None:
    old = [element.attrib["id"] for element in root.iter() if "id" in element.attrib]
    new = {name: f"{prefix}{number}" for number, name in enumerate(old)}

    def relink(text: str) -> str:
        return _REFERENCE.sub(lambda match: f"#{new.get(match[1], match[1])}", text)

    for element in root.iter():
        for name, value in element.items():
            if name == "id":
                element.set(name, new[value])
            elif name == "href" and value[1:] in new:
                element.set(name, f"#{new[value[1:]]}")
            elif "url(" in value:
                element.set(name, relink(value))
        if element.tag == "style" and element.text:
            element.text = relink(element.text)
