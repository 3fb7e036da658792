"""Values given for each case of a batch, such as weights and targets, matched to the cases by their pandas labels."""

from typing import Any

import numpy as np

from betabook._labels import axes_of, common_axes, reorder
from betabook._numeric import Array, non_negative
from betabook.errors import InputError


def by_label(name: str, values: Array, own: Any, wanted: Any) -> Array:
    """`values`, whose last axes have the labels `own`, in the order of `wanted`. Without labels, position decides.

    Labels are a pandas index, or a tuple of one index an axis.
    """
    if own is None or wanted is None:
        return values
    own_axes, wanted_axes = (labels if isinstance(labels, tuple) else (labels,) for labels in (own, wanted))
    return reorder(values, own_axes, common_axes({"the batch": wanted_axes, name: own_axes}))


def in_order(name: str, given: Any, labels: Any) -> Any:
    """A Series or DataFrame as an array in the order of `labels`. Anything else is returned as it is."""
    own = axes_of(given)
    return by_label(name, given.to_numpy(), own, labels) if own else given


def for_each_case(name: str, values: Array, shape: tuple[int, ...]) -> Array:
    try:
        return np.broadcast_to(values, shape)
    except ValueError:
        raise InputError(
            f"{name} must give one value for each of the cases: it has shape {np.shape(values)}, and they have {shape}"
        ) from None


def shares(weights: Any, shape: tuple[int, ...], labels: Any) -> Array:
    """Each case's weight, scaled so that they sum to 1."""
    each = for_each_case("weights", non_negative(weights=in_order("weights", weights, labels)), shape)
    if not each.any():
        raise InputError("at least one weight must be above zero")
    return each / each.sum()
