"""A run's points at the speed and density of a guarantee."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from pumplib.errors import InputError
from pumplib.lab.columns import Row, to_columns
from pumplib.lab.run import RunData
from pumplib.physics._curve_fit import CurveFit
from pumplib.physics._types import Floats
from pumplib.physics.acceptance import JudgedCurve
from pumplib.physics.curves import PowerBasis, PumpCurve, with_fits
from pumplib.physics.power import efficiency, hydraulic_power

_DRAWN_POINTS = 121  # Enough for a curve to look smooth.


@dataclass(frozen=True, kw_only=True)
class Converted:
    """The points at ``speed`` (rad/s) and ``density`` (kg/m³): flow in m³/s, head in m, power in W.

    ``ratio`` is the new speed over each point's own.
    """

    run: RunData
    speed: float | None
    density: float
    ratio: Floats
    flow: Floats
    head: Floats
    power: Floats
    power_basis: PowerBasis | None

    @classmethod
    def of(
        cls, run: RunData, speed: float | None, density: float | None, basis: PowerBasis = "shaft"
    ) -> Self:
        """Convert by the affinity laws. Power is on ``basis`` if the run has it so."""
        points = run.kept_points
        if speed and not run.speed:
            raise InputError(
                f"The run {run.run_id!r} states no speed, so it cannot be converted to another. "
                f"State it: pumplib correct {run.run_id} --set speed=VALUErpm --reason WHY"
            )
        speed, density = speed or run.speed, density or run.density
        ratio = np.ones_like(points.flow)
        if speed and run.speed:
            ratio = speed / np.where(points.speed > 0, points.speed, run.speed)
        at_terminals = basis == "electrical" and np.isfinite(points.electrical_power).any()
        power = points.electrical_power if at_terminals else points.power
        return cls(
            run=run,
            speed=speed,
            density=density,
            ratio=ratio,
            flow=points.flow * ratio,
            head=points.head * ratio**2,
            power=power * ratio**3 * density / points.density,
            power_basis=basis if at_terminals else points.power_basis,
        )

    @property
    def efficiency(self) -> Floats:
        """On ``power_basis``."""
        useful = hydraulic_power(self.flow, self.head, self.density, self.run.points.gravity)
        return efficiency(useful, self.power)

    @cached_property
    def curve_fits(self) -> dict[str, CurveFit]:
        """The readings behind each curve, by name."""
        points = self.run.kept_points
        eta = np.where(np.isnan(points.power), points.efficiency, self.efficiency)
        return self.run.fits_of(self.flow, self.head, self.power, eta)

    @cached_property
    def curve(self) -> PumpCurve | None:
        """The archive's own curve, made on these points."""
        if not (fits := self.curve_fits):
            return None
        curve = PumpCurve(
            head_fit=fits["head"].polynomial,
            power_basis=(self.power_basis or "shaft") if len(fits) > 1 else None,
            density=self.density,
            gravity=self.run.points.gravity,
            speed=self.speed,
        )
        return with_fits(curve, fits, self.run.curve_model)

    def point_rows(self) -> list[Row]:
        """The points, in the archive's names and units."""
        rows = _rows(self.flow, self.head, self.power, self.efficiency)
        return [{"point": number} | row for number, row in enumerate(rows, 1)]

    def curve_rows(self) -> list[Row]:
        """The fitted curves over the flows tested, for drawing."""
        if self.curve is None:
            return []
        curve = JudgedCurve.fitted(self.curve)
        flow = np.linspace(curve.flow_min, curve.flow_max, _DRAWN_POINTS)
        head, power = curve.head(flow), np.array([curve.power(q) for q in flow])
        useful = hydraulic_power(flow, head, self.density, self.run.points.gravity)
        return _rows(flow, head, power, efficiency(useful, power))

    def without(self, quantity: str, index: int) -> Self:
        """The same, less one point's ``head`` or ``power``."""
        values = getattr(self, quantity).copy()
        values[index] = np.nan
        return replace(self, **{quantity: values})


def _rows(flow: Floats, head: Floats, power: Floats, eta: Floats) -> list[Row]:
    columns = to_columns(flow=flow, head=head, power=power, efficiency=eta)
    table = np.column_stack(list(columns.values()))
    return [dict(zip(columns, row, strict=True)) for row in table.tolist()]
