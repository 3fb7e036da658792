"""A train that enters a tunnel, the pressure that it meets there, and a section through its body."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Polygon

from betabook._numeric import Array
from betabook.views import plots, sketch

_RAIL, _CROWN, _PORTAL, _EXIT = 36.0, 49.0, 19.0, 77.0  # the tunnel, in the units of the sheet
_MIDDLE, _FLOOR, _ROOF, _HALF_WIDTH = 107.0, 21.0, 47.0, 13.0  # the section
_ROCK = "#e4ddd0"


def _tunnel(ax: Axes) -> None:
    x = np.linspace(_PORTAL, _EXIT, 60)
    hill = _CROWN + 1.5 + 7.5 * np.sin(np.linspace(0, np.pi, 60)) ** 0.8
    sketch.shape(ax, [(_PORTAL, _CROWN), *zip(x, hill, strict=True), (_EXIT, _CROWN)], _ROCK)
    sketch.box(ax, (_PORTAL, _CROWN), _EXIT - _PORTAL, 0.9)
    sketch.ground(ax, 0, _EXIT + 2, _RAIL, 1.4)
    ax.fill_between([_PORTAL, _EXIT], _RAIL, _CROWN, color="#f5f2ec", linewidth=0, zorder=0)
    sketch.label(ax, (x.mean(), _CROWN + 4.5), "tunnel through a hill")


def _train(ax: Axes) -> None:
    floor, roof, nose = _RAIL + 1.3, _RAIL + 7.3, 39.0
    along = np.linspace(0, 1, 25)
    slope = zip(nose - 12 * (1 - along), floor + (roof - floor) * (1 - along**2) ** 0.75, strict=True)
    sketch.shape(ax, [(15, floor), (15, roof), *slope], sketch.LIGHT)
    sketch.shape(ax, [(28.5, roof - 1), (31.3, roof - 1.3), (33.6, roof - 2.6), (28.5, roof - 2.6)], "white")
    sketch.box(ax, (-1, floor), 15.5, roof - floor, sketch.LIGHT)
    for x in (1, 4.3, 7.6, 10.9, 16.5, 19.8, 23.1):
        sketch.box(ax, (x, roof - 2.6), 2.3, 1.5, "white")
    for x in (9.5, 12, 17.5, 20, 30, 32.5):
        sketch.disc(ax, (x, _RAIL + 0.9), 0.9)
    sketch.force(ax, (3, roof + 2.2), (13, roof + 2.2), sketch.INK)
    sketch.label(ax, (8, roof + 2.6), "train", "above")


def _waves(ax: Axes) -> None:
    across = np.linspace(-1, 1, 30)
    y = (_RAIL + _CROWN) / 2 + 5.8 * across
    for x, width in ((40.5, 0.7), (42.3, 1.2), (44.1, 2.0)):
        sketch.line(ax, list(zip(x + 2 * (1 - across**2), y, strict=True)), width, sketch.LOAD)
    sketch.force(ax, (49, 43.8), (74, 43.8))
    sketch.label(ax, (61.5, 44), "pressure wave", "above", sketch.LOAD)
    sketch.force(ax, (74, 41.2), (49, 41.2))
    sketch.label(ax, (61.5, 41.2), "its reflection", "below", sketch.LOAD)


def _history(ax: Axes) -> None:
    """An invented trace, with one range marked."""
    level, trough, peak = 14.0, 4.0, 22.0
    turns = [(9, level), (13, peak), (18, 20), (24, trough), (29, 6), (34, 18)]
    turns += [(40, 9), (46, 16), (52, 11.5), (58, level)]
    sketch.force(ax, (4, level), (64, level), plots.GREY)
    sketch.force(ax, (4, 2), (4, 27), plots.GREY)
    sketch.label(ax, (62, level - 0.6), "time", "below")
    sketch.label(ax, (4.5, 27), "pressure on the body", "right")
    sketch.line(ax, turns, 1.6, sketch.LOAD)
    sketch.line(ax, [(13, peak), (71, peak)], 0.6, plots.GREY, ":")
    sketch.line(ax, [(24, trough), (71, trough)], 0.6, plots.GREY, ":")
    sketch.dimension(ax, (69, trough), (69, peak), "")
    sketch.label(ax, (69, (trough + peak) / 2), "range\n$p$", "right", sketch.LOAD)


def _outline(angles: Array, offset: float = 0) -> Array:
    """Points of the rounded box, `offset` outside its skin."""
    x = (_HALF_WIDTH + offset) * np.sign(np.cos(angles)) * np.abs(np.cos(angles)) ** 0.36
    y = ((_ROOF - _FLOOR) / 2 + offset) * np.sign(np.sin(angles)) * np.abs(np.sin(angles)) ** 0.36
    return np.column_stack([_MIDDLE + x, (_ROOF + _FLOOR) / 2 + y])


def _seats(ax: Axes) -> None:
    deck = _FLOOR + 4
    sketch.line(ax, [(_MIDDLE - _HALF_WIDTH + 2, deck), (_MIDDLE + _HALF_WIDTH - 2, deck)], 1.2)
    for x in _MIDDLE + np.array([-9.8, -5.9, 2.4, 6.3]):
        sketch.box(ax, (x + 1.3, deck), 0.9, 1.8, sketch.LIGHT)
        sketch.box(ax, (x + 0.3, deck + 2.8), 2.9, 4.2, sketch.LIGHT)
        sketch.box(ax, (x, deck + 1.8), 3.5, 1.2, sketch.LIGHT)


def _section(ax: Axes) -> None:
    angles = np.linspace(0, 2 * np.pi, 241)
    for offset, fill in ((0, sketch.STEEL), (-1.3, "white")):
        ax.add_patch(Polygon(_outline(angles, offset), facecolor=fill, edgecolor=sketch.INK, linewidth=0.8))
    _seats(ax)
    centre = (_ROOF + _FLOOR) / 2
    for along in (-7.5, -2.5, 2.5, 7.5):
        for side in (-1, 1):
            sketch.force(ax, (_MIDDLE + along, centre + 18.5 * side), (_MIDDLE + along, centre + 13 * side))
            sketch.force(ax, (_MIDDLE + 18.5 * side, centre + along), (_MIDDLE + 13 * side, centre + along))
    sketch.label(ax, (_MIDDLE, _ROOF + 5.5), "pressure, of range $p$", "above", sketch.LOAD)
    sketch.label(ax, (_MIDDLE, _ROOF - 8), "section of the\nsealed body")
    x, y = _outline(np.array([-np.pi / 4]), -0.65)[0]
    ax.add_patch(Circle((x, y), 1.3, color=sketch.RESISTANCE, zorder=3))
    sketch.line(ax, [(x, y), (x + 5, y - 5), (x + 5, 9.5), (x + 3, 9.5)], 0.6, sketch.RESISTANCE)
    sketch.label(ax, (_MIDDLE + 0.5, 9.5), "stress in a weld,", colour=sketch.RESISTANCE)
    sketch.label(ax, (_MIDDLE + 0.5, 5.5), r"of range $\sigma = k_p\,p$", colour=sketch.RESISTANCE)


def train_in_tunnel() -> Axes:
    """On the left, the train, the wave and the pressure against time. On the right, the body cut across."""
    ax = sketch.sheet((0, 128), (0, 60), width=6.5)
    _tunnel(ax)
    _train(ax)
    _waves(ax)
    _history(ax)
    _section(ax)
    return ax
