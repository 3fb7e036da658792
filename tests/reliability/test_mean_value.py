import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from betabook import Gumbel, InputError, Lognormal, Normal, form, mean_value_index

RS = {"r": Lognormal(3, cov=0.1), "s": Gumbel(1, 0.3)}


def g(r, s):
    return r - s


@pytest.mark.parametrize(
    ("limit_state", "printed"), [(lambda a, b: a**2 - 2 * b, 1.66), (lambda a, b: 1 - 2 * b / a**2, 4.29)]
)
def test_one_limit_state_written_in_two_ways(limit_state, printed):
    """The indices are those in the tests of Fortuna.jl, which credit Der Kiureghian's textbook."""
    variables, correlation = {"a": Normal(10, 2), "b": Normal(20, 5)}, {("a", "b"): 0.5}
    assert mean_value_index(limit_state, variables, correlation=correlation).beta == pytest.approx(printed, abs=5e-3)
    assert form(limit_state, variables, correlation=correlation).beta == pytest.approx(2.11, abs=5e-3)


@pytest.mark.parametrize("rho", [0.0, 0.6, np.array([-0.5, 0.2])])
def test_a_linear_margin_needs_only_the_moments(rho):
    result = mean_value_index(g, RS, correlation={("r", "s"): rho})
    assert result.mean == pytest.approx(2)
    assert result.beta == pytest.approx(2 / np.sqrt(0.18 * (1 - rho)))


def test_a_labelled_batch_of_a_function_for_single_numbers():
    variables = {"r": Normal(pd.Series({"a": 4.0, "b": 9.0}), cov=0.1), "s": pd.Series({"b": 1.0, "a": 2.0})}
    result = mean_value_index(lambda r, s: math.log(r / s), variables)
    assert result.to_frame().beta.to_dict() == pytest.approx({"a": 10 * np.log(2), "b": 10 * np.log(9)}, rel=1e-5)


def test_output_rounded_to_six_digits():
    result = mean_value_index(lambda r, s: r - float(f"{s * 1.234567:.6g}"), RS)
    assert result.beta == pytest.approx((3 - 1.234567) / np.hypot(0.3, 0.3 * 1.234567), rel=2e-3)
    assert f"β = {result.beta:.4g}" in repr(result)


@pytest.mark.parametrize(
    ("limit_state", "x", "cause"),
    [
        (lambda x: 3 - x**2, Normal(0, 1), "flat"),
        (lambda x: np.log(x), Normal(0, 1), "not a finite number"),
        (lambda x: 3 - x, stats.t(2), "x has no finite mean"),
    ],
)
def test_where_there_is_no_index(limit_state, x, cause):
    with pytest.raises(InputError, match=cause):
        mean_value_index(limit_state, {"x": x})
