"""The nearest design point that several searches find: over wider steps, and from other starts."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from betabook._numeric import Array
from betabook.reliability.probes import breakdown, first_crossing, other_side, surprises
from betabook.reliability.problem import Problem
from betabook.reliability.search import COARSE, FINE, WIDE, Found, Scale, dot, iterate, some

MOST_SIDE_ITERATIONS = 40
MOST_SURPRISES = 24


def _where(wanted: Array, new: Found, old: Found) -> Found:
    return Found(*(np.where(wanted, a, b) for a, b in zip(new, old, strict=True)))


def _redo(problem: Problem, old: Found, wanted: Array, search: Callable[..., Found], *given: Array) -> Found:
    """`old`, with `search(problem, *given)` in its place for the `wanted` members. The others cost no calls."""
    if not some(wanted):
        return old
    if wanted.all() or problem.g.own_shape:
        return _where(wanted, search(problem, *given), old)
    new = search(problem.take(np.flatnonzero(wanted)), *(None if a is None else a[..., wanted] for a in given))  # type: ignore[arg-type]
    merged = Found(*map(np.array, old))
    for whole, part in zip(merged, new, strict=True):
        whole[..., wanted] = part
    return merged


@dataclass
class Finder:
    """`scales` are tried in turn. If `paths` is a list, it gets the points of every search."""

    max_iterations: int = 300
    scales: tuple[Scale, ...] = (FINE, WIDE, COARSE)
    thrifty: bool = False  # whether to leave out the furthest probes
    paths: list[tuple[Found, list[Array]]] | None = field(default=None, repr=False)
    broke_down_at: dict[str, float] = field(default_factory=dict)  # a point nearer than a design point, if any

    def _search(self, problem: Problem, start: Array, side: Array = None, level: int = 0) -> Found:
        scale, path = self.scales[level], None if self.paths is None else list[Array]()
        is_main = level == 0 and side is None
        most = self.max_iterations if is_main else min(self.max_iterations, MOST_SIDE_ITERATIONS)
        found = iterate(problem, start, scale, most + 1, side, path)
        if self.paths is not None and path is not None:
            self.paths.append((found, path))
        unsettled = np.isnan(found.beta)
        if level + 1 == len(self.scales) or not some(unsettled):
            return found
        unsettled = unsettled & ~(found.holds & (found.steps >= most))
        wider = _redo(problem, found, unsettled, lambda *given: self._search(*given, level + 1), start, side)  # type: ignore[call-arg]
        return _where(np.isnan(wider.beta), found, wider)

    def _from_the_other_side(self, problem: Problem) -> Found:
        start, side = other_side(problem)
        found = self._search(problem, start)
        kept_across = _redo(problem, found, np.isnan(found.beta), self._search, start, side)
        return _where(np.isnan(kept_across.beta), found, kept_across)

    def find(self, problem: Problem, start: Array = None) -> tuple[Found, Array]:
        """The nearest design point, and the distance of the next failure region, as `look_around` gives them."""
        best = self._search(problem, np.zeros((problem.size, *problem.shape)) if start is None else start)
        return self.look_around(problem, _redo(problem, best, np.isnan(best.beta), self._from_the_other_side))

    def _from_a_probe(self, problem: Problem, point: Array, side: Array, known: Array) -> Found:
        """As `_follow`. Most probes lead back to the `known` design point, which a loose search shows in few calls."""
        loose = iterate(problem, point, Scale(self.scales[0].step, 0.3, central=False), 10, side)
        gap, further = loose.u - known, np.sqrt(dot(loose.u, loose.u)) - np.sqrt(dot(known, known))
        is_new = ~((dot(gap, gap) < 0.5) & (further > -0.02))
        return _redo(problem, loose._replace(u=np.where(is_new, point, known)), is_new, self._follow, point, side)

    def _follow(self, problem: Problem, point: Array, side: Array) -> Found:
        """A design point, or else the nearest point across the surface that the search leads to."""
        found = self._search(problem, point, side)
        if (lost := np.isnan(found.beta)).any():
            ended, began = first_crossing(problem, found.u, side), first_crossing(problem, point, side)
            nearest = np.where(dot(ended, ended) < dot(began, began), ended, began)
            found = found._replace(u=np.where(lost, nearest, found.u))
        return found

    def look_around(self, problem: Problem, best: Found) -> tuple[Found, Array]:
        """`best` or a nearer design point, and the distance of the next nearest failure region.

        That distance is inf if no other region was seen, and NaN if one was seen but could not be followed.
        If a nearer failure was seen but has no design point, β is NaN and `u` is that failure.
        """
        first, runner_up = best, np.full(problem.shape, np.inf)
        if not some(~np.isnan(best.beta)):
            return best, runner_up
        side, undefined = np.sign(first.beta), list[dict[int, float]]()
        for point, concerned in islice(surprises(problem, first, self.thrifty, undefined), MOST_SURPRISES):
            other = best._replace(beta=np.full(problem.shape, np.nan), u=point)
            try:
                other = _redo(problem, other, concerned, self._from_a_probe, point, side, best.u)
            except Exception:  # the model broke down out there or the calls ran out, so only the probe is known
                runner_up = np.where(concerned, np.nan, runner_up)
            lost = np.isnan(other.beta)
            distance, so_far = np.sqrt(dot(other.u, other.u)), np.sqrt(dot(best.u, best.u))
            nearer = concerned & (distance < so_far - np.where(lost, 0.02, 1e-3 + other.width / 10))
            settles = (
                concerned & ~lost & np.isnan(best.beta) & (distance < so_far + 0.02) & (other.u != best.u).any(axis=0)
            )
            elsewhere = concerned & (dot(other.u - best.u, other.u - best.u) > 1)
            runner_up = np.where(elsewhere, np.minimum(runner_up, np.maximum(distance, so_far)), runner_up)
            best = _where(nearer | settles, other, best)
        if not self.thrifty:
            self.broke_down_at = self.broke_down_at or breakdown(problem, best, undefined)
        return best, runner_up
