"""From a wind record to the reliability of sign supports, and the load factor that they need."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from betabook._numeric import Array
from betabook.distributions import Gumbel
from betabook.extremes import maximum_of, modal_maximum
from betabook.inference import central_95
from betabook.records.account import Account
from betabook.records.shipped import printed
from betabook.records.wind_speeds import choose_wind, read_all_wind
from betabook.reliability.calibration import calibrate
from betabook.reliability.first_order import form
from betabook.studies import wording
from betabook.studies.result import Drawing, Excerpt, Figures, Headline, Result
from betabook.studies.study import Once, Study, is_given, or_stand_in
from betabook.studies.wind import model
from betabook.studies.wind.settings import PAPER, WindSettings
from betabook.studies.wind.sites import Site, fit_sites, fit_warnings, nominal_speeds
from betabook.wind import exposure_correction, is_under_least_height, least_height

DRAWS = 500  # plausible wind climates behind the limits of an index


@dataclass(frozen=True)
class _Supports:
    """The structures under one of the two models. Speeds have a row for each site, and results a column for each."""

    structures: model.Structures
    loads: model.Loads
    in_full: bool

    @property
    def limit_state(self) -> Callable[..., Array]:
        return model.full_margin if self.in_full else model.margin

    def variables(self, annual: Gumbel, nominal: Array, factor: Array) -> dict[str, Any]:
        life = self.structures.life
        if self.in_full:
            speeds = maximum_of(annual, life), model.nominal_for(annual, nominal, life)
            return model.full_support(self.structures, self.loads, *speeds, factor)
        load = model.load_of(self.loads, *model.speed_of(annual, nominal, life))
        return model.support(self.structures, self.loads, *load, factor)

    def index(self, annual: Gumbel, nominal: Array, factor: float) -> Array:
        return form(self.limit_state, self.variables(annual, nominal, factor)).beta

    def limits(self, site: Site, nominal: float, factor: float) -> Array:
        climates = Gumbel(mode=site.plausible.mode[:DRAWS, None], scale=site.plausible.scale[:DRAWS, None])
        return central_95(self.index(climates, nominal, factor))

    def required_factor(self, annual: Gumbel, nominal: Array, target: float) -> Array:
        """It is 0 where the margin on the dead load is enough alone."""
        structures, loads = self.structures, self.loads
        wind, _ = model.load_of(loads, modal_maximum(annual, 100) / nominal, 0)
        # The search runs over the factored load, as a multiple of the one that would leave no margin.
        no_margin = (wind + loads.dead_bias * structures.dead_to_wind) * structures.phi / structures.bias

        def factor(log_multiple: Array) -> Array:
            return no_margin * np.exp(log_multiple) - loads.dead_factor * structures.dead_to_wind

        def design(log_multiple: Array) -> dict[str, Any]:
            return self.variables(annual, nominal, factor(log_multiple))

        return np.maximum(factor(calibrate(self.limit_state, design, target, (-1, 4.5), rule="each").value), 0)


def _decision(sites: list[Site], structures: model.Structures, settings: WindSettings) -> pd.DataFrame:
    nominal, factor = nominal_speeds(sites, settings.nominal_speed), settings.wind_factor
    annual = Gumbel(mode=[[site.fit.mode] for site in sites], scale=[[site.fit.scale] for site in sites])
    cases = pd.MultiIndex.from_product([[site.name for site in sites], structures.names], names=["site", "structure"])
    decision = cases.to_frame(index=False)
    for suffix, in_full in (("", False), ("_in_full", True)):
        supports = _Supports(structures, settings.loads(), in_full)
        limits = [supports.limits(site, speed, factor) for site, speed in zip(sites, nominal, strict=True)]
        required = supports.required_factor(annual, nominal[:, None], settings.target_beta)
        decision[f"beta{suffix}"] = supports.index(annual, nominal[:, None], factor).ravel()
        decision[f"beta{suffix}_low"], decision[f"beta{suffix}_high"] = np.hstack(limits)
        decision[f"required_factor{suffix}"] = required.ravel()
    decision["nominal_speed"] = nominal.repeat(len(structures.names))
    decision["passes"] = decision.beta_in_full >= settings.target_beta
    # Users' scripts may count on the places of the first columns.
    later = ["beta_in_full_low", "beta_in_full_high", "nominal_speed", "passes"]
    return decision[[*decision.columns.drop(later), *later]]


def _answer(decision: pd.DataFrame, settings: WindSettings) -> list[str]:
    target, passes = settings.target_beta, decision.passes.all()
    weakest = decision.loc[decision.beta_in_full.idxmin()]
    index = wording.with_limits(weakest.beta_in_full, weakest.beta_in_full_low, weakest.beta_in_full_high, target)
    missing = f"{(~decision.passes).sum():,} of the {wording.counted(len(decision), 'case')} of site and structure"
    short_cut = "also" if (decision.beta.min() >= target) == passes else "instead"
    return [
        f"{wording.outcome(passes)}: by the wind-load formula in full (Eq. 7), the lowest index is {index}, "
        f"against a target of {target:g}.",
        *wording.doubt(passes, decision.beta_in_full_low, decision.beta_in_full_high, target),
        f"That index is for the {weakest.structure.replace('_', ' ')} at {weakest.site}."
        + ("" if passes else f" The target is missed in {missing}."),
        f"To meet the target in every case, the wind-load factor must be at least "
        f"{wording.at_least(decision.required_factor_in_full.max())}; it is {settings.wind_factor:g}.",
        f"The paper's model (Eq. 8), which understates the scatter of the load, would {short_cut} "
        f"{'pass' if decision.beta.min() >= target else 'fail'}: its lowest index is "
        f"{wording.beside(decision.beta.min(), target)}, and it asks for a factor of "
        f"{wording.at_least(decision.required_factor.max())}.",
    ]


def _rests_on(sites: list[Site], structures: model.Structures, settings: WindSettings) -> list[str]:
    said, count = [], len(structures.names)
    if not is_given(settings.wind_file):
        said.append("No wind_file is given, so the record is a stand-in: the real wind of Seoul.")
    if not isinstance(settings.nominal_speed, dict) and (settings.is_default("nominal_speed") or len(sites) > 1):
        which = "the default" if settings.is_default("nominal_speed") else "one"
        where = f"all {len(sites):,} sites" if len(sites) > 1 else sites[0].name
        said.append(
            f"The design is for {which} nominal speed of {settings.nominal_speed:g} m/s at {where}. "
            "Set nominal_speed to your code's speed for each site."
        )
    dead_load = {"dead_bias": 1, "dead_cov": 1, "dead_factor": 1} if structures.dead_to_wind.any() else {}
    if not dead_load:
        said.append("The supports carry no dead load. dead_to_wind adds it.")
    said.append("The annual maxima are taken as Gumbel and steady. The limits cover the length of the record alone.")
    resistance = dict.fromkeys(["resistance_bias", "resistance_cov", "resistance_factor", "design_life"], count)
    said += settings.left_to_the_paper(
        "its Sections 2 to 4", **resistance, coefficient_bias=4, coefficient_cov=4, **dead_load
    )
    return said + settings.left_at_default(
        "wind_factor", "target_beta", "anemometer_height", "roughness_length", "fit_method"
    )


def _height_warnings(settings: WindSettings) -> list[str]:
    if not is_under_least_height(settings.anemometer_height, settings.roughness_length):
        return []
    return [
        f"Over this terrain the wind profile holds only from {least_height(settings.roughness_length):.2g} m up. "
        "The anemometer stands lower, so the conversion to 10 m over open country is doubtful."
    ]


def _excerpts(decision: pd.DataFrame, speeds: pd.DataFrame) -> list[Excerpt]:
    headings = {
        "site": "site",
        "structure": "structure",
        "beta_in_full": "β",
        "beta_in_full_low": "low",
        "beta_in_full_high": "high",
        "required_factor_in_full": "factor needed",
        "beta": "β, paper's model",
        "required_factor": "factor, paper's model",
    }
    weakest_first = decision.sort_values("beta_in_full")[list(headings)].rename(columns=headings)
    of_the_maxima = ["site", "years", "mean", "std", "trend", "trend_p", "anderson_darling", "fit_p"]
    return [
        Excerpt(weakest_first, "The index by the load formula in full, with 95 % limits, weakest first", ".2f"),
        Excerpt(speeds.filter(regex="site|^v|ratio"), "Return speeds (m/s), with 95 % limits", ".2f", rows=50),
        Excerpt(speeds[of_the_maxima], "The annual maxima", rows=50),
    ]


def _drawings(site: Site, own_record: bool) -> dict[str, Drawing]:
    from betabook.studies.wind import figures  # which imports matplotlib

    return figures.drawings(site, own_record)


def _read(settings: WindSettings, once: Once) -> tuple[pd.DataFrame, Account]:
    rows, account = once(read_all_wind, or_stand_in(settings.wind_file, "seoul_monthly_maxima.csv"), settings.hints)
    chosen = settings.stations, settings.first_year, settings.last_year, settings.min_coverage
    return once(choose_wind, rows, account, *chosen)


def decide(settings: WindSettings, once: Once) -> Result:
    """Do sign supports, designed with a wind-load factor, reach the target index in the wind of a record?

    The answer is by the paper's load formula in full. The paper's own short cut stands beside it.
    """
    record, account = _read(settings, once)
    correction = exposure_correction(settings.anemometer_height, settings.roughness_length)
    corrected = [f"Speeds are multiplied by {correction:.3f}, to 10 m over open country."] if correction != 1 else []
    sites = once(fit_sites, record, correction, settings.fit_method)
    structures = settings.chosen_structures()
    decision = _decision(sites, structures, settings)

    reliability = decision[["site", "structure", "beta"]]
    if not is_given(settings.wind_file):
        cities = model.city_indices(printed(PAPER), structures, settings.loads(), settings.wind_factor)
        reliability = cities.rename_axis(index="site", columns="structure").stack().reset_index(name="beta")
    speeds = pd.DataFrame([{"site": site.name} | site.statistics for site in sites])
    maxima = pd.concat({site.name: site.maxima for site in sites}, names=["site"]).sort_index().reset_index()
    weakest = decision.loc[decision.beta_in_full.idxmin()]
    numbers = weakest[["beta_in_full", "beta_in_full_low", "beta_in_full_high"]].to_dict()
    numbers["required_factor_in_full"] = decision.required_factor_in_full.max()
    numbers |= {"beta": decision.beta.min(), "required_factor": decision.required_factor.max()}
    return Result(
        passes=bool(decision.passes.all()),
        answer=_answer(decision, settings),
        rests_on=_rests_on(sites, structures, settings),
        warnings=account.warnings + fit_warnings(sites) + _height_warnings(settings),
        notes=account.sentences() + corrected,
        tables={"decision": decision, "reliability": reliability, "return_speeds": speeds, "annual_maxima": maxima},
        figures=Figures(partial(_drawings, sites[0], is_given(settings.wind_file))),
        parameters=settings.values,
        inputs=account.files,
        headline=Headline(numbers, "Lowest index β, load formula in full", settings.target_beta),
        excerpts=_excerpts(decision, speeds),
    )


STUDY = Study(PAPER, WindSettings, decide, lambda settings: [_read(settings, Once())[1]])
