"""Ask about the columns that have no meaning, where they may matter."""

from typing import TypeAlias

import numpy as np

from pumplib.physics._types import Floats
from pumplib.sheets._headers import dimension_of, is_unit, unit_in
from pumplib.sheets._meanings import ranking
from pumplib.sheets._meanings.columns import (
    ALL_UNKNOWN,
    AMBIGUOUS,
    POINT_NUMBERS,
    UNKNOWN,
    ColumnMapping,
    may_be_name,
)
from pumplib.sheets._meanings.resolver import DOUBTFUL, INLET, OUTLET, POWER, ColumnResolver
from pumplib.sheets._numbers import is_numeric
from pumplib.sheets._text import normalise
from pumplib.sheets._trend import trend
from pumplib.sheets._vocabulary import CHOICES
from pumplib.sheets.quantities import FLOWS, HEADS
from pumplib.sheets.questions import Answer

_Scores: TypeAlias = dict[str, float]

# A table has one column at most from each of these groups.
_GROUPS = (FLOWS, INLET, OUTLET, POWER, ("head", "differential_pressure"))
# These are asked about when a header holds their word among others.
_WORTH_ASKING = ("efficiency", "npsh", "npsh_required", "density")
_MOST_GUESSES = 3


def ask_about_unknown(resolver: ColumnResolver, *, is_pump_test: bool) -> None:
    """Ask about each column whose header or unit says that it matters, or that the table needs.

    The first answers fit together: no two columns are first offered as the same thing.
    """
    flow, wanted = resolver.flow(), _wanted(resolver) if is_pump_test else []
    is_incomplete = bool({"flow", "head"} & {*wanted})
    reasons = (UNKNOWN, AMBIGUOUS, DOUBTFUL, *[POINT_NUMBERS] * ("flow" in wanted))
    columns = [c for c in resolver.columns if c.reason in reasons and np.isfinite(c.rough).any()]
    options = [_candidates(c, resolver, wanted, is_incomplete, is_pump_test) for c in columns]
    if flow is None:
        flow = _likeliest_flow(columns, options)
    has_inlet = bool(resolver.find(*INLET))
    scores = [
        {name: _score(column, name, flow, columns, has_inlet=has_inlet) for name in names}
        for column, names in zip(columns, options, strict=True)
    ]
    chosen = _assign(columns, scores)
    # Headers that are numbers name the curves of a matrix, whose other axis is known.
    if len(columns) > 1 and all(is_numeric(c.header.text) for c in columns) and is_incomplete:
        _ask_about_all(columns, "flow" if "flow" in wanted else "head")
        return
    heads = [c for c, name in zip(columns, chosen, strict=True) if name == "head"]
    are_all_heads = len(heads) == len(columns) and all(may_be_name(c.header.text) for c in heads)
    if len(heads) > 2 and are_all_heads and _ask_about_all(heads, "head"):
        return
    for column, score, best in zip(columns, scores, chosen, strict=True):
        is_guess = column.reason in (UNKNOWN, POINT_NUMBERS) and not column.unit_text
        is_guess = is_guess and not _near(column)
        is_guess = is_guess and not (is_incomplete and len(columns) == 1)
        is_guess = is_guess or bool(column.unit_text and not is_unit(column.unit_text))
        is_constant = np.nanmin(column.rough) == np.nanmax(column.rough)
        if not score or (not best and (is_guess or (is_constant and {*score} <= {*HEADS}))):
            continue
        others = sorted(score.keys() - {best}, key=lambda name: (-score[name], name))
        others = others[:_MOST_GUESSES] if is_guess else others
        if best or column.reason == AMBIGUOUS:
            column.ask(_why(column), [*filter(None, [best]), *others, "ignore"])
        else:
            column.ask(_why(column), ["ignore", *others])


