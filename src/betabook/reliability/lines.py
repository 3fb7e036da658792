"""Line sampling: few calls for a slow model, at the price of looking at one failure region only."""

import numpy as np
from scipy.special import ndtr

from betabook._numeric import Array
from betabook.reliability.estimate import Sampler
from betabook.reliability.problem import Problem
from betabook.reliability.search import Found

ROOT_TOLERANCE = 0.02  # on the last correction to a root; what remains after it is far smaller
ROOT_ERROR = 0.003  # the relative error in p_f that is allowed for those remains
REACH = 6.0  # how far from the design point's level a root is looked for
MOST_CALLS = 20  # on one line
CHECKED_LINES = 5  # on which we check that failure goes on beyond the root


class Lines(Sampler):
    """Each draw is a random line parallel to FORM's direction α, and the probability of the part of it that fails.

    Distant lines can carry much of p_f, so the lines are spread wider than chance would have them, and weighted.
    """

    method = "line sampling, in one failure region only"

    def __init__(self, problem: Problem, rng: np.random.Generator, found: Found) -> None:
        super().__init__(problem, rng)
        gradient = problem.by_u(found.by_z)
        self.slope, self.beta = float(np.linalg.norm(gradient)), float(found.beta)
        self.direction = -gradient / self.slope
        self.spread = 1 + min(0.4, 0.55 / max(problem.size - 1, 1) ** 0.5)
        self.block = 1
        self.elsewhere = 0.0  # the probability of other regions that were seen; it widens the error
        self.weights, self.parts = list[Array](), list[Array]()

    def _root(self, foot: Array, weight: Array) -> float:
        """How far from `foot` the line enters failure. It takes secant steps, and halves a bracket if those mislead."""
        t, slope = self.beta, self.slope
        safe, failed, before = -np.inf, np.inf, None
        for _ in range(MOST_CALLS):
            g = float(self.problem.evaluate(foot + t * self.direction)[0])
            if np.isnan(g):  # it counts as safe, and is reported
                self.undefined += 1
                self.undefined_total += weight * ndtr(-max(t, self.beta))
                return np.inf
            safe, failed = (safe, t) if g < 0 else (t, failed)
            secant = slope if before is None else (before[1] - g) / (t - before[0])
            steady = 1 / 3 < secant / slope < 3
            correction = g / secant if secant > 0 else np.inf
            if before is not None and steady and abs(correction) < ROOT_TOLERANCE:
                return t + correction
            if failed - safe < ROOT_TOLERANCE / 2:
                break
            before, slope = (t, g), secant if 0 < secant < np.inf else slope
            bracketed = np.isfinite(failed - safe)
            move = np.clip(abs(correction), ROOT_TOLERANCE / 4 if steady else 0.3, 2.0)
            t += -move if g < 0 else move
            if bracketed and not (steady and safe < t < failed):
                t = (safe + failed) / 2
            if t > max(self.beta, 0) + REACH or t < min(self.beta, 0) - REACH:
                return np.copysign(np.inf, t)
        return (safe + failed) / 2 if np.isfinite(failed - safe) else t

    def _draw(self, size: int) -> Array:
        normal = self.rng.standard_normal(self.problem.size)
        normal -= (normal @ self.direction) * self.direction
        weight = self.spread ** (self.problem.size - 1) * np.exp((1 - self.spread**2) * (normal @ normal) / 2)
        foot = self.spread * normal
        root = self._root(foot, weight)
        if self.draws < CHECKED_LINES and np.isfinite(root):
            further = self.problem.to_physical(foot + (max(root, 0) + 2 / max(root, 2)) * self.direction)
            if self.problem.g.attempt(further, ()) > 0:
                self.doubt = "line sampling does not apply: a line that enters the failure region soon leaves it again"
        self.parts.append(ndtr(-root))
        self.weights.append(weight)
        return np.array([weight * self.parts[-1]])

    @property
    def pf(self) -> float:
        return self.total / sum(self.weights) if self.weights else 0.0

    @property
    def std_error(self) -> float:
        if self.draws < 2:
            return np.inf
        weights = np.array(self.weights)
        scatter = np.linalg.norm(weights * (np.array(self.parts) - self.pf)) / weights.sum()
        return np.hypot(scatter * (self.draws / (self.draws - 1)) ** 0.5, ROOT_ERROR * self.pf + self.elsewhere)

    def interval(self) -> tuple[float, float]:
        """A few lines carry much of p_f, and a sample that lacks them is low in both its mean and its error.

        So the limit on the skewed side moves out by the first term of the Edgeworth series of Student's statistic.
        """
        low, high = super().interval()
        terms = np.array(self.weights) * (np.array(self.parts) - self.pf)
        if not terms.any():
            return low, high
        terms /= np.linalg.norm(terms)
        shift = (terms**3).sum() * (2 * 1.96**2 + 1) / 6 * self.std_error
        return max(low + min(shift, 0), 0.0), min(high + max(shift, 0), 1.0)
