"""How near the curve comes to synthetic truths, and to readings that are left out of real tests."""

from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from benchmarks.common import Result
from pumplib.analysis.uncertainty import curve_uncertainty
from pumplib.lab.folder import LabFolder
from pumplib.lab.intake import reduce_sheet
from pumplib.lab.labdata import LabData
from pumplib.lab.run import RunData
from pumplib.physics._curve_fit import CurveFit
from pumplib.physics._types import Floats
from pumplib.physics.constants import M3H
from pumplib.sheets.frame import FrameSheet
from pumplib.studies.comparison import compare_loaded

# Head over that at shut-off, against flow over the highest. Two of each kind but the first.
TRUTHS: dict[str, Callable[[Floats], Floats]] = {
    "parabola": lambda x: 1 - 0.45 * x**2,
    "drooping parabola": lambda x: 0.92 + 0.4 * x - 0.8 * x**2,
    "drooping near shut-off": lambda x: 1 - 0.1 * np.exp(-6 * x) - 0.45 * x**2.3,
    "flat then steep": lambda x: 1 - 0.03 * x - 0.4 * x**5,
    "flat with a knee": lambda x: 1 - 0.05 * x - 1.8 * np.maximum(x - 0.55, 0) ** 2,
    "broad saddle": lambda x: 1 - 1.6 * x + 3 * x**2 - 2.1 * x**3,
    "narrow saddle": lambda x: 1 - 0.75 * x - 0.12 * np.exp(-(((x - 0.45) / 0.15) ** 2)),
    "sudden break-off": lambda x: 1 - 0.35 * x**2 - 0.25 * np.exp((x - 1) / 0.03),
    "gradual break-off": lambda x: 1 - 0.35 * x**2 - 8 * np.maximum(x - 0.85, 0) ** 2,
}
POINTS, NOISES = (5, 7, 10), (0.002, 0.01)
_MIDDLE = np.linspace(0.2, 0.8, 25)


class Case(NamedTuple):
    """Root mean square errors over the middle of the range, and the share inside the 95 % band."""

    name: str
    ours: float
    parabola: float
    cubic: float
    pchip: float
    covered: float

    @property
    def best_other(self) -> float:
        """The least error of the three usual curves."""
        return min(self.parabola, self.cubic, self.pchip)


def synthetic_cases(trials: int) -> list[Case]:
    """Each truth, number of points and noise. Half the tests have unevenly spaced flows."""
    random, cases = np.random.default_rng(0), []
    for (name, truth), count, noise in product(TRUTHS.items(), POINTS, NOISES):
        rows = []
        for trial in range(trials):
            flow = np.linspace(0, 1, count)
            flow[1:-1] += random.uniform(-0.2, 0.2, count - 2) / (count - 1) * (trial % 2)
            head = truth(flow) * (1 + noise * random.normal(size=count))
            errors, band = _errors(flow, head, _MIDDLE, truth(_MIDDLE))
            rows.append([*np.sqrt((errors**2).mean(axis=1)), (np.abs(errors[0]) <= band).mean()])
        cases.append(Case(f"{name}, {count} points, {noise:.1%}", *np.mean(rows, axis=0)))
    return cases


def left_out(lab: LabFolder, prefix: str, step: int = 1) -> Case:
    """Predict the heads of real tests from their other readings.

    With ``step`` 1, each inner reading is left out in turn. Otherwise every ``step``-th is kept.
    The band includes the scatter of the reading that is predicted.
    """
    data, rows = LabData(lab), []
    for run in (data.run(name) for name in data.run_ids() if name.startswith(prefix)):
        if run.record.kind == "simulation" or run.curve is None:
            continue
        flow, first = np.unique(run.at_nominal.flow, return_index=True)
        head = run.at_nominal.head[first] / run.at_nominal.head.max()
        index = np.arange(len(flow))
        is_kept = (index % step == 0) | (index == index[-1])
        for kept in [index != i for i in index[1:-1]] if step == 1 else [is_kept]:
            errors, band = _errors(flow[kept], head[kept], flow[~kept], head[~kept], scatter=True)
            rows.append(np.vstack([errors**2, np.abs(errors[0]) <= band]))
    means = np.hstack(rows).mean(axis=1)
    return Case(prefix, *np.sqrt(means[:4]), means[4])


