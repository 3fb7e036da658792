"""Many candidate lines for line sampling, ranked without calling the limit state.

The ranking uses a stand-in for g: its tangent plane at the design point, in the variables' own units.
Seen from standard normal space that plane bends as the distributions do, so it shows which lines carry p_f.
"""

import numpy as np
from scipy.special import ndtr

from betabook._numeric import Array
from betabook.reliability.problem import Problem
from betabook.reliability.search import Found

REACH = 6.0  # how far from the design point's level a root is looked for
MOST_LINES, MOST_VALUES = 20_000, 300_000
FAR_SPREAD = 3.0  # of one variable at a time, since a single skewed load can cause failure alone


def _scattered(size: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Points spread wider than chance would have them, one a column, and weights that undo that and sum to 1."""
    count, spread = min(MOST_LINES, MOST_VALUES // size), 1 + min(0.4, 0.5 / size**0.5)
    u, half = rng.standard_normal((size, count)), count // 2
    u[:, :half] *= spread
    u[rng.integers(size, size=count - half), np.arange(half, count)] *= FAR_SPREAD
    all_wider = spread**-size * np.exp((1 - spread**-2) * (u * u).sum(axis=0) / 2)
    one_wider = np.exp((1 - FAR_SPREAD**-2) * u * u / 2).mean(axis=0) / FAR_SPREAD
    weights = 1 / (all_wider + one_wider)
    return u, weights / weights.sum()


def _guessed_roots(problem: Problem, found: Found, feet: Array, direction: Array) -> Array:
    """Where each line crosses the stand-in: a few halvings, and then a straight line between the last two values."""
    at, by_x = problem.tangent_plane(found.u, found.by_z)

    def plane(t: Array) -> Array:
        x = problem.to_physical(feet + t * direction[:, None])
        return sum(slope * (x[name] - at[name]) for name, slope in by_x.items() if slope)

    low, high = (np.full(feet.shape[1], found.beta + way * REACH) for way in (-1, 1))
    at_low, at_high = plane(low), plane(high)
    for _ in range(5):
        middle = (low + high) / 2
        fails = (value := plane(middle)) < 0
        low, at_low = np.where(fails, low, middle), np.where(fails, at_low, value)
        high, at_high = np.where(fails, middle, high), np.where(fails, value, at_high)
    return low + (high - low) * np.clip(np.nan_to_num(at_low / (at_low - at_high), nan=0.5), 0, 1)


class LinePool:
    """Lines parallel to `direction`, each with its foot, its weight, and a guess of its root and failing part."""

    def __init__(self, problem: Problem, rng: np.random.Generator, found: Found, direction: Array) -> None:
        u, self.weights = _scattered(problem.size, rng)
        self.feet = u - np.outer(direction, direction @ u)
        self.roots = _guessed_roots(problem, found, self.feet, direction)
        parts = np.maximum(ndtr(-self.roots), 1e-300)
        self.guesses = parts / (self.weights @ parts)  # their weighted mean is 1
        # Many picks follow the guesses. The rest guard against a poor stand-in, which costs calls but adds no bias.
        self.chances = 0.4 * self.weights * self.guesses + 0.2 * self.weights + 0.4 / self.weights.size
        self._cumulative = np.cumsum(self.chances)

    def pick(self, rng: np.random.Generator) -> int:
        return int(np.searchsorted(self._cumulative, rng.uniform(0, self._cumulative[-1])))
