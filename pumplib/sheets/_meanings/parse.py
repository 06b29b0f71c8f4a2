"""From a file's bytes to its parsed tables."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice

from pumplib.errors import InputError
from pumplib.sheets._grids.encodings import EncodingError
from pumplib.sheets._grids.files import read_grids
from pumplib.sheets._grids.grid import Grid
from pumplib.sheets._headers import unit_in
from pumplib.sheets._meanings import worksheets
from pumplib.sheets._meanings.columns import (
    ALL_UNKNOWN,
    ColumnMapping,
    matches_header,
    parse_column,
    spec_of_unknown,
    stated_spec,
)
from pumplib.sheets._meanings.metadata import TableMetadata
from pumplib.sheets._meanings.table import (
    ParsedTable,
    parse_table,
    possible_times,
)
from pumplib.sheets._meanings.worksheets import Worksheet
from pumplib.sheets._regions.table import Search
from pumplib.sheets.options import (
    MAX_POINTS,
    MAX_TABLE_POINTS,
    SheetOptions,
    row_range,
    stated_conditions,
)
from pumplib.sheets.quantities import FLOWS, HEADS, parse_condition
from pumplib.sheets.questions import Answer, Question, SheetError, raise_questions

HEADS_OR_THROAT = (*HEADS, "throat_pressure", "throat_vacuum")


@contextmanager
def errors_in_file(file: str) -> Iterator[None]:
    """Start the message of any ``InputError`` with the file's name, and make it a question."""
    try:
        yield
    except InputError as error:
        name = "".join(c if c.isprintable() else "?" for c in file)
        questions = error.questions if isinstance(error, SheetError) else [Question("", str(error))]
        raise SheetError(f"{name}: {error}", questions) from None


def parse_tables(
    data: bytes, options: SheetOptions, *, is_pump_test: bool = True
) -> list[ParsedTable]:
    """Parse each table of a text file, or of the worksheets that are read."""
    check_options(options)
    try:
        grids = read_grids(data, encoding=options.encoding)
    except EncodingError:
        if "encoding" not in options.remembered:
            raise
        return parse_tables(data, replace(options, encoding=None), is_pump_test=is_pump_test)
    search = _search(options)
    found = worksheets.worksheets_with_tables(grids, search, options)
    if not found and "rows" in options.remembered:
        return parse_tables(data, replace(options, rows=None), is_pump_test=is_pump_test)
    if not found:
        raise_questions([_no_table(options)])
    questions = []
    if len(found) > 1 and not (options.all_sheets and is_pump_test):
        best, question = worksheets.ask_which_worksheet(found, search)
        answers = tuple(a for a in question.answers if is_pump_test or a.option == "sheet")
        found, questions = [best], [replace(question, answers=answers)]
    if any(each.grid.body is not None for each in found):
        if len(found) == 1 and (log := _long_log(found[0], options, is_pump_test)):
            _account_for_worksheets(grids, [log], options)
            log.questions += questions + _unmatched_flags([log], options)
            return [log]
        names = {each.grid.name for each in found}
        grids = read_grids(data, whole=True, encoding=options.encoding)
        found = worksheets.worksheets_with_tables(grids, search, options)
        found = [each for each in found if each.grid.name in names]
        raise_questions([] if found else [_no_table(options)])
    tables = [table for each in found for table in _parse_worksheet(each, options, is_pump_test)]
    questions += [] if questions else _unmatched_flags(tables, options)
    kept = _tables_to_read(tables, is_pump_test)
    kept[0].questions[:0] = questions
    _account_for_worksheets(grids, kept, options)
    return kept


def parse_one_table(data: bytes, options: SheetOptions) -> ParsedTable:
    """The only table of a file that is not a pump test. Its questions are raised."""
    first, *others = tables = parse_tables(data, options, is_pump_test=False)
    rows = [parsed.table.row_numbers for parsed in tables]
    answers = tuple(Answer("rows", f"{each[0]}:{each[-1]}") for each in rows if each)
    several = [Question("", "It holds several tables. Keep one.", answers)] if others else []
    raise_questions(first.questions + several)
    return first


def too_many_points(parsed: ParsedTable, splits: tuple[Answer, ...] = ()) -> Question:
    """The question for a run over the limit. ``splits`` are the ways to part it."""
    why = (
        f"It is over the limit of {MAX_POINTS:,} points. If it is a logger file, name its time "
        "column, as in:"
    )
    return Question("", why, possible_times(parsed) + splits)


def find_column(parsed: ParsedTable, name: str) -> ColumnMapping | None:
    """The column that a flag names by its header, its number or its quantity."""
    columns = parsed.columns
    found = [c for c in columns if name in (c.header.text, f"#{c.raw.index + 1}")]
    found += [c for c in columns if matches_header(name, c.header.text)]
    found += [c for c in columns if name == c.meaning]
    return found[0] if found else None


def _search(options: SheetOptions) -> Search:
    def stated(header: str, index: int) -> str | None:
        spec = stated_spec(header, index, options)
        spec = spec or (spec_of_unknown(header, options) if index >= 0 else None)
        return spec[0] if spec else None

    return Search(stated, None if options.rows is None else row_range(options.rows))


def _no_table(options: SheetOptions) -> Question:
    if options.rows:
        return Question("", f"No readings were found in --rows {options.rows}.")
    why = (
        "No table of readings was found. It needs headers such as `Q (m3/h)` and `H (m)`, "
        "with numbers below or beside them. `pumplib blank` writes a sheet to fill in."
    )
    return Question("", why)


