"""Which of the guide's 25 types of pump suit a job, and why."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from pumplib.archive.query import Archive
from pumplib.errors import InputError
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

    ``viscosity`` is kinematic (m²/s), ``gas`` the share of free gas by volume, and ``npsh`` what
    is available (m). ``market`` is one of those in ``pump_applications``. This is a first sift:
    it knows nothing of materials, temperature or price.
    """
    job = rules.Job(flow, head, density, viscosity, solids, gas, npsh, tuple(needs))
    _check(job)
    uses = reference_rows(archive, "pump_applications")
    markets = sorted({use["market"] for use in uses})
    if market is not None and market.lower() not in markets:
        raise InputError(f"{market!r} is not a market. Use {', '.join(markets)}.")
    builds = reference_rows(archive, "displacement_ratings")
    cases = []
    for kind in reference_rows(archive, "pump_types"):
        if kind["family"] == "rotodynamic":
            cases.append(rules.rotodynamic(job, kind))
        else:
            own = [rules.displacement(job, kind, b) for b in builds if b["sheet"] == kind["sheet"]]
            cases += own or [rules.displacement(job, kind, None)]
    rules.prefer_simple(job, cases)
    for case in cases if market else ():
        listed = [
            use["application"] + ("" if use["on_sheet"] else " (summary table only)")
            for use in uses
            if (use["market"], use["sheet"]) == (str(market).lower(), case.kind["sheet"])
        ]
        if listed:
            case.reasons.append(f"listed for {', '.join(listed)}")
        else:
            case.doubts.append("not listed for this market")

    def rank(case: rules.Case) -> tuple[float, ...]:
        order = get_args(Verdict).index(_verdict(case))
        return order, len(case.bars), len(case.doubts), -case.marks, -case.rpm, case.stages

    return [
        TypeChoice(
            case.kind["sheet"],
            case.name,
            _verdict(case),
            tuple(case.reasons),
            tuple(case.bars or [*case.gaps, *case.doubts]),
        )
        for case in sorted(cases, key=rank)
    ]


def _verdict(case: rules.Case) -> Verdict:
    if case.bars:
        return "ruled out"
    return "unchecked" if case.gaps else "possible" if case.doubts else "suits"


def _check(job: rules.Job) -> None:
    for name in ("flow", "head", "density", "viscosity", "npsh"):
        if not 0 < (value := getattr(job, name)) < math.inf:
            raise InputError(f"The {name} must be above zero, not {value:g}.")
    if not 0 <= job.gas < 1:
        raise InputError(f"The share of gas is a fraction from 0 to 1, not {job.gas:g}.")
    if job.solids is not None and job.solids not in get_args(Solids):
        raise InputError(f"Solids are {', '.join(get_args(Solids))}, not {job.solids!r}.")
    if not set(job.needs) <= set(get_args(Need)):
        raise InputError(f"Needs are a list out of {', '.join(get_args(Need))}.")
