"""Installed pumps on their system: the pictures of ``duty`` and ``energy``."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from pumplib.archive.query import Archive
from pumplib.errors import OutOfRangeError
from pumplib.figures.answers._chart import CURVE_PANELS, AnswerChart, figures, in_words
from pumplib.figures.figure import Figure
from pumplib.figures.labels import POWER_LABELS
from pumplib.lab.columns import Row, to_columns
from pumplib.physics.constants import M3H, RPM
from pumplib.physics.energy import LoadProfile
from pumplib.physics.operating import Arrangement, combined_curve, operating_points
from pumplib.physics.regulation import Station
from pumplib.physics.system import SystemCurve
from pumplib.studies.energy import energy_rows
from pumplib.studies.installed import InstalledCurve, InstalledPump

_READINGS = """
    SELECT flow_m3h * ratio AS flow_m3h, head_m * ratio ** 2 AS head_m, efficiency_pct,
        power_kw * ratio ** 3 * density_ratio AS power_kw
    FROM (SELECT p.*, r.density_kg_m3 / p.density_kg_m3 AS density_ratio,
            CASE WHEN $convert AND p.speed_rpm > 0 THEN r.speed_rpm / p.speed_rpm ELSE 1 END
                AS ratio
        FROM points AS p JOIN runs AS r USING (run_id) WHERE run_id = $run)
"""
# A log has up to 200 flows, whose marks would hide the curves.
_MOST_MARKS = 12


def duty_figure(
    archive: Archive,
    pumps: Sequence[InstalledPump],
    system: SystemCurve,
    arrangement: Arrangement | None,
    refusal: str | None = None,
) -> Figure:
    """The pumps and the system, with a ring at each crossing; or with why there is none."""
    chart, installed = AnswerChart(), [pump.install(archive) for pump in pumps]
    curves = [each.curve for each in installed]
    _add_pumps(chart, archive, dict(zip(pumps, installed, strict=True)))
    if arrangement and len(pumps) > 1:
        with suppress(OutOfRangeError):
            flows, heads = combined_curve(curves, arrangement)
            chart.add_line(f"In {arrangement}", to_columns(flow=flows, head=heads))
    _add_system(chart, system)
    lines = [refusal] if refusal else []
    for point in () if refusal else operating_points(curves, system, arrangement=arrangement):
        chart.marks.append(to_columns(flow=point.flow, head=point.head))
        chart.marks += [_performance(duty) for duty in point.pumps]
        speed = installed[0].speed(point.flow) if len(pumps) == 1 else None
        lines.append(
            f"Ring: {in_words(_performance(point))}"
            + (f", at {speed / RPM:.0f} rpm" if speed else "")
            + ("." if point.stable else ". Unstable.")
        )
    bases = {curve.power_basis for curve in curves}
    labels = POWER_LABELS.get(str(bases.pop()), {}) if len(bases) == 1 else {}
    names = " + ".join(pump.run_id for pump in pumps)
    title = f"{'No duty point for' if refusal else 'Duty point of'} {names}"
    return chart.figure(CURVE_PANELS, title, lines, labels)


def energy_figure(
    archive: Archive,
    pump: InstalledPump,
    station: Station,
    demand: LoadProfile,
    priced: Sequence[str],
) -> Figure:
    """The pump, the system and the demand; below them, the power that each method draws."""
    chart = AnswerChart()
    _add_pumps(chart, archive, {pump: pump.install(archive)})
    if station.count > 1:
        flows, heads = combined_curve([station.pump] * station.count, "parallel")
        chart.add_line(f"{station.count} in parallel", to_columns(flow=flows, head=heads))
    _add_system(chart, station.system)
    methods = [method for method in station.methods if method in priced]
    rows = pd.DataFrame(energy_rows(station, demand, methods, per_flow=True))
    lines = []
    for method, each in rows.groupby("method", sort=False):
        drawn = each.sort_values("flow_m3h")[["flow_m3h", "electrical_kw"]]
        chart.add_line(str(method), drawn)
        if len(each) <= _MOST_MARKS:
            chart.add_points(str(method), drawn)
            chart.marks += each[["flow_m3h", "head_m"]].to_dict("records")  # type: ignore[arg-type]
        lines.append(f"{method}: {figures((each.electrical_kw * each.time_h).sum())} kWh")
    demanded = "Rings: the flows demanded. " if chart.marks else ""
    lines = [f"{'; '.join(lines)}.", f"{demanded}The demand covers {sum(demand.hours):.0f} h."]
    labels = POWER_LABELS[str(station.pump.power_basis)] | {
        "electrical_kw": "Mean power at the meter, kW"
    }
    panels = ("head_m", "efficiency_pct", "electrical_kw")
    return chart.figure(panels, f"A year's energy for {pump.run_id}", lines, labels)


def _performance(duty: object) -> Row:
    return to_columns(**{q: getattr(duty, q) for q in ("flow", "head", "power", "efficiency")})


def _add_pumps(
    chart: AnswerChart, archive: Archive, pumps: dict[InstalledPump, InstalledCurve]
) -> None:
    """Each run's readings on its own curve, then each installed curve that differs from those."""
    tested: dict[str, InstalledPump] = {}
    for installed in pumps.values():
        for run_id in installed.trim.run_ids:
            tested.setdefault(run_id, InstalledPump(run_id, fixed_speed=not installed.slip))
    for run_id, pump in tested.items():
        installed = pump.install(archive)
        readings = archive.sql(_READINGS, {"run": run_id, "convert": not installed.slip})
        chart.add_points(run_id, readings)
        chart.add_curve(run_id, installed.curve)
    drawn = set(tested)
    for pump, installed in pumps.items():
        if (name := _name(archive, pump, installed, tested)) not in drawn:
            chart.add_curve(name, installed.curve)
            drawn.add(name)


def _name(
    archive: Archive,
    pump: InstalledPump,
    installed: InstalledCurve,
    tested: dict[str, InstalledPump],
) -> str:
    """The run's id, with whatever sets the installed curve apart from the run's."""
    curve, trim = installed.curve, installed.trim
    run_id = trim.run_ids[0] if trim.is_held else pump.run_id
    own = tested.get(run_id, InstalledPump(run_id)).install(archive)
    size = f"{1e3 * curve.impeller:.4g} mm" if curve.impeller else f"{pump.trim_ratio:.1%} trim"
    speed = f"{curve.speed / RPM:.0f} rpm" if curve.speed else f"{pump.speed_ratio:.1%} speed"
    changes = {
        size: not trim.is_held,
        speed: pump.speed_ratio != 1
        or bool(installed.slip) != bool(own.slip)
        or (not installed.slip and curve.speed != own.curve.speed),
        f"{curve.density:.4g} kg/m³": not np.isclose(curve.density, own.curve.density),
        f"{1e6 * (pump.viscosity or 0):.4g} cSt": installed.is_viscous,
    }
    made = ", ".join(text for text, holds in changes.items() if holds)
    return f"{run_id} at {made}" if made else run_id


def _add_system(chart: AnswerChart, system: SystemCurve) -> None:
    """The system's curve, as far as it stays near the pumps'."""
    drawn = pd.concat(chart.lines)
    top = 1.15 * max(drawn["head_m"].max(), system.static_head)
    flows = np.linspace(0, drawn["flow_m3h"].max() * M3H, 401)
    flows = np.linspace(0, flows[max(1, int((system.head(flows) <= top).sum()) - 1)], 81)
    chart.add_line("System", to_columns(flow=flows, head=system.head(flows)))
