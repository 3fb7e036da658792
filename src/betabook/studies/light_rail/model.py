"""Load factors for a rare scenario, and the check of a bridge under it. Son et al., Sections 5 to 7.

A table of `cases` has a row for each scenario, vehicle load, bridge and effect. Its columns are those of
`track_effects`, with `loading`, `dead_factor` and `live_factor`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from betabook._numeric import Array
from betabook.beams import Beam, InfluenceLine
from betabook.load_factors import TargetCurve, exponential_factor, linear_factor
from betabook.moving_loads import Fleet, extreme_effects
from betabook.records.published import Printed
from betabook.trains import repeated


@dataclass(frozen=True)
class Targets:
    """The target index as a function of the probability of a load case. Eq. 15 and the floor of Table 6."""

    curve: TargetCurve
    floor: float

    @classmethod
    def of(cls, paper: Printed) -> Self:
        return cls(TargetCurve(*paper["eq15.*"]), paper["floor.beta"])

    def __call__(self, probability: ArrayLike) -> Array:
        return self.curve(probability, self.floor)


def factor_parts(beta: ArrayLike, separation: float, covs: Mapping[str, float]) -> dict[str, Array]:
    """γ_E, γ_D and γ_L, and the load factors γ_DD and γ_LL that they make. Eqs. 11 to 13.

    `covs` has those of the analysis (E), the dead load's model and size (A, D) and the live load's (B, L).
    """
    analysis = exponential_factor(beta, separation, covs["E"])
    dead = linear_factor(beta, separation, covs["A"], covs["D"])
    live = linear_factor(beta, separation, covs["B"], covs["L"])
    return {"E": analysis, "D": dead, "L": live, "DD": analysis * dead, "LL": analysis * live}


def bridges_of(paper: Printed) -> list[list[float]]:
    """The spans of the paper's three bridges."""
    size = paper["bridge.*"]
    return [[size.simple], [size.twin] * int(size.twin_spans), [size.long, size.short]]


def influence_lines(spans: Sequence[float]) -> dict[str, list[InfluenceLine]]:
    """The lines to check for each effect. The pier of a simple span carries two such spans."""
    beam = Beam(spans)
    if len(spans) == 1:
        pier = Beam([2 * spans[0]]).moment(spans[0])  # a triangle over both; only ratios are used, so any height does
        return {"moment": [beam.moment(spans[0] / 2)], "shear": [beam.shear(0)], "reaction": [pier]}
    piers = beam.supports[1:-1]
    return {
        "moment": [beam.moment(x) for x in piers],
        "shear": [beam.shear(x, side) for x in piers for side in ("left", "right")],
        "reaction": [beam.reaction(i + 1) for i in range(len(piers))],
    }


def relative_effect(lines: list[InfluenceLine], train: Array, others: Sequence[tuple[Array, Any]]) -> float:
    """The worst of the `others` over the effect of one full `train`, on the line where that ratio is largest."""
    fleet = Fleet.of([(train, 1.0), *others])
    effects = [np.abs(extreme_effects(line, fleet)).max(axis=0) for line in lines]
    return max(effect[1:].max() / effect[0] for effect in effects)


def track_effects(
    bridges: Sequence[Sequence[float]], train: Array, length: float, masses: Mapping[str, float], most: int, gap: float
) -> pd.DataFrame:
    """Static effects on one track of a running train, a queue and a rescue, in units of one full train's.

    `train` has the axle positions, and `masses` those of the "empty", "mean" and full ("AW4") vehicle. A queue has up
    to `most` trains, `gap` apart. In a rescue, an empty train is coupled to either end of the failed one.
    """
    weights = {vehicle: masses[vehicle] / masses["AW4"] for vehicle in ("empty", "mean", "AW4")}
    coupled, rows = repeated(train, 2, length), []
    for spans in bridges:
        bridge = " + ".join(f"{span:g}" for span in spans) + " m"
        for effect, lines in influence_lines(spans).items():
            for vehicle in ("mean", "AW4"):
                pair = [weights[vehicle], weights["empty"]]
                queues = [(repeated(train, n, length + gap), weights[vehicle]) for n in range(1, most + 1)]
                rescues = [(coupled, np.repeat(order, train.size)) for order in (pair, pair[::-1])]
                queue, rescue = relative_effect(lines, train, queues), relative_effect(lines, train, rescues)
                rows.append((bridge, effect, vehicle, weights[vehicle], queue, rescue))
    return pd.DataFrame(rows, columns=["bridge", "effect", "vehicle", "running", "queue", "rescue"])


@dataclass(frozen=True)
class Design:
    """A bridge that is just as strong as normal operation requires, with one full train at speed on each track."""

    dead_factor: float
    live_factor: float
    slow_impact: float  # impact factor of queued and rescued trains
    dead_share: Array  # dead load over dead plus static live load; the paper does not give it
    impact: Array  # impact factor at speed; the paper does not give it

    @classmethod
    def of(cls, paper: Printed, dead_share: Array, impact: Array) -> Self:
        return cls(paper["gamma.DD"], paper["gamma.LL"], paper["slow.impact"], dead_share, impact)


def live_ratio(cases: pd.DataFrame, design: Design) -> Array:
    """Live-load effect of each case over that of normal operation. Unless it is blocked, the other track runs."""
    slow = (1 + design.slow_impact) * np.where(cases.loading == "rescue", cases.rescue, cases.queue)
    other_track = np.where(cases.loading == "both_tracks", slow, (1 + design.impact) * cases.running.to_numpy())
    return (slow + other_track) / (2 * (1 + design.impact))


def demand_ratio(cases: pd.DataFrame, design: Design) -> Array:
    """Factored load of each case over the design strength. The bridge passes up to 1. Section 7."""
    dead, live = design.dead_share, (1 - design.dead_share) * (1 + design.impact)
    demand = cases.dead_factor.to_numpy() * dead + cases.live_factor.to_numpy() * live * live_ratio(cases, design)
    return demand / (design.dead_factor * dead + design.live_factor * live)
