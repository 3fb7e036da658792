"""A problem's variables, seen from the space of independent standard normals u."""

import copy
import warnings
from collections.abc import Mapping
from typing import Any, Self, TypeAlias

import numpy as np

from betabook._labels import arrange, axes_of, common_axes, listed, moved, reorder, spans
from betabook._numeric import Array
from betabook.distributions import Distribution, as_variable, take
from betabook.errors import InputError
from betabook.reliability.nataf import normal_factor

Variables: TypeAlias = Mapping[str, Any]


def _as_mapping(variables: Any) -> Variables:
    if isinstance(variables, Mapping):
        return variables
    if len(axes_of(variables)) != 1:
        raise InputError("variables must be a dict from each name to its distribution")
    names = variables.index
    if not names.is_unique:
        raise InputError(f"variables names {listed(names[names.duplicated()].unique())} more than once")
    return dict(variables.items())


def _is_whole(constant: Any) -> bool:
    return type(constant) is int or np.asarray(constant).dtype.kind in "iu"


class Space:
    """The map from u, of shape (variables, *batch), to the variables' own values x."""

    def __init__(self, variables: Variables, correlation: Any = None) -> None:
        variables = _as_mapping(variables)
        given = {name: as_variable(name, value) for name, value in variables.items()}
        self.random = {name: value for name, value in given.items() if isinstance(value, Distribution)}
        self.constants: dict[str, Array] = {name: value for name, value in given.items() if name not in self.random}
        if not self.random:
            raise InputError("at least one of the variables must be a distribution")
        self.size = len(self.random)
        shapes = [(name, np.shape(x)) for name, v in self.random.items() for x in (v.mean, v.std)]
        shapes += [(name, np.shape(x)) for name, x in self.constants.items()]
        # The pandas index of a batch that was given as Series. For DataFrames it is the pair (index, columns).
        self.labels: Any = None
        if correlation is not None or any(shape for _, shape in shapes):
            correlation = self._align(variables, correlation, shapes)
        # The constants that were given as integers. A single one is a Python int, which cannot overflow.
        # An array of them is held as floats, since numpy's integers can overflow and refuse negative powers.
        self.whole = [name for name in self.constants if _is_whole(variables[name])]
        self._restore_integers()
        self.shape: tuple[int, ...] = ()
        for name, shape in shapes:
            self._join(name, shape)
        self.factor = None if correlation is None else normal_factor(self.random, correlation)
        if self.factor is not None:
            self._join("correlation", self.factor.shape[2:])

    def _align(self, variables: Variables, correlation: Any, shapes: list[tuple[str, tuple[int, ...]]]) -> Any:
        """Puts all that has labels in the order of the first labels met. Returns the correlation in that order."""
        batched = {name for name, shape in shapes if shape}
        own = {
            name: self.random[name]._own_axes() if name in self.random else axes_of(value)
            for name, value in variables.items()
            if name in batched
        }
        pairs = correlation if isinstance(correlation, Mapping) else {}
        for pair, rho in pairs.items():
            own[f"the correlation of {pair}"] = axes_of(rho)
            shapes = [*shapes, (f"the correlation of {pair}", np.shape(rho))]
        axes = common_axes(own)
        if not axes:
            return correlation
        self.labels = axes[0] if len(axes) == 1 else axes
        for name in batched:
            if name in self.random:
                self.random[name] = self.random[name]._arranged(axes)
            else:
                self.constants[name] = reorder(self.constants[name], own[name], axes)
        reordered = {axis for each in own.values() for axis in moved(each, axes)}
        unsure = {name for name, shape in shapes for axis in reordered if spans(shape, axis) and len(own[name]) < -axis}
        if unsure:
            warnings.warn(
                f"The labelled inputs are in different orders, and there are no labels on {', '.join(sorted(unsure))}. "
                f"The values without labels are taken in the order met first: {listed(axes[min(reordered)])}.",
                stacklevel=2,
            )
        return {pair: arrange(rho, axes) for pair, rho in pairs.items()} if pairs else correlation

    def _restore_integers(self) -> None:
        for name in self.whole:
            if not np.ndim(self.constants[name]):
                self.constants[name] = int(self.constants[name])

    def _join(self, name: str, shape: tuple[int, ...]) -> None:
        if 0 in shape:
            raise InputError(f"{name} is an empty array")
        try:
            self.shape = np.broadcast_shapes(self.shape, shape) if shape else self.shape
        except ValueError:
            raise InputError(f"{name} has shape {shape}, which does not broadcast with {self.shape}") from None

    def take(self, index: int | slice) -> Self:
        """One member of the flattened batch, or a run of members."""
        if not self.shape:
            return self
        part = copy.copy(self)
        part.random = {name: v._take(self.shape, index) for name, v in self.random.items()}
        part.constants = {name: take(x, self.shape, index) for name, x in self.constants.items()}
        part._restore_integers()
        part.labels = None
        part.shape = np.shape(take(np.broadcast_to(0, self.shape), self.shape, index))
        if self.factor is not None:
            part.factor = np.array([[take(x, self.shape, index) for x in row] for row in self.factor])
        return part

    def correlate(self, u: Array) -> Array:
        return u if self.factor is None else np.einsum("ij...,j...->i...", self.factor, u)

    def to_physical(self, u: Array) -> dict[str, Array]:
        z = self.correlate(u)
        return {name: v.from_standard(z[i]) for i, (name, v) in enumerate(self.random.items())} | self.constants

    def sample(self, size: int, rng: np.random.Generator) -> dict[str, Array]:
        if self.factor is not None:
            return self.to_physical(rng.standard_normal((self.size, size)))
        return {name: v.sample(size, rng) for name, v in self.random.items()} | self.constants
