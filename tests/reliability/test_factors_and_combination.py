"""Partial factors, their calibration and Turkstra's rule. Pystra's examples share one problem with two loads."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr

from betabook import (
    AccuracyWarning,
    ConvergenceError,
    Gumbel,
    InputError,
    Lognormal,
    Normal,
    calibrate,
    calibrate_factors,
    characteristic_factors,
    form,
    turkstra,
)

MAXIMA = {"q1": Gumbel(1, 0.2), "q2": Gumbel(1, 0.4)}
POINT_IN_TIME = {"q1": Gumbel(0.89, 0.2), "q2": Gumbel(0.77, 0.4)}
RS = {"r": Normal(10, 0.6), "s": Normal(6, 0.8)}  # β = 4, with both design values at 8.56


def two_loads(r, dead, q1, q2, z=1.0, c1=0.6, c2=0.3):
    return z * r - 0.4 * dead - c1 * q1 - c2 * q2


def g(r, s):
    return r - s


def test_turkstra_against_pystras_tutorial_on_load_combinations():
    variables = {"r": Lognormal(2, 0.15), "dead": Normal(1, 0.1)}
    result = turkstra(two_loads, variables, maxima=MAXIMA, point_in_time=POINT_IN_TIME)
    assert [case.beta for case in result.cases.values()] == pytest.approx([3.03497, 3.02623], abs=1e-4)
    assert (result.governing, result.beta) == ("q2", result.cases["q2"].beta)
    assert "q2 leading" in repr(result)


def test_turkstra_in_closed_form_for_a_labelled_batch():
    maxima = {"a": Normal(pd.Series({"x": 5.0, "y": 2.0}), 1), "b": Normal(pd.Series({"y": 4.0, "x": 3.0}), 1)}
    result = turkstra(lambda a, b: 10 - a - b, {}, maxima=maxima, point_in_time={"a": 1.0, "b": 2.0}).to_frame()
    assert result.beta.to_dict() == pytest.approx({"x": 3, "y": 5})
    assert result.governing.to_dict() == {"x": "a", "y": "b"}


def test_turkstra_can_be_unsafe():
    """Two Gumbel loads are renewed together 100 times. The sum at one moment is integrated on a grid."""
    now, greatest = Gumbel(mode=0, scale=1), Gumbel(mode=np.log(100), scale=1)
    x, step = np.linspace(-5, 40, 2000, retstep=True)
    exact = 1 - (1 - step * now.pdf(x) @ now.to_scipy().sf(14 - x)) ** 100
    result = turkstra(
        lambda a, b: 14 - a - b, {}, maxima=dict.fromkeys("ab", greatest), point_in_time=dict.fromkeys("ab", now)
    )
    assert result.pf < exact / 2


@pytest.mark.parametrize(
    ("variables", "maxima", "point_in_time", "cause"),
    [
        ({}, POINT_IN_TIME, MAXIMA, "swapped"),
        ({}, MAXIMA, {"q1": 0}, "the same loads"),
        ({"q1": 1}, MAXIMA, POINT_IN_TIME, "q1 is among both"),
    ],
)
def test_bad_loads(variables, maxima, point_in_time, cause):
    with pytest.raises(InputError, match=cause):
        turkstra(lambda q1, q2: 5 - q1 - q2, variables, maxima=maxima, point_in_time=point_in_time)


def test_factors_in_closed_form():
    result = characteristic_factors(form(g, RS), RS, values={"s": 7}, fractiles={"r": ndtr(-2)})
    assert result.gamma == pytest.approx({"r": 8.8 / 8.56, "s": 8.56 / 7})
    assert result.ratio == pytest.approx({"r": 8.56 / 8.8, "s": 8.56 / 7})
    assert result.is_resistance == {"r": True, "s": False}
    assert "resistance" in repr(result)


def test_a_load_counted_as_negative_is_still_a_load():
    result = form(lambda r, s: r + s, RS | {"s": Normal(-6, 0.8)})
    assert characteristic_factors(result, values={"s": -7}).gamma == pytest.approx({"s": 8.56 / 7})


def test_factors_of_a_labelled_batch():
    variables = {"r": Normal(pd.Series({"a": 10, "b": 11}), 0.6), "s": Normal(pd.Series({"b": 5, "a": 6}), 0.8)}
    values, fractiles = {"r": pd.Series({"b": 10, "a": 9})}, {"s": pd.Series({"b": ndtr(1), "a": 0.5})}
    result = characteristic_factors(form(g, variables), variables, values=values, fractiles=fractiles)
    assert result.gamma["r"] == pytest.approx([9 / 8.56, 10 / 8.84])
    assert result.gamma["s"] == pytest.approx([8.56 / 6, 8.84 / 5.8])


def test_factors_against_pystras_test_of_calibration():
    """Pystra's tests/test_calibration.py has z = 3.0431 for β = 4.3 with the first load leading."""
    variables = {"r": Lognormal(1, 0.15), "dead": Normal(1, 0.1), "z": 3.0431}
    case = turkstra(two_loads, variables, maxima=MAXIMA, point_in_time=POINT_IN_TIME).cases["q1"]
    result = characteristic_factors(
        case, variables | MAXIMA, fractiles={"r": 0.05, "dead": 0.5, "q1": 0.98, "q2": 0.98}
    )
    printed = {"r": 0.8469, "dead": 1.0371, "q1": 1.0692, "q2": 0.8982 * 1.1026}  # the last is ψ times γ
    assert result.ratio == pytest.approx(printed, abs=5e-4)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({}, "give the characteristic values"),
        ({"values": {"t": 1}}, "values has 't'"),
        ({"values": {"r": 0}}, "r is 0"),
        ({"values": {"r": [1, 2]}}, "one value for each"),
        ({"values": {"r": 9}, "fractiles": {"r": 0.05}}, "both"),
        ({"fractiles": {"r": 0.05}}, "needs its distribution"),
        ({"fractiles": {"r": 5}, "variables": RS}, "between 0 and 1"),
    ],
)
def test_bad_characteristic_values(given, cause):
    with pytest.raises(InputError, match=cause):
        characteristic_factors(form(g, RS), **given)


