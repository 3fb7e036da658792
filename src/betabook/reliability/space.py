"""A problem's variables, seen from the space of independent standard normals u."""

import copy
from collections.abc import Mapping
from typing import Any, Self, TypeAlias

import numpy as np

from betabook._numeric import Array
from betabook.distributions import Distribution, as_variable, take
from betabook.errors import InputError
from betabook.reliability.nataf import normal_factor

Variables: TypeAlias = Mapping[str, Any]


class Space:
    """The map from u, of shape (variables, *batch), to the variables' own values x."""

    def __init__(self, variables: Variables, correlation: Any = None) -> None:
        if not isinstance(variables, Mapping):
            raise InputError("variables must be a dict from each name to its distribution")
        given = {name: as_variable(name, value) for name, value in variables.items()}
        self.random = {name: value for name, value in given.items() if isinstance(value, Distribution)}
        self.constants: dict[str, Array] = {name: value for name, value in given.items() if name not in self.random}
        if not self.random:
            raise InputError("at least one of the variables must be a distribution")
        self.size = len(self.random)
        shapes = [(name, np.shape(x)) for name, v in self.random.items() for x in (v.mean, v.std)]
        self.shape: tuple[int, ...] = ()
        self.labels: Any = None  # the pandas index of a batch that was given as Series
        for name, shape in shapes + [(name, np.shape(x)) for name, x in self.constants.items()]:
            self._join(name, shape)
        self.factor = None if correlation is None else normal_factor(self.random, correlation)
        if self.factor is not None:
            self._join("correlation", self.factor.shape[2:])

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
