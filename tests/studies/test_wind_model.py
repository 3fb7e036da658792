"""The wind model and profile against values that were found without them."""

from dataclasses import replace

import numpy as np
import pytest
import scipy

from betabook import Gumbel, form
from betabook.errors import InputError
from betabook.extremes import gev_maximum_of, maximum_of
from betabook.indices import index_of
from betabook.records.shipped import printed
from betabook.studies.wind.model import Loads, Structures, full_margin, full_support, with_shape
from betabook.wind import exposure_correction, is_under_least_height, least_height

ANNUAL = Gumbel(mean=15, std=3)


@pytest.mark.parametrize(("roughness", "height"), [(0.003, 1), (0.01, 1), (0.05, 2), (0.3, 5), (1, 10)])
def test_the_least_height_of_each_terrain_category(roughness, height):
    assert least_height(roughness) == pytest.approx(height)
    assert is_under_least_height(0.999 * height, roughness)
    assert not is_under_least_height(height, roughness)


def test_the_least_height_between_and_beyond_the_categories():
    assert least_height(0.3**0.5) == pytest.approx(7.5)
    assert (least_height(0.0001), least_height(2)) == (1, 10)


def test_under_the_least_height_the_correction_follows_the_logarithm():
    assert is_under_least_height(3, 0.3)
    assert exposure_correction(3, 0.3) / exposure_correction(5, 0.3) == pytest.approx(2.8134 / 2.3026, rel=1e-4)


@pytest.mark.parametrize("bad", [0, -1, np.nan, np.inf])
def test_the_least_height_refuses_bad_input(bad):
    with pytest.raises(InputError, match="height must be positive"):
        is_under_least_height(bad, 0.05)
    with pytest.raises(InputError, match="roughness must be positive"):
        is_under_least_height(10, bad)


@pytest.mark.parametrize("shape", [-0.2, -0.01, 0, 0.1])
def test_another_shape_keeps_the_moments(shape):
    speed = with_shape(ANNUAL, shape)
    mean, _ = scipy.integrate.quad(speed.ppf, 0, 1)
    variance, _ = scipy.integrate.quad(lambda p: (speed.ppf(p) - 15) ** 2, 0, 1)
    assert (mean, variance) == pytest.approx((15, 9), rel=1e-5)


def test_the_sign_of_the_shape():
    assert with_shape(ANNUAL, 0).ppf(0.999) == pytest.approx(ANNUAL.ppf(0.999))
    assert with_shape(ANNUAL, -1).ppf(1) == pytest.approx(15 + 3)  # a mirrored exponential


@pytest.mark.parametrize("shape", [0.5, [0, 0.7], np.nan])
def test_a_shape_without_moments_is_refused(shape):
    with pytest.raises(InputError, match="shape must be"):
        with_shape(ANNUAL, shape)


@pytest.mark.parametrize(("dead_to_wind", "shape"), [(0, 0), (0.8, 0), (0, -0.06)])
def test_form_on_the_full_formula_is_a_little_under_quadrature(dead_to_wind, shape):
    """The notebook's break-even values are by FORM. Here the gantry's numbers are typed from the paper."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(7)
    r, d, *coefficients = np.meshgrid(*[nodes] * 6, sparse=True)
    weight = np.prod(np.meshgrid(*[weights / weights.sum()] * 6), axis=0)
    spread = np.sqrt(np.log(1 + 0.113**2))
    room = 1.22 * (1.25 * dead_to_wind + 1.3) / 0.9 * np.exp(spread * r - spread**2 / 2)
    room = room - 1.05 * dead_to_wind * (1 + 0.1 * d)
    for u, cov in zip(coefficients, (0.05, 0.12, 0.16, 0.11), strict=True):
        room = room / (1 + cov * u)
    annual = with_shape(ANNUAL, shape)
    exact = index_of(np.sum(weight * (1 - annual.cdf(30 * np.sqrt(room)) ** 50)))

    paper = printed("wind_load_calibration")
    gantry = replace(Structures.of(paper).only("gantry"), dead_to_wind=dead_to_wind)
    largest = gev_maximum_of(annual, 50) if shape else maximum_of(ANNUAL, 50)
    beta = form(full_margin, full_support(gantry, Loads.of(paper), largest, 30, 1.3)).beta
    assert 0 < exact - beta < 0.07
