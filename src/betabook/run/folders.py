"""A result folder. It is built aside and swapped in whole, so a failed run changes nothing."""

import json
import platform
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from betabook.errors import InputError

FORMAT = 1
RECORD = "run.json"
PACKAGES = ("betabook", "numpy", "scipy", "pandas", "matplotlib", "statsmodels", "rainflow", "papermill")


def read_record(folder: Path) -> dict[str, Any] | None:
    """The run.json of a result folder; None if the folder is not one of ours."""
    try:
        record = json.loads((folder / RECORD).read_text("utf-8"))
    except (OSError, ValueError):
        return None
    return record if isinstance(record, dict) and "betabook_format" in record else None


def refuse_foreign(folder: Path) -> None:
    record = read_record(folder)
    if folder.exists() and not record and (folder.is_file() or any(folder.iterdir())):
        raise InputError(f"{folder} exists and is not a betabook result. Move it, or choose another --out.")
    if record and record["betabook_format"] > FORMAT:
        raise InputError(f"{folder} was written by a later betabook. Upgrade, or choose another --out.")


def _files(folder: Path) -> list[str]:
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file() or p.is_symlink())


def _swap(fresh: Path, folder: Path) -> None:
    """Put `fresh` in the place of `folder`, and carry over any file that the user has added there."""
    if record := read_record(folder):
        for name in set(_files(folder)) - set(record["files"]) - {RECORD}:
            kept = fresh / (f"{name}.yours" if (fresh / name).exists() else name)
            kept.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(folder / name, kept, follow_symlinks=False)
    previous = fresh.with_name("previous")
    if folder.exists():
        folder.rename(previous)
    try:
        fresh.rename(folder)
    except BaseException:
        if previous.exists():
            previous.rename(folder)
        raise


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """An empty folder of the same name to fill. It takes the place of `folder` unless an error is raised."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder.parent) as aside:
        fresh = Path(aside).resolve() / folder.name
        fresh.mkdir()
        yield fresh
        _swap(fresh, folder)


def write_record(folder: Path, entries: dict[str, Any]) -> dict[str, Any]:
    """Write run.json, with the versions in use and the list of the folder's files."""
    versions = {"python": platform.python_version()} | {package: version(package) for package in PACKAGES}
    record = {"betabook_format": FORMAT, **entries, "versions": versions, "files": _files(folder)}
    (folder / RECORD).write_text(json.dumps(record, indent=1, ensure_ascii=False, default=str) + "\n", "utf-8")
    return record
