"""Split text whose columns are parted by spaces. Each table has its own column positions."""

import re
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from pumplib.errors import InputError
from pumplib.sheets._headers import is_unit, read_header
from pumplib.sheets._numbers import is_blank, is_numeric
from pumplib.sheets._text import plain_text

_CELL = re.compile(r"\S+(?:[ \xa0\u202f]\S+)*")
_WORD = re.compile(r"[^\s(\[]*(?: ?[(\[][^)\]]*[)\]])+|[^ \t]+")

_Span: TypeAlias = tuple[int, int]


class _Field(NamedTuple):
    text: str
    start: int
    end: int

    def overlap(self, span: _Span) -> int:
        return min(span[1], self.end) - max(span[0], self.start)

    def words(self) -> list["_Field"]:
        found = re.finditer("[^ ]+", self.text)
        return [_Field(m[0], self.start + m.start(), self.start + m.end()) for m in found]

    @property
    def plain(self) -> str:
        return plain_text(self.text)


def split_aligned(lines: list[str], rows_above: int = 0) -> list[list[str]]:
    """Rows of plain cells, one for each line."""
    lines = [line.expandtabs() for line in lines]
    rows: list[list[str]] = []
    for start, stop in pairwise([0, *_table_starts(lines), len(lines)]):
        rows += _split_table(lines[start:stop], rows_above + start)
    return rows


def words_of(line: str) -> list[str]:
    """The words of a line. A unit in brackets stays with the word before it."""
    return [plain_text(word) for word in _WORD.findall(line) if word.strip()]


def count_headers(cells: list[str]) -> int:
    """How many cells have the name of a quantity, or a unit."""
    headers = (read_header(plain_text(cell).strip('"')) for cell in cells)
    return sum(bool(header.meanings) or is_unit(header.unit) for header in headers)


def _fields(line: str) -> list[_Field]:
    """The parts of a line that two spaces or more separate."""
    return [_Field(match[0], *match.span()) for match in _CELL.finditer(line)]


def _is_point(line: str) -> bool:
    words = plain_text(line).split()
    numbers = sum(map(is_numeric, words))
    return numbers > 1 and (
        2 * numbers >= len(words) or sum(is_numeric(field.plain) for field in _fields(line)) > 1
    )


def _table_starts(lines: list[str]) -> list[int]:
    """Where each table but the first starts: after the last point above a new header."""
    points = [index for index, line in enumerate(lines) if _is_point(line)]
    starts = []
    for before, after in pairwise(points):
        between = lines[before + 1 : after]
        width = len(lines[after].split())
        # Above a short row, a remark of as many words is no header.
        is_apart = not all(map(str.strip, between)) and width >= len(lines[before].split())
        headers = [n for n, line in enumerate(between) if _is_header(line, width, is_apart)]
        if headers:
            # A last point with only one number still belongs to the table above.
            short = [n for n in range(headers[0]) if is_numeric(plain_text(between[n]))]
            starts.append(before + 2 + max(short, default=-1))
    return starts


def _is_header(line: str, width: int, is_apart: bool) -> bool:
    cells = [field.plain for field in _fields(line)]
    if any(map(is_numeric, cells)) or not re.search(r"[^\W\d_]", line):
        return False
    if max(count_headers(cells), count_headers(words_of(line))) > 1:
        return True
    return len(cells) == width or (is_apart and len(words_of(line)) == width)


def _split_table(lines: list[str], rows_above: int) -> list[list[str]]:
    """Cells that two spaces or more separate. A short row's are placed by their position."""
    fields = [_fields(line) for line in lines]
    crowded = sum(any(_is_several_numbers(field.plain) for field in row) for row in fields)
    if crowded >= sum(map(_has_numbers, fields)):
        return _split_at_spaces(lines, rows_above)
    fields = [[part for field in row for part in _numbers_in(field)] for row in fields]
    spans = _column_spans(fields)
    width = len(spans)
    rows = []
    for line, row in zip(lines, fields, strict=True):
        cells = [field.plain for field in row]
        if len(row) < width and not any(map(is_numeric, cells)) and len(words_of(line)) == width:
            cells = cells if re.search("[:=]", line) else words_of(line)
        elif 1 < len(row) < width or (len(row) == 1 and is_numeric(cells[0])):
            cells = _align_cells(row, spans)
        rows.append(cells)
    return rows


