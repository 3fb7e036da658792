import math

import numpy as np
import pytest
from problems import PUBLIC, standard
from scipy import optimize, stats

from betabook import AccuracyWarning, ConvergenceError, Gumbel, InputError, Lognormal, Normal, Uniform, form, sorm
from betabook.reliability.problem import Space

RS = {"r": Normal(10, 1), "s": Normal(5, 1)}


def margin(r, s):
    return r - s


def test_linear_case_in_closed_form():
    result = form(margin, {"r": Normal(300, 30), "s": Normal(150, 40)})
    assert (result.beta, result.pf) == pytest.approx((3, stats.norm.sf(3)))
    assert result.alpha == pytest.approx({"r": -0.6, "s": 0.8})
    assert result.design_point == pytest.approx({"r": 246, "s": 246})
    assert result.partial_factors == pytest.approx({"r": 0.82, "s": 1.64})


def test_random_correlated_lognormals_in_closed_form():
    rng = np.random.default_rng(0)
    mean, (cr, cs), rho = (
        rng.uniform(0.3, 12, 20_000),
        rng.uniform(0.05, 0.6, (2, 20_000)),
        rng.uniform(-0.6, 0.8, 20_000),
    )
    variance = np.log1p(cr**2) + np.log1p(cs**2) - 2 * np.log1p(rho * cr * cs)
    exact = np.log(mean * np.sqrt((1 + cs**2) / (1 + cr**2))) / np.sqrt(variance)
    found = form(margin, {"r": Lognormal(mean, cov=cr), "s": Lognormal(1, cov=cs)}, correlation={("r", "s"): rho})
    assert exact.max() > 30 and exact.min() < -5
    assert found.beta == pytest.approx(exact, abs=1e-6)


@pytest.mark.parametrize("name", ["RP8", "RP28", "RP53", "Gayton hat", "damped oscillator", "undamped oscillator"])
def test_design_point_is_that_of_a_general_optimiser(name):
    g, variables, *_ = PUBLIC[name]
    result, space = form(g, variables), Space(variables)
    scale = abs(g(**space.to_physical(0 * result.u)))
    surface = {"type": "eq", "fun": lambda u: g(**space.to_physical(u)) / scale}
    nearest = optimize.minimize(lambda u: u @ u, result.u + 0.1, constraints=surface, tol=1e-12)
    assert result.beta == pytest.approx(nearest.fun**0.5, abs=1e-5)


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_units_do_not_matter(scale):
    variables = {"r": Lognormal(3 * scale, cov=0.1), "s": Gumbel(scale, cov=0.3)}
    assert form(margin, variables).beta == pytest.approx(
        form(margin, {"r": Lognormal(3, 0.3), "s": Gumbel(1, 0.3)}).beta
    )


def test_large_mean_with_small_scatter():
    assert form(lambda x: 1e9 + 3 - x, {"x": Normal(1e9, 1)}).beta == pytest.approx(3, abs=1e-4)


@pytest.mark.parametrize("variable", [Gumbel(1, 0.3), stats.gamma(2), stats.t(4), stats.weibull_min(1.5)])
@pytest.mark.parametrize("beta", [-8, 8, 12])
def test_far_tails(variable, beta):
    frozen = variable.to_scipy() if isinstance(variable, Gumbel) else variable
    limit = frozen.isf(stats.norm.sf(beta)) if beta > 0 else frozen.ppf(stats.norm.cdf(beta))
    assert form(lambda x: limit - x, {"x": variable}).beta == pytest.approx(beta, abs=1e-5)


def test_batch_from_parameters_constants_and_closures():
    k, means = np.array([1.0, 1.2, 1.5]), np.array([[9.0], [11.0]])
    exact = (means - 5 * k) / np.hypot(1, k)
    for r in (Normal(means, 1), stats.norm(means, 1)):
        assert form(lambda r, s, k: r - k * s, RS | {"r": r, "k": k}).beta == pytest.approx(exact)
        assert form(lambda r, s: r - k * s, RS | {"r": r}).beta == pytest.approx(exact)


def test_a_large_grid_keeps_its_shape_and_order():
    rows, columns = np.linspace(8, 12, 150)[:, None], np.linspace(4, 6, 100)
    result = form(margin, {"r": Normal(rows, 1), "s": stats.norm(loc=columns)})
    assert result.beta == pytest.approx((rows - columns) / 2**0.5)
    assert result.design_point["r"] == pytest.approx((rows + columns) / 2)


def shrinks_its_argument(r, s):
    r -= s
    return r


