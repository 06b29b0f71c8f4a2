"""One run, as the sections of its page see it."""

from dataclasses import dataclass, field

from markupsafe import Markup

from pumplib.figures import Column
from pumplib.figures.labels import headings
from pumplib.lab.columns import COLUMNS, Row
from pumplib.publish.records import blocks
from pumplib.publish.records.charts import Charts
from pumplib.publish.records.data import Index, PageData
from pumplib.publish.records.downloads import csv_text

_LABELS_BY_BASIS = {
    "shaft": {"power": "Shaft power", "efficiency": "Pump efficiency"},
    "electrical": {"power": "Electrical power", "efficiency": "Overall efficiency"},
}


@dataclass(frozen=True)
class RunView:
    """What a section may draw on: the row of ``runs``, and the run's rows of any other table."""

    record: Row
    index: Index
    batch: PageData
    charts: Charts
    downloads: dict[str, str] = field(default_factory=dict)

    def rows(self, table: str, order: str = "ALL") -> list[Row]:
        """The run's rows of a table or view."""
        return self.batch.rows(table, self.record["run_id"], order)

    def columns(self, *names: str) -> dict[str, Column | str]:
        """The usual headings, saying which power the run measured."""
        columns = headings(*names)
        for quantity, label in _LABELS_BY_BASIS.get(self.record["power_basis"], {}).items():
            if (usual := COLUMNS[quantity]).name in columns:
                columns[usual.name] = Column(f"{label}, {usual.symbol}", usual.digits)
        return columns

    def add_download(self, what: str, rows: list[Row]) -> Markup:
        """Add a CSV file to the page's downloads, and return the link to it."""
        name = f"{self.record['run_id']}.{what}.csv"
        self.downloads[name] = csv_text(rows)
        return blocks.download(name, f"Download the {what} (CSV)")
