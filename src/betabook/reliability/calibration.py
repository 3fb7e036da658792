"""Calibration: the factor or resistance at which a set of design cases meets a target index."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import scipy
from numpy.typing import ArrayLike

from betabook._numeric import Array, finite
from betabook.errors import ConvergenceError, InputError
from betabook.reliability.cases import in_order, shares
from betabook.reliability.display import Readable, show
from betabook.reliability.first_order import form
from betabook.reliability.problem import Function, Variables


@dataclass(frozen=True, repr=False)
class Calibration(Readable):
    value: Array  #: the factor or resistance; under the rule "each", one for each case
    beta: Array  #: FORM index of each case at that value
    labels: Any = field(default=None, compare=False)  #: the pandas index of the cases, if they have one

    def _headline(self) -> str:
        return f"Calibration: value = {show(self.value)}, where β = {show(self.beta)}"

    def _columns(self) -> dict[str, dict[str, Any]]:
        if np.ndim(self.beta) != 1:
            return {}
        cases = [f"case {i}" for i in range(len(self.beta))] if self.labels is None else list(self.labels)
        values = np.broadcast_to(self.value, len(self.beta))
        return {"value": dict(zip(cases, values, strict=False)), "β": dict(zip(cases, self.beta, strict=False))}


def _each_root(misses: Callable[[Array], Array], shape: tuple[int, ...], low: float, high: float) -> Array:
    """The root of each member of a batch; NaN where the bracket holds none."""
    from scipy.optimize.elementwise import find_root  # slow to import

    values = np.full(shape, low)

    def of_the_unsettled(trial: Array, members: Array) -> Array:
        """scipy passes only the members that it still works on, but a design needs the whole batch."""
        values.flat[members] = trial
        return np.ravel(misses(values.copy()[()]))[members]

    tolerances = {"xatol": 1e-9 * (high - low), "fatol": 1e-9}
    found = find_root(of_the_unsettled, (low, high), args=(np.arange(values.size),), tolerances=tolerances)
    return np.where(found.success, found.x, np.nan).reshape(shape)[()]


def calibrate(
    limit_state: Function,
    design: Callable[[Array], Variables],
    target_beta: float,
    bracket: tuple[float, float],
    *,
    weights: ArrayLike = 1.0,
    rule: Literal["mean", "least_squares", "minimum", "each"] = "mean",
    correlation: Any = None,
    vectorized: bool | None = None,
) -> Calibration:
    """Find the value in `bracket` for which `design(value)`, a batch of design cases, meets `target_beta`.

    "mean" brings the weighted mean index to the target, "least_squares" minimises the weighted squared misses,
    "minimum" brings the weakest case of non-zero weight to the target, and "each" solves every case alone.
    Weights given as a Series are matched by label to cases that have labels.
    """
    if rule not in ("mean", "least_squares", "minimum", "each"):
        raise InputError(f"rule must be mean, least_squares, minimum or each, got {rule!r}")
    if np.shape(finite(bracket=bracket)) != (2,):
        raise InputError(f"bracket must be two numbers, (low, high), got {bracket!r}")
    low, high = np.sort(finite(bracket=bracket))

    def beta(value: Array) -> Array:
        return form(limit_state, design(value), correlation=correlation, vectorized=vectorized).beta

    cases = form(limit_state, design(low), correlation=correlation, vectorized=vectorized)
    at_low, at_high = cases.beta, beta(high)
    target = finite(target_beta=in_order("target_beta", target_beta, cases.labels))
    share = shares(weights, np.shape(at_low), cases.labels)

    def miss(value: float) -> float:
        misses = np.asarray(beta(value) - target)
        if rule == "minimum":
            return misses[share > 0].min()
        if rule == "least_squares":  # half the derivative of the squared misses
            h = 1e-4 * (high - low)
            misses = misses * (beta(min(value + h, high)) - beta(max(value - h, low)))
        return np.sum(share * misses)

    if rule == "each":
        value = _each_root(lambda v: beta(v) - target, np.shape(at_low - target), low, high)
    else:
        value = scipy.optimize.brentq(miss, low, high, rtol=1e-9) if miss(low) * miss(high) <= 0 else np.nan
    if np.isnan(value).any():
        raise ConvergenceError(
            f"no value from {low:g} to {high:g} meets β = {target_beta}: the cases give {np.min(at_low):.2f} to "
            f"{np.max(at_low):.2f} at one end and {np.min(at_high):.2f} to {np.max(at_high):.2f} at the other. "
            "Widen the bracket."
        )
    return Calibration(value, beta(value), cases.labels)
