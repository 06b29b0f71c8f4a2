"""One run, as the sections of its page see it."""

from dataclasses import dataclass, field, replace

from markupsafe import Markup

from pumplib.figures.labels import POWER_LABELS, headings
from pumplib.figures.table import Column, as_column
from pumplib.lab.columns import Row
from pumplib.publish.records import blocks
from pumplib.publish.records.charts import Charts
from pumplib.publish.records.data import Index, PageData
from pumplib.publish.records.downloads import csv_text
from pumplib.publish.records.workbook import workbook_bytes


@dataclass(frozen=True)
class RunView:
    """What a section may draw on: the row of ``runs``, and the run's rows of any other table."""

    record: Row
    index: Index
    batch: PageData
    charts: Charts
    downloads: dict[str, bytes] = field(default_factory=dict)

    def rows(self, table: str, order: str = "ALL") -> list[Row]:
        """The run's rows of a table or view."""
        return self.batch.rows(table, self.record["run_id"], order)

    def columns(self, *names: str) -> dict[str, Column | str]:
        """The usual headings, saying which power the run measured."""
        columns = headings(*names)
        for name, label in POWER_LABELS.get(self.record["power_basis"], {}).items():
            if name in columns:
                columns[name] = replace(as_column(columns[name]), label=label)
        return columns

    def add_download(self, what: str, rows: list[Row]) -> Markup:
        """Offer the rows as XLSX for people and as CSV for programs, and return the links."""
        stem = f"{self.record['run_id']}.{what}"
        self.downloads[f"{stem}.xlsx"] = workbook_bytes(what, rows)
        self.downloads[f"{stem}.csv"] = csv_text(rows).encode()
        return blocks.downloads(
            {
                f"{stem}.xlsx": f"The {what} for Excel (XLSX)",
                f"{stem}.csv": f"Download the {what} (CSV)",
            }
        )
