"""The figures of lesson 5: hangers made of several bars, and what a shared load does to them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from betabook._numeric import Array
from betabook.book.lessons._parts import CARRIED
from betabook.views import plots, sketch

_TOP, _BOTTOM = 6.0, 1.2


def _bar(ax: Axes, x: float, top: float, bottom: float, number: int, side: str = "right") -> None:
    sketch.box(ax, (x - 0.1, bottom), 0.2, top - bottom, sketch.RESISTANCE)
    for y in (top, bottom):
        sketch.disc(ax, (x, y), 0.17, sketch.RESISTANCE)
        sketch.disc(ax, (x, y), 0.07)
    beside = x + (0.1 if side == "right" else -0.1)
    sketch.label(ax, (beside, (top + bottom) / 2), f"$R_{{{number}}}$", side, sketch.RESISTANCE)


def _roof_and_weight(ax: Axes, x: float, title: str) -> None:
    sketch.ground(ax, x - 1.6, x + 1.6, _TOP + 0.17, -0.3)
    sketch.label(ax, (x, _TOP + 0.55), title, "above")
    sketch.box(ax, (x - 1.2, _BOTTOM - 1.07), 2.4, 0.9, CARRIED)
    sketch.label(ax, (x, _BOTTOM - 0.62), "machine")
    sketch.force(ax, (x, _BOTTOM - 1.07), (x, _BOTTOM - 2.1))
    sketch.label(ax, (x + 0.1, _BOTTOM - 1.7), "load $S$", "right", sketch.LOAD)


def hangers(bars: int) -> Axes:
    """A machine that hangs from a chain of bars, and another that hangs from one bar with a slack spare."""
    ax = sketch.sheet((0.6, 14.4), (-1.1, 7.3))
    _roof_and_weight(ax, 3, "A chain: in series")
    pins = np.linspace(_TOP, _BOTTOM, bars + 1)
    for i in range(bars):
        _bar(ax, 3, pins[i], pins[i + 1], i + 1)

    _roof_and_weight(ax, 9, "A bar and a spare: in parallel")
    _bar(ax, 9, _TOP, _BOTTOM, 1, "left")
    along = np.linspace(0, 1, 40)
    x, y = 9.6 + 0.75 * np.sin(np.pi * along**1.6), _TOP + (_BOTTOM - _TOP) * along
    sketch.line(ax, list(zip(x, y, strict=True)), 3, sketch.RESISTANCE)
    for end in (_TOP, _BOTTOM):
        sketch.disc(ax, (9.6, end), 0.17, sketch.RESISTANCE)
        sketch.disc(ax, (9.6, end), 0.07)
    sketch.label(ax, (10.32, (_TOP + _BOTTOM) / 2), "$R_2$", "right", sketch.RESISTANCE)
    sketch.callout(ax, (10.3, 2.4), (11.0, 2.2), "slack until\nthe bar breaks")
    return ax


def margins(separate: Sequence[Array], shared: Sequence[Array]) -> Any:
    """Sampled margins of two bars against each other: under separate loads, and under one shared load."""
    axes = plots.panels(1, 2, width=6.4, height=3.5, sharex=True, sharey=True)
    high = float(np.max([separate, shared]))
    low = min(float(np.min([separate, shared])) - 0.05 * high, -0.3 * high)
    for ax, (first, second), title in zip(axes, (separate, shared), ("Separate loads", "One shared load"), strict=True):
        broken = (first < 0).astype(int) + (second < 0)
        ax.axvspan(low, 0, color=plots.RED, alpha=0.1, linewidth=0)
        ax.axhspan(low, 0, color=plots.RED, alpha=0.1, linewidth=0)
        looks = (",", "#6f97bd", "both hold"), ("x", plots.RED, "one fails"), ("o", "black", "both fail")
        for count, (marker, colour, label) in enumerate(looks):
            chosen = broken == count
            name = label if count else None
            ax.plot(first[chosen], second[chosen], marker=marker, color=colour, linestyle="none", label=name)
        ax.set(xlabel="Margin $g_1$ (kN)", xlim=(low, high), ylim=(low, high), aspect="equal")
        ax.set_title(f"{title}: both fail in {np.sum(broken == 2)} pairs")
    axes[0].set_ylabel("Margin $g_2$ (kN)")
    return axes


def correlation(correlations: Array, series: Sequence[float], parallel: Sequence[float], one_bar: float) -> Axes:
    """The indices of a series and a parallel system against the correlation of their margins."""
    ax = plots.panels(width=5.4, height=3.2)
    ax.plot(correlations, parallel, color=plots.BLUE, linestyle="-", label="bar and spare (parallel)")
    plots.target(ax, one_bar, "one bar")
    ax.plot(correlations, series, color=plots.RED, linestyle="-.", label="chain (series)")
    ax.set(xlabel="Correlation ρ of the margins", ylabel="Reliability index β", xlim=(0, 1))
    return ax
