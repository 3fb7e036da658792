"""The figures of lesson 2: standard normal space, the search for the design point, and FORM's tangent."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from betabook._numeric import Array
from betabook.book.lessons._parts import TIE_AXES, failure_region
from betabook.distributions import Distribution
from betabook.reliability.first_order import form
from betabook.views import plots, sketch

_Margin = Callable[[Array], Array]  # of u, whose first axis runs over the two variables


def _plane(margin_at: _Margin, points: Array, room: float) -> Axes:
    """A square of standard normal space that holds the origin and the points, with its failure region."""
    ax = plots.panels(width=5.0, height=4.6)
    low, high = np.minimum(points.min(axis=0), 0), np.maximum(points.max(axis=0), 0)
    across = np.linspace(-1, 1, 121) * ((high - low).max() / 2 + room)
    x, y = (low + high)[:, None] / 2 + across
    failure_region(ax, x, y, margin_at(np.array(np.meshgrid(x, y))))
    ax.fill([], [], facecolor=(plots.RED, 0.15), edgecolor=plots.RED, linestyle="-", label="failure region")
    ax.axhline(0, color=plots.GREY, linewidth=0.6)
    ax.axvline(0, color=plots.GREY, linewidth=0.6)
    return ax


def _circle(ax: Axes, radius: float, label: str = "", colour: str = plots.GREY) -> None:
    angle = np.linspace(0, 2 * np.pi, 200)
    ax.plot(radius * np.cos(angle), radius * np.sin(angle), color=colour, linestyle=":", label=label)


def _design_point(ax: Axes, u: Array) -> None:
    _circle(ax, float(np.linalg.norm(u)), "circle of radius β")
    plots.printed(ax, u[0], u[1], "design point", "D")


def two_spaces(resistance: Distribution, load: Distribution, ties: int) -> Any:
    """The same random ties in kN and in standard normal space. The seed is fixed."""
    axes = left, right = plots.panels(1, 2, width=6.4, height=3.9)
    u = np.random.default_rng(1).standard_normal((2, ties))
    forces = np.array([resistance.from_standard(u[0]), load.from_standard(u[1])])
    fails = forces[0] < forces[1]
    x, z = np.linspace(0, 1.05 * forces.max(), 81), np.linspace(-4.5, 4.5, 81)
    failure_region(left, x, x, x - x[:, None])
    failure_region(right, z, z, resistance.from_standard(z) - load.from_standard(z[:, None]))
    for ax, points in ((left, forces), (right, u)):
        ax.plot(*points[:, ~fails], ".", color=plots.BLUE, markersize=2, alpha=0.3, label="tie that holds")
        ax.plot(*points[:, fails], "x", color=plots.RED, label="tie that fails")
        ax.text(0.04, 0.92, "failure", color=plots.RED, transform=ax.transAxes)
    for radius in (1, 2, 3):
        _circle(right, radius, colour="black")
    nearest = form(lambda r, s: r - s, {"r": resistance, "s": load}).u
    plots.printed(right, nearest[0], nearest[1], "failure nearest to the origin", "D")
    left.set(xlabel="Resistance $R$ (kN)", ylabel="Load $S$ (kN)", title="In kN")
    right.set(title="In standard normal space", **TIE_AXES)
    return axes


def search(margin_at: _Margin, path: Sequence[Array]) -> Axes:
    """The points of a search for the tie's design point. `margin_at` takes (u of the resistance, u of the load)."""
    points = np.array(path)
    beta = np.sign(margin_at(np.zeros(2))) * np.linalg.norm(points[-1])
    ax = _plane(margin_at, points, 0.9)
    _design_point(ax, points[-1])
    ax.plot(*points.T, "o--", color=plots.BLUE, linewidth=0.8, label="search")
    ax.plot([0, points[-1, 0]], [0, points[-1, 1]], color="black", linestyle="-", label=f"β = {beta:.2f}")
    sketch.label(ax, points[0] - (0, 0.15), "start", "right", plots.BLUE)
    if len(points) > 2:
        sketch.label(ax, points[1] + (0, 0.03), "step 1", "above", plots.BLUE)
    ax.set(**TIE_AXES)
    return ax


def tangent(margin_at: _Margin, design_point: Array) -> Axes:
    """The failure region of two loads, and the straight boundary that FORM puts in its place."""
    u = np.asarray(design_point)
    ax = _plane(margin_at, u[None], 2.3)
    ax.axline(tuple(u), (u[0] - u[1], u[1] + u[0]), color="black", linestyle="--", label="FORM's boundary")
    _design_point(ax, u)
    ax.set(xlabel="$u_1$ (stack 1)", ylabel="$u_2$ (stack 2)")
    return ax
