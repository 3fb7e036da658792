"""The figures of lesson 8: a locomotive on a bridge, influence lines, and the history of a load effect."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from betabook._numeric import Array
from betabook.book.lessons._parts import CARRIED
from betabook.views import plots, sketch


def _locomotive(ax: Axes, axles: Array, rail: float, unit: float) -> None:
    """It faces right. `unit` is the size of its parts, in the sheet's metres."""
    back, front, floor = axles.min() - 1.3 * unit, axles.max() + 1.6 * unit, rail + 0.8 * unit
    waist, roof = floor + 0.9 * unit, floor + 1.9 * unit
    sketch.shape(ax, [(back, floor), (front, floor), (front, waist), (front - unit, roof), (back, roof)], CARRIED)
    window = [(-1.2, 1.0), (-0.45, 1.0), (-1.1, 1.65), (-1.2, 1.65)]
    sketch.shape(ax, [(front + unit * x, floor + unit * y) for x, y in window], "white")
    for number, x in enumerate(axles, 1):
        sketch.disc(ax, (x, rail + 0.5 * unit), 0.5 * unit, plots.GREY)
        sketch.force(ax, (x, roof + 0.7 * unit), (x, rail + unit))
        sketch.label(ax, (x, roof + 0.7 * unit), f"$Q_{{{number}}}$", "above", sketch.LOAD)
    sketch.force(ax, (front + 0.4 * unit, waist), (front + 2 * unit, waist), sketch.INK)


def _unit_load(ax: Axes, span: float, level: float, unit: float) -> None:
    """The girder alone under a unit load, with its reactions and a section."""
    x, section, top = 0.7 * span, 0.4 * span, level + 0.2 * unit
    sketch.box(ax, (0, level - 0.2 * unit), span, 0.4 * unit)
    sketch.force(ax, (x, top + 2 * unit), (x, top))
    sketch.label(ax, (x, top + 1.5 * unit), "unit load", "right", sketch.LOAD)
    sketch.dimension(ax, (0, top + 1.2 * unit), (x, top + 1.2 * unit), "$x$", "above")
    for end, name, side in ((0, "$R_A$", "left"), (span, "$R_B$", "right")):
        sketch.force(ax, (end, level - 2 * unit), (end, level - 0.2 * unit), sketch.RESISTANCE)
        sketch.label(ax, (end, level - 1.4 * unit), name, side, sketch.RESISTANCE)
    sketch.line(ax, [(0, top), (0, top + 1.6 * unit)], 0.5, plots.GREY)
    sketch.line(ax, [(section, level + 0.8 * unit), (section, level - 1.8 * unit)], 1.2, dashes="--")
    sketch.dimension(ax, (0, level - 1.2 * unit), (section, level - 1.2 * unit), "$a$")
    sketch.label(ax, (section, level - 1.3 * unit), "section", "right")


def bridge(span: float, distances: ArrayLike) -> Axes:
    """A locomotive whose axles are `distances` behind its first, on a simple span. Under it is the span's model."""
    behind = np.asarray(distances, float)
    axles = (span + behind.max()) / 2 - behind
    left, right = min(0, axles.min()), max(span, axles.max())
    unit = (right - left) / 20
    ax = sketch.sheet((left - 2.5 * unit, right + 4 * unit), (-9 * unit, 6.3 * unit), width=5.8)
    sketch.box(ax, (-0.3 * unit, -0.7 * unit), span + 0.6 * unit, 0.7 * unit)
    for end, name, side in ((0, "A", -1), (span, "B", 1)):
        sketch.support(ax, (end, -0.7 * unit), 0.8 * unit, roller=bool(end))
        sketch.label(ax, (end + 1.3 * side * unit, -1.1 * unit), name)
    _locomotive(ax, axles, 0, unit)
    for ahead, after in zip(axles, axles[1:], strict=False):
        sketch.dimension(ax, (after, 5 * unit), (ahead, 5 * unit), f"{ahead - after:g} m", "above")
    sketch.dimension(ax, (0, -2.3 * unit), (span, -2.3 * unit), rf"span $\ell$ = {span:g} m")
    _unit_load(ax, span, -6.6 * unit, unit)
    return ax


def _line(ax: Axes, x: Array, heights: Array) -> None:
    ax.plot(x, heights, color=plots.BLUE, linestyle="-")
    ax.fill_between(x, heights, color=plots.BLUE, alpha=0.12, linewidth=0)
    ax.axhline(0, color=sketch.INK, linewidth=0.8, linestyle="-")
    ax.margins(y=0.2)


