"""Results as text, tables and pictures, on problems whose answers are known exactly."""

import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from betabook import InputError, Normal, Uniform, form, monte_carlo, sorm
from betabook.reliability.drawing import draw_limit_state, draw_sensitivities
from betabook.reliability.results import Estimate

PAIR = {"r": Normal(20, 3), "s": Normal(10, 4)}  # β = 2, α = (−0.6, 0.8), and both design values are 16.4


def g(r, s):
    return r - s


@pytest.fixture
def ax():
    return Figure().subplots()


def line(ax, label):
    return next(line for line in ax.lines if line.get_label().startswith(label)).get_xydata()


@pytest.mark.parametrize("method", [form, sorm])
def test_a_result_reads_as_plain_numbers(method):
    text = repr(pickle.loads(pickle.dumps(method(g, PAIR))))
    assert "β = 2, p_f = 0.02275" in text
    assert [row.split() for row in text.splitlines()[2:]] == [["r", "16.4", "-0.6"], ["s", "16.4", "0.8"]]


def test_names_are_escaped_in_a_notebook():
    html = form(lambda **x: 3 - x["<b>"], {"<b>": Normal(0, 1)})._repr_html_()
    assert "<th>&lt;b&gt;</th><td>3</td><td>1</td>" in html


def test_an_estimate_shows_its_interval_calls_method_and_shortfall():
    method = "line sampling, in one failure region only"
    text = str(Estimate(0.01, 0.002, (0.006, 0.014), 1500, method, False))
    assert all(part in text for part in ("0.006 to 0.014", "1,500", method, "NOT CONVERGED"))


def test_a_large_batch_prints_briefly_and_counts_its_failures():
    variables = {"r": Uniform(np.repeat([0.0, 2.0], [999, 1]), 3), "s": 1.0}
    text = str(form(g, variables, on_failure="nan"))
    assert "NOT CONVERGED for 1 of 1,000 members" in text
    assert len(text) < 300


@pytest.mark.parametrize("method", [form, sorm, lambda *problem: monte_carlo(*problem, samples=20_000)])
def test_a_frame_has_a_labelled_row_for_each_member(method):
    strength = pd.DataFrame([[15, 20], [10, 5]], ["old", "new"], ["a", "b"])
    table = method(g, PAIR | {"r": Normal(strength, 3)}).to_frame()
    assert table.beta.to_dict() == pytest.approx(((strength.stack() - 10) / 5).to_dict(), abs=0.06)
    assert list(method(g, PAIR | {"r": Normal(strength.a, 3)}).to_frame().index) == ["old", "new"]
    assert method(g, PAIR).to_frame().beta.tolist() == pytest.approx([2], abs=0.06)


def test_the_drawn_boundary_and_failure_side_are_those_of_g(ax):
    draw_limit_state(g, PAIR, ax=ax, points=6)
    failure, boundary = (contours.get_paths()[0] for contours in ax.collections)
    assert boundary.vertices @ [-0.6, 0.8] == pytest.approx(2)
    assert failure.contains_points([(-2, 2), (0, 0)]).tolist() == [True, False]
    assert line(ax, "design point")[0] == pytest.approx([-1.2, 1.6])
    assert line(ax, "search")[-1] == pytest.approx([-1.2, 1.6], abs=1e-3)


def test_a_section_passes_through_the_design_point_along_the_most_important_variables(ax):
    variables = {name: Normal(0, 1) for name in "abc"}
    draw_limit_state(lambda a, b, c: 21 - 3 * a - 2 * b - 6 * c, variables, ax=ax, points=6)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("u of a", "u of c")
    assert "Section through the design point" in ax.get_title()
    assert ax.collections[1].get_paths()[0].vertices @ [3, 6] == pytest.approx(21 - 2 * 6 / 7)


def test_one_variable_is_drawn_as_a_curve(ax):
    u, margin = line(draw_limit_state(g, PAIR | {"s": 14}, ax=ax), "limit state").T
    assert margin == pytest.approx(6 + 3 * u)


def test_a_problem_without_a_design_point_is_still_drawn(ax):
    draw_limit_state(g, {"r": Uniform(2, 3), "s": Uniform(0, 1)}, ax=ax, points=4)
    assert "no design point" in ax.get_title()


def test_the_bars_are_the_sensitivities(ax):
    draw_sensitivities(sorm(g, PAIR), ax=ax)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["r", "s"]
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([-0.6, 0.8])


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: draw_limit_state(g, PAIR | {"s": [1.0, 2.0]}), "batch"),
        (lambda: draw_limit_state(g, PAIR, plane=("r", "x")), "plane must name two"),
        (lambda: draw_sensitivities(form(g, PAIR | {"s": [1.0, 2.0]})), "batch"),
        (lambda: draw_sensitivities(3.0), "form or sorm"),
    ],
)
def test_what_cannot_be_drawn_is_refused(draw, message):
    with pytest.raises(InputError, match=message):
        draw()
