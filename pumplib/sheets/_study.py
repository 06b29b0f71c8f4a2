"""Everything that can be said of a file's tables before any point is taken from them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import islice

from pumplib.errors import InputError
from pumplib.sheets._columns import (
    Slot,
    fill,
    name_slots,
    names,
    parse_column,
    read_cells,
    sheet_mark,
)
from pumplib.sheets._files import Grid, read_grids
from pumplib.sheets._headers import read_header, unit_in
from pumplib.sheets._layout import find_tables
from pumplib.sheets._markup import quoted
from pumplib.sheets._remarks import Remarks, phases_in, read_remarks
from pumplib.sheets._settle import Settler
from pumplib.sheets._table import TableRegion, is_value
from pumplib.sheets.options import MAX_POINTS, SheetOptions
from pumplib.sheets.quantities import parse_condition

_LOGGER_ROWS = 50
_MOST_PROBLEMS = 60
_NOT_WATER = re.compile(
    r"\b(?:fluid|liquid)e?\b[^.;,\d]{0,25}?"
    r"\b(?:oil|huile|glyc\w+|brine|saumure|sea ?water|eau de mer|diesel|gazole|gasoil|fuel)\b"
)
TOO_MANY_POINTS = (
    f"It is over the limit of {MAX_POINTS:,} points. If it is a logger file, name its time "
    "column, as in --column 'HEADER=time:s'"
)


@dataclass
class Study:
    """One table, understood. ``clock`` holds a logger's date and time columns."""

    grid: Grid
    table: TableRegion
    slots: list[Slot]
    remarks: Remarks
    settler: Settler
    clock: list[Slot]
    problems: list[str]


@contextmanager
def naming(file: str) -> Iterator[None]:
    """Put the file's name at the head of what is wrong with it."""
    try:
        yield
    except InputError as error:
        name = "".join(c if c.isprintable() else "?" for c in file)
        raise InputError(f"{name}: {error}") from None


def refuse(problems: list[str]) -> None:
    """Raise all the problems at once, if there are any."""
    problems = list(dict.fromkeys(problems))
    if len(problems) == 1:
        raise InputError(problems[0])
    if problems:
        # Questions first, so that a flood of bad cells cannot hide a flag.
        shown = sorted(problems, key=lambda problem: "--column" not in problem)[:_MOST_PROBLEMS]
        more = [f"and {len(problems) - len(shown)} more."] if len(problems) > len(shown) else []
        raise InputError("\n  ".join([f"{len(problems)} problems.", *shown, *more]))


def study_file(data: bytes, options: SheetOptions, *, is_pump_test: bool = True) -> list[Study]:
    """Each table of the file's one worksheet that matters."""
    _check(options)
    grids = read_grids(data)
    grid, tables = _choose(grids, options)
    if grid.body is not None:
        sampled = _study(grid, tables[0], options, Remarks(), is_pump_test)
        if sampled.clock and sampled.table.first_row is not None:
            return _with_unused_flags([sampled], options)
        # Twice the limit leaves room for headers and remarks; the exact count comes later.
        if next(islice(re.finditer(rb"\d.*", grid.body), 2 * MAX_POINTS, None), None):
            raise InputError(TOO_MANY_POINTS)
        grid, tables = _choose(read_grids(data, whole=True), options)
    studies: list[Study] = []
    for table in tables:
        before = studies[-1].remarks if studies else Remarks()
        studies.append(_study(grid, table, options, before, is_pump_test))
    studies[0].remarks.warnings += _elsewhere(grids, studies[0], options)
    return _with_unused_flags(studies, options)


def _elsewhere(grids: list[Grid], study: Study, options: SheetOptions) -> Iterator[str]:
    """Conditions on a worksheet without readings. They may be another test's, so are not taken."""
    for grid in grids:
        if grid.name == study.grid.name or any(sum(map(is_value, row)) > 2 for row in grid.rows):
            continue
        found = read_remarks(list(enumerate(grid.rows[:200], 1)), options, None, "").conditions
        if flags := [
            f"--set {name}={value.replace(' ', '')}"
            for name, value in found.items()
            if not study.settler.knows(name)
        ]:
            yield f"worksheet {grid.name!r} is not used. If it holds here, give {' '.join(flags)}"


def _check(options: SheetOptions) -> None:
    problems = []
    for header, text in {**options.known_columns, **options.columns}.items():
        try:
            parse_column(text)
        except InputError as error:
            problems.append(f"--column {quoted(f'{header}={text}')}: {error}")
    for name, text in options.conditions.items():
        try:
            parse_condition(name, text)
        except InputError as error:
            problems.append(f"--set: {error}")
    refuse(problems)


