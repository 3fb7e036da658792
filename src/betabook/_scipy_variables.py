"""scipy's distributions as variables: the frozen ones, such as `gamma(2.0)`, and the classes, such as `Normal()`."""

import copy
import warnings
from abc import abstractmethod
from collections.abc import Callable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from betabook._labels import arrange, axes_of, common_axes
from betabook._numeric import Array, finite
from betabook._tails import Tail
from betabook._variable import Distribution, standard_density
from betabook.errors import InputError

FAR = 5.5  # beyond this |u|, scipy's quantiles are checked


class _Scipy(Distribution):
    """A continuous scipy distribution, with its far tails mended."""

    def __init__(self, name: str, given: Any) -> None:
        self.given = given
        parameters = self._parameters()
        self._axes = common_axes({f"{name}'s {key}": axes_of(value) for key, value in parameters.items()})
        if self._axes:
            self.given = self._rebuilt(given, lambda value: arrange(value, self._axes))
        self.median = self.given.median()
        if np.isnan(self.median).any():
            raise InputError(f"{name} has parameters that scipy rejects: {parameters or given}")
        self.mean, self.std = self.given.mean(), self._std()

    @abstractmethod
    def _parameters(self) -> dict[str, Any]:
        """The parameters as the user gave them."""

    @abstractmethod
    def _rebuilt(self, given: Any, change: Callable[[Array], Array]) -> Any:
        """The scipy distribution with every parameter gone through `change`."""

    @abstractmethod
    def _std(self) -> Array: ...

    @abstractmethod
    def _quantile(self, side: int, probability: Array) -> Array:
        """The value with this probability below it if `side` is −1, or above it if `side` is 1."""

    @abstractmethod
    def _beyond(self, side: int, x: Array) -> Array:
        """The inverse of `_quantile`."""

    def from_standard(self, u: Array) -> Array:
        u = np.broadcast_to(u, np.broadcast_shapes(np.shape(u), np.shape(self.median)))
        x = np.full(u.shape, np.nan)
        for side, here in (-1, u < 0), (1, u >= 0):
            far = here & (abs(u) > FAR) & np.isfinite(u)
            near = here & ~far
            if near.any():
                # scipy spends no time on a probability that is NaN, so each point is inverted once.
                x = np.where(near, self._quantile(side, np.where(near, ndtr(-abs(u)), np.nan)), x)
            if far.any():
                x[far] = self._where(far)._far_quantile(side, abs(u[far]))
        return x[()]

    def _where(self, chosen: Array) -> Self:
        """A row of variables, with one for each true entry of `chosen`. A single variable stands for them all."""
        if not np.ndim(self.median):
            return self
        return self._map(lambda value: np.broadcast_to(value, chosen.shape)[chosen] if np.ndim(value) else value)

    def _far_quantile(self, side: int, distance: Array) -> Array:
        """scipy's quantile where its own distribution function confirms it, and elsewhere one from the density."""
        probability = ndtr(-distance)
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            try:
                x = np.array(self._quantile(side, probability))
                rounding = side * 1e-13 * abs(x)
                right = self._beyond(side, x + rounding) <= probability * (1 + 1e-6)
                right &= self._beyond(side, x - rounding) >= probability * (1 - 1e-6)
                wrong = ~(right & np.isfinite(x))
            except (ArithmeticError, RuntimeError, ValueError):
                x, wrong = np.empty(distance.shape), np.ones(distance.shape, dtype=bool)
            if wrong.any():
                x[wrong] = self._where(wrong)._tail(side).quantile(distance[wrong])
        return x

    def _tail(self, side: int) -> Tail:
        lowest, highest = self.given.support()
        return Tail(self.given.logpdf, self.median, self._quantile(side, 1e-4), highest if side > 0 else lowest)

    def slope(self, u: Array, x: Array) -> Array:
        return standard_density(u) / self.given.pdf(x)

    def to_scipy(self) -> Any:
        return self.given

    def ppf(self, p: ArrayLike) -> Array:
        return self._quantile(-1, p)

    def _map(self, change: Callable[[Array], Array]) -> Self:
        changed = copy.copy(self)
        changed.given, changed._axes = self._rebuilt(self.given, change), ()
        changed.median, changed.mean, changed.std = change(self.median), change(self.mean), change(self.std)
        return changed


class _Frozen(_Scipy):
    """A frozen distribution."""

    def _parameters(self) -> dict[str, Any]:
        return {f"argument {place}": value for place, value in enumerate(self.given.args, 1)} | self.given.kwds

    def _rebuilt(self, given: Any, change: Callable[[Array], Array]) -> Any:
        return given.dist(*map(change, given.args), **{key: change(value) for key, value in given.kwds.items()})

    def _std(self) -> Array:
        return self.given.std()

    def _quantile(self, side: int, probability: Array) -> Array:
        return self.given.isf(probability) if side > 0 else self.given.ppf(probability)

    def _beyond(self, side: int, x: Array) -> Array:
        return self.given.sf(x) if side > 0 else self.given.cdf(x)


class _Instance(_Scipy):
    """An instance of one of the distribution classes that came with scipy 1.15.

    scipy has no public way to pick members from such a batch, so two methods here use its private names.
    """

    def _parameters(self) -> dict[str, Any]:
        return getattr(self.given, "_original_parameters", {})  # a mixture has none, and is never a batch

    def _rebuilt(self, given: Any, change: Callable[[Array], Array]) -> Any:
        parameters = getattr(given, "_original_parameters", {})
        if not any(np.ndim(value) for value in parameters.values()):
            return given
        rebuilt = object.__new__(type(given))  # copy.copy would turn a Normal into a StandardNormal
        vars(rebuilt).update(vars(given))
        if hasattr(given, "_dist"):  # the distribution that this one shifts, truncates or transforms
            rebuilt._dist = self._rebuilt(given._dist, change)
        rebuilt._update_parameters(**{key: change(value) for key, value in parameters.items()})
        return rebuilt

    def _std(self) -> Array:
        return self.given.standard_deviation()

    def _quantile(self, side: int, probability: Array) -> Array:
        return self.given.iccdf(probability) if side > 0 else self.given.icdf(probability)

    def _beyond(self, side: int, x: Array) -> Array:
        return self.given.ccdf(x) if side > 0 else self.given.cdf(x)


def as_variable(name: str, given: Any) -> Distribution | Array:
    """A distribution of ours, a scipy one in our wrapping, or a constant."""
    if isinstance(given, Distribution):
        return given
    if hasattr(given, "iloc") or not (hasattr(given, "ppf") or hasattr(given, "icdf")):
        return finite(**{f"{name}, if not a distribution,": given})
    if not hasattr(given, "pdf") or any(kind.__name__ == "DiscreteDistribution" for kind in type(given).__mro__):
        raise InputError(f"{name} is discrete, but a variable must be continuous: solve for each of its values in turn")
    if hasattr(given, "dist"):
        return _Frozen(name, given)
    if hasattr(given, "iccdf") and not isinstance(given, type):
        return _Instance(name, given)
    raise InputError(f"{name} must be a continuous scipy distribution with its parameters set, as in gamma(2.0)")
