"""The figures of lesson 1: the platform and its tie, and the distributions of resistance, load and margin."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from betabook._numeric import Array
from betabook.book.lessons._parts import crate
from betabook.distributions import Distribution
from betabook.views import plots, sketch

_DENSITY = "Density (1/kN)"


def _goods(ax: Axes, left: float, crates: int) -> None:
    """Crates side by side on the deck, with their weight."""
    side = 0.8
    for x in left + side * np.arange(crates):
        crate(ax, x, 0.15, side)
    middle = left + side * crates / 2
    sketch.force(ax, (middle, 1.6), (middle, 0.15 + side))
    sketch.label(ax, (middle, 1.6), "goods", "above", sketch.LOAD)


def _free_tie(ax: Axes, x: float) -> None:
    """The tie on its own, pulled at both ends."""
    sketch.box(ax, (x - 0.13, 0.9), 0.26, 2.8, sketch.RESISTANCE)
    for pin, end, side in ((3.7, 4.7, "above"), (0.9, -0.1, "below")):
        sketch.disc(ax, (x, pin), 0.22, sketch.RESISTANCE)
        sketch.disc(ax, (x, pin), 0.08)
        sketch.force(ax, (x, pin), (x, end))
        sketch.label(ax, (x, end), "load $S$", side, sketch.LOAD)
    sketch.label(ax, (x + 0.15, 2.3), "resistance $R$", "right", sketch.RESISTANCE)


def platform() -> Axes:
    """A platform that hangs from a steel tie, and beside it the tie alone."""
    ax = sketch.sheet((-0.6, 11.6), (-0.9, 5.5))
    hinge, top, tip = (0.18, 0.0), (0.18, 4.8), (6.2, 0.0)
    sketch.box(ax, (-0.5, -0.8), 0.5, 6.2, sketch.LIGHT)
    ax.text(-0.25, 2.4, "wall", rotation=90, ha="center", va="center", fontsize=9.5, color=sketch.INK)
    sketch.box(ax, (0.18, -0.15), 6.25, 0.3)
    sketch.line(ax, [top, tip], 3.5, sketch.RESISTANCE)
    for x, y in (hinge, top):
        sketch.shape(ax, [(0, y - 0.3), (x + 0.15, y), (0, y + 0.3)])
    for pin in (hinge, top, tip):
        sketch.disc(ax, pin, 0.1)
    _goods(ax, 0.9, 3)
    sketch.label(ax, (3.3, -0.15), "platform", "below")
    sketch.callout(ax, (2.9, 2.65), (3.7, 3.5), "steel tie", colour=sketch.RESISTANCE)
    _free_tie(ax, 9.0)
    return ax


def _forces(*variables: Distribution) -> Array:
    """Values that span nearly all of the variables' probability."""
    ends = np.array([variable.from_standard(np.array([-3.7, 3.7])) for variable in variables])
    return np.linspace(ends.min(), ends.max(), 600)


def density_and_cdf(load: Distribution, value: float) -> Any:
    """The probability that the load is at most `value`: an area under the density, and a height of the CDF."""
    axes = left, right = plots.panels(1, 2, width=6.4, height=2.7)
    x, probability = np.union1d(_forces(load), [value]), float(load.cdf(value))
    left.plot(x, load.pdf(x), color=plots.RED)
    left.fill_between(x, load.pdf(x), where=x <= value, color=plots.RED, alpha=0.2, linewidth=0)
    left.set(xlabel="Load (kN)", ylabel=_DENSITY, ylim=(0, None))
    left.set_title(f"The area up to {value:g} kN is {probability:.3f}")
    right.plot(x, load.cdf(x), color=plots.RED)
    right.plot([value, value, x[0]], [0, probability, probability], color=plots.GREY, linestyle=":")
    right.plot(value, probability, "o", color="black")
    right.set(xlabel="Load (kN)", ylabel="CDF", xlim=(x[0], x[-1]), ylim=(0, 1.03))
    right.set_title(f"The height at {value:g} kN is {probability:.3f}")
    return axes


def _density_of_margin(resistance: Distribution, load: Distribution, margins: Array) -> Array:
    """The density of the wider variable, averaged over the narrower one. It holds for any independent pair."""
    u = np.linspace(-6, 6, 121)
    weights = np.exp(-(u**2) / 2)
    if load.std < resistance.std:
        densities = resistance.pdf(margins[:, None] + load.from_standard(u))
    else:
        densities = load.pdf(resistance.from_standard(u) - margins[:, None])
    return densities @ weights / weights.sum()


def margin(resistance: Distribution, load: Distribution) -> Any:
    """The densities of an independent resistance and load, and under them the density of their difference."""
    axes = top, bottom = plots.panels(2, 1, width=5.6, height=4.6)
    x = _forces(resistance, load)
    top.plot(x, load.pdf(x), color=plots.RED, linestyle="--", label="load $S$")
    top.plot(x, resistance.pdf(x), color=plots.BLUE, linestyle="-", label="resistance $R$")
    top.set(xlabel="Force (kN)", ylabel=_DENSITY, ylim=(0, None))

    mean, std = float(resistance.mean - load.mean), float(np.hypot(resistance.std, load.std))
    g = np.union1d(np.linspace(min(mean - 4 * std, -1.5 * std), max(mean + 4 * std, std), 400), [0])
    density = _density_of_margin(resistance, load, g)
    peak = density.max()
    bottom.plot(g, density, color=plots.GREEN, linestyle="-.", label="margin $g = R - S$")
    bottom.axvspan(g[0], 0, color=plots.RED, alpha=0.1, linewidth=0)
    bottom.fill_between(g, density, where=g <= 0, color=plots.RED, linewidth=0)
    bottom.text(g[0] / 2, 0.7 * peak, "failure\n$g < 0$", ha="center", color=plots.RED)
    bottom.plot([mean, mean], [0, 1.1 * peak], color=plots.GREY, linestyle=":")
    sketch.dimension(bottom, (0, 1.1 * peak), (mean, 1.1 * peak), rf"$\mu_g = {mean / std:.2f}\,\sigma_g$", "above")
    bottom.set(xlabel="Margin (kN)", ylabel=_DENSITY, xlim=(g[0], g[-1]), ylim=(0, 1.35 * peak))
    return axes


def tails(normal: Distribution, lognormal: Distribution) -> Any:
    """Two models of one load: their densities, and their probabilities of exceeding a value on a logarithmic scale."""
    axes = left, right = plots.panels(1, 2, width=6.4, height=2.9)
    x = _forces(normal, lognormal)
    for name, load, colour, dashes in (("normal", normal, plots.GREY, "--"), ("lognormal", lognormal, plots.RED, "-")):
        left.plot(x, load.pdf(x), color=colour, linestyle=dashes, label=name)
        right.semilogy(x, 1 - load.cdf(x), color=colour, linestyle=dashes)
    left.set(xlabel="Load (kN)", ylabel=_DENSITY, ylim=(0, None))
    right.set(xlabel="Load (kN)", ylabel="Probability of a larger load", ylim=(1e-5, 2))
    return axes
