"""`betabook.views.shown`, under the path that users' notebooks may import."""

from betabook.views.shown import *  # noqa: F403
