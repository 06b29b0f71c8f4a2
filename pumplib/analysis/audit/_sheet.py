"""One version of a run's readings, as read or as corrected, with what follows from it."""

from dataclasses import dataclass
from functools import cached_property

from pumplib.analysis.audit._digits import shown
from pumplib.analysis.audit._finding import Finding, Rule, Severity
from pumplib.analysis.audit._names import spoken, stored
from pumplib.lab.reduction import Points
from pumplib.lab.run import RunData
from pumplib.physics._types import Floats
from pumplib.sheets.quantities import QUANTITIES
from pumplib.sheets.readings import ReadingColumn, Readings


@dataclass(frozen=True)
class AuditedRun:
    """``points`` are reduced from ``readings``, under the run's conditions."""

    run: RunData
    readings: Readings
    points: Points

    @cached_property
    def redundant(self) -> set[str]:
        """Columns that the reduction works out from others, so that they are really derived."""
        has = self.readings.columns.keys()
        inlet = any(name.startswith("inlet_") for name in has)
        outlet = any(name.startswith("outlet_") for name in has)
        derived = {
            "flow": "fill_time" in has,
            "head": (inlet and outlet) or "differential_pressure" in has,
            "npsh": inlet,
            "efficiency": self.points.power_was_measured,
            "overall_efficiency": self.points.power_was_measured,
        }
        return {name for name in has if derived.get(name)}

    @cached_property
    def columns(self) -> dict[str, ReadingColumn]:
        """The readings proper."""
        return {k: column for k, column in self.readings.columns.items() if k not in self.redundant}

    @cached_property
    def numbers(self) -> dict[str, Floats]:
        """The readings in their own units."""
        return {name: column.numbers for name, column in self.columns.items()}

    def quote(self, name: str, index: int) -> str:
        """``inlet vacuum 0.7 bar``."""
        column = self.columns[name]
        unit = "" if column.unit.name == "1" else f" {column.unit.name}"
        return f"{spoken(name)} {column.cells[index]}{unit}"

    def blame(
        self, name: str, index: int, implied: float | None, rule: Rule, severity: Severity, why: str
    ) -> Finding:
        """A finding on one reading. ``why`` goes on from it, with ``{}`` for the implied value."""
        own = self.columns[name].unit
        quantity, unit = stored(name, QUANTITIES[name].dimension, own)
        if name == "electrical_power" and self.points.power_basis == "electrical":
            quantity = "power_kw"
        scale = own.factor / unit.factor
        value = "" if implied is None else shown(float(f"{implied:.3g}"), own.name)
        return Finding(
            point=index + 1,
            quantity=quantity,
            printed=float(self.numbers[name][index]) * scale,
            recomputed=None if implied is None else implied * scale,
            unit=unit.name,
            cause=f"The {self.quote(name, index)} {why.format(value)}.",
            rule=rule,
            severity=severity,
            reading=name,
            implied=implied,
        )
