"""Limit states as people write them: rounded, with modes in mixed units, or only seemingly vectorised."""

import math
import warnings
from functools import partial

import numpy as np
import pytest
from problems import PUBLIC, standard
from scipy import stats

from betabook import (
    AccuracyWarning,
    ConvergenceError,
    Gumbel,
    InputError,
    Lognormal,
    Normal,
    failure_probability,
    form,
    importance_sampling,
    monte_carlo,
    sorm,
)

pytestmark = pytest.mark.filterwarnings("error::betabook.AccuracyWarning")
RS = {"r": Lognormal(3, cov=0.1), "s": Gumbel(1, 0.3)}
BETA = 3.506  # of RS, by Pystra and OpenTURNS


def printed(value, digits):
    return float(f"{value:.{digits}g}")


@pytest.mark.parametrize("digits", [4, 5, 6, 7, 8, 10])
def test_rounded_output(digits):
    assert form(lambda r, s: r - printed(s, digits), RS).beta == pytest.approx(BETA, abs=2e-3)
    assert form(lambda r, s: printed(r / s, digits) - 1, RS).beta == pytest.approx(BETA, abs=3e-3)
    assert sorm(lambda r, s: r - printed(s, digits), RS).beta == pytest.approx(3.508, abs=0.015)


@pytest.mark.parametrize("g", [lambda r, s: np.float32(r) - np.float32(s), lambda r, s: r - np.round(s, 5)])
def test_rounded_batch(g):
    variables = RS | {"r": Lognormal(np.linspace(0.7, 5, 40), cov=0.1)}
    assert form(g, variables).beta == pytest.approx(form(lambda r, s: r - s, variables).beta, abs=2e-3)


@pytest.mark.parametrize("seed", range(20))
def test_very_coarse_or_noisy_output_is_right_or_loud(seed):
    rng = np.random.default_rng(seed)
    variables, noise = RS | {"r": Lognormal(rng.uniform(2, 4), cov=0.1)}, 10 ** rng.uniform(-9, -1.5)
    exact = form(lambda r, s: r - s, variables).beta
    digits = 2 + seed % 2
    # An error in g moves the surface itself, by the error over g's slope, which is at least 0.5 here.
    for g, error in (
        (lambda r, s: r - printed(s, digits), 5 * 10**-digits),
        (lambda r, s: r - s + noise * rng.uniform(-1, 1), noise),
    ):
        try:
            beta = form(g, variables).beta
        except (ConvergenceError, AccuracyWarning):
            continue
        assert beta == pytest.approx(exact, abs=0.005 + error / 0.5)


@pytest.mark.parametrize(("count", "capacity"), [(2, 2.9308463873364436), (4, 5.47), (10, 12), (15, 17.51)])
def test_sorm_on_rounded_sums_is_right_or_loud(count, capacity):
    loads = {f"x{i}": Lognormal(1, cov=0.2) for i in range(count)}
    smooth = sorm(lambda **x: capacity - sum(x.values()), loads).pf
    for decimals in (2, 3, 5):
        try:
            found = sorm(lambda **x: round(float(capacity - sum(x.values())), decimals), loads).pf  # noqa: B023
        except (ConvergenceError, AccuracyWarning):
            assert decimals < 5
            continue
        assert found == pytest.approx(smooth, rel=0.1)


def test_strong_curvature_is_not_taken_for_rounding():
    variables = {"x": Normal(10, 5), "y": Normal(10, 5)}
    assert form(lambda x, y: x**4 + 2 * y**4 - 20, variables).beta == pytest.approx(2.36545, abs=1e-4)  # by scipy
    assert sorm(lambda x, y: x**4 + 2 * y**4 - 20, variables).beta == pytest.approx(2.8648, abs=1e-3)


def test_each_of_two_skewed_loads_has_its_design_point():
    """b has the larger scatter and so draws the search first, but the nearer failure is by a alone."""
    variables = {"a": Lognormal(0.3, cov=1.0), "b": Normal(2, 1.2)}
    a = np.linspace(0.01, 8, 100_000)
    nearest = np.hypot(np.log(a / (0.3 / 2**0.5)) / np.log(2) ** 0.5, (8 - a - 2) / 1.2).min()
    assert form(lambda a, b: 8 - a - b, variables).beta == pytest.approx(nearest, abs=1e-4)


