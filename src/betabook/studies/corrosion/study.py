"""From stress histories to the time between repairs, and the cost of the bridge's life."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from betabook._numeric import Array
from betabook.corrosion import HORIZON, corrosion_depth, gauge_probabilities, notch_factor
from betabook.costs import occurrences
from betabook.records.account import Account
from betabook.records.files import list_files
from betabook.records.histories import Signal
from betabook.records.shipped import printed
from betabook.records.stresses import gate_stresses, read_all_stresses
from betabook.sn_lines import Bend
from betabook.studies import bends, wording
from betabook.studies.corrosion import model, traffic
from betabook.studies.corrosion.settings import PAPER, CorrosionSettings
from betabook.studies.result import Drawing, Excerpt, Figures, Headline, Result
from betabook.studies.study import Once, Study, is_given, or_stand_in

FEW_PASSAGES = 30
NEGLIGIBLE = 10.0  # MPa

Demand = Callable[[Bend], Array]  # each detail's Miner sum for one year, on an S-N line with that bend


def _read(settings: CorrosionSettings, once: Once) -> tuple[dict[str, Signal], Account]:
    """A lone file of several passages is also counted in stretches, which show how much the passages differ."""
    source, stretches = or_stand_in(settings.stress_file, "synthetic_stresses.csv"), 1
    if settings.passages_in_record and (isinstance(source, pd.DataFrame) or len(list_files(source, Account())) == 1):
        stretches = int(np.clip(settings.passages_in_record, 1, traffic.MOST_STRETCHES))
    gauges, account = once(read_all_stresses, source, settings.hints, settings.modulus, stretches)
    return once(gate_stresses, gauges, account, settings.noise_gate)


def _limits(damage: pd.DataFrame, yearly: Array, every: float, settings: CorrosionSettings) -> dict[str, float]:
    """95 % limits on the interval, from how much the damage varies over the record."""
    growth, detail = model.growth_of(settings.rust()), settings.detail()
    shares = gauge_probabilities(growth, detail.capacity, yearly, detail.slope, min(every, HORIZON))
    less, more = traffic.limits_of_damage(damage, shares)
    return {
        name: np.nan if np.isnan(times) else model.interval(growth, detail, yearly * times, settings.target_beta)
        for name, times in (("repair_interval_low", more), ("repair_interval_high", less))
    }


def _intervals(demand_of: Demand, settings: CorrosionSettings) -> dict[str, float]:
    detail, rust, bend = settings.detail(), settings.rust(), settings.bend()
    growth, yearly = model.growth_of(rust), demand_of(bend)

    def with_stress_times(factor: float) -> Array:
        return (yearly if bend.is_straight else demand_of(bend.lowered(factor))) * factor**detail.slope

    cases = {
        "repair_interval": (growth, yearly),
        "worst_gauge_alone": (growth, yearly.max()),
        "stress_10_percent_higher": (growth, with_stress_times(1.1)),
        "stress_10_percent_lower": (growth, with_stress_times(0.9)),
        "without_corrosion": (model.growth_of(None), yearly),
        "exponent_capped_at_1": (model.growth_of(rust, cap=1), yearly),
    }
    return {name: model.interval(one, detail, demand, settings.target_beta) for name, (one, demand) in cases.items()}


def _costs(every: float, settings: CorrosionSettings) -> dict[str, float]:
    paper = printed(PAPER)
    return model.costs(
        model.Prices.of(paper),
        model.construction_of(paper) if settings.construction_cost is None else settings.construction_cost,
        settings.service_life,
        settings.discount_rate,
        repair=model.one_repair(paper) if settings.repair_cost is None else settings.repair_cost,
        every=every,
        inspection=settings.inspection_cost,
        area=settings.deck_area,
    )


def _years(interval: float) -> str:
    if interval == np.inf:
        return f"over {HORIZON:,.0f} years"
    return f"{interval:,.0f} years" if interval >= 100 else f"{interval:.3g} years"


def _no_damage(largest: float, intervals: dict[str, float], total: float, settings: CorrosionSettings) -> list[str]:
    """The answer when no cycle reaches the fatigue limit."""
    said = [
        f"There is no fatigue damage, so no repair is due: the largest stress range, {largest:.3g} MPa, is under the "
        f"fatigue limit of {settings.fatigue_limit:g} MPa."
    ]
    if 1.1 * largest >= settings.fatigue_limit:
        higher = _years(intervals["stress_10_percent_higher"])
        said.append(f"Stresses 10 % higher would reach the limit, and give a repair interval of {higher}.")
    return [*said, f"With no repair, the life-cycle cost is {total:,.0f} thousand won."]


def _answer(intervals: dict[str, float], total: float, settings: CorrosionSettings) -> list[str]:
    every, life = intervals["repair_interval"], settings.service_life
    low, high = intervals["repair_interval_low"], intervals["repair_interval_high"]
    due = f"every {_years(every)}" if every <= life else f"at no time in the {life:g} years of service"
    bent = "" if settings.bend().is_straight else " with a bent S-N line"
    said = [
        f"Repair is due {due}: by the paper's model{bent}, the index falls to {settings.target_beta:g} "
        f"after {_years(every)}.",
        f"Its 95 % limits, from how much the passages of the record differ, are {_years(low)} to {_years(high)}."
        if not np.isnan(low)
        else f"It has no statistical limits, which need a record of {traffic.FEWEST_PARTS} passages or more.",
        f"A 10 % error in the stresses would make it {_years(intervals['stress_10_percent_higher'])} to "
        f"{_years(intervals['stress_10_percent_lower'])}, and the worst gauge alone gives "
        f"{_years(intervals['worst_gauge_alone'])}.",
    ]
    if intervals["exponent_capped_at_1"] > 1.05 * every:
        said.append(
            "The model lets rust speed up with age. If it cannot (the exponent b capped at 1), the interval is "
            f"{_years(intervals['exponent_capped_at_1'])}."
        )
    repairs = wording.counted(occurrences(every, life), "repair")
    return [*said, f"With {repairs}, the life-cycle cost is {total:,.0f} thousand won."]


def _rests_on(passages: float, settings: CorrosionSettings) -> list[str]:
    said = []
    if not is_given(settings.stress_file):
        said.append("No stress_file is given, so the stresses are a synthetic stand-in. They describe no real bridge.")
    how = "" if settings.passages_in_record else ", one for each file (passages_in_record changes that)"
    said.append(f"The record counts as {wording.counted(passages, 'passage')}{how}.")
    if settings.is_default("passages_per_day"):
        said.append(
            f"The bridge is assumed to carry {settings.passages_per_day:g} such passages a day (passages_per_day)."
        )
    if settings.details:
        said.append("Each of the details fails independently, by its most damaged gauge.")
    else:
        said.append("Each gauge is a detail that fails independently. Join neighbouring gauges with details.")
    bend = settings.bend()
    said.append(f"The S-N line has no fatigue limit {bends.HOW}." if bend.is_straight else bends.described(bend))
    if settings.rust() and not bend.is_straight:
        said.append("The bend applies to the measured ranges. Rust raises their damage, but lifts none over the bend.")
    rust = {"corrosion": 5} if settings.rust() else {}
    if rust:
        said.append("a and b of the corrosion depth are assumed to be lognormal.")
    if rust and settings.steel == "weathering" and not {"b", "b_cov"} <= set(settings.corrosion or ()):
        said.append("The statistics of b for weathering steel are from memory.")
    constant = {"sn_constant": 1} if settings.category == "E" else {}
    if not constant and settings.sn_constant is None:
        said.append(
            f"The fatigue constant is AASHTO's for category {settings.category}, which the paper does not print."
        )
    said += settings.left_to_the_paper(
        "its Tables 1 and 3", **constant, sn_slope=1, strength_cov=1, damage_cov=1, **rust
    )
    origins = {
        "construction_cost": "construction_cost is that of the paper's bridge",
        "repair_cost": "repair_cost is Table 8's prices on assumed quantities",
        "inspection_cost": "inspection_cost is fitted to Table 10",
    }
    borrowed = [origin for name, origin in origins.items() if settings.is_default(name)]
    said.append(
        f"In the cost, {'; '.join([*borrowed, 'fees, management and disposal are at the rates of the paper'])}."
    )
    named = ["category"] * (settings.sn_constant is None) + ["steel"] * bool(rust)
    return said + settings.left_at_default(
        *named, "environment", "target_beta", "noise_gate", "service_life", "discount_rate", "deck_area"
    )


def _warnings(passages: float, stresses: pd.DataFrame, every: float, settings: CorrosionSettings) -> list[str]:
    warnings = []
    if passages < FEW_PASSAGES:
        warnings.append("The record is short. The whole life's traffic is taken to be like these few passages.")
    if model.growth_of(settings.rust()).b.max() > 3 and every <= settings.service_life:
        warnings.append("In this atmosphere the interval leans on the far tail of the corrosion exponent b.")
    largest = stresses.largest_range.max()
    if 0 < largest < NEGLIGIBLE and not settings.fatigue_limit:
        warnings.append(
            f"No range exceeds {largest:.2g} MPa, so the real damage is negligible. The paper's S-N line has no "
            "fatigue limit, and counts even noise. Set noise_gate or fatigue_limit."
        )
    if not largest:
        warnings.append("The record has no cycles, or none that passes noise_gate.")
    return warnings


def _small_ranges(demand_of: Demand, largest: float, settings: CorrosionSettings) -> list[str]:
    """A warning if a few real cycles hide the fact that the small ones do the damage."""
    if settings.fatigue_limit or largest < NEGLIGIBLE:  # `_warnings` speaks of a record with small ranges alone
        return []
    whole = settings.bend()
    large = replace(whole, fatigue_limit=min(NEGLIGIBLE, whole.knee_range or NEGLIGIBLE))
    return bends.small_ranges(1 - demand_of(large).sum() / demand_of(whole).sum(), large.fatigue_limit)


def _lifted_by_rust(demand_of: Demand, every: float, settings: CorrosionSettings) -> list[str]:
    """A warning if the notch of the rust would lift enough ranges over the bend to shorten the interval."""
    rust, bend = settings.rust(), settings.bend()
    if rust is None or bend.is_straight:
        return []
    age = min(every, settings.service_life)
    notch = notch_factor(corrosion_depth(rust.a, rust.b, age))
    demand = demand_of(bend.lowered(notch))
    sooner = model.interval(model.growth_of(rust), settings.detail(), demand, settings.target_beta)
    if sooner > 0.9 * age:
        return []
    return [
        f"After {_years(age)}, typical rust raises the stresses {notch:.2f} times, which lifts ranges over the bend "
        f"of the S-N line. With the bend that much lower from the start, the interval is {_years(sooner)}."
    ]


def _drawings(*arguments: Any) -> dict[str, Drawing]:
    from betabook.studies.corrosion import figures  # which imports matplotlib

    return figures.drawings(*arguments)


def decide(settings: CorrosionSettings, once: Once) -> Result:
    """How often must a corroding steel bridge be repaired under the stresses of a record, and what does its life cost?

    The bridge is repaired whenever its index falls to the target, so there is no pass or fail.
    """
    gauges, account = _read(settings, once)
    slope = settings.detail().slope
    bend = once(Bend, **settings.given("fatigue_limit", "knee_range", "second_slope"))  # one object for equal bends
    stresses = once(traffic.by_gauge, gauges, slope, int(printed(PAPER)["given.bins"]), bend)
    stresses = stresses.assign(detail=traffic.details_of(list(gauges), settings.details))
    deciding = stresses.loc[stresses.groupby("detail", sort=False).miner_sum.idxmax()]  # a detail's most damaged gauge
    passages = settings.passages_in_record or len(account.files)

    def demand_of(line: Bend) -> Array:
        sums = stresses.miner_sum if line == bend else pd.Series(traffic.miner_sums(gauges, slope, line))
        by_detail = sums.groupby(stresses.detail, sort=False).max()
        return by_detail.to_numpy() / passages * settings.passages_per_day * 365

    yearly, largest = demand_of(bend), stresses.largest_range.max()
    intervals = _intervals(demand_of, settings)
    every = intervals["repair_interval"]
    damage = once(traffic.damage_by_part, gauges, slope, bend)[deciding.gauge]
    intervals |= _limits(damage if passages >= len(damage) else damage[:0], yearly, every, settings)
    terms = _costs(every, settings)

    repair = pd.DataFrame([intervals])
    repair.insert(5, "repairs", occurrences(every, settings.service_life))
    cost = pd.DataFrame({"term": list(terms), "present_value": list(terms.values())})
    by_case = pd.DataFrame(
        {"case": [name.replace("_", " ") for name in intervals], "years": intervals.values()}
    ).dropna()
    formats = {"cycles": ",.1f", "miner_sum": ",.0f"} | dict.fromkeys(stresses.filter(like="range"), ".2f")
    numbers = {name: years for name, years in intervals.items() if name.startswith("repair_interval")}
    numbers |= {"repairs": repair.repairs[0], "life_cycle_cost": terms["total"]}
    answer = partial(_no_damage, largest) if largest < settings.fatigue_limit else _answer
    return Result(
        passes=None,
        answer=answer(intervals, terms["total"], settings),
        rests_on=_rests_on(passages, settings),
        warnings=[
            *account.warnings,
            *_warnings(passages, stresses, every, settings),
            *_small_ranges(demand_of, largest, settings),
            *_lifted_by_rust(demand_of, every, settings),
        ],
        notes=account.sentences(),
        tables={"repair_interval": repair, "life_cycle_cost": cost, "equivalent_stress": stresses},
        figures=Figures(partial(_drawings, settings, gauges, stresses.set_index("gauge").miner_sum, yearly, every)),
        parameters=settings.values,
        inputs=account.files,
        headline=Headline(numbers, "Repair interval (years)"),
        excerpts=[
            Excerpt(by_case, "Time until the index falls to the target"),
            Excerpt(cost, "Life-cycle cost (thousand won)", ",.0f"),
            Excerpt(
                stresses.drop(columns=[] if settings.details else "detail"),
                "Cycles in the record (MPa; the Miner sum is Σ n Sᵐ)",
                formats,
                rows=50,
            ),
        ],
    )


STUDY = Study(PAPER, CorrosionSettings, decide, lambda settings: [_read(settings, Once())[1]])
