"""Quoting that keeps data inert in HTML, in Typst, and in the Markdown that carries both.

Nothing quoted here holds a line break, a backtick or a Quarto shortcode's opening, so it can
neither close a raw block nor be taken for a cell.
"""

import html
import json
import os
import re
from abc import ABC, abstractmethod

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_MARKDOWN = re.compile(r"[`{\n\r]")
_SCRIPT = re.compile(r"[`<>&]")
_PLAIN = re.compile(r"[\w .,−–-]*")
_TYPST_ESCAPES = str.maketrans(
    {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "", "`": "\\u{60}", "{": "\\u{7b}"}
)


class Display(ABC):
    """Something a cell can show on the web and in print."""

    @abstractmethod
    def html(self) -> str:
        """An HTML fragment, styled by ``handbook.css``."""

    @abstractmethod
    def typst(self) -> str:
        """Typst markup that needs no other file."""

    @abstractmethod
    def _notebook_forms(self) -> dict[str, object]:
        """What a notebook shows, by media type. It needs no network and no style sheet."""

    def _repr_mimebundle_(
        self, include: object = None, exclude: object = None
    ) -> dict[str, object]:
        # Quarto runs chapters in a notebook's kernel too, and must get the Markdown below.
        return {} if "QUARTO_FIG_FORMAT" in os.environ else self._notebook_forms()

    def _repr_markdown_(self) -> str:
        return f"```{{=html}}\n{self.html()}\n```\n\n```{{=typst}}\n{self.typst()}\n```\n"


def printable(text: str) -> str:
    """``text`` with a space for each character that XML forbids or that hides a line break."""
    return _CONTROL.sub(" ", text)


def inert(markup: str) -> str:
    """HTML or SVG markup, with entities for what Markdown would act on."""
    return _MARKDOWN.sub(lambda match: f"&#{ord(match[0])};", printable(markup))


def html_text(text: str) -> str:
    """``text`` for an element's content or a quoted attribute."""
    return text if _PLAIN.fullmatch(text) else inert(html.escape(text))


def script_json(value: object) -> str:
    """JSON for the inside of a ``<script>`` element."""
    text = json.dumps(value, separators=(",", ":"), allow_nan=False)
    return _SCRIPT.sub(lambda match: f"\\u{ord(match[0]):04x}", text)


def typst_string(text: str) -> str:
    """``text`` as a Typst string literal, in which no markup is read."""
    return f'"{printable(text).translate(_TYPST_ESCAPES)}"'
