"""Follow a source's chain of calculation, and judge each printed cell against its own inputs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from pumplib.analysis.audit._conventions import (
    FACTORS,
    Convention,
    Mask,
    find_convention,
    pressure_habits,
)
from pumplib.analysis.audit._routes import PrintedColumn, Routes, propagate
from pumplib.physics._types import Floats


@dataclass(frozen=True)
class Relation:
    """A function of named quantities, in SI. ``basis`` names them for a sentence."""

    inputs: tuple[str, ...]
    function: Callable[..., Floats]
    basis: str = ""


@dataclass(frozen=True)
class Step:
    """How one quantity follows from those before it.

    ``also`` are other sound ways to it. ``variants`` and ``factors`` are habits that would shift
    it, with their names. ``constant`` is the name and size of a constant term in it.
    """

    relation: Relation
    also: tuple[Relation, ...] = ()
    variants: Mapping[str, Relation] = field(default_factory=dict)
    factors: Mapping[float, str] = field(default_factory=dict)
    constant: tuple[str, float] | None = None


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """One printed quantity, judged. ``expected`` is what each cell should be.

    ``wrong`` cells disagree; those that are not ``gross`` lie within the rounding of the
    readings, and show only because the column uses its readings as written. ``half`` is the
    tolerance on the way from the readings.
    """

    cells: PrintedColumn
    step: Step
    convention: Convention
    expected: Floats
    unshifted: Floats
    half: Floats
    checked: Mask
    wrong: Mask
    gross: Mask


class Chain:
    """``given`` quantities, the ``steps`` from them in order, and the verdicts on ``printed``."""

    def __init__(
        self,
        size: int,
        given: Mapping[str, Routes],
        steps: Mapping[str, Step],
        printed: Sequence[PrintedColumn],
    ) -> None:
        self.size, self.given, self.steps = size, given, steps
        self.routes = dict(given)
        self.verdicts: list[Verdict] = []
        self.swaps: list[tuple[PrintedColumn, PrintedColumn]] = []
        self.printed = self._unswapped(list(printed))
        for name in dict.fromkeys([*given, *(c.name for c in printed if c.name not in steps)]):
            self._settle(name, None)
        for name, step in steps.items():
            self._settle(name, step)

    def recompute(self, changes: Mapping[str, Floats]) -> list[Floats]:
        """What each verdict's cells should be, straight from readings of which some are changed."""
        values = {name: r.value[-1] for name, r in self.routes.items() if name not in self.steps}
        values |= {name: routes.value[-1] for name, routes in self.given.items()} | dict(changes)
        results: dict[int, Floats] = {}
        for name in [*values, *self.steps]:
            own = [(i, v.convention) for i, v in enumerate(self.verdicts) if v.cells.name == name]
            if step := self.steps.get(name):
                variant = own[0][1].variant if own else None
                relation = step.variants[variant] if variant else step.relation
                values[name] = self._apply(relation, values)
            for index, habit in own:
                results[index] = values[name] = habit.factor * values[name] + habit.offset
        return [results[index] for index in range(len(self.verdicts))]

    def _apply(self, relation: Relation, values: Mapping[str, Floats]) -> Floats:
        return relation.function(*(values[name] for name in relation.inputs)) + np.zeros(self.size)

    def _follow(self, relation: Relation) -> Routes:
        inputs = [self.routes[name] for name in relation.inputs]
        return propagate(relation.function, inputs, self.size)

    def _settle(self, name: str, step: Step | None) -> None:
        if step:
            main = self._follow(step.relation)
            first = main.each(lambda array: array[:1])
            others = [self._follow(relation) for relation in step.also]
            self.routes[name] = Routes.stack([first, *others, main]) if others else main
        for cells in (cells for cells in self.printed if cells.name == name):
            if name not in self.routes:
                given = Routes.given(cells.value, cells.step)
                self.routes[name] = given.each(self._spread) if cells.once else given
                continue
            basis = self.steps[name].relation.basis if name in self.steps else "its other entry"
            copy = Relation((name,), np.positive, basis)
            factors = pressure_habits(cells.weight) if cells.unit.of_liquid else {}
            self._judge(cells, step or Step(copy, factors=factors))
            step = None

    def _judge(self, cells: PrintedColumn, step: Step) -> None:
        ways: dict[str | None, Routes] = {None: self.routes[cells.name]}
        ways |= {name: self._follow(relation) for name, relation in step.variants.items()}
        habit = find_convention(cells, ways, {**step.factors, **FACTORS})
        routes = ways[habit.variant]
        checked = np.isfinite(cells.value) & np.isfinite(routes.value).any(axis=0)
        if cells.once and not np.ptp(routes.value[-1]) <= cells.half[0]:
            return  # One value cannot stand for points that differ.
        gross = checked & ~habit.agrees(cells, routes, tight=False)
        wrong = checked & ~habit.agrees(cells, routes, tight=habit.as_written)
        shifted = routes.affine(habit.factor, habit.offset)
        misses = np.nan_to_num(np.abs(shifted.value - cells.value), nan=np.inf)
        misses[0] /= 3  # Quote the source's own chain, unless another way is far nearer.
        self.verdicts.append(
            Verdict(
                cells=cells,
                step=step,
                convention=habit,
                expected=shifted.value[misses.argmin(axis=0), np.arange(self.size)],
                unshifted=ways[None].value[0],
                half=habit.half(cells, routes, tight=habit.as_written)[-1],
                checked=checked,
                wrong=wrong,
                gross=gross,
            )
        )
        # A column that uses its readings as written leaves no doubt of what a slip stands for.
        meant = replace(shifted, loose=shifted.tight) if habit.as_written else shifted
        both = _onward(cells, meant, wrong)
        self.routes[cells.name] = both.each(self._spread) if cells.once else both

    def _spread(self, array: Floats) -> Floats:
        return np.repeat(array[:, :1], self.size, axis=1)

    def _unswapped(self, printed: list[PrintedColumn]) -> list[PrintedColumn]:
        """Exchange two columns of one table if each holds the other's values."""
        values = {name: routes.value[-1] for name, routes in self.given.items()}
        for name, step in self.steps.items():
            if all(needed in values for needed in step.relation.inputs):
                values[name] = self._apply(step.relation, values)
        for i, j in combinations(range(len(printed)), 2):
            a, b = printed[i], printed[j]
            if (a.table, a.dimension) != (b.table, b.dimension) or {a.name, b.name} - set(values):
                continue
            straight = min(_gap(a, values[a.name]), _gap(b, values[b.name]))
            crossed = max(_gap(a, values[b.name]), _gap(b, values[a.name]))
            if crossed < 0.15 and straight > max(4 * crossed, 0.1):
                printed[i], printed[j] = replace(a, name=b.name), replace(b, name=a.name)
                self.swaps.append((a, b))
        return printed


