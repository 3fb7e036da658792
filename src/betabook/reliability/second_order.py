"""The second-order reliability method (SORM): FORM corrected for the curvature of the limit state."""

from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtri

from betabook._numeric import Array
from betabook.distributions import standard_density
from betabook.errors import ConvergenceError
from betabook.indices import probability_of
from betabook.reliability.first_order import solve
from betabook.reliability.problem import Function, Problem, Variables
from betabook.reliability.results import SormResult as SormResult

STEPS = (1e-3, 0.05, 0.2, 0.4, 0.8)  # in standard deviations


def _curvatures(problem: Problem, u: Array, h: float) -> Array:
    """Principal curvatures of the surface g = 0 at u, by central differences."""
    n = problem.size
    axes = h * np.eye(n)

    def g(shift: Array) -> Array:
        return problem.evaluate((u.T + shift).T)[0]

    centre, ahead, behind = g(0.0), np.array([g(e) for e in axes]), np.array([g(-e) for e in axes])
    bend = ahead + behind - 2 * centre
    hessian = np.empty((*problem.shape, n, n))
    for i in range(n):
        hessian[..., i, i] = bend[i]
        for j in range(i):
            diagonal = g(axes[i] + axes[j]) + g(-axes[i] - axes[j]) - 2 * centre
            hessian[..., i, j] = hessian[..., j, i] = (diagonal - bend[i] - bend[j]) / 2
    if not np.isfinite(hessian).all():
        raise ConvergenceError("SORM needs a limit state that is finite around the design point")
    gradient = np.moveaxis(ahead - behind, 0, -1) / (2 * h)
    tangents = np.linalg.qr(gradient[..., None], mode="complete")[0][..., 1:]
    in_plane = tangents.swapaxes(-1, -2) @ hessian @ tangents / h**2
    return np.linalg.eigvalsh(in_plane) / np.linalg.norm(gradient, axis=-1, keepdims=True)


def _checked_curvatures(problem: Problem, u: Array, beta: Array) -> Array:
    """Curvatures over the smallest step that the next step confirms. Rounding in g spoils the small steps."""
    settled, curvatures = np.full(problem.shape, False), np.array(np.nan)
    narrow = _curvatures(problem, u, STEPS[0])
    for step in STEPS[1:]:
        wide = _curvatures(problem, u, step)
        # The change is judged by its effect on p_f.
        effect = (abs(beta)[..., None] + 1) * (wide - narrow) / np.maximum(abs(1 + beta[..., None] * wide), 0.1) / 2
        agrees = ~settled & (abs(effect).sum(axis=-1) < 0.02)
        curvatures, settled = np.where(agrees[..., None], narrow, curvatures), settled | agrees
        if settled.all():
            return curvatures
        narrow = wide
    raise ConvergenceError(
        "SORM does not apply: the curvature changes with the step, so the limit state is noisy or has a kink near "
        "the design point. Use failure_probability."
    )


@np.errstate(all="ignore")
def sorm(
    limit_state: Function,
    variables: Variables,
    *,
    correlation: Any = None,
    step: float | None = None,
    gradient: Function | None = None,
    start: Any = None,
    vectorized: bool | None = None,
) -> SormResult:
    """Hohenbichler and Rackwitz's p_f = Φ(−β) Π (1 + κ φ(β)/Φ(−β))^−½. Arguments as for `form`.

    Where the origin fails, the formula is applied to the safe domain.
    """
    problem = Problem(limit_state, variables, correlation, vectorized, gradient=gradient)
    first = solve(problem, step=step, start=start)
    curvatures = problem.g.watch(lambda: _checked_curvatures(problem, first.u, first.beta))
    side, distance = np.where(first.beta < 0, -1.0, 1.0), abs(first.beta)
    hazard = standard_density(distance) / np.exp(log_ndtr(-distance))
    terms = 1 + (side * hazard)[..., None] * curvatures
    far_side = probability_of(distance) / np.sqrt(terms.prod(axis=-1))
    if (terms <= 0).any() or (far_side >= 1).any():
        raise ConvergenceError(
            "SORM does not apply: the limit state curves around the origin too sharply "
            f"(curvatures from {curvatures.min():.3g} to {curvatures.max():.3g}). Use failure_probability."
        )
    pf = np.where(side > 0, far_side, 1 - far_side)[()]
    return SormResult(pf, (-side * ndtri(far_side))[()], abs(pf - first.pf), curvatures, first)
