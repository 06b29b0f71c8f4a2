"""Read a sheet as it was saved: its readings, conditions and printed values."""

import os
import warnings
from collections import Counter
from dataclasses import replace
from pathlib import Path

from pumplib.errors import InputError, PumplibWarning
from pumplib.sheets import options as limits
from pumplib.sheets._grids.files import read_bytes
from pumplib.sheets._meanings.parse import errors_in_file, parse_tables
from pumplib.sheets._meanings.table import ParsedTable
from pumplib.sheets._runs import missing
from pumplib.sheets._runs.check import RunPoints, find_runs
from pumplib.sheets._runs.sheet import Sheet, SheetBuilder
from pumplib.sheets._runs.steady import steady_points
from pumplib.sheets._vocabulary import with_words
from pumplib.sheets.logger import load_log
from pumplib.sheets.options import SheetOptions
from pumplib.sheets.questions import Answer, Question, SheetError, raise_questions
from pumplib.sheets.windows import Window

__all__ = ["Sheet", "read_sheet"]


def read_sheet(
    path: str | os.PathLike[str], options: SheetOptions | None = None, *, to_reduce: bool = False
) -> list[Sheet]:
    """The runs in a file: one for each curve that it holds.

    Parameters
    ----------
    path
        The file; docs/sheets.md lists the formats.
    options
        What the file does not say, such as a column's meaning or the decimal mark.
    to_reduce
        Whether to ask for what only the results need, such as the voltage beside a current.

    Raises
    ------
    SheetError
        With every question, each with its place and the answers to it.
    """
    options = options or SheetOptions()
    with errors_in_file(os.fspath(path)), with_words(options.words):
        data = read_bytes(path)
        tables = parse_tables(data, options)
        for parsed in tables:
            parsed.questions += missing.missing_conditions(parsed) + missing.missing_readings(
                parsed
            )
            parsed.questions += missing.missing_for_results(parsed) if to_reduce else []
        windows = [_average_log(parsed) if parsed.is_log else [] for parsed in tables]
        runs = find_runs([parsed for parsed in tables if _can_be_split(parsed)])
        raise_questions(_with_encoding_hint(_questions(tables), tables[0], data))
        if not runs:
            raise InputError("No part of it stays steady. If each row is a point, give --no-logger")
        sheets = []
        for parsed, own_windows, name in zip(tables, windows, _table_names(tables), strict=True):
            _warn(path, parsed)
            builder = SheetBuilder(parsed, own_windows, data)
            sheets += [builder.build(r, _part(name, r)) for r in runs if r.parsed is parsed]
        return sheets


def _can_be_split(parsed: ParsedTable) -> bool:
    """Whether its points can be checked now, so that their questions come in the same round."""
    if not parsed.questions:
        return True
    return not parsed.is_log and bool(parsed.resolver.find("flow", "mass_flow", "fill_time"))


def _questions(tables: list[ParsedTable]) -> list[Question]:
    """All the tables' questions. What one flag answers for several tables is asked once."""
    found: list[Question] = []
    asked: set[frozenset[str]] = set()
    has_worksheets = len({parsed.grid.name for parsed in tables}) > 1
    for parsed in tables:
        keys = [frozenset(map(_subject, q.answers)) - {""} for q in parsed.questions]
        for question, key in zip(parsed.questions, keys, strict=True):
            if key and key in asked:
                continue
            if has_worksheets and question.where:
                # The rows of one worksheet say nothing of the others'.
                answers = tuple(answer for answer in question.answers if answer.option != "rows")
                where = f"worksheet {parsed.grid.name!r}, {question.where}"
                question = Question(where, question.why, answers)
            found.append(question)
        asked.update(keys)
    return found


def _subject(answer: Answer) -> str:
    return answer.key or ("split_by" if answer.option == "split_by" else "")


def _with_encoding_hint(
    questions: list[Question], parsed: ParsedTable, data: bytes
) -> list[Question]:
    """The questions, with a word on the encoding if that was guessed and a header has accents."""
    unclear = next((q for q in questions if q.answers and not q.where.isascii()), None)
    is_guessed = parsed.grid.name is None and not parsed.options.encoding
    if not (unclear and is_guessed and unclear.where.count("'") > 1):
        return questions
    if (
        "\ufffd" not in data[:20_000].decode(errors="replace").rstrip("\ufffd")
        or b"\0" in data[:200]
    ):
        return questions
    hint = "If its letters look wrong, name the file's encoding, as in --encoding cp1250. Otherwise"
    changed = replace(unclear, why=f"{hint} {unclear.why}")
    return [changed if question is unclear else question for question in questions]


def _table_names(tables: list[ParsedTable]) -> list[str]:
    """What tells each table from the others of its worksheet: its label, or else its number."""
    counts = Counter(parsed.grid.name for parsed in tables)
    labels = Counter((parsed.grid.name, parsed.table.label) for parsed in tables)
    names, seen = [], Counter[str | None]()
    for parsed in tables:
        worksheet, label = parsed.grid.name, parsed.table.label
        seen[worksheet] += 1
        name = label if label and labels[worksheet, label] == 1 else str(seen[worksheet])
        names.append(name if counts[worksheet] > 1 else "")
    return names


def _part(table_name: str, run: RunPoints) -> str:
    return "-".join(filter(None, [table_name, run.label]))


def _warn(path: str | os.PathLike[str], parsed: ParsedTable) -> None:
    worksheet = f", worksheet {parsed.grid.name!r}" if parsed.options.all_sheets else ""
    name = Path(path).name + (worksheet if parsed.grid.name else "")
    for message in parsed.metadata.warnings + ([] if parsed.is_log else parsed.table.warnings):
        place = Path(path).name if "worksheet '" in message else name
        warnings.warn(f"{place}, {message}", PumplibWarning, stacklevel=3)


def _average_log(parsed: ParsedTable) -> list[Window]:
    """Replace a log's samples by the means of its steady windows, or add the question why not."""
    time = parsed.time_columns[-1]
    if time.questions or time.bad_cells or any(not q.answers for q in parsed.questions):
        return []
    try:
        log = load_log(parsed)
    except SheetError as error:
        parsed.questions += error.questions
        return []
    if parsed.questions:
        return []
    means, windows = steady_points(log)
    spans = {window.point: (window.start_s, window.end_s) for window in windows}
    if not spans and parsed.table.label:
        parsed.metadata.warnings.append(f"{parsed.table.label}: left out; it is never steady.")
    elif not spans:
        why = (
            "It looks like a logger file, but nothing in it stays steady for five seconds and "
            "five samples. If each row is a point, give:"
        )
        parsed.questions.append(Question("", why, (Answer("logger", False),)))
    elif len(spans) > limits.MAX_POINTS:
        why = f"It is over the limit of {limits.MAX_POINTS:,} points. Split it."
        parsed.questions.append(Question("", why))
    for column in parsed.columns:
        column.cells = means.get(column.meaning, [])
    parsed.table.places = [f"{start:.10g} s to {end:.10g} s" for start, end in spans.values()]
    parsed.table.row_numbers, parsed.table.breaks = [], {}
    parsed.metadata.date = parsed.metadata.date or (log.start.date() if log.start else None)
    time.reason = f"{len(log.time)} samples, in {len(spans)} steady windows"
    return windows
