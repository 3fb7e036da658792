"""The search of fatigue tests for a knee or a fatigue limit.

The likelihood has corners and plateaus along the place of a bend. So each of a grid of places is a *candidate*,
and a line is fitted for each. All candidates are fitted at once, along the first axis of the arrays.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from betabook._numeric import Array
from betabook.errors import ConvergenceError, InputError

PLACES = 60  # of a knee or a limit
LIMIT_SCATTERS = (0.01, 0.02, 0.04, 0.07, 0.1, 0.15, 0.25)  # standard deviations of ln(limit) among specimens
FEWEST_FAILURES = 6


@dataclass(frozen=True)
class Specimens:
    log_stress: Array
    log_cycles: Array
    survived: Array
    slope: float | None  # None if it is to be fitted


@dataclass(frozen=True)
class Candidates:
    """A row for each. The values are the mean of ln C, m and ln σ, and then those of the bend."""

    log_likelihood: Array
    values: Array
    covariance: Array

    @property
    def best(self) -> Array:
        return self.values[self.log_likelihood.argmax()]

    def covariance_of_best(self) -> Array:
        """Each candidate counts by its likelihood, so that doubt about the place of the bend is included."""
        weights = np.exp(self.log_likelihood - self.log_likelihood.max())
        apart = self.values - self.best
        return np.average(self.covariance + apart[:, :, None] * apart[:, None, :], axis=0, weights=weights)


def _maximise(rows: Array, survived: Array, log_can_fail: Array) -> tuple[Array, Array, Array]:
    """Censored regression by Newton's method. Returns the log-likelihood, the unknowns and their information matrix.

    The unknowns are the line's coefficients over σ, and last 1 / σ. A specimen's row times them is its standard
    residual z. `log_can_fail` is ln of the chance that the specimen's stress is above its own fatigue limit.
    """
    failed, stopped = rows[:, ~survived], rows[:, survived]
    failures = failed.shape[1]
    squares = failed.swapaxes(1, 2) @ failed
    log_exposed = log_can_fail[:, survived]
    log_immune = np.log(-np.expm1(log_exposed))

    def evaluate(unknowns: Array) -> tuple[Array, Array, Array]:
        z = np.einsum("knp,kp->kn", stopped, unknowns)
        log_survival = np.logaddexp(log_immune, log_exposed + log_ndtr(-z))
        hazard = np.exp(log_exposed - z * z / 2 - log_survival) / np.sqrt(2 * np.pi)
        pull = np.einsum("kpq,kq->kp", squares, unknowns)
        value = failures * np.log(unknowns[:, -1]) - (pull * unknowns).sum(axis=1) / 2 + log_survival.sum(axis=1)
        gradient = -pull - np.einsum("kn,knp->kp", hazard, stopped)
        gradient[:, -1] += failures / unknowns[:, -1]
        curvature = np.maximum(hazard * (hazard - z), 0)  # so that every step points uphill
        information = squares + (stopped.swapaxes(1, 2) * curvature[:, None]) @ stopped
        information[:, -1, -1] += failures / unknowns[:, -1] ** 2
        return value, gradient, information

    # Start from least squares on the failures.
    line = -np.linalg.solve(squares[:, :-1, :-1], squares[:, :-1, -1:])[..., 0]
    unknowns = np.column_stack([line, np.ones(len(line))])
    unknowns /= np.maximum(np.einsum("knp,kp->kn", failed, unknowns).std(axis=1, keepdims=True), 0.01)
    value, gradient, information = evaluate(unknowns)
    length = np.ones(len(line))
    for _ in range(300):
        step = np.linalg.solve(information, gradient[..., None])[..., 0]
        settled = (step * gradient).sum(axis=1) < 1e-6
        if settled.all():
            return value + log_can_fail[:, ~survived].sum(axis=1), unknowns, information
        trial = unknowns + length[:, None] * step
        found = evaluate(trial)
        better = ~settled & (found[0] > value)
        for kept, new in zip((unknowns, value, gradient, information), (trial, *found), strict=True):
            kept[better] = new[better]
        length = np.where(better, 1, length / 2)
    raise ConvergenceError("the S-N fit with a bend found no maximum: the failures may have no scatter about it")


@np.errstate(divide="ignore", invalid="ignore")
def _lines(tests: Specimens, under_knee: Array | None = None, log_can_fail: Array | None = None) -> Candidates:
    """ln N = ln C − m ln S + (m₂ − m) `under_knee`. The values are ln C, m, ln σ and, with a knee, m₂."""
    x = tests.log_stress
    response = tests.log_cycles + (tests.slope or 0) * x
    terms = {"constant": np.ones_like(x)}
    if tests.slope is None:
        terms["slope"] = x.mean() - x
    if under_knee is not None:
        terms["knee"] = under_knee
    exposed = np.zeros((1, x.size)) if log_can_fail is None else log_can_fail
    *columns, exposed = np.broadcast_arrays(*(-term for term in terms.values()), response - response.mean(), exposed)
    try:
        log_likelihood, unknowns, information = _maximise(np.stack(columns, axis=-1), tests.survived, exposed)
        covariance = np.linalg.inv(information)
    except np.linalg.LinAlgError:
        raise ConvergenceError("the S-N fit with a bend found no maximum: the tests do not determine it") from None

    # From the unknowns to the coefficients and ln σ, with the derivatives that carry the covariance along.
    scatter = 1 / unknowns[:, -1:]
    estimates = np.column_stack([unknowns[:, :-1] * scatter, np.log(scatter)])
    derivatives = scatter[:, None] * np.eye(len(columns))
    derivatives[:, :, -1] = -scatter * np.column_stack([estimates[:, :-1], np.ones(len(scatter))])
    # From those to the values, which are sums of them.
    shares = {"constant": [1, 0, 0, 0], "slope": [x.mean(), 1, 0, 1], "knee": [0, 0, 0, 1], "scatter": [0, 0, 1, 0]}
    size = 3 if under_knee is None else 4
    mixing = np.array([shares[name] for name in [*terms, "scatter"]]).T[:size]
    known = np.array([response.mean(), tests.slope or 0, 0, tests.slope or 0])[:size]
    derivatives = mixing @ derivatives
    covariance = derivatives @ covariance @ derivatives.swapaxes(1, 2)
    return Candidates(log_likelihood, estimates @ mixing.T + known, covariance)


def _with_grid(lines: Candidates, *grid: Array) -> Candidates:
    """Put the values that define each candidate after its first three."""
    at = [3] * len(grid)
    values = np.insert(lines.values, at, np.column_stack(grid), axis=1)
    covariance = np.insert(np.insert(lines.covariance, at, 0, axis=1), at, 0, axis=2)
    return Candidates(lines.log_likelihood, values, covariance)


def _check_size(tests: Specimens) -> None:
    if (failures := (~tests.survived).sum()) < FEWEST_FAILURES:
        raise InputError(f"an S-N curve with a bend needs at least {FEWEST_FAILURES} failures, got {failures}")


def straight(tests: Specimens) -> Candidates:
    return _lines(tests)


def knees(tests: Specimens) -> Candidates:
    """Two slopes that meet at a knee. The bend's values are ln(knee) and the second slope."""
    _check_size(tests)
    x = tests.log_stress
    levels = np.unique(x[~tests.survived])
    above = 2 if tests.slope is None else 1  # stresses that the first slope needs
    if levels.size <= above:
        raise InputError(f"a knee needs failures at {above + 1} stresses or more, got {levels.size}")
    # One stress under the knee cannot tell the knee from the second slope, so the grid starts at the second lowest.
    lowest = np.unique(x)[1]
    # It ends where a third of the failures are left for the first slope.
    highest = np.clip(np.quantile(x[~tests.survived], 2 / 3), lowest, levels[-above])
    places = np.linspace(lowest, highest, PLACES)
    places = np.unique(places[places > levels[0] + 1e-3])
    if not places.size:
        raise InputError("a knee needs failures at stresses that lie further apart")
    lines = _with_grid(_lines(tests, under_knee=np.maximum(places[:, None] - x, 0)), places)
    flatter = (lines.values[:, 4] > lines.values[:, 1]) & (lines.values[:, 1] > 0)
    if not flatter.any():
        raise InputError("the tests show no knee: lives at the low stresses are no longer than a straight line gives")
    return Candidates(lines.log_likelihood[flatter], lines.values[flatter], lines.covariance[flatter])


def limits(tests: Specimens) -> Candidates:
    """A lognormal limit for each specimen. The bend's values are ln of its median and of the scatter of ln(limit)."""
    _check_size(tests)
    if not tests.survived.any():
        raise InputError("a fatigue limit needs run-outs, but every specimen failed")
    x = tests.log_stress
    lowest = max(x.min(), x[~tests.survived].min() - 1) - 0.2
    highest = max(x[tests.survived].max(), x[~tests.survived].min()) + 0.1
    place, scatter = (grid.ravel() for grid in np.meshgrid(np.linspace(lowest, highest, PLACES), LIMIT_SCATTERS))
    levels, level = np.unique(x, return_inverse=True)
    log_can_fail = log_ndtr((levels - place[:, None]) / scatter[:, None])[:, level]
    return _with_grid(_lines(tests, log_can_fail=log_can_fail), place, np.log(scatter))
