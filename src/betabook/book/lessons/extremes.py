"""The figures of lesson 4: a road sign in the wind, a record of annual maxima, and Gumbel probability paper."""

from collections.abc import Callable, Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from betabook._numeric import Array
from betabook.distributions import Gumbel
from betabook.extremes import reduced_variate
from betabook.views import plots, sketch

_SPEED, _PALE = "Wind speed (m/s)", "#c9d7e6"


def _post(ax: Axes, x: float, top: float) -> None:
    sketch.box(ax, (x - 0.14, 0.15), 0.28, top - 0.15, sketch.RESISTANCE)
    sketch.box(ax, (x - 0.5, 0), 1.0, 0.15)


def sign() -> Axes:
    """A road sign on one post, from the front and from the side, where the wind bends the post."""
    ax = sketch.sheet((0, 16.3), (-1.3, 7))
    _post(ax, 2.8, 3.5)
    sketch.box(ax, (0.8, 3.5), 4, 3, "#2e7d5b")
    for y, place, head in ((5.6, "Harbour", (4.1, 6.1)), (4.4, "Airport", (4.5, 4.4))):
        ax.text(1.1, y, place, color="white", fontsize=10, va="center")
        sketch.force(ax, (4.1, 5.1) if head[1] > y else (3.5, y), head, "white")
    sketch.callout(ax, (2.9, 1.8), (3.6, 2.2), "steel post", colour=sketch.RESISTANCE)
    sketch.ground(ax, 0.5, 5.1, 0, 0.35)
    sketch.label(ax, (2.8, -0.4), "from the front", "below")

    _post(ax, 11.5, 6.3)
    sketch.box(ax, (11.16, 3.5), 0.2, 3, "#2e7d5b")
    for y in np.linspace(3.7, 6.3, 5):
        sketch.force(ax, (9.2, y), (11.0, y))
    sketch.label(ax, (9.1, 5), "wind of\nspeed $x$", "left", sketch.LOAD)
    bent = np.linspace(2.1, 6.3, 30)
    sketch.line(ax, list(zip(11.5 + 1.4 * (bent / 6.3) ** 2, bent, strict=True)), 1.2, plots.GREY, "--")
    sketch.label(ax, (12.8, 5.4), "the post\nbends", "right", plots.GREY)
    sketch.callout(ax, (11.6, 0.4), (12.5, 1.4), "it yields here\nif $x$ is too high", colour=sketch.RESISTANCE)
    sketch.ground(ax, 9.2, 13.8, 0, 0.35)
    sketch.label(ax, (11.5, -0.4), "from the side", "below")
    return ax


def record(speeds: Array, failure_speed: float) -> Axes:
    """A bar for each year's highest speed, under the speed at which the structure fails."""
    ax = plots.panels(width=5.6, height=2.6)
    ax.bar(np.arange(1, len(speeds) + 1), speeds, color=plots.BLUE, label="highest speed of the year")
    plots.target(ax, failure_speed, f"the post yields at {failure_speed:g} m/s")
    ax.set(xlabel="Year of the record", ylabel=_SPEED, xlim=(0.2, len(speeds) + 0.8))
    ax.grid(False, axis="x")
    return ax


def largest(storms: Array, annual: Gumbel) -> Axes:
    """Histograms of all storms and of each year's largest, with a Gumbel density. `storms` has a row for each year."""
    ax = plots.panels(width=5.6, height=3.0)
    edges = np.linspace(storms.min(), float(annual.ppf(0.999)), 46)
    ax.hist(storms.ravel(), edges, density=True, histtype="step", color=plots.GREY, label="all storms")
    label = f"largest of {storms.shape[1]} storms"
    ax.hist(storms.max(axis=1), edges, density=True, color=_PALE, edgecolor="white", label=label)
    x = np.linspace(edges[0], edges[-1], 300)
    density = annual.pdf(x)
    ax.plot(x, density, color=plots.RED, linestyle="-", label="Gumbel density")
    top = (float(annual.mode), float(density.max()))
    sketch.callout(ax, top, (top[0] + 0.6 * float(annual.scale), 1.3 * top[1]), "mode $u$", colour=plots.RED)
    ax.set(xlabel=_SPEED, ylabel="Density (per m/s)")
    return ax


def _variate(period: Array) -> Array:
    return -np.log(-np.log(1 - 1 / period))


def _sheet(speeds: Array, variates: Array) -> Axes:
    ax = plots.panels(width=5.6, height=3.4)
    ax.plot(speeds, variates, "o", color=plots.BLUE, linestyle="none", label="record", zorder=3)
    ax.set(xlabel=_SPEED, ylabel="Reduced variate $z$")
    return ax


def paper(speeds: Array, variates: Array, fitted: Gumbel) -> Axes:
    """Ordered speeds against their reduced variates, with the straight line of a Gumbel distribution."""
    ax = _sheet(speeds, variates)
    z = np.array([variates.min() - 0.3, variates.max() + 1])
    ax.plot(fitted.mode + fitted.scale * z, z, color=plots.RED, linestyle="-", label="fitted Gumbel distribution")
    return ax


def tails(
    speeds: Array,
    speed_at: Callable[[Array, float], Array],
    shapes: Sequence[float],
    longest: float,
    failure_speed: float | None = None,
) -> Axes:
    """A record on Gumbel paper, and the curve `speed_at(z, shape)` of each shape up to the `longest` return period."""
    variates = reduced_variate(np.arange(1, len(speeds) + 1), len(speeds))
    ax = _sheet(np.sort(speeds), variates)
    z = np.linspace(variates[0] - 0.3, max(_variate(longest), variates[-1] + 0.5), 100)
    looks = cycle([(plots.GREEN, "--"), (plots.RED, "-"), (plots.PURPLE, "-.")])
    for shape, (colour, dashes) in zip(shapes, looks, strict=False):
        label = f"ξ = {shape:g}".replace("-", "−") if shape else "ξ = 0 (Gumbel)"
        ax.plot(speed_at(z, shape), z, color=colour, linestyle=dashes, label=label)
    ax.axhspan(variates[-1], z[-1], color=plots.GREY, alpha=0.1, linewidth=0)
    ax.text(0.02, 0.97, "beyond the record", transform=ax.transAxes, va="top", color=plots.GREY)
    if failure_speed is not None:
        ax.axvline(failure_speed, color="black", linestyle=":", linewidth=1)
        sketch.label(ax, (failure_speed, 0), "the post\nyields", "right")
    ax.set_ylim(z[0], z[-1])
    periods = np.array([2, *10 ** np.arange(1, int(np.log10(longest)) + 1)])
    right = ax.secondary_yaxis("right")
    right.set_yticks(_variate(periods), [f"{period:,}" for period in periods])
    right.set_ylabel("Return period (years)")
    return ax
