"""Decide what ambiguous headers mean from the rest of the table, or else ask the user."""

import re
from collections.abc import Collection, Iterable

import numpy as np

from pumplib.physics._types import Floats
from pumplib.physics.constants import STANDARD_ATMOSPHERE, STANDARD_GRAVITY
from pumplib.sheets._headers import dimension_of, unit_in
from pumplib.sheets._meanings.columns import UNKNOWN, ColumnMapping, scaled_unit
from pumplib.sheets._meanings.ranking import ranked
from pumplib.sheets._numbers import WorkbookNumber
from pumplib.sheets._text import normalise
from pumplib.sheets._trend import rises_steeply, trend
from pumplib.sheets._vocabulary import CHOICES
from pumplib.sheets.options import SheetKind
from pumplib.sheets.quantities import QUANTITIES, Role
from pumplib.sheets.questions import Answer
from pumplib.sheets.units import unit_names

FLOWS = ("flow", "mass_flow")
INLET = ("inlet_pressure", "inlet_vacuum", "inlet_absolute_pressure", "inlet?")
OUTLET = ("outlet_pressure", "outlet_absolute_pressure")
_ABSOLUTE = ("inlet_absolute_pressure", "outlet_absolute_pressure")
TORQUE = ("torque", "balance_mass", "balance_force")
POWER = (*TORQUE, "shaft_power", "electrical_power", "current", "power?")
# The reason of a gauge whose name, such as P2, is at odds with its values.
DOUBTFUL = "in doubt"
_NUMBERED_GAUGE = re.compile(r"d?[ph]\d")
_FLOWMETER = re.compile(r"throat|orifice|venturi|nozzle|diaphragm|^(?:d|diametre)(?:du)?col$")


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
        self._check_numbered_gauges()
        self._resolve_sides()
        self._drop_duplicates()
        self._check_flowmeter()
        self._drop_flowmeter_bore()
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
                    self._ask_for_unit(column)
            elif column.is_printed and (column.questions or column.bad_cells):
                column.drop("derived, and not all numbers")
        if is_pump_test:
            self._check_pressure_rise()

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
        flow = flow[np.isfinite(flow)]
        return bool(flow.size > 2 and np.ptp(flow) < 0.05 * flow.max())

    def _ask(self, column: ColumnMapping, why: str, quantities: Iterable[str]) -> None:
        column.ask(why, ranked(column, quantities, self.flow()))

    def _check_numbered_gauges(self) -> None:
        """P1 and P2 are the inlet and the outlet only if their values allow it."""
        gauges = [
            column
            for column in self.columns
            if _NUMBERED_GAUGE.fullmatch(normalise(column.header.name))
            and not column.set_by_user
            and column.header.unit
            and unit_in(column.header.unit, "pressure")
            and np.isfinite(column.rough).any()
        ]
        outlets = [column for column in gauges if column.meaning in OUTLET]
        if not outlets or self.kind == "venturi":
            return
        outlet, flow = _rough_pascals(outlets[0]), self.flow()
        others = [c for c in gauges if c.meaning not in (*INLET, *OUTLET)]
        is_doubtful = np.nanmedian(outlet) < 0 or any(
            np.nanmedian(_rough_pascals(column)) > np.nanmedian(outlet) for column in others
        )
        for column in gauges:
            # H1 and H2 may be the heads of two pumps: no inlet loses half of what they fall by.
            if column.meaning in INLET and normalise(column.header.name) == "h1":
                inlet = _rough_pascals(column)
                fall = np.nanmax(inlet) - np.nanmin(inlet)
                is_head = fall > max(
                    0.3 * STANDARD_ATMOSPHERE, (np.nanmax(outlet) - np.nanmin(outlet)) / 2
                )
                is_doubtful |= bool(is_head and np.nanmin(inlet) >= 0 and trend(flow, inlet) < 0)
        for column in gauges if is_doubtful else ():
            column.drop(DOUBTFUL)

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
                self._ask(column, "which gauge is it?", [*CHOICES["side?"], "ignore"])
        if self.kind == "venturi":
            for column in self.find("outlet_pressure"):
                if not column.set_by_user and self.find("throat?", *CHOICES["throat?"]):
                    column.drop("downstream of the throat")
                elif not column.set_by_user:
                    self._ask(
                        column, "a Venturi has no pump outlet.", [*CHOICES["throat?"], "ignore"]
                    )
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
                    _ask_which(first, column)
        for column in self.find("mass_flow") if self.find("flow", "fill_time") else ():
            if not column.set_by_user:
                column.drop("the flow is known without it")

    def _check_flowmeter(self) -> None:
        """A flowmeter's pressure drop is not the pump's, nor is a meter reading a volume."""
        for column in self.find("differential_pressure") if self.kind != "venturi" else ():
            if column.is_explicit or not rises_steeply(self.flow(), column.si):
                continue
            if self.find("head") or (self.find(*INLET) and self.find(*OUTLET)):
                column.drop("it rises with flow, as a flowmeter's does")
            else:
                question = "it rises with flow, as a flowmeter's does. Is it across the pump?"
                column.ask(question, ["ignore", "differential_pressure"])
        for column in self.find("volume") if self.find("fill_time") else ():
            others = [c for c in self.columns if c.reason == UNKNOWN and c.header.unit]
            if not column.set_by_user and any(unit_in(c.header.unit, "volume") for c in others):
                column.ask(
                    "there is another volume. If the two are a meter's readings, put their "
                    "difference in the sheet. If this is the volume collected, give:",
                    ["volume"],
                )

    def _drop_flowmeter_bore(self) -> None:
        """Beside a throat's diameter, a lone inlet diameter is the flowmeter's."""
        has_throat = any(_FLOWMETER.search(normalise(c.header.name)) for c in self.columns)
        if has_throat and self.kind != "venturi" and not self.is_known("outlet_diameter"):
            for column in self.find("inlet_diameter"):
                if not column.is_explicit:
                    column.drop("a flowmeter's, since it stands beside a throat's")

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
                    f"If it is absolute too, give {column.answer(OUTLET[1]).flag}"
                )
        for column in self.find("inlet?", "throat?"):
            if column.unit is None:
                continue
            if reason := self._gauge_reason(column, may_be_absolute=is_mixed):
                column.meaning, column.reason = column.meaning.replace("?", "_pressure"), reason
            else:
                self._ask(
                    column,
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
        atmospheres = pascals(column) / STANDARD_ATMOSPHERE
        known = atmospheres[np.isfinite(atmospheres)]
        slope = 0 if self.flow_is_constant() else trend(self.flow(), atmospheres)
        if not known.any():
            return "all zero"
        if known.min() < 0:
            is_clear = slope < 0 or (known < 0).sum() > (known > 0).sum()
            return "gauge, since it goes below zero" if is_clear else ""
        if may_be_absolute:
            return ""
        if known.max() > 1.2:
            return "gauge, since it is too high for a vacuum"
        if column.meaning == "inlet?" and slope < 0 and known.max() < 0.5:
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
            for column in self.find(*TORQUE):
                if not column.set_by_user:
                    column.drop("no speed is known")

    def _resolve_power(self) -> None:
        for column in self.find("power?"):
            if self.find("shaft_power", *TORQUE):
                column.drop("shaft power is known without it")
            elif column.unit:
                why = "it could be the power at the shaft or at the motor's terminals. Say which:"
                column.ask(why, [*self._choices(column), "ignore"])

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
        if self.find(*TORQUE):
            printed.append("shaft_power")
        heads = self.find("head", "differential_pressure", *OUTLET)
        if any(np.isfinite(h.si + p.si).any() for h in heads for p in self.find(*POWER)):
            printed += ["efficiency", "overall_efficiency"]
        for column in self.find(*printed):
            # A shaft power that the user names is the reading, so the torque is only printed.
            if column.set_by_user and column.meaning == "shaft_power":
                for other in self.find(*TORQUE):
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
                self._ask(column, question, CHOICES["npsh?"])

    def _check_percentages(self) -> None:
        """A fraction needs no unit, but numbers above 1 with no unit cannot be fractions."""
        for column in self.columns:
            has_no_unit = column.meaning and not (column.set_by_user or column.header.unit)
            is_ratio = has_no_unit and dimension_of(column.meaning) == "fraction"
            if is_ratio and (column.si > 1).any():
                column.unit = unit_in("%", "fraction") if column.is_printed else None
            elif _may_show_percent(column):
                column.ask_with(
                    "none is above 1, so they may be fractions and not percentages. Say which:",
                    [column.answer(column.meaning, unit) for unit in ("1", "%")],
                )

    def _choices(self, column: ColumnMapping) -> list[str]:
        """The quantities that a column may be, the likeliest first."""
        choices = ranked(column, CHOICES.get(column.meaning, (column.meaning,)), self.flow())
        if column.meaning == "power?" and self.find("current"):
            choices.sort(key=lambda name: name != "electrical_power")
        return choices

    def _ask_for_unit(self, column: ColumnMapping) -> None:
        """Say that a column's unit is missing, unknown or scaled."""
        dimension, header = dimension_of(column.meaning), column.header
        why = f"{header.unit!r} is not a unit of {dimension}" if header.unit else "it has no unit"
        why += (
            f". Give the unit that its numbers are in ({', '.join(unit_names(dimension))}), as in:"
        )
        choices, units = self._choices(column), [""]
        if header.exponent and (base := unit_in(header.unit, dimension)):
            why = "its power of ten could divide or multiply. Say what its numbers are in:"
            units = [scaled_unit(base.name, n) for n in (-header.exponent, header.exponent)]
        elif dimension == "head" and header.unit and (base := unit_in(header.unit, "pressure")):
            why = "a head is a height. If this is the outlet less the inlet pressure, give:"
            choices, units = ["differential_pressure"], [base.name]
        elif dimension == "speed" and normalise(header.unit) == "hz":
            why = "Hz may be the drive's frequency, or the shaft's turns a second. Say which:"
            column.ask_with(why, [column.answer("frequency"), column.answer("speed", "rps")])
            return
        elif header.unit:
            units = ["UNIT"]  # Any real unit, pasted as it stands, would contradict the header.
        column.ask_with(why, [column.answer(name, unit) for unit in units for name in choices])

    def _check_pressure_rise(self) -> None:
        inlets, outlets = self.find("inlet_pressure"), self.find("outlet_pressure")
        if inlets and outlets and inlets[0].unit and outlets[0].unit and self.kind != "venturi":
            rise = pascals(outlets[0]) - pascals(inlets[0])
            if (rise < 0).sum() > len(rise) / 2 and not outlets[0].is_explicit:
                outlets[0].ask(
                    "it is below the inlet pressure, as no pump's is. Check the units and sides; "
                    "for a Venturi give --kind venturi, and one of:",
                    CHOICES["throat?"],
                )


def _ask_which(first: ColumnMapping, second: ColumnMapping) -> None:
    """Ask about two columns of one meaning that disagree."""
    why = f"it differs from {first.header.text!r}. Leave one out:"
    answers = [second.answer("ignore"), first.answer("ignore")]
    if first.meaning == "head" and first.header.text == second.header.text:
        why = f"it differs from {first.raw.place}. Leave one out, or read each as a curve:"
        answers.append(Answer("column", "head", first.header.text))
    elif first.meaning == "head":
        why = f"{why[:-1]}, or name both as heads to read each as a curve:"
    second.ask_with(why, answers)
    second.meaning = ""


def _rough_pascals(column: ColumnMapping) -> Floats:
    unit = unit_in(column.header.unit, "pressure")
    assert unit
    return column.rough * unit.factor * (1000 * STANDARD_GRAVITY if unit.of_liquid else 1)


def _may_show_percent(column: ColumnMapping) -> bool:
    """Whether a workbook's plain numbers under ``%`` are all small enough to be fractions."""
    is_read = column.meaning and not (column.set_by_user or column.is_printed)
    if not (is_read and column.unit and column.unit.name == "%"):
        return False
    is_workbook = any(isinstance(c, WorkbookNumber) and not c.unit for c in column.raw.cells)
    return is_workbook and not (column.si > 0.01).any()


def _may_be_read(meaning: str) -> bool:
    return meaning not in QUANTITIES or QUANTITIES[meaning].role is not Role.PRINTED


def pascals(column: ColumnMapping) -> Floats:
    """The values in SI, with a height of liquid converted as cold water. Only for comparing."""
    is_height = dimension_of(column.meaning) == "head" or (column.unit and column.unit.of_liquid)
    return column.si * (1000 * STANDARD_GRAVITY if is_height else 1)


def _agree(first: ColumnMapping, second: ColumnMapping) -> bool:
    """Whether the first has every value of the second, within 2 % of its largest."""
    a, b = pascals(first), pascals(second)
    both = np.isfinite(a + b)
    covers = both.any() and both.sum() == np.isfinite(b).sum()
    return bool(covers and np.abs(a - b)[both].max() <= 0.02 * np.abs(a[both]).max())
