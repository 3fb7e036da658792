"""A sign support that just meets the code, in units of its nominal wind load. Kim et al. (2017).

`support` is the paper's model, which sums the wind load up in a bias and a COV (Eq. 8). `full_support` keeps the
five variables of the load formula (Eq. 7) apart. A bias is a mean over its nominal value.
"""

from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from betabook._numeric import Array, finite
from betabook.distributions import Distribution, Gumbel, Lognormal, Normal
from betabook.errors import InputError
from betabook.extremes import modal_maximum
from betabook.records.published import Printed
from betabook.reliability.first_order import form
from betabook.wind import load_bias, load_cov

COEFFICIENTS = ("analysis", "pressure", "exposure", "gust")  # c, C_p, E_z and G of Eq. 7


@dataclass(frozen=True)
class Structures:
    """Each field has one value for each structure."""

    names: Array
    bias: Array  # of the resistance
    cov: Array  # of the resistance
    phi: Array  # resistance factor
    life: Array  # years
    dead_to_wind: Array  # nominal dead load over nominal wind load

    @classmethod
    def of(cls, paper: Printed) -> Self:
        """The paper's five. Which steel goes with which, and no dead load, are our choices that recover Table 10."""
        steel, tests, design, life = paper["t8.*.*"], paper["tests.*.*"], paper["design.*"], paper["t1.*"]
        rows = [
            ("gantry", *steel.loc["SM490"], design.steel_phi, life.gantry, 0.0),
            ("cantilever", *steel.loc["SM400"], design.steel_phi, life.gantry, 0.0),
            ("anchor_tension", *tests.loc["tension"], design.anchor_phi, life.gantry, 0.0),
            ("anchor_shear", *tests.loc["shear"], design.anchor_phi, life.gantry, 0.0),
            ("small_post", *steel.loc["SS400"], design.steel_phi, life.small_post, 0.0),
        ]
        return cls(*(np.array(column) for column in zip(*rows, strict=True)))

    def only(self, name: str) -> Self:
        place = list(self.names).index(name)
        return type(self)(*(getattr(self, one.name)[place] for one in fields(self)))


@dataclass(frozen=True)
class Loads:
    """The statistics of the loads, apart from the wind speed."""

    coefficient_bias: tuple[float, ...]  # in the order of COEFFICIENTS
    coefficient_cov: tuple[float, ...]
    dead_bias: float
    dead_cov: float
    dead_factor: float

    @classmethod
    def of(cls, paper: Printed) -> Self:
        """Table 5 and Section 4."""
        return cls(
            coefficient_bias=tuple(paper[f"t5.{name}.bias"] for name in COEFFICIENTS),
            coefficient_cov=tuple(paper[f"t5.{name}.cov"] / 100 for name in COEFFICIENTS),
            dead_bias=paper["design.dead_bias"],
            dead_cov=paper["design.dead_cov"],
            dead_factor=paper["design.dead_factor"],
        )


def speed_of(annual: Gumbel, nominal: Array, life: Array) -> tuple[Array, Array]:
    """Bias and COV of the speed, from the annual maximum and the nominal 100-year speed. Section 3.1."""
    return modal_maximum(annual, 100) / nominal, annual.std / modal_maximum(annual, life)


def with_shape(annual: Gumbel, shape: ArrayLike) -> Any:
    """The frozen GEV distribution of this shape ξ that has the mean and standard deviation of `annual`.

    It generalises the fit of Eq. 5, which is the case ξ = 0. A negative ξ bounds the speed. scipy's shape is −ξ.
    """
    xi = finite(shape=shape)
    if np.any(xi >= 0.5):
        raise InputError(f"shape must be under 0.5, or the GEV has no standard deviation, got {np.max(xi):g}")
    mean, variance = scipy.stats.genextreme.stats(-xi)
    scale = annual.std / np.sqrt(variance)
    return scipy.stats.genextreme(-xi, annual.mean - scale * mean, scale)


