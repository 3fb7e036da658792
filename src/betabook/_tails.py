"""Quantiles in a far tail, found from the density alone.

Many of scipy's families invert 1 − p, which rounds to 1 in a far tail, and their quantiles there are infinite or
wrong. Their densities stay accurate, so the tail's probability can be integrated and solved for.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy
from scipy.special import log_ndtr

from betabook._numeric import Array

# A double-exponential rule for an integral from 0 to infinity.
_STEPS = np.arange(-3.5, 2.3, 0.08)
_NODES = np.exp(np.pi / 2 * np.sinh(_STEPS))[:, None]
_LOG_WEIGHTS = np.log(0.08 * np.pi / 2 * np.cosh(_STEPS)[:, None] * _NODES)

KNOTS = 200  # with more points than this from one variable, this many are solved and the rest interpolated


@dataclass(frozen=True)
class Tail:
    """One tail of a variable, or of a row of variables.

    A place in the tail is given by its depth, which is 0 at `start` and infinite at `end`. With each unit of depth,
    the distance to a finite end shrinks by a factor e. Towards an infinite end, the distance from `median` grows so.
    """

    log_density: Callable[[Array], Array]
    median: Array
    start: Array  # a quantile on this side of the median that can be trusted
    end: Array  # of the support

    def quantile(self, distance: Array) -> Array:
        """The values with a probability of Φ(−distance) beyond them, for a row of distances."""
        if np.ndim(self.median) or distance.size <= KNOTS:
            return self._place(self._depth(distance))[0]
        knots = np.geomspace(distance.min(), distance.max() + 1, KNOTS)
        depth = scipy.interpolate.CubicSpline(knots, self._depth(knots))(distance)
        return self._place(depth)[0]

    def _place(self, depth: Array) -> tuple[Array, Array]:
        """The value x at a depth, and the logarithm of |dx/d depth|."""
        bounded = np.isfinite(self.end)
        anchor = np.where(bounded, self.end, self.median)
        offset = (self.start - anchor) * np.exp(np.where(bounded, -depth, depth))
        return anchor + offset, np.log(abs(offset))

    def _log_density_by_depth(self, depth: Array) -> Array:
        x, log_stretch = self._place(depth)
        usable = abs(x) < 1e150  # further out, x² overflows within a density's formula
        value = self.log_density(np.where(usable, x, self.median)) + log_stretch
        return np.where(usable & np.isfinite(value), value, -np.inf)

    def _depth(self, distance: Array) -> Array:
        """Newton's method on the logarithm of the probability, with bisection where a step leaves the bracket."""
        wanted = log_ndtr(-distance)
        low, high = np.zeros(distance.shape), np.full(distance.shape, 700.0)
        depth = low
        for _ in range(60):
            terms = self._log_density_by_depth(depth + _NODES) + _LOG_WEIGHTS
            log_beyond = np.logaddexp.reduce(terms, axis=0)
            too_deep = log_beyond < wanted
            low, high = np.where(too_deep, low, depth), np.where(too_deep, depth, high)
            step = (log_beyond - wanted) * np.exp(log_beyond - self._log_density_by_depth(depth))
            # A light tail falls so fast that a long step would land where the density has underflowed.
            limit = 1 + 2 * low
            newton = np.minimum(depth + step, limit)
            middle = np.minimum((low + high) / 2, limit)
            previous, depth = depth, np.where((newton >= low) & (newton <= high), newton, middle)
            if np.all(abs(depth - previous) < 1e-9):
                break
        return depth
