"""Subset simulation: a rare event as a chain of events that each have a probability of about 0.1."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from betabook._numeric import Array, count
from betabook.errors import InputError
from betabook.reliability.estimate import Estimate, Sampler, estimate
from betabook.reliability.problem import Function, Problem, Variables

MAX_LEVELS = 40


class Walk:
    """Markov chains that leave the standard normal, cut off at g < threshold, unchanged."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self.problem, self.rng, self.spread = problem, rng, 0.6
        self.undefined = 0

    def steps(self, u: Array, g: Array, threshold: float, steps: int) -> Iterator[tuple[Array, Array]]:
        for _ in range(steps):
            proposed = np.sqrt(1 - self.spread**2) * u + self.spread * self.rng.standard_normal(u.shape)
            value, _ = self.problem.evaluate(proposed)
            self.undefined += int(np.isnan(value).sum())
            accepted = value < threshold
            u, g = np.where(accepted, proposed, u), np.where(accepted, value, g)
            self.spread = min(1.0, self.spread * np.exp(accepted.mean() - 0.4))  # aim to accept 40 %
            yield u, g


class Subset(Sampler):
    """One draw is one whole run, so the error comes from the scatter between independent runs."""

    method = "subset simulation"

    def __init__(self, problem: Problem, rng: np.random.Generator, samples: int) -> None:
        super().__init__(problem, rng)
        self.samples = samples
        self.failures = np.empty((problem.size, 0))  # of the latest run

    def _run(self) -> float:
        u = self.rng.standard_normal((self.problem.size, self.samples))
        g, _ = self.problem.evaluate(u)
        walk, pf = Walk(self.problem, self.rng), 1.0
        walk.undefined = int(np.isnan(g).sum())
        for _ in range(MAX_LEVELS):
            self.undefined += walk.undefined
            self.undefined_total += pf * walk.undefined / g.size
            walk.undefined = 0
            threshold = np.sort(g)[g.size // 10]
            if not (g < threshold).any():  # a plateau: keep all that are on it
                threshold = np.nextafter(threshold, np.inf)
            kept = g < threshold
            if threshold <= 0 or kept.all() or not kept.any():
                break
            pf *= kept.mean()
            chain = list(walk.steps(u[:, kept], g[kept], threshold, min(round(self.samples / kept.sum()), 100)))
            u, g = (np.concatenate(parts, axis=-1) for parts in zip(*chain, strict=True))
        self.failures = u[:, g < 0]
        return pf * np.mean(g < 0)

    def _draw(self, size: int) -> Array:
        return np.array([self._run() for _ in range(size)])


def subset_simulation(
    limit_state: Function,
    variables: Variables,
    *,
    correlation: Any = None,
    samples: int = 5000,
    runs: int = 20,
    seed: int | None = 0,
    vectorized: bool | None = None,
) -> Estimate:
    """The mean of `runs` independent runs with `samples` points a level. Other arguments as for `form`.

    It follows g downhill, so it can miss a failure region that g gives no early sign of.
    """
    if count(samples=samples) < 100 or count(runs=runs) < 2:
        raise InputError(f"subset simulation needs samples ≥ 100 and runs ≥ 2, got {samples} and {runs}")

    def run(problem: Problem, rng: np.random.Generator) -> Sampler:
        sampler = Subset(problem, rng, int(samples))
        sampler.add(int(runs))
        return sampler

    return estimate(run, limit_state, variables, correlation, seed, vectorized=vectorized)
