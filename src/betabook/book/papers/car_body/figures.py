"""The plots of the chapter on the car body. Pressures are ranges in kPa, and coefficients are in MPa/kPa."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from betabook._numeric import Array
from betabook.views import plots


def cycles_and_damage(edges: Array, shares: Array, terms: Array, characteristic: float) -> Axes:
    """Each bin's share of the cycles and of the damage. `terms` are in proportion to the damage."""
    ax, damage = plots.panels(height=3.0), terms / terms.sum()
    ax.stairs(100 * shares, edges, fill=True, color="#a9c1db", label="share of the cycles")
    ax.stairs(100 * damage, edges, color=plots.RED, linestyle="-", linewidth=1.4, label="share of the damage")
    plots.target(ax, characteristic, f"$p_0$ = {characteristic:g} kPa", vertical=True)
    last = edges[1:][np.flatnonzero(damage > damage.max() / 500)[-1]]
    ax.set(xlabel="Pressure range $p$ (kPa)", ylabel=f"Share in a bin of {edges[1] - edges[0]:.2g} kPa (%)")
    ax.set_xlim(0, max(last, 1.1 * characteristic))
    return ax


def required_transfer(covs: Array, by_target: Mapping[float, Array], by_means: float) -> Axes:
    """The required coefficient against the COV of C for each target index, and that of a design by mean values."""
    ax = plots.panels()
    curves = {f"β = {target:g}": values for target, values in by_target.items()}
    plots.curves(ax, pd.DataFrame(curves, covs), markers=False)
    plots.target(ax, by_means, "mean values")
    ax.set(xlabel="COV of the S-N constant $C$", ylabel="Required $k_p$ (MPa/kPa)", ylim=(0, 1.08 * by_means))
    return ax


def design_check(ratios: Array, indices: Mapping[str, Array], target: float, trial: tuple[float, float]) -> Axes:
    """The index against the coefficient over the required one. `trial` is the first panel's ratio and index."""
    ax = plots.panels()
    plots.curves(ax, pd.DataFrame(indices, ratios), markers=False)
    right = max(ratios[-1], 1.05 * trial[0])
    ax.axvspan(1, right, color=plots.GREY, alpha=0.12, linewidth=0, label="accepted as worded")
    plots.printed(ax, *trial, "first trial panel")
    plots.target(ax, target)
    ax.set(xlabel="Transfer coefficient / required", ylabel="Reliability index β", xlim=(ratios[0], right))
    return ax