def axles_on_line(line: Callable[[Array], Array], span: float, places: ArrayLike, name: str) -> Axes:
    """An influence line, called `name` on its axis, and its height under the axles that stand at `places`."""
    ax, axles = plots.panels(width=5.6, height=2.8), np.asarray(places, float)
    x = np.union1d(np.linspace(min(0, axles.min()), max(span, axles.max()), 2001), axles)
    heights = line(x)
    _line(ax, x, heights)
    size = np.ptp(heights) or 1
    top = heights.max() + 0.25 * size
    for number, (place, height) in enumerate(zip(axles, line(axles), strict=True), 1):
        ax.plot([place, place], [height, top], color=plots.GREY, linestyle=":", linewidth=0.8)
        ax.plot(place, height, "o", color="black")
        sketch.force(ax, (place, top + 0.25 * size), (place, top))
        sketch.label(ax, (place, top + 0.25 * size), f"$Q_{{{number}}}$", "above", sketch.LOAD)
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
        ax.annotate(f"{height:.2f}", (place, height), (0, 11), textcoords="offset points", ha="center", bbox=backing)
    ax.set(xlabel="Place on the bridge, $x$ (m)", ylabel=name, ylim=(heights.min() - 0.1 * size, top + 0.45 * size))
    return ax


def crossing(travel: ArrayLike, moments: ArrayLike) -> Axes:
    """The moment at one section as a train crosses, with its greatest value marked."""
    ax, s, effect = plots.panels(width=5.6, height=2.7), np.asarray(travel), np.asarray(moments)
    ax.plot(s, effect, color=plots.RED)
    worst = effect.argmax()
    ax.plot(s[worst], effect[worst], "o", color="black")
    sketch.label(ax, (s[worst], effect[worst]), f"{effect[worst]:.0f} kNm at $s$ = {s[worst]:g} m", "above")
    ax.set(xlabel="Travel of the first axle, $s$ (m)", ylabel="Moment (kNm)")
    ax.margins(y=0.15)
    return ax


def two_spans() -> Axes:
    """A girder that is continuous over a pier, and how it bends under a load on its first span."""
    ax = sketch.sheet((-1.5, 21.5), (-3.7, 3.5), width=5.8)
    x = np.linspace(0, 20, 101)
    load = 4.5
    # The deflection of the whole length under the load, less that under the pier's reaction.
    near, far = np.minimum.outer(x, [load, 10]), 20 - np.maximum.outer(x, [load, 10])
    by_load, by_pier = (near * far * (20**2 - near**2 - far**2)).T
    sag = by_load - by_pier * by_load[50] / by_pier[50]
    y = -1.0 * sag / sag.max()
    sketch.line(ax, [(0, 0), (20, 0)], 0.6, plots.GREY, "--")
    sketch.shape(ax, [*zip(x, y, strict=True), *zip(x[::-1], y[::-1] + 0.35, strict=True)])
    for place in (0, 10, 20):
        sketch.support(ax, (place, 0), 0.7, roller=bool(place))
    sketch.force(ax, (load, 2.4), (load, float(np.interp(load, x, y)) + 0.35))
    sketch.label(ax, (load, 2.4), "unit load", "above", sketch.LOAD)
    sketch.dimension(ax, (0, 1.3), (load, 1.3), "$x$", "above")
    sketch.label(ax, (load, -1.05), "sagging", "below")
    sketch.callout(ax, (10, 0.35), (10.8, 1.7), "hogging")
    sketch.label(ax, (10.7, -0.7), "pier", "right")
    sketch.force(ax, (10, -2.3), (10, -1.05), sketch.RESISTANCE)
    sketch.label(ax, (10, -1.85), "$R_P$", "left", sketch.RESISTANCE)
    for start in (0, 10):
        sketch.dimension(ax, (start, -2.7), (start + 10, -2.7), r"$\ell$")
    return ax


def two_span_lines(at_pier: Callable[[Array], Array], in_span: Callable[[Array], Array], span: float) -> Any:
    """The influence lines of two equal spans, for the moment over the pier and in the middle of the first span."""
    axes = plots.panels(2, 1, width=5.6, height=3.8, sharex=True)
    x = np.linspace(0, 2 * span, 401)
    titles = "Moment over the pier", "Moment in the middle of the first span"
    for ax, line, title in zip(axes, (at_pier, in_span), titles, strict=True):
        _line(ax, x, line(x))
        ax.plot([0, span, 2 * span], [0, 0, 0], color=sketch.INK, linestyle="none", marker=6, markersize=7)
        ax.set(title=title, ylabel=r"$\eta$ (m)")
    axes[-1].set_xlabel("Place of the unit load, $x$ (m)")
    return axes
