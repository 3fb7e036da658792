"""The plots of the chapter on corrosion fatigue. Costs are in thousand won."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from betabook._numeric import Array
from betabook.views import plots


def rust_depths(ages: Array, depths: Mapping[str, Array]) -> Axes:
    """The depth of corrosion in mm over the `ages`, with a line for each name."""
    ax = plots.panels(height=2.9)
    plots.curves(ax, pd.DataFrame(depths, ages), markers=False)
    ax.set(xlabel="Age t (years)", ylabel="Mean depth of corrosion d (mm)", xlim=(0, ages[-1]), ylim=(0, None))
    return ax


def payments(years: Array, price: float, present_values: Array) -> Axes:
    """The `price` paid in each of the `years`, and what each payment is worth at the start."""
    ax = plots.panels(height=2.7)
    width = 0.4 * np.diff(years, prepend=0).min(initial=10)
    ax.bar(years, price, width, color="white", edgecolor=plots.GREY, linewidth=0.8, label="price paid")
    ax.bar(years, present_values, width, color=plots.BLUE, label="present value")
    ax.set(xlabel="Year of the repair", ylabel="Cost (thousand won)", xlim=(0, None))
    ax.yaxis.set_major_formatter("{x:,.0f}")
    ax.grid(False, axis="x")
    return ax


def system_bounds(bounds: Mapping[str, pd.DataFrame], printed: Sequence[float], target: float) -> Axes:
    """The paper's Fig. 8. Each frame has the `lower` and `upper` index by age; `printed` are the paper's intervals."""
    ax = plots.panels()
    for (name, band), colour, dashes in zip(bounds.items(), cycle(plots.COLOURS), cycle(plots.DASHES)):
        ax.semilogx(band.index, band["lower"], color=colour, linestyle=dashes, label=name)
        ax.fill_between(band.index, band["lower"], band["upper"], color=colour, alpha=0.15, linewidth=0)
    plots.printed(ax, printed, [target] * len(printed))
    plots.target(ax, target)
    ax.set(xlabel="Age (years)", ylabel="System reliability index β")
    plots.plain_ticks(ax.xaxis)
    return ax


def interval_bars(ours: pd.DataFrame, printed: pd.DataFrame) -> Axes:
    """The paper's Figs. 9 and 10. Both frames hold years, with a row for each category and a column for each steel."""
    ax = plots.panels()
    plots.bars(ax, ours)
    plots.printed_on_bars(ax, plots.bar_middles(ax).ravel(), printed.loc[ours.index, ours.columns].to_numpy().ravel())
    ax.set(xlabel="Detail category", ylabel="Repair interval (years)")
    return ax


def premium_bars(premiums: pd.DataFrame) -> Axes:
    """Break-even premiums in %, with a row for each site, such as "B urban", and a column for each assumption."""
    ax = plots.panels(width=6.5)
    plots.bars(ax, premiums.rename(index=lambda site: site.replace(" ", "\n")))
    ax.set(xlabel="Detail category and atmosphere", ylabel="Break-even premium (%)")
    return ax
