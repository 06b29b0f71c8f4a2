"""How a hand may have slipped in writing a number, and how a sentence shows one."""

import math

WRONG_DIGIT = "one wrong digit"


def slip_between(written: float, meant: float, step: float) -> str | None:
    """The slip of the hand that turns ``meant`` into ``written``, to within one ``step``.

    >>> slip_between(54.7, 45.7, 0.1), slip_between(1.41, 14.1, 0.1)
    ('two digits swapped', 'a misplaced decimal point')
    """
    if not (written and meant and math.isfinite(written / step + meant / step)):
        return None
    if abs(written + meant) <= step < abs(meant) / 2:
        return "a wrong sign"
    for shift in (10, 0.1, 100, 0.01, 1000, 0.001):
        if abs(written * shift - meant) <= max(step, step * shift / 2) < abs(meant) / 4:
            return "a misplaced decimal point"
    ours, theirs = (str(round(abs(value) / step)) for value in (meant, written))
    if len(ours) != len(theirs) or written * meant < 0:
        return None
    differ = [i for i, (a, b) in enumerate(zip(ours, theirs, strict=True)) if a != b]
    if len(differ) == 2 and differ[1] - differ[0] == 1 and sorted(ours) == sorted(theirs):
        return "two digits swapped"
    return WRONG_DIGIT if len(differ) == 1 else None


def shown(value: float, unit: str = "", step: float | None = None) -> str:
    """A number for a sentence: down to ``step``, or else to four figures."""
    if step and math.isfinite(step) and abs(value) > step / 2:
        number = f"{round(value, -math.floor(math.log10(step) + 1e-6)):z.10g}"
    else:
        number = f"{float(f'{value:.4g}'):z.10g}"
    return number if unit in ("", "1") else f"{number} {unit}"
