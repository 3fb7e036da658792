"""The figures of lesson 6: two hanging floors, design values, the indices that a code gives, and two loads in time."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from betabook._numeric import Array
from betabook.book.lessons._parts import crate
from betabook.distributions import Distribution
from betabook.views import plots, sketch

_SIDE = 0.7
_SPAN, _ROOF = 4.6, 4.2


def _floor(ax: Axes, left: float, depth: float, rows: tuple[int, ...], title: str) -> None:
    """A deck on two ties, with `rows` of crates. The arrows grow with the deck and with the goods."""
    middle = left + _SPAN / 2
    sketch.ground(ax, left - 0.2, left + _SPAN + 0.2, _ROOF, -0.25)
    sketch.label(ax, (middle, _ROOF + 0.3), title, "above")
    sketch.box(ax, (left, -depth), _SPAN, depth)
    for x in (left + 0.2, left + _SPAN - 0.2):
        sketch.line(ax, [(x, 0), (x, _ROOF)], 3, sketch.RESISTANCE)
        sketch.disc(ax, (x, 0), 0.09)
    sketch.label(ax, (left + 0.25, _ROOF - 0.5), "tie, $R$", "right", sketch.RESISTANCE)
    for row, crates in enumerate(rows):
        for i in range(crates):
            crate(ax, middle + _SIDE * (i - crates / 2), row * _SIDE, _SIDE)
    top = len(rows) * _SIDE
    live, dead = 0.45 + 0.13 * sum(rows), 0.3 + 1.4 * depth
    sketch.force(ax, (middle, top + live), (middle, top))
    sketch.label(ax, (middle, top + live), "goods cause $L$", "above", sketch.LOAD)
    sketch.force(ax, (middle, -depth), (middle, -depth - dead))
    sketch.label(ax, (middle + 0.05, -depth - dead / 2 - 0.22), "own weight\ncauses $D$", "right", sketch.LOAD)


def floors() -> Axes:
    """Two floors that hang from ties: a heavy one with few goods, and a light one with many."""
    ax = sketch.sheet((0, 12.4), (-2.1, 5.2))
    _floor(ax, 0.6, 0.7, (1,), "A heavy concrete floor")
    _floor(ax, 7.2, 0.16, (5, 3), "A light steel floor")
    return ax


def design_values(
    variables: Mapping[str, Distribution], characteristic: Mapping[str, float], design: Mapping[str, float]
) -> Any:
    """The density of each variable, with its characteristic value, its design value and their ratio."""
    axes = plots.panels(len(variables), 1, width=5.6, height=1.1 * len(variables) + 0.9, sharex=True)
    names = {"r": "Resistance $R$", "dead": "Dead load $D$", "live": "Live load $L$"}
    ends = np.array([variable.from_standard(np.array([-3.5, 2.6])) for variable in variables.values()])
    x = np.linspace(ends.min(), ends.max(), 600)
    for ax, (name, variable) in zip(axes, variables.items(), strict=True):
        density = variable.pdf(x) / variable.pdf(x).max()
        colour = sketch.RESISTANCE if name == "r" else sketch.LOAD
        ax.fill_between(x, density, color=colour, alpha=0.25, linewidth=0)
        start, end = float(characteristic[name]), float(design[name])
        ax.plot([start, start], [0, 1.2], color=plots.GREY, linestyle="--", label="characteristic value")
        ax.plot([end, end], [0, 1.2], color="black", linestyle="-", label="design value")
        sketch.label(ax, ((start + end) / 2, 1.2), f"× {end / start:.2f}", "above")
        ax.text(0.99, 0.9, names.get(name, name), transform=ax.transAxes, ha="right", va="top", color=colour)
        ax.set(ylim=(0, 1.6), yticks=[], ylabel="Density")
    axes[-1].set_xlabel("Force (kN)")
    return axes


def indices(shares: Array, betas: Mapping[str, Array], target: float) -> Axes:
    """The index of each design against its share of live load, with a line for each set of factors."""
    ax = plots.panels(width=5.6, height=3.3)
    plots.curves(ax, pd.DataFrame(dict(betas), shares))
    plots.target(ax, target)
    ax.set(xlabel="Live share of the characteristic load", ylabel="Reliability index β", xlim=(0, 1))
    return ax


def history(live: Array, snow: Array) -> Any:
    """Two loads and their sum, year by year, with the largest value of each marked."""
    axes = plots.panels(3, 1, width=5.6, height=4.0, sharex=True, sharey=True)
    years = np.arange(1, len(live) + 1)
    for ax, load, name in zip(axes, (live, snow, live + snow), ("Live load", "Snow", "Sum"), strict=True):
        peak = int(load.argmax())
        ax.bar(years, load, color=np.where(years == years[peak], plots.RED, "#b5c7da").tolist())
        sketch.label(ax, (years[peak], load[peak]), f"{load[peak]:.0f}", "above", plots.RED)
        ax.set(ylabel=f"{name} (kN)", ylim=(0, 1.3 * (live + snow).max()), xlim=(0, len(live) + 1))
        ax.grid(False, axis="x")
    axes[-1].set_xlabel("Year")
    return axes
