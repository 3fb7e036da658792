"""The railway, light-rail, corrosion and car-body studies, against closed forms and direct searches."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

from betabook import studies

PASSAGE = pd.DataFrame({"time": [0, 1, 2], "web (MPa)": [0, 40, 0]})


def trains(count):
    rows = [(f"T{n}", f"2024-01-{n // 4 + 1:02}", x, 100 + n * 7 % 11) for n in range(count) for x in (0, 2)]
    return pd.DataFrame(rows, columns=["train", "time", "position", "load"])


@pytest.mark.parametrize("count", [1, 40])
def test_trains_to_indices(count):
    result = studies.railway_live_load(trains(count), spans=[10], shear_section=0)
    assert result.tables["load_effects"].loc[0, ["moment", "shear"]].tolist() == pytest.approx([400, 180])
    assert ("decision" in result.tables) == (count > 1) and ("too small" in str(result.warnings)) == (count == 1)
    assert result.passes is (True if count > 1 else None) and bool(result.figures) == (count > 1)


def test_a_girder_with_statistics_of_ones_own():
    own = {"resistance_bias": {"shear": 0.9}, "resistance_cov": 0.2, "resistance_factor": 1, "dead_bias": 1.1}
    own |= {"dead_cov": 0.05, "live_cov": 0.3, "impact": 0.25, "dead_to_live": 2, "spans": 10}
    weakest = studies.railway_live_load(trains(40), **own).tables["decision"].iloc[0]
    scale = 0.3 * weakest.bias * 1.25 * 6**0.5 / np.pi

    def margin(u):
        strength = 0.9 * (1.35 * 2 + 1.85 * 1.25) / np.hypot(1, 0.2) * np.exp(np.log(1.04) ** 0.5 * u[0])
        live = stats.gumbel_r.isf(stats.norm.sf(u[2]), weakest.bias * 1.25 - np.euler_gamma * scale, scale)
        return strength - 2.2 * (1 + 0.05 * u[1]) - live

    nearest = optimize.minimize(lambda u: u @ u, np.zeros(3), constraints={"type": "eq", "fun": margin})
    assert weakest.effect == "shear" and weakest.beta == pytest.approx(nearest.fun**0.5, abs=1e-4)
    assert weakest.beta_low < weakest.beta < weakest.beta_high


def test_another_line(write):
    line = write("scenario,rate (1/year),duration (min),loading\n=fire <b>$x^$,2,30,both_tracks\n")
    result = studies.lrt_abnormal_operation(line, separation_factor=0.6, spans="30,40,30", cars=3, load_covs={"L": 0.1})
    beta = (0.39193 * np.log(60 / 525_600) + 8.15995) ** 0.5 + 1.46179
    assert result.tables["load_factors"].live_factor[0] == pytest.approx(
        np.exp(0.06 * beta) * (1 + 0.6 * beta * 0.05**0.5)
    )
    assert set(result.tables["structural_check"].bridge) == {"30 + 40 + 30 m"}
    assert "<b>$" not in result._repr_html_() and result.figures["line_check"]._repr_png_()


def test_a_bridge_designed_with_other_factors():
    usual, doubled = (
        studies.lrt_abnormal_operation(normal_dead_factor=1.4 * k, normal_live_factor=2 * k) for k in (1, 2)
    )
    assert (usual.passes, doubled.passes) == (False, True)
    assert doubled.tables["decision"].ratio.tolist() == pytest.approx((usual.tables["decision"].ratio / 2).tolist())


@pytest.mark.parametrize("gate", [0, 50])
def test_stresses_to_cost(gate):
    settings = {"environment": "none", "passages_per_day": 200, "discount_rate": 0, "repair_cost": 1000}
    result = studies.corrosion_fatigue_cost(PASSAGE, noise_gate=gate, **settings)
    variance = np.log(1.09 * 1.2025)
    years = np.inf if gate else 3.61e11 * np.exp(-variance / 2 - 3 * variance**0.5) / (40**3 * 200 * 365)
    assert result.tables["repair_interval"].repair_interval[0] == pytest.approx(years) and result.passes is None
    assert result.tables["life_cycle_cost"].set_index("term").present_value["repair"] == 1000 * (100 // years)


def test_a_detail_and_a_rust_of_ones_own():
    own = {"sn_constant": 1e15, "sn_slope": 5, "strength_cov": 0.3, "damage_cov": 0.1}
    certain = {"a": 0.1, "a_cov": 1e-4, "b": 0.5, "b_cov": 1e-4, "rho": 0}
    years = (
        studies.corrosion_fatigue_cost(PASSAGE, corrosion=certain, **own).tables["repair_interval"].repair_interval[0]
    )
    variance = np.log(1.09 * 1.01)
    spent = years * 36_500 * (40 * (1 + 0.2 * 0.1 * years**0.5)) ** 5
    assert spent == pytest.approx(1e15 * np.exp(-variance / 2 - 3 * variance**0.5), rel=1e-5)


def test_a_car_body_from_statistics_alone():
    own = {"sn_constant": 1e13, "strength_cov": 0.5, "sn_slope": 4, "characteristic_pressure": 3, "spectrum_shape": 1.5}
    result = studies.car_body_fatigue(transfer_coefficient=20, **own)
    variances = np.log([1.25, 1.04, 1.01])
    strength = (np.log(1e13 / 4e6) - variances[0] / 2 + variances[1] / 2) / 4
    stress = np.log(20 * 3 / np.log(100) ** (1 / 1.5) * special.gamma(4 / 1.5 + 1) ** 0.25) - variances[2] / 2
    beta = (strength - stress) / (variances @ [1 / 16, 1 / 16, 1]) ** 0.5
    assert result.tables["decision"].value[1] == pytest.approx(beta) and result.passes is bool(beta >= 3)
    assert "synthetic" not in repr(result) and "95 % limits " not in result.summary and not result.figures


def passages(peaks):
    return pd.DataFrame({"web (MPa)": np.ravel([[0, peak, 0] for peak in peaks])})


def test_limits_of_the_repair_interval_cover_the_true_one():
    rng, settings = np.random.default_rng(0), {"environment": "none", "passages_in_record": 20}
    true = studies.corrosion_fatigue_cost(passages([40 * np.exp(3 * 0.1**2 / 2)] * 20), **settings)
    years, covered = true.tables["repair_interval"].repair_interval[0], 0
    for _ in range(60):
        record = passages(40 * rng.lognormal(0, 0.1, 20))
        row = studies.corrosion_fatigue_cost(record, **settings).tables["repair_interval"].iloc[0]
        assert row.repair_interval_high / row.repair_interval_low < 1.7
        covered += row.repair_interval_low < years < row.repair_interval_high
    assert 52 <= covered <= 60
    assert "no statistical limits" in studies.corrosion_fatigue_cost(PASSAGE).summary


def test_a_folder_of_passages_gives_limits_too(write):
    for number, peak in enumerate([30, 40, 50]):
        folder = write(passages([peak]).to_csv(index=False), f"trains/{number}.csv").parent
    row = studies.corrosion_fatigue_cost(folder, environment="none").tables["repair_interval"].iloc[0]
    damage = np.array([30, 40, 50]) ** 3
    spread = np.exp(stats.t.ppf(0.975, 2) * stats.sem(damage) / damage.mean())
    assert [row.repair_interval_low, row.repair_interval_high] == pytest.approx(
        row.repair_interval * spread ** np.array([-1, 1])
    )


def test_neighbouring_gauges_count_as_one_detail():
    def years(record, **settings):
        return studies.corrosion_fatigue_cost(record, **settings).tables["repair_interval"].repair_interval[0]

    three = PASSAGE.assign(**{"beside (MPa)": [0, 39, 0], "far (MPa)": [0, 38, 0]})
    assert years(three) < years(three, details="web+beside") < years(three, details="all") == years(PASSAGE)
    assert years(three, details=["web + beside"]) == years(three.drop(columns="beside (MPa)"))
