"""From tunnel pressures and fatigue tests to the stress that a unit of pressure may cause in a car body."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from betabook._numeric import Array
from betabook.distributions import Lognormal, Weibull
from betabook.fatigue import equivalent_range, spectrum_equivalent_range
from betabook.fatigue_fits import sn_constant_of
from betabook.inference import central_95
from betabook.studies import bends, wording
from betabook.studies.car_body.bent import BentBody
from betabook.studies.car_body.fits import LEVEL, Pressures, Strength, accounts, pressures_of, strength_of
from betabook.studies.car_body.model import Body
from betabook.studies.car_body.settings import PAPER, CarBodySettings
from betabook.studies.result import Drawing, Excerpt, Figures, Headline, Result
from betabook.studies.study import Once, Study, is_given

STRENGTH_COVS = np.arange(1, 11) / 10
NEGLIGIBLE = 5.0  # MPa; our choice, half of that for steel bridges, since aluminium welds are weaker


def _with_limits(describe: Callable[[Any], dict[str, Array]], best: Any, plausible: Any) -> pd.DataFrame:
    """Each quantity at the best fit, and its 95 % limits over the plausible ones."""
    many = describe(plausible)
    rows = [(name, value, *central_95(many[name])) for name, value in describe(best).items()]
    return pd.DataFrame(rows, columns=["quantity", "value", "low", "high"])


def _spectrum_table(pressures: Pressures, slope: float) -> pd.DataFrame:
    def describe(spectrum: Weibull) -> dict[str, Array]:
        return {
            "shape": spectrum.shape,
            "scale": spectrum.scale,
            "p0 at 99 %": spectrum.ppf(LEVEL),
            "equivalent range": spectrum_equivalent_range(spectrum, slope),
        }

    table = _with_limits(describe, pressures.spectrum, pressures.plausible())
    if pressures.cycles:
        counted = equivalent_range(pressures.cycles.ranges, pressures.cycles.counts, slope)
        table.loc[len(table)] = "equivalent range, counted", counted, np.nan, np.nan
    return table


def _describe_line(model: str, values: Array) -> dict[str, Array]:
    line = {
        "slope m": values[1],
        "COV of C": sn_constant_of(values).cov,
        "median range at 2e6 cycles (MPa)": np.exp((values[0] - np.log(2e6)) / values[1]),
    }
    if model == "knee":
        return line | {"knee (MPa)": np.exp(values[3]), "second slope": values[4]}
    if model == "limit":
        return line | {"median fatigue limit (MPa)": np.exp(values[3])}
    return line


def _synthetic(settings: CarBodySettings) -> dict[str, str]:
    """The records that are stand-ins, by parameter."""
    stand_ins = {}
    if not is_given(settings.pressure_file) and not settings.characteristic_pressure:
        stand_ins["pressure_file"] = "pressures"
    if not is_given(settings.sn_file) and not settings.sn_constant:
        stand_ins["sn_file"] = "fatigue tests"
    return stand_ins


def _no_damage(pressures: Pressures, settings: CarBodySettings) -> list[str]:
    """A sentence if no recorded cycle reaches the fatigue limit."""
    if not pressures.cycles:
        return []
    largest = settings.transfer_coefficient * pressures.cycles.ranges.max()
    if largest >= settings.fatigue_limit:
        return []
    return [
        f"The record does no fatigue damage: its largest stress range, {largest:.3g} MPa, is under the fatigue limit. "
        "The index allows for pressures above those recorded."
    ]


def _small_ranges(body: Body, settings: CarBodySettings) -> list[str]:
    if settings.fatigue_limit:
        return []
    stresses = Weibull(shape=body.spectrum.shape, scale=body.spectrum.scale * settings.transfer_coefficient)
    whole = settings.bend()
    large = replace(whole, fatigue_limit=min(NEGLIGIBLE, whole.knee_range or NEGLIGIBLE))
    log_share = large.log_mean_weight(stresses, body.slope) - whole.log_mean_weight(stresses, body.slope)
    return bends.small_ranges(1 - np.exp(log_share), large.fatigue_limit)


def _answer(decision: pd.DataFrame, from_records: bool, settings: CarBodySettings) -> list[str]:
    limit, index = decision.itertuples()
    target, transfer = settings.target_beta, settings.transfer_coefficient
    passes = index.value >= target
    beta, limits = wording.beside(index.value, target), ""
    if from_records:
        beta, limits = (
            wording.with_limits(index.value, index.low, index.high, target),
            f" ({limit.low:.4g} to {limit.high:.4g})",
        )
    model = "the paper's lognormal model" if settings.bend().is_straight else "FORM on the bent S-N line"
    return [
        f"{wording.outcome(passes)}: by {model}, a transfer coefficient of {transfer:g} MPa/kPa "
        f"has an index of {beta}, against a target of {target:g}.",
        *wording.doubt(passes, index.low, index.high, target),
        f"The coefficient may be at most {wording.at_most(limit.value)} MPa/kPa{limits}.",
        f"The paper's Section 3 words this check the other way round, and would {'reject' if passes else 'accept'} "
        "the design.",
    ]


def _rests_on(from_records: bool, settings: CarBodySettings) -> list[str]:
    said = [
        f"No {name} is given, so the {what} are a synthetic stand-in. They describe no real train."
        for name, what in _synthetic(settings).items()
    ]
    lognormal = "The strength, the number of cycles and the pressure are lognormal"
    if settings.bend().is_straight:
        said.append(f"{lognormal}, and there is no fatigue limit {bends.HOW}.")
    else:
        said += [f"{lognormal}.", bends.described(settings.bend())]
    if settings.sn_model != "straight":
        said.append(
            f"The S-N line is the one above the {settings.sn_model} of the tests. That {settings.sn_model} is not "
            "used for the damage, since large cycles in service let smaller ones do harm. fatigue_limit, knee_range "
            "and second_slope set the bend for the damage."
        )
    said.append(
        "The limits cover the sizes of the records alone."
        if from_records
        else "There are no limits, since your statistics are taken as exact."
    )
    counted = [] if settings.trips_in_record else ["cycles_per_trip"]
    assumed = "transfer_coefficient", "target_beta", "trips", *counted, "cycles_cov", "pressure_cov"
    defaults = settings.left_at_default(*assumed)
    return said + [f"{sentence} The paper gives none, so they are assumed." for sentence in defaults]


def _warnings(spectrum: pd.DataFrame, settings: CarBodySettings) -> list[str]:
    warnings, values = [], spectrum.set_index("quantity").value
    ratio = values["equivalent range"] / values.get("equivalent range, counted", values["equivalent range"])
    if abs(ratio - 1) > 0.1:
        warnings.append(f"The Weibull fit gives {ratio:.2f} times the record's equivalent range. Try noise_gate.")
    if len(stand_ins := _synthetic(settings)) == 1:
        ((name, what),) = stand_ins.items()
        warnings.append(
            f"Your data is combined with synthetic {what}, so the answer is not for your train. Set {name}."
        )
    return warnings


def _drawings(pressures: Pressures, strength: Strength, settings: CarBodySettings) -> dict[str, Drawing]:
    from betabook.studies.car_body import figures  # which imports matplotlib

    drawings = {}
    if pressures.cycles:
        basis = "Your record." if is_given(settings.pressure_file) else "Synthetic ranges."
        draw = partial(figures.spectrum, pressures, pressures.cycles)
        drawings["record_spectrum"] = Drawing(draw, "The pressure spectrum.", basis)
    if strength.tests is not None:
        basis = "Your record." if is_given(settings.sn_file) else "Synthetic tests."
        drawings["record_sn_curve"] = Drawing(
            partial(figures.sn_curve, strength, strength.tests, settings.sn_model), "The S-N curve.", basis
        )
    return drawings


def decide(settings: CarBodySettings, once: Once) -> Result:
    """Does a car body reach the target index in fatigue, under recorded tunnel pressures and with tested welds?

    It passes if its transfer coefficient is at most the required one. The paper words that check the other way round.
    """
    strength, pressures = strength_of(settings, once), pressures_of(settings, once)
    per_trip = settings.cycles_per_trip
    if pressures.cycles and settings.trips_in_record:
        per_trip = pressures.cycles.counts.sum() / settings.trips_in_record
    cycles = Lognormal(per_trip * settings.trips, cov=settings.cycles_cov)

    bend = settings.bend()
    bend.check_slope(strength.values[1])

    def body(line: Array, spectrum: Weibull) -> Body:
        statistics = sn_constant_of(line), line[1], cycles, spectrum, settings.pressure_cov
        return Body(*statistics) if bend.is_straight else BentBody(*statistics, bend)

    def describe(one: Body) -> dict[str, Array]:
        return {
            "required transfer (MPa/kPa)": one.required_transfer(settings.target_beta),
            "index of the design": one.index(settings.transfer_coefficient),
        }

    best = body(strength.values, pressures.spectrum)
    decision = _with_limits(describe, best, body(strength.plausible, pressures.plausible(strength.plausible.shape[1])))
    scattered = replace(best, constant=Lognormal(best.constant.mean, cov=STRENGTH_COVS))
    by_scatter = {
        "strength_cov": STRENGTH_COVS,
        "transfer_coefficient": scattered.required_transfer(settings.target_beta),
    }
    tables = {
        "decision": decision,
        "spectrum": _spectrum_table(pressures, best.slope),
        "sn_curve": _with_limits(partial(_describe_line, settings.sn_model), strength.values, strength.plausible),
        "required_transfer": pd.DataFrame(by_scatter),
    }
    read = [account for account in (pressures.account, strength.account) if account.files]
    limit, index = decision.itertuples()
    numbers = {"beta": index.value, "beta_low": index.low, "beta_high": index.high, "required_transfer": limit.value}
    return Result(
        passes=bool(index.value >= settings.target_beta),
        answer=_answer(decision, bool(read), settings) + _no_damage(pressures, settings),
        rests_on=_rests_on(bool(read), settings),
        warnings=[
            *_warnings(tables["spectrum"], settings),
            *pressures.account.warnings,
            *strength.account.warnings,
            *strength.warnings,
            *_small_ranges(best, settings),
        ],
        notes=[sentence for account in read for sentence in account.sentences()],
        tables=tables,
        figures=Figures(partial(_drawings, pressures, strength, settings)),
        parameters=settings.values,
        inputs=pressures.account.files | strength.account.files,
        headline=Headline(numbers, "Index β of the design", settings.target_beta),
        excerpts=[
            Excerpt(decision, "The decision, with 95 % limits", ".2f"),
            Excerpt(tables["spectrum"], "The spectrum (kPa), with 95 % limits", ".3f"),
            Excerpt(tables["sn_curve"], "The S-N curve, with 95 % limits", ".3f"),
            Excerpt(tables["required_transfer"], "Required transfer coefficient (MPa/kPa) at this mean of C", ".2f"),
        ],
    )


STUDY = Study(PAPER, CarBodySettings, decide, accounts)
