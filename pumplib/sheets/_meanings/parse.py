"""Parse a file's tables: their metadata, their columns and all that is wrong with them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice

from pumplib.errors import InputError
from pumplib.sheets._grids.files import read_grids
from pumplib.sheets._grids.grid import Grid
from pumplib.sheets._headers import read_header, unit_in
from pumplib.sheets._meanings.columns import (
    CellParser,
    ColumnMapping,
    map_columns,
    matches_header,
    parse_column,
    table_decimal_mark,
)
from pumplib.sheets._meanings.metadata import TableMetadata, phases_in, read_metadata
from pumplib.sheets._meanings.resolver import ColumnResolver
from pumplib.sheets._regions.layout import find_tables
from pumplib.sheets._regions.table import TableRegion, is_value
from pumplib.sheets._text import one_per_line, shell_quote
from pumplib.sheets.options import MAX_POINTS, SheetOptions
from pumplib.sheets.quantities import parse_condition
from pumplib.sheets.questions import SheetError

_LOGGER_ROWS = 50
_MAX_PROBLEMS = 60
_NOT_WATER = re.compile(
    r"\b(?:fluid|liquid)e?\b[^.;,\d]{0,25}?"
    r"\b(?:oil|huile|glyc\w+|brine|saumure|sea ?water|eau de mer|diesel|gazole|gasoil|fuel)\b"
)
TOO_MANY_POINTS = (
    f"It is over the limit of {MAX_POINTS:,} points. If it is a logger file, name its time "
    "column, as in --column 'HEADER=time:s'"
)


@dataclass
class ParsedTable:
    """One table, with its columns mapped. Only a logger's table has ``time_columns``."""

    grid: Grid
    table: TableRegion
    columns: list[ColumnMapping]
    metadata: TableMetadata
    resolver: ColumnResolver
    time_columns: list[ColumnMapping]
    problems: list[str]
    options: SheetOptions

    @property
    def is_log(self) -> bool:
        return bool(self.time_columns)


@contextmanager
def errors_in_file(file: str) -> Iterator[None]:
    """Start the message of any ``InputError`` with the file's name."""
    try:
        yield
    except InputError as error:
        name = "".join(c if c.isprintable() else "?" for c in file)
        if isinstance(error, SheetError):
            raise SheetError(f"{name}: {error}", error.questions) from None
        raise InputError(f"{name}: {error}") from None


def raise_problems(problems: list[str]) -> None:
    """Raise all the problems at once, if there are any."""
    problems = list(dict.fromkeys(problems))
    if len(problems) == 1:
        raise InputError(problems[0])
    if problems:
        # Questions first, so that a flood of bad cells cannot hide a flag.
        shown = sorted(problems, key=lambda problem: "--column" not in problem)[:_MAX_PROBLEMS]
        more = [f"and {len(problems) - len(shown)} more."] if len(problems) > len(shown) else []
        raise InputError("\n  ".join([f"{len(problems)} problems.", *shown, *more]))


def parse_tables(
    data: bytes, options: SheetOptions, *, is_pump_test: bool = True
) -> list[ParsedTable]:
    """Parse each table of a text file, or of the one worksheet that is read."""
    _check_options(options)
    grids = read_grids(data, encoding=options.encoding)
    grid, tables = _choose_worksheet(grids, options)
    if grid.body is not None:  # A long file, of which only a sample has been split into cells.
        sampled = _parse_table(grid, tables[0], options, TableMetadata(), is_pump_test)
        if sampled.is_log and sampled.table.first_row is not None:
            _check_column_flags([sampled], options)
            return [sampled]
        # Twice the limit leaves room for headers and notes; the exact count comes later.
        if next(islice(re.finditer(rb"\d.*", grid.body), 2 * MAX_POINTS, None), None):
            raise InputError(TOO_MANY_POINTS)
        grid, tables = _choose_worksheet(
            read_grids(data, whole=True, encoding=options.encoding), options
        )
    parsed_tables: list[ParsedTable] = []
    for table in tables:
        previous = parsed_tables[-1].metadata if parsed_tables else TableMetadata()
        parsed_tables.append(_parse_table(grid, table, options, previous, is_pump_test))
    first = parsed_tables[0]
    first.metadata.warnings += _unused_worksheets(grids, first, options)
    _check_column_flags(parsed_tables, options)
    return parsed_tables


