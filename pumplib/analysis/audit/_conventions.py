"""Find the one habit of calculation, if any, that shifts a whole printed column."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from pumplib.analysis.audit._routes import PrintedColumn, Routes
from pumplib.physics._types import Floats

Mask = np.typing.NDArray[np.bool_]

UNIT_FACTORS = {
    **{10.0**k: f"a factor of {10.0**k:g}, as from another unit" for k in (-3, -2, -1, 1, 2, 3)},
    3.6: "l/s taken for m3/h, or the reverse",
    1 / 3.6: "l/s taken for m3/h, or the reverse",
}
FACTORS = {-1.0: "the opposite sign", **UNIT_FACTORS}
UNSCALED = "its input as it stands"
# What each freedom costs, in cells that it must explain. None may just absorb one slip.
_SLIGHT, _NAMED, _OFFSET, _FITTED = 0.5, 1.1, 1.6, 2.8
# A fitted line is itself uncertain, by about half a cell's rounding.
_FIT_ALLOWANCE = 1.5
_CHANCE = 1e-4
_TIE = 0.1


def water_habits(weight: float) -> dict[float, str]:
    """What other values of ρg multiply a power by, where ``weight`` is the true one."""
    usual = {9810: "water as 1000 kg/m3 and g as 9.81", 9800: "ρg as 9800 N/m3", 1e4: "g as 10"}
    return {taken / weight: name for taken, name in usual.items()}


def pressure_habits(weight: float) -> dict[float, str]:
    """What round conversions multiply a pressure head by, where ρg is ``weight``."""
    return {
        weight / 9810: "water as 1000 kg/m3 and g as 9.81",
        weight / 1e4: "1 bar as 10 m",
        weight * 10.2 / 1e5: "1 bar as 10.2 m",
        weight / 9806.65: "1 kgf/cm2 as 10 m",
    }


@dataclass(frozen=True)
class Convention:
    """printed = factor × recomputed + offset, by the relation or by a ``variant`` of it."""

    factor: float = 1.0
    offset: float = 0.0
    variant: str | None = None
    name: str | None = None
    fitted: int = 0
    cost: float = 0.0
    as_written: bool = False

    def half(self, cells: PrintedColumn, routes: Routes, *, tight: bool) -> Floats:
        """How far a cell may be from each way of reaching it."""
        half = cells.half + abs(self.factor) * (routes.tight if tight else routes.loose)
        return half * (_FIT_ALLOWANCE if self.fitted else 1.0)

    def agrees(self, cells: PrintedColumn, routes: Routes, *, tight: bool) -> Mask:
        """Whether each cell can be reached in some way."""
        miss = np.abs(cells.centre - self.factor * routes.value - self.offset)
        return np.asarray((miss <= self.half(cells, routes, tight=tight)).any(axis=0))


def find_convention(
    cells: PrintedColumn, ways: Mapping[str | None, Routes], names: Mapping[float, str]
) -> Convention:
    """The simplest reading of a column that most of its cells bear out.

    Readings count as exact only where the column matches them too closely for chance.
    """
    routes = ways[None]
    checked = np.isfinite(cells.value) & np.isfinite(routes.value).any(axis=0)
    # Zero for zero is true under any factor, so it bears out none.
    telling = checked & ((cells.value != 0) | (routes.value[-1] != 0))
    plain = Convention()
    if telling.sum() < 3 and cells.unit.name == "%":
        # Too few cells to show a habit, but this one is too common to pass for two slips.
        fractions = Convention(0.01, name=UNIT_FACTORS[0.01], cost=_NAMED)
        fits = [c.agrees(cells, routes, tight=False)[telling].all() for c in (plain, fractions)]
        return fractions if fits == [False, True] else plain
    if telling.sum() < 3 or plain.agrees(cells, routes, tight=True)[checked].all():
        return plain
    chance = np.minimum(1.5 * (cells.half + routes.tight[-1]) / (cells.half + routes.loose[-1]), 1)
    if np.prod(chance[telling]) < _CHANCE:
        best, agreeing = _best(cells, ways, names, telling, tight=True)
        odds = np.sort(chance[agreeing])[best.fitted :]
        ways_to_pick = math.comb(int(telling.sum()), int(agreeing.sum()))
        unlikely = math.log(ways_to_pick) + np.log(odds).sum() < math.log(_CHANCE)
        if unlikely and agreeing.sum() > telling.sum() / 2:
            return replace(best, as_written=True)
    return _best(cells, ways, names, telling, tight=False)[0]


def _best(
    cells: PrintedColumn,
    ways: Mapping[str | None, Routes],
    names: Mapping[float, str],
    telling: Mask,
    *,
    tight: bool,
) -> tuple[Convention, Mask]:
    best = Convention()
    agreeing = best.agrees(cells, ways[None], tight=tight) & telling
    total, score = int(telling.sum()), float(agreeing.sum())
    if score == total:
        return best, agreeing
    zeros = (cells.value == 0) & (ways[None].value[-1] == 0)
    for variant, routes in ways.items():
        for trial in _trials(cells, routes, variant, names, telling, total - score, tight):
            if total - trial.cost <= score:
                continue
            mask = trial.agrees(cells, routes, tight=tight)
            count = int((mask & telling).sum()) if mask[zeros].all() else 0
            if count - trial.cost > score and count > max(total / 2, trial.fitted + 1):
                best, agreeing, score = trial, mask & telling, count - trial.cost
    return best, agreeing


def _trials(
    cells: PrintedColumn,
    routes: Routes,
    variant: str | None,
    names: Mapping[float, str],
    telling: Mask,
    budget: float,
    tight: bool,
) -> Iterator[Convention]:
    extra = _NAMED if variant else 0.0
    named: list[tuple[float, str | None, float]] = [(1.0, None, extra)]
    named += [(f, n, extra + (_SLIGHT if abs(f - 1) < 0.003 else _NAMED)) for f, n in names.items()]
    yield from (Convention(factor, 0.0, variant, name, 0, cost) for factor, name, cost in named)
    if budget <= _OFFSET - _TIE or cells.off_graph:
        return
    for row in {0, len(routes.value) - 1}:
        use = telling & np.isfinite(routes.value[row])
        if use.sum() < 3:
            continue
        x, y = routes.value[row, use], cells.value[use]
        half = (cells.half + (routes.tight if tight else routes.loose)[row])[use]
        some = np.unique(np.linspace(0, x.size - 1, 12).astype(int))
        for factor, name, cost in named:
            rest = y - factor * x
            if (near := _consensus(rest - rest[some, None], half)) is not None:
                offset = float(np.average(rest[near], weights=half[near] ** -2))
                total = cost + _OFFSET
                if variant == UNSCALED and not name:
                    # A constant in place of a factor is no new freedom, least of all a round one.
                    size = abs(offset) / cells.factor
                    is_round = abs(size - float(f"{size:.1g}")) < half.min() / cells.factor / 10
                    total = _SLIGHT if is_round else _OFFSET - _TIE
                yield Convention(factor, offset, variant, name, 1, total)
        if (near := _consensus(y - (y / x)[some, None] * x, half)) is not None:
            weighted = (x / half**2)[near]
            factor = float(weighted @ y[near] / (weighted @ x[near]))
            yield Convention(factor, 0.0, variant, None, 1, extra + _FITTED)
        i, j = np.array(list(combinations(some, 2))).T
        slopes = ((y[j] - y[i]) / (x[j] - x[i]))[:, None]
        near = _consensus(y - y[i, None] - slopes * (x - x[i, None]), half)
        if near is not None and np.ptp(y[near]) > 8 * half[near].max():
            terms = np.column_stack([x, np.ones_like(x)])[near] / half[near, None]
            factor, offset = np.linalg.lstsq(terms, (y / half)[near])[0].tolist()
            yield Convention(factor, offset, variant, None, 2, extra + _FITTED + _OFFSET)


def _consensus(misses: Floats, half: Floats) -> Mask | None:
    """The cells on the best of several trial lines, if they are more than half."""
    near = np.abs(misses) <= _FIT_ALLOWANCE * half
    best: Mask = near[near.sum(axis=1).argmax()]
    return best if best.sum() > best.size / 2 else None
