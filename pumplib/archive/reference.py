"""Load each ``labdata/reference/NAME.csv`` as a table of its own."""

import csv
import math
from collections.abc import Callable

import duckdb

from pumplib.archive.ddl import comment_on
from pumplib.errors import InputError
from pumplib.lab.labdata import LabData
from pumplib.lab.reference import ReferenceRecord, reference_records

_FILE_ROW = "Row of the table's CSV file, which gives its order; the header is row 1."


def create_reference_tables(connection: duckdb.DuckDBPyConnection, data: LabData) -> None:
    """Create and fill each reference table, beside the built-in ones."""
    if not (records := reference_records(data)):
        return
    taken = connection.sql(
        "SELECT table_name FROM duckdb_tables() UNION SELECT view_name FROM duckdb_views()"
    ).fetchall()
    for name, record in records.items():
        if (name,) in taken:
            raise InputError(
                f"labdata/reference/{name}.toml: the archive has a table {name!r} of its own. "
                "Rename this file and its CSV."
            )
        values = _read_columns(data, name, record)
        types = {"file_row": "INTEGER"} | {c: _TYPES[v.type][0] for c, v in record.columns.items()}
        comments = {"file_row": _FILE_ROW} | {c: v.comment for c, v in record.columns.items()}
        # The names were checked; the quotes are for those that are SQL keywords.
        definitions = ", ".join(f'"{column}" {kind}' for column, kind in types.items())
        connection.execute(
            f'CREATE TABLE "{name}" ({definitions});'
            + comment_on("TABLE", name, record.comment, comments)
        )
        lists = ", ".join(f"unnest(?::{kind}[])" for kind in types.values())
        connection.execute(f'INSERT INTO "{name}" SELECT {lists}', [values[c] for c in types])


def _number(cell: str) -> float:
    if not math.isfinite(number := float(cell)):
        raise ValueError(cell)
    return number


def _integer(cell: str) -> int:
    if abs(number := int(cell)) >= 2**63:
        raise ValueError(cell)
    return number


# For each type: its name in SQL, its reader, and what a cell must be.
_TYPES: dict[str, tuple[str, Callable[[str], object], str]] = {
    "text": ("TEXT", str, "text"),
    "number": ("DOUBLE", _number, "a number with a decimal point"),
    "integer": ("BIGINT", _integer, "a whole number"),
    "boolean": ("BOOLEAN", lambda c: bool(["false", "true"].index(c.lower())), "true or false"),
}


def _read_columns(data: LabData, name: str, record: ReferenceRecord) -> dict[str, list[object]]:
    file = f"labdata/reference/{name}.csv"
    try:
        with (data.lab.root / file).open(encoding="utf-8-sig", newline="") as stream:
            rows = [[cell.strip() for cell in row] for row in csv.reader(stream, strict=True)]
    except (UnicodeDecodeError, csv.Error) as error:
        raise InputError(f"{file} is not valid UTF-8 CSV: {error}") from None
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from None
    header = rows[0] if rows else []
    if sorted(header) != sorted(record.columns):
        raise InputError(
            f"{file}, row 1: the header must name the columns of {name}.toml, with commas "
            f"between them: {','.join(record.columns)}"
        )
    values: dict[str, list[object]] = {column: [] for column in ("file_row", *header)}
    for number, row in enumerate(rows[1:], 2):
        if not any(row):
            continue
        if len(row) != len(header):
            raise InputError(
                f"{file}, row {number}: {len(row)} cells for {len(header)} columns. "
                "Put double quotes around a cell that holds a comma."
            )
        values["file_row"].append(number)
        for column, cell in zip(header, row, strict=True):
            _, read, expected = _TYPES[record.columns[column].type]
            try:
                values[column].append(read(cell) if cell else None)
            except ValueError:
                raise InputError(
                    f"{file}, row {number}, column {column}: {cell!r} is not {expected}."
                ) from None
    return values
