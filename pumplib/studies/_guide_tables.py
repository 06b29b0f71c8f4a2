"""The handbook's reference tables, which a lab that started empty does not have."""

from typing import Any

from pumplib.archive.query import Archive
from pumplib.errors import InputError


def reference_rows(archive: Archive, table: str) -> list[dict[str, Any]]:
    """Every row of one of our own tables, in the file's order."""
    if not archive.value("SELECT count(*) FROM duckdb_tables() WHERE table_name = ?", [table]):
        raise InputError(
            f"This lab has no table {table}. Copy {table}.csv and {table}.toml from "
            "labdata/reference/, and labdata/sources/profluid-guide.toml, out of a lab made by "
            "`pumplib init` without --empty."
        )
    names, rows = archive.rows(f"FROM {table} ORDER BY file_row")
    return [dict(zip(names, row, strict=True)) for row in rows]
