"""The paper's Figs. 2 to 4, for one site of a record."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from betabook.extremes import maximum_of
from betabook.studies.result import Drawing
from betabook.studies.wind.sites import Site
from betabook.views import plots


def _annual_maxima(site: Site) -> Axes:
    ax = plots.panels()
    recent = site.values[site.values.year > site.values.year.max() - 6]
    if recent.year.is_unique or recent.date.isna().any():
        ax.plot(site.maxima.index, site.maxima, "o-", label="annual maximum")
        ax.locator_params("x", integer=True)
    else:
        monthly = recent.groupby(recent.year + (recent.date.dt.month - 0.5) / 12).speed.max()
        yearly = monthly[monthly.groupby(monthly.index.astype(int)).idxmax()]
        ax.plot(monthly, ".-", linewidth=0.8, label="monthly maximum")
        ax.plot(yearly, marker="o", color=plots.RED, label="annual maximum", **plots.PRINTED)
    ax.set(xlabel="Year", ylabel="Wind speed (m/s)")
    return ax


def _fit(site: Site) -> Any:
    left, right = plots.panels(1, 2)
    plots.histogram(left, site.maxima, site.fit, "Gumbel fit", bins=2 + int(len(site.maxima) ** 0.5))
    plots.gumbel_paper(right, site.maxima, site.fit, np.log(100), site.plausible)
    speed = "Annual maximum wind speed (m/s)"
    test = f"Anderson–Darling A² = {site.statistics['anderson_darling']:.2f}, p = {site.statistics['fit_p']:.2f}"
    left.set(xlabel=speed, ylabel="Probability density (s/m)")
    right.set(xlabel=speed, title=test)
    left.legend(loc="upper right")
    right.legend(loc="lower right")
    return left


def _periods(site: Site) -> Axes:
    ax = plots.panels()
    periods = {"1 year": 1, "10 years": 10, "50 years": 50, "100 years": 100}
    plots.densities(ax, {name: maximum_of(site.fit, years) for name, years in periods.items()})
    ax.set(xlabel="Largest wind speed of the period (m/s)", ylabel="Probability density (s/m)")
    return ax


def drawings(site: Site, own_record: bool) -> dict[str, Drawing]:
    basis = "Real stand-in: Seoul (Korea Meteorological Administration). The paper shows Mokpo."
    if own_record:
        basis = f"Your record: {plots.literal(site.name)}."
    figures = {
        "fig_02_annual_maxima": (_annual_maxima, "Fig. 2. The largest wind of each calendar year."),
        "fig_03_gumbel_fit": (_fit, "Fig. 3. The fit. Its line runs on to the 100-year speed."),
        "fig_04_design_periods": (
            _periods,
            "Fig. 4. Longer periods shift the distribution. Each peak is a return speed.",
        ),
    }
    return {name: Drawing(partial(draw, site), caption, basis) for name, (draw, caption) in figures.items()}
