"""Small budgets, for limit states that take long to evaluate."""

import warnings

import numpy as np
import pytest
from problems import HARD, PUBLIC, standard
from scipy import integrate, stats

from betabook import AccuracyWarning, Lognormal, failure_probability, form
from betabook.reliability import progress


@pytest.mark.parametrize("name", ["RP8", "RP22", "RP107", "axial beam", "Gayton hat", "R − S²", "undamped oscillator"])
def test_500_calls_are_enough_for_one_design_point(name):
    g, variables, reference, error = PUBLIC[name]
    estimate = failure_probability(g, variables, max_evaluations=500)
    assert estimate.converged and estimate.cov <= 0.05 and estimate.evaluations <= 500
    assert abs(estimate.pf - reference) < 4 * np.hypot(estimate.std_error, error)
    assert "one failure region only" in str(estimate)


def test_the_intervals_of_line_sampling_hold():
    g, variables, reference, _ = PUBLIC["RP22"]
    intervals = [failure_probability(g, variables, max_evaluations=500, seed=seed).interval for seed in range(80)]
    assert stats.binomtest(sum(low <= reference <= high for low, high in intervals), 80, 0.95, "less").pvalue > 0.005
    assert np.median([high / low for low, high in intervals]) < 1.25


def test_two_skewed_loads_against_quadrature():
    a, b = Lognormal(1, cov=0.5), Lognormal(1, cov=0.45)
    exact = integrate.quad(lambda x: b.pdf(x) * (1 - a.cdf(7 - x)), 0, 30, points=[1, 6, 7], epsrel=1e-4)[0]
    for seed in range(5):
        estimate = failure_probability(lambda a, b: 7 - a - b, {"a": a, "b": b}, max_evaluations=500, seed=seed)
        assert estimate.converged and abs(estimate.pf - exact) < 4 * estimate.std_error


def test_lines_through_a_rounded_model():
    estimate = failure_probability(lambda x1, x2: round(4 - x1 - x2, 3), standard(2), max_evaluations=500)
    assert estimate.converged and estimate.pf == pytest.approx(stats.norm.sf(4 / 2**0.5), rel=0.02)


@pytest.mark.parametrize("name", ["RP25", "RP33", "RP75", "RP111", "four branches", "sphere", "small ball"])
def test_what_500_calls_cannot_do_is_said(name):
    with pytest.warns(AccuracyWarning):
        assert not failure_probability(*(PUBLIC | HARD)[name][:2], max_evaluations=500).converged


def test_monte_carlo_is_used_where_the_budget_allows():
    g, variables, reference, _ = PUBLIC["RP75"]
    estimate = failure_probability(g, variables, max_evaluations=60_000)
    assert estimate.method == "Monte Carlo" and abs(estimate.pf - reference) < 4 * estimate.std_error


@pytest.mark.parametrize("budget", [1, 2, 10, 60, 500, 1500, 20_000, 100_000])
@pytest.mark.parametrize("takes_arrays", [True, False])
def test_the_budget_counts_every_call(budget, takes_arrays):
    points = []

    def g(x1, x2):
        points.append(np.size(x1))
        return 3.3 - (x1 if takes_arrays or budget > 20_000 else float(x1)) + 0.1 * x2**2

    with warnings.catch_warnings(action="ignore"):
        estimate = failure_probability(
            g, standard(2), target_cov=0.005 if budget < 20_000 else 0.002, max_evaluations=budget
        )
    assert estimate.evaluations == sum(points) <= budget


def test_progress_is_shown_on_slow_work_only(monkeypatch, capsys):
    form(*PUBLIC["RP22"][:2])
    assert not capsys.readouterr().err
    seconds = iter(range(10_000))
    monkeypatch.setattr(progress, "perf_counter", lambda: next(seconds))
    form(*PUBLIC["RP22"][:2])
    assert "Limit state" in capsys.readouterr().err
