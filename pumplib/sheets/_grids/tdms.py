"""Each group of a TDMS file, as tab-separated text. This runs in the worker process."""

import io
import logging
import re
from itertools import zip_longest
from typing import Any

import numpy as np
from nptdms import TdmsFile

from pumplib.sheets._grids.channels import TIME_HEADER, channel_header, lines_by_time, one_cell

_TIME_NAME = re.compile(r"(?:time|temps|zeit|tiempo|tempo|t)\*?(?: ?[(\[].*)?", re.IGNORECASE)
_SECOND = np.timedelta64(1, "s")


class _Complaints(logging.Handler):
    """npTDMS only logs that it passed over data, or could not scale it."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append(one_cell(record.getMessage())[:200])


def read(data: bytes, most_rows: int) -> list[dict[str, Any]]:
    """A record for each group that has samples. Raises ``OverflowError`` for too many rows."""
    complaints = _Complaints()
    logging.getLogger("nptdms").addHandler(complaints)
    file = TdmsFile.read(io.BytesIO(data))
    records = []
    for group in file.groups():
        channels = [channel for channel in group.channels() if len(channel)]
        if sum(map(len, channels)) > 4 * most_rows:
            raise OverflowError
        if channels:
            warnings: list[str] = []
            lines = [*_notes(file.properties | group.properties), *_table(channels, warnings)]
            text = "\n".join(lines) + "\n"
            records.append({"name": group.name, "text": text, "warnings": warnings})
    if complaints.messages:
        for record in records:
            record["warnings"].append(f"part of it may be missing: {complaints.messages[0]}")
    return records


def _notes(properties: dict[str, Any]) -> list[str]:
    return [
        one_cell(f"{key}: {value}")
        for key, value in properties.items()
        if isinstance(value, str | int | float) and value != "" and not key.startswith("NI_")
    ][:50]


def _table(channels: list[Any], warnings: list[str]) -> list[str]:
    """The header and the samples. A channel of times is trusted above a waveform's step."""
    clock = next((channel for channel in channels if channel.dtype.kind == "M"), None)
    channels = [channel for channel in channels if channel.dtype.kind != "M"]
    has_times = clock is not None or any(_TIME_NAME.fullmatch(c.name) for c in channels)
    waveforms = [] if has_times else [c for c in channels if _is_waveform(c.properties)]
    lengths = {len(channel) for channel in waveforms}
    if untimed := [c.name for c in channels if waveforms and len(c) not in lengths]:
        warnings.append(f"channel {', '.join(untimed)} is left out, since it has no times.")
        channels = [channel for channel in channels if channel.name not in untimed]
    headers = [channel_header(c.name, str(c.properties.get("unit_string", ""))) for c in channels]
    columns = [_cells(channel[:]) for channel in channels]
    if waveforms:
        times = _times(channels, waveforms)
        return ["\t".join([TIME_HEADER, *headers]), *lines_by_time(times, columns)]
    if clock is not None:
        headers.insert(0, TIME_HEADER)
        columns.insert(0, _cells((clock[:] - clock[0]) / _SECOND))
    return ["\t".join(headers), *map("\t".join, zip_longest(*columns, fillvalue=""))]


def _cells(values: Any) -> list[str]:
    if values.dtype.kind not in "fiub":
        return [one_cell(str(value)) for value in values]
    if values.dtype == np.float32:  # As a double, 0.1 would be 0.10000000149.
        cells: list[str] = values.astype(str).tolist()
    else:
        cells = [f"{value:.15g}" for value in values.tolist()]
    for at in np.flatnonzero(~np.isfinite(values)):
        cells[at] = ""
    return cells


def _times(channels: list[Any], waveforms: list[Any]) -> list[list[float]]:
    """Each channel's times in seconds: its own, or those of a waveform of the same length."""
    starts = {c.name: c.properties.get("wf_start_time") for c in waveforms}
    # LabVIEW writes its year 1904 where a waveform has no start.
    starts = {k: v for k, v in starts.items() if v is not None and v > np.datetime64("1905")}
    times = []
    for channel in channels:
        timed = next(c for c in [channel, *waveforms] if c in waveforms and len(c) == len(channel))
        start = float(timed.properties.get("wf_start_offset", 0))
        if timed.name in starts:
            start += (starts[timed.name] - min(starts.values())) / _SECOND
        step = float(timed.properties["wf_increment"])
        # Channels that are read in turn start within a step of each other.
        times.append(((round(start / step) + np.arange(len(channel))) * step).tolist())
    return times


def _is_waveform(properties: dict[str, Any]) -> bool:
    is_in_seconds = properties.get("wf_xunit_string", "s") in ("s", "")
    return bool(is_in_seconds and properties.get("wf_increment", 0) > 0)
