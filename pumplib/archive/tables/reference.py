"""Rows that say where each reference table comes from."""

from pumplib.archive.tables import TableRows
from pumplib.lab.labdata import LabData
from pumplib.lab.reference import reference_records


def lab_rows(data: LabData) -> TableRows:
    """One row a table."""
    for name, record in reference_records(data).items():
        row = record.model_dump(include={"source", "source_table", "comment"})
        row |= {"table_name": name, "file": f"labdata/reference/{name}.csv"}
        yield "reference_tables", [row]
