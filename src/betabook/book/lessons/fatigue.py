"""The figures of lesson 7: a welded girder, its stress history counted by rainflow, the S-N line and the index."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from betabook._numeric import Array
from betabook.book.lessons._parts import CARRIED
from betabook.distributions import Lognormal
from betabook.fatigue import turning_points
from betabook.views import plots, sketch

_MOST_STEPS = 5  # cycles that get a panel of their own


def _car(ax: Axes, left: float, rail: float) -> None:
    sketch.box(ax, (left, rail + 0.3), 3.3, 0.8, CARRIED)
    for x in left + 0.25 + 0.6 * np.arange(5):
        sketch.box(ax, (x, rail + 0.68), 0.4, 0.26, "white")
    for x in left + np.array([0.4, 0.85, 2.45, 2.9]):
        sketch.disc(ax, (x, rail + 0.17), 0.17, plots.GREY)


def _bridge(ax: Axes) -> None:
    sketch.box(ax, (1, 4.0), 10, 0.7, sketch.LIGHT)
    for level in (3.94, 4.7):
        sketch.box(ax, (1, level), 10, 0.07)
    sketch.support(ax, (1.3, 3.94), 0.35)
    sketch.support(ax, (10.7, 3.94), 0.35, roller=True)
    for left in (1.9, 5.35):
        _car(ax, left, 4.77)
    sketch.force(ax, (8.9, 5.45), (9.8, 5.45), sketch.INK)
    sketch.label(ax, (9.8, 5.45), "train", "right")
    sketch.label(ax, (2.9, 4.35), "steel girder")
    sketch.box(ax, (5.96, 4.01), 0.08, 0.3)
    outline = [(5.5, 3.8), (6.5, 3.8), (6.5, 4.45), (5.5, 4.45), (5.5, 3.8)]
    sketch.line(ax, outline, 0.8)
    sketch.line(ax, [(5.5, 3.8), (2.8, 2.6)], 0.6, plots.GREY, ":")
    sketch.line(ax, [(6.5, 3.8), (9.2, 2.6)], 0.6, plots.GREY, ":")


def _detail(ax: Axes) -> None:
    """The bottom flange from the side, with a plate welded on it and a crack at the edge of the weld."""
    sketch.box(ax, (2.8, 0.5), 6.4, 0.7)
    sketch.box(ax, (5.75, 1.2), 0.5, 1.4)
    for face, toe in ((5.75, 5.25), (6.25, 6.75)):
        sketch.shape(ax, [(face, 1.2), (toe, 1.2), (face, 1.7)], sketch.RESISTANCE)
    sketch.line(ax, [(6.77, 1.2), (6.83, 1.07), (6.75, 0.96), (6.82, 0.8)], 1.8, sketch.LOAD)
    sketch.box(ax, (3.7, 1.2), 0.6, 0.09, plots.GREEN)
    for edge, tip, side in ((2.8, 1.9, "left"), (9.2, 10.1, "right")):
        for level in (0.6, 0.85, 1.1):
            sketch.force(ax, (edge, level), (tip, level))
        sketch.label(ax, (tip, 0.85), "stress", side, sketch.LOAD)
    sketch.callout(ax, (4.0, 1.29), (3.5, 1.9), "gauge", "left")
    sketch.callout(ax, (5.55, 1.45), (5.1, 2.1), "weld", "left", sketch.RESISTANCE)
    sketch.callout(ax, (6.25, 2.3), (6.8, 2.4), "plate")
    sketch.callout(ax, (6.82, 1.22), (7.5, 1.75), "fatigue crack", colour=sketch.LOAD)
    sketch.label(ax, (6, 0.5), "bottom flange, enlarged", "below")


def girder() -> Axes:
    """A train on a steel girder, and under it the welded detail where a crack may start."""
    ax = sketch.sheet((0.3, 11.7), (-0.1, 6.1))
    _bridge(ax)
    _detail(ax)
    return ax


def _steps(points: Array) -> list[tuple[list[int], list[int]]]:
    """At each step of a count by hand, the places of the points that are left, and of the two that go next."""
    kept = list(range(points.size))
    steps: list[tuple[list[int], list[int]]] = []
    while True:
        ranges = np.abs(np.diff(points[kept]))
        inner = np.flatnonzero((ranges[1:-1] <= ranges[:-2]) & (ranges[1:-1] <= ranges[2:])) + 1
        if not inner.size:
            return [*steps, (kept, [])]
        pair = kept[inner[0] : inner[0] + 2]
        steps.append((kept, pair))
        kept = [place for place in kept if place not in pair]


def _zigzag(ax: Axes, points: Array, kept: list[int]) -> None:
    """The kept points, joined, with each value over its peak or under its trough."""
    ax.plot(kept, points[kept], color=plots.BLUE, linestyle="-", marker="o")
    for place, neighbour in zip(kept, [*kept[1:], *kept[-2:-1]], strict=False):
        side = "above" if points[place] > points[neighbour] else "below"
        sketch.label(ax, (place, points[place]), f"{points[place]:g}", side)
    room = 0.22 * (np.ptp(points) or 1)
    ax.set(xlim=(-0.6, points.size - 0.4), ylim=(points.min() - room, points.max() + room), xticks=[])


def history(stresses: ArrayLike) -> Axes:
    """A smooth stress history through these turning points."""
    ax, points = plots.panels(width=5.6, height=2.6), turning_points(stresses)
    _zigzag(ax, points, list(range(points.size)))
    ax.lines[0].set(linestyle="none", label="turning points")
    time = np.linspace(0, points.size - 1, 40 * points.size)
    eased = time - np.sin(2 * np.pi * time) / (2 * np.pi)  # stands still at each turning point
    ax.plot(time, np.interp(eased, np.arange(points.size), points), color=plots.BLUE, linestyle="-")
    ax.set(xlabel="Time, while one train crosses", ylabel="Stress (MPa)")
    return ax


def rainflow_steps(stresses: ArrayLike) -> Any:
    """A panel for each of the first few cycles that rainflow counting takes out, and one for the residue."""
    points = turning_points(stresses)
    steps = list(enumerate(_steps(points), 1))
    steps = [*steps[:-1][:_MOST_STEPS], steps[-1]]
    rows = (len(steps) + 1) // 2
    axes = plots.panels(rows, 2, width=6.2, height=1.9 * rows + 0.3, sharey=True)
    for ax, (number, (kept, pair)) in zip(axes, steps, strict=False):
        _zigzag(ax, points, kept)
        ax.plot(pair, points[pair], color=plots.RED, linestyle="-", linewidth=3.5)
        found = f"a cycle of {np.ptp(points[pair]):g} MPa" if pair else "the residue"
        ax.set_title(f"Step {number}: {found}")
    for ax in axes[::2]:
        ax.set_ylabel("Stress (MPa)")
    for ax in axes[len(steps) :]:
        ax.set_axis_off()
    return axes


def sn_line(constant: Lognormal, slope: float, marked: ArrayLike) -> Axes:
    """The S-N line of the mean `constant`, the scatter about it, and the lives at the `marked` ranges."""
    ax, shown = plots.panels(width=5.6, height=3.2), np.atleast_1d(np.asarray(marked, float))
    ranges = np.array([shown.min() / 1.6, shown.max() * 1.6])
    low, high = constant.from_standard(np.array([-1.645, 1.645]))
    ax.loglog(constant.mean / ranges**slope, ranges, color=plots.BLUE, label="mean life")
    shade: dict[str, Any] = {"color": plots.BLUE, "alpha": 0.15, "linewidth": 0, "label": "90 % of welds"}
    ax.fill_betweenx(ranges, low / ranges**slope, high / ranges**slope, **shade)
    for stress in shown:
        life = float(constant.mean / stress**slope)
        ax.plot(life, stress, "o", color="black")
        cycles = f"{life / 1e6:,.1f} million" if life >= 1e6 else f"{life:,.0f}"
        ax.annotate(f"{cycles} at {stress:g} MPa", (life, stress), (30, 3), textcoords="offset points")
    ax.set(xlabel="Life $N_f$ (cycles)", ylabel="Stress range $S$ (MPa)", ylim=ranges)
    ax.set_xlim(right=3 * high / ranges[0] ** slope)
    plots.plain_ticks(ax.yaxis)
    return ax


def index_by_age(years: ArrayLike, indices: ArrayLike, target: float) -> Axes:
    """The falling index of a weld, and the age at which it meets the target."""
    ax, ages, betas = plots.panels(width=5.6, height=3.0), np.asarray(years), np.asarray(indices)
    ax.plot(ages, betas, color=plots.BLUE, label="the weld")
    plots.target(ax, target)
    if betas[-1] <= target <= betas[0]:
        age = float(np.interp(target, betas[::-1], ages[::-1]))
        ax.plot(age, target, "o", color="black")
        ax.annotate(f"{age:.0f} years", (age, target), (3, 6), textcoords="offset points")
    ax.set(xlabel="Age (years)", ylabel="Reliability index β", xlim=(0, ages[-1]))
    return ax
