"""The mean-value (Cornell) index: the mean of the limit state over its standard deviation, to first order."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from betabook._numeric import Array
from betabook.distributions import Normal
from betabook.errors import InputError
from betabook.indices import probability_of
from betabook.reliability.cases import in_order
from betabook.reliability.display import Readable, frame, show
from betabook.reliability.problem import Function, Problem, Variables
from betabook.reliability.space import Space

STEP = 0.01  # in standard deviations: wide enough for a limit state whose output is rounded to six digits


@dataclass(frozen=True, repr=False)
class MeanValueResult(Readable):
    """Each value has the shape of the batch."""

    beta: Array
    mean: Array  #: the limit state at the variables' means
    std: Array  #: the standard deviation of its tangent plane there
    labels: Any = field(default=None, compare=False)  #: the pandas index of the batch, if it has one

    @property
    def pf(self) -> Array:
        """Φ(−β), which is the failure probability only if the limit state is normally distributed."""
        return probability_of(self.beta)

    def to_frame(self) -> Any:
        """A DataFrame with a row for each member of the batch."""
        columns = {"beta": self.beta, "pf": self.pf, "mean": self.mean, "std": self.std}
        return frame(columns, np.shape(self.beta), self.labels)

    def _headline(self) -> str:
        return (
            f"Mean-value index: β = {show(self.beta)}, p_f = {show(self.pf)}\n"
            f"To first order, g has mean {show(self.mean)} and standard deviation {show(self.std)}."
        )


@np.errstate(all="ignore")
def mean_value_index(
    limit_state: Function, variables: Variables, *, correlation: Any = None, vectorized: bool | None = None
) -> MeanValueResult:
    """Cornell's index, from the tangent plane of `limit_state` at the means. Arguments as for `form`.

    It uses only means, standard deviations and correlations. It changes when a limit state is rewritten.
    """
    problem = Problem(limit_state, variables, vectorized=vectorized)
    for name, variable in problem.random.items():
        if not np.isfinite(variable.mean + variable.std).all():
            raise InputError(f"{name} has no finite mean and variance, which the mean-value index needs")
    means = {name: np.broadcast_to(v.mean, problem.shape)[()] for name, v in problem.random.items()}
    point = means | problem.constants
    mean = problem.g(point, problem.shape)

    def change_per_std(name: str) -> Array:
        step = STEP * problem.random[name].std
        above = problem.g(point | {name: means[name] + step}, problem.shape)
        below = problem.g(point | {name: means[name] - step}, problem.shape)
        return (above - below) / (2 * STEP)

    changes = np.array([change_per_std(name) for name in problem.random])
    if not np.isfinite(mean + changes).all():
        raise InputError("the limit state is not a finite number at the means of the variables, or next to them")
    std = np.linalg.norm(_decorrelated(changes, problem, correlation), axis=0)
    if not std.all():
        raise InputError("the limit state is flat at the means, so it has no mean-value index. Use form.")
    shape = np.shape(std)
    return MeanValueResult(mean / std, np.broadcast_to(mean, shape).copy()[()], std, problem.labels)


def _decorrelated(changes: Array, problem: Problem, correlation: Any) -> Array:
    """The changes of g per uncorrelated variable. Among normals, the Nataf model keeps the correlation as given."""
    if correlation is None:
        return changes
    if isinstance(correlation, Mapping):
        correlation = {pair: in_order("correlation", rho, problem.labels) for pair, rho in correlation.items()}
    normals = Space(dict.fromkeys(problem.random, Normal(np.zeros(problem.shape), 1)), correlation)
    return changes if normals.factor is None else np.einsum("ij...,i...->j...", normals.factor, changes)
