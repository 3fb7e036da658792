"""What every random variable can do, whichever family it is of."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from betabook._labels import Axes, axes_of, common_axes, reorder
from betabook._numeric import Array


def standard_density(u: Array) -> Array:
    """Density φ(u) of the standard normal."""
    return np.exp(-0.5 * u * u) * (2 * np.pi) ** -0.5


class Distribution(ABC):
    """A continuous random variable, or a batch of them."""

    mean: Array
    std: Array
    _axes: Axes = ()  # the pandas indexes that the parameters came with, and whose order they are in

    @abstractmethod
    def from_standard(self, u: Array) -> Array:
        """The value that is as far into this distribution as u is into the standard normal."""

    @abstractmethod
    def slope(self, u: Array, x: Array) -> Array:
        """dx/du at x = from_standard(u)."""

    @abstractmethod
    def to_scipy(self) -> Any:
        """The same variable as a frozen scipy distribution."""

    @property
    def cov(self) -> Array:
        """The coefficient of variation: the standard deviation over the size of the mean."""
        return self.std / abs(self.mean)

    def pdf(self, x: ArrayLike) -> Array:
        """The probability density at x."""
        return self.to_scipy().pdf(x)

    def cdf(self, x: ArrayLike) -> Array:
        """The probability of a value of at most x."""
        return self.to_scipy().cdf(x)

    def ppf(self, p: ArrayLike) -> Array:
        """The value that is not exceeded with probability p: the inverse of `cdf`."""
        return self.to_scipy().ppf(p)

    def sample(self, size: int | tuple[int, ...], rng: np.random.Generator) -> Array:
        """Random values in an array of shape `size`. For a batch, its last axes are those of the batch."""
        return self.from_standard(rng.standard_normal(size))

    def _map(self, change: Callable[[Array], Array]) -> Self:
        """A copy without labels, in which every parameter has gone through `change`."""
        changed = copy.copy(self)
        vars(changed).pop("_axes", None)
        for name, value in vars(changed).items():
            vars(changed)[name] = value._map(change) if isinstance(value, Distribution) else change(value)
        return changed

    def _take(self, shape: tuple[int, ...], index: Array) -> Self:
        """Some members of a batch, counted along its flattened `shape`."""
        return self._map(lambda value: take(value, shape, index))

    def _own_axes(self) -> Axes:
        """The labels of the batch. A user's subclass may have kept its parameters as Series."""
        return self._axes or common_axes({name: axes_of(value) for name, value in vars(self).items()})

    def _arranged(self, wanted: Axes) -> Self:
        """A copy with its members in the order of `wanted`."""
        own = self._own_axes()
        if not own:
            return self
        return self._map(lambda value: reorder(value, axes_of(value) or own, wanted) if np.ndim(value) else value)

    def __repr__(self) -> str:
        return f"{type(self).__name__}(mean={self.mean}, std={self.std})"


def take(value: Array, shape: tuple[int, ...], index: Array) -> Array:
    """Some members of a parameter that broadcasts to `shape`."""
    if not np.ndim(value):
        return value
    whole = np.broadcast_to(value, shape)
    return whole[index] if len(shape) == 1 else whole.flat[index]
