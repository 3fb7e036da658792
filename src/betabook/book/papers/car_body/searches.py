"""Variants of the chapter's example, whose variables are the S-N constant `c`, the cycles `n` and the pressure `p0`."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
from scipy import stats
from scipy.optimize import brentq

from betabook import Gumbel, Normal, Weibull, failure_probability, form
from betabook.errors import LedgerError
from betabook.indices import probability_of

_Variables = Mapping[str, Any]


def _gamma(mean: float, cov: float) -> Any:
    return stats.gamma(cov**-2, scale=mean * cov**2)


def _positive_normal(mean: float, cov: float) -> Any:
    return stats.truncnorm(-1 / cov, float("inf"), mean, mean * cov)


def other_distributions(example: _Variables) -> dict[str, dict[str, Any]]:
    """The example, and five variants in which one variable has another distribution of the same mean and COV."""

    def recast(name: str, family: Callable[..., Any]) -> dict[str, Any]:
        return {**example, name: family(example[name].mean, cov=example[name].cov)}

    return {
        "all lognormal": dict(example),
        "normal cycles": recast("n", _positive_normal),
        "normal pressure": recast("p0", Normal),
        "Gumbel pressure": recast("p0", Gumbel),
        "gamma strength": recast("c", _gamma),
        "Weibull strength": recast("c", Weibull),
    }


def three_indices(
    models: Mapping[str, _Variables],
    by_quadrature: Callable[[_Variables], float],
    for_form: Callable[..., Any],
    for_sampling: Callable[..., Any],
    closed_form: float,
) -> pd.DataFrame:
    """Each model's index by FORM, sampling and quadrature, and its p_f over that of the index `closed_form`.

    The two limit states have the same sign. It raises unless sampling confirms the quadrature.
    """
    rows = {}
    for name, variables in models.items():
        index = by_quadrature(variables)
        sampled = failure_probability(for_sampling, variables, target_cov=0.03, max_evaluations=2_000_000)
        if not abs(sampled.pf - probability_of(index)) < 4 * sampled.std_error:
            raise LedgerError(f"{name}: quadrature gives an index of {index:.3f}, but sampling {sampled.beta:.3f}")
        rows[name] = {
            "FORM": form(for_form, variables).beta,
            "sampled": sampled.beta,
            "p_f / closed form": probability_of(index) / probability_of(closed_form),
            "quadrature": index,
        }
    return pd.DataFrame.from_dict(rows, "index")


def value_giving(index: float, index_of: Callable[[float], float], low: float, high: float) -> float:
    """The value between `low` and `high` at which `index_of` gives `index`."""
    if (index_of(low) - index) * (index_of(high) - index) > 0:
        raise LedgerError(f"the index does not pass {index:g} between {low:g} and {high:g}, as the verdict needs")
    return float(brentq(lambda value: index_of(value) - index, low, high, xtol=1e-4))
