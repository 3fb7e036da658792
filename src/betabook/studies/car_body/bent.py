"""The fatigue index of a car body whose S-N line bends. The paper's closed form needs a straight line.

The weld fails when the cycles, times the mean weight of one, exceed C. Two standard normal variables decide that:
u for the characteristic pressure, and v for C over the cycles. Each point of the limit state belongs to one
*level*, the logarithm of the stress that a unit of the spectrum's pressure causes. So FORM is a search for one number.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from betabook._numeric import Array, bisect, finite, positive
from betabook.distributions import Lognormal, Weibull
from betabook.errors import ConvergenceError
from betabook.sn_lines import Bend
from betabook.studies.car_body.model import Body

FURTHEST_LEVEL = 100.0
STEP = 1e-5  # of the level, for a derivative


@dataclass(frozen=True)
class BentBody(Body):
    """`index` and `required_transfer` are by FORM. `strength`, `pressure` and `stress` ignore the bend."""

    bend: Bend

    @property
    def _pressure_factor(self) -> Lognormal:
        return Lognormal(1.0, cov=self.pressure_cov)

    def _v(self, level: Array) -> Array:
        """The v at which the weld just fails."""
        stresses = Weibull(shape=self.spectrum.shape, scale=self.spectrum.scale * np.exp(level))
        log_weight = self.bend.log_mean_weight(stresses, self.slope)
        scatter = np.hypot(self.constant.log_std, self.cycles.log_std)
        return (log_weight + self.cycles.log_mean - self.constant.log_mean) / scatter

    def _v_by_u(self, level: Array) -> Array:
        """dv/du along the limit state."""
        return (self._v(level + STEP) - self._v(level - STEP)) / (2 * STEP) * self._pressure_factor.log_std

    @np.errstate(invalid="ignore")
    def _level_where(self, rising: Callable[[Array], Array]) -> Array:
        """The root of `rising`, which is NaN at levels so low that no damage is left."""
        level = bisect(lambda level: np.nan_to_num(rising(level), nan=-1.0), -FURTHEST_LEVEL, FURTHEST_LEVEL, 40)
        if np.isnan(level).any():
            raise ConvergenceError(
                "no stress brings the weld to failure on this S-N line: check its constant and slope"
            )
        return level

    def index(self, transfer: Array) -> Array:
        factor = self._pressure_factor
        median_level = np.log(positive(transfer=transfer)) + factor.log_mean

        def u(level: Array) -> Array:
            return (level - median_level) / factor.log_std

        # At the design point, u² + v² is least, so its derivative is zero.
        level = self._level_where(lambda level: u(level) + self._v(level) * self._v_by_u(level))
        return -np.sign(self._v(median_level)) * np.hypot(u(level), self._v(level))

    def required_transfer(self, target_beta: ArrayLike) -> Array:
        factor, beta = self._pressure_factor, finite(target_beta=target_beta)

        def angle(level: Array) -> Array:
            return np.arctan(self._v_by_u(level))

        # The design point lies at the distance β from the origin, at right angles to the limit state.
        level = self._level_where(lambda level: self._v(level) + beta * np.cos(angle(level)))
        u = beta * np.sin(angle(level))
        return np.exp(level - factor.log_mean - u * factor.log_std)
