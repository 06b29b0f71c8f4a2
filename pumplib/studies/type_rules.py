"""The tests that :func:`pumplib.studies.pump_types.select_types` puts each type to."""

from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from pumplib.errors import OutOfRangeError
from pumplib.physics.constants import M3H, RPM, STANDARD_GRAVITY
from pumplib.physics.impeller_types import BANDS, fewest_stages
from pumplib.physics.liquids import viscosity_factors
from pumplib.physics.performance import specific_speed
from pumplib.physics.suction import rudnev_npsh

Solids: TypeAlias = Literal["fine", "coarse", "abrasive"]
Need: TypeAlias = Literal[
    "self_priming", "dosing", "gentle", "cleaning", "dry_running", "smooth_flow"
]
Row: TypeAlias = dict[str, Any]

# The guide's selection charts are missing from its text, so these are our own.
_SPEEDS = (2900, 1450, 960, 725, 580, 480, 360, 290)  # induction motors at 50 Hz
_MOST_STAGES = 30
_RUDNEV = 1000
_THIN = 10e-6  # m²/s
_KEPT, _LEAST_KEPT = 0.7, 0.4  # shares of the efficiency on water: a doubt, then a bar
# PROFLUID guide, I.K.3 and I.K.7.
_THICKEST = 4000e-6  # m²/s
_GAS_FELT, _GAS_IMPELLER, _GAS_DISPLACEMENT = 0.02, 0.04, 0.5

_MARKS = {2: "best", 1: "good", 0: "middling", -1: "poor", -2: "worst"}
_WORDS = {
    "gentle": "gentle handling",
    "cleaning": "cleaning in place",
    "dry_running": "dry running",
    "smooth_flow": "smooth flow",
}


@dataclass(frozen=True)
class Job:
    flow: float
    head: float
    density: float
    viscosity: float
    solids: Solids | None
    gas: float
    npsh: float
    needs: tuple[Need, ...]


@dataclass
class Case:
    """What is found for a type: ``bars`` rule it out, and ``gaps`` could not be checked."""

    kind: Row
    name: str
    reasons: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)
    bars: list[str] = field(default_factory=list)
    marks: int = 0
    rpm: int = 0
    stages: int = 0


def rotodynamic(job: Job, kind: Row) -> Case:
    case = Case(kind, kind["name"])
    if kind["impeller"]:
        _hydraulics(job, case)
    else:
        case.gaps.append("no range of duty is given, beyond small powers")
    useful = job.density * STANDARD_GRAVITY * job.flow * job.head / 1e3
    if kind["max_power_kw"] and useful > kind["max_power_kw"]:
        case.bars.append(f"built up to {kind['max_power_kw']:g} kW only")
    if job.viscosity > _THICKEST:
        case.bars.append("too thick for an impeller, above 4000 cSt")
    _solids(job, case)
    if kind["max_gas_pct"] and _GAS_FELT < job.gas <= kind["max_gas_pct"] / 100:
        case.reasons.append(f"passes up to {kind['max_gas_pct']:g} % of gas")
    elif job.gas > _GAS_FELT:
        found = case.bars if job.gas > _GAS_IMPELLER else case.doubts
        found.append(f"loses head with {100 * job.gas:g} % of gas")
    for need in job.needs:
        if need == "self_priming":
            _priming(case)
        elif need == "dosing":
            case.bars.append("its flow moves with the system, so it cannot dose")
        elif need == "dry_running":
            case.bars.append("not offered for dry running")
        elif need != "smooth_flow":
            case.doubts.append(f"not rated for {_WORDS[need]}")
    return case


