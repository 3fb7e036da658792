"""A railway girder that just meets the code, in units of its nominal live-load effect. Park et al. (2015) Section 5."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from betabook._numeric import Array
from betabook.distributions import Distribution, Gumbel, Lognormal, Normal, standard_density
from betabook.errors import ConvergenceError
from betabook.extremes import METHODS
from betabook.records.published import Printed
from betabook.reliability.first_order import form
from betabook.trains import impact_factor

SPANS = np.array([10, 20, 30, 40, 50])  # m: those of the paper


@dataclass(frozen=True)
class Girder:
    """The statistics of the resistance and the loads, and the rule that the girder is designed to.

    A bias is a mean over its nominal value. The paper names neither `live_family` nor `impact`; these recover it.
    """

    moment_bias: float
    moment_cov: float
    shear_bias: float
    shear_cov: float
    dead_bias: float
    dead_cov: float
    live_cov: float
    phi: float
    dead_factor: Array
    live_factor: Array
    dead_to_live: Array = 1.0
    live_family: Callable[..., Distribution] = Gumbel
    impact: Callable[[Array], Array] = impact_factor  # of the span

    @classmethod
    def of(cls, paper: Printed, equation: str = "eq10") -> Self:
        """The paper's statistics, with the load factors of its Eq. 10, 13 or 14."""
        statistics = {one.name: paper[f"model.{one.name}"] for one in fields(cls)[:8]}
        return cls(**statistics, dead_factor=paper[f"{equation}.dead"], live_factor=paper[f"{equation}.live"])


def factored_load(girder: Girder, span: ArrayLike) -> Array:
    """U = γ_D D + γ_L (L + I). Eqs. 10, 13 and 14."""
    return girder.dead_factor * girder.dead_to_live + girder.live_factor * (1 + girder.impact(span))


def nominal_strength(girder: Girder, factored: Array) -> Array:
    """R_n = U / φ. Eq. 11."""
    return factored / girder.phi


def margin(r: Array, d: Array, live: Array) -> Array:
    """g = R − (D + L + I). Eq. 12."""
    return r - d - live


def variables(girder: Girder, effect: ArrayLike, span: ArrayLike, bias: ArrayLike) -> dict[str, Any]:
    """The variables of `margin`. `bias` is the largest live-load effect of the life over the design load's."""
    in_shear = np.asarray(effect) == "shear"
    strength = nominal_strength(girder, factored_load(girder, span))
    strength_bias = np.where(in_shear, girder.shear_bias, girder.moment_bias)
    return {
        "r": Lognormal(strength * strength_bias, cov=np.where(in_shear, girder.shear_cov, girder.moment_cov)),
        "d": Normal(girder.dead_to_live * girder.dead_bias, cov=girder.dead_cov),
        "live": girder.live_family(np.asarray(bias) * (1 + girder.impact(span)), cov=girder.live_cov),
    }


def index(girder: Girder, effect: ArrayLike, span: ArrayLike, bias: ArrayLike) -> Array:
    """The reliability index by FORM."""
    return form(margin, variables(girder, effect, span, bias)).beta


def index_by_quadrature(girder: Girder, effect: ArrayLike, span: ArrayLike, bias: ArrayLike) -> Array:
    """The index of Eq. 12 without FORM's tangent plane: p_f is the mean of P(R < D + L + I) over both loads.

    The loads lie on an even grid in standard normal space. It raises if the index is beyond the grid's reach, or if
    every second node gives another answer, as it does where the resistance hardly scatters.
    """
    parts = variables(girder, effect, span, bias)
    strength, dead, live = parts["r"], parts["d"], parts["live"]
    batch = np.broadcast(*(moment for part in parts.values() for moment in (part.mean, part.std)))
    u, step = np.linspace(-10, 10, 161, retstep=True)
    u_live = u.reshape(-1, *[1] * batch.ndim)
    u_dead = u_live[:, None]
    load = np.maximum(dead.from_standard(u_dead) + live.from_standard(u_live), np.finfo(float).tiny)
    failing = ndtr((np.log(load) - strength.log_mean) / strength.log_std)
    shares = failing * standard_density(u_dead) * standard_density(u_live) * step**2
    fine, coarse = shares.sum(axis=(0, 1)), 4 * shares[1::2, 1::2].sum(axis=(0, 1))
    if not np.all((abs(coarse - fine) < 1e-3 * fine) & (abs(ndtri(fine)) < 8)):
        raise ConvergenceError("the index is beyond ±8, or the resistance scatters too little. Use `index` instead.")
    return -ndtri(fine)


def printed_biases(paper: Printed, effect: str) -> pd.DataFrame:
    """The paper's bias factors by span and method, where its text or its tables give them."""
    at_30 = [paper[f"t{n}.100_years.{effect}"] for n in (1, 2, 3)] + [paper[f"t4.{effect}.value"]]
    known = np.full((len(SPANS), len(METHODS)), np.nan)
    if effect == "shear":
        known[:, 0] = paper["t8.KRL60.*"].to_numpy() * paper["level.KRL60"] / paper["given.level"]
    else:
        known[[0, -1]] = paper[f"bias_{effect}.*.*"].to_numpy().T
    known[SPANS == 30] = np.divide(at_30, paper[f"t5.{effect}.30"])
    return pd.DataFrame(known, SPANS, METHODS)
