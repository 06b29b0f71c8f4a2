"""Readings as plain numbers, so that neither their spelling nor their order tells runs apart."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Self, TypeAlias

from pumplib.sheets.readings import Readings

Point: TypeAlias = tuple[float | None, ...]

# A workbook keeps 15 digits, so a longer number is compared on those.
_DIGITS = 15
_HYDRAULIC = ("flow", "fill_time", "head", "pressure", "vacuum")


@dataclass(frozen=True)
class Points:
    """Each quantity's numbers, in its column's own unit; None where a cell is blank."""

    columns: dict[str, list[float | None]]

    @classmethod
    def of(cls, readings: Readings) -> Self:
        return cls._from_cells({name: column.cells for name, column in readings.columns.items()})

    @classmethod
    def from_csv(cls, text: str) -> Self:
        """From a ``readings.csv``, with none of the checks that make ``parse_readings`` slow."""
        header, *lines = text.strip().splitlines()
        # Only the origin can hold a comma, and it comes last.
        cells = zip(*[line.split(",") for line in lines], strict=False)
        named = zip(_quantities(header), cells, strict=False)
        return cls._from_cells({name: column for name, column in named if name})

    @classmethod
    def _from_cells(cls, cells: dict[str, Sequence[str]]) -> Self:
        return cls({name: _numbers(cells[name]) for name in sorted(cells) if any(cells[name])})

    def __len__(self) -> int:
        return max(map(len, self.columns.values()), default=0)

    def rows(self, names: Collection[str]) -> list[Point]:
        """The points, with only these quantities."""
        return list(zip(*[v for name, v in self.columns.items() if name in names], strict=False))

    @cached_property
    def key(self) -> object:
        """Equal for two runs that have the same readings."""
        return tuple(self.columns), frozenset(Counter(self.rows(self.columns)).items())

    @cached_property
    def hydraulic(self) -> frozenset[Point]:
        """The flows with their heads or pressures, which a new column of powers leaves alone."""
        return frozenset(self.rows([name for name in self.columns if name.endswith(_HYDRAULIC)]))

    def includes(self, other: "Points") -> bool:
        """Whether every reading of ``other`` is among these."""
        if not other.columns.keys() <= self.columns.keys():
            return False
        return Counter(other.rows(other.columns)) <= Counter(self.rows(other.columns))


def describe_change(old: Points, new: Points) -> str:
    """How a table differs from the stored one, such as ``it has 2 more points``."""
    shared = [name for name in old.columns if name in new.columns]
    changes = [f"it has a new column, {name}" for name in new.columns if name not in shared]
    changes += [f"it has no {name}" for name in old.columns if name not in shared]
    before, after = old.rows(shared), new.rows(shared)
    gone, come = Counter(before) - Counter(after), Counter(after) - Counter(before)
    if len(before) != len(after):
        changes.append(f"it has {len(after)} points, not {len(before)}")
    if gone and come:
        cells = [
            f"{name} at point {number} is {_text(now)}, not {_text(was)}"
            for number, (stored, read) in enumerate(zip(before, after, strict=False), 1)
            if stored in gone and read in come
            for name, was, now in zip(shared, stored, read, strict=True)
            if was != now
        ]
        is_short = 0 < len(cells) <= 3
        changes += cells if is_short else [f"{gone.total()} of the stored points changed"]
    return "; ".join(changes)


def _text(number: float | None) -> str:
    return "blank" if number is None else f"{number:.{_DIGITS}g}"


def _numbers(cells: Sequence[str]) -> list[float | None]:
    if all(cells) and max(map(len, cells)) <= _DIGITS:
        return list(map(float, cells))
    return [float(f"{float(cell):.{_DIGITS}g}") if cell.strip() else None for cell in cells]


@lru_cache(maxsize=1024)
def _quantities(header: str) -> list[str]:
    """Each column's quantity; empty for ``point`` and ``origin``."""
    return [title.split()[0].strip('"') if "[" in title else "" for title in header.split(",")]