def _long_log(
    worksheet: Worksheet, options: SheetOptions, is_pump_test: bool
) -> ParsedTable | None:
    """A long file's table, from a sample of its rows; None if all its cells must be split."""
    grid, tables = worksheet
    assert grid.body is not None
    sampled = parse_table(grid, tables[0], options, TableMetadata(), is_pump_test=is_pump_test)
    is_plain_log = sampled.is_log and sampled.table.first_row is not None
    if is_plain_log and not _label_column(sampled):
        return sampled
    beyond_limit = islice(re.finditer(rb"\d.*", grid.body), MAX_TABLE_POINTS, None)
    if not (is_plain_log or options.rows) and next(beyond_limit, None):
        raise_questions([*sampled.questions, too_many_points(sampled)])
    return None


def _label_column(parsed: ParsedTable) -> ColumnMapping | None:
    """The column that parts a log, if averaging would lose it."""
    column = find_column(parsed, parsed.options.split_by) if parsed.options.split_by else None
    return column if column and parsed.is_log and not column.meaning else None


def _parse_worksheet(
    worksheet: Worksheet, options: SheetOptions, is_pump_test: bool
) -> Iterator[ParsedTable]:
    previous = TableMetadata()
    for table in worksheet.tables:
        parsed = parse_table(worksheet.grid, table, options, previous, is_pump_test=is_pump_test)
        if column := _label_column(parsed):
            groups: dict[str, list[int]] = {}
            for point, cell in enumerate(column.raw.cells):
                groups.setdefault(cell, []).append(point)
            as_log = replace(options, logger=True)
            for label, points in groups.items():
                part = replace(table.with_points(points), label=label or "blank")
                yield parse_table(worksheet.grid, part, as_log, previous, is_pump_test=is_pump_test)
        else:
            yield parsed
        previous = parsed.metadata


def _tables_to_read(tables: list[ParsedTable], is_pump_test: bool) -> list[ParsedTable]:
    """The tables with points; and beside a pump test, only pump tests. The others are listed."""

    def has_flow(parsed: ParsedTable) -> bool:
        return any(map(parsed.resolver.is_known, (*FLOWS, "fill_time")))

    def has_head(parsed: ParsedTable) -> bool:
        return bool(parsed.resolver.find(*HEADS_OR_THROAT)) or parsed.resolver.kind in (
            "venturi",
            "catalogue",
        )

    def may_be_test(parsed: ParsedTable) -> bool:
        has_questions = any(column.questions and not column.meaning for column in parsed.columns)
        if has_flow(parsed):
            return has_head(parsed) or has_questions
        has_flow_unit = any(c.unit_text and unit_in(c.unit_text, "flow") for c in parsed.columns)
        return has_questions and (has_head(parsed) or has_flow_unit)

    kept = [parsed for parsed in tables if parsed.table.places]
    if is_pump_test and any(has_flow(parsed) and has_head(parsed) for parsed in kept):
        kept = [parsed for parsed in kept if may_be_test(parsed)]
    first = kept[0]
    for parsed in tables:
        if not parsed.table.places:
            first.table.left_out += parsed.table.left_out
        elif not any(parsed is each for each in kept):
            worksheet = f" of worksheet {parsed.grid.name!r}" * (parsed.grid is not first.grid)
            lacking = "head" if has_flow(parsed) else "flow"
            first.metadata.warnings.append(
                f"{parsed.table.where()}{worksheet}: left out, since this table has no {lacking}."
            )
    return kept


def _account_for_worksheets(
    grids: list[Grid], tables: list[ParsedTable], options: SheetOptions
) -> None:
    first, read = tables[0], {parsed.grid.name: parsed.grid for parsed in tables}
    unread = [grid for grid in grids if grid.name not in read]
    first.metadata.warnings += [warning for grid in read.values() for warning in grid.warnings]
    first.metadata.warnings += worksheets.conditions_elsewhere(unread, first.resolver, options)
    first.table.left_out += worksheets.describe_unread(unread)
    if "rows" in options.remembered:
        first.metadata.warnings += [
            f"{line.partition(' -> ')[0]}: left out, since the rig remembers --rows "
            f"{options.rows}. To read all the rows, give --rows 1:"
            for parsed in tables
            for line in parsed.table.left_out
            if "--rows" in line
        ]


def check_options(options: SheetOptions) -> None:
    """Refuse options that no sheet could satisfy."""
    questions = []
    if options.rows is not None:
        row_range(options.rows)
    for header, text in {**options.known_columns, **options.columns}.items():
        try:
            parse_column(text)
        except InputError as error:
            questions.append(Question(Answer("column", text, header).flag, str(error)))
    for name, text in stated_conditions(options).items():
        try:
            parse_condition(name, text)
        except InputError as error:
            questions.append(Question("--set", str(error)))
    if options.all_sheets and options.sheet is not None:
        questions.append(Question("", "Give --sheet or --all-sheets, not both."))
    raise_questions(questions)


def _unmatched_flags(tables: list[ParsedTable], options: SheetOptions) -> list[Question]:
    """A question for each ``--column`` flag that matches no column."""
    columns = [raw for parsed in tables for raw in parsed.table.raw_columns]
    named = [repr(raw.header[:60]) if raw.header else f"#{raw.index + 1}" for raw in columns]
    headers = ", ".join(list(dict.fromkeys(named))[:40])
    return [
        Question("", f"--column names {key!r}, but the headers are {headers}.")
        for key in options.columns
        if key != ALL_UNKNOWN
        and not any(key == f"#{c.index + 1}" or matches_header(key, c.header) for c in columns)
    ]
