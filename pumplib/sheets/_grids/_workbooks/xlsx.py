"""Error cells, unsaved formulas, number formats and hidden rows of an XLSX workbook."""

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from pumplib.sheets._grids._workbooks.details import (
    BUILT_IN_FORMATS,
    Cell,
    Details,
    FormatUnit,
    format_unit,
    formatted,
)

_TRUE = ("1", "true")
# A worksheet with none of these, and no special format, need not be parsed a second time.
_SIGNS = (b'"e"', b"'e'", b"<f", b":f>", b":f ", b"hidden", b' ht="0', b' width="0')


def read_details(book: zipfile.ZipFile) -> dict[str, Details]:
    """The details of each worksheet, by its name."""
    members = {name.replace("\\", "/").lower(): name for name in book.namelist()}

    def read(path: str) -> bytes:
        return book.read(members[path.lower()])

    main = next(path for path in members if re.fullmatch(r"(.*/)?workbook\d*\.xml", path))
    folder, file = posixpath.split(main)
    paths, units = {}, {}
    for link in ElementTree.fromstring(read(posixpath.join(folder, "_rels", f"{file}.rels"))):
        path = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
        paths[link.get("Id")] = path
        if link.get("Type", "").endswith("/styles") and path.lower() in members:
            units = _style_units(ElementTree.fromstring(read(path)))
    workbook = ElementTree.fromstring(read(main))
    is_stale = any(e.get("fullCalcOnLoad") in _TRUE for e in workbook.findall("{*}calcPr"))
    found = {}
    for sheet in workbook.findall("{*}sheets/{*}sheet"):
        link_id = next(value for key, value in sheet.items() if key.endswith("}id"))
        if link_id in paths:
            found[sheet.get("name", "")] = _worksheet(read(paths[link_id]), units, is_stale)
    return found


def errors_as_text(book: zipfile.ZipFile) -> bytes:
    """The workbook with its error cells typed as text. Calamine refuses ``#SPILL!`` and others."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as copy:
        for name in book.namelist():
            content = book.read(name)
            copy.writestr(name, re.sub(rb'(<(?:\w+:)?c\b[^<>]* t=)"e"', rb'\1"str"', content))
    return out.getvalue()


def _style_units(styles: Element) -> dict[str, FormatUnit]:
    """The unit of each cell style that has one, by the style's index."""
    codes = {str(number): code for number, code in BUILT_IN_FORMATS.items()}
    for custom in styles.findall("{*}numFmts/{*}numFmt"):
        codes[custom.get("numFmtId", "")] = custom.get("formatCode", "")
    return {
        str(index): unit
        for index, style in enumerate(styles.findall("{*}cellXfs/{*}xf"))
        if (unit := format_unit(codes.get(style.get("numFmtId", ""), "")))
    }


def _worksheet(xml: bytes, units: dict[str, FormatUnit], is_stale: bool) -> Details:
    details = Details()
    if not units and not any(sign in xml for sign in _SIGNS):
        return details
    row, zeros, has_result = -1, {}, False
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}col") and _is_hidden(element, "width"):
            first, last = int(element.attrib["min"]), int(element.attrib["max"])
            details.hidden_columns.append(range(first - 1, last))
        # The anchor of a button has a row too, which holds only a number.
        if not element.tag.endswith("}row") or (element.text and element.text.strip()):
            continue
        namespace = element.tag.removesuffix("row")
        row = int(element.get("r", row + 2)) - 1
        if _is_hidden(element, "ht"):
            details.hidden_rows.append(range(row, row + 1))
        column = -1
        for cell in element.findall(f"{namespace}c"):
            column = _column_index(cell.attrib["r"]) if "r" in cell.attrib else column + 1
            kind, value = cell.get("t", "n"), cell.findtext(f"{namespace}v")
            formula = cell.findtext(f"{namespace}f")
            special = None
            if kind == "e":
                special = Cell("error", value or "#VALUE!")
            elif kind == "n" and value and (unit := units.get(cell.get("s", "0"))):
                special = formatted(float(value), unit)
            if formula is not None and kind != "inlineStr":
                if value is None or (not value and kind != "str"):
                    special = Cell("formula", f"={formula}")
                elif value == "0":
                    zeros[row, column] = Cell("formula", f"={formula}")
                else:
                    has_result = True
            if special:
                details.cells[row, column] = special
        element.clear()
    # A program that cannot calculate saves 0 for every formula, and asks Excel to calculate.
    if is_stale and not has_result:
        details.cells |= zeros
    return details


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in _TRUE or float(element.get(size, 1)) == 0


def _column_index(reference: str) -> int:
    number = 0
    for letter in reference.rstrip("0123456789").upper():
        number = number * 26 + ord(letter) - 64
    return number - 1
