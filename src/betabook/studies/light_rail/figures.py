"""The paper's Figs. 4 and 5, for any table of cases."""

from typing import Any

import numpy as np
import pandas as pd

from betabook._numeric import Array
from betabook.views import plots


def ratios(cases: pd.DataFrame, values: Array, by: str, label: str, limit: str) -> Any:
    """One panel for each bridge, and a group of bars for each of the first twelve values of the column `by`."""
    axes = np.ravel(plots.panels(1, cases.bridge.nunique(), sharey=True))
    for ax, (bridge, own) in zip(axes, cases.assign(ratio=values).groupby("bridge", sort=False), strict=True):
        plots.bars(ax, own.pivot_table("ratio", by, "effect", "max", sort=False).head(12))
        plots.target(ax, 1, limit)
        ax.set(title=bridge, xlabel=by.capitalize())
        ax.tick_params("x", labelrotation=30 * (own[by].str.len().max() > 4))
    axes[0].set_ylabel(label)
    return axes


def demand_ratios(cases: pd.DataFrame, values: Array) -> Any:
    return ratios(cases, values, "scenario", "Factored load / design strength", "design strength")
