"""A file with no header, in which each line labels its own values: ``Flow: 5 l/s - Head: 20 m``."""

import re
from collections import Counter

from pumplib.sheets._grids.grid import Grid
from pumplib.sheets._regions.table import RawColumn, Search, TableRegion, is_value, name_rows

# A colon or an equals sign that ends a label, and is not part of a time.
_MARK = re.compile(r"(?<!\d)[:=]|[:=](?!\d)")
# What parts a value from the next label: a separator, or else a space after a number and unit.
_VALUE_THEN_LABEL = (
    re.compile(r"(.*)(?: - |[;|\t]|,(?!\d))(.*)"),
    re.compile(r"\s*([-+]?[\d.,]+(?: ?[^\s\d]\S*)?) +(\D.*)"),
)


def labelled_lines(grid: Grid, search: Search) -> TableRegion | None:
    """The lines as a table with a column for each label; None unless most lines are alike."""
    filled = {n: row for n, row in enumerate(grid.rows) if any(row)}
    lines = {n: (grid.delimiter or "\t").join(filter(None, row)) for n, row in filled.items()}
    records = {n: _record(line) for n, line in lines.items() if len(_MARK.findall(line)) > 1}
    counts = Counter(tuple(r) for r in records.values() if sum(map(is_value, r.values())) > 1)
    if not counts or max(counts.values()) < max(3, len(lines) / 2):
        return None
    labels = counts.most_common(1)[0][0]
    alike = [n for n, record in records.items() if 2 * len(record.keys() & labels) > len(labels)]
    points = [n for n in alike if search.wants(n)]
    headers = dict.fromkeys(label for n in alike for label in records[n])
    raw_columns = [
        RawColumn(label, f"value {index + 1}", index, [records[n].get(label, "") for n in points])
        for index, label in enumerate(headers)
    ]
    outside = [n + 1 for n in alike if not search.wants(n)]
    return TableRegion(
        raw_columns,
        [f"row {n + 1}" for n in points],
        [(n + 1, filled[n]) for n in sorted(filled.keys() - {*alike})],
        row_numbers=[n + 1 for n in points],
        left_out=[f"{name_rows(outside)} -> left out (outside --rows)"] if outside else [],
    )


def _record(line: str) -> dict[str, str]:
    label, *middles, last = _MARK.split(line[:2000]) if _MARK.search(line[:2000]) else ("", "")
    record = {}
    for text in middles:
        match = next(filter(None, (pattern.fullmatch(text) for pattern in _VALUE_THEN_LABEL)), None)
        value, following = match.groups() if match else ("", text)
        record[" ".join(label.split())], label = value.strip(), following
    record[" ".join(label.split())] = last.strip()
    return {label: value for label, value in record.items() if label and value}
