"""Variants of the corrosion paper's model: other readings of its method, other prices and other targets."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd

from betabook._numeric import Array
from betabook.corrosion import Growth, system_index
from betabook.costs import discounted_failures, recurring
from betabook.distributions import Distribution, Gumbel, Lognormal, Normal
from betabook.indices import probability_of
from betabook.studies.corrosion.model import (
    CATEGORIES,
    Detail,
    Prices,
    Rust,
    break_even_premium,
    growth_of,
    interval,
    with_stress_scatter,
)


def _as_median(mean: float, cov: float) -> Lognormal:
    """A common short cut: the mean as the median, and the COV as the standard deviation of the logarithm."""
    return Lognormal.from_logs(np.log(mean), cov)


def _with_medians(detail: Detail) -> Detail:
    """The same short cut for C and Δ."""
    constant = _as_median(detail.constant, detail.constant_cov)
    damage = _as_median(detail.damage, detail.damage_cov)
    return Detail(detail.slope, float(constant.mean), float(constant.cov), float(damage.mean), float(damage.cov))


@dataclass(frozen=True)
class Reading:
    """One way to settle what the paper leaves open."""

    gauges: int  # equally stressed, and in series
    family: Callable[..., Distribution] = Lognormal  # of a and b
    correlated: bool = True  # whether a and b have the correlation of Table 1
    stress_cov: float = 0.0
    strength_as_median: bool = False  # whether the means of C and Δ are taken as medians

    def growth(self, rust: Rust | None) -> Growth:
        """The distribution of a and b that this reading gives to the printed statistics."""
        if rust and not self.correlated:
            rust = replace(rust, rho=0.0)
        return growth_of(rust, self.family)

    def detail(self, printed: Detail) -> Detail:
        """The strength that this reading gives to the printed statistics."""
        return with_stress_scatter(_with_medians(printed) if self.strength_as_median else printed, self.stress_cov)


def readings() -> dict[str, Reading]:
    """Every reading that we tried, by name. The first is the chapter's own."""
    return {
        "six gauges (ours)": Reading(6),
        "one gauge, or the lower bound": Reading(1),
        "twelve gauges": Reading(12),
        "six gauges, no correlation": Reading(6, correlated=False),
        "six gauges, normal a and b": Reading(6, Normal),
        "six gauges, Gumbel a and b": Reading(6, Gumbel),
        "six gauges, stress with a COV of 0.1": Reading(6, stress_cov=0.1),
        "one gauge, means of a and b as medians": Reading(1, _as_median),
        "one gauge, all means as medians": Reading(1, _as_median, strength_as_median=True),
    }


def premiums(years: pd.Series, prices: Prices, steelwork: float, life: float, rate: float, repair: float) -> pd.Series:
    """The break-even premium of weathering steel, in % of `steelwork`, at each site such as "B urban".

    `years` holds the repair intervals of cases such as "B-carbon-urban".
    """
    found = {}
    for place, category in product(("rural", "urban", "marine"), CATEGORIES):
        short = years[f"{category}-carbon-{place}"]
        long = years[f"{category}-weathering-{place}"]
        share = break_even_premium(prices, steelwork, life, rate, repair=repair, every=long, instead_of=short)
        found[f"{category} {place}"] = 100 * share
    return pd.Series(found)


def by_target(
    targets: Iterable[float], growth: Growth, detail: Detail, demand: Array, life: float, rate: float
) -> pd.DataFrame:
    """For each target index, the present value of 1 paid at every repair, and of 1 paid at a failure (expected)."""
    capacity = detail.capacity

    def failed_by(years: Array) -> Array:
        return probability_of(system_index(growth, capacity, demand, detail.slope, years))

    rows = {}
    for target in targets:
        every = interval(growth, detail, demand, target)
        rows[target] = recurring(every, life, rate), discounted_failures(failed_by, every, life, rate)
    return pd.DataFrame.from_dict(rows, orient="index", columns=["repairs", "failures"])
