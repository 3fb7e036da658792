"""Structural reliability for five reproduced papers. These names are the public library; see docs/library.md."""

from betabook.distributions import Exponential, Gumbel, Lognormal, Normal, Truncated, Uniform, Weibull
from betabook.errors import AccuracyWarning, ConvergenceError, InputError
from betabook.reliability.automatic import failure_probability
from betabook.reliability.calibration import calibrate
from betabook.reliability.characteristic import characteristic_factors
from betabook.reliability.combination import turkstra
from betabook.reliability.crude import monte_carlo
from betabook.reliability.drawing import draw_limit_state, draw_sensitivities
from betabook.reliability.factor_calibration import calibrate_factors
from betabook.reliability.first_order import form
from betabook.reliability.importance import importance_sampling
from betabook.reliability.mean_value import mean_value_index
from betabook.reliability.second_order import sorm
from betabook.reliability.subset import subset_simulation
from betabook.reliability.systems import cut_set_system, ditlevsen_bounds, parallel_system, series_bounds, series_system

__all__ = [
    "AccuracyWarning",
    "ConvergenceError",
    "Exponential",
    "Gumbel",
    "InputError",
    "Lognormal",
    "Normal",
    "Truncated",
    "Uniform",
    "Weibull",
    "calibrate",
    "calibrate_factors",
    "characteristic_factors",
    "cut_set_system",
    "ditlevsen_bounds",
    "draw_limit_state",
    "draw_sensitivities",
    "failure_probability",
    "form",
    "importance_sampling",
    "mean_value_index",
    "monte_carlo",
    "parallel_system",
    "series_bounds",
    "series_system",
    "sorm",
    "subset_simulation",
    "turkstra",
]
