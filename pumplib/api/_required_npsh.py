"""A run's NPSH required, at the speed and the diameter that are asked for."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pumplib.api._assumed import assumed_conditions
from pumplib.api._handle import RunHandle, opened
from pumplib.api._system import changes, is_fixed, ratio
from pumplib.api._values import share
from pumplib.archive.query import Archive
from pumplib.errors import InputError, OutOfRangeError, PumplibWarning
from pumplib.physics.constants import RPM
from pumplib.sheets.quantities import parse_condition
from pumplib.studies.diameters import Trim, find_trim
from pumplib.studies.installed import InstalledPump, slip_of, trimmed_npsh
from pumplib.studies.suction import RequiredNpsh

if TYPE_CHECKING:
    from pumplib.figures import Figure
    from pumplib.figures.answers.suction import SuctionAnswer

_READINGS = """
    SELECT run_id, flow_m3h, npsh_required_m AS npsh_m FROM points
    WHERE npsh_required_m > 0 AND list_contains($runs, run_id)
    UNION ALL
    SELECT 'Cavitation tests', flow_m3h, npsh3_m FROM npsh_required
    WHERE npsh3_m > 0 AND list_contains($runs, run_id)
"""
_SWEEPS = """
    SELECT r.run_id FROM runs AS r JOIN runs AS used USING (pump_id, kind)
    WHERE list_contains(?, used.run_id) AND kind = 'npsh'
        AND (r.impeller_mm, r.speed_rpm, coalesce(r.exposure_h, 0))
            IS NOT DISTINCT FROM (used.impeller_mm, used.speed_rpm, coalesce(used.exposure_h, 0))
"""


@dataclass(frozen=True)
class PumpAtFlow:
    """A run and a flow (m³/s), with the speed and the trim as they were typed."""

    run: RunHandle
    flow: float
    speed: str | None
    trim: str | None

    def required(self) -> tuple[RequiredNpsh, dict[str, dict[str, str]]]:
        """NPSH required, and the assumed conditions of the runs that give it."""
        with opened(self.run._tested or self.run) as (archive, (run_id,)):
            trim, speed_at, notes = self._installed(archive, run_id)
            found, remarks = trimmed_npsh(archive, trim, self.flow, speed_at(self.flow))
            for text in (*notes, *remarks):
                warnings.warn(text, PumplibWarning, stacklevel=3)
            return found, assumed_conditions(archive, found.run_ids)

    def figure(self, answer: "SuctionAnswer") -> "Figure":
        """NPSH required over the pump's flows, with the answer on it."""
        from pumplib.figures.answers.suction import against_flow

        with opened(self.run._tested or self.run) as (archive, (run_id,)):
            trim, speed_at, _ = self._installed(archive, run_id)

            def required(flow: float) -> float:
                try:
                    return trimmed_npsh(archive, trim, flow, speed_at(flow))[0].npsh
                except OutOfRangeError:
                    return math.nan

            speed = speed_at(self.flow)
            used = list(trimmed_npsh(archive, trim, self.flow, speed)[0].run_ids)
            sweeps = [name for (name,) in archive.rows(_SWEEPS, [used])[1]]
            readings = archive.sql(_READINGS, {"runs": used + sweeps})
            tested = archive.run(used[0])["speed_rpm"]
            scale = speed / RPM / tested if speed and tested else 1.0
            return against_flow(answer, self.run.run_id, self.flow, required, readings, scale)

    def _installed(
        self, archive: Archive, run_id: str
    ) -> tuple[Trim, Callable[[float], float | None], list[str]]:
        """The diameter's runs, the speed (rad/s) at any flow, and what to know of that speed."""
        (speed,), (size,) = (changes([self.run], n, getattr(self, n)) for n in ("speed", "trim"))
        trim = find_trim(archive, run_id, ratio(archive, run_id, "trim", size))
        if not is_fixed(speed):
            has_curve = archive.value("SELECT count(*) FROM fits WHERE run_id = ?", [run_id])
            if has_curve and any(slip_of(archive, name) for name in {run_id, *trim.run_ids}):
                pump = InstalledPump(run_id, trim_ratio=trim.ratio).install(archive)
                if slip := pump.slip:
                    rpm = slip.speed(self.flow) / RPM
                    text = f"In {run_id}, the motor slows with load, to {rpm:.0f} rpm at this flow."
                    return trim, slip.speed, [text]
            return trim, lambda _: None, []
        if (part := share("speed", speed)) is None:
            omega = parse_condition("speed", speed).si
        elif tested := archive.run(run_id)["speed_rpm"]:
            omega = part * tested * RPM
        else:
            raise InputError(f"{run_id} states no speed to convert its NPSH required from.")
        return trim, lambda _: omega, []