@pytest.mark.parametrize(
    "g",
    [
        lambda r, s: math.sqrt(r) - math.sqrt(s),
        lambda r, s: r - s if r > 0 else -1.0,
        lambda r, s: np.min([r, 1e9]) - s,  # runs on arrays, with the wrong result
        lambda r, s: np.column_stack([r, -s]).sum(axis=1),
        lambda r, s: r[:] - s[:],
        shrinks_its_argument,
    ],
)
def test_limit_states_however_they_are_written(g):
    assert form(g, RS).beta == pytest.approx(3.535534)
    assert form(g, RS | {"r": Normal([10, 11], 1)}).beta == pytest.approx([3.535534, 4.242641])


def test_unused_variables():
    with pytest.warns(AccuracyWarning, match="does not use 'x1'"):
        result = form(margin, RS | standard(6))
    assert result.pf == pytest.approx(2.034760e-4, rel=1e-5)
    assert result.alpha["x3"] == 0


@pytest.mark.parametrize("method", [form, sorm])
def test_the_mean_already_fails(method):
    result = method(lambda x: x - 0.8, {"x": Uniform(0, 1)})
    assert (result.beta, result.pf) == pytest.approx((-0.841621, 0.8), abs=1e-6)


def test_flat_at_the_origin():
    assert form(*PUBLIC["RP75"][:2]).beta == pytest.approx(6**0.5)


@pytest.mark.parametrize(
    ("g", "variables"),
    [
        (margin, {"r": Uniform(2, 3), "s": Uniform(0, 1)}),
        (lambda x1: np.exp(-x1), standard(1)),
        (lambda x1: (x1 - 2) ** 2, standard(1)),
        (lambda x1: 1.0 + 0 * x1, standard(1)),
    ],
)
def test_no_failure_domain(g, variables):
    with pytest.raises(ConvergenceError, match="no failure domain"):
        form(g, variables)


def test_a_member_that_fails_is_never_a_plain_number():
    variables = {"r": Uniform([0.5, 2], 3), "s": Uniform(0, 1)}
    with pytest.raises(ConvergenceError, match=r"1 of 2 members, the first at index \(1,\)"):
        form(margin, variables)
    result = form(margin, variables, on_failure="nan")
    assert list(result.converged) == [True, False]
    assert result.beta[0] == form(margin, {"r": Uniform(0.5, 3), "s": Uniform(0, 1)}).beta
    assert np.isnan([result.beta[1], result.pf[1], result.design_point["r"][1], result.alpha["s"][1]]).all()


def test_too_few_iterations():
    with pytest.raises(ConvergenceError, match="max_iterations=2"):
        form(*PUBLIC["RP8"][:2], max_iterations=2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: form(lambda r, q: r - q, RS), "takes 'q'"),
        (lambda: form(lambda r, s: r < s, RS), "must return a number"),
        (lambda: form(margin, {"r": 1, "s": 2}), "must be a distribution"),
        (lambda: form(margin, {"r": Normal([1, 2], 1), "s": Normal([1, 2, 3], 1)}), "does not broadcast"),
        (lambda: form(margin, RS, correlation={("r", "t"): 0.5}), "pair"),
        (lambda: form(margin, RS, correlation=[[1, 0.2], [0.5, 1]]), "symmetric"),
        (lambda: form(margin, dict.fromkeys("rs", Lognormal(1, 2)), correlation={("r", "s"): -0.9}), "cannot have"),
        (lambda: form(margin, RS | standard(1), correlation=1.9 * np.eye(3) - 0.9), "positive definite"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_nataf_samples_have_the_stated_correlation():
    space = Space({"a": Gumbel(1, 0.5), "b": Uniform(0, 1)}, [[1, -0.7], [-0.7, 1]])
    x = space.sample(400_000, np.random.default_rng(0))
    assert np.corrcoef(x["a"], x["b"])[0, 1] == pytest.approx(-0.7, abs=0.003)


def test_sorm_on_a_parabola_and_its_complement():
    g, variables, reference, _ = PUBLIC["RP22"]
    result = sorm(g, variables)
    assert result.curvatures == pytest.approx([0.4], abs=1e-5)
    assert abs(result.pf - reference) < 0.02 * reference < result.error
    assert sorm(lambda **x: -g(**x), variables).pf == pytest.approx(1 - result.pf)


def test_sorm_batch_equals_its_members():
    def curved(x1, x2, x3, k):
        return 3 - x1 + k * (x2**2 + x2 * x3)

    batch = sorm(curved, standard(3) | {"k": [[0.0, 0.1], [0.2, 0.3]]})
    assert batch.pf.ravel() == pytest.approx([sorm(curved, standard(3) | {"k": k}).pf for k in (0, 0.1, 0.2, 0.3)])


def test_sorm_refuses_where_it_does_not_apply():
    with pytest.raises(ConvergenceError, match="too sharply"):
        sorm(lambda x1, x2: 9 - x1**2 - x2**2, standard(2))
