"""The parts of an engineering sketch. Structures are grey, loads are red, and what resists them is blue."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Polygon, Rectangle

from betabook.views import plots

Point = tuple[float, float]
INK, STEEL, LIGHT = "#222222", "#aeb6bf", "#e9edf1"
LOAD, RESISTANCE = plots.RED, plots.BLUE
_SIDES = {  # the offset of a text in points, and its alignment
    "above": ((0, 3), "center", "bottom"),
    "below": ((0, -4), "center", "top"),
    "left": ((-4, 0), "right", "center"),
    "right": ((4, 0), "left", "center"),
    "on": ((0, 0), "center", "center"),
}


def blank(ax: Axes, x: Point, y: Point) -> Axes:
    """Make these axes a sheet of paper that spans `x` and `y` at one scale."""
    ax.set(xlim=x, ylim=y, aspect="equal")
    ax.set_axis_off()
    return ax


def sheet(x: Point, y: Point, width: float = 6.0) -> Axes:
    """A new figure of one blank sheet, `width` inches wide."""
    height = width * (y[1] - y[0]) / (x[1] - x[0]) + 0.3  # with room for the line that says what it rests on
    return blank(plots.panels(width=width, height=height), x, y)


def label(ax: Axes, at: Point, text: str, side: str = "on", colour: str = INK) -> None:
    """Text on a point, or "above", "below", "left" or "right" of it."""
    offset, across, up = _SIDES[side]
    ax.annotate(text, at, offset, textcoords="offset points", ha=across, va=up, color=colour, fontsize=9.5)


def line(ax: Axes, points: Sequence[Point], width: float = 1.0, colour: str = INK, dashes: Any = "-") -> None:
    """Straight lines through the points."""
    ax.plot(*np.transpose(points), color=colour, linewidth=width, linestyle=dashes, solid_capstyle="butt")


def shape(ax: Axes, corners: Sequence[Point], fill: str = STEEL) -> None:
    """A filled polygon."""
    ax.add_patch(Polygon(corners, facecolor=fill, edgecolor=INK, linewidth=0.8))


def box(ax: Axes, corner: Point, width: float, height: float, fill: str = STEEL) -> None:
    """A rectangle, from its lower left corner."""
    ax.add_patch(Rectangle(corner, width, height, facecolor=fill, edgecolor=INK, linewidth=0.8))


def disc(ax: Axes, centre: Point, radius: float, fill: str = "white") -> None:
    """A wheel, a pin or a roller."""
    ax.add_patch(Circle(centre, radius, facecolor=fill, edgecolor=INK, linewidth=0.8, zorder=3))


def ground(ax: Axes, left: float, right: float, level: float, depth: float) -> None:
    """Hatching under a level line, or over it if `depth` is negative."""
    ax.add_patch(Rectangle((left, level), right - left, -depth, fill=False, hatch="/////", edgecolor="#888888", lw=0))
    line(ax, [(left, level), (right, level)])


def support(ax: Axes, top: Point, size: float, roller: bool = False) -> None:
    """A pin or a roller under the point `top`, on a piece of ground."""
    x, y = top
    if roller:
        disc(ax, (x, y - size / 2), size / 2)
    else:
        shape(ax, [top, (x - 0.6 * size, y - size), (x + 0.6 * size, y - size)], "white")
    ground(ax, x - size, x + size, y - size, 0.4 * size)


def _arrow(ax: Axes, tail: Point, head: Point, style: str, colour: str, width: float) -> None:
    look = {"arrowstyle": style, "color": colour, "linewidth": width, "linestyle": "-", "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", head, tail, arrowprops=look)


def force(ax: Axes, tail: Point, head: Point, colour: str = LOAD) -> None:
    """An arrow for a load or a reaction."""
    _arrow(ax, tail, head, "-|>", colour, 1.4)


def dimension(ax: Axes, start: Point, end: Point, text: str, side: str = "below") -> None:
    """A double arrow, with its text to one side of the middle."""
    _arrow(ax, start, end, "<->", plots.GREY, 0.8)
    label(ax, ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2), text, side)


def callout(ax: Axes, at: Point, text_at: Point, text: str, side: str = "right", colour: str = INK) -> None:
    """Text to one side of `text_at`, with a thin line to the point that it is about."""
    line(ax, [at, text_at], 0.6, colour)
    label(ax, text_at, text, side, colour)
