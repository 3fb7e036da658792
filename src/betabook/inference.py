"""How far a record can be trusted: goodness of fit, trend and confidence intervals. All draws are seeded."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from betabook._numeric import Array, finite
from betabook.distributions import Gumbel
from betabook.extremes import (
    METHODS,
    block_maxima,
    can_fit,
    day_methods,
    fit_gumbel,
    fit_gumbel_likelihood,
    train_methods,
)


def central_95(draws: Array) -> Array:
    """The 2.5 % and 97.5 % points along the first axis."""
    return np.quantile(draws, [0.025, 0.975], axis=0)


def anderson_darling(
    sample: ArrayLike, draws: int = 2000, seed: int = 0, fit: Callable[[Any], Gumbel] = fit_gumbel
) -> tuple[float, float]:
    """A² of a sample against its Gumbel `fit`, and a p-value from Gumbel samples that are fitted likewise."""
    values = np.sort(finite(sample=sample))
    observed = _anderson_statistic(values, fit(values))
    samples, fits = _standard_fits(values.size, fit, draws, seed)
    by_chance = _anderson_statistic(np.sort(samples), fits)
    return observed, (1 + np.sum(by_chance >= observed)) / (1 + draws)


def _anderson_statistic(ordered: Array, fitted: Gumbel) -> Array:
    size = ordered.shape[-1]
    log_below = -np.exp(-(ordered.T - fitted.mode) / fitted.scale).T
    log_above = np.log(-np.expm1(log_below))
    return -size - (log_below + log_above[..., ::-1]) @ (2 * np.arange(size) + 1) / size


def linear_trend(times: ArrayLike, values: ArrayLike) -> tuple[float, float]:
    """Least-squares slope, and the p-value of there being none."""
    line = scipy.stats.linregress(finite(times=times), finite(values=values))
    return line.slope, line.pvalue


@lru_cache(64)
def _standard_fits(size: int, fit: Callable[[Any], Gumbel], draws: int, seed: int) -> tuple[Array, Gumbel]:
    """Standard Gumbel samples, one a row, and their fits. All records of one length share them."""
    samples = np.random.default_rng(seed).gumbel(size=(draws, size))
    if fit in (fit_gumbel, fit_gumbel_likelihood):  # these take a batch
        return samples, fit(samples)
    fits = [fit(sample) for sample in samples]
    return samples, Gumbel(mode=[one.mode for one in fits], scale=[one.scale for one in fits])


def plausible_gumbels(
    fitted: Gumbel, size: int, fit: Callable[[Any], Gumbel] = fit_gumbel, draws: int = 2000, seed: int = 0
) -> Gumbel:
    """A batch, along a new first axis, of the Gumbels that could have given `fitted` from `size` values.

    The errors of a fit, in units of its scale, do not depend on the true parameters. So percentiles of any return
    level over this batch are exact confidence limits, however short the record.
    """
    _, errors = _standard_fits(size, fit, draws, seed)
    shape = (draws,) + (1,) * np.ndim(fitted.mode)
    scale = fitted.scale / errors.scale.reshape(shape)
    return Gumbel(mode=fitted.mode - scale * errors.mode.reshape(shape), scale=scale)


def four_methods_interval(
    effects: Array, days: Array, life_days: float, tail: float = 1.0, draws: int = 200, seed: int = 0
) -> dict[str, Array]:
    """95 % limits of `four_methods`, from the record's own sampling error. A method's bias is not in them.

    Methods 1 and 2 resample the trains. Methods 3 and 4 use `plausible_gumbels`, since resampled maxima of a few
    days scatter too little.
    """
    if not days.size:
        return dict.fromkeys(METHODS, np.full((2, *effects.shape[:-1]), np.nan))
    rng, (_, daily) = np.random.default_rng(seed), block_maxima(days, effects)
    resampled = (effects[..., rng.integers(days.size, size=days.size)] for _ in range(draws))
    first_two = [train_methods(sample, days.size / daily.shape[-1] * life_days, tail) for sample in resampled]
    last_two = np.full((2, 1, *effects.shape[:-1]), np.nan)
    if can_fit(daily):
        last_two = np.array(day_methods(plausible_gumbels(fit_gumbel(daily), daily.shape[-1], seed=seed), life_days))
    return dict(zip(METHODS, map(central_95, [*np.swapaxes(first_two, 0, 1), *last_two]), strict=True))