def _onward(cells: PrintedColumn, computed: Routes, wrong: Mask) -> Routes:
    """The ways on from a printed quantity: from its cells, or the values that they misprint."""
    there = np.isfinite(cells.value)
    printed = Routes(
        np.where(there, cells.value, computed.value[:1]),
        np.where(there, cells.step / 2, computed.tight[:1]),
        np.where(there, cells.step / 2, computed.loose[:1]),
    )
    # A sound cell pins its quantity down, however coarse the readings or the graph behind it.
    sound, rounding = there & ~wrong, np.where(wrong, cells.step, 0.0)
    near = np.abs(computed.value - cells.centre) <= cells.step
    reach = np.where(near, computed.value, cells.centre)
    pinned = np.where(near, np.minimum(computed.loose, cells.step), cells.step * 0.75)
    rest = Routes(
        np.where(sound, reach, computed.value),
        np.where(sound & ~near, pinned, computed.tight + rounding),
        np.where(sound, pinned, computed.loose + rounding),
    )
    return Routes.stack([printed, rest])


def _gap(cells: PrintedColumn, values: Floats) -> float:
    """The typical relative difference between a column and some values; NaN if few are known."""
    gaps = np.abs(cells.value - values) / np.maximum(np.abs(cells.value), np.abs(values))
    gaps = np.sort(gaps[np.isfinite(gaps)])
    return float(gaps[gaps.size // 2]) if gaps.size >= 3 else np.nan
