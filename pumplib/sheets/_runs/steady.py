"""Find the steady windows of a log, each of which becomes a point."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from pumplib.physics._types import Floats
from pumplib.sheets.logger import Log
from pumplib.sheets.quantities import QUANTITIES
from pumplib.sheets.windows import Window

_STEADY_DIMENSIONS = ("flow", "pressure", "head", "speed")
_MIN_BLOCKS = 5


def steady_points(log: Log) -> tuple[dict[str, list[str]], list[Window]]:
    """Each quantity's mean over each steady window, and the statistics of those windows."""
    means: dict[str, list[str]] = {name: [] for name in log.values}
    windows = []
    for point, pieces in enumerate(_steady_ranges(log), 1):
        start, end = (round(float(log.time[at]), 6) for at in (pieces[0][0], pieces[-1][1] - 1))
        for name, values in log.values.items():
            kept = np.concatenate([values[first:last] for first, last in pieces])
            kept = kept[np.isfinite(kept)]
            means[name].append(f"{round(kept.mean(), 12):.7g}" if kept.size else "")
            if kept.size > 1:
                scatter = float(f"{round(kept.std(ddof=1), 12):.4g}")
                unit = log.units[name].name
                windows.append(Window(point, name, start, end, kept.size, scatter, unit))
    return means, windows


def _steady_ranges(log: Log) -> list[list[tuple[int, int]]]:
    """The sample ranges of each window. It has several where a spike interrupts it.

    Samples are averaged in blocks of about a second. A window lasts while flow, pressures and
    speed each stay in a band of 2 % of their largest value or 7 times their noise. Transients at
    its ends are trimmed, and one that drifts across half the band is dropped as a ramp.
    """
    count = len(log.time)
    names = [name for name in log.values if QUANTITIES[name].dimension in _STEADY_DIMENSIONS]
    step = log.time[-1] / max(count - 1, 1)
    step = float(np.median(np.diff(log.time[:5000]))) or step if count > 1 else step
    size = max(1, count // 100_000, min(round(1 / step) if step > 1e-9 else 1, count // 50))
    signals = _block_means({name: log.values[name] for name in names}, size)
    if not signals.size or signals.shape[1] < _MIN_BLOCKS:
        return []
    scale = np.quantile(np.abs(signals), 0.99, axis=1)
    # Second differences remove levels and ramps. Their upper quartile is 2.82 σ of normal noise.
    noise = np.quantile(np.abs(np.diff(signals, 2)), 0.75, axis=1) / 2.82
    band = np.maximum(0.02 * scale, 7 * noise) + 1e-12
    if (band > 0.5 * scale + 1e-12).all():
        return []
    groups: list[list[tuple[int, int]]] = []
    level = np.full(len(signals), np.inf)
    for first, last in _within_band(signals, band):
        if (kept := _trim_transients(signals[:, first:last], noise, band)) is None:
            continue
        first, last = first + kept[0], first + kept[1]
        before, level = level, signals[:, first:last].mean(axis=1)
        if (np.abs(level) < 0.02 * scale + 1e-12).all():
            continue  # The pump is stopped.
        is_near = groups and first - groups[-1][-1][1] // size <= 3 * _MIN_BLOCKS
        if not (is_near and (np.abs(level - before) < band / 3).all()):
            groups.append([])
        groups[-1].append((first * size, last * size))
    return groups


def _block_means(values: Mapping[str, Floats], size: int) -> Floats:
    """The mean of every ``size`` samples, a row for each quantity. A gap repeats the last value."""
    rows = []
    for samples in values.values():
        known = np.isfinite(samples)
        if not known.any():
            continue
        if not known.all():
            samples = samples[
                np.maximum.accumulate(np.where(known, np.arange(len(known)), known.argmax()))
            ]
        rows.append(samples[: len(samples) // size * size].reshape(-1, size).mean(axis=1))
    return np.array(rows)


def _within_band(signals: Floats, band: Floats) -> Iterator[tuple[int, int]]:
    """The ranges of blocks over which every signal stays within its band."""
    lag, count = _MIN_BLOCKS - 1, signals.shape[1]
    is_steady = (np.abs(signals[:, lag:] - signals[:, :-lag]) <= band[:, None]).all(axis=0)
    starts, first = np.flatnonzero(is_steady), 0
    while (at := int(np.searchsorted(starts, first))) < len(starts):
        first, length = int(starts[at]), 64
        while True:
            part = signals[:, first : first + length]
            spread = np.maximum.accumulate(part, axis=1) - np.minimum.accumulate(part, axis=1)
            inside = int((spread <= band[:, None]).all(axis=0).sum())
            if inside < length or first + length >= count:
                break
            length *= 4
        if inside >= _MIN_BLOCKS:
            yield first, first + inside
        first += inside if inside >= _MIN_BLOCKS else 1


def _trim_transients(part: Floats, noise: Floats, band: Floats) -> tuple[int, int] | None:
    """The range without its unsteady ends; None if it is then too short, or if it drifts."""
    deviation = np.abs(part - np.median(part, axis=1, keepdims=True))
    # 1.48 times the median absolute deviation estimates σ.
    spread = np.maximum(noise, 1.48 * np.median(deviation, axis=1))
    near = np.flatnonzero((deviation <= 2.5 * spread[:, None] + 1e-12).all(axis=0))
    if len(near) < _MIN_BLOCKS:
        return None
    first, last = int(near[0]), int(near[-1]) + 1
    position = np.linspace(-0.5, 0.5, last - first)
    drift = np.abs(part[:, first:last] @ position) / (position @ position)
    noise_drift = 3.5 * noise * math.sqrt(12 / len(position))
    return None if (drift > np.maximum(band / 2, noise_drift)).any() else (first, last)
