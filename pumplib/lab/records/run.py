"""One test, and what has been said of it since."""

import datetime
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, StringConstraints, model_validator

from pumplib.lab.records.base import Conditions, Id, Record, Text
from pumplib.lab.records.guarantee import Guarantee

Kind: TypeAlias = Literal["performance", "npsh", "venturi", "wear", "catalogue", "simulation"]
Reason = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class Correction(Record):
    """A new value for one reading or, with no ``point``, for one condition.

    A reading's values are in its column's unit, and an empty ``value`` strikes it out.
    """

    point: int | None = Field(default=None, ge=1)
    quantity: str
    original: Text
    value: Text
    evidence: Reason
    date: datetime.date | None = None


class Withdrawal(Record):
    """Why a run no longer counts. Its files stay."""

    reason: Reason
    date: datetime.date | None = None


class Original(Record):
    """The file that the readings came from, kept in the run's ``original/`` folder."""

    file: Annotated[str, StringConstraints(pattern=r"^[^/\\]*[^/\\.][^/\\]*$")]
    sha256: Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{64}$")]
    sheet: str | None = None


class Simulation(Record):
    """A simulation's inputs. ``parameters`` are texts, with their units."""

    method: str
    parent: Id | None = None
    parameters: dict[str, Text] = Field(default_factory=dict)


class RunRecord(Record):
    """``runs/ID/run.toml``."""

    kind: Kind
    title: str | None = None
    pump: Id | None = None
    rig: Id | None = None
    campaign: Id | None = None
    source: Id | None = None
    source_table: str | None = None
    date: datetime.date | None = None
    notes: str | None = None
    conditions: Conditions = Field(default_factory=dict)
    original: Original | None = None
    corrections: tuple[Correction, ...] = ()
    guarantees: tuple[Guarantee, ...] = ()
    simulation: Simulation | None = None
    withdrawn: Withdrawal | None = None

    @model_validator(mode="after")
    def _check_simulation(self) -> Self:
        if (self.kind == "simulation") != (self.simulation is not None):
            raise ValueError('kind = "simulation" and a [simulation] table go together.')
        if self.simulation and (self.conditions or self.corrections or self.rig):
            raise ValueError(
                "A simulation has no rig, conditions or corrections of its own. "
                "Change its parameters, or correct its parent."
            )
        return self
