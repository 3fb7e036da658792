"""The plots of the chapter on sign supports."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from betabook._numeric import Array
from betabook.distributions import Distribution, Lognormal
from betabook.views import plots

_LENGTHS = {"tension": "h_{ef}", "shear": "c_{a1}"}  # the length that governs each kind of breakout
_FEWEST = 20  # samples beyond the end of a sampled curve


def _in_words(indices: pd.DataFrame) -> pd.DataFrame:
    return indices.rename(columns=lambda name: name.replace("_", " "))


def breakout(kind: str, concrete: float, lengths: Array, strengths: Array, tests: pd.Series) -> Axes:
    """An anchor's design strengths in "tension" or "shear", in N, and where the `bias` and `cov` put its tests."""
    ax, ratio = plots.panels(), Lognormal(tests.bias, cov=tests["cov"])
    x, design = concrete**0.5 * lengths**1.5 / 1000, strengths / 1000
    lines = pd.DataFrame({"design equation": design, "implied mean of the tests": ratio.mean * design}, x)
    plots.curves(ax, lines, markers=False)
    low, high = np.outer(ratio.ppf([0.05, 0.95]), design)
    plots.band(ax, x, low, high, "implied 90 % band")
    ax.set_xlabel(rf"$\sqrt{{f_{{ck}}}}\, {_LENGTHS[kind]}^{{1.5}}$ / 1000 (MPa, mm)")
    ax.set_ylabel(f"Strength in {kind} (kN)")
    return ax


def city_bars(computed: pd.DataFrame, printed: pd.DataFrame, target: float) -> Axes:
    """Our indices as bars and the paper's as circles. Both tables have cities as rows and structures as columns."""
    ax = plots.panels(width=6.5, height=3.6)
    plots.bars(ax, _in_words(computed))
    in_order = printed.loc[computed.index, computed.columns].to_numpy()
    plots.printed_on_bars(ax, plots.bar_middles(ax).ravel(), in_order.ravel(), size=4)
    plots.target(ax, target)
    ax.set_ylabel("Reliability index β")
    return ax


def load_factors(indices: pd.DataFrame, target: float) -> Axes:
    """The index against the wind-load factor, from a row for each factor and a column for each structure."""
    ax = plots.panels()
    plots.curves(ax, _in_words(indices))
    plots.target(ax, target)
    ax.set(xlabel="Wind-load factor", ylabel="Reliability index β", xticks=indices.index)
    return ax


def tails(models: Mapping[str, Distribution], sampled: Array, strength: float) -> Axes:
    """The probability that the base moment exceeds each value, by some `models` and by a sample of the formula."""
    ax, ordered = plots.panels(), np.sort(sampled)
    x = np.linspace(ordered[0], max(ordered[-_FEWEST], 1.1 * strength), 200)
    chances = pd.DataFrame({name: 1 - model.cdf(x) for name, model in models.items()}, x)
    chances["the formula in full, sampled"] = 1 - np.searchsorted(ordered, x) / len(ordered)
    plots.curves(ax, chances, markers=False)
    plots.target(ax, strength, "mean strength", vertical=True)
    ax.set(yscale="log", ylim=(_FEWEST / len(ordered), 1.5), xlim=(x[0], x[-1]))
    ax.yaxis.set_major_formatter("{x:g}")
    ax.minorticks_off()
    ax.set(xlabel="Base moment (kNm)", ylabel="Probability of a larger moment")
    return ax


def corrections(indices: pd.DataFrame, printed_mean: float, target: float, factor: float) -> Axes:
    """A gantry's index from one model to the next, from a row for each city and a column for each model."""
    ax, labels = plots.panels(height=3.5), ["each city"] + [""] * (len(indices) - 1)
    ax.plot(indices.T.to_numpy(), indices.columns, "-", color="#b5b5b5", linewidth=0.7, label=labels)
    ax.plot(indices.mean(), indices.columns, "o-", color=plots.BLUE, linewidth=2, label="mean")
    plots.printed(ax, printed_mean, 0, "printed mean")
    plots.target(ax, target, vertical=True)
    ax.invert_yaxis()
    ax.set_xlabel(f"Reliability index β of a gantry, wind-load factor {factor:g}")
    return ax
