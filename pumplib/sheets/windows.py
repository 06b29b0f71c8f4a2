"""The steady windows behind a logged run's points, and the CSV that labdata keeps them in."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass

from pumplib.errors import InputError
from pumplib.sheets.readings import is_number, rows_to_csv, rows_under

_HEADER = ["point", "quantity", "start_s", "end_s", "samples", "scatter", "unit"]


@dataclass(frozen=True)
class Window:
    """One quantity over one steady window. ``scatter`` is the samples' standard deviation."""

    point: int
    quantity: str
    start_s: float
    end_s: float
    samples: int
    scatter: float
    unit: str


def windows_to_csv(windows: Iterable[Window]) -> str:
    """The text of a ``windows.csv``."""
    return rows_to_csv(_HEADER, map(astuple, windows))


def parse_windows(text: str, file: str) -> tuple[Window, ...]:
    """Read a ``windows.csv``; ``file`` names it in messages."""
    rows = rows_under(_HEADER, text, file)
    windows = []
    for number, (point, name, start, end, samples, scatter, unit) in enumerate(rows, 2):
        if not (
            (point + samples).isdecimal()
            and all(map(is_number, (point, start, end, samples, scatter)))
        ):
            raise InputError(f"{file}, row {number}: a cell is not a number such as 1.25.")
        windows.append(
            Window(int(point), name, float(start), float(end), int(samples), float(scatter), unit)
        )
    return tuple(windows)
