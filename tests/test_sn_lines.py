"""S-N lines with a knee or a fatigue limit: in Miner's sum, and in the fit."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from betabook.distributions import Weibull
from betabook.errors import AccuracyWarning, InputError
from betabook.fatigue import equivalent_range, miner_sum, spectrum_equivalent_range
from betabook.fatigue_fits import fit_sn_curve
from betabook.sn_lines import Bend

pytestmark = pytest.mark.filterwarnings("error::betabook.errors.AccuracyWarning")
LEVELS = [80.0, 90, 105, 130, 160, 200]


@pytest.mark.parametrize(
    ("bend", "damage"),
    [
        (Bend(), 0.7439605143377332),
        (Bend(knee_range=52, second_slope=5), 0.3617679604197359),
        (Bend(fatigue_limit=52), 0.1974055530268548),
    ],
)
def test_damage_against_pylife(bend, damage):
    """pyLife 2.3.1, WoehlerCurve with k_1=3, SD=52, ND=5e6: miner_elementary, miner_haibach and miner_original."""
    ranges, counts = [120, 80, 52, 40, 25, 10], [1e4, 1e5, 5e5, 2e6, 1e7, 1e8]
    assert miner_sum(ranges, counts, 3, bend) / (5e6 * 52**3) == pytest.approx(damage, rel=1e-12)


def test_a_rayleigh_spectrum_over_a_limit_in_closed_form():
    """With shape 2 and slope 2, S² is exponential, and its mean over L² is (L² + θ²) exp(−L² / θ²)."""
    found = spectrum_equivalent_range(Weibull(shape=2, scale=10), 2, Bend(fatigue_limit=25))
    assert found**2 == pytest.approx(725 * np.exp(-6.25))


@pytest.mark.parametrize("scale", [1, 12, 500])
def test_a_spectrum_with_both_bends_against_quadrature(scale):
    bend = Bend(fatigue_limit=20, knee_range=40, second_slope=5)
    density = stats.weibull_min(1.3, scale=scale).pdf
    under = np.linspace(20, 40, 4001)
    above = np.geomspace(40, 40 + 40 * scale, 4001)
    weight = integrate.simpson(under**5 / 40**2 * density(under), x=under)
    weight += integrate.simpson(above**3 * density(above), x=above)
    found = spectrum_equivalent_range(Weibull(shape=1.3, scale=scale), 3, bend)
    assert found**3 == pytest.approx(weight, rel=1e-6, abs=0)


def test_cycles_under_the_limit_are_counted_but_do_no_damage():
    assert equivalent_range([10, 40], [7, 1], 3, Bend(fatigue_limit=15)) == pytest.approx(20)


def series(form, size=30, seed=0):
    """Tests of slope 5 at high stress, stopped at ten million cycles."""
    rng, stress = np.random.default_rng(seed), np.resize(LEVELS, size)
    longer = {
        "straight": 1,
        "knee": np.maximum(110 / stress, 1) ** 6,
        "limit": np.where(stress < rng.lognormal(np.log(90), 0.1, size), np.inf, 1),
    }
    life = 1e6 * (100 / stress) ** 5 * rng.lognormal(0, 0.4, size) * longer[form]
    return stress, np.minimum(life, 1e7), life > 1e7


@pytest.mark.parametrize(("model", "bend"), [("knee", [np.log(110), 11]), ("limit", [np.log(90), np.log(0.1)])])
@pytest.mark.parametrize("slope", [None, 5])
def test_a_bend_is_recovered(model, bend, slope):
    fit = fit_sn_curve(*series(model, 300), slope, model=model)
    errors = fit.covariance.diagonal() ** 0.5
    assert np.all(abs(fit.values - [np.log(1e16), 5, np.log(0.4), *bend]) <= 3 * errors + 1e-9)
    assert errors[1] < 0.25 and errors[3] < 0.05
    assert fit.draws().std(axis=1) == pytest.approx(errors, rel=0.1, abs=1e-6)


@pytest.mark.parametrize("model", ["knee", "limit"])
def test_the_line_maximises_a_likelihood_written_with_scipy(model):
    stress, cycles, run_out = series(model)
    values, x = fit_sn_curve(stress, cycles, run_out, model=model).values, np.log(stress)

    def unlikelihood(line):
        mean, can_fail = line[0] - line[1] * x, 1
        if model == "knee":
            mean = mean + (values[4] - line[1]) * np.maximum(values[3] - x, 0)
        else:
            can_fail = stats.norm.cdf(x, values[3], np.exp(values[4]))
        life = np.log(cycles), mean, np.exp(line[2])
        return -np.log(np.where(run_out, 1 - can_fail * stats.norm.cdf(*life), can_fail * stats.norm.pdf(*life))).sum()

    assert optimize.minimize(unlikelihood, values[:3]).x == pytest.approx(values[:3], abs=0.01)


@pytest.mark.parametrize("form", ["knee", "limit"])
def test_a_straight_line_through_a_bend_warns_and_names_the_model(form):
    with pytest.warns(AccuracyWarning, match=f'the slope is .* model="{form}"'):
        assert fit_sn_curve(*series(form, 60)).values[1] > 5.8
    with pytest.warns(AccuracyWarning, match="the scatter of ln N"):
        fit_sn_curve(*series(form, 60), slope=5)


def test_the_wrong_bend_warns_too():
    with pytest.warns(AccuracyWarning, match='model="knee"'):
        fit_sn_curve(*series("knee", 120), model="limit")


def test_straight_tests_give_no_warning():
    for seed in range(5):
        stress, cycles, run_out = series("straight", seed=seed)
        least_squares = -np.polyfit(np.log(stress), np.log(cycles), 1)[0]
        assert fit_sn_curve(stress, cycles, run_out).values[1] == pytest.approx(least_squares, abs=0.05)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Bend(knee_range=30), "go together"),
        (lambda: Bend(fatigue_limit=np.nan), "fatigue_limit"),
        (lambda: Bend(fatigue_limit=40, knee_range=30, second_slope=5), "must not exceed"),
        (lambda: miner_sum(10, 1, 3, Bend(knee_range=30, second_slope=0.2)), "at least the first slope"),
        (lambda: fit_sn_curve(*series("knee"), model="bilinear"), "model must be"),
        (lambda: fit_sn_curve(*series("straight"), model="limit"), "needs run-outs"),
        (lambda: fit_sn_curve(*series("straight", 5), model="knee"), "at least 6 failures"),
        (lambda: fit_sn_curve([1, 2] * 3, [9, 2, 8, 1, 7, 3], [False] * 6, model="knee"), "3 stresses"),
        (lambda: fit_sn_curve([1, 2, 3], [9, 2], [False] * 3), "equally long"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
