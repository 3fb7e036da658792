"""What the reliability methods return."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from betabook._numeric import Array
from betabook.indices import index_of, probability_of


@dataclass(frozen=True)
class FormResult:
    """Each value has the shape of the batch, and is NaN where `converged` is false."""

    beta: Array
    design_point: dict[str, Array]  # the most probable failure, in the variables' own units
    alpha: dict[str, Array]  # sensitivities: positive for a load, negative for a resistance; squares sum to 1
    partial_factors: dict[str, Array]  # design point over mean; NaN for a mean of 0
    converged: Array
    iterations: Array
    u: Array = field(repr=False)  # the design point in standard normal space, of shape (variables, *batch)
    evaluations: int = 0  # of the limit state, for the whole batch, checks included
    labels: Any = field(default=None, repr=False, compare=False)  # the pandas index of the batch, if it has one

    @property
    def pf(self) -> Array:
        return probability_of(self.beta)


@dataclass(frozen=True)
class SormResult:
    pf: Array
    beta: Array
    error: Array  # size of the correction to FORM's p_f: a guide to the error, blind to other design points
    curvatures: Array  # of shape (*batch, variables − 1); positive where the failure domain is convex
    form: FormResult


@dataclass(frozen=True)
class Estimate:
    """A sampled failure probability. For a batch, each value has the batch's shape."""

    pf: Array
    std_error: Array
    interval: tuple[Array, Array]  # 95 % confidence
    evaluations: Array  # of the limit state, exploration included
    method: Array
    converged: Array  # failures were seen, and target_cov, if there was one, was reached
    labels: Any = field(default=None, repr=False, compare=False)  # the pandas index of the batch, if it has one

    @property
    def beta(self) -> Array:
        return index_of(self.pf)

    @property
    def cov(self) -> Array:
        with np.errstate(all="ignore"):
            return np.where(self.pf > 0, np.divide(self.std_error, self.pf), np.inf)[()]
