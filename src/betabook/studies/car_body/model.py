"""The fatigue index of a car body, in closed form. Park, Seo and Min, Sections 2.6 and 2.7.

Stresses are ranges in MPa, and pressures are ranges in kPa. The transfer coefficient is the stress for a unit pressure.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from betabook._numeric import Array, positive
from betabook.distributions import Lognormal, Normal, Weibull
from betabook.fatigue import fatigue_strength, required_transfer, spectrum_equivalent_range
from betabook.indices import lognormal_index


def normal_margin(resistance: Normal, load: Normal) -> Normal:
    """Z = R − L, for a resistance and a load that are independent and normal. Eqs. 1 and 22."""
    return Normal(resistance.mean - load.mean, np.hypot(resistance.std, load.std))


def normal_index(resistance: Normal, load: Normal) -> Array:
    """Exact β of a resistance and a load that are independent and normal. Eq. 26."""
    margin = normal_margin(resistance, load)
    return margin.mean / margin.std


def log_margin(constant: ArrayLike, cycles: ArrayLike, spectrum: Weibull, slope: float, transfer: ArrayLike) -> Array:
    """g = ln σ_R − ln σ_e, which is negative if the weld fails within `cycles`. Eqs. 27 and 32.

    It takes values of C and of the cycles in the whole life, so it serves as a limit state for any distributions.
    """
    stress = positive(transfer=transfer) * spectrum_equivalent_range(spectrum, slope)
    log_strength = np.log(positive(constant=constant) / positive(cycles=cycles)) / slope
    return log_strength - np.log(stress)


@dataclass(frozen=True)
class Body:
    """The statistics of the welds and of their loading, taken as independent. Arrays make a batch."""

    constant: Lognormal  # C of the S-N line
    slope: Array  # its m
    cycles: Lognormal  # of pressure, in the whole life
    spectrum: Weibull  # of the pressure ranges, at the mean characteristic pressure
    pressure_cov: float  # of the characteristic pressure

    @property
    def strength(self) -> Lognormal:
        """σ_R, the stress range that lasts for the life. Eqs. 3, 33 and 35."""
        return fatigue_strength(self.constant, self.cycles, self.slope)

    @property
    def pressure(self) -> Lognormal:
        """The equivalent pressure range. Eqs. 21 and 36."""
        return Lognormal(spectrum_equivalent_range(self.spectrum, self.slope), cov=self.pressure_cov)

    def stress(self, transfer: Array) -> Lognormal:
        """σ_e, the equivalent stress range. Eqs. 8 and 34."""
        return Lognormal(transfer * self.pressure.mean, cov=self.pressure_cov)

    def index(self, transfer: Array) -> Array:
        """Eqs. 28 and 32."""
        return lognormal_index(self.strength, self.stress(transfer))

    def required_transfer(self, target_beta: ArrayLike) -> Array:
        """The largest transfer coefficient that meets the target. Section 3."""
        return required_transfer(self.strength, self.pressure, target_beta)
