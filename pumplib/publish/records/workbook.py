"""One table as an XLSX file, which opens alike whatever the language of the spreadsheet.

A site has three for each run, and XlsxWriter takes several times as long as this over one.
``web/tools/workbook.js`` writes the same parts in the browser.
"""

import io
import math
import re
import zipfile
from collections.abc import Iterable, Sequence
from html import escape

from pumplib.lab.columns import Row

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MAX_CHARACTERS = 32_767


def _relation(kind: str, target: str) -> str:
    return (
        f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">'
        f'<Relationship Id="rId1" Type="{_RELATIONS}/{kind}" Target="{target}"/></Relationships>'
    )


_FIXED_PARTS = {
    "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
    f'<Default Extension="rels" ContentType="{_TYPE}package.relationships+xml"/>'
    '<Default Extension="xml" ContentType="application/xml"/>'
    '<Override PartName="/xl/workbook.xml" '
    f'ContentType="{_TYPE}officedocument.spreadsheetml.sheet.main+xml"/>'
    '<Override PartName="/xl/worksheets/sheet1.xml" '
    f'ContentType="{_TYPE}officedocument.spreadsheetml.worksheet+xml"/></Types>',
    "_rels/.rels": _relation("officeDocument", "xl/workbook.xml"),
    "xl/_rels/workbook.xml.rels": _relation("worksheet", "worksheets/sheet1.xml"),
}


def workbook_bytes(title: str, rows: Sequence[Row]) -> bytes:
    """The rows under their column names. Text is never a formula, and no clock is read."""
    widths = "".join(
        f'<col min="{n}" max="{n}" width="{max(len(name), 12) + 2}" customWidth="1"/>'
        for n, name in enumerate(rows[0], 1)
    )
    cells = "".join([_row(rows[0]), *(_row(row.values()) for row in rows)])
    parts = _FIXED_PARTS | {
        "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}"><sheets>'
        f'<sheet name="{escape(title)}" sheetId="1" r:id="rId1"/></sheets></workbook>',
        "xl/worksheets/sheet1.xml": f'<worksheet xmlns="{_MAIN}"><cols>{widths}</cols>'
        f"<sheetData>{cells}</sheetData></worksheet>",
    }
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as book:
        for name, text in parts.items():
            member = zipfile.ZipInfo(name)
            member.create_system = 0  # So that Windows and Linux write the same bytes.
            book.writestr(member, _DECLARATION + text, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def _row(values: Iterable[object]) -> str:
    return f"<row>{''.join(map(_cell, values))}</row>"


def _cell(value: object) -> str:
    if value is None:
        return "<c/>"
    if isinstance(value, bool):
        return f'<c t="b"><v>{value:d}</v></c>'
    if isinstance(value, int | float):
        return f"<c><v>{value:z.12g}</v></c>" if math.isfinite(value) else "<c/>"
    text = escape(_NOT_IN_XML.sub("\ufffd", str(value))[:_MAX_CHARACTERS], quote=False)
    return f'<c t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
