"""The corrosion paper's model, against sampling and sums made without it."""

import numpy as np
import pytest

from betabook import studies
from betabook.corrosion import Growth, failure_times, gauge_probabilities
from betabook.errors import InputError
from betabook.records.shipped import printed
from betabook.studies.corrosion.model import CONSTANTS, Detail, Prices, break_even_premium, with_stress_scatter

PAPER = "corrosion_fatigue_cost"
DETAIL = Detail(slope=3, constant=4e11, constant_cov=0.45, damage=1, damage_cov=0.3)
PRICES = Prices(fees=np.array([0.02, 0.03]), management=0.01, disposal=600)


def lognormal(rng, mean, cov, size):
    variance = np.log(1 + cov**2)
    return rng.lognormal(np.log(mean) - variance / 2, variance**0.5, size)


def test_stress_scatter_agrees_with_sampling_the_stress():
    rng, size = np.random.default_rng(0), 200_000
    capacity = lognormal(rng, 4e11, 0.45, size) * lognormal(rng, 1, 0.3, size)
    sampled = np.mean(capacity < 20 * 5e9 * lognormal(rng, 1, 0.2, size) ** 3)
    pf = gauge_probabilities(Growth.none(), with_stress_scatter(DETAIL, 0.2).capacity, 5e9, 3, 20)[0]
    assert pf == pytest.approx(sampled, abs=4 * (sampled / size) ** 0.5)


def test_no_stress_scatter_changes_nothing():
    assert with_stress_scatter(DETAIL, 0) == DETAIL


@pytest.mark.parametrize("cov", [-0.1, np.nan])
def test_a_stress_scatter_that_cannot_be(cov):
    with pytest.raises(InputError, match="stress_cov"):
        with_stress_scatter(DETAIL, cov)


@pytest.mark.parametrize("every", [25, 5, np.inf])
def test_at_the_break_even_premium_both_bridges_cost_the_same(every):
    def total(steelwork, interval):
        paid = {year: 0.01 * steelwork + 70 * (year % interval == 0) for year in range(1, 101)}
        return 1.05 * steelwork + sum(cost / 1.04**year for year, cost in paid.items())

    premium = break_even_premium(PRICES, 2000, 100, 0.04, repair=70, every=every, instead_of=8)
    assert total(2000 * (1 + premium), every) == pytest.approx(total(2000, 8))


@pytest.mark.parametrize(("steelwork", "repair", "name"), [(0, 70, "steelwork"), (2000, -1, "repair")])
def test_a_premium_on_prices_that_cannot_be(steelwork, repair, name):
    with pytest.raises(InputError, match=name):
        break_even_premium(PRICES, steelwork, 100, 0.04, repair=repair, every=25, instead_of=8)


@pytest.mark.parametrize(("horizon", "demand"), [(0.5, 3e11), (1, 1e11), (8, 5e9), (30, 1e9)])
def test_the_screen_of_failure_times_loses_no_failure(horizon, demand):
    rng, size = np.random.default_rng(1), 20_000
    a, b, capacities = (lognormal(rng, mean, 0.5, size) for mean in (0.5, 0.8, 4e11))
    failed = demand * horizon * (1 + 0.2 * a * horizon**b) ** 3 > capacities
    times = failure_times(Growth(a, b, np.full(size, 1 / size)), capacities, demand, 3, horizon)
    assert times.size == failed.sum() > 100


def test_the_constants_are_those_of_aashto_in_other_units():
    """The values in 10⁸ ksi³ are those of CivilPy's implementation of the code."""
    ours = CONSTANTS | {"E": printed(PAPER)["t3.constant"]}
    in_ksi = {"B": 120, "C": 44, "D": 22, "E": 11}
    assert ours == pytest.approx({name: value * 1e8 * 6.894757**3 for name, value in in_ksi.items()}, rel=2e-3)


def test_the_default_inspection_cost_is_table_10_spread_over_the_years():
    annuity = (1 - 1.04**-100) / 0.04
    yearly = printed(PAPER)["t10.inspection.corrosion"] / annuity
    assert studies.BY_PAPER[PAPER].default("inspection_cost") == round(yearly)
