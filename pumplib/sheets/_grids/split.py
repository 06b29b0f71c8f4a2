"""Split text into cells, at a delimiter or along aligned columns."""

import csv
import io
import re

from pumplib.errors import InputError
from pumplib.sheets._numbers import is_blank, is_numeric
from pumplib.sheets._text import plain_text

_CELL = re.compile(r"\S+(?:[ \xa0\u202f]\S+)*")
_WORD = re.compile(r"[^\s(\[]*(?: ?[(\[][^)\]]*[)\]])+|[^ \t]+")
# A date, a time, or a number with its unit.
_OTHER_VALUE = re.compile(r"\d+[-/:][-/:\d. TZ+]+|[-+]?[\d.,]+ [^\d\s,;][^\s,;]*")
_LONGEST_LINE = 200_000
# Other delimiters weigh 1.5. A comma may be a decimal mark, and a space may be part of a cell.
_WEIGHTS = {",": 1, "": 0.7}


def split_text(text: str) -> tuple[list[list[str]], str]:
    """Rows of plain cells, and the delimiter; it is empty for aligned text."""
    lines = text.split("\n")
    if max(map(len, lines)) > _LONGEST_LINE:
        raise InputError(f"It has a line over the limit of {_LONGEST_LINE:,} characters.")
    sample = [line[:2000] for line in lines if re.search(r"\d", line)][:300]
    delimiter = max(
        ["\t", ";", "|", ",", ""], key=lambda candidate: _delimiter_score(sample, candidate)
    )
    if not delimiter:
        return _split_aligned([line.expandtabs() for line in lines]), ""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        for row in reader:
            if sum(cell.count("\n") for cell in row) > 1 and _contains_rows(row, delimiter):
                raise csv.Error("a quotation mark is never closed")
            rows.append([plain_text(cell) for cell in row])
    except csv.Error as error:
        raise InputError(f"row {len(rows) + 1}: {error}.") from None
    return rows, delimiter


def _contains_rows(row: list[str], delimiter: str) -> bool:
    """Whether a quoted cell seems to hold whole rows of numbers."""
    return any(re.search(rf"\n[^\n]*\d{re.escape(delimiter)}-?\d", cell) for cell in row)


def _delimiter_score(lines: list[str], delimiter: str) -> float:
    """How well a delimiter separates the numbers; higher is better."""
    total = 0.0
    for line in lines:
        cells = next(csv.reader([line], delimiter=delimiter)) if delimiter else line.split()
        # Words say nothing either way; a cell that starts as a number should be one.
        numeric = [cell for cell in map(plain_text, cells) if re.match(r"[-+]?[.,]?\d", cell)]
        good = sum(is_numeric(c) or bool(_OTHER_VALUE.fullmatch(c)) for c in numeric)
        if good > 1:
            total += good / len(numeric) * _WEIGHTS.get(delimiter, 1.5)
    return total


def _split_aligned(lines: list[str]) -> list[list[str]]:
    """Cells that two spaces or more separate. A short row's are placed by their position."""
    fields = [list(_CELL.finditer(line)) for line in lines]
    numeric = [row for row in fields if sum(is_numeric(plain_text(f[0])) for f in row) > 1]
    crowded = [row for row in fields if any(_is_several_numbers(plain_text(f[0])) for f in row)]
    if len(crowded) >= len(numeric):
        return _split_at_spaces(lines)
    width = max(map(len, numeric))
    full = [row for row in numeric if len(row) == width]
    spans = [
        (min(f.start() for f in column), max(f.end() for f in column))
        for column in zip(*full, strict=True)
    ]
    rows = []
    for line, row in zip(lines, fields, strict=True):
        cells = [plain_text(field[0]) for field in row]
        if len(row) < width and not any(map(is_numeric, cells)) and len(_words(line)) == width:
            cells = cells if re.search("[:=]", line) else _words(line)
        elif 1 < len(row) < width or (len(row) == 1 and is_numeric(cells[0])):
            cells = _align_cells(row, spans)
        rows.append(cells)
    return rows


def _is_several_numbers(field: str) -> bool:
    return not is_numeric(field) and sum(map(is_numeric, field.split())) > 1


def _align_cells(row: list[re.Match[str]], spans: list[tuple[int, int]]) -> list[str]:
    """A short row's cells, each under the column that it overlaps most."""
    cells = [""] * len(spans)
    for field in row:
        overlaps = [min(end, field.end()) - max(start, field.start()) for start, end in spans]
        at = overlaps.index(max(overlaps))
        cells[at] = f"{cells[at]} {plain_text(field[0])}".strip()
    return cells


def _words(line: str) -> list[str]:
    return [plain_text(word) for word in _WORD.findall(line) if word.strip()]


def _split_at_spaces(lines: list[str]) -> list[list[str]]:
    """Cells that single spaces separate. Every row of numbers must then be complete."""
    rows, widths = [], {}
    for number, line in enumerate(lines, 1):
        words = _words(plain_text(line))
        values = [is_numeric(word) or is_blank(word) for word in words]
        label = len(words) - next((n for n, v in enumerate(reversed(values)) if not v), len(words))
        if len(words) - label > 1:
            words = [" ".join(words[:label]), *words[label:]] if label else words
            widths[number] = len(words)
        rows.append(words)
    usual = max(widths.values(), default=0)
    if short := [str(number) for number, width in widths.items() if width != usual]:
        raise InputError(
            f"row {', '.join(short[:10])}: fewer than {usual} cells, with only spaces between "
            "them, so the missing one is unknown. Put - in each blank cell."
        )
    for index, words in enumerate(rows):
        if index + 1 not in widths and (len(words) != usual or re.search("[:=]", lines[index])):
            wide = [plain_text(field) for field in _CELL.findall(lines[index])]
            rows[index] = wide if len(wide) == usual else [" ".join(words)]
    return rows
