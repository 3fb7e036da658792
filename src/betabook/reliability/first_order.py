"""The first-order reliability method (FORM), for one problem or a batch."""

from collections.abc import Mapping
from itertools import product
from typing import Any, Literal

import numpy as np

from betabook._numeric import Array, count
from betabook.errors import ConvergenceError, InputError
from betabook.reliability.problem import Function, Problem, Variables
from betabook.reliability.results import FormResult as FormResult

TOLERANCE = 1e-4  # on the step in u; the error in β is of the order of its square
LONGEST_STEP = 10.0
BLOCK = 8192  # members solved together: few enough to stay in the processor's cache


def dot(a: Array, b: Array) -> Array:
    """Scalar product along the first axis, which runs over the variables."""
    return a @ b if a.ndim == 1 else np.einsum("i...,i...->...", a, b)


def iterate(problem: Problem, u: Array, max_iterations: int, path: list[Array] | None = None) -> tuple[Array, ...]:
    """Hasofer–Lind–Rackwitz–Fiessler iteration from u, with a line search. Appends each point to `path`.

    Returns β (NaN without convergence), the last point, the gradient by variable, and the number of steps.
    """
    g, x = problem.evaluate(u)
    moving, steps = np.isfinite(g), np.zeros(g.shape, dtype=int)[()]
    for _ in range(max_iterations):
        if path is not None:
            path.append(u)
        # Replace the limit state by its tangent plane, and aim at the point of that plane nearest the origin.
        gradient, by_variable = problem.gradients(u, x, g)
        slope = np.sqrt(dot(gradient, gradient))
        beta = (g - dot(gradient, u)) / slope
        step = gradient * (-beta / slope) - u
        length = np.sqrt(dot(step, step))
        moving = moving & (length > TOLERANCE)
        if not moving.any():
            break
        # Halve the step until it lowers the merit ½|u|² + c|g| by a tenth of what the plane promised.
        radius2 = dot(u, u)
        c = 2 * np.sqrt(np.maximum(radius2, beta * beta)) / slope
        penalty = c * abs(g)
        promised = 0.1 * (dot(u, step) - penalty)
        size, start, shrink = np.minimum(1.0, LONGEST_STEP / length), u, moving
        for _ in range(25):
            u = np.where(moving, start + size * step, start)
            g, x = problem.evaluate(u)
            shrink = shrink & ~((dot(u, u) - radius2) / 2 + c * abs(g) - penalty <= size * promised)
            if not shrink.any():
                break
            size = size / (1 + shrink)
        moving, steps = moving & ~shrink, steps + moving
    # A surface that g only touches, as x² does, is no boundary: just beyond the point there must be failure.
    beyond, _ = problem.evaluate(u + step - gradient * (10 * TOLERANCE / slope))
    converged = (length <= TOLERANCE) & (beyond < 0)
    return np.where(converged, beta, np.nan), np.where(converged, u + step, u), by_variable, steps


def _second_start(problem: Problem, origin: Array, wanted: Array) -> Array:
    """The origin may be a flat spot, as for 3 − x₁x₂, or slope away from failure. Look around for the other side."""
    directions = np.vstack([np.random.default_rng(0).standard_normal((16, problem.size)), np.eye(problem.size)])
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    start, (at_origin, _) = (origin.T + directions[0]).T, problem.evaluate(origin)
    for radius, direction in product((2, -2, 4, -4, 8, -8, 16, -16, 32, -32), directions):
        point = (origin.T + radius * direction).T
        across = wanted & (np.sign(problem.evaluate(point)[0]) * np.sign(at_origin) < 0)
        start, wanted = np.where(across, point, start), wanted & ~across
        if not wanted.any():
            break
    return start


def _solve_block(problem: Problem, max_iterations: int) -> tuple[Array, ...]:
    origin = np.zeros((problem.size, *problem.shape))
    found = iterate(problem, origin, max_iterations)
    failed = np.isnan(found[0])
    if not failed.any():
        return found
    again = iterate(problem, _second_start(problem, origin, failed), max_iterations)
    return tuple(np.where(failed, second, first) for first, second in zip(found, again, strict=True))


