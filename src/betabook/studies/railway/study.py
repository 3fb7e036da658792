"""From weighed trains to the reliability of girders, and the design load that they need."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from betabook._numeric import Array
from betabook.errors import ConvergenceError
from betabook.extremes import block_maxima, can_fit, four_methods
from betabook.inference import four_methods_interval, linear_trend
from betabook.moving_loads import KRL_2012, LM71, Fleet
from betabook.records.account import Account
from betabook.records.axles import Traffic, read_axles
from betabook.reliability.calibration import calibrate
from betabook.studies import wording
from betabook.studies.railway import model
from betabook.studies.railway.settings import PAPER, RailwaySettings
from betabook.studies.result import Drawing, Excerpt, Figures, Headline, Result
from betabook.studies.study import Once, Study, is_given, or_stand_in
from betabook.trains import EFFECTS, span_effects

LOAD_MODELS = {"KRL-2012": KRL_2012, "LM71": LM71}


def _effects(load: Fleet | str, spans: list[float], shear_section: float) -> Array:
    """Of a fleet, or of the design load of that name. The axes are the effect, the span and, for a fleet, the train."""
    moving = LOAD_MODELS[load] if isinstance(load, str) else load
    return np.stack([span_effects(moving, span, shear_section) for span in spans], axis=1)


def _extrapolated(traffic: Traffic, effects: Array, implausible: str) -> tuple[Array, Array]:
    """The days and the sizes of the effects, for those trains that enter the extrapolation."""
    used = (traffic.trains.doubt == "").to_numpy() | (implausible == "use")
    return traffic.trains.day.to_numpy()[used], abs(effects[..., used])


def _estimates(days: Array, sizes: Array, spans: list[float], life: float, upper_tail: list[float]) -> pd.DataFrame:
    """The largest effect of the life by each method, with 95 % limits."""
    parts = []
    for effect, size, tail in zip(EFFECTS, sizes, np.broadcast_to(upper_tail, 3), strict=True):
        values = four_methods(size, days, 365 * life, tail)
        for method, (low, high) in four_methods_interval(size, days, 365 * life, tail).items():
            case = {"effect": effect, "span": spans, "method": method}
            parts.append(pd.DataFrame(case | {"estimate": values[method], "low": low, "high": high}))
    return pd.concat(parts, ignore_index=True)


def _bias_factors(estimates: pd.DataFrame, designs: pd.DataFrame, girder: model.Girder) -> pd.DataFrame:
    results = estimates.copy()
    results.insert(3, "design", [designs.at[row.effect, row.span] for row in results.itertuples()])
    results["bias"] = results.estimate / results.design
    for column, load in (("beta", "estimate"), ("beta_low", "high"), ("beta_high", "low")):
        known = results[results[load] > 0]
        results[column] = np.nan
        if len(known):
            results.loc[known.index, column] = model.index(girder, known.effect, known.span, known[load] / known.design)
    return results


def _least_level(cases: pd.DataFrame, settings: RailwaySettings) -> float:
    """The load level at which the weakest of the cases just meets the target; NaN if none does."""
    girder, effect, span = settings.girder(), cases.effect.to_numpy(), cases.span.to_numpy()
    over_the_whole_model = cases.bias.to_numpy() * settings.load_level

    def design(log_level: Array) -> dict[str, Any]:
        return model.variables(girder, effect, span, over_the_whole_model / np.exp(log_level))

    matching = np.log(over_the_whole_model.max())  # the level at which the largest bias is 1
    try:
        found = calibrate(model.margin, design, settings.target_beta, (matching - 3, matching + 3), rule="minimum")
    except ConvergenceError:  # the dead load's own margin can fall short of the target
        return np.nan
    return np.exp(found.value)


def _decision(results: pd.DataFrame, settings: RailwaySettings) -> pd.DataFrame:
    """The weakest case by each method."""
    by_method = results.dropna(subset="beta").groupby("method")
    weakest = results.loc[by_method.beta.idxmin()].reset_index(drop=True)
    weakest["least_load_level"] = [_least_level(cases, settings) for _, cases in by_method]
    weakest["passes"] = weakest.beta >= settings.target_beta
    return weakest[["method", "effect", "span", "bias", "beta", "least_load_level", "beta_low", "beta_high", "passes"]]


def _answer(decision: pd.DataFrame, results: pd.DataFrame, settings: RailwaySettings) -> list[str]:
    target, passes, weakest = settings.target_beta, decision.passes.all(), decision.loc[decision.beta.idxmin()]
    index = wording.with_limits(weakest.beta, weakest.beta_low, weakest.beta_high, target)
    level = decision.least_load_level.max(skipna=False)
    needed = f"To meet the target, the design load must be at least {wording.at_least(level)} × {settings.design_load}."
    return [
        f"{wording.outcome(passes)}: by the paper's model, girders designed for {settings.load_level:g} × "
        f"{settings.design_load} have a lowest index of {index}, against a target of {target:g}.",
        *wording.doubt(passes, results.beta_low.dropna(), results.beta_high.fillna(np.inf), target),
        f"That index is for the {weakest.effect.replace('_', ' ')} of the {weakest.span:g} m span, "
        f"extrapolated by {weakest.method}.",
        "No least load level was found, since the dead load alone decides the outcome." if np.isnan(level) else needed,
    ]


def _rests_on(settings: RailwaySettings) -> list[str]:
    said = []
    if not is_given(settings.wim_file):
        said.append("No wim_file is given, so the trains are a synthetic stand-in. The result describes no real line.")
    impact = ", and the impact factor is from a later code's formula" if settings.impact is None else ""
    said.append(f"The live load is assumed to be Gumbel{impact}.")
    said.append("The limits cover the length of the record, not a method's own bias or overloads that it missed.")
    scalars = dict.fromkeys(["resistance_factor", "dead_bias", "dead_cov", "live_cov"], 1)
    said += settings.left_to_the_paper("its Section 5", resistance_bias=2, resistance_cov=2, **scalars)
    design = "design_load", "load_level", "dead_to_live", "dead_factor", "live_factor", "target_beta", "design_life"
    return said + settings.left_at_default(*design, "spans", "shear_section", "upper_tail")


def _trend_warnings(days: Array, moments: Array) -> list[str]:
    if days.size:
        dates, daily = block_maxima(days, moments)
        slope, p_value = linear_trend(dates, daily) if can_fit(daily) else (0.0, 1.0)
        if p_value < 0.05:
            return [f"The daily maxima have a trend, {slope:+.3g} kNm a day (p = {p_value:.2g})."]
    return []


def _drawings(*arguments: Any) -> dict[str, Drawing]:
    from betabook.studies.railway import figures  # which imports matplotlib

    return figures.TrafficFigures(*arguments).drawings()


def _read(settings: RailwaySettings, once: Once) -> tuple[Traffic, Account]:
    source = or_stand_in(settings.wim_file, "synthetic_fleet.csv.gz")
    return once(read_axles, source, settings.hints, settings.record_days)


def decide(settings: RailwaySettings, once: Once) -> Result:
    """Do girders, designed for a share of a standard train, reach the target index under the trains of a record?

    The record is extrapolated to the design life by the paper's four methods, and the least favourable decides.
    """
    traffic, account = _read(settings, once)
    spans = sorted(set(settings.spans))
    effects = once(_effects, traffic.fleet, spans, settings.shear_section)
    days, sizes = once(_extrapolated, traffic, effects, settings.implausible)
    estimates = once(_estimates, days, sizes, spans, settings.design_life, settings.upper_tail)
    designs = settings.load_level * abs(once(_effects, settings.design_load, spans, settings.shear_section))
    results = _bias_factors(estimates, pd.DataFrame(designs, EFFECTS, spans), settings.girder())

    each = pd.DataFrame({"train": traffic.trains.train.to_numpy().repeat(len(spans))})
    each["span"] = np.tile(spans, len(traffic.trains))
    each[list(EFFECTS)] = effects.T.reshape(-1, 3)
    tables, warnings = {"bias_factors": results, "load_effects": each}, list(account.warnings)
    if days.size < len(traffic.trains):
        warnings.append("Implausible trains are in load_effects, but not in the extrapolation. See `implausible`.")
        doubtful = traffic.trains[traffic.trains.doubt != ""]
        tables["implausible_trains"] = doubtful[["train", "doubt"]].reset_index(drop=True)
    if results.beta.isna().any():
        warnings.append("The record is too small for some methods. They need three different trains, on three days.")

    detail = min(spans, key=lambda span: abs(span - 30))  # the one span that most figures show
    at_detail = dict(zip(EFFECTS, sizes[:, spans.index(detail)], strict=True))
    excerpts = [
        Excerpt(results[results.span == detail].iloc[:, :9], f"The {detail:g} m span, with 95 % limits"),
        Excerpt(each, "Extreme effects of each train (kNm, kN)", rows=5),
    ]
    passes, answer = None, ["No answer: the record is too small for any method to extrapolate it."]
    numbers = dict.fromkeys(["beta", "beta_low", "beta_high", "least_load_level"], np.nan)
    if results.beta.notna().any():
        decision = _decision(results, settings)
        tables = {"decision": decision} | tables
        passes, answer = bool(decision.passes.all()), _answer(decision, results, settings)
        numbers = decision.loc[decision.beta.idxmin(), list(numbers)].to_dict()
        numbers["least_load_level"] = decision.least_load_level.max(skipna=False)
        excerpts.insert(0, Excerpt(decision, "The weakest case by each method, with 95 % limits"))
    return Result(
        passes=passes,
        answer=answer,
        rests_on=_rests_on(settings),
        warnings=warnings + _trend_warnings(days, at_detail["moment"]),
        notes=account.sentences(),
        tables=tables,
        figures=Figures(partial(_drawings, settings, results.copy(), detail, days, at_detail)),
        parameters=settings.values,
        inputs=account.files,
        headline=Headline(numbers, "Lowest index β", settings.target_beta),
        excerpts=excerpts,
    )


STUDY = Study(PAPER, RailwaySettings, decide, lambda settings: [_read(settings, Once())[1]])
