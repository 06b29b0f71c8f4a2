"""A workbook for people who have no pumplib."""

import datetime
import math
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import XlsxWriterException

from pumplib.archive.query import Archive
from pumplib.errors import InputError, PumplibError
from pumplib.export._tables import choose_runs, citation, credits, export_tables
from pumplib.export._target import new_file
from pumplib.lab.columns import split_unit

_SHEETS = (
    "runs",
    "points",
    "uncertainties",
    "unrated_inputs",
    "best_points",
    "curves",
    "curve_choices",
    "npsh_required",
    "drops",
    "verdicts",
    "findings",
    "readings",
    "corrections",
    "conditions",
    "simulation_warnings",
    "pumps",
    "instruments",
)
_MAX_ROWS, _MAX_CHARACTERS = 1_048_575, 32_767
_WORDS = {"npsh": "NPSH", "npsh3": "NPSH3", "u95": "± 95 %", "sha256": "SHA-256"}


def export_xlsx(
    archive: Archive,
    out: str | os.PathLike[str],
    runs: Sequence[str] = (),
    *,
    pumps: Sequence[str] = (),
    replace: bool = False,
) -> None:
    """Write a sheet for each main table, with credit and a glossary. Text is never a formula.

    Parameters
    ----------
    archive
        The open archive.
    out
        The file to write, ending in ``.xlsx``, outside ``labdata/``.
    runs, pumps
        Ids of runs, and of pumps whose runs are all exported. With neither, the whole lab.
    replace
        Whether to overwrite ``out`` if it exists.
    """
    tables = export_tables(archive, choose_runs(archive, runs, pumps))
    glossary: list[Sequence[object]] = []
    with new_file(archive.lab, out, ".xlsx", replace) as draft:
        book = _Workbook(draft)
        for table in (tables[name] for name in _SHEETS if name in tables):
            _, rows = archive.rows(f"{table.query} ORDER BY ALL LIMIT {_MAX_ROWS + 1}")
            if len(rows) > _MAX_ROWS:
                raise InputError(
                    f"Excel cannot hold so many rows of {table.name}. "
                    "Name some runs or a --pump, or export Parquet."
                )
            if rows:
                title = _heading(table.name)
                book.sheet(title, [_heading(field.name) for field in table.fields], rows)
                glossary.append((title, None, table.name, table.description))
                glossary += [(title, _heading(f.name), f.name, f.description) for f in table.fields]
        book.sheet("Glossary", ["Sheet", "Column", "Name in SQL", "Meaning"], glossary)
        sources = credits(archive, tables["sources"])
        terms = [(s["source"], citation(s), s["licence"], s["note"], s["notice"]) for s in sources]
        book.sheet("Credit", ["Source", "Cite as", "Licence", "Note", "Notice"], terms)
        book.close(archive.value("SELECT coalesce(min(lab_name), '') FROM archive_info"))


def _heading(name: str) -> str:
    stem, unit = split_unit(name)
    words = " ".join(_WORDS.get(word, word) for word in stem.split("_"))
    return words[0].upper() + words[1:] + (f", {unit}" if unit else "")


class _Workbook:
    def __init__(self, path: Path) -> None:
        self.book = xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": str(path.parent)})
        self.header = self.book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EEF2"})
        # Formatted as text, it stays text when someone edits the cell, too.
        self.text = self.book.add_format({"num_format": "@"})
        self.long_text = self.book.add_format()
        self.date = self.book.add_format({"num_format": "yyyy-mm-dd"})

    def sheet(self, title: str, headings: list[str], rows: Sequence[Sequence[object]]) -> None:
        sheet = self.book.add_worksheet(title)
        for column, heading in enumerate(headings):
            sheet.write_string(0, column, heading, self.header)
            sheet.set_column(column, column, _width(heading, (row[column] for row in rows[:200])))
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row):
                self.cell(sheet, number, column, value)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(rows), len(headings) - 1)

    def cell(self, sheet: Any, row: int, column: int, value: object) -> None:
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif isinstance(value, int | float):
            if math.isfinite(value):
                sheet.write_number(row, column, value)
        elif isinstance(value, datetime.date) and value.year >= 1900:
            sheet.write_datetime(row, column, value, self.date)
        elif value is not None:
            text = str(value)
            if len(text) > _MAX_CHARACTERS:
                raise InputError(f"Excel cannot hold the long text that starts {text[:40]!r}.")
            # Some versions of Excel show a long cell as #### if it is formatted as text.
            style = self.text if len(text) < 256 else self.long_text
            if text.startswith("<r>"):
                # XlsxWriter would take it for its own markup.
                sheet.write_rich_string(row, column, text[0], self.long_text, text[1:], style)
            else:
                sheet.write_string(row, column, text, style)

    def close(self, author: str) -> None:
        self.book.set_properties({"title": "Pump tests", "author": author})
        try:
            self.book.close()
        except XlsxWriterException as error:
            raise PumplibError(f"Could not write the workbook: {error}") from None


def _width(heading: str, values: Iterable[object]) -> int:
    """Room for the heading and its filter button, or for the texts."""
    longest = max((len(value) for value in values if isinstance(value, str)), default=10)
    return min(max(len(heading) + 4, longest + 1), 70)
