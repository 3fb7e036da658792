"""`betabook init`: a copy of the notebooks, data and manual to work in, with or without the worked solutions."""

import json
import re
from copy import deepcopy
from pathlib import Path
from typing import Any

from betabook.book.exercises import obscured
from betabook.book.home import has_tag, load_notebook
from betabook.records.shipped import packaged


def _checked_name(cells: list[Any]) -> str:
    """The variable that the next check reads."""
    check = next((cell["source"] for cell in cells if has_tag(cell, "check")), "")
    name = re.search(r"\banswer\w*", check)
    return name[0] if name else "answer"


def for_students(notebook: Any) -> Any:
    """A copy in which each worked solution has given way to a line for the student's answer."""
    notebook = deepcopy(notebook)
    code = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    for place, cell in enumerate(code):
        if has_tag(cell, "solution"):
            cell["source"] = f"{_checked_name(code[place:])} = None  # replace None with your working"
            cell["metadata"]["tags"].remove("solution")
        elif not has_tag(cell, "check"):
            continue
        cell["outputs"], cell["execution_count"] = [], None
    notebook["cells"] = [cell for cell in notebook["cells"] if not has_tag(cell, "solution")]  # those in prose
    return notebook


def without_solutions(root: Path, name: str) -> bytes:
    return (json.dumps(for_students(load_notebook(name, root)), indent=1, ensure_ascii=False) + "\n").encode()


def copy(root: Path, folder: Path, student: bool) -> tuple[list[Path], list[Path]]:
    """Returns the files written, and those that were there already with other content and are left alone."""
    written, kept = [], []
    sources = {path.relative_to(root): path for path in [*root.glob("notebooks/*.ipynb"), *root.glob("data/**/*.*")]}
    sources |= {Path("docs", path.name): path for path in packaged().glob("docs/*.md")}  # the notebooks link to them
    for name, source in sorted(sources.items()):
        if any(part.startswith((".", "__")) for part in name.parts):
            continue
        content = source.read_bytes()
        if student and source.suffix == ".ipynb":
            content = without_solutions(root, source.stem)
        elif student and name.match("data/exercises/*.toml"):
            name, content = name.with_suffix(".key"), obscured(content)
        path = folder / name
        if not path.exists() and not path.is_symlink():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            written.append(path)
        elif not path.is_file() or path.read_bytes() != content:
            kept.append(path)
    return written, kept
