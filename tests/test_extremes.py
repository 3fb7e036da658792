import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from betabook import Gumbel, InputError
from betabook.extremes import (
    block_maxima,
    fit_gev,
    fit_gumbel,
    fit_gumbel_paper,
    four_methods,
    gev_maximum_of,
    maximum_of,
    modal_maximum,
    normal_maximum,
)
from betabook.inference import anderson_darling, central_95, four_methods_interval, linear_trend, plausible_gumbels

DAYS = np.arange(935) * 34 // 935


def test_maximum_of_many_periods_is_a_power_of_the_cdf():
    x, gumbel, gev = np.linspace(15, 22, 8), Gumbel(13, 2), stats.genextreme(0.1, 12, 2)
    assert maximum_of(gumbel, 50).cdf(x) == pytest.approx(gumbel.cdf(x) ** 50)
    assert gev_maximum_of(gev, 50).cdf(x) == pytest.approx(gev.cdf(x) ** 50)


def test_normal_maximum_approaches_the_exact_quantile():
    assert normal_maximum(1e6).mode == pytest.approx(stats.norm.isf(1e-6), abs=0.02)


@pytest.mark.parametrize("tail", [1, 0.2])
def test_probability_paper_line_is_the_regression_of_z_on_x(tail):
    x = np.sort(np.random.default_rng(0).normal(100, 5, 200))
    z, kept = stats.gumbel_r.ppf(np.arange(1, 201) / 201), int(200 * tail)
    intercept, slope = sm.OLS(z[-kept:], sm.add_constant(x[-kept:])).fit().params
    line = fit_gumbel_paper(x[::-1], tail)
    assert (line.mode, line.scale) == pytest.approx((-intercept / slope, 1 / slope))


def test_each_method_is_right_on_the_traffic_it_assumes():
    rng, trains = np.random.default_rng(0), 935 / 34 * 36500
    gumbel = four_methods(rng.gumbel(100, 2, (200, 935)), DAYS, 36500)
    assert [gumbel[f"Method {n}"].mean() for n in (1, 3)] == pytest.approx([100 + 2 * np.log(trains)] * 2, rel=0.005)
    assert gumbel["Method 4"].mean() == pytest.approx(stats.gumbel_r.ppf(0.95 ** (34 / 935), 100, 2), rel=0.003)
    normal = four_methods(rng.normal(100, 2, (200, 935)), DAYS, 36500)
    assert normal["Method 2"].mean() == pytest.approx(stats.norm.isf(1 / trains, 100, 2), rel=0.001)


def test_limits_of_the_methods_are_as_wide_as_their_scatter():
    records = np.random.default_rng(1).gumbel(100, 2, (300, 935))
    limits = four_methods_interval(records[:30], DAYS, 36500)
    for method, values in four_methods(records, DAYS, 36500).items():
        assert np.mean(limits[method][1] - limits[method][0]) == pytest.approx(2 * 1.96 * values.std(), rel=0.2)


def test_a_record_too_small_for_a_method_gives_nan():
    values = four_methods(np.array([1.0, 2, 4, 3]), np.array([0, 0, 1, 1]), 36500)
    assert list(np.isnan(list(values.values()))) == [False, False, True, True]
    with pytest.raises(InputError, match="not all equal"):
        fit_gumbel([2, 2, 2])


def test_return_level_limits_cover_95_percent_with_ten_values():
    fits = fit_gumbel(np.random.default_rng(5).gumbel(12, 2, (2000, 10)))
    low, high = central_95(modal_maximum(plausible_gumbels(fits, 10), 50))
    assert np.mean((low < 12 + 2 * np.log(50)) & (12 + 2 * np.log(50) < high)) == pytest.approx(0.95, abs=0.02)


def test_anderson_darling_against_scipy_and_under_both_hypotheses():
    rng = np.random.default_rng(0)
    sample = rng.gumbel(10, 2, 45)
    known = {"loc": fit_gumbel(sample).mode, "scale": fit_gumbel(sample).scale}
    expected = stats.goodness_of_fit(stats.gumbel_r, sample, known_params=known, n_mc_samples=9).statistic
    assert anderson_darling(sample)[0] == pytest.approx(expected)
    assert stats.kstest([anderson_darling(rng.gumbel(size=30), 500)[1] for _ in range(100)], "uniform").pvalue > 0.01
    assert anderson_darling(-rng.gumbel(size=100))[1] < 0.01


def test_trend_and_gev_and_blocks():
    rng = np.random.default_rng(0)
    values = rng.normal(size=30)
    line = stats.linregress(np.arange(1990, 2020), values)
    assert linear_trend(np.arange(1990, 2020), values) == pytest.approx((line.slope, line.pvalue))
    assert fit_gev(stats.genextreme.rvs(-0.2, 10, 2, 3000, random_state=rng)).args == pytest.approx(
        (-0.2, 10, 2), abs=0.1
    )
    assert np.array(block_maxima(np.array([2, 1, 2]), [5, 7, 6])).tolist() == [[1, 2], [7, 6]]


@pytest.mark.parametrize("tail", [1.0, 0.2, 0.001])
def test_limits_of_methods_1_and_2_are_those_of_plain_resampling(tail):
    effects, days = np.random.default_rng(1).gumbel(500, 20, (2, 400)), np.arange(400) // 20
    rng = np.random.default_rng(0)
    plain = [four_methods(effects[:, rng.integers(400, size=400)], days, 36_500, tail) for _ in range(200)]
    limits = four_methods_interval(effects, days, 36_500, tail)
    for method in ("Method 1", "Method 2"):
        assert limits[method] == pytest.approx(central_95([one[method] for one in plain]), rel=1e-9)
