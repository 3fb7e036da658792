from collections import Counter

import numpy as np
import pytest
import rainflow
from scipy import stats

from betabook import ConvergenceError, InputError, Lognormal, form
from betabook.fatigue import (
    count_cycles,
    design_loop,
    equivalent_range,
    fatigue_strength,
    required_transfer,
    spectrum_equivalent_range,
    weibull_spectrum,
)
from betabook.fatigue_fits import fit_sn_curve, fit_spectrum, spectrum_of


def counted(history, gate=0):
    tally = Counter()
    for size, count in zip(*count_cycles(history, gate), strict=True):
        tally[round(size, 9)] += count
    return tally


@pytest.mark.parametrize(
    ("history", "cycles"),
    [
        ([1, -1, 1, -1, 1], {2: 2}),
        ([], {}),
        ([3], {}),
        ([3, 3, 3], {}),
        ([1, 2, 3, 4, 5], {4: 0.5}),
        ([0, 2, 2, 0], {2: 1}),
        ([0, 100, 30, 30.4, 30, 100, 0], {0.4: 1, 70: 1, 100: 1}),
        ([-2, 1, -3, 5, -1, 3, -4, 4, -2], {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}),
    ],
)
def test_cycles(history, cycles):
    assert counted(history) == cycles


def test_turning_points_lose_no_cycle():
    history = np.random.default_rng(0).integers(0, 9, 200_000).astype(float)
    assert counted(history) == {size: count for size, count in rainflow.count_cycles(history) if size}


def test_gate_and_equivalent_range():
    assert counted([0, 100, 30, 30.4, 30, 100, 0], gate=1) == {70: 1, 100: 1}
    assert equivalent_range([1, 2], [6, 1], 3) == pytest.approx(2 ** (1 / 3))
    assert equivalent_range([], [], 3) == 0


@pytest.mark.parametrize(("shape", "slope"), [(0.7, 3), (1.5, 4.3), (3, 7)])
def test_spectrum_against_quadrature(shape, slope):
    spectrum = weibull_spectrum(4, 0.99, shape)
    assert spectrum.cdf(4) == pytest.approx(0.99)
    assert spectrum_equivalent_range(spectrum, slope) ** slope == pytest.approx(
        spectrum.to_scipy().expect(lambda p: p**slope)
    )


def test_required_transfer_meets_its_target_by_form():
    c, n, p = Lognormal(1e13, cov=0.6), Lognormal(4e6, cov=0.3), Lognormal(1.5, cov=0.15)
    k = required_transfer(fatigue_strength(c, n, 4), p, 3.5)
    assert form(lambda c, n, p: (c / n) ** 0.25 - k * p, {"c": c, "n": n, "p": p}).beta == pytest.approx(3.5)


def test_design_loop_stops_at_the_first_safe_size():
    assert design_loop(lambda t: 100 / t, 30, 1, 1) == [(1, 100), (2, 50), (3, 100 / 3), (4, 25)]
    with pytest.raises(ConvergenceError):
        design_loop(lambda t: 100, 30, 1, 1)


def test_weighted_spectrum_fit_against_scipy():
    rng = np.random.default_rng(0)
    ranges, counts = 2 * rng.weibull(1.4, 3000), rng.integers(1, 4, 3000)
    shape, _, scale = stats.weibull_min.fit(ranges.repeat(counts), floc=0)
    fitted = spectrum_of(fit_spectrum(ranges, counts).values)
    assert (fitted.shape, fitted.scale) == pytest.approx((shape, scale), rel=1e-4)
    asymptotic = np.array([0.608, 1.109 / 1.4**2]) / 3000
    assert fit_spectrum(ranges).covariance.diagonal() == pytest.approx(asymptotic, rel=0.08)


def specimens(rng, size):
    stress = rng.choice([40.0, 50, 80], size)
    life = np.exp(30 - 4 * np.log(stress) + rng.normal(0, 0.5, size))
    return stress, np.minimum(life, 3e6), life > 3e6


def test_run_outs_are_censored():
    stress, cycles, run_out = specimens(np.random.default_rng(0), 3000)
    fit = fit_sn_curve(stress, cycles, run_out)
    assert np.all(abs(fit.values - [30, 4, np.log(0.5)]) < 3 * fit.covariance.diagonal() ** 0.5)
    assert fit_sn_curve(stress, cycles, 0 * run_out).values[1] < 3.6  # what counting them as failures would give


def test_fixed_slope_against_scipy():
    stress, cycles, run_out = specimens(np.random.default_rng(1), 60)
    mean, std = stats.norm.fit(stats.CensoredData.right_censored(np.log(cycles * stress**4), run_out))
    assert fit_sn_curve(stress, cycles, run_out, 4).values == pytest.approx([mean, 4, np.log(std)], abs=1e-3)


def test_tests_that_cannot_give_a_curve():
    with pytest.raises(InputError, match="sn_slope"):
        fit_sn_curve([50] * 4, [1e5, 2e5, 3e5, 4e5], [False] * 4)
    with pytest.raises(ConvergenceError, match="without scatter"):
        fit_sn_curve([1, 2, 4], [64, 8, 1], [False] * 3)


@pytest.mark.parametrize("levels", [3, 20, 10**6])
def test_counting_in_passes_gives_the_cycles_of_the_standard(monkeypatch, levels):
    """Few levels make many ties, and small chunks many seams. Half cycles must stay halves."""
    monkeypatch.setattr("betabook.fatigue.CHUNK", 500)
    history = np.random.default_rng(levels).integers(0, levels, 5000).astype(float)
    expected = Counter((size, count) for size, _, count, *_ in rainflow.extract_cycles(history) if size)
    assert Counter(zip(*count_cycles(history), strict=True)) == expected
