"""A few drawing strokes, so that all schematics have one style."""

from collections.abc import Iterable
from html import escape
from typing import Literal, Self, TypeAlias

from pumplib.figures import theme
from pumplib.figures.figure import Drawing

XY: TypeAlias = tuple[float, float]
Anchor: TypeAlias = Literal["start", "middle", "end"]


class Sketch:
    """An SVG under construction; y runs down. Every stroke returns the sketch.

    Parameters
    ----------
    width, height
        The size of the picture, pixels.
    """

    def __init__(self, width: int, height: int) -> None:
        self._size = width, height
        self._parts: list[str] = []

    def drawing(self, alt: str) -> Drawing:
        """The finished picture.

        Parameters
        ----------
        alt
            A sentence that says what it shows, for a reader who cannot see it.
        """
        width, height = self._size
        return Drawing(
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" font-family="{theme.FONT}" font-size="14" '
            f'stroke-linejoin="round">{"".join(self._parts)}</svg>',
            alt=alt,
        )

    def path(
        self,
        d: str,
        *,
        stroke: str = theme.INK,
        width: float = 1.4,
        fill: str = "none",
        opacity: float = 1,
        dashed: bool = False,
    ) -> Self:
        """Any SVG path.

        Parameters
        ----------
        d
            The path's data, in pixels.
        stroke, fill
            The colours of the line and of the inside.
        width
            The line's width, pixels.
        opacity
            The opacity of the fill, from 0 to 1.
        dashed
            Whether the line is dashed.
        """
        dash = ' stroke-dasharray="4 3"' if dashed else ""
        self._parts.append(
            f'<path d="{d}" stroke="{stroke}" stroke-width="{width}" fill="{fill}" '
            f'fill-opacity="{opacity}"{dash}/>'
        )
        return self

    def text(self, at: XY, text: str, anchor: Anchor = "middle", colour: str = theme.INK) -> Self:
        """A label; a newline starts another line.

        Parameters
        ----------
        at
            A point on the first line's baseline, pixels.
        text
            The words.
        anchor
            Which part of each line lies at ``at``.
        colour
            The colour of the letters.
        """
        for row, line in enumerate(text.splitlines()):
            self._parts.append(
                f'<text x="{at[0]:g}" y="{at[1] + 16 * row:g}" text-anchor="{anchor}" '
                f'fill="{colour}">{escape(line)}</text>'
            )
        return self

    def line(self, *points: XY, dashed: bool = False) -> Self:
        """A thin construction line.

        Parameters
        ----------
        *points
            The points to join, pixels.
        dashed
            Whether the line is dashed.
        """
        return self.path(polyline(points), stroke=theme.MUTED, width=1, dashed=dashed)

    def pipe(self, *points: XY) -> Self:
        """A pipe full of liquid.

        Parameters
        ----------
        *points
            The pipe's ends and bends, pixels.
        """
        return self.path(polyline(points), stroke=theme.ACCENT, width=4)

    def box(self, corner: XY, width: float, height: float, fill: str = theme.GRID) -> Self:
        """A rectangle from its top left corner.

        Parameters
        ----------
        corner
            The top left corner, pixels.
        width, height
            The size, pixels.
        fill
            The colour of the inside.
        """
        return self.path(
            f"M{corner[0]:g} {corner[1]:g}h{width:g}v{height:g}h{-width:g}z", fill=fill
        )

    def circle(self, centre: XY, radius: float, fill: str = theme.GRID) -> Self:
        """A disc.

        Parameters
        ----------
        centre, radius
            The place and size, pixels.
        fill
            The colour of the inside.
        """
        x, y, r = *centre, radius
        arc = f"a{r:g} {r:g} 0 1 0"
        return self.path(f"M{x - r:g} {y:g}{arc} {2 * r:g} 0{arc} {-2 * r:g} 0z", fill=fill)

    def arrow(self, start: XY, end: XY, colour: str = theme.INK) -> Self:
        """A line with a head at its end.

        Parameters
        ----------
        start, end
            The tail and the tip, pixels.
        colour
            The colour of the line and its head.
        """
        tip = complex(*end)
        back = (complex(*start) - tip) / abs(complex(*start) - tip)
        head = [(z.real, z.imag) for z in (tip, tip + back * (8 + 3j), tip + back * (8 - 3j))]
        self.path(polyline((start, end)), stroke=colour, width=1.2)
        return self.path(polyline(head) + "z", stroke=colour, fill=colour, width=0.5)

    def dimension(self, start: XY, end: XY) -> Self:
        """A line with a head at each end.

        Parameters
        ----------
        start, end
            The two tips, pixels.
        """
        return self.arrow(start, end, theme.MUTED).arrow(end, start, theme.MUTED)

    def tank(self, corner: XY, width: float, height: float, freeboard: float = 20) -> Self:
        """An open tank, filled to ``freeboard`` below its rim.

        Parameters
        ----------
        corner
            The top left corner, pixels.
        width, height
            The size, pixels.
        freeboard
            The distance from the rim down to the liquid, pixels.
        """
        x, y = corner
        liquid = f"M{x:g} {y + freeboard:g}h{width:g}V{y + height:g}H{x:g}z"
        self.path(liquid, stroke=theme.ACCENT, width=1, fill=theme.ACCENT, opacity=0.15)
        return self.path(f"M{x:g} {y:g}v{height:g}h{width:g}V{y:g}", width=2)

    def pump(self, centre: XY, radius: float = 24) -> Self:
        """A centrifugal pump that delivers upwards.

        Parameters
        ----------
        centre, radius
            The place and size, pixels.
        """
        x, y, r = *centre, radius
        return self.circle(centre, r).path(f"M{x - r:g} {y:g}L{x:g} {y - r:g}L{x + r:g} {y:g}")

    def valve(self, centre: XY, *, upright: bool = False) -> Self:
        """A valve in a level pipe, or in an ``upright`` one.

        Parameters
        ----------
        centre
            The place, pixels.
        upright
            Whether the pipe is vertical.
        """
        x, y = centre
        shape = "l16 0l-16 22l16 0z" if upright else "l0 16l22 -16l0 16z"
        start = (x - 8, y - 11) if upright else (x - 11, y - 8)
        return self.path(f"M{start[0]:g} {start[1]:g}{shape}", fill=theme.GRID)

    def gauge(self, tapping: XY, dial: XY) -> Self:
        """A dial gauge on its line.

        Parameters
        ----------
        tapping
            Where the gauge's line leaves the pipe, pixels.
        dial
            The centre of the dial, pixels.
        """
        self.path(polyline((tapping, (dial[0], tapping[1]), dial))).circle(dial, 12)
        return self.path(f"M{dial[0] - 3:g} {dial[1] + 3:g}l10 -10")


def polyline(points: Iterable[XY]) -> str:
    """The SVG path of straight lines through ``points``."""
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points)
