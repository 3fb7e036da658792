"""The bridge with its gauges, and one of its welded details as it rusts."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Rectangle

from betabook.views import plots, sketch

_RUST = "#b9783f"
_LEFT, _PIER, _RIGHT = 10.0, 65.0, 120.0
_SOFFIT, _TOP = 46.0, 51.5
_SECTIONS = (30.0, 37.5, _PIER)  # of the largest moment, the midspan and the support
_TICK = {"arrowstyle": "->", "color": sketch.INK, "linewidth": 0.8, "linestyle": "-", "shrinkA": 0, "shrinkB": 0}


def _train(ax: Axes, nose: float, rail: float) -> None:
    floor, roof, car = rail + 1.4, rail + 6.0, 22.0
    front = [(nose, floor), (nose + 0.8, floor + 1.3), (nose + 5, floor + 3.2), (nose + 10, roof)]
    sketch.shape(ax, [*front, (nose + car - 0.6, roof), (nose + car - 0.6, floor)], "white")
    for start in nose + car * np.arange(3):
        if start > nose:
            sketch.box(ax, (start, floor), car - 0.6, roof - floor, "white")
        for x in np.arange(start + (10 if start == nose else 1.4), start + car - 3, 3.8):
            sketch.box(ax, (x, floor + 2.1), 2.6, 1.4, sketch.LIGHT)
        for bogie in (start + 4.5, start + car - 4.5):
            sketch.disc(ax, (bogie - 1.1, rail + 0.85), 0.85)
            sketch.disc(ax, (bogie + 1.1, rail + 0.85), 0.85)
            if bogie > nose + 10:
                sketch.force(ax, (bogie, roof + 4.6), (bogie, roof + 0.2))
    sketch.label(ax, (nose + 15, roof + 3), "wheel loads", "left", sketch.LOAD)


def _girder(ax: Axes, span: float) -> None:
    sketch.box(ax, (_LEFT - 1, _SOFFIT), _RIGHT - _LEFT + 2, _TOP - _SOFFIT)
    sketch.box(ax, (_LEFT - 3, _TOP), _RIGHT - _LEFT + 6, 1.0, sketch.LIGHT)
    for x in np.linspace(_LEFT, _RIGHT, 17):
        sketch.line(ax, [(x, _SOFFIT), (x, _TOP)], 0.4, plots.GREY)
    for x in (_LEFT, _PIER, _RIGHT):
        sketch.support(ax, (x, _SOFFIT), 3.0, roller=x != _PIER)
    sketch.dimension(ax, (_PIER, 39.8), (_RIGHT, 39.8), f"each span {span:g} m")


def _gauges(ax: Axes) -> None:
    for x in _SECTIONS:
        for y in (_SOFFIT + 0.1, _TOP - 1.3):
            ax.add_patch(Rectangle((x - 1.1, y), 2.2, 1.2, color=sketch.RESISTANCE, linewidth=0, zorder=4))
    for x in _SECTIONS[:2]:
        sketch.line(ax, [(x, _TOP), (27, 56.5)], 0.6, sketch.RESISTANCE)
    sketch.label(ax, (22, 56.5), "six gauges, two at\neach of three sections", "above", sketch.RESISTANCE)
    sketch.callout(ax, (_PIER - 1, _SOFFIT + 0.5), (58, 42), "gauge", "left", sketch.RESISTANCE)


def _detail(ax: Axes) -> None:
    left, right, bottom, top, depth, pit = 12.0, 66.0, 7.0, 16.0, 2.0, 35.0
    x = np.linspace(pit - 2.5, right, 200)
    roughness = 0.35 * np.sin(1.3 * x) + 0.25 * np.sin(2.9 * x)
    eaten = (depth + roughness) * np.minimum(x - x[0], 1) + 2.4 * np.exp(-(((x - pit) / 1.2) ** 2))
    sketch.box(ax, (left, bottom), right - left, top - bottom)
    sketch.shape(ax, [*zip(x, top - eaten, strict=True), (right, top), (x[0], top)], _RUST)
    sketch.box(ax, (25, top), 3.5, 12)
    sketch.shape(ax, [(21, top), (25, top), (25, top + 4)], plots.GREY)
    sketch.shape(ax, [(32.5, top), (28.5, top), (28.5, top + 4)], plots.GREY)
    tip = top - eaten.max()
    sketch.line(ax, [(pit, tip), (pit - 0.4, tip - 1), (pit + 0.3, tip - 1.8), (pit, tip - 3)], 1.3)

    middle = (bottom + top) / 2
    for tail, head in ((left, left - 8), (right, right + 8)):
        sketch.force(ax, (tail, middle - 1), (head, middle - 1))
        sketch.label(ax, ((tail + head) / 2, middle - 1.5), "$S$", "below", sketch.LOAD)
    sketch.label(ax, (18, middle), "flange")
    sketch.callout(ax, (23.5, top + 1.5), (18, 22), "weld", "left")
    sketch.callout(ax, (pit, top - 2.5), (38, 26), "a pit raises $S$ to $KS$")
    sketch.callout(ax, (pit + 0.2, tip - 2), (39, 4), "fatigue crack")
    sketch.callout(ax, (43, top - 0.8), (45, 20.5), "rust, of mean depth $d$")
    for level, away in ((top, 2.6), (top - depth, -2.6)):
        ax.annotate("", (60, level), (60, level + away), arrowprops=_TICK)
    sketch.label(ax, (60.3, top - depth - 2), "$d$", "right")

    ax.add_patch(Circle((_SECTIONS[1], _SOFFIT + 0.5), 2.6, fill=False, edgecolor=sketch.INK, linewidth=0.8, zorder=5))
    sketch.line(ax, [(_SECTIONS[1], _SOFFIT - 2.1), (_SECTIONS[1], 33)], 0.6)
    ax.add_patch(Rectangle((2, 1), 79, 32, fill=False, edgecolor=plots.GREY, linewidth=0.6))
    sketch.label(ax, (_SECTIONS[1], 35.5), "one detail, enlarged", "left")


def _history(ax: Axes) -> None:
    left, low, high = 88.0, 9.0, 25.0
    phase = np.linspace(0, 1, 120)
    wave = low + (high - low) * np.sin(3 * np.pi * phase) ** 2
    sketch.line(ax, [(left, 28), (left, 6), (128, 6)], 0.8)
    sketch.line(ax, list(zip(left + 27 * phase, wave, strict=True)), 1.4, sketch.LOAD)
    for level in (low, high):
        sketch.line(ax, [(left + 22, level), (left + 31, level)], 0.5, plots.GREY, ":")
    sketch.dimension(ax, (left + 29.5, low), (left + 29.5, high), "range\n$S$", "right")
    sketch.label(ax, (left + 2, 28), "stress", "above")
    sketch.label(ax, (124, 6), "time", "below")


def bridge(span: float) -> Axes:
    """Two spans of `span` m under a train, with the gauges. Below are a rusting detail and the stress that it feels."""
    ax = sketch.sheet((0, 130), (0, 65), width=6.5)
    _girder(ax, span)
    _train(ax, nose=54, rail=_TOP + 1)
    _gauges(ax)
    _detail(ax)
    _history(ax)
    return ax
