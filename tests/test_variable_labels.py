"""Inputs with pandas labels give the answers of the same inputs paired by hand."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from betabook import AccuracyWarning, Exponential, Gumbel, InputError, Lognormal, Normal, Uniform, Weibull, form
from betabook.distributions import Distribution, Truncated
from betabook.reliability.space import Space

STRENGTH = pd.Series([10.0, 12.0, 15.0], list("abc"))
LOAD = pd.Series([4.0, 5.0, 6.0], list("abc"))
SPREAD = pd.Series([0.5, 1.0, 1.5], list("abc"))


def g(r, s):
    return r - s


class Shifted(Distribution):
    """A user's own class, which keeps its parameters as they came."""

    def __init__(self, mean, std):
        self.mean, self.std = mean, std

    def from_standard(self, u):
        return self.mean + self.std * u

    def slope(self, u, x):
        return self.std

    def to_scipy(self):
        return stats.norm(self.mean, self.std)


MAKERS = {
    "normal": Normal,
    "lognormal": lambda a, b: Lognormal(a, cov=b / 10),
    "from logs": lambda a, b: Lognormal.from_logs(a / 4, b / 10),
    "gumbel": Gumbel,
    "gumbel by mode": lambda a, b: Gumbel(mode=a, scale=b),
    "weibull": Weibull,
    "weibull by shape": lambda a, b: Weibull(shape=a, scale=b),
    "exponential": lambda a, b: Exponential(a),
    "uniform": lambda a, b: Uniform(b, a),
    "constant": lambda a, b: a,
    "frozen": lambda a, b: stats.gamma(a, scale=b),
    "scipy class": lambda a, b: 2 * stats.Normal(mu=a, sigma=1),
    "truncated": lambda a, b: Truncated(Gumbel(a, 2), low=b),
    "subclass": Shifted,
}


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_parameters_and_variables_are_paired_by_label(make):
    labelled = Space({"r": Normal(STRENGTH, 1), "s": make(LOAD[list("cab")], SPREAD[list("bac")])})
    by_hand = Space({"r": Normal(STRENGTH.to_numpy(), 1), "s": make(LOAD.to_numpy(), SPREAD.to_numpy())})
    u = np.full((2, 3), 1.5)
    assert labelled.to_physical(u)["s"] == pytest.approx(by_hand.to_physical(u)["s"])
    assert labelled.take(2).to_physical(u[:, 0]) == pytest.approx(by_hand.take(2).to_physical(u[:, 0]))
    assert list(labelled.labels) == list("abc")


def test_correlation_values_are_paired_by_label_and_the_inputs_stay_as_they_were():
    load, rho = Normal(LOAD[::-1], SPREAD), SPREAD / 3
    result = form(g, {"r": Normal(STRENGTH, 1), "s": load}, correlation={("r", "s"): rho[list("bca")]})
    exact = (STRENGTH - LOAD) / np.sqrt(1 + SPREAD**2 - 2 * rho * SPREAD)
    assert result.beta == pytest.approx(exact.to_numpy())
    assert (load.mean.tolist(), load.std.tolist()) == ([6, 5, 4], [1.5, 1, 0.5])


def test_dataframes_are_paired_along_both_axes():
    strength = pd.DataFrame([STRENGTH, STRENGTH + 1], ["old", "new"])
    variables = {"r": Normal(strength, strength.iloc[::-1, ::-1] / 10), "s": Normal(LOAD[::-1], 1)}
    exact = (strength - LOAD) / np.sqrt((strength / 10) ** 2 + 1)
    assert form(g, variables).beta == pytest.approx(exact.to_numpy())
    assert [list(axis) for axis in Space(variables).labels] == [["old", "new"], list("abc")]


def test_identical_indexes_may_repeat_a_label():
    assert Normal(LOAD.set_axis(list("aab")), SPREAD.set_axis(list("aab"))).std.tolist() == [0.5, 1, 1.5]


def test_an_array_among_series_in_different_orders_is_reported():
    load = Normal(LOAD[::-1], 1)
    with pytest.warns(UserWarning, match="no labels on k"):
        Space({"r": Normal(STRENGTH, 1), "s": load, "k": load.mean})


def test_variables_as_a_series():
    assert form(g, pd.Series({"r": Normal(10, 2), "s": 4})).beta == pytest.approx(3)


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame([[1, 0, 0.5], [0, 1, 0], [0.5, 0, 1]], list("srt"), list("srt")),
        pd.DataFrame([[0.5, 1], [1, 0.5]], list("ts"), list("st")),
        pd.DataFrame([[1, 0.5], [0.5, 1]], columns=list("ts")),
        pd.DataFrame([[1, 0, 0], [0, 1, 0.5], [0, 0.5, 1]]),
    ],
)
def test_a_correlation_table_is_read_by_label(table):
    variables = {"r": Normal(10, 1), "s": Normal(2, 1), "t": Normal(2, 1)}
    assert form(lambda r, s, t: r - s - t, variables, correlation=table).beta == pytest.approx(6 / 2)


PAIR = {"r": Normal(10, 1), "s": Normal(2, 1)}


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Normal(LOAD, SPREAD.set_axis(list("abd"))), "only mean has 'c'; only std has 'd'"),
        (lambda: Normal(LOAD.set_axis(list("aab")), SPREAD.set_axis(list("aba"))), "mean repeats 'a'"),
        (lambda: Space({"r": Normal(STRENGTH, 1), "s": LOAD[:2]}), "only r has 'c'"),
        (lambda: Space(PAIR, pd.DataFrame(np.eye(2), list("rx"), list("rx"))), "names 'x'"),
        (lambda: Space(PAIR, pd.DataFrame(np.eye(2), list("rr"), list("rs"))), "one row and one column"),
        (lambda: Space(pd.Series(list(PAIR.values()), list("rr"))), "'r' more than once"),
    ],
)
def test_labels_that_cannot_be_paired_are_named(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_labels_that_say_nothing_of_the_pairing_leave_it_to_position():
    table = pd.DataFrame({"mean": [3.0, 4.0], "cov": [0.1, 0.2]}, index=["north", "south"])
    with warnings.catch_warnings(action="error"):
        assert Normal(table[["mean"]], cov=table[["cov"]]).std.ravel() == pytest.approx([0.3, 0.8])
    with pytest.warns(AccuracyWarning, match="paired by position"):
        assert Normal(table["mean"], cov=pd.Series([0.1, 0.2])).std == pytest.approx([0.3, 0.8])