def _choose(grids: list[Grid], options: SheetOptions) -> tuple[Grid, list[TableRegion]]:
    def is_named(header: str) -> bool:
        return any(names(key, header) for key in (*options.columns, *options.known_columns))

    def flags(choices: list[Grid]) -> str:
        return "".join(f"\n      --sheet {quoted(g.name)}" for g in choices if g.name)

    if options.sheet is not None:
        chosen = [grid for grid in grids if grid.name == options.sheet] or [
            grid for grid in grids if (grid.name or "").casefold() == options.sheet.casefold()
        ]
        if not chosen:
            raise InputError(f"It has no worksheet {options.sheet!r}.{flags(grids)}")
        grids = chosen
    found = [(grid, tables) for grid in grids if (tables := find_tables(grid, is_named))]
    if len(found) > 1:
        found = [
            (grid, tables)
            for grid, tables in found
            if sum(
                bool(read_header(f.header).meanings) or is_named(f.header) for f in tables[0].fields
            )
            > 1
        ] or found
    if len(found) > 1:
        raise InputError(f"Several worksheets hold a table. Choose:{flags([g for g, _ in found])}")
    if not found:
        raise InputError(
            "No table of readings was found. It needs headers such as `Q (m3/h)` and `H (m)`, "
            "with numbers below or beside them. `pumplib blank` writes a sheet to fill in."
        )
    return found[0]


def _study(
    grid: Grid, table: TableRegion, options: SheetOptions, before: Remarks, is_pump_test: bool
) -> Study:
    mark = sheet_mark(table, grid)
    remarks = read_remarks(table.lines, options, mark, grid.delimiter)
    slots = name_slots(table, options)
    # A table keeps the conditions of the one above it, unless it speaks of its own speed.
    kept = {k: v for k, v in before.conditions.items() if k != "speed" or not remarks.speeds}
    if len(remarks.speeds) == 1 and all(slot.meaning != "speed" for slot in slots):
        kept |= {"speed": speed} if (speed := min(remarks.speeds)) else {}
    said = "; ".join([remarks.title or "", *remarks.text]).casefold()
    if any(slot.meaning == "current" for slot in slots) and (phases := phases_in(said)):
        kept |= {} if "phases" in options.known_conditions else {"phases": phases}
    remarks = replace(
        remarks, date=remarks.date or before.date, conditions=kept | remarks.conditions
    )
    stated = {*remarks.conditions, *options.conditions, *options.known_conditions}
    settler = Settler(slots, stated, options.kind or ("catalogue" if table.is_catalogue else None))
    if settler.having("volume") or ("volume" in stated and not settler.having("flow")):
        for slot in settler.having("time?"):
            is_long = len(table.places) >= _LOGGER_ROWS and settler.having("flow")
            if not (slot.is_stated or is_long or ":" in "".join(slot.source.cells)):
                slot.meaning = "fill_time"
    clock = _clock(settler, table, options)
    read_cells(slots, table, options, mark)
    if clock:
        _forgive_lost_samples(slots)
        if not re.search(r"\d[-/:]\d", "".join(clock[-1].source.cells)):
            fill(clock[-1], clock[-1].source.cells, table, options, mark)
            _forgive_lost_samples(clock)
            if clock[-1].unit is None:
                clock[-1].ask("it has no unit. Give s, ms, min, h or d, as in:", ["time?"])
    is_absolute = re.search(r"press\w+ (?:are |sont )?absolu|absolute press", said)
    settler.settle(is_pump_test=is_pump_test, mentions_absolute=bool(is_absolute))
    remarks.warnings += settler.doubts
    problems = table.problems + remarks.problems + [p for slot in slots for p in slot.problems]
    if (liquid := _NOT_WATER.search(said)) and is_pump_test and not settler.knows("density"):
        problems.append(
            f"The sheet says {liquid[0]!r}, so the density of water will not do. "
            "State the liquid's own, as in --set density=850kg/m3"
        )
    if options.logger and not clock:
        problems.append(
            "A logger file needs a time column. Name it, as in --column 'HEADER=time:s'"
        )
    return Study(grid, table, slots, remarks, settler, clock, problems)


def _clock(settler: Settler, table: TableRegion, options: SheetOptions) -> list[Slot]:
    """The columns that time a logger's samples; none if the rows are points."""
    dates, times = settler.having("date"), settler.having("time?")
    if options.logger is False or (options.logger is None and len(table.places) < _LOGGER_ROWS):
        return []
    times.sort(key=lambda slot: not slot.is_stated)
    if not times:
        return [slot for slot in dates[:1] if options.logger or ":" in "".join(slot.source.cells)]
    if re.match(r"\d+:\d", next(filter(None, times[0].source.cells), "")):
        return dates[:1] + times[:1]
    times[0].unit = times[0].unit or unit_in(times[0].header.unit, "time")
    return times[:1]


def _forgive_lost_samples(slots: list[Slot]) -> None:
    """A logger may write ERR now and then. Such samples are counted as they are loaded."""
    for slot in slots:
        lost = [problem for problem in slot.problems if "is not a number" in problem]
        if len(lost) <= len(slot.cells) / 20:
            slot.problems = [problem for problem in slot.problems if problem not in lost]


def _with_unused_flags(studies: list[Study], options: SheetOptions) -> list[Study]:
    slots = [slot for study in studies for slot in study.slots]
    for key in options.columns:
        if not any(key == f"#{s.source.index + 1}" or names(key, s.header.text) for s in slots):
            headers = ", ".join(dict.fromkeys(repr(slot.header.text[:60]) for slot in slots[:40]))
            studies[0].problems.append(f"--column names {key!r}, but the headers are {headers}.")
    return studies
