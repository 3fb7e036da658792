"""What a stress record says of the traffic: the damage at each detail, and how much it varies between passages."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from betabook._numeric import Array
from betabook.errors import InputError
from betabook.fatigue import equivalent_range, miner_sum
from betabook.records.histories import Signal
from betabook.sn_lines import STRAIGHT, Bend
from betabook.studies.parameters import refuse_unknown

FEWEST_PARTS = 3  # files, or stretches of one, that limits need
MOST_STRETCHES = 20


def _binned_range(signal: Signal, slope: float, bins: int) -> float:
    """The equivalent range if the ranges are first sorted into bins, as the paper does."""
    counts, edges = np.histogram(signal.ranges, bins, (0, signal.ranges.max(initial=1e-9)), weights=signal.counts)
    return equivalent_range((edges[1:] + edges[:-1]) / 2, counts, slope)


def miner_sums(gauges: dict[str, Signal], slope: float, bend: Bend) -> Array:
    return np.array([miner_sum(signal.ranges, signal.counts, slope, bend) for signal in gauges.values()])


def by_gauge(gauges: dict[str, Signal], slope: float, bins: int, bend: Bend = STRAIGHT) -> pd.DataFrame:
    """Only Miner's sum takes the `bend`. The equivalent ranges describe the record, as in the paper."""
    rows = []
    for name, signal in gauges.items():
        cycles, damage = signal.counts.sum(), miner_sum(signal.ranges, signal.counts, slope, bend)
        equivalent = equivalent_range(signal.ranges, signal.counts, slope)
        rows.append(
            (name, cycles, equivalent, _binned_range(signal, slope, bins), signal.ranges.max(initial=0), damage)
        )
    return pd.DataFrame(
        rows, columns=["gauge", "cycles", "equivalent_range", "binned_range", "largest_range", "miner_sum"]
    )


def details_of(gauges: list[str], groups: list[str]) -> list[str]:
    """The detail that each gauge is on. `groups` join gauges with +, and "all" joins every one."""
    if groups == ["all"]:
        return ["all"] * len(gauges)
    details = {gauge: gauge for gauge in gauges}
    members = [(gauge.strip(), group) for group in groups for gauge in group.split("+")]
    for gauge, group in members:
        refuse_unknown("gauge", gauge, gauges)
        if sum(gauge == other for other, _ in members) > 1:
            raise InputError(f'details has the gauge "{gauge}" twice')
        details[gauge] = group
    return list(details.values())


def damage_by_part(gauges: dict[str, Signal], slope: float, bend: Bend = STRAIGHT) -> pd.DataFrame:
    """Miner's sum with a row for each file or stretch of the record, and a column for each gauge."""
    sums = {
        name: {part: miner_sum(ranges, counts, slope, bend) for part, ranges, counts in signal.parts}
        for name, signal in gauges.items()
    }
    return pd.DataFrame(sums).fillna(0.0)


def limits_of_damage(damage: pd.DataFrame, weights: Array) -> tuple[float, float]:
    """95 % limits on the true mean damage of a passage, as multiples of the record's. NaN for too few parts.

    The gauges of `damage` count by `weights`, which are their shares of the system's failure probability. The limits
    are Student's on the logarithm of the mean, since damage is skewed.
    """
    telling = (damage.sum() > 0).to_numpy() & (weights > 0)
    if len(damage) < FEWEST_PARTS or not telling.any():
        return np.nan, np.nan
    relative = np.average((damage / damage.mean()).to_numpy()[:, telling], axis=1, weights=weights[telling])
    spread = np.exp(stdtrit(len(relative) - 1, 0.975) * relative.std(ddof=1) / len(relative) ** 0.5)
    return 1 / spread, spread
