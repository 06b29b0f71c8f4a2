"""Check one cell of a column against the cells on either side of it, with no fitted curve.

A cell's miss is its distance outside the range of its two neighbours.
"""

# Our own choices. Looser limits find smaller errors, and flag more true humps and knees.
MIN_CELLS = 4  # The others must make at least one triple, to show their noise.
_MIN_MISS_IN_DIGITS = 4  # Well beyond the rounding of the cell and its neighbours.
_MIN_MISS_IN_NOISE = 8  # Times the upper quartile of the other cells' misses.
_MIN_SPIKE = 0.2  # As a share of the column's largest other value.
_MAX_END_RATIO = 5  # An end cell may be this many times its neighbour: half a decimal point's 10.
_END_REACH = 2  # An end cell's range runs on from its neighbour by this many of the last interval.
_MIN_IMPROVEMENT = 10  # A correction must divide the miss by this.


def correcting_factor(cells: list[float], place: int, resolution: float) -> float | None:
    """The change of sign or decimal point, if any, that puts a cell back among its neighbours."""
    value, is_inner = cells[place], 0 < place < len(cells) - 1
    i, j = (place - 1, place + 1) if is_inner else (1, 2) if place == 0 else (-2, -3)
    near, other = cells[i], cells[j]
    if not is_inner:
        follows_on = is_monotonic([value, near, other]) and value * near > 0
        if follows_on and abs(value / near) < _MAX_END_RATIO:
            return None
        other = near + _END_REACH * (near - other)
    miss = _miss(value, near, other)
    if miss <= _MIN_MISS_IN_DIGITS * resolution or miss < abs(near - other) / 2:
        return None
    if not _exceeds_noise(cells, place, miss):
        return None
    for factor in (-1, 10, 0.1, 100, 0.01):
        corrected = value * factor
        if _miss(corrected, near, other) < min(miss, abs(corrected)) / _MIN_IMPROVEMENT:
            return factor
    return None


def is_monotonic(values: list[float]) -> bool:
    """Whether values never rise, or never fall."""
    ranked = sorted(values)
    return values in (ranked, ranked[::-1])


def is_spike(cells: list[float], place: int, resolution: float) -> bool:
    """Whether an inner cell stands far outside its two neighbours."""
    if len(cells) < MIN_CELLS or not 0 < place < len(cells) - 1:
        return False
    before, value, after = cells[place - 1 : place + 2]
    miss, largest = _miss(value, before, after), max(map(abs, cells[:place] + cells[place + 1 :]))
    least = max(_MIN_SPIKE * largest, _MIN_MISS_IN_DIGITS * resolution, abs(after - before))
    return miss > least and _exceeds_noise(cells, place, miss)


def _miss(value: float, a: float, b: float) -> float:
    """How far a value lies outside the range from a to b; negative inside it."""
    return max(min(a, b) - value, value - max(a, b))


def _exceeds_noise(cells: list[float], place: int, miss: float) -> bool:
    """Noise about zero changes sign too, so a miss must be far larger than the other cells'."""
    rest = cells[:place] + cells[place + 1 :]
    triples = zip(rest, rest[1:], rest[2:], strict=False)
    misses = sorted(max(_miss(value, before, after), 0) for before, value, after in triples)
    return miss >= _MIN_MISS_IN_NOISE * misses[len(misses) * 3 // 4]
