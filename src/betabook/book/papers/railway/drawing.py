"""A high-speed train on a span, and the design load that stands for it."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from betabook._numeric import Array
from betabook.moving_loads import LoadModel
from betabook.views import sketch

_DEPTH, _WHEEL = 1.3, 0.45  # m: the girder's depth and a wheel's radius, as drawn
_FLOOR, _ROOF = 1.0, 4.0  # m above the rail
_LOWER = -11.2  # m: the level of the lower span, with the upper one at 0
_LEFT = -11.0  # m: where the sheet cuts the train off


def _girder(ax: Axes, span: float, section: float, top: float) -> None:
    sketch.box(ax, (0, top - _DEPTH), span, _DEPTH)
    sketch.support(ax, (0, top - _DEPTH), 0.9)
    sketch.support(ax, (span, top - _DEPTH), 0.9, roller=True)
    sketch.line(ax, [(section, top), (section, top - _DEPTH)], 2.2, sketch.RESISTANCE)


def _windows(ax: Axes, left: float, right: float) -> None:
    for x in np.arange(right - 1.3, left, -1.9):
        sketch.box(ax, (x, 2.9), 1.3, 0.7, "white")


def _train(ax: Axes, axles: Array) -> None:
    """A power car on the last four axles, heading right, and the coaches behind it."""
    joint = axles[-5:-3].mean() if len(axles) > 4 else axles[0] - 1.5
    nose = axles[-1] + 4.5
    along = np.linspace(0, 1, 20)
    slope = zip(nose - 7.5 * (1 - along), _FLOOR + (_ROOF - _FLOOR) * (1 - along**2) ** 0.8, strict=True)
    sketch.shape(ax, [(joint + 0.2, _FLOOR), (joint + 0.2, _ROOF), *slope], sketch.LIGHT)
    sketch.shape(ax, [(nose - 6.5, 3.6), (nose - 4.7, 3.4), (nose - 3.6, 2.9), (nose - 6.5, 2.9)], "white")
    sketch.line(ax, [(joint + 3.5, _ROOF), (joint + 2.2, _ROOF + 0.6), (joint + 3.4, _ROOF + 1.2)], 0.9)
    sketch.line(ax, [(joint + 2.8, _ROOF + 1.2), (joint + 4, _ROOF + 1.2)], 0.9)
    sketch.box(ax, (_LEFT - 1, _FLOOR), joint - _LEFT + 0.8, _ROOF - _FLOOR, sketch.LIGHT)
    _windows(ax, _LEFT, joint - 1)
    for x in axles:
        sketch.disc(ax, (x, _WHEEL), _WHEEL)
        sketch.force(ax, (x, 2.6), (x, 2 * _WHEEL))


def _design_load(ax: Axes, model: LoadModel, span: float, section: float) -> None:
    height, tall = 1.6, 4.6
    sketch.line(ax, [(section, _LOWER + height), (span, _LOWER + height)], 1.0, sketch.LOAD)
    for x in np.linspace(section, span, 30):
        look = {"arrowstyle": "-|>", "color": sketch.LOAD, "linewidth": 0.6, "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", (x, _LOWER), (x, _LOWER + height), arrowprops=look | {"mutation_scale": 6})
    axles = section + np.array(model.positions)
    for x in axles:
        sketch.force(ax, (x, _LOWER + tall), (x, _LOWER))
    sketch.dimension(ax, (axles[0], _LOWER + 3), (axles[1], _LOWER + 3), f"{axles[1] - axles[0]:g} m", "above")
    sketch.label(ax, (axles.mean(), _LOWER + tall), f"$Q$ = {model.axle_load:g} kN each", "above", sketch.LOAD)
    sketch.label(ax, (0.7 * span, _LOWER + height), f"$q$ = {model.uniform:g} kN/m", "above", sketch.LOAD)


def train_and_design_load(span: float, section: float, axles: ArrayLike, model: LoadModel, name: str) -> Axes:
    """Two equal spans: one under a train's leading `axles`, and one under the design load `model` of that `name`.

    Lengths are in m from the left support. The design load stands where it gives the largest shear at `section`.
    """
    axles = np.sort(np.asarray(axles, dtype=float))
    right = max(span, axles[-1] + 4.5) + 7
    ax = sketch.sheet((_LEFT, right), (_LOWER - 5.8, 6.2), width=6.5)
    _girder(ax, span, section, 0)
    sketch.ground(ax, _LEFT, -0.3, 0, 0.6)
    sketch.ground(ax, span + 0.3, right, 0, 0.6)
    _train(ax, axles)
    sketch.label(ax, (_LEFT, 5.4), "A high-speed train", "right")
    sketch.label(ax, (axles[-3:-1].mean(), 1.9), "axle loads $P$", colour=sketch.LOAD)
    sketch.callout(ax, (section, -_DEPTH), (section + 2.5, -3.2), "shear $V$ at this section", colour=sketch.RESISTANCE)

    _girder(ax, span, section, _LOWER)
    _design_load(ax, model, span, section)
    sketch.label(ax, (_LEFT, _LOWER + 2.2), f"The standard\ntrain, {name}", "right")
    at_section = f"$a$ = {section:g} m from the support"
    sketch.callout(ax, (section, _LOWER - _DEPTH), (section + 2.5, _LOWER - 2.6), at_section, colour=sketch.RESISTANCE)
    sketch.dimension(ax, (0, _LOWER - 4), (span, _LOWER - 4), rf"span $\ell$ = {span:g} m")
    return ax
