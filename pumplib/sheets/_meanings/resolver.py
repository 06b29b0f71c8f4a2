"""Decide what ambiguous headers mean from the rest of the table, or else ask the user."""

from collections.abc import Collection

import numpy as np

from pumplib.physics._types import Floats
from pumplib.physics.constants import STANDARD_ATMOSPHERE, STANDARD_GRAVITY
from pumplib.sheets._headers import dimension_of, unit_in
from pumplib.sheets._meanings.columns import ColumnMapping, ask_for_unit
from pumplib.sheets._numbers import WorkbookNumber, is_numeric
from pumplib.sheets._vocabulary import CHOICES
from pumplib.sheets.options import SheetKind
from pumplib.sheets.quantities import QUANTITIES, Role

INLET = ("inlet_pressure", "inlet_vacuum", "inlet_absolute_pressure", "inlet?")
OUTLET = ("outlet_pressure", "outlet_absolute_pressure")
_ABSOLUTE = ("inlet_absolute_pressure", "outlet_absolute_pressure")
_TORQUE = ("torque", "balance_mass", "balance_force")
_POWER = (*_TORQUE, "shaft_power", "electrical_power", "current", "power?")


class ColumnResolver:
    """Changes a table's column mappings in place. ``conditions`` names those that are stated."""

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

    def resolve(self, *, is_pump_test: bool, mentions_absolute: bool) -> None:
        """Apply each rule. The order matters, since a rule sees what the earlier ones decided."""
        if self.find("throat?", "throat_pressure", "throat_vacuum"):
            self.kind = self.kind or "venturi"
        self._resolve_sides()
        self._drop_duplicates()
        self._check_flowmeter()
        self._resolve_references(mentions_absolute)
        self._drop_unusable()
        self._resolve_power()
        self._mark_derived()
        self._resolve_npsh()
        self._check_percentages()
        for column in self.columns:
            if column.is_quantity and column.unit is None:
                if column.is_printed:
                    column.drop("derived, and without a unit")
                else:
                    ask_for_unit(column)
            elif column.is_printed and column.problems:
                column.drop("derived, and not all numbers")
        if is_pump_test:
            self._ask_about_unknown()
            self._check_pressure_rise()

    def flow(self) -> Floats | None:
        """The flow at each point, good enough to show a trend: an unknown volume is taken as 1."""
        flows = [column.si for column in self.find("flow")]
        volumes, times = self.find("volume"), self.find("fill_time")
        if times:
            seconds = np.where(times[0].si > 0, times[0].si, np.nan)
            return np.nan_to_num((volumes[0].si if volumes else 1) / seconds)
        return flows[0] if flows else None

    def flow_is_constant(self) -> bool:
        flow = self.flow()
        if flow is None:
            return "flow" in self.conditions
        flow = flow[np.isfinite(flow)]
        return bool(flow.size > 2 and np.ptp(flow) < 0.05 * flow.max())

    def _resolve_sides(self) -> None:
        """Decide each gauge's side: ``ps`` is suction beside ``pd``, but outlet beside ``pe``."""
        for column in self.find("manometer?"):
            is_gauge = self.find(*INLET) and not self.find(*OUTLET)
            column.meaning = "outlet_pressure" if is_gauge else "head"
            column.unit = unit_in(column.header.unit, dimension_of(column.meaning))
        unresolved = self.find("side?")
        inlet, outlet = self.find(*INLET), self.find(*OUTLET)
        for column in unresolved:
            if len(unresolved) == 1 and bool(inlet) != bool(outlet):
                column.meaning = "outlet_pressure" if inlet else "inlet?"
            elif column.unit:
                column.ask("which gauge is it?", [*CHOICES["side?"], "ignore"])
        if self.kind == "venturi":
            for column in self.find("outlet_pressure"):
                if not column.set_by_user and self.find("throat?", *CHOICES["throat?"]):
                    column.drop("downstream of the throat")
                elif not column.set_by_user:
                    column.ask("a Venturi has no pump outlet.", [*CHOICES["throat?"], "ignore"])
                    column.meaning = ""

    def _drop_duplicates(self) -> None:
        """One quantity in two units is read once; two that disagree need a choice."""
        for meaning in dict.fromkeys(column.meaning for column in self.columns if column.meaning):
            if meaning in ("time?", "date", "power?", "side?"):
                continue
            copies = self.find(meaning)
            first, *others = sorted(copies, key=lambda c: (not c.set_by_user, not c.unit))
            for column in others:
                is_overridden = first.set_by_user and not column.set_by_user
                if is_overridden or not (first.unit and column.unit):
                    column.drop(f"{first.header.text!r} is read instead")
                elif _agree(first, column) or not _may_be_read(meaning):
                    column.drop(f"repeats {first.header.text!r}")
                else:
                    question = f"it differs from {first.header.text!r}. Leave one out:"
                    column.ask_with_flags(question, [column.flag("ignore"), first.flag("ignore")])
                    column.meaning = ""

    def _check_flowmeter(self) -> None:
        """A flowmeter's pressure drop is not the pump's, nor is a meter reading a volume."""
        for column in self.find("differential_pressure") if self.kind != "venturi" else ():
            values = column.si
            rises = _trend(self.flow(), values) > 0 and np.nanmin(values) < np.nanmax(values) / 2
            if column.is_explicit or not rises:
                continue
            if self.find("head") or (self.find(*INLET) and self.find(*OUTLET)):
                column.drop("it rises with flow, as a flowmeter's does")
            else:
                question = "it rises with flow, as a flowmeter's does. Is it across the pump?"
                column.ask(question, ["differential_pressure", "ignore"])
        for column in self.find("volume") if self.find("fill_time") else ():
            others = [c for c in self.columns if c.reason == "not recognised" and c.header.unit]
            if not column.set_by_user and any(unit_in(c.header.unit, "volume") for c in others):
                column.ask(
                    "there is another volume. If the two are a meter's readings, put their "
                    "difference in the sheet. If this is the volume collected, give:",
                    ["volume"],
                )

    def _resolve_references(self, mentions_absolute: bool) -> None:
        """Decide whether each pressure is gauge, vacuum or absolute."""
        for column in self.find("inlet?", "inlet_pressure", "outlet_pressure"):
            side = "outlet" if column.meaning in OUTLET else "inlet"
            if column.header.reference and not column.set_by_user:
                absolute = "_absolute" * (column.header.reference == "absolute")
                column.meaning = f"{side}{absolute}_pressure"
        # A pressure is taken as gauge only in a sheet where none is said to be absolute.
        absolutes = self.find(*_ABSOLUTE)
        is_mixed = mentions_absolute or bool(absolutes)
        for column in self.find("outlet_pressure") if is_mixed else ():
            if not column.unit or column.is_explicit or column.header.reference:
                continue
            if mentions_absolute or not absolutes[0].set_by_user:
                column.ask("it could be a gauge pressure or absolute. Say which:", OUTLET)
            else:
                self.warnings.append(
                    f"{column.label}: taken as gauge. "
                    f"If it is absolute too, give {column.flag(OUTLET[1])}"
                )
        for column in self.find("inlet?", "throat?"):
            if column.unit is None:
                continue
            if reason := self._gauge_reason(column, may_be_absolute=is_mixed):
                column.meaning, column.reason = column.meaning.replace("?", "_pressure"), reason
            else:
                column.ask(
                    "it could be a gauge pressure (above the atmosphere when positive), a vacuum "
                    "(below it when positive) or absolute. Say which:",
                    CHOICES[column.meaning],
                )
        for column in self.find("inlet_vacuum"):
            if not column.is_explicit and (column.si < 0).sum() > (column.si > 0).sum():
                column.ask(
                    "a vacuum is positive below the atmosphere, and these are negative. If the "
                    "gauge reads negative in vacuum, take the first:",
                    CHOICES["inlet?"][:2],
                )

    def _gauge_reason(self, column: ColumnMapping, *, may_be_absolute: bool) -> str:
        """Why the column can only hold gauge pressures; empty if it could hold others."""
        atmospheres = _pascals(column) / STANDARD_ATMOSPHERE
        known = atmospheres[np.isfinite(atmospheres)]
        trend = 0 if self.flow_is_constant() else _trend(self.flow(), atmospheres)
        if not known.any():
            return "all zero"
        if known.min() < 0:
            is_clear = trend < 0 or (known < 0).sum() > (known > 0).sum()
            return "gauge, since it goes below zero" if is_clear else ""
        if may_be_absolute:
            return ""
        if known.max() > 1.2:
            return "gauge, since it is too high for a vacuum"
        if column.meaning == "inlet?" and trend < 0 and known.max() < 0.5:
            return "gauge, since it falls with flow"
        return ""

    def _drop_unusable(self) -> None:
        """Drop a force with no arm, or a torque with no speed, if the sheet gives the result."""
        powers = self.find("shaft_power", "power?")
        if not self.is_known("torque_arm") and (self.find("torque") or powers):
            for column in self.find("balance_mass", "balance_force"):
                if not column.set_by_user:
                    column.drop("no torque_arm is known")
        if not self.is_known("speed") and powers:
            for column in self.find(*_TORQUE):
                if not column.set_by_user:
                    column.drop("no speed is known")

    def _resolve_power(self) -> None:
        for column in self.find("power?"):
            if self.find("shaft_power", *_TORQUE):
                column.drop("shaft power is known without it")
            elif column.unit:
                column.ask(
                    "it could be the power at the shaft or at the motor's terminals. Say which:",
                    [*CHOICES["power?"], "ignore"],
                )

    def _mark_derived(self) -> None:
        """Mark as printed each column that can be calculated from the others."""
        gauges = (self.find(*INLET) and self.find(*OUTLET)) or self.find("differential_pressure")
        printed = [name for name, quantity in QUANTITIES.items() if quantity.role is Role.PRINTED]
        if gauges:
            printed.append("head")
        if self.find(*INLET):
            printed += ["npsh", "npsh?"]
        if self.find("balance_mass", "balance_force"):
            printed += ["torque", "balance_force"] if self.find("balance_mass") else ["torque"]
        if self.find(*_TORQUE):
            printed.append("shaft_power")
        heads = self.find("head", "differential_pressure", *OUTLET)
        if any(np.isfinite(h.si + p.si).any() for h in heads for p in self.find(*_POWER)):
            printed += ["efficiency", "overall_efficiency"]
        for column in self.find(*printed):
            # A shaft power that the user names is the reading, so the torque is only printed.
            if column.set_by_user and column.meaning == "shaft_power":
                for other in self.find(*_TORQUE):
                    other.is_printed = True
            else:
                column.is_printed, column.meaning = True, column.meaning.rstrip("?")

    def _resolve_npsh(self) -> None:
        for column in self.find("npsh?"):
            if self.kind == "catalogue":
                column.meaning = "npsh_required"
            elif self.kind == "npsh" or self.flow_is_constant():
                column.meaning = "npsh"
            elif column.unit:
                question = "it could be the NPSH available or required. Say which:"
                column.ask(question, CHOICES["npsh?"])

    def _check_percentages(self) -> None:
        """A fraction needs no unit, but numbers above 1 with no unit cannot be fractions."""
        for column in self.columns:
            has_no_unit = column.meaning and not (column.set_by_user or column.header.unit)
            is_ratio = has_no_unit and dimension_of(column.meaning) == "fraction"
            if is_ratio and (column.si > 1).any():
                column.unit = unit_in("%", "fraction") if column.is_printed else None
            elif _may_show_percent(column):
                column.ask_with_flags(
                    "a cell that shows 72 % holds 0.72. If these are such cells, take the first:",
                    [column.flag(column.meaning, unit) for unit in ("1", "%")],
                )

    def _ask_about_unknown(self) -> None:
        """Ask about unknown columns where they may hold what the table lacks."""
        wanted: dict[str, list[str]] = {}
        if not self.find("flow", "fill_time") and "flow" not in self.conditions:
            wanted["flow"] = ["flow"]
        if not self.find("head", "differential_pressure") and self.kind != "venturi":
            inlet = [] if self.find(*INLET, "side?") else list(CHOICES["inlet?"][:2])
            outlet = [] if self.find(*OUTLET, "side?") else ["outlet_pressure"]
            both = ["differential_pressure"] if inlet and outlet else []
            wanted |= {"head": ["head"] if both else [], "pressure": inlet + outlet + both}
        if not self.find(*_POWER):
            wanted |= {"power": list(CHOICES["power?"]), "torque": ["torque"]}
            if "torque_arm" in self.conditions:
                wanted |= {"mass": ["balance_mass"], "force": ["balance_force"]}
        if not self.is_known("speed"):
            wanted["speed"] = ["speed"]
        for column in self.columns:
            if column.reason != "not recognised" or not any(map(is_numeric, column.raw.cells)):
                continue
            unit = column.header.unit
            dimensions = [dimension for dimension in wanted if unit and unit_in(unit, dimension)]
            candidates = [name for dimension in dimensions for name in wanted[dimension]]
            if not unit and "flow" in wanted:
                candidates = wanted["flow"] + wanted.get("head", [])
            if candidates:
                question = "this header is not known. Say what it is, as in:"
                column.ask(question, [*candidates, "ignore"])

    def _check_pressure_rise(self) -> None:
        inlets, outlets = self.find("inlet_pressure"), self.find("outlet_pressure")
        if inlets and outlets and inlets[0].unit and outlets[0].unit and self.kind != "venturi":
            rise = _pascals(outlets[0]) - _pascals(inlets[0])
            if (rise < 0).sum() > len(rise) / 2 and not outlets[0].is_explicit:
                outlets[0].ask(
                    "it is below the inlet pressure, as no pump's is. Check the units and sides; "
                    "for a Venturi give --kind venturi, and one of:",
                    CHOICES["throat?"],
                )


