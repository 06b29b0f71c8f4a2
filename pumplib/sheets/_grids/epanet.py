"""The pump curves of an EPANET input file, as a table."""

import math
import re
from collections import defaultdict
from typing import NamedTuple, TypeAlias

from pumplib.errors import InputError
from pumplib.sheets._grids.grid import Grid
from pumplib.sheets._numbers import WorkbookNumber
from pumplib.sheets._text import plain_text

_NETWORK = {b"JUNCTIONS", b"RESERVOIRS", b"TANKS", b"PIPES", b"PUMPS", b"CURVES"}
_SECTION = re.compile(
    rb"^[ \t]*\[(%b|TITLE|OPTIONS|END)\][ \t]*(?:;.*)?$" % b"|".join(sorted(_NETWORK)),
    re.IGNORECASE | re.MULTILINE,
)
# For each of EPANET's flow units: the table's, the factor to that, and the unit of head.
_UNITS = {
    "CFS": ("ft3/s", 1, "ft"),
    "GPM": ("gpm", 1, "ft"),
    "MGD": ("gpm", 1e6 / 1440, "ft"),
    "IMGD": ("igpm", 1e6 / 1440, "ft"),
    "AFD": ("ft3/s", 43_560 / 86_400, "ft"),
    "LPS": ("l/s", 1, "m"),
    "SI": ("l/s", 1, "m"),
    "LPM": ("l/min", 1, "m"),
    "MLD": ("m3/d", 1000, "m"),
    "CMH": ("m3/h", 1, "m"),
    "CMD": ("m3/d", 1, "m"),
    "CMS": ("m3/s", 1, "m"),
}


class _Line(NamedTuple):
    """``is_marked`` says that the comment ``;PUMP:`` stands above it."""

    at: int
    words: list[str]
    is_marked: bool

    def word(self, position: int) -> str:
        return self.words[position] if position < len(self.words) else ""


_Lines: TypeAlias = dict[str, list[_Line]]


def is_epanet(body: bytes) -> bool:
    if not _SECTION.search(body[:20_000]):
        return False
    names = {name.upper() for name in _SECTION.findall(body)}
    return bool(names & _NETWORK) and (len(names) > 1 or b";PUMP:" in body)


def read_epanet(text: str) -> Grid:
    """Each point stands at the index of its line, so that messages give the file's line numbers."""
    lines = text.split("\n")
    sections = _sections(lines)
    if "CONDUITS" in sections or any(
        s.word(0).upper() == "FLOW_UNITS" for s in sections["OPTIONS"]
    ):
        raise InputError("It is a SWMM model, which is not read. Save the pump's curve as CSV.")
    curves: _Lines = defaultdict(list)
    for line in sections["CURVES"]:
        curves[line.word(0)].append(line)
    warnings: list[str] = []
    pumps = _pumps_by_curve(sections, curves, warnings)
    if not pumps:
        raise InputError(
            "It is an EPANET file with no pump curve: no pump in [PUMPS] names a HEAD curve, "
            "and none in [CURVES] is marked ;PUMP:."
        )
    flow_unit, factor, head_unit = _units(sections["OPTIONS"])
    rows: list[list[str]] = [[] for _ in lines]
    headers = ["pump", f"flow ({flow_unit})", f"head ({head_unit})"]
    for curve, names in pumps.items():
        label = plain_text(names[0])
        if len(names) > 1:
            warnings.append(
                f"pumps {', '.join(names)} share curve {curve}, which is read once, as {label}."
            )
        if len(curves[curve]) == 1:
            warnings.append(
                f"row {curves[curve][0].at + 1}: the curve of pump {label} has one point. EPANET "
                "draws a curve through it, but only the point is read."
            )
        for line in curves[curve]:
            rows[line.at] = [label, _number(line, 1, factor), _number(line, 2)]
        for line in _efficiency_points(names, sections["ENERGY"], curves, warnings):
            headers[3:] = ["overall efficiency (%)"]  # EPANET's is wire-to-water.
            row = [label, _number(line, 1, factor), "", _number(line, 2)]
            if rows[line.at]:  # The line serves another pump too.
                rows.append(row)
            else:
                rows[line.at] = row
    rows = [row and row + [""] * (len(headers) - len(row)) for row in rows]
    rows[sections["CURVES"][0].at - 1] = headers
    return Grid(rows, kind="catalogue", split_by="pump", warnings=tuple(warnings))


