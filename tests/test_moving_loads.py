import numpy as np
import pytest

from betabook import AccuracyWarning, InputError
from betabook.beams import Beam
from betabook.moving_loads import (
    KRL_2012,
    LM71,
    Fleet,
    design_effects,
    effect_history,
    extreme_effects,
    simple_span_effects,
)
from betabook.trains import articulated_train, impact_factor, span_effects


def random_beam(rng):
    spans = rng.integers(1, 5)
    return Beam(rng.uniform(4, 40, spans), rng.uniform(0.5, 3, spans))


def test_section_off_a_grid():
    assert Beam([30, 30]).moment(40)(40) == pytest.approx(130 / 27)


def test_load_exactly_on_a_support():
    line = Beam([7]).reaction(1)
    assert line([-1, 0, 7, 7.001]) == pytest.approx([0, 0, 1, 0])
    assert extreme_effects(line, Fleet.of([([0], 1)]))[1] == pytest.approx([1])


def test_textbook_coefficients_of_three_equal_spans():
    beam = Beam([10, 10, 10])
    lines = [beam.moment(10), beam.reaction(0), beam.reaction(1), beam.shear(10, "left"), beam.shear(10)]
    assert [line.curve.integrate(0, 30) for line in lines] == pytest.approx([-10, 4, 11, -6, 5])


@pytest.mark.parametrize("seed", range(8))
def test_reactions_balance_the_load_and_leave_the_supports_level(seed):
    rng = np.random.default_rng(seed)
    spans, stiffness = rng.uniform(4, 40, 3), rng.uniform(0.5, 3, 3)
    beam = Beam(spans, stiffness)
    load, section = rng.uniform(0, spans.sum(), 2)
    reactions = np.array([beam.reaction(i)(load) for i in range(4)])
    assert (reactions.sum(), reactions @ beam.supports) == pytest.approx((1, load))

    def moment(x):
        return np.maximum(np.subtract.outer(x, beam.supports), 0) @ reactions - np.maximum(x - load, 0)

    assert beam.moment(section)(load) == pytest.approx(moment(section))
    assert beam.shear(section)(load) == pytest.approx(reactions[beam.supports < section].sum() - (load < section))
    x = np.linspace(0, spans.sum(), 400_001)
    deflection = (moment(x) / stiffness[np.searchsorted(beam.supports[1:-1], x)]).cumsum().cumsum() * x[1] ** 2
    assert np.interp(beam.supports, x, deflection - x / x[-1] * deflection[-1]) == pytest.approx(0, abs=0.05)


@pytest.mark.parametrize("seed", range(12))
def test_extremes_of_unequal_trains_against_a_fine_grid(seed):
    rng = np.random.default_rng(seed)
    beam = random_beam(rng)
    section = rng.uniform(0, beam.supports[-1])
    trains = [(rng.uniform(0.8, 12, n).cumsum(), rng.uniform(20, 200, n)) for n in (1, 7, 3, 7)]
    for line in (beam.moment(section), beam.shear(section), beam.reaction(1)):
        travel = np.arange(-1, beam.supports[-1] + 90, 0.004)
        histories = np.array([effect_history(line, *train, travel) for train in trains])
        low, high = extreme_effects(line, Fleet.of(trains))
        assert np.all(high >= histories.max(axis=1) - 1e-6) and np.all(low <= histories.min(axis=1) + 1e-6)
        assert np.array([low, high]) == pytest.approx(np.array([histories.min(axis=1), histories.max(axis=1)]), abs=1)


def test_axles_that_enter_and_leave_together():
    assert span_effects(Fleet.of([(np.arange(5) * 10.0, 100)]), 10, 0)[2] == pytest.approx([100])


@pytest.mark.parametrize("model", [KRL_2012, LM71])
@pytest.mark.parametrize("seed", range(5))
def test_design_loads_against_a_fine_grid(model, seed):
    rng = np.random.default_rng(seed)
    beam = random_beam(rng)
    section, x = rng.uniform(0, beam.supports[-1]), np.arange(-20, beam.supports[-1] + 20, 0.002)
    for line in (beam.moment(section), beam.shear(section)):
        for sign, found in zip((-1, 1), design_effects(line, model), strict=True):
            area = np.maximum(sign * line(x), 0).cumsum() * 0.002
            cleared = np.interp(x + 0.8, x, area) - np.interp(x - 5.6, x, area) if model is LM71 else 0
            total = sign * effect_history(line, model.positions, model.axle_load, x) + 80 * (area[-1] - cleared)
            assert sign * found == pytest.approx(total.max(), rel=2e-3, abs=0.5)


def test_stand_in_trains_and_impact():
    assert (articulated_train(18).size, articulated_train(8).size) == (46, 26)
    assert impact_factor([2, 16, 100]) == pytest.approx([0.67, 1.44 / 3.8 - 0.18, 0])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Beam([10, -1]), "spans must be positive"),
        (lambda: Beam([10]).moment(11), "must lie on the beam"),
        (lambda: Beam([10]).reaction(2), "support must be"),
        (lambda: Fleet.of([([0, 1, 2], [1, 2])]), "as many loads"),
        (lambda: Fleet.of([([0, np.nan], 1)]), "positions"),
        (lambda: span_effects(KRL_2012, 10, 6), "shear_section"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(("span", "section"), [(10, 0), (10, 1), (7, 3.5), (60, 4)])
def test_the_short_way_for_a_simple_span_agrees_with_the_general_one(span, section):
    """Whole metres put axles on supports and on each other, and the axles are listed in no order."""
    rng, beam = np.random.default_rng(0), Beam([span])
    with pytest.warns(AccuracyWarning):
        fleet = Fleet.of((rng.integers(0, 30, axles), rng.uniform(0, 200, axles)) for axles in rng.integers(1, 12, 300))
    moment, shear = simple_span_effects(fleet, span, section)
    left, right = extreme_effects(beam.shear(section), fleet)[1], extreme_effects(beam.shear(span - section), fleet)[0]
    assert moment == pytest.approx(extreme_effects(beam.moment(span / 2), fleet)[1])
    assert shear == pytest.approx(np.maximum(left, -right))


@pytest.mark.parametrize(
    ("positions", "fault"),
    [
        ([0, 4.3, 4.3], "two axles on one spot, at 4.3 m"),
        ([0, 0.1 + 0.2, 0.3], "two axles on one spot"),
        ([0, 9, 4.3], "positions that go backwards, from 9 m to 4.3 m"),
        ([4.3, 9, 0], "positions that go backwards"),
    ],
)
def test_spacings_given_as_positions_warn(positions, fault):
    with pytest.warns(AccuracyWarning, match=f"index 1 has {fault}.*spacings given as positions"):
        Fleet.of([([0, 3], 100), (positions, [35, 145, 145])])


@pytest.mark.filterwarnings("error")
def test_rising_positions_and_unloaded_padding_do_not_warn():
    fleet = Fleet.of([([0, 4.3, 8.6], 145), ([0], 100), ([0, 3, 0, 0], [100, 100, 0, 0])])
    assert simple_span_effects(fleet, 10, 0)[0] == pytest.approx([145 * 3.2, 250, 350])
