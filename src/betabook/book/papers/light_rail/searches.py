"""Searches over what the paper on light rail leaves unsaid. None of them enters the ledger."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd

from betabook._numeric import Array
from betabook.load_factors import TargetCurve
from betabook.records.published import Printed
from betabook.studies.light_rail.model import Design, demand_ratio


def curve_misses(paper: Printed, year_lengths: Sequence[float], digits: Sequence[int]) -> list[float]:
    """For each length of year in days and each rounding of Table 4, the largest miss of a constant of Eq. 15."""
    misses = []
    for days, kept in product(year_lengths, digits):
        rare = paper["t4.*.minutes"] / (paper["t4.*.years"] * days * 24 * 60)
        rounded = [float(f"{chance:.{kept}g}") for chance in rare]
        curve = TargetCurve.through([paper["t5.normal.probability"], *rounded], paper["t5.*.beta"])
        misses.append((pd.Series(vars(curve)) - paper["eq15.*"]).abs().max())
    return misses


def worst_ratios(paper: Printed, cases: pd.DataFrame, shares: Array, impacts: Array) -> Array:
    """The largest ratio of any case, with a row for each impact factor and a column for each dead-load share."""
    design = Design.of(paper, shares[None, :, None], np.atleast_1d(impacts)[:, None, None])
    return demand_ratio(cases, design).max(axis=-1)


def least_share(paper: Printed, cases: pd.DataFrame, shares: Array, impact: float, limit: float) -> float:
    """The least of the dead-load `shares` at which no case exceeds `limit`, or NaN if there is none."""
    passing = shares[worst_ratios(paper, cases, shares, impact)[0] <= limit]
    return float(passing.min()) if passing.size else np.nan
