"""Which of the guide's 25 types of pump suit a duty, and why."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from pumplib.archive.query import Archive
from pumplib.errors import InputError
from pumplib.lab.columns import Row
from pumplib.studies import type_rules as rules
from pumplib.studies._guide_tables import reference_rows
from pumplib.studies.type_rules import Need, Solids

Verdict: TypeAlias = Literal["suits", "possible", "unchecked", "ruled out"]


@dataclass(frozen=True)
class TypeChoice:
    """One type, or one build of a displacement type, with the reasons for its verdict.

    It is ``possible`` if there are reservations, and ``unchecked`` if the tables give no range of
    duty for it. For a type that is ruled out, ``against`` holds only what rules it out.
    """

    sheet: int
    name: str
    verdict: Verdict
    reasons: tuple[str, ...]
    against: tuple[str, ...]


def select_types(
    archive: Archive,
    flow: float,
    head: float,
    *,
    market: str | None = None,
    density: float = 1000.0,
    viscosity: float = 1e-6,
    solids: Solids | None = None,
    gas: float = 0.0,
    npsh: float = 10.0,
    needs: Collection[Need] = (),
) -> list[TypeChoice]:
    """Every type, best first, for ``flow`` (m³/s) at ``head`` (m of the liquid).

    This is a first screening: it knows nothing of materials, temperature or price.

    Parameters
    ----------
    archive
        An archive with the guide's tables of pump types.
    flow
        The duty's flow, m³/s.
    head
        The duty's head, m of the liquid.
    market
        One of the markets in ``pump_applications``.
    density
        The liquid's density, kg/m³.
    viscosity
        The liquid's kinematic viscosity, m²/s.
    solids
        The kind of solids in the liquid, if any.
    gas
        The share of free gas by volume, as a fraction.
    npsh
        The NPSH available, m.
    needs
        What else the pump must do, such as ``"self_priming"`` or ``"dosing"``.
    """
    duty = rules.Duty(flow, head, density, viscosity, solids, gas, npsh, tuple(needs))
    _check(duty)
    uses = reference_rows(archive, "pump_applications")
    markets = sorted({use["market"] for use in uses})
    if market is not None and market.lower() not in markets:
        raise InputError(f"{market!r} is not a market. Use {', '.join(markets)}.")
    builds = reference_rows(archive, "displacement_ratings")
    results = []
    for kind in reference_rows(archive, "pump_types"):
        if kind["family"] == "rotodynamic":
            results.append(rules.assess_rotodynamic(duty, kind))
        else:
            own: list[Row | None] = [b for b in builds if b["sheet"] == kind["sheet"]]
            results += [rules.assess_displacement(duty, kind, build) for build in own or [None]]
    rules.prefer_simple(duty, results)
    for result in results if market else ():
        listed = [
            use["application"] + ("" if use["on_sheet"] else " (summary table only)")
            for use in uses
            if (use["market"], use["sheet"]) == (str(market).lower(), result.kind["sheet"])
        ]
        if listed:
            result.reasons.append(f"listed for {', '.join(listed)}")
        else:
            result.reservations.append("not listed for this market")

    def rank(result: rules.Assessment) -> tuple[float, ...]:
        order = get_args(Verdict).index(_verdict(result))
        objections = len(result.exclusions), len(result.reservations)
        return order, *objections, -result.score, -result.rpm, result.stages

    return [
        TypeChoice(
            result.kind["sheet"],
            result.name,
            _verdict(result),
            tuple(result.reasons),
            tuple(result.exclusions or [*result.unchecked, *result.reservations]),
        )
        for result in sorted(results, key=rank)
    ]


def _verdict(result: rules.Assessment) -> Verdict:
    if result.exclusions:
        return "ruled out"
    return "unchecked" if result.unchecked else "possible" if result.reservations else "suits"


def _check(duty: rules.Duty) -> None:
    for name in ("flow", "head", "density", "viscosity", "npsh"):
        if not 0 < (value := getattr(duty, name)) < math.inf:
            raise InputError(f"The {name} must be above zero, not {value:g}.")
    if not 0 <= duty.gas < 1:
        raise InputError(f"The share of gas is a fraction from 0 to 1, not {duty.gas:g}.")
    if duty.solids is not None and duty.solids not in get_args(Solids):
        raise InputError(f"Solids are {', '.join(get_args(Solids))}, not {duty.solids!r}.")
    if not set(duty.needs) <= set(get_args(Need)):
        raise InputError(f"Needs are a list out of {', '.join(get_args(Need))}.")