LIVE = pd.Series({"slab": 0.2, "beam": 0.5, "roof": 0.8})  # the live load's share of the total
SCATTER = np.hypot(0.1 * (1 - LIVE), 0.3 * LIVE)
WEIGHTS = pd.Series({"roof": 1.0, "slab": 5.0, "beam": 2.0})
BOUNDS = {"dead": (1, 3), "live": (1, 3)}


def design(dead, live, phi=1.0):
    return {"r": (dead * (1 - LIVE) + live * LIVE) / phi, "s": Normal(1, SCATTER)}


def test_several_factors_against_linear_least_squares():
    root = np.sqrt(WEIGHTS[LIVE.index])
    matrix = np.transpose([root * (1 - LIVE) / SCATTER, root * LIVE / SCATTER])
    exact, squares, *_ = np.linalg.lstsq(matrix, root * (3 + 1 / SCATTER))
    result = calibrate_factors(g, design, 3, BOUNDS, weights=WEIGHTS)
    assert list(result.factors.values()) == pytest.approx(exact, rel=1e-5)
    assert result.miss == pytest.approx(np.sqrt(squares[0] / WEIGHTS.sum()), rel=1e-5)
    assert not result.at_bound


def test_several_factors_against_pystras_global_calibration():
    """Its example_global_calibration.ipynb fits six factors to two structures, which can settle only two."""
    c1, c2 = np.array([0.6, 0.6, 0.3, 0.3]), np.array([0.3, 0.3, 0.6, 0.6])
    r = Lognormal(1, 0.15)
    first, second = c1 * MAXIMA["q1"].ppf(0.98), c2 * MAXIMA["q2"].ppf(0.98)
    loads = {"dead": Normal(1, 0.1), "q1": Gumbel([1, 0.89] * 2, 0.2), "q2": Gumbel([0.77, 1] * 2, 0.4)}

    def structures(phi, wind):
        effect = 0.4 + np.maximum(first + 0.723674 * wind * second, 0.717378 * first + wind * second)
        return {"r": r, "z": effect / (phi * r.ppf(0.05)), "c1": c1, "c2": c2} | loads

    result = calibrate_factors(two_loads, structures, 4.3, {"phi": (0.5, 1), "wind": (1, 1.6)})
    assert result.factors == pytest.approx({"phi": 0.838726, "wind": 1.504568}, abs=1e-3)
    assert result.beta == pytest.approx([4.30324, 4.29677, 4.36206, 4.23950], abs=1e-4)


def test_a_factor_that_stops_at_its_bound():
    with pytest.warns(AccuracyWarning, match="at a bound, with live = 1.5"):
        result = calibrate_factors(g, design, 3, BOUNDS | {"live": (1, 1.5)})
    assert result.at_bound == ("live",)
    assert "at a bound" in repr(result)


def test_a_search_that_is_cut_short():
    with pytest.raises(ConvergenceError, match="max_iterations=1"):
        calibrate_factors(g, design, 3, BOUNDS, max_iterations=1)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"bounds": BOUNDS | {"phi": (0.5, 1)}}, "dead, live, phi are not separately identifiable"),
        ({"design": lambda dead, live: design(dead, 2)}, "live changes the index of no case"),
        ({"weights": [1, 0, 0]}, "2 factors need as many cases"),
        ({"weights": WEIGHTS.rename({"roof": "wall"})}, "different labels"),
        ({"bounds": {"dead": (1, 3), "lvie": (1, 3)}}, "design must take"),
        ({"bounds": BOUNDS | {"live": (3, 1)}}, "bounds of live"),
        ({"start": {"live": 5}}, "start of live"),
    ],
)
def test_calibrations_that_are_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        calibrate_factors(g, **{"design": design, "target_beta": 3, "bounds": BOUNDS} | changes)


def test_one_factor_with_labelled_weights():
    result = calibrate(g, lambda factor: design(factor, factor), 3, (1, 3), weights=WEIGHTS)
    assert result.value == pytest.approx(1 + 3 * WEIGHTS.sum() / (WEIGHTS / SCATTER).sum())
    assert "roof" in repr(result)
    with pytest.raises(InputError, match="different labels"):
        calibrate(g, lambda factor: design(factor, factor), 3, (1, 3), weights=WEIGHTS.iloc[:2])