def repeated_tests(count: int, trials: int) -> tuple[float, float]:
    """How often the best point's interval holds the truth, and an unchanged head is called changed.

    The pump is synthetic, and its heads and powers are read with 0.5 % of noise.
    """
    random, flow = np.random.default_rng(0), np.linspace(0, 150, count)
    fine = np.linspace(0, 150, 15001)
    best = fine[(fine * (50 - fine**2 / 1000) / (8 + 0.06 * fine)).argmax()] * M3H

    def test(name: str) -> RunData:
        truth = np.array([50 - flow**2 / 1000, 8 + 0.06 * flow])
        rows = np.vstack([flow, truth * random.normal(1, 0.005, truth.shape)]).T
        lines = [
            "Q (m3/h),H (m),Shaft power (kW)",
            *(f"{q:.3f},{h:.3f},{p:.4f}" for q, h, p in rows),
        ]
        return reduce_sheet(FrameSheet(f"{name}.csv", "\n".join(lines).encode()))[0].run

    held, changed = [], []
    for _ in range(trials):
        first, second = test("first"), test("second")
        interval = curve_uncertainty(first, None).best_point()
        held.append(interval.low <= best <= interval.high)
        found = compare_loaded((first, None), (second, None), [100 * M3H], "fit", False, None)
        changed.append(found.differences[0].verdict != "within uncertainty")
    return float(np.mean(held)), float(np.mean(changed))


def _errors(
    flow: Floats, head: Floats, at: Floats, truth: Floats, scatter: bool = False
) -> tuple[Floats, Floats]:
    fit = CurveFit("head", flow, head)
    curve = fit.curve()
    polynomials = [np.polyval(np.polyfit(flow, head, degree), at) for degree in (2, 3)]
    errors = np.array([curve(at), *polynomials, PchipInterpolator(flow, head)(at)]) - truth
    variance = np.diag(fit.mean_square_error(curve, at)) + scatter * fit.scatter**2
    return errors, 2 * np.sqrt(variance)


def measure(scratch: Path) -> Iterator[Result]:
    """Errors in % of the highest head, and the bands' coverage."""
    cases = synthetic_cases(200)
    ours, pchip = (100 * np.mean([getattr(c, name) for c in cases]) for name in ("ours", "pchip"))
    yield Result("Mean error on known curves / PCHIP's", ours, pchip, 1.0, "%")
    worst = max(cases, key=lambda case: case.ours / case.best_other)
    work = f"Worst case ({worst.name}) / best of parabola, cubic and PCHIP"
    yield Result(work, 100 * worst.ours, 100 * worst.best_other, 2.0, "%")
    covered = 100 * np.mean([case.covered for case in cases])
    yield Result("Truth inside the band / 95 %", covered, 95, None, "%")
    for case in sorted(cases, key=lambda case: case.covered)[:3]:
        yield Result(f"Inside the band ({case.name}) / 95 %", 100 * case.covered, 95, None, "%")
    for count in (6, 8, 12):
        held, changed = repeated_tests(count, 400)
        yield Result(
            f"Best flow inside its interval, {count} points / 95 %", 100 * held, 95, None, "%"
        )
        yield Result(
            f"Unchanged head called changed, {count} points / 5 %", 100 * changed, 5, None, "%"
        )
    lab = LabFolder.find(Path(__file__).parent.parent)
    for prefix, step in (("megaline", 6), ("khettab", 1), ("khodjet", 1)):
        case = left_out(lab, prefix, step)
        for other in ("parabola", "cubic", "pchip"):
            work = f"Readings left out of {prefix} / {other}"
            yield Result(work, 100 * case.ours, 100 * getattr(case, other), None, "%")
        yield Result(f"Inside the band, {prefix} / 95 %", 100 * case.covered, 95, None, "%")
