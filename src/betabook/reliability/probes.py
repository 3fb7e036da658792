"""Cheap looks for failure in places where the design point at hand gives no reason to expect it."""

from collections.abc import Iterator
from functools import cache
from itertools import product

import numpy as np

from betabook._numeric import Array
from betabook.reliability.problem import Problem
from betabook.reliability.search import Found

NEAR, FAR, VERY_FAR = 3.5, 9.0, 25.0  # standard deviations; the last is used beyond an index of 5
MOST_CORNERS = 8


@cache
def _corners(moving: tuple[bool, ...]) -> list[Array]:
    """Directions that move several variables at once, for a mode that no single one of them can set off."""
    if sum(moving) < 2:
        return []
    signs = [np.ones(len(moving)), *np.random.default_rng(0).choice([-1.0, 1.0], (6, len(moving)))]
    distinct = dict.fromkeys(tuple(way * sign * moving + 0.0) for sign, way in product(signs, (1, -1)))
    return [np.array(direction) * (2 / sum(moving)) ** 0.5 for direction in distinct][:MOST_CORNERS]


def _directions(problem: Problem, found: Found) -> list[Array]:
    """Both ways along each axis, and some corners. A variable that is idle at the design point hints at other modes."""
    idle = (found.by_z == 0).reshape(problem.size, -1).any(axis=1)
    axes = np.eye(problem.size)
    # Without such a hint, a batch is spared the corners of three or more variables.
    of_all = _corners((True,) * problem.size) if idle.any() or problem.size == 2 or not problem.shape else []
    return [*axes, *-axes, *_corners(tuple(idle.tolist())), *(of_all if idle.any() else of_all[:4])]


def surprises(problem: Problem, found: Found, thrifty: bool) -> Iterator[tuple[Array, Array]]:
    """Points across the surface that `found` does not account for: each point, and the members that it concerns.

    A probe moves one variable, or several, far from the median.
    It is a surprise if it is nearer than the design point, or much further across than the tangent plane predicts.
    A `thrifty` look leaves out the furthest probes, which seldom find anything and are costly to follow.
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
    for direction in _directions(problem, found):
        open_to_doubt, moved = distance > 0, direction.nonzero()[0]
        for radius in (NEAR, FAR, VERY_FAR):
            if radius == VERY_FAR and not (open_to_doubt := open_to_doubt & (distance > 5)).any():
                break
            length = radius * (2**0.5 if moved.size > 1 else 1)
            if thrifty and length > max(FAR, 2.6 * distance):
                break
            values = {i: variables[i].from_standard(radius * direction[i]) for i in moved}
            point = at_medians | {names[i]: np.full(shape, value) if shape else value for i, value in values.items()}
            g = side * problem.g.attempt(point, shape, 0 if radius == NEAR else None)
            if not (across := open_to_doubt & (g < 0)).any():
                continue
            predicted = side * (plane_at_medians + sum(by_x[i] * (value - medians[i]) for i, value in values.items()))
            u = problem.uncorrelate(np.broadcast_to(radius * direction, (*shape[::-1], problem.size)).T)
            reach = length if problem.factor is None else np.linalg.norm(u, axis=0)
            if (surprising := across & ((g < 3 * predicted) | (reach < distance - 1e-3))).any():
                yield u, surprising
                open_to_doubt = open_to_doubt & ~surprising


def first_crossing(problem: Problem, point: Array, side: Array) -> Array:
    """A point just across the surface, on the ray to `point`. It is inf where `point` itself is not across."""

    def across(share: Array) -> Array:
        return side * problem.g.attempt(problem.to_physical(share * point), problem.shape) < 0

    inner, outer = np.zeros(problem.shape), np.ones(problem.shape)
    valid = across(outer)
    for _ in range(10):
        middle = (inner + outer) / 2
        is_across = across(middle)
        inner, outer = np.where(is_across, inner, middle), np.where(is_across, middle, outer)
    return np.where(valid, outer * point, np.inf)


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