def test_modes_in_different_units():
    def beam(fy, M, E, P):
        return min(fy * 5e-4 - M, 0.02 - P * 6**3 / (48 * E * 8e-5))

    resistances = {"fy": Lognormal(300e6, cov=0.07), "E": Lognormal(2.1e11, cov=0.05)}
    variables = resistances | {"M": Gumbel(8e4, cov=0.2), "P": Gumbel(2e4, cov=0.2)}
    result, bending = form(beam, variables), {name: variables[name] for name in ("fy", "M")}
    assert sorm(beam, variables).beta == pytest.approx(sorm(lambda fy, M: fy * 5e-4 - M, bending).beta, abs=1e-3)
    assert result.beta == pytest.approx(2.765, abs=1e-3)
    assert result.alpha["P"] == 0 and result.alpha["M"] > 0.9


def random_modes(seed):
    """Two or three planes in units up to 1e12 apart, each over a few of six variables, and their distances."""
    rng = np.random.default_rng(seed)
    count = rng.integers(2, 4)
    normals = rng.standard_normal((count, 6)) * [rng.permutation(6) < rng.integers(1, 5) for _ in range(count)]
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    distances, units = rng.uniform(2, 6, count), 10 ** rng.uniform(-6, 6, count)
    return (lambda **x: min(units * (distances - normals @ list(x.values())))), distances


def test_random_modes_in_random_units():
    for g, distances in map(random_modes, range(60)):
        assert form(g, standard(6)).beta == pytest.approx(distances.min(), abs=2e-3)


def test_each_member_of_a_batch_finds_its_own_mode():
    second = np.linspace(2.1, 6.1, 9)
    result = form(lambda x1, x2, b: np.minimum(4 - x1, 1e6 * (b - x2)), standard(2) | {"b": second})
    assert result.beta == pytest.approx(np.minimum(4, second))


def test_a_second_region_that_matters_is_shown():
    result = form(lambda x1: min(3 - x1, 3.2 + x1), standard(1))
    assert result.next_beta == pytest.approx(3.2) and "another failure region, at β = 3.2" in str(result)
    assert "another" not in str(form(lambda r, s: r - s, RS))


def test_a_hidden_mode_of_correlated_variables():
    result = form(lambda x1, x2, x3: min(5 - x1, 1e6 * (5 - x2 - x3)), standard(3), correlation={("x2", "x3"): 0.5})
    assert result.beta == pytest.approx(5 / 3**0.5)


def test_a_nearer_failure_without_a_design_point_is_loud():
    with pytest.raises(ConvergenceError, match="x2 = 3"):
        form(lambda x1, x2: -1.0 if x2 > 3 else 5 - x1, standard(2))


def test_a_model_that_breaks_down_away_from_the_design_point():
    def fragile(r, s):
        if not (2 < r < 3.5 and s > 0.8):
            raise RuntimeError("the solver diverged")
        return r - s

    with pytest.warns(AccuracyWarning, match="raises an error or is NaN at r = 4.2"):
        assert form(fragile, RS).beta == pytest.approx(BETA, abs=1e-3)


@pytest.mark.parametrize("beta", [3, 4, np.array([1.5, 4])])
def test_a_breakdown_warns_only_if_it_is_nearer_than_the_design_point(beta):
    def margin(limit):
        return lambda x1, x2, beta: np.where(x1 > limit, np.nan, beta - x2)

    variables = standard(2) | {"beta": beta}
    with pytest.warns(AccuracyWarning, match=f"NaN at x1 = {0.98 * np.max(beta):.3g},"):
        form(margin(2), variables)
    assert form(margin(np.max(beta) + 0.1), variables).beta == pytest.approx(beta)


def test_own_step_gradient_and_start():
    def margin(r, s):
        return r - s

    plain = form(margin, RS)
    assert form(lambda r, s: r - printed(s, 5), RS, step=0.05).beta == pytest.approx(BETA, abs=1e-3)
    for gradient in (lambda: {"s": -1, "r": 1}, lambda r, s: [1, -1]):
        result = form(margin, RS, gradient=gradient)
        assert result.beta == pytest.approx(plain.beta) and result.evaluations < plain.evaluations
    batch = RS | {"r": Lognormal([3, 4], cov=0.1)}
    assert form(margin, batch, gradient=lambda: (1, -1)).beta == pytest.approx([BETA, 4.400], abs=1e-3)
    correlated = form(margin, RS, correlation={("r", "s"): 0.3})
    assert form(margin, RS, correlation={("r", "s"): 0.3}, start=correlated.design_point).iterations == 0
    assert form(lambda x1: 9 - x1**2, standard(1), start={"x1": -2}).design_point["x1"] == pytest.approx(-3)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"gradient": lambda: (1, -2)}, ConvergenceError, "gradient does not match .* for s"),
        ({"gradient": lambda: {"r": 1}}, InputError, "one derivative for each"),
        ({"start": {"r": -1}}, InputError, "cannot take"),
        ({"start": {"q": 1}}, InputError, "start must be"),
        ({"step": 30}, InputError, "standard deviations"),
        ({"vectorized": "yes"}, InputError, "vectorized must be"),
    ],
)
def test_bad_options_are_named(options, error, message):
    with pytest.raises(error, match=message):
        form(lambda r, s: r - s, RS, **options)


