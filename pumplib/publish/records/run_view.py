"""One run, as the sections of its page see it."""

from dataclasses import dataclass, field

from markupsafe import Markup

from pumplib.figures import Column
from pumplib.figures.labels import headings
from pumplib.publish.records import blocks
from pumplib.publish.records.charts import Charts
from pumplib.publish.records.data import Index, PageData, Row
from pumplib.publish.records.downloads import csv_text

_ON_BASIS = {
    "shaft": {
        "power_kw": Column("Shaft power, kW", 3),
        "efficiency_pct": Column("Pump efficiency, %", 1),
    },
    "electrical": {
        "power_kw": Column("Electrical power, kW", 3),
        "efficiency_pct": Column("Overall efficiency, %", 1),
    },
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
        on_basis = _ON_BASIS.get(self.record["power_basis"], {})
        return {name: on_basis.get(name, usual) for name, usual in headings(*names).items()}

    def offer(self, what: str, rows: list[Row]) -> Markup:
        """Add a CSV file to the page's downloads, and return the link to it."""
        name = f"{self.record['run_id']}.{what}.csv"
        self.downloads[name] = csv_text(rows)
        return blocks.download(name, f"Download the {what} (CSV)")