def displacement(job: Job, kind: Row, build: Row | None) -> Case:
    case = Case(kind, build["variant"] if build else kind["name"])
    if "self_priming" in job.needs:
        _priming(case)
    if job.gas > _GAS_DISPLACEMENT:
        case.bars.append("more than half of the flow is gas")
    if build is None:
        lifts = ", beyond low lifts" if kind["family"] == "open" else ""
        case.gaps.append(f"no range of duty is given{lifts}")
        return case
    for value, limit, unit in (
        (job.flow / M3H, build["max_flow_m3h"], "m³/h"),
        (job.density * STANDARD_GRAVITY * job.head / 1e5, build["max_pressure_bar"], "bar"),
        (job.density * job.viscosity, build["max_viscosity_pa_s"], "Pa·s"),
    ):
        if round(value, 9) > limit:
            case.bars.append(f"{value:.4g} {unit} is above its limit of {limit:g}")
    if not case.bars:
        case.reasons.append("within its limits of flow, pressure and viscosity")
    asked: list[str] = [need for need in job.needs if need != "self_priming"]
    asked += [f"{job.solids}_solids"] * bool(job.solids) + ["gas"] * (job.gas > _GAS_FELT)
    for column in asked:
        mark = build[column]
        case.marks += mark
        found = case.reasons if mark > 0 else case.doubts if mark == 0 else case.bars
        found.append(f"{_MARKS[mark]} for {_WORDS.get(column, column.replace('_', ' '))}")
    return case


def prefer_simple(job: Job, cases: list[Case]) -> None:
    """Count it against a type if a plainer one would do."""
    sound = [case for case in cases if case.rpm and not (case.bars or case.doubts)]
    for case in cases:
        if case.kind["family"] != "rotodynamic":
            if sound and job.viscosity <= _THIN:
                case.doubts.append("an impeller can do this job")
        elif case.stages > 1 and any(other.stages == 1 for other in sound):
            case.doubts.append("one stage would do")


def _hydraulics(job: Job, case: Case) -> None:
    """The fastest motor, then the fewest stages, that give the type's specific speed."""
    kind = case.kind
    bands = [band for name, band in BANDS.items() if name in kind["impeller"]]
    low, high = bands[0][0], bands[-1][1]
    most, starved = kind["max_stages"] or _MOST_STAGES, False
    for rpm in _SPEEDS:
        speed = rpm * RPM
        stages = max(kind["min_stages"], fewest_stages(speed, job.flow, job.head, at_least=low))
        for z in range(stages, min(stages + 1, most) + 1):
            eyes = kind["eyes"] if z == 1 else 1
            shape = float(specific_speed(speed, job.flow, job.head, stages=z, eyes=eyes))
            if not low <= round(shape, 6) <= high:
                continue
            if rudnev_npsh(speed, job.flow, _RUDNEV, eyes=eyes) > job.npsh:
                starved = True
                continue
            case.rpm, case.stages = rpm, z
            built = f" in {z} stages" if z > 1 else " with two eyes" if eyes > 1 else ""
            case.reasons.append(f"specific speed {shape:.0f} at {rpm} rpm{built}")
            return _viscosity(job, case)
    case.bars.append(
        f"{job.npsh:g} m of NPSH is too little at the speed that it needs"
        if starved
        else f"no motor speed gives it a specific speed of {low:g} to {high:g}"
    )
    return None


def _viscosity(job: Job, case: Case) -> None:
    if not _THIN < job.viscosity <= _THICKEST:
        return
    try:
        factors = viscosity_factors(job.viscosity, job.flow, job.head / case.stages, case.rpm * RPM)
    except OutOfRangeError:
        shape = specific_speed(case.rpm * RPM, job.flow, job.head, stages=case.stages)
        if shape <= 60:
            case.bars.append("too thick for an impeller of this size")
        else:
            case.gaps.append("the viscosity correction does not cover its specific speed")
        return
    kept = factors.efficiency
    found = case.reasons if kept >= _KEPT else case.doubts if kept >= _LEAST_KEPT else case.bars
    found.append(f"keeps {100 * kept:.0f} % of its efficiency on water")


def _solids(job: Job, case: Case) -> None:
    takes = case.kind["solids"]
    if job.solids is None:
        if takes == "heavy":
            case.doubts.append("gives up efficiency to pass solids")
    elif takes == "heavy":
        case.reasons.append("built for solids")
        case.marks += 2
    elif job.solids == "fine" and takes == "light":
        case.reasons.append("takes a light load of solids")
    elif job.solids == "fine" and takes is None:
        case.doubts.append("not rated for solids")
    else:
        case.bars.append(f"not offered for {job.solids} solids")


def _priming(case: Case) -> None:
    if case.kind["priming"] == "self":
        case.reasons.append("primes itself")
    elif case.kind["priming"] == "submerged":
        case.doubts.append("must stand in the liquid")
    else:
        case.bars.append("does not prime itself")
