"""Searches over what the paper on sign supports leaves unsaid. None of them enters the ledger."""

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from betabook._numeric import Array
from betabook.distributions import Gumbel, Lognormal
from betabook.errors import InputError
from betabook.records.published import Printed
from betabook.reliability.first_order import form
from betabook.studies.wind.model import Loads, load_of, margin


def _load_biases(paper: Printed) -> dict[str, Array]:
    """Table 6 gives the load's bias in two ways, which differ in four cities."""
    return {
        "Table 6's load bias": paper["t6.*.load_bias"].to_numpy(),
        "the squared speed bias": paper["t6.*.speed_bias"].to_numpy() ** 2,
    }


def _misses(paper: Printed, variants: Iterable[tuple[Any, ...]]) -> pd.DataFrame:
    """A variant is a steel, R_n / W_n, and the bias and the COV of the load in each city."""
    steels, strength, bias, cov = map(list, zip(*variants, strict=True))
    steel, printed = paper["t8.*.*"].loc[steels], paper["t10.*.small_post"]
    resistance = Lognormal(steel[["bias"]].mul(strength, axis=0), cov=steel[["cov"]])
    indices = form(margin, {"r": resistance, "w": Gumbel(bias, cov=cov)}).beta
    return pd.DataFrame(abs(indices - printed.to_numpy()), columns=printed.index)


def small_post_slips(paper: Printed, factors: Sequence[float], phis: Sequence[float]) -> pd.DataFrame:
    """By how much each variant (a row) misses the small post's printed index in each city (a column).

    The variants have any steel, any of these load and resistance factors, and the speed of any period as the mean,
    as the nominal value and as the base of the COV.
    """
    ratio = {years: (paper[f"t3.*.v{years}"] / paper["t3.*.v100"]).to_numpy() for years in (10, 50, 100)}
    covs = [load_of(Loads.of(paper), 1, paper["t6.*.speed_cov"] * ratio[50] / base)[1] for base in ratio.values()]
    choices = product(_load_biases(paper).values(), ratio.values(), ratio.values())
    biases = [bias * (mean / nominal) ** 2 for bias, mean, nominal in choices]
    strengths = [factor / phi for factor, phi in product(factors, phis)]
    return _misses(paper, product(paper["t8.*.bias"].index, strengths, biases, covs))


def small_post_strengths(paper: Printed, strengths: Array) -> pd.DataFrame:
    """The same for any of these values of R_n / W_n. A row's label is its steel, its strength and its kind of bias."""
    biases, cov = _load_biases(paper), paper["t6.*.load_cov"]
    labels = pd.MultiIndex.from_product([paper["t8.*.bias"].index, strengths, list(biases)])
    return _misses(paper, ((steel, strength, biases[bias], cov) for steel, strength, bias in labels)).set_axis(labels)


def break_even(index_at: Callable[[Array], Array], values: Array, target: float) -> list[float]:
    """For each structure, the value at which its index reaches the target, interpolated between `values`.

    `index_at` takes the values along the first of three axes, and returns a row for each, with a column for each
    structure.
    """
    curves = index_at(values[:, None, None]).T
    if not ((np.diff(curves) > 0).all() and (curves[:, 0] < target).all() and (curves[:, -1] > target).all()):
        raise InputError(f"from {values[0]:g} to {values[-1]:g}, every index must rise steadily through {target:g}")
    return [np.interp(target, curve, values) for curve in curves]
