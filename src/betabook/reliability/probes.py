"""Cheap looks for failure in places where the design point at hand gives no reason to expect it."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product

import numpy as np

from betabook._numeric import Array
from betabook.reliability.problem import Problem
from betabook.reliability.search import Found, dot, some

NEAR, FAR, VERY_FAR = 3.5, 9.0, 25.0  # standard deviations; the last is used beyond an index of 5
MOST_CORNERS = 8


def _corners(moving: tuple[bool, ...]) -> list[Array]:
    """Directions of length √2 that move several variables, for a mode that no single one of them can set off."""
    if sum(moving) < 2:
        return []
    signs = [np.ones(len(moving)), *np.random.default_rng(0).choice([-1.0, 1.0], (6, len(moving)))]
    distinct = dict.fromkeys(tuple(way * sign * moving + 0.0) for sign, way in product(signs, (1, -1)))
    return [np.array(direction) * (2 / sum(moving)) ** 0.5 for direction in distinct][:MOST_CORNERS]


@lru_cache(maxsize=64)
def _directions(idle: tuple[bool, ...], is_batch: bool) -> list[dict[int, float]]:
    """Both ways along each axis, and some corners. Each direction gives the share of each variable that it moves.

    A variable that is idle at the design point hints at other modes, so the corners are then searched more closely.
    """
    axes, corners = np.eye(len(idle)), _corners((True,) * len(idle))
    if not any(idle):
        corners = [] if is_batch and len(idle) > 2 else corners[:4]
    directions = [*axes, *-axes, *_corners(idle), *corners]
    return [{int(i): direction[i] for i in direction.nonzero()[0]} for direction in directions]


def _fails_alone(problem: Problem, found: Found, at_medians: dict[str, Array], i: int, way: float) -> Array:
    """Whether a variable that matters little at the design point causes failure alone, not much further out.

    With two skewed loads, each has a design point where it leads, even if g is a plane in their own units.
    """
    minor = (abs(problem.correlate(found.u)[i]) < 0.45 * abs(found.beta)) & (abs(found.beta) > 2)
    if not some(minor):
        return minor
    name, variable = list(problem.random.items())[i]
    alone = at_medians | {name: variable.from_standard(way * (abs(found.beta) + 1))}
    return minor & (found.beta * problem.g.attempt(alone, problem.shape) < 0)


def surprises(
    problem: Problem, found: Found, thrifty: bool, undefined: list[dict[int, float]]
) -> Iterator[tuple[Array, Array]]:
    """Points across the surface that `found` does not account for: each point, and the members that it concerns.

    A probe moves one variable, or several, far from the median.
    It is a surprise if it is nearer than the design point, or much further across than the tangent plane predicts.
    A `thrifty` look leaves out the furthest probes, which seldom find anything and are costly to follow.
    Each direction in which the limit state gave no number is added to `undefined`.
    """
    shape, names, variables = problem.shape, list(problem.random), list(problem.random.values())
    side, distance = np.sign(found.beta), abs(found.beta)
    x, by_x = problem.tangent_plane(found.u, found.by_z)
    medians = [variable.from_standard(np.float64(0)) for variable in variables]

    def moved(point: dict[str, Array], values: dict[int, Array]) -> dict[str, Array]:
        return point | {names[i]: np.full(shape, value) if shape else value for i, value in values.items()}

    at_medians = moved(x, dict(enumerate(medians)))
    # The plane is tangent in the variables' own units, in which most limit states are nearly straight.
    plane_at_medians = sum(by_x[name] * (medians[i] - x[name]) for i, name in enumerate(names))

    halfway = 0.6 * found.u
    if some(across := (side * problem.g.attempt(problem.to_physical(halfway), shape) < 0) & (distance > 0.5)):
        yield halfway, across
    idle = (found.by_z == 0).reshape(problem.size, -1).any(axis=1)
    radii = (NEAR, FAR, VERY_FAR) if some(distance > 5) else (NEAR, FAR)
    for direction in _directions(tuple(idle.tolist()), bool(shape)):
        open_to_doubt = distance > 0
        for radius in radii:
            length = radius * (2**0.5 if len(direction) > 1 else 1)
            if thrifty and length > max(FAR, 2.6 * distance):
                break
            values = {i: variables[i].from_standard(radius * share) for i, share in direction.items()}
            g = side * problem.g.attempt(moved(at_medians, values), shape, 0 if radius == NEAR else None)
            if some(np.isnan(g)) and direction not in undefined:
                undefined.append(direction)
            if not some(g < 0):
                continue
            change = sum(by_x[names[i]] * (value - medians[i]) for i, value in values.items())
            predicted = side * (plane_at_medians + change)
            unexpected = g < 3 * predicted
            if len(direction) == 1 and radius == FAR and not thrifty:
                unexpected = unexpected | _fails_alone(problem, found, at_medians, *next(iter(direction.items())))
            if not some(unexpected) and problem.factor is None and not some(length < distance):
                continue
            z_probe = np.zeros(found.u.shape)
            for i, share in direction.items():
                z_probe[i] = radius * share
            u = problem.uncorrelate(z_probe)
            surprising = open_to_doubt & (g < 0) & (unexpected | (np.sqrt(dot(u, u)) < distance - 1e-3))
            if some(surprising := surprising & (distance > 5) if radius == VERY_FAR else surprising):
                yield u, surprising
                open_to_doubt = open_to_doubt & ~surprising


def breakdown(problem: Problem, found: Found, directions: list[dict[int, float]]) -> dict[str, float]:
    """A point nearer than the design point at which the limit state gives no number, if one of `directions` has one.

    Only the variables that the direction moves are named. In a batch the point is that of the first such member.
    """
    names, converged = list(problem.random), ~np.isnan(found.beta)
    for direction in directions:
        z = np.zeros(found.u.shape)
        for i, share in direction.items():
            z[i] = share
        u = problem.uncorrelate(z)
        x = problem.to_physical(u * np.where(converged, 0.98 * abs(found.beta), 0) / np.sqrt(dot(u, u)))
        if some(broken := converged & np.isnan(problem.g.attempt(x, problem.shape))):
            return {names[i]: float(np.broadcast_to(x[names[i]], problem.shape)[broken].flat[0]) for i in direction}
    return {}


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
