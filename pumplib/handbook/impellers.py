"""Schematics of an impeller and its velocity triangles."""

import cmath
import math

from pumplib.figures import theme
from pumplib.figures.figure import Drawing
from pumplib.figures.sketch import XY, Sketch, polyline
from pumplib.physics.euler import VelocityTriangle


def impeller_in_volute() -> Drawing:
    """A backswept impeller in its casing, from the front and in section. Not to scale."""
    s = Sketch(600, 330)

    def at(radius: float, turn: float) -> XY:
        z = cmath.rect(radius, turn)
        return 190 + z.real, 185 - z.imag

    # The impeller turns anticlockwise, so the volute widens that way and the blades trail.
    wall = [at(92 + 43 * k / 60, 0.5 + (2 * math.pi - 0.5) * k / 60) for k in range(61)]
    outline = [(266, 30), *wall, (335, 30)]
    s.path(polyline(outline), width=2, fill=theme.ACCENT, opacity=0.12)
    s.circle(at(0, 0), 80).circle(at(0, 0), 30, "none").circle(at(0, 0), 9, theme.MUTED)
    for blade in range(6):
        trace = [at(30 + 5 * k, blade * math.pi / 3 - 1.5 * math.log(1 + k / 6)) for k in range(11)]
        s.path(polyline(trace), width=2.5)
    s.path(polyline([at(120, 1.7 + k / 20) for k in range(11)]))
    s.arrow(at(120, 2.2), at(120, 2.3)).text((140, 58), "Rotation")
    s.arrow((300, 90), (300, 40), theme.ACCENT).text((300, 20), "Discharge")
    s.line((95, 235), (55, 275)).text((50, 290), "Volute")
    s.line((172, 180), (62, 130)).text((58, 130), "Eye", "end")
    s.line((272, 138), (240, 70)).text((236, 64), "Tongue")

    for side in (-1, 1):
        y = [185 + side * r for r in (9, 30, 45, 80)]
        passage = f"M440 {y[1]}h12Q472 {y[1]} 474 {y[2]}L478 {y[3]}H492V{y[0]}H440z"
        s.path(passage, stroke="none", fill=theme.ACCENT, opacity=0.2)
        s.path(f"M440 {y[1]}h12Q472 {y[1]} 474 {y[2]}L478 {y[3]}M492 {y[3]}V{y[0]}", width=2.5)
        s.line((496, y[3]), (560, y[3]), dashed=True).line((405, y[1]), (438, y[1]), dashed=True)
    s.box((470, 176), 60, 18, theme.MUTED).arrow((425, 185), (462, 185), theme.ACCENT)
    s.dimension((552, 105), (552, 265)).text((560, 190), "D₂", "start")
    s.dimension((412, 155), (412, 215)).text((404, 190), "D₀", "end")
    s.arrow((460, 94), (478, 94), theme.MUTED).arrow((510, 94), (492, 94), theme.MUTED)
    s.text((485, 82), "b₂").text((480, 295), "Impeller in section")
    return s.drawing(
        "An impeller with six backswept blades turns in a spiral casing that widens towards the "
        "discharge. A section shows its eye diameter, outer diameter and outlet width."
    )


def outlet_triangles(ideal: VelocityTriangle, slipped: VelocityTriangle) -> Drawing:
    """One flow's outlet triangle without slip and with it, to scale.

    Parameters
    ----------
    ideal, slipped
        The triangles without slip and with it, for one flow. Their velocities are in m/s.
    """
    scale = 520 / float(ideal.blade_speed)
    base = 50 + scale * float(ideal.meridional)
    start, end = (40.0, base), (560.0, base)
    tip, slip = ((40 + scale * float(t.swirl), 50.0) for t in (ideal, slipped))
    s = Sketch(600, round(base) + 62).line(start, tip, end, dashed=True)
    s.arrow(start, end).text((480, base + 20), "u₂, blade speed")
    s.arrow(start, slip, theme.ACCENT).arrow(end, slip, theme.WARNING)
    s.text(((40 + slip[0]) / 2 - 14, (42 + base) / 2), "c₂, absolute", "end", theme.ACCENT)
    s.text((slip[0] + 8, base - 6), "w₂, relative", "start", theme.WARNING)
    s.line(slip, (slip[0], base + 36)).text((slip[0] - 6, base - 6), "Meridional", "end")
    s.dimension((40, base + 30), (slip[0], base + 30))
    s.text(((40 + slip[0]) / 2, base + 50), "Swirl")
    s.dimension((slip[0], 36), (tip[0], 36)).text(((slip[0] + tip[0]) / 2, 26), "Slip")
    s.text((tip[0] + 26, 58), "No slip", "start", theme.MUTED)
    return s.drawing(
        "Blade speed, relative velocity and absolute velocity form a triangle. Slip moves its "
        "apex back from the direction of the blade, which shortens the swirl."
    )