def _wanted(resolver: ColumnResolver) -> list[str]:
    """The quantities that the table lacks."""
    find, wanted = resolver.find, list[str]()
    if not (find("fill_time") or any(map(resolver.is_known, FLOWS))):
        wanted += FLOWS
    has_head = any(c.unit or not c.header.unit for c in find("head", "differential_pressure"))
    is_doubtful = any(column.reason == DOUBTFUL for column in resolver.columns)
    if (is_doubtful or not has_head) and resolver.kind != "venturi":
        inlet = [] if any(map(resolver.is_known, (*INLET, "side?"))) else [*CHOICES["inlet?"]]
        has_outlet = any(c.unit or not c.header.unit for c in find(*OUTLET, "side?"))
        outlet = [] if has_outlet else ["outlet_pressure"]
        is_bare = outlet and not has_head and not find("head")
        wanted += [*inlet, *outlet, *(["head", "differential_pressure"] if is_bare else [])]
    if not find(*POWER):
        wanted += [*CHOICES["power?"], "torque"]
        wanted += ["balance_mass", "balance_force"] * ("torque_arm" in resolver.conditions)
    wanted += [name for name in ("speed", "density") if not resolver.is_known(name)]
    if not (resolver.is_known("temperature") or resolver.is_known("density")):
        wanted.append("temperature")
    return wanted


def _near(column: ColumnMapping) -> list[str]:
    return ranking.misspelt_as(column.header) or ranking.named_in(column.header)


def _candidates(
    column: ColumnMapping,
    resolver: ColumnResolver,
    wanted: list[str],
    is_incomplete: bool,
    is_pump_test: bool,
) -> list[str]:
    """What the column may be that would change a result."""
    header, unit = column.header, column.unit_text
    if column.reason == AMBIGUOUS:
        return ranking.quantities_of(header.meanings)
    if not is_pump_test:
        return []
    if column.reason == POINT_NUMBERS:
        return ["flow"]
    if column.reason == DOUBTFUL and normalise(header.name).startswith("d"):
        return ["differential_pressure"]  # As in `D P1`: a difference, and no gauge.
    named = ranking.named_in(header)
    names = ranking.misspelt_as(header) + [name for name in named if name in _WORTH_ASKING]
    names = [name for name in names if not any(map(resolver.is_known, _group(name)))]
    if is_unit(unit):
        names += [name for name in wanted if unit_in(unit, dimension_of(name))]
    elif is_incomplete:
        guesses = ["flow", "head", "outlet_pressure", "inlet_pressure", *named]
        guesses += [] if header.text else ["shaft_power", "speed"]
        names += [name for name in wanted if name in guesses]
        names += ["efficiency"] * (not header.text and "shaft_power" in wanted)
    if column.reason == DOUBTFUL and "head" in wanted and unit_in(unit, "head"):
        names.append("head")
    if ranking.NOT_THE_LIQUID.search(normalise(header.name)):
        names = [name for name in names if name not in ("temperature", "density")]
    return list(dict.fromkeys(names))


def _likeliest_flow(columns: list[ColumnMapping], options: list[list[str]]) -> Floats | None:
    possible = [c for c, names in zip(columns, options, strict=True) if {*names} & {*FLOWS}]
    best = max(possible, key=lambda c: _score(c, "flow", None, columns), default=None)
    return best.rough if best else None


def _score(
    column: ColumnMapping,
    name: str,
    flow: Floats | None,
    columns: list[ColumnMapping],
    *,
    has_inlet: bool = False,
) -> float:
    unit, near = column.unit_text, _near(column)
    score = ranking.fit(column, name, flow)
    if name in near:
        score += 1 if ranking.misspelt_as(column.header) or name in FLOWS else 0.3
    elif near and column.reason != DOUBTFUL:
        score -= 0.3
    if not unit and not near and name in INLET:
        score = min(score, 0.15) if score < 0.9 else score  # Too weak a sign, with nothing else.
    if unit and dimension_of(name) not in ("head", "pressure"):
        score += 0.3  # Such a unit leaves little doubt.
    if name in HEADS:
        # Of two pressures that fall with flow, the higher is the outlet's.
        alike = [np.nanmax(np.abs(c.rough)) for c in columns if c.unit_text == unit]
        if unit and np.nanmax(column.rough) >= max(alike):
            score += 0.05
        elif unit and name != "head" and name not in near:
            score -= 0.45
        score += {"head": 0.02, "outlet_pressure": 0.01 * (len(alike) > 1 or has_inlet)}.get(
            name, 0.005
        )
    return float(score)


