"""From stress histories to the time between repairs, and the cost of the bridge's life."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from betabook._numeric import Array
from betabook.corrosion import HORIZON
from betabook.costs import occurrences
from betabook.fatigue import equivalent_range, miner_sum
from betabook.records.histories import Signal
from betabook.records.shipped import printed
from betabook.records.stresses import gate_stresses, read_all_stresses
from betabook.studies import wording
from betabook.studies.corrosion import model
from betabook.studies.corrosion.settings import PAPER, CorrosionSettings
from betabook.studies.result import Drawing, Excerpt, Figures, Headline, Result
from betabook.studies.study import Once, Study, is_given, or_stand_in

FEW_PASSAGES = 30
NEGLIGIBLE = 10.0  # MPa


def _binned_range(signal: Signal, slope: float) -> float:
    """The equivalent range if the ranges are first sorted into bins, as the paper does."""
    bins, largest = int(printed(PAPER)["given.bins"]), signal.ranges.max(initial=1e-9)
    counts, edges = np.histogram(signal.ranges, bins, (0, largest), weights=signal.counts)
    return equivalent_range((edges[1:] + edges[:-1]) / 2, counts, slope)


def _stresses(gauges: dict[str, Signal], slope: float) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "gauge": name,
            "cycles": signal.counts.sum(),
            "equivalent_range": equivalent_range(signal.ranges, signal.counts, slope),
            "binned_range": _binned_range(signal, slope),
            "largest_range": signal.ranges.max(initial=0),
            "miner_sum": miner_sum(signal.ranges, signal.counts, slope),
        }
        for name, signal in gauges.items()
    )


def _intervals(yearly: Array, settings: CorrosionSettings) -> dict[str, float]:
    detail, rust = settings.detail(), settings.rust()
    growth = model.growth_of(rust)
    cases = {
        "repair_interval": (growth, yearly),
        "worst_gauge_alone": (growth, yearly.max()),
        "stress_10_percent_higher": (growth, yearly * 1.1**detail.slope),
        "stress_10_percent_lower": (growth, yearly * 0.9**detail.slope),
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


def _answer(intervals: dict[str, float], total: float, settings: CorrosionSettings) -> list[str]:
    every, life = intervals["repair_interval"], settings.service_life
    due = f"every {_years(every)}" if every <= life else f"at no time in the {life:g} years of service"
    said = [
        f"Repair is due {due}: by the paper's model, the index falls to {settings.target_beta:g} "
        f"after {_years(every)}.",
        f"A 10 % error in the stresses would make that {_years(intervals['stress_10_percent_higher'])} to "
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
    said.append("The gauges fail independently, and the S-N line has no fatigue limit.")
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
    if 0 < (largest := stresses.largest_range.max()) < NEGLIGIBLE:
        warnings.append(
            f"No range exceeds {largest:.2g} MPa, so the real damage is negligible. The paper's S-N line has no "
            "fatigue limit, and counts even noise. Set noise_gate."
        )
    if not largest:
        warnings.append("The record has no cycles, or none that passes noise_gate.")
    return warnings


def _drawings(*arguments: Any) -> dict[str, Drawing]:
    from betabook.studies.corrosion import figures  # which imports matplotlib

    return figures.drawings(*arguments)


def decide(settings: CorrosionSettings, once: Once) -> Result:
    """How often must a corroding steel bridge be repaired under the stresses of a record, and what does its life cost?

    The bridge is repaired whenever its index falls to the target, so there is no pass or fail.
    """
    source, slope = or_stand_in(settings.stress_file, "synthetic_stresses.csv"), settings.detail().slope
    whole = once(read_all_stresses, source, settings.hints, settings.modulus)
    gauges, account = once(gate_stresses, *whole, settings.noise_gate)
    stresses = once(_stresses, gauges, slope).copy()
    passages = settings.passages_in_record or len(account.files)
    yearly = stresses.miner_sum.to_numpy() / passages * settings.passages_per_day * 365
    intervals = _intervals(yearly, settings)
    every = intervals["repair_interval"]
    terms = _costs(every, settings)

    repair = pd.DataFrame([intervals])
    repair.insert(5, "repairs", occurrences(every, settings.service_life))
    cost = pd.DataFrame({"term": list(terms), "present_value": list(terms.values())})
    by_case = pd.DataFrame({"case": [name.replace("_", " ") for name in intervals], "years": intervals.values()})
    formats = {"cycles": ",.1f", "miner_sum": ",.0f"} | dict.fromkeys(stresses.filter(like="range"), ".2f")
    numbers = {"repair_interval": every, "repairs": repair.repairs[0], "life_cycle_cost": terms["total"]}
    return Result(
        passes=None,
        answer=_answer(intervals, terms["total"], settings),
        rests_on=_rests_on(passages, settings),
        warnings=account.warnings + _warnings(passages, stresses, every, settings),
        notes=account.sentences(),
        tables={"repair_interval": repair, "life_cycle_cost": cost, "equivalent_stress": stresses},
        figures=Figures(partial(_drawings, settings, gauges, yearly, every)),
        parameters=settings.values,
        inputs=account.files,
        headline=Headline(numbers, "Repair interval (years)"),
        excerpts=[
            Excerpt(by_case, "Time until the index falls to the target"),
            Excerpt(cost, "Life-cycle cost (thousand won)", ",.0f"),
            Excerpt(stresses, "Cycles in the record (MPa; the Miner sum is Σ n Sᵐ)", formats, rows=50),
        ],
    )


STUDY = Study(PAPER, CorrosionSettings, decide)
