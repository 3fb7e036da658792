"""Importance sampling from a mixture of unit normals that covers every failure region found."""

import warnings
from collections import deque
from typing import Any

import numpy as np
import scipy

from betabook._numeric import Array, count
from betabook.reliability.estimate import Estimate, Sampler, estimate
from betabook.reliability.problem import Function, Problem, Variables
from betabook.reliability.subset import Subset, Walk

CENTRES = 100


def _far_failures(problem: Problem, rng: np.random.Generator, samples: int) -> Array:
    """Failures found with inflated scatter, then left to drift to the likely part of their own region.

    Only the sign of g is used, so a region that g gives no early sign of is found too.
    """
    found = []
    for inflation in (1.5, 2.0, 3.0, 4.5):
        u = inflation * rng.standard_normal((problem.size, samples))
        found.append(u[:, problem.evaluate(u)[0] < 0][:, : samples // 20])
    u = np.concatenate(found, axis=1)
    if not u.size:
        return u
    return deque(Walk(problem, rng).steps(u, np.full(u.shape[1], -1.0), 0.0, 60), maxlen=1)[0][0]


def _cluster(points: Array) -> Array:
    """Cluster means, one a row. The starts are spread as far apart as can be, so a lone region keeps its own."""
    starts, distance = [], np.full(len(points), np.inf)
    for _ in range(min(CENTRES, len(points))):
        starts.append(points[distance.argmax()])
        distance = np.minimum(distance, ((points - starts[-1]) ** 2).sum(axis=1))
    with warnings.catch_warnings(action="ignore"):  # an empty cluster keeps its start
        return scipy.cluster.vq.kmeans2(points, np.array(starts), iter=5, minit="matrix")[0]


class Importance(Sampler):
    method = "importance sampling"

    def __init__(self, problem: Problem, rng: np.random.Generator, effort: int = 10_000) -> None:
        super().__init__(problem, rng)
        self.scout = Subset(problem, rng, effort)
        self.scout.add(1)
        near = rng.permutation(self.scout.failures.T)[: effort // 4]
        points = np.concatenate([near, _far_failures(problem, rng, effort).T])
        # The origin is always a centre, which bounds the weights.
        self.centres = np.vstack([np.zeros(problem.size), *([_cluster(points)] if len(points) else [])])
        self.shares = even = np.full(len(self.centres), 1 / len(self.centres))
        for _ in range(2):  # give each centre the share of p_f that it finds, and a floor
            densities = self._densities(self._failures(min(2 * effort, self.block))[0])
            if densities.size:
                found = (densities / densities.sum(axis=1, keepdims=True) ** 2).sum(axis=0)
                self.shares = 0.8 * found / found.sum() + 0.2 * even

    def _failures(self, size: int) -> tuple[Array, Array]:
        """Of `size` points from the mixture, those that fail and those where g is undefined."""
        chosen = self.rng.choice(len(self.centres), size, p=self.shares)
        u = self.centres[chosen] + self.rng.standard_normal((size, self.problem.size))
        g, _ = self.problem.evaluate(np.ascontiguousarray(u.T))
        return u[g < 0], u[np.isnan(g)]

    def _densities(self, u: Array) -> Array:
        """Each component's density at each point, over the standard normal density there."""
        densities = u @ self.centres.T  # worked on in place, since it is large
        densities -= (self.centres**2).sum(axis=1) / 2
        np.exp(np.minimum(densities, 340, out=densities), out=densities)
        densities *= self.shares
        return densities

    def _draw(self, size: int) -> Array:
        failed, undefined = (1 / self._densities(u).sum(axis=1) for u in self._failures(size))
        self.undefined += int((undefined > 1e-3 * failed.mean()).sum()) if failed.size else undefined.size
        self.undefined_total += undefined.sum()
        return failed


def importance_sampling(
    limit_state: Function,
    variables: Variables,
    *,
    correlation: Any = None,
    samples: int = 100_000,
    seed: int | None = 0,
    vectorized: bool | None = None,
) -> Estimate:
    """Explore for failure regions, then draw `samples` points around them. Other arguments as for `form`.

    Exploration takes about 250,000 further evaluations. It needs no design point and no gradient.
    """

    def run(problem: Problem, rng: np.random.Generator) -> Sampler:
        size = count(samples=samples)
        sampler = Importance(problem, rng)
        sampler.add(size)
        return sampler

    return estimate(run, limit_state, variables, correlation, seed, vectorized=vectorized)
