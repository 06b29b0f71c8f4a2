"""Judge one cell of a column by the cells on either side of it, with no curve."""

# How far a spike stands outside its neighbours, as a share of the column's largest other value.
_SPIKE = 0.2


def repair(cells: list[float], place: int, step: float) -> float | None:
    """The factor, if any, that brings a cell that breaks the order back among its neighbours."""
    value, inside = cells[place], 0 < place < len(cells) - 1
    a, b = (place - 1, place + 1) if inside else (1, 2) if place == 0 else (-2, -3)
    near, next_near = cells[a], cells[b]
    if not inside:
        if in_order([value, near, next_near]) and value * near > 0 and abs(value / near) < 5:
            return None
        next_near = near + 2 * (near - next_near)
    low, high = min(near, next_near), max(near, next_near)
    miss = max(low - value, value - high)
    if miss <= 4 * step or miss < (high - low) / 2:
        return None
    if not _dwarfs_noise(cells, place, miss):
        return None
    for factor in (-1, 10, 0.1, 100, 0.01):
        mended = value * factor
        if max(low - mended, mended - high) < min(miss, abs(mended)) / 10:
            return factor
    return None


def between(cells: list[float], place: int) -> bool:
    """Whether a cell has two neighbours, and lies between them."""
    inside = 0 < place < len(cells) - 1
    return inside and (cells[place] - cells[place - 1]) * (cells[place + 1] - cells[place]) >= 0


def in_order(values: list[float]) -> bool:
    """Whether values never rise, or never fall."""
    ranked = sorted(values)
    return values in (ranked, ranked[::-1])


def is_spike(cells: list[float], place: int, step: float) -> bool:
    """Whether an inner cell stands far outside its two neighbours."""
    if len(cells) < 4 or not 0 < place < len(cells) - 1:
        return False
    low, high = sorted((cells[place - 1], cells[place + 1]))
    miss = max(low - cells[place], cells[place] - high)
    size = max(map(abs, cells[:place] + cells[place + 1 :]))
    return miss > max(_SPIKE * size, 4 * step, high - low) and _dwarfs_noise(cells, place, miss)


def _dwarfs_noise(cells: list[float], place: int, miss: float) -> bool:
    """Noise about zero is no slip: the miss must dwarf the other cells' reversals."""
    rest = cells[:place] + cells[place + 1 :]
    triples = zip(rest, rest[1:], rest[2:], strict=False)
    reversals = sorted(max(min(p, r) - q, q - max(p, r), 0) for p, q, r in triples)
    return miss >= 8 * reversals[len(reversals) * 3 // 4]
