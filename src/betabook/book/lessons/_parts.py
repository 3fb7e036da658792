"""What the figures of several lessons have in common."""

from matplotlib.axes import Axes

from betabook._numeric import Array
from betabook.views import plots, sketch

CARRIED = "#f3dcc3"  # the colour of what a structure carries: goods, a machine or a train
TIE_AXES = {"xlabel": "$u_R$ (resistance)", "ylabel": "$u_S$ (load)"}


def crate(ax: Axes, x: float, y: float, side: float) -> None:
    """From its lower left corner."""
    sketch.box(ax, (x, y), side, side, CARRIED)
    sketch.line(ax, [(x, y), (x + side, y + side)], 0.4, plots.GREY)
    sketch.line(ax, [(x + side, y), (x, y + side)], 0.4, plots.GREY)


def failure_region(ax: Axes, x: Array, y: Array, margins: Array) -> None:
    """Shade where `margins`, which has one row for each y, is negative."""
    if margins.min() < 0 < margins.max():
        ax.contourf(x, y, margins, [margins.min(), 0], colors=[plots.RED], alpha=0.15)
        ax.contour(x, y, margins, [0], colors=plots.RED, linewidths=1.3)
    ax.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]), aspect="equal")
