"""The notebooks and data that come with the package."""

from functools import cache
from pathlib import Path

from betabook.records.published import Printed


def packaged() -> Path:
    """The folder that holds them: a copy inside an installed package, or else the checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "_bundled" if (package / "_bundled").is_dir() else package.parents[1]


def stand_in(name: str) -> Path:
    """One of the records that stand in for those that the papers did not publish."""
    return packaged() / "data/records" / name


@cache
def printed(paper: str) -> Printed:
    """The numbers that a paper prints."""
    return Printed(packaged() / "data/published" / f"{paper}.csv")
