"""Random variables, given by mean and spread. Array parameters describe a batch.

Each maps a standard normal u to its own value x, which is all that a reliability method needs. The maps work
from the tail that u lies in, so they stay accurate where Φ(u) has rounded to 1.
"""

from typing import Any, Self

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy.special import gammaln, log_ndtr, ndtr

from betabook._labels import align, axes_of
from betabook._numeric import Array, bisect, finite, positive
from betabook._scipy_variables import as_variable as as_variable
from betabook._truncated import Truncated as Truncated
from betabook._variable import Distribution as Distribution
from betabook._variable import standard_density as standard_density
from betabook._variable import take as take
from betabook.errors import InputError


def _moments(mean: ArrayLike | None, std: ArrayLike | None, cov: ArrayLike | None) -> tuple[Array, Array]:
    if mean is not None and std is not None and cov is None:
        return finite(mean=mean), positive(std=std)
    if mean is not None and cov is not None and std is None:
        centre = finite(mean=mean)
        if not centre.all():
            raise InputError("a mean of 0 has no cov: give std instead")
        return centre, abs(centre) * positive(cov=cov)
    raise InputError("give the mean and exactly one of std and cov")


def _by_moments(own: dict[str, Any], *moments: Any) -> bool:
    """Whether a variable is given by its moments or by its own parameters. A mixture is refused."""
    given = [value is not None for value in own.values()]
    if any(given) and (not all(given) or any(value is not None for value in moments)):
        raise InputError(f"give either {' and '.join(own)}, or the mean with std or cov")
    return not any(given)


class Normal(Distribution):
    """The normal distribution, by its mean and either its standard deviation or its coefficient of variation."""

    def __init__(self, mean: ArrayLike, std: ArrayLike | None = None, *, cov: ArrayLike | None = None) -> None:
        self._axes, mean, std, cov = align(mean=mean, std=std, cov=cov)
        self.mean, self.std = _moments(mean, std, cov)

    def from_standard(self, u: Array) -> Array:
        return self.mean + self.std * u

    def slope(self, u: Array, x: Array) -> Array:
        return self.std

    def to_scipy(self) -> Any:
        return scipy.stats.norm(self.mean, self.std)


class Lognormal(Distribution):
    """Given by the mean and spread of x itself; `log_mean` and `log_std` are those of ln x.

    Park, Seo and Min, Eqs. 29 and 31.
    """

    def __init__(self, mean: ArrayLike, std: ArrayLike | None = None, *, cov: ArrayLike | None = None) -> None:
        self._axes, mean, std, cov = align(mean=mean, std=std, cov=cov)
        self.mean, self.std = _moments(positive(**{"the mean of a lognormal": mean}), std, cov)
        self.log_std = np.sqrt(np.log1p(self.cov**2))
        self.log_mean = np.log(self.mean) - self.log_std**2 / 2

    @classmethod
    def from_logs(cls, log_mean: Array, log_std: Array) -> Self:
        """The variable whose logarithm has this mean and standard deviation."""
        axes, log_mean, log_std = align(log_mean=log_mean, log_std=log_std)
        variable = cls(np.exp(log_mean + log_std**2 / 2), cov=np.sqrt(np.expm1(log_std**2)))
        variable._axes = axes
        return variable

    def from_standard(self, u: Array) -> Array:
        return np.exp(self.log_mean + self.log_std * u)

    def slope(self, u: Array, x: Array) -> Array:
        return self.log_std * x

    def to_scipy(self) -> Any:
        return scipy.stats.lognorm(self.log_std, scale=np.exp(self.log_mean))