def _why_not(problem: Problem, beta: Array, u: Array, steps: Array, max_iterations: int) -> str:
    failed = np.argwhere(np.atleast_1d(np.isnan(beta)))
    first = tuple(int(i) for i in failed[0]) if problem.shape else ()
    g, x = problem.evaluate(u)
    radius = np.sqrt(dot(u, u))[first]
    if not np.isfinite(g[first]):
        cause = "the limit state is not a finite number there"
    elif radius > 6:
        cause = f"g {'stays positive' if g[first] >= 0 else 'stays negative'} however far the search goes, so there "
        cause += f"may be no {'failure' if g[first] >= 0 else 'safe'} domain"
    elif steps[first] >= max_iterations:
        cause = f"it was still moving after max_iterations={max_iterations}"
    else:
        cause = "no step brings it nearer: g is flat or has a kink there, or there is no failure domain"
    point = ", ".join(f"{name} = {x[name][first]:.6g}" for name in list(problem.random)[:6])
    which = f" for {len(failed)} of {beta.size} members, the first at index {first}" if problem.shape else ""
    advice = " Pass on_failure='nan' to keep the other members." if problem.shape else ""
    return (
        f"FORM found no design point{which}. It stopped at {point}, where g = {g[first]:.3g}: {cause}. "
        f"failure_probability needs no design point.{advice}"
    )


def solve(problem: Problem, max_iterations: int = 300, on_failure: str = "raise") -> FormResult:
    """FORM on a problem that is already set up."""
    members = int(np.prod(problem.shape)) if problem.shape else 1
    if members <= BLOCK or problem.g.own_shape:
        beta, u, by_variable, steps = _solve_block(problem, max_iterations)
    else:
        blocks = [_solve_block(problem.take(slice(i, i + BLOCK)), max_iterations) for i in range(0, members, BLOCK)]
        joined = (np.concatenate(parts, axis=-1) for parts in zip(*blocks, strict=True))
        beta, u, by_variable, steps = (a.reshape(a.shape[:-1] + problem.shape) for a in joined)
    converged = ~np.isnan(beta)
    alpha = -by_variable / np.sqrt(dot(by_variable, by_variable))
    if not converged.all():
        if on_failure == "raise":
            raise ConvergenceError(_why_not(problem, beta, u, steps, max_iterations))
        u, alpha = np.where(converged, u, np.nan), np.where(converged, alpha, np.nan)
    x = problem.to_physical(u)
    return FormResult(
        beta=beta[()],
        design_point={name: x[name] for name in problem.random},
        alpha=dict(zip(problem.random, alpha, strict=True)),
        partial_factors={name: x[name] / np.where(v.mean == 0, np.nan, v.mean) for name, v in problem.random.items()},
        converged=converged[()],
        iterations=steps[()],
        u=u,
    )


@np.errstate(all="ignore")
def form(
    limit_state: Function,
    variables: Variables,
    *,
    correlation: Mapping[tuple[str, str], Any] | Any = None,
    max_iterations: int = 300,
    on_failure: Literal["raise", "nan"] = "raise",
) -> FormResult:
    """Reliability index of `limit_state`, which takes the `variables` by name and is negative at failure.

    A variable is a distribution, a frozen scipy distribution or a constant; arrays broadcast to a batch.
    `correlation` is {("a", "b"): rho} or a matrix over the random variables, in their own units (Nataf).
    A member without a design point raises ConvergenceError, or is NaN if `on_failure` is "nan".
    """
    if on_failure not in ("raise", "nan"):
        raise InputError(f"on_failure must be 'raise' or 'nan', got {on_failure!r}")
    return solve(Problem(limit_state, variables, correlation), count(max_iterations=max_iterations), on_failure)


def search_path(limit_state: Function, variables: Variables) -> Array:
    """The points in standard normal space that FORM visits, one a row, for drawing."""
    problem, path = Problem(limit_state, variables), list[Array]()
    iterate(problem, np.zeros((problem.size, *problem.shape)), 300, path)
    return np.array(path)
