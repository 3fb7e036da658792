"""A limit state as a function of independent standard normals u."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np

from betabook._numeric import Array, bisect, finite
from betabook.errors import InputError
from betabook.reliability.arguments import Arguments, report_ignored
from betabook.reliability.limit_state import LimitState
from betabook.reliability.space import Space as Space
from betabook.reliability.space import Variables as Variables

Function: TypeAlias = Callable[..., Array]


class Problem(Space):
    """g(u) and its gradient. `may_ignore` is for one mode of a system, which need not use every variable."""

    def __init__(
        self,
        limit_state: Function,
        variables: Variables,
        correlation: Any = None,
        vectorized: bool | None = None,
        may_ignore: bool = False,
        gradient: Function | None = None,
    ) -> None:
        super().__init__(variables, correlation)
        medians = self.take(0).to_physical(np.zeros(self.size))
        self.g = LimitState(limit_state, medians, vectorized)
        self._join("the limit state's result", self.g.own_shape)
        self.given_gradient = None if gradient is None else Arguments(gradient, medians, "gradient")
        if not may_ignore:
            report_ignored(self.g.arguments.ignored)

    def evaluate(self, u: Array) -> tuple[Array, dict[str, Array]]:
        x = self.to_physical(u)
        return self.g(x, u.shape[1:]), x

    def to_standard(self, point: Mapping[str, Any]) -> Array:
        """u for a point in the variables' own units. A variable that is left out is at its median."""
        if not hasattr(point, "keys") or set(point.keys()) - set(self.random):
            raise InputError(f"start must be a dict with values for some of {', '.join(self.random)}, got {point!r}")
        z = np.zeros((self.size, *self.shape))
        for i, (name, variable) in enumerate(self.random.items()):
            if name in point:
                x = finite(**{f"the start of {name}": point[name]})
                z[i] = bisect(lambda u, v=variable, x=x: v.from_standard(u) - x, -30.0, 30.0)  # type: ignore[misc]
                if np.isnan(z[i]).any():
                    raise InputError(f"start puts {name} at {point[name]}, a value that it cannot take")
        return self.uncorrelate(z)

    def uncorrelate(self, z: Array) -> Array:
        """The independent normals u behind the correlated ones z."""
        if self.factor is None:
            return z
        u = np.empty(z.shape)
        for i in range(self.size):  # the factor is lower triangular
            u[i] = (z[i] - sum(self.factor[i, j] * u[j] for j in range(i))) / self.factor[i, i]
        return u

    def by_u(self, by_z: Array) -> Array:
        """A gradient with respect to the correlated normals z, turned into one with respect to u."""
        return by_z if self.factor is None else np.einsum("ij...,i...->j...", self.factor, by_z)

    def tangent_plane(self, u: Array, by_z: Array) -> tuple[dict[str, Array], dict[str, Array]]:
        """The point u in the variables' own units, and the gradient `by_z` there with respect to each variable."""
        z, x = self.correlate(u), self.to_physical(u)
        return x, {name: by_z[i] / v.slope(z[i], x[name]) for i, (name, v) in enumerate(self.random.items())}

    def gradients(self, u: Array, x: dict[str, Array], g: Array) -> tuple[Array, Array]:
        """Gradient of g with respect to u and to z: the user's own, or by forward differences of a tiny step."""
        z, by_z = self.correlate(u), np.empty(u.shape)
        by_x = None if self.given_gradient is None else self._given(self.given_gradient, x, u.shape[1:])
        for i, (name, variable) in enumerate(self.random.items()):
            slope = variable.slope(z[i], x[name])
            if by_x is None:
                step = 1e-6 * slope + 1e-11 * abs(x[name])  # the second term keeps the step above rounding
                by_z[i] = (self.g(x | {name: x[name] + step}, u.shape[1:]) - g) * (slope / step)
            else:
                by_z[i] = by_x[i] * slope
        return self.by_u(by_z), by_z

    def secants(self, u: Array, x: dict[str, Array], g: Array, step: float) -> Array:
        """The slope of g along each z over a step of any size, forward or backward."""
        z, by_z = self.correlate(u), np.empty(u.shape)
        for i, (name, variable) in enumerate(self.random.items()):
            by_z[i] = (self.g(x | {name: variable.from_standard(z[i] + step)}, u.shape[1:]) - g) / step
        return by_z

    def _given(self, gradient: Arguments, x: dict[str, Array], shape: tuple[int, ...]) -> Array:
        """The user's derivatives, one row for each random variable."""
        if shape and not (self.g.trusted and self.g.takes_arrays):
            flat = {name: np.broadcast_to(value, shape).flat for name, value in x.items() if np.ndim(value)}
            points = (x | {name: value[i] for name, value in flat.items()} for i in range(np.prod(shape)))
            return np.transpose([self._given(gradient, point, ()) for point in points]).reshape(self.size, *shape)
        given = gradient(x)
        if hasattr(given, "keys"):
            given = [given[name] for name in self.random if name in given]
        rows = list(given) if np.iterable(given) else [given]
        if len(rows) != self.size:
            raise InputError(f"gradient must return one derivative for each of {', '.join(self.random)}")
        return np.array([np.broadcast_to(row, shape) for row in rows], dtype=float)
