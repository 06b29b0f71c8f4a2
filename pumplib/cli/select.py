"""``pumplib select``."""

import warnings
from dataclasses import asdict, fields
from typing import Literal

from pumplib.cli._options import FormatOption, LabOption
from pumplib.cli._output import print_records
from pumplib.cli._system import kinematic, optional
from pumplib.cli.npsh import _si
from pumplib.errors import InputError, PumplibWarning


def command(
    *,
    flow: str,
    head: str,
    control: Literal["throttle", "speed", "trim"] = "throttle",
    motor_efficiency: str | None = None,
    density: str | None = None,
    viscosity: str | None = None,
    format: FormatOption = "table",
    lab: LabOption = None,
) -> None:
    """Rank the archive's pumps for a duty, and say why each of the others is out.

    Example: `pumplib select --flow 4m3/h --head 10m --control speed`

    Parameters
    ----------
    flow
        The flow wanted.
    head
        The total head that the system needs at that flow.
    control
        How a pump with head to spare is brought to the duty.
    motor_efficiency
        A motor to assume, such as 85%, so that shaft and electrical tests rank together.
    density
        Density of the liquid; that of water at 20 °C unless given.
    viscosity
        Its viscosity, such as 120cSt or 108cP. Needs --density.
    """
    from pumplib.archive import open_archive
    from pumplib.studies.ranking import Candidate, rank_pumps

    if viscosity and not density:
        raise InputError("Give both --density and --viscosity for this liquid.")
    rho = optional("density", density, "density")
    with open_archive(lab) as archive:
        ranked = rank_pumps(
            archive,
            _si("flow", flow, "flow"),
            _si("head", head, "head"),
            control=control,
            motor_efficiency=optional("motor-efficiency", motor_efficiency, "fraction"),
            density=rho,
            viscosity=kinematic(viscosity, rho),
        )
    if {"shaft", "electrical"} <= {candidate.power_basis for candidate in ranked}:
        warnings.warn(
            "Pumps tested on shaft and on electrical power are ranked apart. "
            "Give --motor-efficiency to rank them together.",
            PumplibWarning,
            stacklevel=1,
        )
    if not any(candidate.meets_duty for candidate in ranked):
        warnings.warn("No pump in the archive meets this duty.", PumplibWarning, stacklevel=1)
    print_records([asdict(each) for each in ranked], format, [f.name for f in fields(Candidate)])
