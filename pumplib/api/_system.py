"""The arguments that describe a system, its liquid, and the pumps as they are installed."""

from collections.abc import Sequence
from contextlib import suppress
from shlex import quote

from pumplib.api._handle import RunHandle
from pumplib.api._values import listed, optional, share, si
from pumplib.archive.query import Archive
from pumplib.errors import InputError
from pumplib.lab.columns import from_row
from pumplib.physics.liquids import liquid
from pumplib.physics.pipes import Pipe
from pumplib.physics.system import SystemCurve


def kinematic(viscosity: str | None, density: float | None) -> float | None:
    """A viscosity in m²/s, whether it was given as kinematic or as dynamic."""
    if viscosity and density:
        with suppress(InputError):
            return si("viscosity", viscosity, "dynamic_viscosity") / density
    return optional("viscosity", viscosity, "viscosity")


def read_system(
    static_head: str,
    loss: str | None,
    pipe: str | Sequence[str] | None,
    temperature: str | None,
    density: str | None,
    viscosity: str | None,
) -> tuple[SystemCurve, float | None, float | None]:
    """The system, then the density and viscosity to move the pump's curve to, if any."""
    if not (loss or pipe):
        raise InputError("Give --loss, such as 10m@100m3/h, or --pipe; --loss 0m for none.")
    if temperature and (density or viscosity):
        raise InputError("Give --temperature for water, or --density and --viscosity, not both.")
    if (viscosity and not density) or (pipe and density and not viscosity):
        raise InputError("Give both --density and --viscosity for this liquid.")
    water = liquid("water", si("temperature", temperature or "20°C", "temperature"))
    rho = water.density if temperature else optional("density", density, "density")
    nu = kinematic(viscosity, rho)
    system = SystemCurve(
        si("static-head", static_head, "head"),
        resistance("loss", loss),
        tuple(map(_pipe, listed(pipe))),
        water.kinematic_viscosity if nu is None else nu,
    )
    return system, rho, nu


def resistance(option: str, text: str | None) -> float:
    """The s²/m⁵ of a loss such as ``10m@100m3/h``."""
    head, at, flow = (text or "0m").partition("@")
    lost = si(option, head, "head")
    if lost and not at:
        raise InputError(
            f"--{option} {quote(head)} needs the flow that it is at, as in {head}@100m3/h."
        )
    return SystemCurve.through(0, lost, si(option, flow, "flow")).resistance if at else 0.0


def _pipe(text: str) -> Pipe:
    parts = text.split(":")
    if len(parts) not in (3, 4):
        raise InputError(
            f"--pipe {text!r}: write LENGTH:BORE:ROUGHNESS[:K], as 200m:80mm:0.05mm:6."
        )
    kinds = ("length", "length", "length", "count")
    return Pipe(*(si("pipe", part, kind) for part, kind in zip(parts, kinds, strict=False)))


def as_tested(runs: Sequence[RunHandle]) -> list[RunHandle]:
    """The runs before any scaling, which :func:`changes` gives."""
    return [run._tested or run for run in runs]


def changes(runs: Sequence[RunHandle], option: str, given: str | Sequence[str] | None) -> list[str]:
    """Each run's speed or trim: as given, or as the run was scaled, or else as tested."""
    if not (texts := listed(given)):
        return [run._changes.get(option, "100%") for run in runs]
    if scaled := [run for run in runs if option in run._changes]:
        raise InputError(f"{scaled[0].run_id} already has its {option}. Leave out --{option}.")
    if len(texts) not in (1, len(runs)):
        raise InputError(f"Give --{option} once, or once for each run: not {len(texts)} times.")
    return texts if len(texts) == len(runs) else texts * len(runs)


def is_fixed(speed: str) -> bool:
    """Whether a speed is asked for. 100 % of the run's leaves the motor as it ran."""
    return share("speed", speed) != 1


def ratio(archive: Archive, run_id: str, option: str, text: str) -> float:
    """A speed or a trim, over the value that the run was tested at."""
    name, kind = ("speed", "speed") if option == "speed" else ("impeller", "length")
    found = share(option, text)
    if found is None:
        value, tested = si(option, text, kind), from_row(archive.run(run_id), name)
        if not tested:
            raise InputError(
                f"{run_id} states no {name}, so give --{option} as a share of it, such as 90%."
            )
        # Rounded, so that the run's own value means no change.
        found = round(value / tested, 12)
    if option == "trim" and found > 1:
        raise InputError(f"--trim {quote(text)} is larger than the impeller of {run_id}.")
    return found
