"""A year's demand, from a table of flows and hours or from a logger's file."""

import os
import re
from dataclasses import replace

import numpy as np

from pumplib.errors import InputError
from pumplib.physics._types import Floats
from pumplib.physics.constants import HOUR
from pumplib.physics.energy import LoadProfile
from pumplib.sheets._files import read_bytes
from pumplib.sheets._headers import unit_in
from pumplib.sheets._markup import squash
from pumplib.sheets._study import Study, naming, refuse, study_file
from pumplib.sheets.logger import read_log
from pumplib.sheets.options import SheetOptions

_DURATION = re.compile(r"(hours|heures)|duration|duree|time|temps")
_PER_YEAR = re.compile(r"\s*/\s*(a|an|y|yr|year)$")
_TIMES = ("time", "exposure")
_NO_FLOW = "No column gives the flow. Name it, as in --column 'HEADER=flow:m3/h'"


def read_load_profile(
    path: str | os.PathLike[str], options: SheetOptions | None = None
) -> LoadProfile:
    """A table with a column of flows, and one of the time spent at each in a year."""
    with naming(os.fspath(path)):
        options = replace(options or SheetOptions(), logger=False)
        data = read_bytes(path)
        options = _naming_durations(study_file(data, options, is_pump_test=False)[0], options)
        study, *others = study_file(data, options, is_pump_test=False)
        refuse(study.problems + ["It holds several tables. Keep one."] * bool(others))
        flows, times = study.settler.having("flow"), study.settler.having("exposure")
        if not flows:
            raise InputError(_NO_FLOW)
        flow, hours = flows[0].si, times[0].si / HOUR
        refuse(
            [
                f"{study.table.places[n]}: give both the flow and the time, or remove the row."
                for n in np.flatnonzero(np.isnan(flow) != np.isnan(hours))
            ]
        )
        known = ~np.isnan(flow)
        if known.sum() > 3 and np.ptp(steps := np.diff(hours[known])) < 1e-6 * steps[0] > hours[0]:
            raise InputError("Its times count up from zero, like a logger's. Read it with --log")
        return LoadProfile(tuple(flow[known].tolist()), tuple(hours[known].tolist()))


def _naming_durations(study: Study, options: SheetOptions) -> SheetOptions:
    """The same options, with the column of durations given as the reader's running time."""
    units = {}
    for slot in study.slots:
        name, unit = squash(slot.header.name), _PER_YEAR.sub("", slot.header.unit)
        if slot.is_stated and slot.meaning in ("time?", "exposure"):
            units = {slot.source.index: slot.unit or unit_in(unit, "time")}
            break
        if not slot.is_stated and (words := _DURATION.search(name)):
            units[slot.source.index] = unit_in(unit or ("h" if words[1] else ""), "time")
    if len(units) != 1 or not all(units.values()):
        raise InputError(
            "One column must give the hours a year at each flow. Name it, as in "
            "--column 'HEADER=time:h', or read a logger's file with --log"
        )
    kept = {k: v for k, v in options.columns.items() if v.partition(":")[0] not in _TIMES}
    named = {f"#{index + 1}": f"exposure:{unit.name}" for index, unit in units.items() if unit}
    return replace(options, columns=kept | named)


def read_flow_log(
    path: str | os.PathLike[str], options: SheetOptions | None = None
) -> tuple[Floats, Floats]:
    """A logger's times (s) and flows (m³/s), for :meth:`LoadProfile.from_log`."""
    log = read_log(path, options)
    with naming(os.fspath(path)):
        if "flow" not in log.values:
            raise InputError(_NO_FLOW)
    return log.time, log.si("flow")