def parse_one_table(data: bytes, options: SheetOptions) -> ParsedTable:
    """The only table of a file that is not a pump test. Its problems are raised."""
    first, *others = parse_tables(data, options, is_pump_test=False)
    raise_problems(first.problems + ["It holds several tables. Keep one."] * bool(others))
    return first


def _unused_worksheets(
    grids: list[Grid], parsed: ParsedTable, options: SheetOptions
) -> Iterator[str]:
    """Warn of conditions on a worksheet without readings. They may be another test's."""
    for grid in grids:
        if grid.name == parsed.grid.name or any(sum(map(is_value, row)) > 2 for row in grid.rows):
            continue
        found = read_metadata(list(enumerate(grid.rows[:200], 1)), options, None, "").conditions
        if flags := [
            f"--set {name}={value.replace(' ', '')}"
            for name, value in found.items()
            if not parsed.resolver.is_known(name)
        ]:
            yield f"worksheet {grid.name!r} is not used. If it holds here, give {' '.join(flags)}"


def _check_options(options: SheetOptions) -> None:
    problems = []
    for header, text in {**options.known_columns, **options.columns}.items():
        try:
            parse_column(text)
        except InputError as error:
            problems.append(f"--column {shell_quote(f'{header}={text}')}: {error}")
    for name, text in options.conditions.items():
        try:
            parse_condition(name, text)
        except InputError as error:
            problems.append(f"--set: {error}")
    raise_problems(problems)


def _choose_worksheet(grids: list[Grid], options: SheetOptions) -> tuple[Grid, list[TableRegion]]:
    def is_known(header: str) -> bool:
        keys = (*options.columns, *options.known_columns)
        return bool(read_header(header).meanings) or any(matches_header(k, header) for k in keys)

    def flags(choices: list[Grid]) -> str:
        return one_per_line(f"--sheet {shell_quote(g.name)}" for g in choices if g.name)

    if options.sheet is not None:
        chosen = [grid for grid in grids if grid.name == options.sheet] or [
            grid for grid in grids if (grid.name or "").casefold() == options.sheet.casefold()
        ]
        if not chosen:
            raise InputError(f"It has no worksheet {options.sheet!r}.{flags(grids)}")
        grids = chosen
    found = [(grid, tables) for grid in grids if (tables := find_tables(grid, is_known))]
    if len(found) > 1:
        found = [
            (grid, tables)
            for grid, tables in found
            if sum(is_known(raw.header) for raw in tables[0].raw_columns) > 1
        ] or found
    if len(found) > 1:
        raise InputError(f"Several worksheets hold a table. Choose:{flags([g for g, _ in found])}")
    if not found:
        raise InputError(
            "No table of readings was found. It needs headers such as `Q (m3/h)` and `H (m)`, "
            "with numbers below or beside them. `pumplib blank` writes a sheet to fill in."
        )
    return found[0]


