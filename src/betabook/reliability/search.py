"""One search for a design point, the point of the surface g = 0 that is nearest the origin, from one start."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from betabook._numeric import Array
from betabook.reliability.problem import Problem

LONGEST_STEP = 10.0
CHECK_STEP = 0.1  # in standard deviations, as are all the steps here


@dataclass(frozen=True)
class Scale:
    """How closely a search looks. A model that rounds its output shows its slope only over a wide step."""

    step: float | None  # of the differences; None is the user's gradient, or else a step of about 1e-6
    tolerance: float  # on the last move in u; the error in β is of the order of its square
    central: bool = True


FINE = Scale(None, 1e-4)
WIDE = Scale(0.1, 0.01)
COARSE = Scale(0.4, 0.04)


class Found(NamedTuple):
    """Where a search ended. The last axes of each value are those of the batch."""

    beta: Array  # NaN without convergence
    u: Array
    by_z: Array  # the gradient by variable
    steps: Array
    width: Array  # the step of the differences, or 0
    holds: Array  # the gradient was confirmed over a wider step


def dot(a: Array, b: Array) -> Array:
    """Scalar product along the first axis, which runs over the variables."""
    return a @ b if a.ndim == 1 else np.einsum("i...,i...->...", a, b)


def some(flags: Array) -> bool:
    """`flags.any()`, which is many times slower than this on a single flag."""
    return bool(flags.any() if flags.ndim else flags)


def _gradient(problem: Problem, scale: Scale, u: Array, x: dict[str, Array], g: Array) -> Array:
    if scale.step is None:
        return problem.gradients(u, x, g)[1]
    ahead = problem.secants(u, x, g, scale.step)
    return (ahead + problem.secants(u, x, g, -scale.step)) / 2 if scale.central else ahead


def wider_slopes(problem: Problem, x: dict[str, Array], slopes: list[Array], g: Array, step: float) -> Array:
    """The slope of g along each z, over `step`. `slopes` are the variables' dx/dz."""
    moved = (x | {name: x[name] + step * slope} for name, slope in zip(problem.random, slopes, strict=True))
    return (np.array([problem.g.attempt(point, problem.shape) for point in moved]) - g) / step


def _holds(problem: Problem, scale: Scale, x: dict[str, Array], slopes: list[Array], g: Array, by_z: Array) -> Array:
    """Whether each derivative is met again over a wider step."""
    step, size = max(CHECK_STEP, 2 * (scale.step or 0)), np.sqrt(dot(by_z, by_z))
    ahead = wider_slopes(problem, x, slopes, g, step)
    if step == CHECK_STEP and not (abs(ahead - by_z) > 0.02 * size).any():
        return np.full(problem.shape, True)[()]
    behind = wider_slopes(problem, x, slopes, g, -step)
    if step > CHECK_STEP:  # wide differences would smooth over a corner or a jump, where the two sides disagree
        return ~((abs((ahead + behind) / 2 - by_z) > 0.15 * size) | (abs(ahead - behind) > size)).any(axis=0)
    # A kink nearby spoils one side, and curvature spoils both sides but not their mean. Rounding spoils all three.
    misses = np.array([ahead, behind, (ahead + behind) / 2]) - by_z
    doubtful = (abs(misses) > 0.02 * size).all(axis=0)
    if doubtful.any():  # strong curvature spoils the mean too, but by a quarter as much over half the step
        halved = (wider_slopes(problem, x, slopes, g, step / 2) + wider_slopes(problem, x, slopes, g, -step / 2)) / 2
        shrinks_to = (halved - by_z) / misses[2]
        doubtful &= ~((shrinks_to > 0.05) & (shrinks_to < 0.35))
    return ~doubtful.any(axis=0)


def iterate(
    problem: Problem, u: Array, scale: Scale, most: int, side: Array = None, path: list[Array] | None = None
) -> Found:
    """Hasofer–Lind–Rackwitz–Fiessler iteration from u, with a line search. Appends each point to `path`.

    With `side`, the sign of g at the origin, the search starts across the surface and stays there.
    That keeps it on one failure mode even if another mode, in smaller units, has the lower g everywhere else.
    """
    g, x = problem.evaluate(u)
    moving, steps = np.isfinite(g), np.zeros(g.shape, dtype=int)[()]
    stalled, level, width = moving & False, 0.0, scale.step or 0.0
    for count in range(most):
        if path is not None:
            path.append(u)
        # Replace the limit state by its tangent plane, and aim at the point of that plane nearest the origin.
        by_z = _gradient(problem, scale, u, x, g)
        gradient = problem.by_u(by_z)
        slope = np.sqrt(dot(gradient, gradient))
        beta = (g - dot(gradient, u)) / slope
        step = aim = gradient * (-beta / slope) - u
        length = np.sqrt(dot(step, step))
        tolerance = scale.tolerance if side is None else max(scale.tolerance, 3 * width)
        moving = moving & (length > tolerance)
        if count == most - 1 or not some(moving):
            break
        if side is not None:  # aim a little beyond the surface, and the less so the nearer the search has come
            level = -side * slope * np.maximum(0.2 * length, 1.5 * width)
            aim = step + gradient * (level / slope**2)
        # Halve the step until it lowers the merit ½|u|² + c|g| by a tenth of what the plane promised.
        radius2 = dot(u, u)
        c = 2 * np.sqrt(np.maximum(radius2, beta * beta)) / slope
        penalty = c * abs(g - level)
        promised = 0.1 * (dot(u, aim) - penalty)
        size, start, shrink = np.minimum(1.0, LONGEST_STEP / length), u, moving
        if some(~moving):
            size, aim = np.where(moving, size, 0.0), np.where(moving, aim, 0.0)
        for _ in range(8 if width > 1e-3 else 25):
            u = start + size * aim
            g, x = problem.evaluate(u)
            better = (dot(u, u) - radius2) / 2 + c * abs(g - level) - penalty <= size * promised
            shrink = shrink & ~(better if side is None else better & (side * g < 0))
            if not some(shrink):
                break
            size = size / (1 + shrink)
        moving, stalled, steps = moving & ~shrink, stalled | shrink, steps + moving
    # Rounding stops the line search short of the tolerance, but then within the width of the differences.
    near = (length <= tolerance) | (stalled & (length <= 2 * width) & (abs(g) <= slope * width / 4))
    z = problem.correlate(u)
    slopes = [variable.slope(z[i], x[name]) for i, (name, variable) in enumerate(problem.random.items())]
    holds = _holds(problem, scale, x, slopes, g, by_z) if scale.central else np.full(problem.shape, True)[()]
    # A surface that g only touches, as x² does, is no boundary: just beyond the point g must have changed its sign.
    across = 1.0 if side is None else side
    past = np.where(near, step - gradient * (across * max(1e-3, width / 2) / slope), 0.0)
    beyond = problem.g(problem.to_physical(u + past), problem.shape, audit=8)
    converged = near & holds & (across * beyond < 0)
    reached = np.where(converged, u + step, u)
    return Found(np.where(converged, beta, np.nan), reached, by_z, steps, np.full(problem.shape, width), holds)
