"""Numbers with their rounding: the cells that a source prints, and the ways to reach them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pumplib.analysis.resolution import resolution
from pumplib.physics._types import Floats
from pumplib.sheets.units import Unit

# How far a value read off a graph may miss, as a share of itself.
GRAPH_TOLERANCE = 0.05


@dataclass(frozen=True)
class Routes:
    """A quantity in SI, a row for each way that a source may have got it and a column a point.

    The first row follows the source's printed intermediates, and the last goes back to the
    readings. ``loose`` is the half-width that rounding leaves; ``tight`` is the same if the
    readings were used exactly as written.
    """

    value: Floats
    tight: Floats
    loose: Floats

    @classmethod
    def given(cls, value: Floats, step: Floats | float = 0.0) -> "Routes":
        """A reading, or an exact value."""
        zero = np.zeros((1, len(value)))
        return cls(value + zero, zero, zero + np.nan_to_num(step) / 2)

    @classmethod
    def stack(cls, parts: Sequence["Routes"]) -> "Routes":
        """All the ways of several."""
        return cls(*(np.vstack(arrays) for arrays in zip(*(p.arrays for p in parts), strict=True)))

    @property
    def arrays(self) -> tuple[Floats, Floats, Floats]:
        """The value and both half-widths."""
        return self.value, self.tight, self.loose

    def each(self, function: Callable[[Floats], Floats]) -> "Routes":
        """The same selection from the value and its half-widths."""
        return Routes(*map(function, self.arrays))

    def deepened(self, depth: int) -> "Routes":
        """With the last way repeated, to make ``depth`` of them."""
        rows = np.minimum(np.arange(depth), len(self.value) - 1)
        return self.each(lambda array: array[rows])

    def affine(self, factor: float, offset: float = 0.0) -> "Routes":
        """factor × value + offset."""
        size = abs(factor)
        return Routes(factor * self.value + offset, size * self.tight, size * self.loose)


def propagate(function: Callable[..., Floats], inputs: Sequence[Routes], size: int) -> Routes:
    """A relation applied along each way, with the worst case of its inputs' rounding."""
    depth = max((len(routes.value) for routes in inputs), default=1)
    inputs = [routes.deepened(depth) for routes in inputs]
    values = [routes.value for routes in inputs]
    value = function(*values) + np.zeros((depth, size))
    widths = [np.zeros_like(value), np.zeros_like(value)]
    for place, routes in enumerate(inputs):
        for total, half in zip(widths, (routes.tight, routes.loose), strict=True):
            if half.any():
                moved = function(*values[:place], routes.value + half, *values[place + 1 :])
                total += np.nan_to_num(np.abs(moved - value))
    return Routes(np.where(np.isfinite(value), value, np.nan), *widths)


@dataclass(frozen=True, kw_only=True)
class PrintedColumn:
    """One printed quantity, a text for each point and a blank where none is printed.

    ``weight`` is ρg where a pressure is printed as a height. ``tolerance`` is a share of the
    value, allowed beyond rounding. ``once`` marks one value printed for the whole run.
    """

    table: str | None
    name: str
    dimension: str
    unit: Unit
    texts: tuple[str, ...]
    weight: float = 1.0
    tolerance: float = 0.0
    off_graph: bool = False
    once: bool = False

    @property
    def factor(self) -> float:
        """The printed unit in SI."""
        return self.unit.factor * (self.weight if self.unit.of_liquid else 1.0)

    @cached_property
    def value(self) -> Floats:
        """In SI; NaN where blank."""
        numbers = np.array([float(text) if text else np.nan for text in self.texts])
        return np.asarray(numbers * self.factor + self.unit.offset)

    @cached_property
    def step(self) -> Floats:
        """The resolution in SI."""
        return resolution(self.texts) * self.factor

    @cached_property
    def centre(self) -> Floats:
        """The middle of what a cell may stand for, whether it was rounded or cut short."""
        return self.value + np.sign(self.value) * self.step / 4

    @cached_property
    def half(self) -> Floats:
        """The half-width about ``centre``. A zero may have been cut short from either side."""
        rounding = np.where(self.value == 0, 1.0, 0.75) * self.step
        return rounding * (1 + 1e-6) + self.tolerance * np.abs(self.value)

    def in_unit(self, si: float) -> float:
        """An SI value in the printed unit."""
        return float((si - self.unit.offset) / self.factor)
