"""Rank what a column may be, by its header and by how its values follow the flow.

The scores are pumplib's own. They only put answers in order, and never decide a meaning.
"""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache
from itertools import pairwise

import numpy as np

from pumplib.physics._types import Floats
from pumplib.physics.constants import STANDARD_ATMOSPHERE
from pumplib.sheets._headers import Header, dimension_of, read_header, unit_in
from pumplib.sheets._meanings.columns import ColumnMapping
from pumplib.sheets._text import normalise
from pumplib.sheets._trend import trend
from pumplib.sheets._vocabulary import CHOICES, known_words
from pumplib.sheets.quantities import FLOWS, HEADS

# An answer that scores less than this ranks below leaving the column out.
LIKELY = 0.3
_LOADS = ("shaft_power", "electrical_power", "torque", "balance_mass", "balance_force", "current")
NOT_THE_LIQUID = re.compile(
    r"bearing|palier|roulement|mot[oe]|winding|bobin|amb|air(?!e)|room|oil|huile|casing|seal|stator|merc"
    r"|lager|rodamiento|cuscinett|mancal|轴承|电机|环境"
)
_OF_MOTOR = re.compile(r"mot[oe]|elec|consum|consom|电")


def quantities_of(meanings: Iterable[str]) -> list[str]:
    """The quantities that these meanings may turn out to be."""
    names = (name for meaning in meanings for name in CHOICES.get(meaning, (meaning,)))
    return [name for name in dict.fromkeys(names) if name != "date"]


def misspelt_as(header: Header) -> list[str]:
    """The quantities that a header means, once its misspelt words are put right."""
    words = _words(header.name)
    corrected = [_nearest(word, known_words()) if len(word) > 3 else word for word in words]
    return _meanings(" ".join(corrected), header.unit) if corrected != words else []


@lru_cache(maxsize=4096)
def _nearest(word: str, known: frozenset[str]) -> str:
    return next(iter(get_close_matches(word, sorted(known), n=1, cutoff=0.85)), word)


def named_in(header: Header) -> list[str]:
    """The quantities that one or two of a header's words mean."""
    words = _words(header.name)
    # Without a unit, a letter or two may be anything, such as a model's name.
    alone = [w for w in words if len(w) > 2 or (header.unit and (len(w) > 1 or w == words[0]))]
    parts = [*(" ".join(pair) for pair in pairwise(words) if not pair[1].isdecimal()), *alone]
    return list(dict.fromkeys(name for part in parts for name in _meanings(part, header.unit)))


def _words(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return [normalise(word) for word in re.findall(r"[^\W_]+", spaced)]


def _meanings(name: str, unit: str) -> list[str]:
    names = quantities_of(read_header(f"{name} ({unit})" if unit else name).meanings)
    return [name for name in names if not unit or unit_in(unit, dimension_of(name))]


def ranked(column: ColumnMapping, quantities: Iterable[str], flow: Floats | None) -> list[str]:
    """The quantities, the likeliest first. ``ignore`` comes last."""
    return sorted(quantities, key=lambda q: 9 if q == "ignore" else -fit(column, q, flow))


def fit(column: ColumnMapping, quantity: str, flow: Floats | None) -> float:
    """How well a column's values suit a quantity, from -1 to 1."""
    values = column.rough
    known = values[np.isfinite(values)]
    if not known.size:
        return 0
    low, high, slope = float(known.min()), float(known.max()), _slope(flow, values)
    is_constant, is_negative = high - low <= 0.05 * abs(high), float(np.median(known)) < 0
    if quantity in FLOWS:
        return _fit_of_flow(column, known)
    if quantity.startswith(("inlet_", "throat_")) and dimension_of(quantity) == "pressure":
        return _fit_of_inlet(quantity, slope, is_negative, _atmospheres(column))
    if is_negative:
        return -1
    if quantity in HEADS:
        return 0.1 if is_constant else {-1: 0.7, 0: 0.2, 1: -0.5}[slope]
    if quantity in _LOADS:
        is_motors = quantity == "electrical_power" and _OF_MOTOR.search(
            normalise(column.header.name)
        )
        return (-0.3 if low <= 0 else 0.5 if slope > 0 else 0.1) + 0.1 * bool(is_motors)
    if quantity.endswith("efficiency"):
        has_peak = 0 < int(known.argmax()) < len(known) - 1 and not is_constant
        return -1 if high > 100 else 0.6 if has_peak else 0.4 if slope > 0 and low == 0 else 0.1
    if quantity == "speed":
        return 0.6 if low > 200 and high - low < 0.15 * high else 0
    if quantity == "temperature":
        return 0.6 if low > 5 and high - low < 10 else 0
    if quantity in ("npsh_required", "npsh", "fill_time"):
        return 0.4 * slope * (1 if quantity == "npsh_required" else -1)
    return 0.2


def _slope(flow: Floats | None, values: Floats) -> int:
    if flow is not None and len(flow) == 2:
        return int(np.nan_to_num(np.sign(np.diff(flow) * np.diff(values)))[0])
    overall = trend(flow, values)
    if overall or flow is None:
        return overall
    # Several curves in one table hide the trend of each, but not that from one row to the next.
    signs = np.sign(np.diff(flow) * np.diff(values))
    usual = float(signs[np.isfinite(signs)].mean()) if np.isfinite(signs).sum() > 5 else 0
    return int(np.sign(usual)) if abs(usual) > 0.6 else 0


def _fit_of_flow(column: ColumnMapping, values: Floats) -> float:
    """Flows are set in order, usually upwards from near zero, and often in the first column."""
    steps, high = np.diff(values), values.max()
    if not steps.any() or values.min() < -0.05 * high:
        return -1
    rising, falling = float(np.mean(steps > 0)), float(np.mean(steps < 0))
    score = 0.5 * max(rising, 0.9 * falling) + 0.3 * (values.min() < 0.35 * high)
    is_count = len(values) > 2 and (steps == 1).mean() > 0.3 and (values % 1 == 0).all()
    return float(score + 0.1 * (column.raw.index == 0) - 0.3 * (is_count and rising == 1))


def _fit_of_inlet(quantity: str, slope: int, is_negative: bool, atmospheres: float | None) -> float:
    """Suction deepens with flow: a gauge or an absolute pressure falls, and a vacuum rises."""
    if quantity.endswith("vacuum"):
        is_possible = not is_negative and (atmospheres or 0) < 1
        return 0.5 if is_possible and slope > 0 else 0.1 if is_possible else -1
    if "absolute" in quantity:
        is_near = not is_negative and atmospheres is not None and 0.6 < atmospheres < 1.2
        return 0.6 if is_near and slope <= 0 else -0.2
    return 0.9 if is_negative else 0.4 if slope <= 0 else 0


def _atmospheres(column: ColumnMapping) -> float | None:
    """The column's highest pressure; None if its unit is not one of pressure."""
    known = column.rough_pascals[np.isfinite(column.rough_pascals)]
    return float(known.max()) / STANDARD_ATMOSPHERE if known.size else None
