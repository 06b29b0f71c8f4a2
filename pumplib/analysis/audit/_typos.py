"""The kinds of typing error that turn one number into another."""

import math

WRONG_DIGIT = "one wrong digit"


def classify_typo(written: float, meant: float, resolution: float) -> str | None:
    """The typing error, if any, that turns ``meant`` into ``written``, to within the last digit.

    A number only a few last digits from zero would match anything, so it must be over two of
    them for a wrong sign, and over four for a decimal point.

    >>> classify_typo(54.7, 45.7, 0.1), classify_typo(1.41, 14.1, 0.1)
    ('two digits swapped', 'a misplaced decimal point')
    """
    if not (written and meant and math.isfinite(written / resolution + meant / resolution)):
        return None
    if abs(written + meant) <= resolution < abs(meant) / 2:
        return "a wrong sign"
    for shift in (10, 0.1, 100, 0.01, 1000, 0.001):
        if abs(written * shift - meant) <= max(resolution, resolution * shift / 2) < abs(meant) / 4:
            return "a misplaced decimal point"
    right, typed = (str(round(abs(value) / resolution)) for value in (meant, written))
    if len(right) != len(typed) or written * meant < 0:
        return None
    differ = [i for i, (a, b) in enumerate(zip(right, typed, strict=True)) if a != b]
    if len(differ) == 2 and differ[1] - differ[0] == 1 and sorted(right) == sorted(typed):
        return "two digits swapped"
    return WRONG_DIGIT if len(differ) == 1 else None
