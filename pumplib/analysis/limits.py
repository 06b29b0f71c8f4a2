"""The figures that verdicts rest on: ``limits.csv`` here, under the lab's ``limits.toml``."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any, Literal, TypeAlias

from pydantic import ConfigDict, Field

from pumplib.errors import InputError
from pumplib.lab.folder import LabFolder
from pumplib.lab.records.base import Record
from pumplib.lab.records.run import Reason
from pumplib.physics.constants import M3H

Status: TypeAlias = Literal["confirmed", "unconfirmed"]

_TO_SI = {"%": 1e-2, "kW": 1e3, "m3/h": M3H, "m": 1.0, "": 1.0}
_CHOICES = {"bars_needed": (1, 2), "power_at_crossing": (0, 1), "mei_excludes_self_priming": (0, 1)}


@dataclass(frozen=True)
class Limit:
    """One figure, in ``unit``. Tolerances are sizes, with no sign."""

    name: str
    value: float
    unit: str
    status: Status
    source: str
    meaning: str
    overridden: bool = False

    @property
    def si(self) -> float:
        """The value in SI, or as a fraction."""
        return self.value * _TO_SI[self.unit]


Limits: TypeAlias = Mapping[str, Limit]


class _Override(Record):
    value: float = Field(ge=0, allow_inf_nan=False, strict=True)
    source: Reason
    status: Status = "confirmed"


class _Overrides(Record):
    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, _Override]


def read_limits(lab: LabFolder | None) -> Limits:
    """Every limit by name, with the lab's own values in place of pumplib's.

    Parameters
    ----------
    lab
        The lab whose ``limits.toml`` applies; None for pumplib's alone. Each limit has its unit.
    """
    limits = dict(_shipped())
    if lab is None or not (path := lab.data / "limits.toml").exists():
        return limits
    for name, own in _Overrides.read(lab, path).__pydantic_extra__.items():
        where = f"labdata/limits.toml, {name}"
        if name not in limits:
            near = ", ".join(get_close_matches(name.lower(), limits, cutoff=0))
            raise InputError(f"{where}: no such limit. Nearest: {near}.")
        if name in _CHOICES and own.value not in _CHOICES[name]:
            raise InputError(f"{where}: the value is {' or '.join(map(str, _CHOICES[name]))}.")
        limits[name] = replace(limits[name], **own.model_dump(), overridden=True)
    return limits


@cache
def _shipped() -> Limits:
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8", newline="") as file:
        rows: list[dict[str, Any]] = list(csv.DictReader(file))
    return {row["name"]: Limit(value=float(row.pop("value")), **row) for row in rows}