def _may_show_percent(column: ColumnMapping) -> bool:
    """Whether the cells may be formatted as percentages. Formats are not read from a workbook."""
    is_read = column.meaning and not (column.set_by_user or column.is_printed)
    if not (is_read and column.unit and column.unit.name == "%"):
        return False
    is_workbook = any(isinstance(cell, WorkbookNumber) for cell in column.raw.cells)
    return is_workbook and not (column.si > 0.01).any()


def _may_be_read(meaning: str) -> bool:
    return meaning not in QUANTITIES or QUANTITIES[meaning].role is not Role.PRINTED


def _pascals(column: ColumnMapping) -> Floats:
    """The values in SI, with a height of liquid converted as cold water. Only for comparing."""
    return column.si * (1000 * STANDARD_GRAVITY if column.unit and column.unit.of_liquid else 1)


def _agree(first: ColumnMapping, second: ColumnMapping) -> bool:
    """Whether the first has every value of the second, within 2 % of its largest."""
    a, b = _pascals(first), _pascals(second)
    both = np.isfinite(a + b)
    covers = both.any() and both.sum() == np.isfinite(b).sum()
    return bool(covers and np.abs(a - b)[both].max() <= 0.02 * np.abs(a[both]).max())


def _trend(flow: Floats | None, values: Floats) -> int:
    """1 if the values clearly rise with flow, -1 if they clearly fall, or else 0."""
    if flow is None:
        return 0
    known = np.isfinite(flow + values)
    if known.sum() < 3 or not (np.ptp(flow[known]) > 1e-12 and np.ptp(values[known]) > 1e-12):
        return 0
    correlation = np.corrcoef(flow[known], values[known])[0, 1]
    return int(np.sign(correlation)) if abs(correlation) > 0.7 else 0
