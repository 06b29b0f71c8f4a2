"""A table's columns while their meanings are being decided."""

from collections.abc import Collection, Iterable

import numpy as np

from pumplib.physics._types import Floats
from pumplib.sheets._headers import dimension_of
from pumplib.sheets._meanings.columns import COLD_WATER_WEIGHT, ColumnMapping
from pumplib.sheets._meanings.ranking import ranked
from pumplib.sheets._trend import is_constant
from pumplib.sheets.options import SheetKind
from pumplib.sheets.quantities import FLOWS, INLET_PRESSURES, OUTLET_PRESSURES

INLET = (*INLET_PRESSURES, "inlet?")
OUTLET = OUTLET_PRESSURES
TORQUE = ("torque", "balance_mass", "balance_force")
POWER = (*TORQUE, "shaft_power", "electrical_power", "current", "power?")
# The reason of a gauge whose name, such as P2, is at odds with its values.
DOUBTFUL = "in doubt"


class ColumnResolver:
    """Holds the column mappings, which rules change. ``conditions`` names those that are stated."""

    def __init__(
        self, columns: list[ColumnMapping], conditions: Collection[str], kind: SheetKind | None
    ) -> None:
        self.columns, self.conditions, self.kind = columns, conditions, kind
        self.warnings: list[str] = []

    def find(self, *meanings: str) -> list[ColumnMapping]:
        """The columns that have one of these meanings, other than the printed ones."""
        return [c for c in self.columns if c.meaning in meanings and not c.is_printed]

    def is_known(self, name: str) -> bool:
        """Whether a column or a stated condition gives this quantity."""
        return name in self.conditions or bool(self.find(name))

    def flow(self) -> Floats | None:
        """The flow at each point, good enough to show a trend: an unknown volume is taken as 1."""
        flows = [column.si for column in self.find(*FLOWS) if column.cells]
        volumes, times = self.find("volume"), self.find("fill_time")
        if times:
            seconds = np.where(times[0].si > 0, times[0].si, np.nan)
            return np.nan_to_num((volumes[0].si if volumes else 1) / seconds)
        return flows[0] if flows else None

    def flow_is_constant(self) -> bool:
        flow = self.flow()
        if flow is None:
            return any(name in self.conditions for name in FLOWS)
        return is_constant(flow)

    def ask(self, column: ColumnMapping, why: str, quantities: Iterable[str]) -> None:
        """Ask which of these quantities a column is, the likeliest first."""
        column.ask(why, ranked(column, quantities, self.flow()))


def pascals(column: ColumnMapping) -> Floats:
    """The values in SI, with a height of liquid converted as cold water. Only for comparing."""
    is_height = dimension_of(column.meaning) == "head" or (column.unit and column.unit.of_liquid)
    return column.si * (COLD_WATER_WEIGHT if is_height else 1)
