"""`betabook.records.published`, under the path that users' notebooks may import."""

from betabook.records.published import *  # noqa: F403
