"""What a printed table's relations may take from runs: each run's own table, as printed."""

from collections.abc import Callable, Mapping
from contextlib import suppress

import numpy as np

from pumplib.analysis.audit._estimates import Estimates
from pumplib.analysis.audit._record import PrintedTable
from pumplib.analysis.audit._sheet import AuditedRun
from pumplib.analysis.audit._steps import run_calculation
from pumplib.errors import InputError, PumplibError
from pumplib.lab.run import RunData
from pumplib.physics._types import Floats
from pumplib.physics.venturi import fit_venturi
from pumplib.sheets.quantities import Role, find_quantity

_BLANK = Estimates.given(np.array([np.nan]))
# The point that each prefix selects: the one with the largest of this quantity times this sign.
_SELECTED_POINT = {"best": ("efficiency", 1), "highest": ("flow", 1), "lowest": ("flow", -1)}
_END_SLACK = 0.02  # Our choice. It lets a rounded flow reach the first or the last point.


class RunValues:
    """The values behind names such as ``best.head``. A column is a run, or one run's point."""

    def __init__(self, record: PrintedTable, runs: Mapping[str, RunData]) -> None:
        self.by_point = record.run is not None
        self.runs = [runs.get(name) for name in record.runs or filter(None, [record.run])]
        self.tables = [
            run_calculation(AuditedRun(run, run.readings, run.points)).estimates if run else {}
            for run in self.runs
        ]
        self.width = record.width
        if self.by_point and (run := self.runs[0]) and len(run.readings) != self.width:
            raise InputError(f"Its rows need a cell for each of {len(run.readings)} points.")

    def estimates(self, prefix: str, name: str) -> Estimates:
        """``prefix.name`` for every column."""
        if prefix != "line":
            find_quantity(name, Role.CONDITION if prefix == "condition" else Role.PRINTED)
        elif name not in ("slope", "intercept"):
            raise InputError(f"A line has a slope and an intercept, not {name!r}.")
        if self.by_point and prefix == "run" and name in self.tables[0]:
            return self.tables[0][name]
        columns = [
            self._run_value(*pair, prefix, name)
            for pair in zip(self.runs, self.tables, strict=True)
        ]
        row_count = max(len(column.value) for column in columns)
        columns = [c.padded(row_count) for c in columns] * (self.width if self.by_point else 1)
        return Estimates(*(np.hstack(a) for a in zip(*(c.arrays for c in columns), strict=True)))

    def curve(self, name: str) -> Callable[[Floats], Floats]:
        """A quantity at a flow, by linear interpolation between each run's points."""
        find_quantity(name, Role.PRINTED)

        def at(flow: Floats) -> Floats:
            result = np.full_like(flow, np.nan)
            for column in range(self.width):
                table = self.tables[0 if self.by_point else column]
                if name in table and "flow" in table:
                    x, y = table["flow"].value[0], table[name].value[0]
                    order = np.argsort(x)
                    asked = flow[..., column]
                    low, high = (1 - _END_SLACK) * x.min(), (1 + _END_SLACK) * x.max()
                    value = np.interp(asked, x[order], y[order])
                    result[..., column] = np.where((low <= asked) & (asked <= high), value, np.nan)
            return result

        return at

    def _run_value(
        self, run: RunData | None, table: Mapping[str, Estimates], prefix: str, name: str
    ) -> Estimates:
        if run and prefix == "condition":
            value = run.condition(name)
            return _BLANK if value is None else Estimates.given(np.array([value]))
        if prefix == "line" and {"inlet_velocity_head", "inlet_head"} <= table.keys():
            with suppress(PumplibError):
                x, y = table["inlet_velocity_head"].value, table["inlet_head"].value
                values = [getattr(fit_venturi(x[row], y[row]), name) for row in (0, -1)]
                return Estimates.stack([Estimates.given(np.array([value])) for value in values])
        if name not in table or not table[name].value.size:
            return _BLANK
        index = 0
        if prefix in _SELECTED_POINT:
            key, sign = _SELECTED_POINT[prefix]
            if key not in table or np.isnan(table[key].value[0]).all():
                return _BLANK
            index = int(np.nanargmax(sign * table[key].value[0]))
        return table[name].map(lambda array: array[:, [index]])
