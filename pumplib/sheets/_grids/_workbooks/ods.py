"""Error cells, unsaved formulas, number formats and hidden rows of an ODS workbook."""

import re
import zipfile
from collections.abc import Iterator
from itertools import product
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from pumplib.sheets._grids._workbooks.details import Cell, Details, FormatUnit, formatted

_OFFICE, _TABLE, _STYLE, _NUMBER, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "style", "datastyle", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_ERROR = re.compile(r"#[A-Z][A-Z/0]+\s?[!?]|#N/[AD]|#NV|Err\s?:\s?\d{3}")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_MOST_COLUMNS = 16_384


def read_details(book: zipfile.ZipFile, most_cells: int) -> dict[str, Details]:
    """The details of each worksheet, by its name."""
    content = ElementTree.fromstring(book.read("content.xml"))
    parts = [content]
    if "styles.xml" in book.namelist():
        parts.insert(0, ElementTree.fromstring(book.read("styles.xml")))
    units = _style_units(parts)
    return {
        table.get(f"{_TABLE}name", ""): _worksheet(table, units, most_cells)
        for table in content.findall(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table")
    }


def _style_units(parts: list[Element]) -> dict[str | None, FormatUnit]:
    """The unit of each cell style that has a percent or time format; empty for a time of day."""
    formats: dict[str | None, FormatUnit] = {}
    styles: dict[str | None, Element] = {}
    for part in parts:
        for style in part.iter(f"{_NUMBER}percentage-style"):
            formats[style.get(f"{_STYLE}name")] = "%"
        for style in part.iter(f"{_NUMBER}time-style"):
            is_elapsed = style.get(f"{_NUMBER}truncate-on-overflow") == "false"
            has_hours = style.find(f"{_NUMBER}hours") is not None
            formats[style.get(f"{_STYLE}name")] = ("h" if is_elapsed else "") if has_hours else "s"
        styles |= {style.get(f"{_STYLE}name"): style for style in part.iter(f"{_STYLE}style")}
    units = {}
    for name, style in styles.items():
        parent = styles.get(style.get(f"{_STYLE}parent-style-name"), style)
        used = style.get(f"{_STYLE}data-style-name") or parent.get(f"{_STYLE}data-style-name")
        if used in formats:
            units[name] = formats[used]
    return units


def _spans(table: Element, kind: str) -> Iterator[tuple[Element, range, bool]]:
    """Each ``row`` or ``column`` element, the indices that it covers, and whether it is hidden."""

    def walk(parent: Element, is_folded: bool) -> Iterator[tuple[Element, bool]]:
        for child in parent:
            if child.tag == f"{_TABLE}table-{kind}":
                yield child, is_folded or child.get(f"{_TABLE}visibility", "visible") != "visible"
            elif child.tag.endswith((f"-{kind}s", f"-{kind}-group")):
                yield from walk(child, is_folded or child.get(f"{_TABLE}display") == "false")

    start = 0
    for element, is_hidden in walk(table, False):
        stop = start + int(element.get(f"{_TABLE}number-{kind}s-repeated", 1))
        yield element, range(start, stop), is_hidden
        start = stop


def _worksheet(table: Element, units: dict[str | None, FormatUnit], most_cells: int) -> Details:
    details, default = Details(), f"{_TABLE}default-cell-style-name"
    column_styles: dict[int, str | None] = {}
    for element, columns, is_hidden in _spans(table, "column"):
        details.hidden_columns += [columns] * is_hidden
        column_styles |= dict.fromkeys(columns[:_MOST_COLUMNS], element.get(default))
    for element, rows, is_hidden in _spans(table, "row"):
        details.hidden_rows += [rows] * is_hidden
        columns = range(0)
        for cell in element:
            repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            columns = range(columns.stop, columns.stop + repeats)
            if not (len(cell) or cell.get(f"{_OFFICE}value-type") or cell.get(f"{_TABLE}formula")):
                continue
            if len(details.cells) + len(rows) * repeats > most_cells:
                raise MemoryError
            for column in columns:
                style = cell.get(f"{_TABLE}style-name") or element.get(default)
                if special := _special(cell, units.get(style or column_styles.get(column))):
                    details.cells |= dict.fromkeys(product(rows, [column]), special)
    return details


def _special(cell: Element, unit: FormatUnit | None) -> Cell | None:
    kind, value = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    formula, shown = cell.get(f"{_TABLE}formula"), cell.find(f"{_TEXT}p")
    if formula or cell.get(_CALC_TYPE) == "error":
        text = "" if shown is None else "".join(shown.itertext()).strip()
        if cell.get(_CALC_TYPE) == "error" or _ERROR.fullmatch(text):
            return Cell("error", text or "#VALUE!")
        has_value = any(key.startswith(_OFFICE) and key.endswith("value") for key in cell.attrib)
        if formula and shown is None and not has_value and kind != "string":
            return Cell("formula", re.sub(r"^\w+:", "", formula))
    if kind == "time" and (time := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in time.groups()[1:])
        days += hours / 24 + minutes / 1440 + seconds / 86_400
        if unit is None and days >= 1:  # With no format, it is still too long for a time of day.
            unit = "h"
        return formatted(-days if time[1] else days, unit or "")
    if value and kind in ("float", "percentage"):
        return formatted(float(value), "%" if kind == "percentage" else unit or "")
    return None
