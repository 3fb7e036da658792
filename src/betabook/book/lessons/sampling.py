"""The figures of lesson 3: sampled ties, the settling of an estimate, and importance sampling."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from betabook._numeric import Array
from betabook.book.lessons._parts import TIE_AXES, failure_region
from betabook.views import plots


def _dots(ax: Axes, points: Array, fails: Array) -> None:
    ax.plot(*points[:, ~fails], ".", color=plots.BLUE, markersize=2, alpha=0.5, label="tie that holds")
    ax.plot(*points[:, fails], "x", color=plots.RED, markersize=3.5, markeredgewidth=0.7, label="tie that fails")
    ax.set_title(f"Failures: {fails.sum():,} of {fails.size:,}")


def ties(resistances: Array, loads: Array) -> Axes:
    """Each sampled tie as a point, with the region in which the load exceeds the resistance."""
    ax = plots.panels(width=4.6, height=4.2)
    points = np.array([resistances, loads])
    x = np.linspace(min(0, points.min()), 1.05 * points.max(), 81)
    failure_region(ax, x, x, x - x[:, None])
    _dots(ax, points, resistances < loads)
    ax.text(0.05, 0.9, "failure: $R < S$", color=plots.RED, transform=ax.transAxes)
    ax.set(xlabel="Resistance $R$ (kN)", ylabel="Load $S$ (kN)")
    return ax


def settling(runs: list[Array], exact: float) -> Axes:
    """The estimate of each run as its samples accumulate. A run holds True for each tie that failed."""
    ax = plots.panels(width=5.6, height=3.4)
    longest = max(map(len, runs))
    n = np.unique(np.geomspace(min(1 / exact, longest / 10), longest, 400).round().astype(int).clip(1))
    error = np.sqrt(exact * (1 - exact) / n)
    plots.band(ax, n, exact - 2 * error, exact + 2 * error, "± 2 standard errors")
    for number, fails in enumerate(runs):
        counts = n[n <= len(fails)]
        estimates = np.cumsum(fails)[counts - 1] / counts
        ax.plot(counts, estimates, "-", color=plots.BLUE, linewidth=0.7, label="" if number else "one run")
    plots.target(ax, exact, "exact")
    ax.set(xscale="log", xlim=(n[0], n[-1]), ylim=(0, None), xlabel="Samples $N$", ylabel="Estimate of $p_f$")
    ax.xaxis.set_major_formatter("{x:,.0f}")
    return ax


def shifted(margin_at: Callable[[Array], Array], u: Array, centre: Array) -> Any:
    """Points `u` (one row for each) drawn around `centre`, beside the same points moved back to the origin."""
    axes = plots.panels(1, 2, width=6.4, height=4.1, sharey=True)
    clouds = {"Around the origin": (u - centre).T, "Around the design point": u.T}
    both = np.hstack(list(clouds.values()))
    low, high = both.min(axis=1), both.max(axis=1)
    x, y = (low + high)[:, None] / 2 + 0.53 * (high - low).max() * np.linspace(-1, 1, 81)
    for ax, (name, points) in zip(axes, clouds.items(), strict=True):
        failure_region(ax, x, y, margin_at(np.array(np.meshgrid(x, y))))
        _dots(ax, points, margin_at(points) < 0)
        plots.printed(ax, centre[0], centre[1], "design point", "D")
        ax.set(title=f"{name}\n{ax.get_title()}", **TIE_AXES)
        ax.label_outer()
    return axes
