"""`betabook.views.plots`, for notebooks. Importing it also gives the notebook's other figures the book's look."""

import matplotlib

from betabook.views.plots import *  # noqa: F403
from betabook.views.plots import STYLE

matplotlib.rcParams.update(STYLE)
