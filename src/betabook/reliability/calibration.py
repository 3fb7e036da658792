"""Calibration: the factor or resistance at which a set of design cases meets a target index."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import scipy
from numpy.typing import ArrayLike

from betabook._numeric import Array, finite, non_negative
from betabook.errors import ConvergenceError, InputError
from betabook.reliability.first_order import form
from betabook.reliability.problem import Function, Variables


@dataclass(frozen=True)
class Calibration:
    value: Array  # the factor or resistance; under the rule "each", one for each case
    beta: Array  # FORM index of each case at that value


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
) -> Calibration:
    """Find the value in `bracket` for which `design(value)`, a batch of design cases, meets `target_beta`.

    "mean" brings the weighted mean index to the target, "least_squares" minimises the weighted squared misses,
    "minimum" brings the weakest case of non-zero weight to the target, and "each" solves every case alone.
    """
    if rule not in ("mean", "least_squares", "minimum", "each"):
        raise InputError(f"rule must be mean, least_squares, minimum or each, got {rule!r}")
    target, (low, high) = finite(target_beta=target_beta), np.sort(finite(bracket=bracket))

    def beta(value: Array) -> Array:
        return form(limit_state, design(value), correlation=correlation).beta

    at_low, at_high = beta(low), beta(high)
    try:
        share = np.broadcast_to(non_negative(weights=weights), np.shape(at_low))
    except ValueError as error:
        raise InputError(f"weights must give one value, zero or more, for each of the cases: {error}") from None
    if not share.any():
        raise InputError("at least one weight must be above zero")

    def miss(value: float) -> float:
        misses = np.asarray(beta(value) - target)
        if rule == "minimum":
            return misses[share > 0].min()
        if rule == "least_squares":  # half the derivative of the squared misses
            h = 1e-4 * (high - low)
            misses = misses * (beta(min(value + h, high)) - beta(max(value - h, low)))
        return np.sum(share * misses) / share.sum()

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
    return Calibration(value, beta(value))
