import math
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from problems import standard
from scipy import integrate, stats
from scipy.special import ndtr

from betabook import (
    AccuracyWarning,
    Gumbel,
    InputError,
    Lognormal,
    Normal,
    Uniform,
    cut_set_system,
    ditlevsen_bounds,
    parallel_system,
    series_system,
)
from betabook.reliability.system_bounds import narrow_bounds, simple_bounds

THREE = [lambda x1: 1 - x1, lambda x2: 1.5 - x2, lambda x3: 2 - x3]


def agrees(result, exact):
    return result.sampled.converged and abs(result.sampled.pf - exact) < 4 * result.sampled.std_error


def test_a_pair_in_series_with_a_third():
    a, b, c = ndtr([-1, -1.5, -2])
    exact = a * b + c - a * b * c
    result = cut_set_system(THREE, [[0, 1], [2], [2, 0]], standard(3))
    assert result.component_beta == pytest.approx([1, 1.5, 2])
    assert result.simple_bounds == pytest.approx((c, b + c))
    assert result.ditlevsen_bounds == pytest.approx((exact, exact))
    assert agrees(result, exact)
    assert "component 2" in repr(result)


def test_a_rare_joint_failure_of_modes_in_very_different_units():
    modes = [lambda x1: 1e9 * (4 - x1), lambda x2: 1e-6 * (3.5 - x2), lambda x3: 3 - x3]
    exact = ndtr([-4, -3.5, -3]).prod()
    result = parallel_system(modes, standard(3))
    assert result.ditlevsen_bounds == pytest.approx((exact, exact), rel=1e-4, abs=0)
    assert agrees(result, exact)


def test_strength_in_newton_metres_and_deflection_in_metres():
    variables = {
        "fy": Lognormal(300e6, cov=0.07),
        "m": Gumbel(8e4, cov=0.2),
        "e": Lognormal(2.1e11, cov=0.05),
        "p": Gumbel(2e4, cov=0.2),
    }

    def by_quadrature(resistance, per_unit, load):
        def density(u):
            return stats.norm.pdf(u) * variables[load].to_scipy().sf(per_unit * variables[resistance].from_standard(u))

        return integrate.fixed_quad(density, -8, 8, n=80)[0]

    yields, sags = by_quadrature("fy", 5e-4, "m"), by_quadrature("e", 0.02 * 48 * 8e-5 / 6**3, "p")
    modes = [lambda fy, m: fy * 5e-4 - m, lambda e, p: 0.02 - p * 6**3 / (48 * e * 8e-5)]
    assert agrees(series_system(modes, variables, max_evaluations=400_000), yields + sags - yields * sags)
    assert agrees(parallel_system(modes, variables, max_evaluations=50_000), yields * sags)


def test_the_portal_frame_of_openturns():
    """Its t_SystemFORM_std.py gives 0.00418394, and 2 million samples by OpenTURNS 1.28 give 0.00418."""
    moments = ["m1", "m2", "m3", "m4", "m5"]
    variables = dict.fromkeys(moments, Normal(200, 30)) | {"h": Normal(60, 30), "v": Normal(60, 15)}
    correlation = {(a, b): 0.5 for a in moments for b in moments if a < b}
    modes = [
        lambda m1, m2, m4, m5, h: m1 + m2 + m4 + m5 - 5 * h,
        lambda m2, m3, m4, v: m2 + 2 * m3 + m4 - 5 * v,
        lambda m1, m3, m4, m5, h, v: m1 + 2 * m3 + 2 * m4 + m5 - 5 * h - 5 * v,
        lambda m1, m2, m4, m5: 400 - (m1 + m2 + m4 + m5),
        lambda m2, m3, m4: 350 - (m2 + 2 * m3 + m4),
        lambda m1, m3, m4, m5: 750 - (m1 + 2 * m3 + 2 * m4 + m5),
    ]
    result = cut_set_system(
        modes, [[i, 3, 4, 5] for i in range(3)], variables, correlation=correlation, max_evaluations=50_000
    )
    assert result.ditlevsen_bounds[0] < 0.00418394 < result.ditlevsen_bounds[1]
    assert agrees(result, 0.00418394)


@pytest.mark.parametrize("seed", range(8))
def test_bounds_hold_for_planes_with_correlations_of_either_sign(seed):
    rng = np.random.default_rng(seed)
    normals = rng.standard_normal((5, 4)) + seed % 3
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    beta = rng.uniform(-1, 1.5, 5)
    cut_sets = [frozenset(rng.choice(5, rng.integers(2, 5), replace=False)) for _ in range(1 + seed % 4)]
    failed = normals @ rng.standard_normal((4, 40_000)) > beta[:, None]
    pf = np.any([failed[list(members)].all(axis=0) for members in cut_sets], axis=0).mean()
    error = 4 * np.sqrt((pf + 1e-4) / 40_000)
    for low, high in simple_bounds(beta, cut_sets), narrow_bounds(beta, normals @ normals.T, cut_sets):
        assert low - error <= pf <= high + error


