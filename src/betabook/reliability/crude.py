"""Plain Monte Carlo."""

from typing import Any

import numpy as np
from scipy.special import betaincinv

from betabook._numeric import Array, count
from betabook.reliability.estimate import Estimate, Sampler, estimate
from betabook.reliability.problem import Function, Problem, Variables


class Crude(Sampler):
    method = "Monte Carlo"

    def _draw(self, size: int) -> Array:
        g = self.problem.g(self.problem.sample(size, self.rng), (size,))
        undefined = int(np.count_nonzero(np.isnan(g)))
        self.undefined += undefined
        self.undefined_total += undefined
        return np.ones(np.count_nonzero(g < 0))

    def interval(self) -> tuple[float, float]:
        """Clopper and Pearson's, which holds for few failures or none."""
        failed, safe = self.total, self.draws - self.total
        return (
            betaincinv(failed, safe + 1, 0.025) if failed else 0.0,
            betaincinv(failed + 1, safe, 0.975) if safe else 1.0,
        )


def monte_carlo(
    limit_state: Function,
    variables: Variables,
    *,
    correlation: Any = None,
    samples: int = 1_000_000,
    seed: int | None = 0,
    vectorized: bool | None = None,
) -> Estimate:
    """The share of `samples` random points that fail. Other arguments as for `form`."""

    def run(problem: Problem, rng: np.random.Generator) -> Sampler:
        sampler = Crude(problem, rng)
        sampler.add(count(samples=samples))
        return sampler

    return estimate(run, limit_state, variables, correlation, seed, vectorized=vectorized)
