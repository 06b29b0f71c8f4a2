"""What sections are made of. Every function escapes plain text and passes ``Markup`` through."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from urllib.parse import quote

from markupsafe import Markup, escape

from pumplib.figures._cells import MISSING, cell_texts
from pumplib.figures.table import Cells, Column, as_column, table_html
from pumplib.lab.columns import COLUMNS, Row
from pumplib.publish.records.data import non_empty

_WIDE = 44  # characters beyond which a fact takes a whole row
_SEARCH_FROM = 16  # rows


def paragraph(text: str, style: str = "note") -> Markup:
    """A paragraph: a quiet ``note``, a ``caution``, or plain ``text``."""
    return Markup(f'<p class="{style}">{escape(text)}</p>')


def link(folder: str, id: str, text: str | None = None) -> Markup:
    """A link to another record's page."""
    return Markup(f'<a href="../{folder}/{quote(id)}.html">{escape(text or id)}</a>')


def downloads(texts: Mapping[str, str]) -> Markup:
    """Links to the page's own files, from each file's name and the text of its link."""
    links = (
        f'<a class="download" href="{quote(name)}" download>{escape(text)}</a>'
        for name, text in texts.items()
    )
    return Markup(f"<p>{' '.join(links)}</p>")


def code(text: str | None) -> Markup | None:
    """A file name or a digest."""
    return Markup(f"<code>{escape(text)}</code>") if text else None


def flagged(text: str, flag: str) -> Markup:
    """``text`` with a small label that qualifies it."""
    return Markup(f'{escape(text)} <span class="flag">{escape(flag)}</span>')


def facts(pairs: Iterable[tuple[str, str | None]]) -> Markup:
    """Named values in a grid, less those that have no value."""
    items = []
    for name, value in pairs:
        if value:
            shown = escape(value)
            wide = ' class="wide"' if len(shown) > _WIDE and len(shown.striptags()) > _WIDE else ""
            items.append(f"<div{wide}><dt>{escape(name)}</dt><dd>{shown}</dd></div>")
    return Markup(f'<dl class="facts">{"".join(items)}</dl>')


def headline(row: Row, columns: Mapping[str, Column | str]) -> Markup:
    """A few of a row's numbers, set large."""
    items = []
    for name in non_empty([row], columns):
        column = as_column(columns[name])
        title, _, unit = column.label.partition(", ")
        items.append(
            f"<div><dt>{escape(title)}</dt><dd>{number(row[name], digits=column.digits)} "
            f'<span class="unit">{escape(unit)}</span></dd></div>'
        )
    return Markup(f'<dl class="headline">{"".join(items)}</dl>')


def table(rows: Sequence[Row], columns: Mapping[str, Column | str], search: bool = False) -> Markup:
    """The rows, less any column that is empty. ``search`` applies only to a long table."""
    cells = []
    for name in non_empty(rows, columns):
        column = as_column(columns[name])
        ids = [row[column.link_by or name] for row in rows] if column.link else ()
        cells.append(Cells.of(column, [row.get(name) for row in rows], ids))
    return Markup(table_html(cells, search=search and len(rows) >= _SEARCH_FROM, root=".."))


def by_point(values: Iterable[tuple[int, str, str | None]]) -> Markup:
    """Numbers with their own digits, each given with its point and heading: a row a point."""
    columns: dict[str, dict[int, str]] = {}
    for point, heading, text in values:
        column = columns.setdefault(heading, {})
        shown = text.replace("-", "−") if text else MISSING
        column[point] = f"{column[point]}; {shown}" if point in column else shown
    points = sorted({point for column in columns.values() for point in column})
    texts = {"Point": [str(point) for point in points]}
    texts |= {name: [column.get(p, MISSING) for p in points] for name, column in columns.items()}
    cells = [Cells(name, column, True, [None] * len(points)) for name, column in texts.items()]
    return Markup(table_html(cells))


def credit(source: Row) -> Iterator[Markup]:
    """A row of ``sources`` as a citation, with its terms."""
    year = f" ({source['year']})" if source["year"] else ""
    work = Markup(" <cite>{}</cite>.") if source["title"] != source["authors"] else Markup()
    publisher = f" {source['publisher']}." if source["publisher"] else ""
    yield paragraph(
        f"{source['authors']}{year}." + work.format(source["title"]) + publisher, "text"
    )
    if terms := " ".join(filter(None, [source["licence"], source["note"]])):
        yield paragraph(terms)


def number(value: float | None, unit: str = "", digits: int | None = None) -> str | None:
    """A number as tables show it, with its unit."""
    return None if value is None else f"{cell_texts([value], digits)[0]}\xa0{unit}".strip()


def amount(value: float | None, quantity: str) -> str | None:
    """A number in the archive's unit for ``quantity``, with that unit and the usual digits."""
    return number(value, COLUMNS[quantity].symbol, COLUMNS[quantity].digits)


def named(quantity: str, unit: str | None = None) -> str:
    """A label for a quantity's name: "NPSH required" for ``npsh_required``."""
    words = quantity.replace("_", " ").replace("npsh", "NPSH")
    return words[:1].upper() + words[1:] + (f", {typeset(unit)}" if unit else "")


def typeset(text: str) -> str:
    """A unit, or a value with its unit, with true powers and minus sign."""
    for typed, proper in (("m3", "m³"), ("m2", "m²"), ("s2", "s²"), ("N.m", "N·m"), ("-", "−")):
        text = text.replace(typed, proper)
    return text
