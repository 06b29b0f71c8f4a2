"""What a pump was promised to do."""

import datetime
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import BeforeValidator, StringConstraints, ValidationError, model_validator

from pumplib.errors import InputError
from pumplib.lab.records.base import Id, Record, Text
from pumplib.sheets.units import parse_value

Grade: TypeAlias = Literal["1U", "1E", "1B", "2B", "2U", "3B"]

_DIMENSIONS = {
    "flow": "flow",
    "head": "head",
    "speed": "speed",
    "density": "density",
    "power": "power",
    "efficiency": "fraction",
    "npsh": "head",
}


class Guarantee(Record):
    """One of a run's ``[[guarantees]]``. Values are texts with their units.

    The last four fields are written when a verdict is recorded: ``digest`` is that of the terms,
    readings, conditions and limits behind it. A later entry replaces one of the same ``name``.
    """

    name: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)] = "rated"
    grade: Annotated[Grade, BeforeValidator(lambda text: str(text).upper())] | None = None
    small_pump: bool = False
    flow: Text
    head: Text | None = None
    speed: Text | None = None
    density: Text | None = None
    power: Text | None = None
    efficiency: Text | None = None
    power_basis: Literal["shaft", "electrical"] = "shaft"
    npsh: Text | None = None
    npsh_run: Id | None = None

    date: datetime.date | None = None
    verdict: Literal["pass", "fail", "not shown"] | None = None
    summary: str | None = None
    digest: str | None = None

    @classmethod
    def stated(cls, **terms: Any) -> Self:
        """A guarantee from its terms, less those that are None. Faults raise InputError.

        Parameters
        ----------
        **terms
            The fields, with quantities as texts with units: ``flow="100 m3/h"``, ``head="40 m"``.
        """
        try:
            return cls(**{name: value for name, value in terms.items() if value is not None})
        except ValidationError as error:
            lines = (
                "".join(f"{key}: " for key in fault["loc"][:1])
                + fault["msg"]
                .removeprefix("Value error, ")
                .replace("Field required", "the guarantee needs one.")
                for fault in error.errors()
            )
            raise InputError("\n".join(lines)) from None

    def si(self, term: str) -> float | None:
        """A stated value in SI, or None if it is not stated.

        Parameters
        ----------
        term
            ``flow`` (m³/s), ``head`` or ``npsh`` (m), ``speed`` (rad/s), ``density`` (kg/m³),
            ``power`` (W) or ``efficiency`` (a fraction).
        """
        text = getattr(self, term)
        return None if text is None else parse_value(text, _DIMENSIONS[term]).si

    @property
    def terms(self) -> dict[str, Any]:
        """What was promised, without what was recorded of it."""
        recorded = {"date", "verdict", "summary", "digest"}
        return {"name": self.name} | self.model_dump(exclude=recorded, exclude_defaults=True)

    @model_validator(mode="after")
    def _check(self) -> Self:
        for term in _DIMENSIONS:
            try:
                value = self.si(term)
            except InputError as error:
                raise ValueError(f"{term}: {error}") from None
            if value is not None and not 1e-12 < value < 1e12:
                raise ValueError(f"{term}: {getattr(self, term)!r} is not possible.")
        if (self.si("efficiency") or 0) > 1:
            raise ValueError(
                f"efficiency: {self.efficiency!r} is above 100 %. Write a percentage as '75%'."
            )
        # A slip of unit in these two would pass any pump.
        if (self.si("efficiency") or 1) < 0.01:
            raise ValueError(f"efficiency: {self.efficiency!r} is under 1 %. Write it as '75%'.")
        if (self.si("density") or 1000) < 50:
            raise ValueError(f"density: no liquid has {self.density!r}. Water has 998 kg/m3.")
        if self.head is None and (self.npsh is None or self.power or self.efficiency):
            raise ValueError("head: give it. Only an NPSH can be guaranteed without one.")
        if self.head and not self.grade:
            raise ValueError("grade: give the contract's, one of 1U, 1E, 1B, 2B, 2U and 3B.")
        if self.npsh_run and not self.npsh:
            raise ValueError("npsh: give the guaranteed value that the NPSH run is to prove.")
        return self
