"""The channels of a LabVIEW log, as lines of tab-separated text."""

from collections.abc import Sequence
from itertools import zip_longest

TIME_HEADER = "time (s)"


def channel_header(name: str, unit: str) -> str:
    """A header with its unit, unless the name already ends in it.

    >>> channel_header("Flow", "l/s"), channel_header("Flow (l/s)", "l/s")
    ('Flow (l/s)', 'Flow (l/s)')
    """
    name, unit = one_cell(name), one_cell(unit)
    if not unit or name.endswith((f"({unit})", f"[{unit}]")):
        return name
    return f"{name} ({unit})"


def one_cell(text: str) -> str:
    """The text without what would end a cell or a line."""
    return " ".join(text.replace('"', "'").split())


def lines_by_time(times: Sequence[Sequence[float]], columns: Sequence[Sequence[str]]) -> list[str]:
    """A line for each time at which any channel has a sample; the other channels are blank."""
    longest = max(times, key=len, default=[])
    if all(each is longest or each == longest[: len(each)] for each in times):
        cells = zip_longest((f"{time:.15g}" for time in longest), *columns, fillvalue="")
        return list(map("\t".join, cells))
    rows: dict[float, list[str]] = {}
    for index, (own_times, column) in enumerate(zip(times, columns, strict=True)):
        for time, cell in zip(own_times, column, strict=False):
            rows.setdefault(round(time, 9), [""] * len(columns))[index] = cell
    return ["\t".join([f"{time:.15g}", *rows[time]]) for time in sorted(rows)]
