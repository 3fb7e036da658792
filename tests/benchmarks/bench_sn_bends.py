"""How often `fit_sn_curve` warns of a bend, and the slope that each model finds. Run this file to print the table.

Every series has a slope of 5 at high stress, a scatter of 0.4 in ln N, and run-outs at ten million cycles.
"""

import sys
import warnings

import numpy as np

from betabook.errors import AccuracyWarning, ConvergenceError, InputError
from betabook.fatigue_fits import fit_sn_curve

LEVELS = np.array([80.0, 90, 105, 130, 160, 200])


def line(stress, rng, scatter=0.4):
    return 1e6 * (100 / stress) ** 5 * np.exp(rng.normal(0, scatter, stress.size))


def limit(stress, rng):
    return rng.lognormal(np.log(90), 0.08, stress.size)


FORMS = {
    "straight": line,
    "straight, with many run-outs": lambda s, rng: 5 * line(s, rng),
    "straight, with Weibull lives": lambda s, rng: line(s, rng, 0) * rng.weibull(3, s.size),
    "straight, with more scatter at low stress": lambda s, rng: line(s, rng, 0.4 * 120 / s),
    "second slope 9 under 110": lambda s, rng: line(s, rng) * np.maximum(110 / s, 1) ** 4,
    "second slope 15 under 100": lambda s, rng: line(s, rng) * np.maximum(100 / s, 1) ** 10,
    "lives 4 times longer under 100": lambda s, rng: line(s, rng) * np.where(s < 100, 4, 1),
    "no failure under 85": lambda s, rng: np.where(s < 85, np.inf, line(s, rng)),
    "a random limit near 90": lambda s, rng: np.where(s < limit(s, rng), np.inf, line(s, rng)),
}


def fitted(stress, life, model):
    """The slope, and whether there was a warning."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        try:
            slope = fit_sn_curve(stress, np.minimum(life, 1e7), life > 1e7, model=model).values[1]
        except (InputError, ConvergenceError):
            slope = np.nan
    return slope, bool(caught)


def main(series):
    print("form | warned of 12, 30 and 60 tests | median slope of 30 tests: straight, knee, limit")
    for name, lives in FORMS.items():
        rng = np.random.default_rng(0)
        rates = []
        for size in (12, 30, 60):
            stress = np.resize(LEVELS, size)
            rates.append(np.mean([fitted(stress, lives(stress, rng), "straight")[1] for _ in range(series)]))
        stress = np.resize(LEVELS, 30)
        samples = [lives(stress, rng) for _ in range(series // 5)]
        slopes = [[fitted(stress, life, model)[0] for model in ("straight", "knee", "limit")] for life in samples]
        medians = np.ma.median(np.ma.masked_invalid(slopes), axis=0).round(2)
        print(name, *(f"{rate:.1%}" for rate in rates), medians, sep=" | ", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