def _has_numbers(row: list[_Field]) -> bool:
    return sum(is_numeric(field.plain) for field in row) > 1


def _is_several_numbers(field: str) -> bool:
    return not is_numeric(field) and sum(map(is_numeric, field.split())) > 1


def _numbers_in(field: _Field) -> list[_Field]:
    """The numbers of a field that holds several and nothing else; otherwise the field."""
    if " " not in field.text or is_numeric(field.plain):
        return [field]
    words = field.words()
    return words if all(is_numeric(w.plain) or is_blank(w.plain) for w in words) else [field]


def _column_spans(fields: list[list[_Field]]) -> list[_Span]:
    """Where each column is: by the fullest rows, or by a header that has more columns."""
    numeric = [row for row in fields if _has_numbers(row)]
    width = max(map(len, numeric))
    full = [row for row in numeric if len(row) == width]
    spans = [
        (min(field.start for field in column), max(field.end for field in column))
        for column in zip(*full, strict=True)
    ]
    for header in reversed(fields[: fields.index(full[0])][-3:]):
        if len(header) > width and count_headers([field.text for field in header]) > 1:
            named = [(field.start, field.end) for field in header]
            parts = [part for field in full[0] for part in _across_columns(field, named)]
            under = [[n for n, span in enumerate(named) if p.overlap(span) > 0] for p in parts]
            if all(len(each) == 1 for each in under) and all(a < b for a, b in pairwise(under)):
                return named
    return spans


def _across_columns(field: _Field, spans: list[_Span]) -> list[_Field]:
    """``50 100`` as two numbers if each is in a column of its own; otherwise the field."""
    if " " not in field.text or not is_numeric(field.plain):
        return [field]
    words = field.words()
    under = [[n for n, span in enumerate(spans) if word.overlap(span) > 0] for word in words]
    is_apart = all(under) and all(a[-1] < b[0] for a, b in pairwise(under))
    return words if is_apart else [field]


def _align_cells(row: list[_Field], spans: list[_Span]) -> list[str]:
    """A short row's cells, each under the column that it overlaps most."""
    cells = [""] * len(spans)
    for field in (part for whole in row for part in _across_columns(whole, spans)):
        overlaps = [field.overlap(span) for span in spans]
        at = overlaps.index(max(overlaps))
        # With one space, 12 and 345 in one column would pass for 12 345.
        gap = "  " if is_numeric(cells[at]) and is_numeric(field.plain) else " "
        cells[at] = f"{cells[at]}{gap}{field.plain}".strip()
    return cells


def _split_at_spaces(lines: list[str], rows_above: int) -> list[list[str]]:
    """Cells that single spaces separate. Every row of numbers must then be complete."""
    rows, widths = [], {}
    for number, line in enumerate(lines, 1):
        words = words_of(plain_text(line))
        values = [is_numeric(word) or is_blank(word) for word in words]
        label = len(words) - next((n for n, v in enumerate(reversed(values)) if not v), len(words))
        if len(words) - label > 1:
            words = [" ".join(words[:label]), *words[label:]] if label else words
            widths[number] = len(words)
        rows.append(words)
    usual = max(widths.values(), default=0)
    if short := [str(rows_above + number) for number, width in widths.items() if width != usual]:
        raise InputError(
            f"row {', '.join(short[:10])}: fewer than {usual} cells, with only spaces between "
            "them, so the missing one is unknown. Put - in each blank cell."
        )
    for index, words in enumerate(rows):
        if index + 1 not in widths and (len(words) != usual or re.search("[:=]", lines[index])):
            wide = [plain_text(field) for field in _CELL.findall(lines[index])]
            rows[index] = wide if len(wide) == usual else [" ".join(words)]
    return rows
