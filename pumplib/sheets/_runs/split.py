"""Part a table's points into runs, each of which is one curve."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from pumplib.physics._types import Floats
from pumplib.physics.constants import RPM, STANDARD_ATMOSPHERE
from pumplib.sheets._meanings.columns import ColumnMapping
from pumplib.sheets._meanings.parse import find_column
from pumplib.sheets._meanings.table import ParsedTable
from pumplib.sheets._runs import labels, one_curve
from pumplib.sheets._runs.labels import Parts
from pumplib.sheets._runs.one_curve import Sweep
from pumplib.sheets._runs.points import heads, inlet_pressures, is_constant, point_indices, spread
from pumplib.sheets._vocabulary import RUN_VARIABLES
from pumplib.sheets.questions import Answer, Question

RESTART, NONE = "restart", "none"
# A motor slips by less than this under load, so a wider step was set on purpose.
_SPEED_STEP = 0.08
# For each setting: the step between two levels, and the spread that one curve may have. A supply
# sags under load, and a drive holds its frequency.
_SETTINGS = {"frequency": (0.03, 0.05), "duty_cycle": (0.03, 0.05), "voltage": (0.06, 0.3)}
# These are read, and may also tell curves apart.
_MAY_LABEL = ("date", "stages", "temperature", "density", "viscosity", "dynamic_viscosity")


@dataclass
class Split:
    """A table's runs, by the label that ends each one's id; and what parted them."""

    runs: Parts
    reasons: dict[str, None] = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)


class Splitter:
    """Finds the runs of one table."""

    def __init__(self, parsed: ParsedTable) -> None:
        self.parsed, resolver = parsed, parsed.resolver
        self.result = Split({})
        blank = np.full(len(parsed.table.places), np.nan)
        flow, head = resolver.flow(), heads(resolver) if resolver.kind != "venturi" else None
        self.flow, self.head = (blank if v is None else v for v in (flow, head))
        self.inlet = inlet_pressures(resolver)
        self.speed = self._numbers("speed")
        if self.speed is not None and (self.speed > 0).all():
            ratio = np.median(self.speed) / self.speed
            self.flow, self.head = self.flow * ratio, self.head * ratio**2
        else:
            self.speed = None
        self.settings = {name: v for name in _SETTINGS if (v := self._numbers(name)) is not None}
        # A log's rows have been averaged, so its cells are no longer those of its points.
        unread = [c for c in parsed.columns if not c.meaning or c.meaning in _MAY_LABEL]
        self.label_columns = [
            (column, labels.filled_down(column.raw.cells))
            for column in ([] if parsed.is_log else unread)
            if not column.reason.startswith(("repeats", "derived", "empty"))
        ]

    def split(self) -> Split:
        """Split as the user says, or as the file's layout does; then until each is one curve."""
        parsed = self.parsed
        points = list(range(len(self.flow))) if parsed.is_log else point_indices(parsed)
        if not points or parsed.options.split_by == NONE:
            self.result.runs = {"": points} if points else {}
            return self.result
        steps: list[Callable[[list[int]], Parts]] = [self._by_stated_variables, self._by_speed]
        later = [
            self._by_setting,
            self._by_label,
            self._by_flow_level,
            self._by_gap,
            self._by_sweep,
            self._by_repeat,
        ]
        first = self._by_choice(points)
        if len(first) < 2 and len(named := self._by_label(points, only_names=True)) > 1:
            # A register's tests go by their names, unless speed or impeller alone parts them.
            plain = self._apply({"": points}, steps)
            first = first if sorted(plain.values()) == sorted(named.values()) else named
        self.result.runs = self._apply(first, [*steps, *later, self._by_label])
        return self.result

    def sweep(self, points: list[int]) -> Sweep:
        """The curve that these points should follow."""
        is_npsh = self.inlet is not None and self.is_at_one_flow(points)
        return Sweep(self.inlet if is_npsh and self.inlet is not None else self.flow, self.head)

    def is_at_one_flow(self, points: list[int]) -> bool:
        return is_constant(self.flow[points]) or not np.isfinite(self.flow[points]).any()

    def unsteady_setting(self, points: list[int]) -> ColumnMapping | None:
        """A drive's setting that changes too much for one curve, with no speed to allow for it."""
        for name, values in self.settings.items() if self.speed is None else ():
            if spread(values[points]) > _SETTINGS[name][1] * np.abs(values[points]).max():
                return self.parsed.resolver.find(name)[0]
        return None

    def _numbers(self, meaning: str) -> Floats | None:
        """A column's numbers in its own unit, with blanks filled from above."""
        for column in self.parsed.resolver.find(meaning):
            if column.cells and all(cells := labels.filled_down(column.cells)):
                return np.array([float(cell) for cell in cells])
        return None

    def _apply(self, runs: Parts, steps: Sequence[Callable[[list[int]], Parts]]) -> Parts:
        for step in steps:
            found: Parts = {}
            for label, points in runs.items():
                parts = step(points)
                for name, own in (parts if len(parts) > 1 else {"": points}).items():
                    found["-".join(filter(None, [label, name]))] = own
            runs = found
        return runs

    def _parted(self, parts: Parts, reason: str, column: ColumnMapping | None = None) -> Parts:
        if len(parts) > 1:
            self.result.reasons[f"{column.label} {reason}" if column else reason] = None
            if column:
                _mark_as_label(column)
        return parts

    def _by_choice(self, points: list[int]) -> Parts:
        """By the column that the user names, or that the layout has."""
        parsed = self.parsed
        name = parsed.options.split_by
        column = find_column(parsed, name) if name else None
        if name == RESTART or (column and column.meaning in ("flow", "mass_flow")):
            return _numbered(self._pieces(points, self._restarts(points)))
        if name and not column and "split_by" not in parsed.options.remembered:
            answers = [Answer("split_by", c.selector) for c, _ in self.label_columns]
            answers += [Answer("split_by", RESTART), Answer("split_by", NONE)]
            why = f"No column of this table is called {name!r}. Choose what parts its runs:"
            self.result.questions.append(Question("", why, tuple(answers)))
        if not column and (own := parsed.table.split_by or parsed.grid.split_by):
            column = find_column(parsed, own)
        if not column or (parsed.is_log and not column.cells):
            return {"": points}
        values = self._numbers(column.meaning) if column.meaning else None
        if values is None or column.meaning in RUN_VARIABLES:
            parts = labels.by_text(labels.filled_down(column.raw.cells), points)
        else:
            parts = self._by_value(column, values, points)
        _mark_as_label(column)
        return parts if len(parts) > 1 else {"": points}

    def _by_value(self, column: ColumnMapping, values: Floats, points: list[int]) -> Parts:
        """By a reading: by each value if it was set, or by its levels if it was measured."""
        unit = labels.level_unit(column)
        exact = labels.by_text([f"{value:g}{unit}" for value in values], points)
        if np.median([len(own) for own in exact.values()]) > 2:
            return exact
        step = _SPEED_STEP if column.meaning == "speed" else 0.03
        if len(levels := labels.by_level(values, points, step, unit)) > 1:
            return levels
        return labels.by_text([f"{float(f'{value:.2g}'):g}{unit}" for value in values], points)

    def _by_stated_variables(self, points: list[int]) -> Parts:
        """By impeller, suction lift and exposure, each of which a run has one value of."""
        variables = [c for c in self.parsed.resolver.find(*RUN_VARIABLES) if c.cells]
        columns = [
            c for c in variables if len({float(c.cells[n]) for n in points if c.cells[n]}) > 1
        ]
        if not columns or self.parsed.is_log:
            return {}
        parts: Parts = {}
        for column in columns:
            column.cells = labels.filled_down(column.cells)
        for n in points:
            levels = (f"{float(column.cells[n]):g}" for column in columns if column.cells[n])
            parts.setdefault("-".join(v.replace("-", "minus") for v in levels), []).append(n)
        if max(map(len, parts.values())) > 1:
            return parts
        column = columns[0]
        answers = [column.answer("inlet_vacuum")] * (column.meaning == "suction_lift")
        answers += [column.answer("ignore"), Answer("split_by", column.selector)]
        why = "it changes at every point, but a run has one value."
        self.result.questions.append(Question(column.label, why, tuple(answers)))
        return parts

    def _by_speed(self, points: list[int]) -> Parts:
        """A run for each speed, unless one speed is stated to which all points are converted."""
        resolver = self.parsed.resolver
        if self.speed is None or "speed" in resolver.conditions:
            return {}
        column = resolver.find("speed")[0]
        speed = self.speed * (column.unit.factor if column.unit else RPM) / RPM
        parts = labels.by_level(speed, points, np.expm1(_SPEED_STEP), "rpm")
        if len(parts) < 2 or min(map(len, parts.values())) < 3:
            return {}
        column.cells = labels.filled_down(column.cells)
        return parts

    def _by_setting(self, points: list[int]) -> Parts:
        """By the drive's frequency, duty cycle or voltage."""
        for name, values in self.settings.items():
            column = self.parsed.resolver.find(name)[0]
            if not spread(values[points]):
                continue
            unit = labels.level_unit(column)
            for step in (_SETTINGS[name][0], 0):
                parts = labels.by_level(values, points, step, unit)
                if self._differ(parts) or (step and self._is_set_apart(name, parts, points)):
                    return self._parted(parts, "changes", column)
        return {}

    def _is_set_apart(self, name: str, parts: Parts, points: list[int]) -> bool:
        """Whether levels of a setting are runs, even where their heads cannot be compared."""
        if len(parts) < 2 or self.speed is not None:
            return False
        values = self.settings[name]
        limit = _SETTINGS[name][1]
        if any(spread(values[own]) > limit * np.abs(values[own]).max() for own in parts.values()):
            return False
        is_swept = min(map(len, parts.values())) > 2 and self._overlap(parts)
        return is_swept or spread(values[points]) > limit * np.abs(values[points]).max()

    def _by_label(self, points: list[int], *, only_names: bool = False) -> Parts:
        """By the column whose values part the points into the fewest good curves."""
        choices = []
        for column, cells in self.label_columns:
            is_pump, is_test = labels.names_pump(column), labels.names_test(column)
            if only_names and not (is_pump or is_test):
                continue
            parts = labels.by_text(cells, points)
            size = np.median([len(own) for own in parts.values()])
            if len(parts) < 2 or (
                column.set_by_user and not column.meaning and not self._differ(parts)
            ):
                continue
            if is_pump and (size > 1 or column.reason == "text"):
                is_label = True
            else:
                is_label = size > 2 and self._are_curves(parts, points)
                is_label = is_label and ((is_test and self._overlap(parts)) or self._differ(parts))
            if is_label:
                sweep = self.sweep(points)
                noise = [len(own) * sweep.of(own).noise() for own in [*parts.values()][:50]]
                choices.append((not (is_pump or is_test), sum(noise), column, parts))
        if not choices:
            return {}
        # A name, or else the fewest parts among those that leave about the least scatter.
        least = min(choice[:2] for choice in choices)
        good = [c for c in choices if c[0] == least[0] and c[1] <= 1.2 * least[1] + 1e-9]
        *_, column, parts = min(good, key=lambda choice: len(choice[3]))
        return self._parted(parts, "changes", column)

    def _are_curves(self, parts: Parts, points: list[int]) -> bool:
        """Whether the parts are sweeps, and not the points of each position of a valve."""
        if all(own[-1] - own[0] < len(own) for own in parts.values()):
            return True
        whole = self.sweep(points)
        sweeps = [whole.of(own) for own in parts.values()]
        is_wide = np.median([each.span for each in sweeps]) > 0.2 * whole.of(points).span
        slopes = [np.cov(each.x, each.y)[0, 1] for each in sweeps if len(each) > 1]
        return bool(is_wide and slopes and (np.median(slopes) < 0 or self.is_at_one_flow(points)))

    def _by_flow_level(self, points: list[int]) -> Parts:
        """By flow, where the inlet pressure is swept at each of a few flows."""
        flows = [c for c in self.parsed.resolver.find("flow") if all(c.cells[n] for n in points)]
        if self.inlet is None or not flows or self.parsed.resolver.kind not in (None, "npsh"):
            return {}
        values = flows[0].si / (flows[0].unit.factor if flows[0].unit else 1)
        parts = labels.by_level(values, points, 0.08, labels.level_unit(flows[0]))
        are_sweeps = all(
            len(own) > 3
            and spread(values[own]) < 0.1 * values[own].max()
            and spread(self.inlet[own]) > 0.1 * STANDARD_ATMOSPHERE
            for own in parts.values()
        )
        return self._parted(parts, "the inlet pressure is swept at each flow") if are_sweeps else {}

    def _by_gap(self, points: list[int]) -> Parts:
        """At blank rows and lines of text, where the curves on either side differ."""
        breaks = {} if self.parsed.is_log else self.parsed.table.breaks
        parts = _numbered(self._pieces(points, [at for at, n in enumerate(points) if n in breaks]))
        return self._parted(parts, "a gap parts different curves") if self._differ(parts) else {}

    def _by_sweep(self, points: list[int]) -> Parts:
        """Where the flow starts again, if the sweeps differ."""
        if self.is_at_one_flow(points) or self.parsed.table.is_catalogue:
            return {}
        parts = _numbered(self._pieces(points, self._restarts(points)))
        reason = "the flow starts again, on a different curve"
        return self._parted(parts, reason) if self._differ(parts) else {}

    def _by_repeat(self, points: list[int]) -> Parts:
        """Into first, second and later readings, where each flow is read as often as the others."""
        if self.is_at_one_flow(points) or self.parsed.table.is_catalogue:
            return {}
        by_flow = labels.by_text([f"{flow:.4g}" for flow in self.flow[points]], range(len(points)))
        if len(by_flow) < 3 or len({len(own) for own in by_flow.values()}) > 1:
            return {}
        turns = zip(*by_flow.values(), strict=True)
        parts = _numbered([[points[at] for at in turn] for turn in turns])
        reason = "each flow is read again, on a different curve"
        return self._parted(parts, reason) if self._differ(parts) else {}

    def _restarts(self, points: list[int]) -> list[int]:
        sweep = self.sweep(points)
        has_head = np.isfinite(sweep.y[points]) | ~np.isfinite(sweep.y[points]).any()
        known = np.flatnonzero(np.isfinite(sweep.x[points]) & has_head)
        return [int(known[at]) for at in one_curve.restarts(sweep.x[points][known])]

    def _pieces(self, points: list[int], cuts: list[int]) -> list[list[int]]:
        """The points between the cuts. A piece that only carries on from the last joins it."""
        sweep, pieces = self.sweep(points), list[list[int]]()
        for start, stop in pairwise([0, *cuts, len(points)]):
            piece = points[start:stop]
            pair = (
                (self._located(sweep, pieces[-1]), self._located(sweep, piece)) if pieces else None
            )
            if pair and not (one_curve.overlap(*pair) or one_curve.differ(*pair)):
                pieces[-1] += piece
            elif piece:
                pieces.append(piece)
        return pieces

    def _located(self, sweep: Sweep, points: list[int]) -> Sweep:
        """The points with their heads or, in a table that has none, with zeros for them."""
        has_heads = np.isfinite(sweep.y).any()
        return (sweep if has_heads else Sweep(sweep.x, np.zeros_like(sweep.x))).of(points)

    def _neighbours(self, parts: Parts) -> list[tuple[Sweep, Sweep]]:
        """Each part with the next, and the first with the last."""
        sweep = self.sweep([n for own in parts.values() for n in own])
        sweeps = [self._located(sweep, own) for own in parts.values()]
        return [*pairwise(sweeps), *([(sweeps[0], sweeps[-1])] if len(sweeps) > 2 else [])]

    def _overlap(self, parts: Parts) -> bool:
        return any(one_curve.overlap(*pair) for pair in self._neighbours(parts))

    def _differ(self, parts: Parts) -> bool:
        if len(parts) < 2 or sum(map(len, parts.values())) < 2 * len(parts):
            return False
        return any(one_curve.differ(*pair) for pair in self._neighbours(parts))


def _mark_as_label(column: ColumnMapping) -> None:
    column.cells, column.is_label = labels.filled_down(column.cells), True


def _numbered(pieces: list[list[int]]) -> Parts:
    return {str(number): piece for number, piece in enumerate(pieces, 1)}