def test_a_negatively_correlated_pair_keeps_its_digits():
    exact = integrate.quad(lambda u: stats.norm.pdf(u) * ndtr((-0.8 * u - 3) / 0.6), 3, 6, epsabs=0)[0]
    bounds = narrow_bounds(np.array([3.0, 3.0]), np.array([[1, -0.8], [-0.8, 1]]), [frozenset([0, 1])])
    assert bounds == pytest.approx((exact, exact), rel=1e-6, abs=0)


def test_bounds_that_the_sample_refutes_are_withheld():
    exact = integrate.quad(lambda u: stats.norm.pdf(u) * ndtr(0.2 * u**2 - 2), 2, 9)[0]
    with pytest.warns(AccuracyWarning, match="outside the bounds"):
        result = parallel_system([lambda x1: 2 - x1, lambda x1, x2: 2 - x2 - 0.2 * x1**2], standard(2))
    assert np.isnan(result.ditlevsen_bounds).all()
    assert result.simple_bounds[0] <= exact <= result.simple_bounds[1]
    assert agrees(result, exact)


def test_a_rough_sample_can_refute_bounds_too():
    modes = [lambda x1: 3 - x1, lambda x1, x2: 2 - x2 + 0.2 * x1**2]
    with pytest.warns(AccuracyWarning):
        result = parallel_system(modes, standard(2), max_evaluations=20_000)
    assert not result.sampled.converged
    assert np.isnan(result.ditlevsen_bounds).all()


def test_a_mode_that_cannot_fail_and_one_for_single_numbers():
    variables = {"x": Normal(0, 1), "y": Uniform(1, 2)}
    result = series_system([lambda x: 2 - math.exp(x), lambda y: y], variables, max_evaluations=10_000)
    assert np.isnan([result.component_beta[1], *result.simple_bounds, *result.ditlevsen_bounds]).all()
    assert agrees(result, ndtr(-np.log(2)))


def test_no_mode_is_called_more_often_than_allowed():
    calls = Counter()

    def mode(name):
        def g(**x):
            calls[name] += np.size(x[name])
            return 1 - x[name]

        return g

    with pytest.warns(AccuracyWarning):
        parallel_system([mode("x1"), mode("x2")], standard(2), max_evaluations=2000, target_cov=1e-4)
    assert 1000 < max(calls.values()) <= 2000
    with pytest.raises(InputError, match="leaves nothing for sampling"):
        series_system(THREE, standard(3), max_evaluations=3)


def test_few_calls_still_see_every_cut_set():
    modes = [lambda x1: 1e9 * (3.5 - x1), lambda x2: 1e-6 * (3.5 - x2), lambda x3: 5.3 - x3]
    result = cut_set_system(modes, [[0, 1], [2]], standard(3), max_evaluations=5000, target_cov=0.1)
    assert agrees(result, ndtr(-3.5) ** 2 + ndtr(-5.3))
    assert "each cut set" in result.sampled.method


def test_only_a_variable_that_no_mode_takes_is_reported():
    with pytest.warns(AccuracyWarning, match="x4") as caught:
        series_system(THREE, standard(4))
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("cut_sets", "cause"),
    [
        ([0, 1, 2], "list of lists"),
        ([], "one or more cut sets"),
        ([[0, 1, 2], []], "one or more components"),
        ([[1, 2], [3]], "from 0 to 2"),
        ([[0, 1], [-1]], "from 0 to 2"),
        ([[True, False, True]], "from 0 to 2"),
        ([[1, 2]], "limit state 0 is in no cut set"),
    ],
)
def test_bad_cut_sets(cut_sets, cause):
    with pytest.raises(InputError, match=cause):
        cut_set_system(THREE, cut_sets, standard(3))


def test_ditlevsen_bounds_match_labels():
    beta = pd.Series({"a": 2.0, "b": 2.5, "c": 3.0})
    rho = pd.DataFrame([[1, 0.9, 0], [0.9, 1, 0.2], [0, 0.2, 1]], beta.index, beta.index)
    by_position = ditlevsen_bounds(beta.to_numpy(), rho.to_numpy())
    assert ditlevsen_bounds(beta, rho.loc[list("cab"), list("bac")]) == pytest.approx(by_position)
    with pytest.raises(InputError, match="different labels"):
        ditlevsen_bounds(beta.rename({"a": "z"}), rho)


def test_a_mode_that_only_looks_vectorised():
    variables = {"r": Normal(10, 1), "s": Normal(7, 1), "a": Normal(10, 4), "b": Normal(10, 4)}
    modes = [lambda r, s: r - s, lambda a, b: np.mean([a, b]) - 5]
    exact = 1 - ndtr(3 / 2**0.5) * ndtr(5 / 8**0.5)
    assert agrees(series_system(modes, variables, max_evaluations=8000, target_cov=0.1), exact)


def test_a_mode_whose_output_is_rounded():
    modes = [lambda x1: 2 - x1, lambda x1, x2: 103 - float(f"{100 + x1 + x2:.6g}")]
    result = series_system(modes, standard(2), max_evaluations=8000, target_cov=0.1)
    exact = ditlevsen_bounds([2, 3 / 2**0.5], [[1, 0.5**0.5], [0.5**0.5, 1]])
    assert result.ditlevsen_bounds == pytest.approx(exact, rel=0.01)
