"""What a printed table's relations may take from runs: each run's own table, as printed."""

from collections.abc import Callable, Mapping
from contextlib import suppress

import numpy as np

from pumplib.analysis.audit._record import PrintedTable
from pumplib.analysis.audit._routes import Routes
from pumplib.analysis.audit._sheet import AuditedRun
from pumplib.analysis.audit._steps import run_chain
from pumplib.errors import InputError, PumplibError
from pumplib.lab.run import RunData
from pumplib.physics._types import Floats
from pumplib.physics.venturi import fit_venturi
from pumplib.sheets.quantities import Role, find_quantity

_BLANK = Routes.given(np.array([np.nan]))
_PICKS = {"best": ("efficiency", 1), "highest": ("flow", 1), "lowest": ("flow", -1)}


class Lookups:
    """The runs behind a record's columns."""

    def __init__(self, record: PrintedTable, runs: Mapping[str, RunData]) -> None:
        self.by_point = record.run is not None
        self.runs = [runs.get(name) for name in record.runs or filter(None, [record.run])]
        self.tables = [
            run_chain(AuditedRun(run, run.readings, run.points)).routes if run else {}
            for run in self.runs
        ]
        self.width = record.width
        if self.by_point and (run := self.runs[0]) and len(run.readings) != self.width:
            raise InputError(f"Its rows need a cell for each of {len(run.readings)} points.")

    def routes(self, kind: str, name: str) -> Routes:
        """``kind.name`` for every column."""
        if kind != "line":
            find_quantity(name, Role.CONDITION if kind == "condition" else Role.PRINTED)
        elif name not in ("slope", "intercept"):
            raise InputError(f"A line has a slope and an intercept, not {name!r}.")
        if self.by_point and kind == "run" and name in self.tables[0]:
            return self.tables[0][name]
        columns = [
            self._one(*pair, kind, name) for pair in zip(self.runs, self.tables, strict=True)
        ]
        depth = max(len(column.value) for column in columns)
        columns = [c.deepened(depth) for c in columns] * (self.width if self.by_point else 1)
        return Routes(*(np.hstack(a) for a in zip(*(c.arrays for c in columns), strict=True)))

    def curve(self, name: str) -> Callable[[Floats], Floats]:
        """A quantity at a flow, straight between each run's points."""
        find_quantity(name, Role.PRINTED)

        def at(flow: Floats) -> Floats:
            result = np.full_like(flow, np.nan)
            for column in range(self.width):
                table = self.tables[0 if self.by_point else column]
                if name in table and "flow" in table:
                    x, y = table["flow"].value[0], table[name].value[0]
                    order = np.argsort(x)
                    # The slack lets a printed flow, and its rounding, reach the end points.
                    asked = flow[..., column]
                    inside = (0.98 * x.min() <= asked) & (asked <= 1.02 * x.max())
                    value = np.interp(asked, x[order], y[order])
                    result[..., column] = np.where(inside, value, np.nan)
            return result

        return at

    def _one(
        self, run: RunData | None, table: Mapping[str, Routes], kind: str, name: str
    ) -> Routes:
        if run and kind == "condition":
            value = run.condition(name)
            return _BLANK if value is None else Routes.given(np.array([value]))
        if kind == "line" and {"inlet_velocity_head", "inlet_head"} <= table.keys():
            with suppress(PumplibError):
                ways = (table["inlet_velocity_head"].value, table["inlet_head"].value)
                lines = [fit_venturi(*(way[row] for way in ways)) for row in (0, -1)]
                return Routes.stack([Routes.given(np.array([getattr(v, name)])) for v in lines])
        if name not in table or not table[name].value.size:
            return _BLANK
        index = 0
        if kind in _PICKS:
            by, sign = _PICKS[kind]
            if by not in table or np.isnan(table[by].value[0]).all():
                return _BLANK
            index = int(np.nanargmax(sign * table[by].value[0]))
        return table[name].each(lambda array: array[:, [index]])