def load_of(loads: Loads, speed_bias: ArrayLike, speed_cov: ArrayLike, speed_weight: float = 2) -> tuple[Array, Array]:
    """Bias and COV of the wind load. Eq. 8."""
    return load_bias(speed_bias, loads.coefficient_bias), load_cov(speed_cov, loads.coefficient_cov, speed_weight)


def nominal_for(annual: Gumbel, nominal: Array, life: Array) -> Array:
    """The nominal 100-year speed, scaled to the life by the site's own speed ratio. Table 4."""
    return nominal * modal_maximum(annual, life) / modal_maximum(annual, 100)


def nominal_strength(structures: Structures, loads: Loads, factor: Array) -> Array:
    """R_n = (1.25 D + γ W) / φ. Eqs. 1 and 15."""
    return (loads.dead_factor * structures.dead_to_wind + factor) / structures.phi


def _strength_and_dead_load(structures: Structures, loads: Loads, factor: Array) -> dict[str, Any]:
    resistance = Lognormal(structures.bias * nominal_strength(structures, loads, factor), cov=structures.cov)
    if not np.any(structures.dead_to_wind):
        return {"r": resistance}
    return {"r": resistance, "d": Normal(loads.dead_bias, cov=loads.dead_cov), "dead_to_wind": structures.dead_to_wind}


def margin(r: Array, w: Array, d: Array = 0.0, dead_to_wind: Array = 0.0) -> Array:
    """g = R − (D + W). Eq. 16."""
    return r - (d * dead_to_wind + w)


def support(structures: Structures, loads: Loads, bias: Array, cov: Array, factor: Array) -> dict[str, Any]:
    """The variables of `margin`, for a wind load of this bias and COV. That it is Gumbel is our assumption."""
    return _strength_and_dead_load(structures, loads, factor) | {"w": Gumbel(bias, cov=cov)}


def full_margin(
    r: Array,
    analysis: Array,
    pressure: Array,
    exposure: Array,
    gust: Array,
    v: Array,
    nominal: Array,
    d: Array = 0.0,
    dead_to_wind: Array = 0.0,
) -> Array:
    """Eq. 16 with W = c C_p E_z G V² of Eq. 7."""
    return margin(r, analysis * pressure * exposure * gust * (v / nominal) ** 2, d, dead_to_wind)


def full_support(
    structures: Structures, loads: Loads, largest: Distribution, nominal: Array, factor: Array
) -> dict[str, Any]:
    """The variables of `full_margin`. `largest` is the largest speed of the life, and `nominal` its nominal value."""
    statistics = zip(COEFFICIENTS, loads.coefficient_bias, loads.coefficient_cov, strict=True)
    coefficients = {name: Normal(bias, cov=cov) for name, bias, cov in statistics}
    return _strength_and_dead_load(structures, loads, factor) | {"v": largest, "nominal": nominal} | coefficients


def city_indices(paper: Printed, structures: Structures, loads: Loads, factor: float) -> pd.DataFrame:
    """Table 10, with a row for each city and a column for each structure.

    The wind load's statistics are those of Table 6, which is for 50 years and for the coefficients of Table 5. For
    another life or other coefficients, its columns are moved as Eq. 8 says.
    """
    t6, usual = paper["t6.*.*"], Loads.of(paper)
    v10, v50 = paper["t3.*.v10"].to_numpy()[:, None], paper["t3.*.v50"].to_numpy()[:, None]
    speed_of_life = v10 + (v50 - v10) * np.log(structures.life / 10) / np.log(5)
    moved_bias, moved_cov = load_of(loads, 1, t6[["speed_cov"]].to_numpy() * v50 / speed_of_life)
    as_printed = (structures.life == 50) & (loads.coefficient_cov == usual.coefficient_cov)
    bias = t6[["load_bias"]].to_numpy() * moved_bias / load_of(usual, 1, 0)[0]
    cov = np.where(as_printed, t6[["load_cov"]], moved_cov)
    return pd.DataFrame(form(margin, support(structures, loads, bias, cov, factor)).beta, t6.index, structures.names)
