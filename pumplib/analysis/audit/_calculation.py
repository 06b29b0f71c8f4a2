"""Repeat a source's calculation step by step, and check each printed cell against its inputs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from pumplib.analysis.audit._conventions import (
    COMMON_FACTORS,
    Convention,
    Mask,
    find_convention,
    head_conventions,
)
from pumplib.analysis.audit._estimates import Estimates, PrintedColumn, propagate
from pumplib.physics._types import Floats

# Our own choices. Two columns are swapped if each is near the other's values and far from its own,
# by median relative difference. Looser limits would swap columns that are merely alike.
_SWAP_NEAR = 0.15  # Leaves room for a convention on top of the swap.
_SWAP_FAR, _SWAP_RATIO = 0.1, 4  # Over 10 % off, and four times as far as after the swap.
_SWAP_MIN_CELLS = 3  # The fewest whose median ignores one wrong cell.
_PREFER_PRINTED = 3  # Quote the source's own way, unless another is this many times nearer.


@dataclass(frozen=True)
class Relation:
    """A function of named quantities, in SI. ``inputs_text`` names them in a message."""

    inputs: tuple[str, ...]
    function: Callable[..., Floats]
    inputs_text: str = ""


@dataclass(frozen=True)
class Step:
    """How one quantity follows from those before it.

    ``alternatives`` are other correct relations for it. ``variants`` and ``factors`` are the
    conventions that would shift it, with their names. ``constant`` is the name and size of a
    constant term in it, such as the gauge height.
    """

    relation: Relation
    alternatives: tuple[Relation, ...] = ()
    variants: Mapping[str, Relation] = field(default_factory=dict)
    factors: Mapping[float, str] = field(default_factory=dict)
    constant: tuple[str, float] | None = None


@dataclass(frozen=True, kw_only=True)
class ColumnCheck:
    """The result of checking one printed column. Each array has a value for each point.

    ``expected`` is what a cell should be under the column's convention. ``tolerance`` applies to
    the estimate from the readings alone. A cell may be ``wrong`` and not ``beyond_rounding``, if
    it shows only because the column takes its readings as exact.
    """

    column: PrintedColumn
    step: Step
    convention: Convention
    expected: Floats
    without_convention: Floats
    tolerance: Floats
    checked: Mask
    wrong: Mask
    beyond_rounding: Mask


class Calculation:
    """``given`` quantities, the ``steps`` from them in order, and the ``checks`` of ``printed``.

    ``size`` is the number of points.
    """

    def __init__(
        self,
        size: int,
        given: Mapping[str, Estimates],
        steps: Mapping[str, Step],
        printed: Sequence[PrintedColumn],
    ) -> None:
        self.size, self.given, self.steps = size, given, steps
        self.estimates = dict(given)
        self.checks: list[ColumnCheck] = []
        self.swaps: list[tuple[PrintedColumn, PrintedColumn]] = []
        self.printed = self._undo_swaps(list(printed))
        for name in dict.fromkeys([*given, *(c.name for c in printed if c.name not in steps)]):
            self._add_quantity(name, None)
        for name, step in steps.items():
            self._add_quantity(name, step)

    def recompute(self, changes: Mapping[str, Floats]) -> list[Floats]:
        """What each check's cells should be, from the readings alone with some of them changed."""
        values = {name: e.value[-1] for name, e in self.estimates.items() if name not in self.steps}
        values |= {name: given.value[-1] for name, given in self.given.items()} | dict(changes)
        results: dict[int, Floats] = {}
        for name in [*values, *self.steps]:
            own = [(i, c.convention) for i, c in enumerate(self.checks) if c.column.name == name]
            if step := self.steps.get(name):
                variant = own[0][1].variant if own else None
                relation = step.variants[variant] if variant else step.relation
                values[name] = self._evaluate(relation, values)
            for index, convention in own:
                results[index] = values[name] = convention.factor * values[name] + convention.offset
        return [results[index] for index in range(len(self.checks))]

    def _evaluate(self, relation: Relation, values: Mapping[str, Floats]) -> Floats:
        return relation.function(*(values[name] for name in relation.inputs)) + np.zeros(self.size)

    def _estimate(self, relation: Relation) -> Estimates:
        inputs = [self.estimates[name] for name in relation.inputs]
        return propagate(relation.function, inputs, self.size)

    def _add_quantity(self, name: str, step: Step | None) -> None:
        """Estimate a quantity by its step, if it has one, and check each column that prints it."""
        if step:
            main = self._estimate(step.relation)
            first = main.map(lambda array: array[:1])
            others = [self._estimate(relation) for relation in step.alternatives]
            self.estimates[name] = Estimates.stack([first, *others, main]) if others else main
        for column in (column for column in self.printed if column.name == name):
            if name not in self.estimates:
                self._store(column, Estimates.given(column.value, column.resolution))
                continue
            own = self.steps.get(name)
            text = own.relation.inputs_text if own else "its other entry"
            copy = Relation((name,), np.positive, text)
            factors = head_conventions(column.specific_weight) if column.unit.of_liquid else {}
            self._check(column, step or Step(copy, factors=factors))
            step = None  # A further column of this quantity must repeat the first.

    def _check(self, column: PrintedColumn, step: Step) -> None:
        variants: dict[str | None, Estimates] = {None: self.estimates[column.name]}
        variants |= {name: self._estimate(relation) for name, relation in step.variants.items()}
        convention = find_convention(column, variants, {**step.factors, **COMMON_FACTORS})
        estimates, exact = variants[convention.variant], convention.exact_readings
        checked = np.isfinite(column.value) & np.isfinite(estimates.value).any(axis=0)
        if column.whole_run and not np.ptp(estimates.value[-1]) <= column.tolerance[0]:
            return  # One value cannot stand for points that differ.
        wrong = checked & ~convention.agrees(column, estimates, exact=exact)
        shifted = estimates.scaled(convention.factor, convention.offset)
        misses = np.nan_to_num(np.abs(shifted.value - column.value), nan=np.inf)
        misses[0] /= _PREFER_PRINTED
        self.checks.append(
            ColumnCheck(
                column=column,
                step=step,
                convention=convention,
                expected=shifted.value[misses.argmin(axis=0), np.arange(self.size)],
                without_convention=variants[None].value[0],
                tolerance=convention.tolerance(column, estimates, exact=exact)[-1],
                checked=checked,
                wrong=wrong,
                beyond_rounding=checked & ~convention.agrees(column, estimates, exact=False),
            )
        )
        if exact:
            shifted = replace(shifted, error=shifted.error_if_exact)
        self._store(column, _with_printed(column, shifted, wrong))

    def _store(self, column: PrintedColumn, estimates: Estimates) -> None:
        if column.whole_run:
            estimates = estimates.map(lambda array: np.repeat(array[:, :1], self.size, axis=1))
        self.estimates[column.name] = estimates

    def _undo_swaps(self, printed: list[PrintedColumn]) -> list[PrintedColumn]:
        """Exchange two columns of one table if each holds the other's values."""
        values = {name: given.value[-1] for name, given in self.given.items()}
        for name, step in self.steps.items():
            if all(needed in values for needed in step.relation.inputs):
                values[name] = self._evaluate(step.relation, values)
        for i, j in combinations(range(len(printed)), 2):
            a, b = printed[i], printed[j]
            if (a.table, a.dimension) != (b.table, b.dimension) or {a.name, b.name} - set(values):
                continue
            as_printed = min(_difference(a, values[a.name]), _difference(b, values[b.name]))
            swapped = max(_difference(a, values[b.name]), _difference(b, values[a.name]))
            if swapped < _SWAP_NEAR and as_printed > max(_SWAP_RATIO * swapped, _SWAP_FAR):
                printed[i], printed[j] = replace(a, name=b.name), replace(b, name=a.name)
                self.swaps.append((a, b))
        return printed