def _sections(lines: list[str]) -> _Lines:
    sections: _Lines = defaultdict(list)
    name, is_marked = "", False
    for at, line in enumerate(lines):
        content, _, comment = line.partition(";")
        words = [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', content)]
        if not words:
            is_marked = is_marked or bool(re.match(r"\s*PUMP\s*:", comment, re.IGNORECASE))
            continue
        if words[0].startswith("["):
            name = words[0].strip("[]").upper()
            if name == "END":
                break
        else:
            sections[name].append(_Line(at, words, is_marked))
        is_marked = False
    return sections


def _units(settings: list[_Line]) -> tuple[str, float, str]:
    name = "GPM"
    for line in settings:
        if line.word(0).upper().startswith("UNIT") and line.word(1):
            name = line.word(1).upper()
            if name not in _UNITS:
                raise InputError(
                    f"row {line.at + 1}: {line.word(1)[:20]!r} is not one of EPANET's flow units: "
                    f"{', '.join(_UNITS)}."
                )
    return _UNITS[name]


def _pumps_by_curve(sections: _Lines, curves: _Lines, warnings: list[str]) -> dict[str, list[str]]:
    """The pumps that use each head curve. A marked curve that none uses goes by its own name."""
    pumps: dict[str, list[str]] = defaultdict(list)
    for line in sections["PUMPS"]:
        settings = dict(zip(map(str.upper, line.words[3::2]), line.words[4::2], strict=False))
        place = f"row {line.at + 1}: pump {line.word(0)}"
        if "HEAD" not in settings:
            warnings.append(f"{place} has no head curve, and is left out.")
        elif settings["HEAD"] not in curves:
            raise InputError(f"{place} uses curve {settings['HEAD']}, which is not in [CURVES].")
        else:
            pumps[settings["HEAD"]].append(line.word(0))
    # An editor marks a new curve as a pump's, whatever it is then used for.
    used = {*pumps, *(line.word(7) for line in sections["TANKS"] + sections["VALVES"])}
    used |= {line.word(5) for line in sections["VALVES"] if line.word(4).upper() == "GPV"}
    used |= {line.word(3) for line in sections["ENERGY"] if _names_efficiency(line)}
    taken = {line.word(0) for line in sections["PUMPS"]}
    for curve, (first, *_) in curves.items():
        if curve not in used and (first.is_marked or first.word(3).upper() == "PUMP"):
            pumps[curve] = [f"curve {curve}" if curve in taken else curve]
    return pumps


def _names_efficiency(line: _Line) -> bool:
    return line.word(0).upper() == "PUMP" and line.word(2).upper().startswith("EFFI")


def _efficiency_points(
    pumps: list[str], energy: list[_Line], curves: _Lines, warnings: list[str]
) -> list[_Line]:
    """The efficiency curve of pumps that share a head curve."""
    named = {line.word(3) for line in energy if _names_efficiency(line) and line.word(1) in pumps}
    if len(named) == 1 and named <= curves.keys():
        return curves[named.pop()]
    if named:
        why = "they differ" if len(named) > 1 else "it is not in [CURVES]"
        warnings.append(
            f"efficiency curve {', '.join(sorted(named))} of pump {', '.join(pumps)} is left out, "
            f"since {why}."
        )
    return []


def _number(line: _Line, position: int, factor: float = 1) -> WorkbookNumber:
    try:
        value = float(line.word(position))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(
            f"row {line.at + 1}: a point of a curve needs its name and two numbers with decimal "
            f"points, not {' '.join(line.words)[:60]!r}."
        )
    return WorkbookNumber(f"{value * factor:.12g}")
