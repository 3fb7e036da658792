"""`betabook.records.verdicts`, under the path that users' notebooks may import."""

from betabook.records.verdicts import *  # noqa: F403
