"""Split text into cells at its delimiter, which may change from one table to the next."""

import csv
import io
import re
from itertools import groupby, islice, pairwise

from pumplib.errors import InputError
from pumplib.sheets._grids.aligned import count_headers, split_aligned, words_of
from pumplib.sheets._numbers import is_numeric
from pumplib.sheets._text import plain_text

_DELIMITERS = ["\t", ";", "|", ",", ""]
# A date, a time, or a number with its unit.
_OTHER_VALUE = re.compile(
    r"(?:\d+[-/:]|\d+\.\d+\.\d+ \d+:)[-/:\d. TZ+]+(?:[AP]M)?|[-+]?[\d.,]+ [^\d\s,;][^\s,;]*"
)
_TWO_NUMBERS = re.compile(r"(?<![\w^])\d+[\s,;|\"]+[-+−]?\.?\d")
_LONGEST_LINE = 200_000
# Other delimiters weigh 1.5. A comma may be a decimal mark, and a space may be part of a cell.
_WEIGHTS = {",": 1, "": 0.7}


def split_text(text: str) -> tuple[list[list[str]], str]:
    """Rows of plain cells, and the delimiter; it is empty for aligned text."""
    lines = text.split("\n")
    delimiter = find_delimiter(lines)
    parts = _parts(lines, delimiter)
    rows: list[list[str]] = []
    for (start, own), (stop, _) in pairwise([*parts, (len(lines), "")]):
        if own:
            ending = "\n" * (stop < len(lines))
            rows += split_at("\n".join(lines[start:stop]) + ending, own, len(rows))
        else:
            rows += split_aligned(lines[start:stop], len(rows))
    # With semicolons anywhere, 1.250 must not be taken to have a decimal point.
    return rows, ";" if any(own == ";" for _, own in parts) else delimiter


def find_delimiter(lines: list[str]) -> str:
    """The delimiter that best separates the numbers; it is empty for aligned text."""
    if max(map(len, lines)) > _LONGEST_LINE:
        raise InputError(f"It has a line over the limit of {_LONGEST_LINE:,} characters.")
    sample = list(islice((line[:2000] for line in lines if re.search(r"\d", line)), 300))
    scores = {delimiter: _delimiter_score(sample, delimiter) for delimiter in _DELIMITERS}
    if not any(scores.values()):  # One column of numbers, beside times or names.
        scores = {d: 1 for d in _DELIMITERS if d and sum(d in s for s in sample) > len(sample) / 2}
    return max(scores, key=lambda delimiter: scores[delimiter], default="\t")


def split_at(text: str, delimiter: str, rows_above: int = 0) -> list[list[str]]:
    """Rows of plain cells, from text with one delimiter."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        for row in reader:
            if sum(cell.count("\n") for cell in row) > 1 and _contains_rows(row, delimiter):
                raise csv.Error("a quotation mark is never closed")
            rows.append([plain_text(cell) for cell in row])
    except csv.Error as error:
        raise InputError(f"row {rows_above + len(rows) + 1}: {error}.") from None
    return rows


def _parts(lines: list[str], usual: str) -> list[tuple[int, str]]:
    """The index of each line at which the delimiter changes, and the new delimiter.

    It changes only where both a table's numbers and its header are better split by another.
    """
    parts, top, at = [(0, usual)], 0, 0
    for has_numbers, group in groupby(lines, lambda line: bool(_TWO_NUMBERS.search(line))):
        block = list(group)
        above = [line for line in lines[max(top, at - 3) : at] if line.strip()]
        if has_numbers and above:
            current = parts[-1][1]
            is_doubtful = not current or not all(current in line for line in above[-1:] + block[:5])
            if is_doubtful or re.search("[;\t|]".replace(current, ""), block[0]):
                own = find_delimiter(block[:20])
                # A header has spaces in it, whatever its delimiter.
                to_beat = _count_headers(above, current) if current else 0
                if own != current and _count_headers(above, own) > max(1, to_beat):
                    parts.append((top, own))
        at += len(block)
        if has_numbers:
            top = at
    # The lines above the first table go with it.
    return parts[1:] if len(parts) > 1 and parts[1][0] == 0 else parts


def _count_headers(lines: list[str], delimiter: str) -> int:
    return max(
        count_headers(line[:2000].split(delimiter) if delimiter else words_of(line[:2000]))
        for line in lines
    )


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
