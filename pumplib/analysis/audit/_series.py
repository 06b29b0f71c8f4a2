"""Readings that stand off the series that the other points make."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pumplib.analysis.audit._digits import shown
from pumplib.analysis.audit._finding import Finding
from pumplib.analysis.audit._neighbours import between, in_order, is_spike, repair
from pumplib.analysis.audit._sheet import AuditedRun
from pumplib.analysis.resolution import resolution
from pumplib.physics._types import Floats
from pumplib.physics.constants import M3H
from pumplib.physics.outliers import (
    FEWEST_FLOWS,
    MOST_OUTLIERS,
    Prediction,
    confirm_outlier,
    curve_without,
    outlier_scores,
    score_of,
)

_FLOW = ("flow", "volume", "fill_time")
_RISE_AT_BREAK_OFF = ("inlet_vacuum", "npsh_required", "speed")
_HUMPED = ("efficiency", "overall_efficiency", "npsh_required")
# Standard errors by which a reading must miss its curve to tell against its point's flow.
_WITNESS = 3.5
# The least error in a flow that is worth a finding, as a share of the highest flow.
_MATTERS_IN_FLOW = 0.03


def series_findings(sheet: AuditedRun) -> list[Finding]:
    """A flow out of place, then gross slips against neighbours, then departures from a curve."""
    # A Venturi's throat holds one pressure while it cavitates, and leaves it abruptly.
    names = [name for name in sheet.numbers if name not in _FLOW and "throat" not in name]
    flow = sheet.points.flow
    if not names or flow.size < 4:
        return []
    values = np.array([sheet.numbers[name] for name in names])
    series = _Series(sheet, names, flow, values)
    if sheet.run.record.kind == "npsh":
        # A sweep ends in a knee that no polynomial follows.
        order = np.arange(flow.size)
        return [*series.gross_slips(order), *series.spikes(order)]
    order = np.argsort(flow, kind="stable")
    found = [*series.flow_out_of_order(), *series.gross_slips(order)]
    few = len(set(flow.tolist())) < FEWEST_FLOWS
    return [*found, *(series.spikes(order) if few else series.departures())]


@dataclass(frozen=True)
class _Series:
    """``values`` has a row a column of readings. A cell that is dealt with becomes NaN."""

    sheet: AuditedRun
    names: list[str]
    flow: Floats
    values: Floats

    @cached_property
    def steps(self) -> Floats:
        """The resolutions. They only ever excuse a cell, so a clean sheet never needs them."""
        return np.array([resolution(self.sheet.columns[name].cells) for name in self.names])

    def flow_out_of_order(self) -> Iterator[Finding]:
        flows = self.flow.tolist()
        ranked = sorted(flows)
        suspects = [flows.index(ranked[-1])] if ranked[-1] > 2 * ranked[-2] - ranked[0] else []
        if not in_order(flows) and len(flows) <= 100:
            suspects += [i for i in range(len(flows)) if in_order(flows[:i] + flows[i + 1 :])]
        blamed = [found for i in set(suspects) if (found := self._blame_flow(i, out_of_order=True))]
        if blamed:
            _, index, finding = min(blamed, key=lambda found: found[0])
            self.values[:, index] = np.nan
            yield finding

    def gross_slips(self, order: np.typing.NDArray[np.intp]) -> Iterator[Finding]:
        """A cell far from its neighbours, that its sign or decimal point would put among them."""
        for row, name in enumerate(self.names):
            known = self._known(row, order)
            cells = [value for _, value in known]
            if len(cells) < 4 or in_order(cells):
                continue
            for place, (index, value) in enumerate(known):
                if between(cells, place):
                    continue
                factor = repair(cells, place, 0.0)
                factor = factor and repair(cells, place, float(self.steps[row, index]))
                if factor is None:
                    continue
                cells[place], self.values[row, index] = value * factor, np.nan
                if factor == -1:
                    why = "has the opposite sign to its neighbours, and {} would fit them"
                    yield self.sheet.blame(name, index, -value, "sign", "error", why)
                else:
                    why = "is far from its neighbours, and {} would fit them"
                    yield self.sheet.blame(name, index, value * factor, "series", "error", why)

    def spikes(self, order: np.typing.NDArray[np.intp]) -> Iterator[Finding]:
        """Where no curve can be fitted, an inner cell that no hump or scatter would explain."""
        for row, name in enumerate(self.names):
            known = [] if name in _HUMPED else self._known(row, order)
            cells = [value for _, value in known]
            for place, (index, _) in enumerate(known):
                if is_spike(cells, place, float(self.steps[row, index])):
                    cells[place] = (cells[place - 1] + cells[place + 1]) / 2
                    why = "is far from its neighbours, which suggest about {}"
                    yield self.sheet.blame(name, index, cells[place], "series", "warning", why)

    def departures(self) -> Iterator[Finding]:
        bounds = outlier_scores(self.flow, self.values, np.zeros_like(self.values))
        if bounds.max() <= 1:
            return
        for _ in range(MOST_OUTLIERS):
            scores = outlier_scores(self.flow, self.values, self.steps)
            row, index = divmod(int(scores.argmax()), scores.shape[1])
            if scores[row, index] <= 1:
                return
            # The search for another flow is slow, and mostly lacks its second witness.
            lone = (bounds[:, index] > score_of(_WITNESS, self.flow.size)).sum() < 2
            hopeless = (
                lone and self.flow[index] < self.flow.max() and np.isfinite(self.values).all()
            )
            if not hopeless and (blamed := self._blame_flow(index, out_of_order=False)):
                self.values[:, index] = np.nan
                yield blamed[2]
                continue
            if finding := self._blame_cell(row, index, scores[row, index]):
                yield finding
            self.values[row, index] = np.nan

    def _known(self, row: int, order: np.typing.NDArray[np.intp]) -> list[tuple[int, float]]:
        pairs = zip(order.tolist(), self.values[row, order].tolist(), strict=True)
        return [(index, value) for index, value in pairs if value == value]

    def _without(self, row: int, index: int) -> Prediction | None:
        return curve_without(self.flow, self.values[row], self.steps[row], index)

    def _blame_cell(self, row: int, index: int, score: float) -> Finding | None:
        name, values, steps = self.names[row], self.values[row], self.steps[row]
        rises = name in _RISE_AT_BREAK_OFF
        expected = confirm_outlier(self.flow, values, steps, index, score, rises=rises)
        if expected is None:
            return None
        why = "stands off its series: the other points suggest about {}"
        return self.sheet.blame(name, index, expected, "series", "warning", why)

    def _blame_flow(self, index: int, *, out_of_order: bool) -> tuple[float, int, Finding] | None:
        """The flow is to blame if one other flow puts all the point's readings on their curves."""
        curves = {r: c for r in range(len(self.names)) if (c := self._without(r, index))}
        if not curves:
            return None
        others = np.delete(self.flow, index)
        reach = 0.4 * np.ptp(others)
        low, high = max(others.min() - reach, 0), others.max() + reach
        trials = np.append(np.linspace(low, high, 400), self.flow[index])
        fits = [(self.values[row, index], *curve.at(trials)) for row, curve in curves.items()]
        misses = np.array([np.abs(value - fit) / error for value, fit, error in fits])
        # The log term is the likelihood's: vague predictions must not win by being vague.
        cost = (misses**2 + 2 * np.log([error for *_, error in fits])).sum(axis=0)
        best = int(cost[:-1].argmin())
        implied, read = float(trials[best]), float(self.flow[index])
        far = read > high + reach and best < trials.size - 2
        witnesses = int((misses[:, -1] > _WITNESS).sum())
        fits_there = misses[:, best].max() < min(curve.critical for curve in curves.values()) * 0.7
        matters = abs(implied - read) > _MATTERS_IN_FLOW * others.max()
        if not (fits_there and matters and (far or witnesses >= (1 if out_of_order else 2))):
            return None
        if not out_of_order and read > others.max() and implied > read:
            return None  # The curves break off together.
        why = "does not fit the point's other readings, which suggest about {}"
        if "flow" in self.sheet.columns:
            own = implied / self.sheet.columns["flow"].unit.factor
            finding = self.sheet.blame("flow", index, own, "series", "warning", why)
        else:
            finding = Finding(
                point=index + 1,
                quantity="flow_m3h",
                printed=read / M3H,
                recomputed=implied / M3H,
                unit="m3/h",
                cause=f"The flow of {shown(read / M3H, 'm3/h')} "
                + why.format(f"{implied / M3H:.3g} m3/h."),
                rule="series",
                severity="warning",
            )
        return float(cost[best]), index, replace(finding, severity="error") if far else finding
