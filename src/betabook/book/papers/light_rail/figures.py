"""The plots of the chapter on light rail. A table of `cases` is as in `betabook.studies.light_rail.model`."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from betabook._numeric import Array
from betabook.studies.light_rail import figures
from betabook.views import plots


def worst_places(
    ordinate: Callable[[Array], Array], span: float, loadings: Mapping[str, tuple[Array, pd.Series]]
) -> Axes:
    """The influence line of a bridge of two equal spans, with each loading's axles where their effect is largest.

    A loading is its axle positions, and its effect for each place of the first axle.
    """
    ax, x = plots.panels(height=2.9), np.linspace(0, 2 * span, 201)
    ax.plot(x, ordinate(x), color=plots.GREY, label="influence line")
    looks: list[dict[str, Any]] = [
        {"marker": "s", "color": plots.BLUE, "markersize": 8, "markerfacecolor": "none"},
        {"marker": "o", "color": plots.RED},
    ]
    for number, (name, (axles, effects)) in enumerate(loadings.items()):
        places = effects.round(6).idxmax() + axles  # rounded, so that every processor picks the same of equal peaks
        places = places[(places >= 0) & (places <= 2 * span)]
        ax.plot(places, ordinate(places), linestyle="none", label=f"axles of {name}", **looks[number % 2])
    ax.plot([0, span, 2 * span], [0, 0, 0], "k^", markersize=7, label="piers")
    ax.set(xlabel="Place of the load, from the left end (m)", ylabel="Ordinate η (kNm per kN)")
    return ax


def target_curve(targets: Callable[[Array], Array], anchors: pd.DataFrame, scenarios: pd.DataFrame) -> Axes:
    """The target index against probability. Both tables have the columns `probability` and `beta`."""
    printed = pd.concat([anchors.probability, scenarios.probability])
    ax, chances = plots.panels(), np.geomspace(printed.min() / 4, min(printed.max() * 2.5, 1), 400)
    ax.semilogx(chances, targets(chances), label="Eq. 15")
    plots.printed(ax, anchors.probability, anchors.beta, "Table 5", "s", plots.RED)
    plots.printed(ax, scenarios.probability, scenarios.beta, "Table 6")
    ax.set(xlabel="Probability of the load case (share of time)", ylabel="Target index β")
    return ax


def live_load_effects(cases: pd.DataFrame, ratios: Array) -> Any:
    """The paper's Fig. 4: each case's live-load effect over that of normal operation."""
    named = cases.assign(loading=cases.loading.str.replace("_", " "))
    return figures.ratios(named, ratios, "loading", "Effect / normal operation", "normal operation")


def structural_check(cases: pd.DataFrame, ratios: Array, printed: Mapping[tuple[str, str, str], float]) -> Any:
    """The paper's Fig. 5. `printed` has the ratios that its text quotes, by bridge, scenario and effect."""
    axes = figures.demand_ratios(cases, ratios)
    for (bridge, scenario, effect), ratio in printed.items():
        own = cases[cases.bridge == bridge]
        row, column = list(own.scenario.unique()).index(scenario), list(own.effect.unique()).index(effect)
        ax = axes[list(cases.bridge.unique()).index(bridge)]
        plots.printed_on_bars(ax, plots.bar_middles(ax)[row, column], ratio)
    return axes


def pass_map(worst: Mapping[str, Array], shares: Array, impacts: Array) -> Any:
    """Contours of each bridge's worst ratio, which has a row for each impact factor and a column for each share."""
    axes = np.ravel(plots.panels(1, len(worst), sharey=True))
    for ax, (bridge, ratios) in zip(axes, worst.items(), strict=True):
        plots.contours(ax, shares, impacts, ratios, [0.95, 1.05, 1.1, 1.15, 1.2, 1.3], bold=1.0)
        ax.contourf(shares, impacts, ratios, [0, 1], colors=["#dcecdc"])
        ax.set(title=bridge, xlabel="Dead-load share")
    axes[0].set_ylabel("Impact factor in normal operation")
    return axes


def scenario_risk(relative: pd.DataFrame) -> Axes:
    """Each load case's risk over that of normal operation, with a column for each way of counting."""
    ax = plots.panels()
    plots.bars(ax, relative.rename(lambda name: name.replace("-", "\n")))
    plots.target(ax, 1, "normal operation")
    ax.set(yscale="log", xlabel="Scenario and vehicle load", ylabel="Risk / that of normal operation")
    return ax
