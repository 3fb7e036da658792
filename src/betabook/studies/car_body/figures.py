"""The two records beside their fits."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from betabook.inference import central_95
from betabook.records.histories import Signal
from betabook.studies.car_body.fits import Pressures, Strength
from betabook.views import plots


def spectrum(pressures: Pressures, cycles: Signal) -> Axes:
    ax, order = plots.panels(), np.argsort(-cycles.ranges, kind="stable")
    ranges, counts = cycles.ranges[order], cycles.counts[order]
    exceeded = (counts.cumsum() - counts / 2) / counts.sum()
    shown = np.unique(np.geomspace(1, order.size, 400).round().astype(int)) - 1  # thins a long record
    x = np.linspace(0, 1.15 * ranges[0], 100)
    ax.semilogy(ranges[shown], exceeded[shown], ".", label="record")
    ax.semilogy(x, 1 - pressures.spectrum.cdf(x), "-", color=plots.RED, label="Weibull fit")
    plots.band(ax, x, *central_95(1 - pressures.plausible().cdf(x[:, None]).T))
    ax.set(xlabel="Pressure range (kPa)", ylabel="Share of cycles above it", ylim=(0.1 / counts.sum(), 1.5))
    return ax


def sn_curve(strength: Strength, tests: pd.DataFrame) -> Axes:
    ax, failed, survived = plots.panels(), tests[~tests.run_out], tests[tests.run_out]
    stress = np.geomspace(0.9 * tests.stress.min(), 1.1 * tests.stress.max(), 30)
    ax.loglog(failed.cycles, failed.stress, "o", label="failure")
    plots.printed(ax, survived.cycles, survived.stress, "run-out", ">")
    median = np.exp(strength.values[0] - strength.values[1] * np.log(stress))
    ax.loglog(median, stress, "-", color=plots.RED, label="median")
    low, high = central_95(np.exp(strength.plausible[0][:, None] - np.outer(strength.plausible[1], np.log(stress))))
    plots.band(ax, stress, low, high, upright=True)
    ax.set(xlabel="Cycles", ylabel="Stress range (MPa)")
    plots.plain_ticks(ax.yaxis)
    return ax