def _group(name: str) -> tuple[str, ...]:
    return next((group for group in _GROUPS if name in group), (name,))


def _assign(columns: list[ColumnMapping], scores: list[_Scores]) -> list[str]:
    """Each column's first answer, the best scores first; empty where none is likely."""
    chosen, taken = [""] * len(columns), set[str]()
    offers = [(value, at, name) for at, score in enumerate(scores) for name, value in score.items()]
    # The flow is settled first, since the other scores rest on it.
    for value, at, name in sorted(offers, key=lambda offer: (offer[2] not in FLOWS, -offer[0])):
        is_needed = name in FLOWS and value > 0
        if chosen[at] or (value < ranking.LIKELY and not is_needed):
            continue
        # Several heads that fall with one flow are several curves.
        is_another_head = name == "head" and "head" in chosen and value >= 0.7
        is_another_head &= bool(columns[at].header.text) and _are_alike(columns, chosen, at)
        is_another_flow = name == "flow" and _is_another_flow(columns, chosen, at)
        if name not in taken or is_another_head or is_another_flow:
            chosen[at] = name
            taken |= {*_group(name), *(INLET + OUTLET if name == "head" else ())}
    return chosen


def _are_alike(columns: list[ColumnMapping], chosen: list[str], at: int) -> bool:
    """Whether a column has the unit of the first head, and is not that head in another unit."""
    if "head" not in chosen:
        return False
    first, column = columns[chosen.index("head")], columns[at]
    ratios = column.rough / np.where(first.rough > 0, first.rough, np.nan)
    ratios = ratios[np.isfinite(ratios)]
    is_conversion = any(np.allclose(ratios, feet, rtol=0.01) for feet in (0.3048, 1 / 0.3048))
    return first.unit_text == column.unit_text and (bool(first.unit_text) or not is_conversion)


def _is_another_flow(columns: list[ColumnMapping], chosen: list[str], at: int) -> bool:
    """Whether a column is like the first flow, but far from it: a catalogue's next pump."""
    if "flow" not in chosen:
        return False
    first, column = columns[chosen.index("flow")], columns[at]
    is_alike = first.unit_text == column.unit_text != "" and trend(first.rough, column.rough) > 0
    is_far = abs(np.nanmax(column.rough) / np.nanmax(first.rough) - 1) > 0.1
    return bool(is_alike and is_far and column.raw.place.startswith("row"))


def _ask_about_all(columns: list[ColumnMapping], quantity: str) -> bool:
    """Ask once about many columns that all look like one quantity. False if their units differ."""
    if len({column.unit_text for column in columns}) > 1:
        return False
    answer = columns[0].answer(quantity)
    columns[0].ask_with(
        f"this header and {len(columns) - 1} more are not known. If each is the {quantity} of a "
        "curve of its own, give this, with their unit:",
        [Answer("column", answer.value, ALL_UNKNOWN, answer.is_example)],
    )
    return True


def _why(column: ColumnMapping) -> str:
    if column.reason == AMBIGUOUS:
        return "without a unit it could be several things. Say which, with its unit:"
    if column.reason == DOUBTFUL:
        return "its name does not say which pressure it is. Say which:"
    subject = "this header is not known" if column.header.text else "it has no header"
    if is_unit(column.unit_text):
        return f"{subject}. Say what it is:"
    return f"{subject}. Say what it is, with the unit that its numbers are in, as in:"
