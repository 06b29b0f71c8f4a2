"""A year's demand, from a table of flows and hours or from a logger's file."""

import os
import re
from dataclasses import replace

import numpy as np

from pumplib.errors import InputError
from pumplib.physics._types import Floats
from pumplib.physics.constants import HOUR
from pumplib.physics.energy import LoadProfile
from pumplib.sheets import _parse
from pumplib.sheets._files import read_bytes
from pumplib.sheets._headers import unit_in
from pumplib.sheets._points import NO_FLOW
from pumplib.sheets._text import normalise
from pumplib.sheets.logger import read_log
from pumplib.sheets.options import SheetOptions

_DURATION = re.compile(r"(hours|heures)|duration|duree|time|temps")
_PER_YEAR = re.compile(r"\s*/\s*(a|an|y|yr|year)$")
_TIMES = ("time", "exposure")


def read_load_profile(
    path: str | os.PathLike[str], options: SheetOptions | None = None
) -> LoadProfile:
    """A table with a column of flows, and one of the time spent at each in a year.

    Parameters
    ----------
    path
        The file, in any form that a sheet may take. Its headers give the units.
    options
        What the file does not say, such as a column's meaning.

    Returns
    -------
    LoadProfile
        Flows in m³/s, and times in hours a year.
    """
    with _parse.errors_in_file(os.fspath(path)):
        options = replace(options or SheetOptions(), logger=False)
        data = read_bytes(path)
        first = _parse.parse_tables(data, options, is_pump_test=False)[0]
        parsed = _parse.parse_one_table(data, _with_duration_column(first, options))
        flows, times = parsed.resolver.find("flow"), parsed.resolver.find("exposure")
        if not flows:
            raise InputError(NO_FLOW)
        flow, hours = flows[0].si, times[0].si / HOUR
        _parse.raise_problems(
            [
                f"{parsed.table.places[n]}: give both the flow and the time, or remove the row."
                for n in np.flatnonzero(np.isnan(flow) != np.isnan(hours))
            ]
        )
        known = ~np.isnan(flow)
        if known.sum() > 3 and np.ptp(steps := np.diff(hours[known])) < 1e-6 * steps[0] > hours[0]:
            raise InputError("Its times count up from zero, like a logger's. Read it with --log")
        return LoadProfile(tuple(flow[known].tolist()), tuple(hours[known].tolist()))


def _with_duration_column(parsed: _parse.ParsedTable, options: SheetOptions) -> SheetOptions:
    """The same options, with the column of durations mapped to ``exposure``, a running time."""
    units = {}
    for column in parsed.columns:
        name, unit = normalise(column.header.name), _PER_YEAR.sub("", column.header.unit)
        if column.set_by_user and column.meaning in ("time?", "exposure"):
            units = {column.raw.index: column.unit or unit_in(unit, "time")}
            break
        if not column.set_by_user and (words := _DURATION.search(name)):
            units[column.raw.index] = unit_in(unit or ("h" if words[1] else ""), "time")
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
    """A logger's times (s) and flows (m³/s), for :meth:`LoadProfile.from_log`.

    Parameters
    ----------
    path
        A logger file with a time column and a flow column. Times count from its first sample.
    options
        What the file does not say, such as a column's meaning.
    """
    log = read_log(path, options)
    with _parse.errors_in_file(os.fspath(path)):
        if "flow" not in log.values:
            raise InputError(NO_FLOW)
    return log.time, log.si("flow")