def _with_printed(column: PrintedColumn, computed: Estimates, wrong: Mask) -> Estimates:
    """What later steps may start from: the printed cells, or the computed values.

    Both are kept, so that a wrong cell is reported once, whether or not the source went on with it.
    """
    is_printed, digit = np.isfinite(column.value), column.resolution
    printed = Estimates(
        np.where(is_printed, column.value, computed.value[:1]),
        np.where(is_printed, digit / 2, computed.error_if_exact[:1]),
        np.where(is_printed, digit / 2, computed.error[:1]),
    )
    # A correct cell fixes its quantity to one digit, however coarse the readings behind it.
    correct, rounding = is_printed & ~wrong, np.where(wrong, digit, 0.0)
    near = np.abs(computed.value - column.centre) <= digit
    narrowed_error = np.where(near, np.minimum(computed.error, digit), digit * (3 / 4))
    narrowed = Estimates(
        np.where(correct & ~near, column.centre, computed.value),
        np.where(correct & ~near, narrowed_error, computed.error_if_exact + rounding),
        np.where(correct, narrowed_error, computed.error + rounding),
    )
    return Estimates.stack([printed, narrowed])


def _difference(column: PrintedColumn, values: Floats) -> float:
    """The median relative difference between a column and some values; NaN if few are known."""
    gaps = np.abs(column.value - values) / np.maximum(np.abs(column.value), np.abs(values))
    gaps = np.sort(gaps[np.isfinite(gaps)])
    return float(gaps[gaps.size // 2]) if gaps.size >= _SWAP_MIN_CELLS else np.nan
