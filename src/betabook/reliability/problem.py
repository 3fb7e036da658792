"""A limit state as a function of independent standard normals u."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from betabook._numeric import Array
from betabook.reliability.limit_state import LimitState
from betabook.reliability.space import Space as Space
from betabook.reliability.space import Variables as Variables

Function: TypeAlias = Callable[..., Array]


class Problem(Space):
    """g(u) and its gradient."""

    def __init__(self, limit_state: Function, variables: Variables, correlation: Any = None) -> None:
        super().__init__(variables, correlation)
        self.g = LimitState(limit_state, self.take(0).to_physical(np.zeros(self.size)))
        self._join("the limit state's result", self.g.own_shape)

    def evaluate(self, u: Array) -> tuple[Array, dict[str, Array]]:
        x = self.to_physical(u)
        return self.g(x, u.shape[1:]), x

    def gradients(self, u: Array, x: dict[str, Array], g: Array) -> tuple[Array, Array]:
        """Gradient of g with respect to u, and with respect to the correlated normals, by forward differences."""
        z, by_z = self.correlate(u), np.empty(u.shape)
        for i, (name, variable) in enumerate(self.random.items()):
            slope = variable.slope(z[i], x[name])
            step = 1e-6 * slope + 1e-11 * abs(x[name])  # the second term keeps the step above rounding
            by_z[i] = (self.g(x | {name: x[name] + step}, u.shape[1:]) - g) * (slope / step)
        return (by_z if self.factor is None else np.einsum("ij...,i...->j...", self.factor, by_z)), by_z
