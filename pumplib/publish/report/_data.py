"""The data behind a report, and the blocks that ``report.typ`` can typeset."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from pumplib.analysis.acceptance import Acceptance
from pumplib.analysis.acceptance._converted import Converted
from pumplib.archive import Archive
from pumplib.figures import Figure
from pumplib.figures._markup import printable
from pumplib.figures._spec import Chart, canonical
from pumplib.lab.columns import Row
from pumplib.lab.labdata import LabData
from pumplib.lab.run import RunData
from pumplib.publish.records.data import PageData
from pumplib.publish.report._language import Language

Block: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class ReportData:
    """One run and its verdicts. ``say`` gives texts and numbers in the report's language."""

    run: RunData
    data: LabData
    archive: Archive
    verdicts: tuple[Acceptance, ...]
    say: Language

    def rows(self, table: str, order: str = "ALL") -> list[Row]:
        """The run's rows of a table or view."""
        return self._batch.rows(table, self.run.run_id, order)

    @property
    def is_test(self) -> bool:
        """Whether it was measured on a bench."""
        return self.run.record.kind not in ("catalogue", "simulation")

    @property
    def uncertainties(self) -> dict[int, Row]:
        """By point. None while an accuracy is unstated: a lower bound would read as the whole."""
        rows = [] if self.rows("unrated_inputs") else self.rows("uncertainties")
        return {row["point"]: row for row in rows}

    @cached_property
    def converted(self) -> Converted:
        """The points at the first guarantee's speed and density, or else at the run's own."""
        return self.verdicts[0].test if self.verdicts else Converted.of(self.run, None, None)

    def figure(self, chart: Chart, caption: str) -> Block:
        """A chart, with this language's numbers on its axes."""
        spec = canonical(chart)
        spec["config"] |= {"locale": self.say.chart_locale}
        return {"type": "figure", "svg": Figure(spec, alt=caption).svg(), "caption": caption}

    @cached_property
    def _batch(self) -> PageData:
        return PageData(self.archive, [self.run.run_id])


def paragraph(text: str, style: str = "note") -> Block:
    """A quiet ``note``, plain ``text`` or a ``caution``."""
    return {"type": "paragraph", "style": style, "text": printable(text)}


def facts(pairs: Iterable[tuple[str, str | None]]) -> Block:
    """Named values, less those that have none."""
    return {"type": "facts", "pairs": [[printable(k), printable(v)] for k, v in pairs if v]}


def table(heads: Sequence[tuple[str, str]], rows: Sequence[Sequence[str]], left: int = 0) -> Block:
    """``heads`` are labels with their units. The first ``left`` columns are words, not numbers."""
    return {"type": "table", "heads": heads, "rows": rows, "left": left}
