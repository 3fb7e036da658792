"""Cheap looks for failure in places where the design point at hand gives no reason to expect it."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from betabook._numeric import Array
from betabook.reliability.problem import Problem
from betabook.reliability.search import Found

NEAR, FAR, VERY_FAR = 3.5, 9.0, 25.0  # standard deviations; the last is used beyond an index of 5


def _corners(idle: Array) -> list[Array]:
    """Directions that move all the idle variables at once, for a mode that no single one of them can set off."""
    if idle.sum() < 2:
        return []
    signs = [np.ones(idle.size), *np.random.default_rng(0).choice([-1.0, 1.0], (3, idle.size))]
    return list(np.unique([way * idle * sign for sign, way in product(signs, (1, -1))], axis=0))


def surprises(problem: Problem, found: Found) -> Iterator[tuple[Array, Array]]:
    """Points across the surface that `found` does not account for: each point, and the members that it concerns.

    A probe moves one variable far from its median, or all those on which g does not depend at the design point.
    It is a surprise if it is nearer than the design point, or much further across than the tangent plane predicts.
    """
    shape, names, variables = problem.shape, list(problem.random), list(problem.random.values())
    side, distance = np.sign(found.beta), abs(found.beta)
    z, x = problem.correlate(found.u), problem.to_physical(found.u)
    medians = [variable.from_standard(np.float64(0)) for variable in variables]
    at_medians = x | {name: np.full(shape, median)[()] for name, median in zip(names, medians, strict=True)}
    # The plane is tangent in the variables' own units, in which most limit states are nearly straight.
    by_x = [found.by_z[i] / variables[i].slope(z[i], x[name]) for i, name in enumerate(names)]
    plane_at_medians = sum(by_x[i] * (medians[i] - x[name]) for i, name in enumerate(names))

    halfway = 0.6 * found.u
    if (across := (side * problem.g.attempt(problem.to_physical(halfway), shape) < 0) & (distance > 0.5)).any():
        yield halfway, across
    idle = (found.by_z == 0).reshape(problem.size, -1).any(axis=1)
    axes = np.eye(problem.size)
    for direction in [*axes, *-axes, *_corners(idle)]:
        open_to_doubt, moved = distance > 0, direction.nonzero()[0]
        for radius in (NEAR, FAR, VERY_FAR):
            if radius == VERY_FAR and not (open_to_doubt := open_to_doubt & (distance > 5)).any():
                break
            values = {i: variables[i].from_standard(radius * direction[i]) for i in moved}
            point = at_medians | {names[i]: np.full(shape, value) if shape else value for i, value in values.items()}
            g = side * problem.g.attempt(point, shape, 0 if radius == NEAR else None)
            if not (across := open_to_doubt & (g < 0)).any():
                continue
            predicted = side * (plane_at_medians + sum(by_x[i] * (value - medians[i]) for i, value in values.items()))
            u = problem.uncorrelate(np.broadcast_to(radius * direction, (*shape[::-1], problem.size)).T)
            reach = radius * moved.size**0.5 if problem.factor is None else np.linalg.norm(u, axis=0)
            if (surprising := across & ((g < 3 * predicted) | (reach < distance - 1e-3))).any():
                yield u, surprising
                open_to_doubt = open_to_doubt & ~surprising


def other_side(problem: Problem) -> tuple[Array, Array]:
    """A start for a search that got nowhere from the origin, and the sign of g at the origin.

    The origin may be a flat spot, as for 3 − x₁x₂, or slope away from failure. So look around for the other side.
    """
    origin, wanted = np.zeros((problem.size, *problem.shape)), np.full(problem.shape, True)
    directions = np.vstack([np.random.default_rng(0).standard_normal((16, problem.size)), np.eye(problem.size)])
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    start, side = (origin.T + directions[0]).T, np.sign(problem.evaluate(origin)[0])
    for radius, direction in product((2, -2, 4, -4, 8, -8, 16, -16, 32, -32), directions):
        point = (origin.T + radius * direction).T
        across = wanted & (side * problem.evaluate(point)[0] < 0)
        start, wanted = np.where(across, point, start), wanted & ~across
        if not wanted.any():
            break
    return start, side
