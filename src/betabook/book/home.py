"""Where the notebooks and their data are: a working copy if the user stands in one, and else the package's own."""

import json
import os
from pathlib import Path
from typing import Any

from betabook.errors import InputError
from betabook.records.shipped import packaged

HOME, OUTPUT = "BETABOOK_HOME", "BETABOOK_OUTPUT"  # environment variables that a kernel reads
NOTES = "notes.json"  # in the output folder: what the notebook tells the command
ANSWER = {"betabook": "answer"}  # the metadata of the output that a run's page puts first


def home() -> Path:
    if HOME in os.environ:
        return Path(os.environ[HOME])
    near = (Path.cwd(), Path.cwd().parent)  # JupyterLab and nbval start kernels in notebooks/
    return next((p for p in near if (p / "notebooks").is_dir() and (p / "data/published").is_dir()), packaged())


def published(paper: str) -> Path:
    return home() / "data/published" / f"{paper}.csv"


def notebooks() -> list[str]:
    return sorted(path.stem for path in (home() / "notebooks").glob("*.ipynb"))


def papers() -> list[str]:
    """A paper is a notebook with a file of published numbers under the same name."""
    return [name for name in notebooks() if published(name).is_file()]


def load_notebook(name: str, root: Path | None = None) -> dict[str, Any]:
    """The notebook as a dict, with each cell's source in one string."""
    path = (root or home()) / "notebooks" / f"{name}.ipynb"
    try:
        notebook = json.loads(path.read_text("utf-8"))
        for cell in notebook["cells"]:
            cell["source"] = "".join(cell["source"])
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"{path} cannot be read as a notebook: {error}") from None
    return notebook


def has_tag(cell: dict[str, Any], tag: str) -> bool:
    return tag in cell["metadata"].get("tags", ())


def title_of(notebook: dict[str, Any]) -> str:
    return notebook["cells"][0]["source"].partition("\n")[0].lstrip("# ")
