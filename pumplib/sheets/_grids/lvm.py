"""A LabVIEW measurement file (LVM), as one table of tab-separated text."""

import datetime
import re
from dataclasses import dataclass, field

from pumplib.errors import InputError
from pumplib.sheets._grids.channels import TIME_HEADER, channel_header, lines_by_time, one_cell

_KEY = re.compile(
    r"(\*\*\*\w+\*\*\*|Channels|Samples|Date|Time|Notes|X0|Delta_X|[XY]_\w+|(?:Test|UUT)_[\w/]+)"
    r"(?:\t|$)"
)
_NOTES = ("Project", "Description", "Notes", "Test_Name", "UUT_Name")


@dataclass
class _Segment:
    """A block of samples. ``start`` is the index of its first line."""

    start: int
    settings: dict[str, list[str]]
    lines: list[str] = field(default_factory=list)

    def setting(self, key: str, channel: int = 0) -> str:
        """A header's value for the channel whose column is ``channel + 1``."""
        values = self.settings.get(key, [])
        return values[channel].strip() if channel < len(values) else ""

    def number(self, text: str) -> float:
        try:
            return float(text.replace(",", "."))
        except ValueError:
            raise InputError(
                f"The samples from row {self.start + 1} have {text[:30]!r} for a time or a time "
                "step. Save the file again from LabVIEW, with one time column."
            ) from None

    @property
    def channels(self) -> dict[int, str]:
        """The header of each channel, by its column."""
        found: dict[int, str] = {}
        for column, name in enumerate(self.settings["X_Value"], 1):
            if name.strip() not in ("X_Value", "Comment", ""):
                unit = self.setting("Y_Unit_Label", column - 1)
                header = channel_header(_unescaped(name), _unescaped(unit))
                found[column] = f"{header} #{column}" if header in found.values() else header
        return found

    @property
    def clock(self) -> datetime.datetime | None:
        stamp = f"{self.setting('Date').replace('/', '-')} {self.setting('Time')}"
        try:
            return datetime.datetime.fromisoformat(stamp).replace(tzinfo=None)
        except ValueError:
            return None


def is_lvm(body: bytes) -> bool:
    return body.startswith(b"LabVIEW Measurement") and b"***End_of_Header***" in body[:20_000]


def read_lvm(text: str) -> tuple[str, list[str]]:
    """The table, with each sample on the line where the file has it; and any warnings."""
    if re.search(r"^Separator,", text[:2000], re.MULTILINE):
        text = text.replace(",", "\t")
    lines = text.replace('"', "'").split("\n")
    segments = _segments(lines)
    if not segments:
        raise InputError("It is a LabVIEW file with no samples under a row of channel names.")
    first = segments[0]
    headers = list(dict.fromkeys(name for each in segments for name in each.channels.values()))
    dimension = first.setting("X_Dimension") or "Time"
    out = [_note(line) for line in lines[: first.start - 1]]
    out.append("\t".join([TIME_HEADER if dimension == "Time" else "X_Value", *headers, "Comment"]))
    if first.clock:
        out[0] = f"date: {first.clock.date()}"
    warnings, end, origin = [], None, 0.0
    for segment in segments:
        samples = _samples(segment, headers)
        if not samples:
            continue
        start = segment.number(samples[0].partition("\t")[0])
        if end is None:
            origin = start
        elif start <= end and segment.clock and first.clock:
            # Each segment counts from zero, and its header says when it began.
            shift = origin + (segment.clock - first.clock).total_seconds() - start
            parts = (line.partition("\t") for line in samples)
            samples = [f"{segment.number(t) + shift:.15g}\t{rest}" for t, _, rest in parts]
        end = segment.number(samples[-1].partition("\t")[0])
        out += [""] * (segment.start - len(out)) + samples
    if not _has_times(first) and first.setting("Samples") == "1" and len(first.lines) > 1:
        warnings.append(
            f"it has no time column, so its rows are taken as {first.setting('Delta_X')} s apart, "
            "as Delta_X says. That may not be the rate at which they were written."
        )
    return "\n".join(out) + "\n", warnings


def _segments(lines: list[str]) -> list[_Segment]:
    segments: list[_Segment] = []
    settings: dict[str, list[str]] = {}
    current, is_special = None, False
    for at, line in enumerate(lines):
        if key := _KEY.match(line):
            if key[1].endswith("_Special***"):
                is_special = key[1].startswith("***Start")
            elif not is_special:
                settings[key[1]], current = line.split("\t")[1:], None
        elif is_special or "X_Value" not in settings:
            continue
        elif current:
            current.lines.append(line)
        elif line.strip():
            current = _Segment(at, dict(settings), [line])
            segments.append(current)
    return segments


def _note(line: str) -> str:
    """What a person typed in the header. The rest of it is for programs."""
    key, _, value = line.partition("\t")
    return one_cell(_unescaped(value)) if key in _NOTES else ""


def _unescaped(text: str) -> str:
    return re.sub(r"\\(2C|0[9AD])", lambda match: chr(int(match[1], 16)), text)


def _has_times(segment: _Segment) -> bool:
    return bool(segment.lines[0].partition("\t")[0].strip())


def _samples(segment: _Segment, headers: list[str]) -> list[str]:
    """The segment's lines, each with a time, a cell for each of ``headers``, and its comment."""
    # LabVIEW writes no thousands separator, so a comma in a number is its decimal mark.
    lines = [line.replace(",", ".") for line in segment.lines if line.strip()]
    channels, names = segment.channels, segment.settings["X_Value"]
    width = max(channels, default=0) + 1
    if _has_times(segment) and channels == dict(enumerate(headers, 1)):
        counts = (line.count("\t") for line in lines)
        return [line + "\t" * (width - n) for line, n in zip(lines, counts, strict=True)]
    rows = [(line + "\t" * width).split("\t") for line in lines]
    times: dict[str, list[float]] = {}
    columns: dict[str, list[str]] = {}
    for column, header in channels.items():
        if _has_times(segment):
            own = column - 1 if column > 1 and names[column - 2] == "X_Value" else 0
            times[header] = [segment.number(row[own]) for row in rows if row[own].strip()]
            columns[header] = [row[column] for row in rows if row[own].strip()]
        elif any(row[column] for row in rows):
            start = segment.number(segment.setting("X0", column - 1) or "0")
            step = segment.number(segment.setting("Delta_X", column - 1))
            times[header] = [start + step * n for n in range(len(rows))]
            columns[header] = [row[column] for row in rows]
    longest = max(times.values(), key=len, default=[])
    comments = [row[width] for row in rows[: len(longest)]]
    return lines_by_time(
        [*(times.get(header, []) for header in headers), longest],
        [*(columns.get(header, []) for header in headers), comments],
    )