class Gumbel(Distribution):
    """Type I distribution of maxima, by mean and spread or by `mode` (u) and `scale` (1/α).

    Park et al. (2015) Eqs. 6, 7 and 9; Kim et al. (2017) Eqs. 4 and 5.
    """

    def __init__(
        self,
        mean: ArrayLike | None = None,
        std: ArrayLike | None = None,
        *,
        cov: ArrayLike | None = None,
        mode: Array = None,
        scale: Array = None,
    ) -> None:
        std_per_scale = np.pi / 6**0.5
        if _by_moments({"mode": mode, "scale": scale}, mean, std, cov):
            self._axes, mean, std, cov = align(mean=mean, std=std, cov=cov)
            self.mean, self.std = _moments(mean, std, cov)
            self.scale = self.std / std_per_scale
            self.mode = self.mean - np.euler_gamma * self.scale
        else:
            self._axes, mode, scale = align(mode=mode, scale=scale)
            self.mode, self.scale = finite(mode=mode), positive(scale=scale)
            self.mean, self.std = self.mode + np.euler_gamma * self.scale, self.scale * std_per_scale

    def from_standard(self, u: Array) -> Array:
        return self.mode - self.scale * np.log(-log_ndtr(u))

    def slope(self, u: Array, x: Array) -> Array:
        z = (x - self.mode) / self.scale
        return self.scale * (2 * np.pi) ** -0.5 * np.exp(z + np.exp(-z) - 0.5 * u * u)

    def sample(self, size: int | tuple[int, ...], rng: np.random.Generator) -> Array:
        return self.mode - self.scale * np.log(rng.standard_exponential(size))

    def to_scipy(self) -> Any:
        return scipy.stats.gumbel_r(self.mode, self.scale)


class Weibull(Distribution):
    """Two-parameter Weibull, by mean and spread or by `shape` and `scale`. Park, Seo and Min, Eq. 9."""

    def __init__(
        self,
        mean: ArrayLike | None = None,
        std: ArrayLike | None = None,
        *,
        cov: ArrayLike | None = None,
        shape: Array = None,
        scale: Array = None,
    ) -> None:
        def cov_of(k: Array) -> Array:
            return np.sqrt(np.expm1(gammaln(1 + 2 / k) - 2 * gammaln(1 + 1 / k)))

        if _by_moments({"shape": shape, "scale": scale}, mean, std, cov):
            self._axes, mean, std, cov = align(mean=mean, std=std, cov=cov)
            self.mean, self.std = _moments(mean, std, cov)
            positive(**{"the mean of a Weibull": self.mean})
            self.shape = np.exp(bisect(lambda log_k: self.cov - cov_of(np.exp(log_k)), -3.0, 10.0))
            if np.isnan(self.shape).any():
                raise InputError(f"a Weibull needs a cov between 1e-4 and 1e5, got {self.cov}")
            self.scale = self.mean / np.exp(gammaln(1 + 1 / self.shape))
        else:
            self._axes, shape, scale = align(shape=shape, scale=scale)
            self.shape, self.scale = positive(shape=shape), positive(scale=scale)
            self.mean = self.scale * np.exp(gammaln(1 + 1 / self.shape))
            self.std = self.mean * cov_of(self.shape)

    def from_standard(self, u: Array) -> Array:
        return self.scale * (-log_ndtr(-u)) ** (1 / self.shape)

    def slope(self, u: Array, x: Array) -> Array:
        t = (x / self.scale) ** self.shape
        return x / (self.shape * t) * np.exp(t) * standard_density(u)

    def to_scipy(self) -> Any:
        return scipy.stats.weibull_min(self.shape, scale=self.scale)


class Exponential(Weibull):
    """The exponential distribution from 0, whose standard deviation equals its mean."""

    def __init__(self, mean: ArrayLike) -> None:
        super().__init__(shape=1.0, scale=positive(mean=mean))
        self._axes = axes_of(mean)


class Uniform(Distribution):
    """Every value between `low` and `high` is equally likely."""

    def __init__(self, low: ArrayLike, high: ArrayLike) -> None:
        self._axes, low, high = align(low=low, high=high)
        self.low, self.high = finite(low=low), finite(high=high)
        self.width = positive(**{"high - low": self.high - self.low})
        self.mean, self.std = (self.low + self.high) / 2, self.width / 12**0.5

    def from_standard(self, u: Array) -> Array:
        tail = self.width * ndtr(-abs(u))
        return np.where(u < 0, self.low + tail, self.high - tail)[()]

    def slope(self, u: Array, x: Array) -> Array:
        return self.width * standard_density(u)

    def to_scipy(self) -> Any:
        return scipy.stats.uniform(self.low, self.width)
