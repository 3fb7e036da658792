import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from betabook import InputError
from betabook.studies import wind_load_calibration as study

SPEEDS = np.random.default_rng(0).gumbel(15, 2, 12).round(1) + np.arange(12)
RECORD = pd.DataFrame({"year": 2000 + np.arange(12), "max wind (m/s)": SPEEDS})


def test_the_corrected_model_leads_and_the_papers_stands_beside_it():
    result = study(nominal_speed=25)
    assert result.passes is False and not result.tables["decision"].passes.any()
    assert result.summary.startswith("Fails: by the wind-load formula in full (Eq. 7), the lowest index is 2.53 (95 %")
    assert "would instead pass: its lowest index is 3.30" in result.summary


def test_a_factor_changes_the_nine_cities():
    indices = study(wind_factor=1.2).tables["reliability"].set_index(["site", "structure"]).beta
    assert len(indices) == 45 and 3.6 < indices["Seoul", "gantry"] < 3.8  # 3.94 is printed for 1.3


def test_return_speeds_in_closed_form():
    result = study(RECORD, anemometer_height=20)
    v50 = SPEEDS.mean() + SPEEDS.std(ddof=1) * 6**0.5 / np.pi * (np.log(50) - np.euler_gamma)
    row = result.tables["return_speeds"].iloc[0]
    assert row.v50 == pytest.approx(v50 * np.log(200) / np.log(400)) and row.v50_low < row.v50 < row.v50_high
    assert "short" in str(result.warnings) and "trend" in str(result.warnings)
    assert result.figures["fig_03_gumbel_fit"].get_supxlabel() == "Your record: your site."


@pytest.mark.parametrize("dead", [0, 0.5])
@pytest.mark.parametrize("suffix", ["", "_in_full"])
def test_the_required_factor_meets_the_target(dead, suffix):
    factor = study(RECORD, dead_to_wind=dead).tables["decision"][f"required_factor{suffix}"][0]
    again = study(RECORD, dead_to_wind=dead, wind_factor=factor).tables["decision"]
    assert again[f"beta{suffix}"][0] == pytest.approx(3.1, abs=1e-5)


def test_own_statistics_and_dead_load_against_a_direct_search():
    own = {"resistance_bias": 1.1, "resistance_cov": 0.15, "resistance_factor": 0.8, "design_life": 25}
    loads = {
        "coefficient_bias": {"gust": 0.9},
        "coefficient_cov": "exposure=0.2",
        "dead_to_wind": 0.6,
        "dead_cov": 0.05,
    }
    decision = study(RECORD, nominal_speed=40, structures="mast", **own, **loads).tables["decision"]

    scale = SPEEDS.std(ddof=1) * 6**0.5 / np.pi
    v25, v100 = SPEEDS.mean() + scale * (np.log([25, 100]) - np.euler_gamma)
    resistance = stats.lognorm(np.log1p(0.15**2) ** 0.5, scale=1.1 * (1.25 * 0.6 + 1.3) / 0.8 / np.hypot(1, 0.15))

    def margin(u):
        coefficients = 0.9 * np.prod(1 + np.array([0.05, 0.12, 0.2, 0.11]) * u[:4])
        speed = stats.gumbel_r.isf(stats.norm.sf(u[4]), v25, scale) / (40 * v25 / v100)
        return resistance.ppf(stats.norm.cdf(u[5])) - 0.6 * 1.05 * (1 + 0.05 * u[6]) - coefficients * speed**2

    nearest = optimize.minimize(lambda u: u @ u, np.zeros(7), constraints={"type": "eq", "fun": margin})
    assert decision.beta_in_full.tolist() == pytest.approx([nearest.fun**0.5], abs=1e-4)


def test_a_nominal_speed_for_each_site():
    two = pd.concat([RECORD.assign(stn=1, site="Hill"), RECORD.assign(stn=2, site="Cape")])
    assert "default nominal speed of 30 m/s at all 2 sites" in study(two).summary
    result = study(two, nominal_speed="cape=40,1=25,Elsewhere=50")
    weakest = result.tables["decision"].groupby("site").beta_in_full.min()
    for site, speed in (("Cape", 40), ("Hill", 25)):
        assert weakest[site] == pytest.approx(study(RECORD, nominal_speed=speed).tables["decision"].beta_in_full.min())
    with pytest.raises(InputError, match="no speed for Hill"):
        study(two, nominal_speed={"Cape": 40, "Hil": 25})


@pytest.mark.parametrize("fit_method", ["moments", "likelihood"])
def test_the_shortest_record_gives_wide_limits(fit_method):
    row = study(RECORD.head(3), fit_method=fit_method).tables["decision"].iloc[0]
    assert row.beta_in_full_low < row.beta_in_full - 1


def test_the_fit_test_follows_the_fit():
    mode, scale = stats.gumbel_r.fit(SPEEDS)
    known = {"loc": mode, "scale": scale}
    expected = stats.goodness_of_fit(stats.gumbel_r, SPEEDS, known_params=known, n_mc_samples=2).statistic
    assert study(RECORD, fit_method="likelihood").tables["return_speeds"].anderson_darling[0] == pytest.approx(expected)


def test_an_anemometer_under_the_least_height_of_the_profile():
    assert "holds only from 10 m up" in str(study(RECORD, anemometer_height=6, roughness_length=1).warnings)
