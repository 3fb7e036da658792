"""From a table of abnormal scenarios to their load factors, and the check of a bridge under them."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from betabook.load_factors import time_fraction
from betabook.records.account import Account
from betabook.records.scenarios import read_scenarios
from betabook.records.shipped import printed
from betabook.studies import wording
from betabook.studies.light_rail import model
from betabook.studies.light_rail.settings import PAPER, LightRailSettings
from betabook.studies.result import Drawing, Excerpt, Figures, Headline, Result
from betabook.studies.study import Once, Study, is_given, or_stand_in
from betabook.trains import bogie_car, repeated

SHARES = np.arange(100) / 100  # of dead load, over which the check is repeated


def _load_factors(scenarios: pd.DataFrame, settings: LightRailSettings) -> pd.DataFrame:
    vehicles = pd.DataFrame({"vehicle": ["mean", "AW4"], "share": [1, settings.full_share]})
    factors = scenarios.merge(vehicles, how="cross")
    factors["probability"] = time_fraction(factors.rate, factors.minutes) * factors.share
    factors["beta"] = model.Targets.of(printed(PAPER))(factors.probability)
    parts = model.factor_parts(factors.beta, settings.separation_factor, settings.covs())
    return factors.assign(dead_factor=parts["DD"], live_factor=parts["LL"])


def _track_effects(settings: LightRailSettings) -> pd.DataFrame:
    car = bogie_car(settings.bogie_centres, settings.wheelbase, settings.car_length)
    return model.track_effects(
        bridges=[settings.spans] if settings.spans else model.bridges_of(printed(PAPER)),
        train=repeated(car, settings.cars, settings.car_length),
        length=settings.cars * settings.car_length,
        masses={"empty": settings.empty_mass, "mean": settings.mean_mass, "AW4": settings.full_mass},
        most=settings.queue_trains,
        gap=settings.queue_gap,
    )


def _passing_shares(cases: pd.DataFrame, design: model.Design) -> str:
    """Each case's ratio moves one way with the share, so those that pass form one range."""
    passing = SHARES[model.demand_ratio(cases, replace(design, dead_share=SHARES[:, None])).max(axis=1) <= 1]
    if not passing.size:
        return "No dead-load share from 0 to 0.99 would pass."
    return f"Of the dead-load shares from 0 to 0.99, those from {passing.min():g} to {passing.max():g} would pass."


def _answer(cases: pd.DataFrame, decision: pd.DataFrame, design: model.Design) -> list[str]:
    worst = decision.loc[decision.ratio.idxmax()]
    each_bridge = [
        f"The {one.bridge} bridge {'passes' if one.passes else 'does not pass'}: its {one.effect} reaches "
        f"{wording.beside(one.ratio, 1, 3)} of the design strength in scenario {one.scenario}."
        for one in decision.itertuples()
    ]
    return [
        f"{wording.outcome(decision.passes.all())}: by the paper's method, the factored load reaches "
        f"{wording.beside(worst.ratio, 1, 3)} of the design strength, against a limit of 1.",
        *each_bridge,
        "There are no statistical limits, since the rates are taken as given.",
        _passing_shares(cases, design),
    ]


def _rests_on(settings: LightRailSettings) -> list[str]:
    said = []
    if not is_given(settings.scenario_file):
        said.append(
            "No scenario_file is given, so the scenarios are a stand-in: the paper's rates for the Yongin line, "
            "with fitted durations."
        )
    if not settings.spans:
        said.append("No spans are given, so the bridges are the paper's three.")
    said.append("Every scenario is applied to every bridge, which is just as strong as normal operation requires.")
    said.append("As in the paper, a scenario's target index falls with the share of time that it lasts (Eq. 15).")
    scalars = dict.fromkeys(["normal_dead_factor", "normal_live_factor", "slow_impact"], 1)
    said += settings.left_to_the_paper("its Sections 5 and 6", load_covs=5, **scalars)
    if ours := list(filter(settings.is_default, ("dead_share", "impact", "car_length", "bogie_centres", "wheelbase"))):
        said.append(f"The paper does not give these, so they are assumed or from memory: {', '.join(ours)}.")
    vehicle = "cars", "car_length", "bogie_centres", "wheelbase", "empty_mass", "mean_mass", "full_mass", "full_share"
    return said + settings.left_at_default(
        "dead_share", "impact", "separation_factor", *vehicle, "queue_trains", "queue_gap"
    )


def _drawings(cases: pd.DataFrame, settings: LightRailSettings) -> dict[str, Drawing]:
    from betabook.studies.light_rail import figures  # which imports matplotlib

    basis = "Your scenarios" if is_given(settings.scenario_file) else "The paper's rates, with fitted durations"
    basis += (
        f". Dead-load share {settings.dead_share:g} and impact factor {settings.impact:g}, as set in the parameters."
    )
    draw = partial(figures.demand_ratios, cases, cases.ratio)
    return {"line_check": Drawing(draw, "The check on this line, for up to twelve scenarios.", basis)}


def _read(settings: LightRailSettings, once: Once) -> tuple[pd.DataFrame, Account]:
    return once(read_scenarios, or_stand_in(settings.scenario_file, "yongin_scenarios.csv"), settings.hints)


def decide(settings: LightRailSettings, once: Once) -> Result:
    """Is a viaduct that was designed for normal operation strong enough for the queues and rescues of a record?

    Each scenario gets a target index from how rare it is, and load factors from that index.
    """
    scenarios, account = _read(settings, once)
    factors, design = _load_factors(scenarios, settings), settings.design()
    cases = factors.merge(_track_effects(settings))
    cases["live_ratio"], cases["ratio"] = model.live_ratio(cases, design), model.demand_ratio(cases, design)

    check = cases[["bridge", "scenario", "vehicle", "effect", "live_ratio", "ratio"]]
    decision = check.loc[check.groupby("bridge", sort=False).ratio.idxmax()].reset_index(drop=True)
    decision["passes"] = decision.ratio <= 1
    factors = factors[["scenario", "vehicle", "probability", "beta", "dead_factor", "live_factor"]]
    numbers = {"ratio": decision.ratio.max(), "live_factor": factors.live_factor.max()}
    return Result(
        passes=bool(decision.passes.all()),
        answer=_answer(cases, decision, design),
        rests_on=_rests_on(settings),
        warnings=list(account.warnings),
        notes=account.sentences(),
        tables={"decision": decision, "load_factors": factors, "structural_check": check},
        figures=Figures(partial(_drawings, cases, settings)),
        parameters=settings.values,
        inputs=account.files,
        headline=Headline(numbers, "Largest factored load / design strength", 1.0),
        excerpts=[
            Excerpt(decision, "The worst case of each bridge"),
            Excerpt(factors, "Load factors", {"probability": ".2e"}, rows=50),
        ],
    )


STUDY = Study(PAPER, LightRailSettings, decide, lambda settings: [_read(settings, Once())[1]])
