"""The railway girder's index by quadrature, against a closed form, another integral and sampling."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, special, stats

from betabook import Lognormal
from betabook.errors import ConvergenceError
from betabook.records.shipped import printed
from betabook.studies.railway.model import Girder, index_by_quadrature, variables


@pytest.fixture(scope="module")
def girder():
    return Girder.of(printed("railway_live_load"), "eq13")


def test_two_lognormals_have_a_closed_form(girder):
    bare = replace(girder, dead_to_live=1e-12, live_family=Lognormal, impact=np.zeros_like)
    strength, load = np.log1p(0.08**2), np.log1p(0.2**2)  # the variances of the logarithms
    expected = (np.log(1.85 / 0.85 * 1.08 / 0.97) - strength / 2 + load / 2) / np.sqrt(strength + load)
    assert index_by_quadrature(bare, "shear", 10, 0.97) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("ratio", [0.1, 1, 50])
def test_against_an_integral_over_the_loads_in_their_own_units(girder, ratio):
    varied = replace(girder, dead_to_live=ratio)
    r, dead, live = (part.to_scipy() for part in variables(varied, "shear", 10, 0.97).values())
    d, q = (np.linspace(part.ppf(1e-15), part.isf(1e-15), 401) for part in (dead, live))
    density = r.cdf(d[:, None] + q) * dead.pdf(d[:, None]) * live.pdf(q)
    expected = stats.norm.isf(integrate.simpson(integrate.simpson(density, x=q), x=d))
    assert index_by_quadrature(varied, "shear", 10, 0.97) == pytest.approx(expected, abs=1e-5)


def test_against_counted_failures(girder):
    rng, size = np.random.default_rng(1), 200_000
    r, dead, live = (part.to_scipy().rvs(size, rng) for part in variables(girder, "moment", 30, 2.0).values())
    counted = np.mean(r < dead + live)
    found = special.ndtr(-index_by_quadrature(girder, "moment", 30, 2.0))
    assert found == pytest.approx(counted, abs=4 * np.sqrt(counted / size))


def test_a_batch_gives_what_its_members_give(girder):
    effects, covs = ["moment", "shear"], [0.1, 0.2, 0.3]
    batch = index_by_quadrature(replace(girder, live_cov=np.array(covs)[:, None]), effects, 20, 0.9)
    each = [[index_by_quadrature(replace(girder, live_cov=cov), e, 20, 0.9) for e in effects] for cov in covs]
    assert batch == pytest.approx(np.array(each))


@pytest.mark.parametrize(("changes", "bias"), [({"shear_cov": 1e-4, "dead_to_live": 1e-6}, 0.97), ({}, 0.1)])
def test_it_refuses_what_its_grid_cannot_resolve(girder, changes, bias):
    with pytest.raises(ConvergenceError, match="Use `index`"):
        index_by_quadrature(replace(girder, **changes), "shear", 10, bias)
