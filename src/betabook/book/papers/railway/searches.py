"""Variants of the railway paper's model, and invented traffic on which to try its four methods."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from scipy.optimize import brentq

from betabook._numeric import Array
from betabook.distributions import Distribution, Gumbel, Lognormal, Normal
from betabook.extremes import four_methods
from betabook.reliability.first_order import form
from betabook.studies.railway.model import Girder, index, margin, variables

_PARTS = ("dead load", "impact in design", "impact in load")


def other_models(girder: Girder, effect: Array, span: Array, bias: Array) -> dict[str, Array]:
    """The indices by 23 other models: three families of live load, with and without each of three parts of the load.

    The one combination that is left out, a Gumbel live load with all three parts, is the chapter's own model.
    """

    def indices(family: Callable[..., Distribution], dead_load: bool, in_design: bool, in_load: bool) -> Array:
        designed = replace(
            girder,
            live_family=family,
            dead_to_live=girder.dead_to_live if dead_load else 1e-6,
            impact=girder.impact if in_design else np.zeros_like,
        )
        carried = 1 + in_load * girder.impact(span)
        designed_for = 1 + designed.impact(span)
        return index(designed, effect, span, bias * carried / designed_for)

    found = {}
    for family in (Gumbel, Lognormal, Normal):
        for included in product((True, False), repeat=len(_PARTS)):
            if family is not Gumbel or not all(included):
                parts = [part for part, present in zip(_PARTS, included, strict=True) if present]
                found[", ".join([family.__name__, *parts])] = indices(family, *included)
    return found


def with_scaled_strength(girder: Girder, effect: Array, span: Array, bias: Array, share: Array) -> Array:
    """The indices of girders that have only a `share` of the strength that the design rule asks for."""
    usual = variables(girder, effect, span, bias)
    strength = Lognormal(usual["r"].mean * share, cov=usual["r"].cov)
    return form(margin, usual | {"r": strength}).beta


@dataclass(frozen=True)
class Trials:
    """Tables with a row for each fleet and a column for each method, in per cent of the fleet's `truth`."""

    mean_error: pd.DataFrame
    scatter: pd.DataFrame  # the standard deviation of the error, from record to record
    truth: pd.Series  # the effect that one train in a life exceeds, on average


def _exceeded_once(usual: Any, overload: float, share: float, trains: float) -> float:
    """The effect that one of so many `trains` exceeds, if a `share` of them are `overload` times the `usual` ones."""

    def excess(effect: float) -> float:
        return trains * ((1 - share) * usual.sf(effect) + share * usual.sf(effect / overload)) - 1

    without = usual.isf(1 / trains)
    return brentq(excess, min(1, overload) * without / 2, max(1, overload) * without * 2, xtol=1e-13)


def try_the_methods(
    mean: float,
    std: float,
    *,
    trains: int,
    days: int,
    life_days: int,
    overload: float,
    one_in: int,
    records: int,
    seed: int,
) -> Trials:
    """Apply the four methods to many `records`, each of so many `trains` in so many `days`, from five fleets.

    Four fleets have effects of that `mean` and `std`, and differ in their tails. The fifth is the normal fleet, with
    one train in `one_in` made `overload` times heavier.
    """
    fleets = {
        "bounded": stats.beta(4, 4, mean - 3 * std, 6 * std),
        "normal": Normal(mean, std).to_scipy(),
        "lognormal": Lognormal(mean, std).to_scipy(),
        "Gumbel": Gumbel(mean, std).to_scipy(),
    }
    rng, shape, in_a_life = np.random.default_rng(seed), (records, trains), trains / days * life_days
    samples = {name: fleet.rvs(shape, rng) for name, fleet in fleets.items()}
    truth = {name: fleet.isf(1 / in_a_life) for name, fleet in fleets.items()}
    factors = np.where(rng.random(shape) < 1 / one_in, overload, 1)
    samples["rare overload"] = factors * fleets["normal"].rvs(shape, rng)
    truth["rare overload"] = _exceeded_once(fleets["normal"], overload, 1 / one_in, in_a_life)

    day = np.arange(trains) * days // trains
    errors = {
        name: pd.DataFrame(four_methods(sample, day, life_days)) / truth[name] * 100 - 100
        for name, sample in samples.items()
    }
    return Trials(
        mean_error=pd.DataFrame({name: error.mean() for name, error in errors.items()}).T,
        scatter=pd.DataFrame({name: error.std() for name, error in errors.items()}).T,
        truth=pd.Series(truth),
    )
