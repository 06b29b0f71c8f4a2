"""Schematics for the chapters on cavitation and its damage. None is to scale."""

from pumplib.figures import theme
from pumplib.figures.figure import Drawing
from pumplib.figures.sketch import Sketch


def cavitation_forms() -> Drawing:
    """Travelling bubbles, an attached sheet and a vortex, each on a blade section."""
    s = Sketch(600, 150)
    for x, name in ((25, "Travelling bubbles"), (220, "Attached sheet"), (415, "Vortex")):
        s.path(f"M{x} 85c5 -26 70 -24 150 10c-60 -2 -148 12 -150 -10z", fill=theme.GRID)
        s.arrow((x - 10, 30), (x + 30, 30)).text((x + 75, 135), name)
    for x, y, radius in ((48, 64, 2), (66, 60, 4), (90, 60, 7), (118, 68, 5), (140, 77, 2)):
        s.circle((x, y), radius, theme.ACCENT)
    sheet = "M222 80c10 -36 70 -40 88 -5c-40 -10 -76 -11 -88 5z"
    s.path(sheet, stroke=theme.ACCENT, fill=theme.ACCENT, opacity=0.35)
    s.circle((322, 68), 3, theme.ACCENT).circle((335, 72), 2, theme.ACCENT)
    s.path("M470 66" + "c14 -24 24 0 14 0s0 -14 2 -2" * 7, stroke=theme.ACCENT)
    return s.drawing(
        "Three blade sections in a flow from the left. Bubbles grow and shrink along the first, "
        "a sheet of vapour clings to the nose of the second, and a twisted thread leaves the third."
    )


def bubble_collapse() -> Drawing:
    """A bubble that collapses near a wall, in four stages."""
    s = Sketch(600, 165).path("M20 115H505l10 9l10 -9H580v20H20z", fill=theme.GRID)
    for shape in (
        "M45 66a40 40 0 1 0 80 0a40 40 0 1 0 -80 0z",
        "M200 72a30 30 0 0 0 60 0c0 -24 -18 -18 -30 -12c-12 -6 -30 -12 -30 12z",
        "M348 92a10 14 0 1 0 20 0a10 14 0 1 0 -20 0zM382 92a10 14 0 1 0 20 0a10 14 0 1 0 -20 0z",
    ):
        s.path(shape, stroke=theme.ACCENT, fill=theme.ACCENT, opacity=0.15)
    s.arrow((230, 25), (230, 54)).arrow((375, 45), (375, 113), theme.WARNING)
    for r in (20, 34, 48):
        s.path(f"M{515 - r} 113a{r} {r} 0 0 1 {2 * r} 0", stroke=theme.MUTED, dashed=True)
    stages = {85: "Full size", 230: "Far side folds in", 375: "Jet strikes", 515: "Shock and pit"}
    for x, name in stages.items():
        s.text((x, 156), name)
    return s.drawing(
        "A round bubble above a wall folds in from its far side. A jet passes through it and "
        "strikes the wall, leaving a pit and a spreading shock wave."
    )
