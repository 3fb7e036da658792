"""Trains on a light-rail viaduct. Lengths are in m and loads in kN."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from betabook._numeric import Array
from betabook.views import plots, sketch

_FULL, _EMPTY = "#f0c987", "white"
_WHEEL, _ROOF, _GIRDER, _PIER = 0.6, 5.0, 1.8, 7.5  # heights from the rail, enlarged so that they can be seen


def _car(ax: Axes, left: float, rail: float, length: float, nose: int, fill: str) -> None:
    """The cab is at the left if `nose` is −1, and at the right if it is 1."""
    middle, half, floor = left + length / 2, length / 2 - 0.2, rail + 1.9 * _WHEEL
    outline = [(-half, floor), (half, floor), (half, floor + 1.4), (half - 1.3, rail + _ROOF), (-half, rail + _ROOF)]
    sketch.shape(ax, [(middle + nose * x, y) for x, y in outline], fill)
    for x in np.linspace(-0.76, 0.64, 5) * half:
        sketch.box(ax, (middle + nose * x - half / 8, floor + 1.7), half / 4, 1.4, "#5b7083")


def _train(ax: Axes, left: float, rail: float, car: float, axles: Array, fill: str, arrow: float) -> None:
    """Two cars, with an arrow of length `arrow` under each axle."""
    for start, nose in ((left, -1), (left + car, 1)):
        _car(ax, start, rail, car, nose, fill)
        for x in start + (car - axles[-1]) / 2 + axles:
            sketch.disc(ax, (x, rail + _WHEEL), _WHEEL)
            sketch.force(ax, (x, rail), (x, rail - arrow))


def _bridge(ax: Axes, span: float, rail: float) -> None:
    soffit, foot = rail - _GIRDER, rail - _GIRDER - _PIER
    sketch.box(ax, (0, soffit), 2 * span, _GIRDER, sketch.LIGHT)
    for x in (0, span, 2 * span):
        sketch.box(ax, (x - 0.6, soffit - 0.6), 1.2, 0.6, sketch.INK)
        side = [(1.15, soffit - 0.6), (1.15, soffit - 1.6), (0.8, soffit - 2.4), (0.8, foot)]
        sketch.shape(ax, [(x + dx, y) for dx, y in side] + [(x - dx, y) for dx, y in side[::-1]])
    sketch.ground(ax, -3, 2 * span + 3, foot, 0.9)


def viaduct(span: float, car: float, axles: Array, gap: float, full_axle: float, empty_axle: float) -> Axes:
    """A rescue above a queue, each on a girder of two equal spans. `axles` are those of one car of length `car`."""
    reach = max(span + 4, 2 * car + gap / 2 + 2)
    ax, upper, arrow = sketch.sheet((span - reach, span + reach), (-15, 36), 6.5), 25.5, 4.6
    load_text = -arrow - 1.8

    _bridge(ax, span, upper)
    rescue = (-1, "Rescuing train, empty", _EMPTY, empty_axle), (1, "Stalled train, full", _FULL, full_axle)
    for side, name, fill, load in rescue:
        middle = span + side * car
        _train(ax, middle - car, upper, car, axles, fill, arrow * load / full_axle)
        sketch.label(ax, (middle, upper + _ROOF), name, "above")
        sketch.label(ax, (middle + 3 * side, upper + load_text), f"$W$ = {load:g} kN per axle", colour=sketch.LOAD)

    _bridge(ax, span, 0)
    for left in (span - gap / 2 - 2 * car, span + gap / 2):
        _train(ax, left, 0, car, axles, _FULL, arrow)
        sketch.label(ax, (left + car, _ROOF), "Waiting train, full", "above")
    sketch.dimension(ax, (span - gap / 2, _ROOF), (span + gap / 2, _ROOF), f"gap {gap:g} m", "above")
    sketch.label(ax, (0.45 * span, load_text), f"$W$ = {full_axle:g} kN per axle", colour=sketch.LOAD)
    moment = "$M$, moment over the pier"
    sketch.callout(ax, (span, -_GIRDER / 2), (span + 5, load_text), moment, colour=sketch.RESISTANCE)
    ax.plot(span, -_GIRDER / 2, "o", color=sketch.RESISTANCE)
    for left in (0, span):
        sketch.dimension(ax, (left, -11.6), (left + span, -11.6), f"span $\\ell$ = {span:g} m")

    for rail, title in ((upper, "Rescue"), (0, "Queue")):
        ax.text(span - reach + 1, rail + _ROOF + 3, title, fontsize=10.5, fontweight="bold", color=sketch.INK)
    return ax


def load_cases(train_length: float, gap: float, trains: int) -> Any:
    """The paper's Fig. 3: the trains on both tracks, seen from above, with `trains` in a queue."""
    queue, alone = (np.arange(trains) - (trains - 1) / 2) * (train_length + gap), np.zeros(1)
    half = train_length / 2
    cases = {
        "Normal operation": [(1, alone, "at speed"), (0, alone, "at speed")],
        "Queue on one track (1A, 1B, 1C)": [(1, queue, "slow"), (0, alone, "at speed")],
        "Queue on both tracks (1D)": [(1, queue, "slow"), (0, queue, "slow")],
        "Rescue (4)": [(1, alone + half, "slow"), (1, alone - half, "slow, empty"), (0, alone, "at speed")],
    }
    fills = {"at speed": plots.BLUE, "slow": _FULL, "slow, empty": _EMPTY}
    reach = max(queue[-1], half) + 1.5 * half
    axes = plots.panels(len(cases), height=4.2, sharex=True)
    for ax, (title, groups) in zip(axes, cases.items(), strict=True):
        for track, centres, state in groups:
            ax.barh(track, train_length, 0.55, centres - half, color=fills[state], edgecolor="black", label=state)
        ax.set(title=title, yticks=[0, 1], yticklabels=["track B", "track A"], xlim=(-reach, reach), ylim=(-0.5, 1.5))
    axes[-1].set_xlabel("Distance along the viaduct (m)")
    return axes
