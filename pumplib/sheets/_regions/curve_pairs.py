"""A digitiser's export: an X,Y pair of columns for each curve, under the curve's name."""

import re
from itertools import pairwise

from pumplib.sheets._headers import read_header
from pumplib.sheets._regions.table import RawColumn, TableRegion, cell_at, column_letters

# Such as `261_1_headxflow`. A curve for `all` the impellers is shared.
_CURVE = re.compile(
    r"(\d+(?:\.\d+)?|all|tou(?:te)?s)[_ ](?:\d+[_ ])?(.+?)(?:x| vs )(?:flow|q|debit)", re.IGNORECASE
)
# Such as `head x flow`, or `Q-H`.
_AGAINST_FLOW = re.compile(r"(.+?)[_ ]?(?:x|vs)[_ ]?(?:flow|q|debit)|q ?[-_] ?(.+)", re.IGNORECASE)


def curve_pairs(rows: list[list[str]]) -> TableRegion | None:
    """The curves as one table, with a point in each row and a column for each quantity."""
    filled = [n for n, row in enumerate(rows[:50]) if any(row)]
    pairs = [p for p in pairwise(filled) if re.fullmatch("(XY)+", "".join(rows[p[1]]).upper())]
    if not pairs:
        return None
    names, axes = pairs[0]  # The row of the curves' names, and the row of X and Y.
    curves = {
        index: _read_name(cell_at(rows[names], index) or f"Y in column {column_letters(index + 1)}")
        for index, cell in enumerate(rows[axes])
        if cell.upper() == "X"
    }
    impellers = list(dict.fromkeys(impeller for impeller, _ in curves.values() if impeller))
    points: list[dict[str, str]] = []
    places = []
    for index, (own_impeller, header) in curves.items():
        columns = f"columns {column_letters(index)}-{column_letters(index + 1)}"
        for impeller in [own_impeller] if own_impeller else impellers or [""]:
            for number, row in enumerate(rows[axes + 1 :], axes + 2):
                if cell_at(row, index) or cell_at(row, index + 1):
                    point = {"impeller": impeller} if impeller else {}
                    point |= {"flow": cell_at(row, index), header: cell_at(row, index + 1)}
                    points.append(point)
                    places.append(f"row {number}, {columns}")
    headers = dict.fromkeys(header for point in points for header in point)
    raw_columns = [
        RawColumn(header, "curve", index, [point.get(header, "") for point in points])
        for index, header in enumerate(headers)
    ]
    return TableRegion(raw_columns, places, list(enumerate(rows[:names], 1)), is_catalogue=True)


def _read_name(name: str) -> tuple[str, str]:
    """The curve's impeller, empty if it holds for all; and a header for its Y."""
    if match := _CURVE.fullmatch(name):
        return match[1] if match[1][0].isdigit() else "", match[2]
    if (match := _AGAINST_FLOW.fullmatch(name)) and read_header(match[1] or match[2]).meanings:
        return "", match[1] or match[2]
    return "", name
