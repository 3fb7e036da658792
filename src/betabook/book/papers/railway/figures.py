"""The plots of the chapter on railway live loads."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from betabook._numeric import Array
from betabook.views import plots


def extrapolation(points: Mapping[str, tuple[float, float]], design_shear: float) -> Axes:
    """Named points (shear in kN, reduced variate) on Gumbel paper, and the design load's shear.

    The first point is the end of the record, so the line through them is dashed from there on.
    """
    shears, heights = np.transpose(list(points.values()))
    at_zero = shears[0] - heights[0] * (shears[-1] - shears[0]) / (heights[-1] - heights[0])
    ax = plots.panels(height=2.9)
    ax.plot([at_zero, shears[0]], [0, heights[0]], color=plots.BLUE, linestyle="-", label="within the record")
    ax.plot(shears, heights, color=plots.BLUE, linestyle="--", marker="o", label="extrapolated")
    for name, (shear, height) in points.items():
        ax.annotate(f"{name}: {shear:,.0f} kN", (shear, height), (8, -4), textcoords="offset points")
    ax.axvline(design_shear, color=plots.RED, linestyle="-", label=f"design load: {design_shear:,.0f} kN")
    ax.set(xlabel="Shear V (kN)", ylabel="Reduced variate z", ylim=(0, 1.1 * heights.max()))
    return ax


def indices_by_span(indices: pd.DataFrame, printed_least: ArrayLike, target: float) -> Axes:
    """A curve over the span for each column, with the least index that the paper prints for it."""
    ax = plots.panels()
    plots.curves(ax, indices)
    plots.printed(ax, indices.idxmin(), printed_least)
    plots.target(ax, target)
    ax.set(xlabel="Span (m)", ylabel="Reliability index β", xticks=indices.index)
    return ax


def index_map(
    levels: Array, live_factors: Array, indices: Array, target: float, rules: Mapping[str, tuple[float, float]]
) -> Axes:
    """Contours of `indices`, which has a row for each live-load factor. Each rule is a (level, factor) to mark."""
    ax = plots.panels()
    halves = np.arange(np.ceil(2 * indices.min()), 2 * indices.max()) / 2
    plots.contours(ax, levels, live_factors, indices, halves, bold=target)
    for (name, (level, factor)), marker in zip(rules.items(), cycle("so^")):
        plots.printed(ax, level, factor, name, marker)
    ax.set(xlabel="Design load, as a share of KRL-2012", ylabel="Live-load factor")
    return ax
