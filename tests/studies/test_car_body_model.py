"""The car body's closed forms, against cases worked by hand, quadrature and FORM."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

from betabook import InputError, Lognormal, Normal, Weibull, form
from betabook.fatigue import weibull_spectrum
from betabook.studies.car_body.model import Body, log_margin, normal_index, normal_margin

WELD = {"constant": 1e12, "cycles": 1e6, "spectrum": Weibull(shape=1, scale=2), "slope": 3, "transfer": 10}


def test_a_normal_margin_worked_by_hand():
    margin = normal_margin(Normal(50, 4), Normal(35, 3))
    assert (margin.mean, margin.std) == pytest.approx((15, 5))
    assert normal_index(Normal([50, 35, 30], 4), Normal(35, 3)) == pytest.approx([3, 0, -1])


@pytest.mark.parametrize("mean", [20, 45, 70])
def test_the_normal_index_gives_the_chance_that_the_load_is_the_greater(mean):
    pf, _ = quad(lambda x: stats.norm.cdf(x, mean, 6) * stats.norm.pdf(x, 30, 7), -40, 100, epsabs=0)
    assert normal_index(Normal(mean, 6), Normal(30, 7)) == pytest.approx(stats.norm.isf(pf))


def test_a_log_margin_worked_by_hand():
    """Exponential stress ranges with a mean of 20 have a mean cube of 6 × 20³, so Miner's sum is 0.048."""
    assert log_margin(**WELD) == pytest.approx(-np.log(0.048) / 3)
    assert np.sign(log_margin(**WELD | {"cycles": [2.08e7, 2.09e7]})).tolist() == [1, -1]


@pytest.mark.parametrize(("shape", "slope"), [(0.8, 3), (1.5, 4), (3, 7.5)])
def test_the_log_margin_is_miners_sum_in_another_form(shape, slope):
    density = stats.weibull_min(shape, scale=2).pdf
    damage, _ = quad(lambda p: 1e6 * density(p) * (10 * p) ** slope / 1e12, 0, np.inf, epsabs=0)
    margin = log_margin(1e12, 1e6, Weibull(shape=shape, scale=2), slope, 10)
    assert np.exp(-slope * margin) == pytest.approx(damage)


def test_form_on_the_log_margin_finds_the_index_that_the_body_was_designed_for():
    constant, cycles, targets = Lognormal(1e13, cov=0.6), Lognormal(3e6, cov=0.3), np.array([1, 3, 5])
    body = Body(constant, 3.5, cycles, weibull_spectrum(4, 0.95, 1.2), 0.15)

    def margin(c, n, p0, transfer):
        return log_margin(c, n, weibull_spectrum(p0, 0.95, 1.2), 3.5, transfer)

    variables = {"c": constant, "n": cycles, "p0": Lognormal(4, cov=0.15), "transfer": body.required_transfer(targets)}
    assert form(margin, variables).beta == pytest.approx(targets, abs=1e-5)


@pytest.mark.parametrize("name", ["constant", "cycles", "slope", "transfer"])
@pytest.mark.parametrize("value", [0, -1, np.nan])
def test_the_log_margin_names_a_value_that_is_not_positive(name, value):
    with pytest.raises(InputError, match=name):
        log_margin(**WELD | {name: value})