def _parse_table(
    grid: Grid,
    table: TableRegion,
    options: SheetOptions,
    previous: TableMetadata,
    is_pump_test: bool,
) -> ParsedTable:
    decimal_mark = table_decimal_mark(table, grid)
    metadata = read_metadata(table.other_rows, options, decimal_mark, grid.delimiter)
    columns = map_columns(table, options)
    meanings = {column.meaning for column in columns}
    # A table keeps the conditions of the one above it, but not the speed if it mentions its own.
    implied = {k: v for k, v in previous.conditions.items() if k != "speed" or not metadata.speeds}
    if len(metadata.speeds) == 1 and "speed" not in meanings and (speed := min(metadata.speeds)):
        implied["speed"] = speed
    prose = "; ".join([metadata.title or "", *metadata.text]).casefold()
    if "current" in meanings and "phases" not in options.known_conditions and phases_in(prose):
        implied["phases"] = phases_in(prose)
    metadata.conditions = implied | metadata.conditions
    metadata.date = metadata.date or previous.date
    conditions = {*metadata.conditions, *options.conditions, *options.known_conditions}
    kind = options.kind or ("catalogue" if table.is_catalogue else None)
    resolver = ColumnResolver(columns, conditions, kind)
    # Beside a volume, a time is the time taken to collect it.
    if resolver.find("volume") or ("volume" in conditions and not resolver.find("flow")):
        for column in resolver.find("time?"):
            is_long = len(table.places) >= _LOGGER_ROWS and resolver.find("flow")
            if not (column.set_by_user or is_long or ":" in "".join(column.raw.cells)):
                column.meaning = "fill_time"
    time_columns = _time_columns(resolver, table, options)
    parser = CellParser(table, options.decimal, decimal_mark)
    parser.parse_all(columns)
    if time_columns:
        _allow_lost_samples(columns)
        time = time_columns[-1]
        if not re.search(r"\d[-/:]\d", "".join(time.raw.cells)):  # Numbers, not timestamps.
            parser.parse(time, time.raw.cells)
            _allow_lost_samples(time_columns)
            if time.unit is None:
                time.ask("it has no unit. Give s, ms, min, h or d, as in:", ["time?"])
    is_absolute = re.search(r"press\w+ (?:are |sont )?absolu|absolute press", prose)
    resolver.resolve(is_pump_test=is_pump_test, mentions_absolute=bool(is_absolute))
    metadata.warnings += resolver.warnings
    problems = table.problems + metadata.problems + [p for c in columns for p in c.problems]
    if (liquid := _NOT_WATER.search(prose)) and is_pump_test and not resolver.is_known("density"):
        problems.append(
            f"The sheet says {liquid[0]!r}, so the density of water will not do. "
            "State the liquid's own, as in --set density=850kg/m3"
        )
    if options.logger and not time_columns:
        problems.append(
            "A logger file needs a time column. Name it, as in --column 'HEADER=time:s'"
        )
    return ParsedTable(grid, table, columns, metadata, resolver, time_columns, problems, options)


def _time_columns(
    resolver: ColumnResolver, table: TableRegion, options: SheetOptions
) -> list[ColumnMapping]:
    """The columns that time a logger's samples; none if the rows are points."""
    dates, times = resolver.find("date"), resolver.find("time?")
    if options.logger is False or (options.logger is None and len(table.places) < _LOGGER_ROWS):
        return []
    times.sort(key=lambda column: not column.set_by_user)
    if not times:
        return [date for date in dates[:1] if options.logger or ":" in "".join(date.raw.cells)]
    if re.match(r"\d+:\d", next(filter(None, times[0].raw.cells), "")):
        return dates[:1] + times[:1]
    times[0].unit = times[0].unit or unit_in(times[0].header.unit, "time")
    return times[:1]


def _allow_lost_samples(columns: list[ColumnMapping]) -> None:
    """A logger may write ERR now and then. Such samples are counted as they are loaded."""
    for column in columns:
        lost = [problem for problem in column.problems if "is not a number" in problem]
        if len(lost) <= len(column.cells) / 20:
            column.problems = [problem for problem in column.problems if problem not in lost]


def _check_column_flags(tables: list[ParsedTable], options: SheetOptions) -> None:
    """Add a problem for each ``--column`` flag that matches no column."""
    columns = [column.raw for parsed in tables for column in parsed.columns]
    for key in options.columns:
        if not any(key == f"#{c.index + 1}" or matches_header(key, c.header) for c in columns):
            headers = ", ".join(dict.fromkeys(repr(column.header[:60]) for column in columns[:40]))
            tables[0].problems.append(f"--column names {key!r}, but the headers are {headers}.")