def test_a_reduction_that_only_looks_vectorised():
    variables = {"r1": Normal(10, 1), "r2": Normal(12, 1), "s": Normal([4, 5, 6], 1)}
    assert form(lambda r1, r2, s: np.min([r1, r2]) - s, variables).beta == pytest.approx(np.array([6, 5, 4]) / 2**0.5)


def seldom(r, s, a, b):
    return np.minimum(r - s, 10 * (np.mean([a, b]) - 5))


def test_a_reduction_in_a_branch_that_governs_one_member():
    means = np.linspace(30, 9, 50)
    variables = {"r": Normal(10, 1), "s": Normal(5.5, 1), "a": Normal(means, 3), "b": Normal(means, 3)}
    assert form(seldom, variables).beta == pytest.approx(np.minimum(4.5 / 2**0.5, (means - 5) / 4.5**0.5))


@pytest.mark.parametrize(("method", "options"), [(monte_carlo, {"samples": 20_000}), (failure_probability, {})])
def test_a_reduction_in_a_branch_that_seldom_governs(method, options):
    variables = {"r": Normal(10, 1), "s": Normal(5.5, 1), "a": Normal(10, 3), "b": Normal(10, 3)}
    exact = 1 - stats.norm.cdf(4.5 / 2**0.5) * stats.norm.cdf(5 / 4.5**0.5)
    estimate = method(seldom, variables, **options)
    assert abs(estimate.pf - exact) < 4 * estimate.std_error


@pytest.mark.parametrize("vectorized", [True, False])
def test_vectorized_settles_it(vectorized):
    sizes = []
    monte_carlo(lambda x1: sizes.append(np.size(x1)) or 1 - x1, standard(1), samples=50, vectorized=vectorized)
    assert sizes == [1] + ([50] if vectorized else [1] * 50)


def test_np_vectorize_and_whole_number_constants():
    assert form(np.vectorize(lambda r, s: math.log(r / s)), RS).beta == pytest.approx(BETA, abs=1e-3)
    batch = form(lambda r, s, n: r - sum(s / n for _ in range(n)), RS | {"r": Lognormal([3, 3], cov=0.1), "n": 3})
    assert batch.beta == pytest.approx([BETA] * 2, abs=1e-3)
    batch = form(lambda r, s, n: r - sum(s * n**-1 for _ in range(n)), RS | {"n": [2, 3]})
    assert batch.beta == pytest.approx([BETA] * 2, abs=1e-3)
    assert form(lambda r, s, n: r - s * {"C1": 1}[f"C{n:d}"], RS | {"n": 1}).beta == pytest.approx(BETA, abs=1e-3)
    large = form(lambda r, s, n: r - s * np.power(10, n) / 1e20, RS | {"n": 20})
    assert large.beta == pytest.approx(BETA, abs=1e-3)


@pytest.mark.parametrize("method", [form, sorm, monte_carlo, importance_sampling, failure_probability])
def test_a_variable_that_is_ignored_is_named(method):
    for value in (0.5, Normal(0.5, 0.1)):
        with pytest.raises(AccuracyWarning, match="'wnid'"):
            method(lambda r, s, wind=0.0: r - s - wind, RS | {"wnid": value})
    for g in (lambda r, s, wind: r - s, lambda r, s, **_: r - s, partial(lambda k, r, s, wind: k * r - s, 1)):
        with pytest.raises(AccuracyWarning, match="'wind'"):
            method(g, RS | {"wind": 0.5})


@pytest.mark.parametrize("name", ["RP8", "RP22", "R − S²", "undamped oscillator"])
def test_every_call_is_counted(name):
    g, variables, *_ = PUBLIC[name]
    for method, options in ((form, {}), (failure_probability, {"max_evaluations": 100_000})):
        sizes = []
        with warnings.catch_warnings(action="ignore"):
            result = method(lambda **x: sizes.append(np.size(x["x1"])) or g(**x), variables, **options)  # noqa: B023
        assert result.evaluations == sum(sizes)
