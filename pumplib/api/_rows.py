"""A command's result."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pumplib.lab.columns import Row

if TYPE_CHECKING:
    import pandas as pd

_NAMES_A_UNIT = re.compile(r"cost|.*_(h|kw|kwh|m|m3|m3h|mm|pct|rpm)")


@dataclass(frozen=True)
class Rows:
    """Rows to print or to make a DataFrame of. Commands start sooner without pandas.

    ``names`` picks the columns, and heads an empty result. ``on_screen`` are the few that fit a
    terminal. ``verdict`` is the outcome of a check, and ``summary`` a line to print after the rows.
    """

    records: Sequence[Row]
    names: Sequence[str] | None = None
    on_screen: Sequence[str] | None = None
    verdict: str | None = None
    summary: str | None = None

    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        frame = pd.DataFrame(list(self.records), columns=list(self.names) if self.names else None)
        # A quantity that no row has is still a column of numbers.
        frame = frame.astype({name: float for name in frame if _NAMES_A_UNIT.fullmatch(str(name))})
        extras = {"verdict": self.verdict, "summary": self.summary}
        frame.attrs.update({name: text for name, text in extras.items() if text})
        return frame
