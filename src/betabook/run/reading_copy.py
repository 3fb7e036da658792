"""An executed notebook as a page shows it: nothing that needs a kernel, solutions folded, and links between pages."""

import base64
import copy
import re
from collections.abc import Collection, Mapping
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat

from betabook.book.home import has_tag

_LINK = re.compile(r"(?<!!)\[([^\[\]]+)\]\((\.\./[^()\s#]+|[\w./-]+\.(?:ipynb|md))(#[\w-]*)?\)")


def relinked(markdown: str, chapters: Collection[str] = (), manual: Collection[str] = ()) -> str:
    """A link to a notebook or a manual's page leads to its page in the site. Any other file's link becomes text."""

    def target(link: re.Match[str]) -> str:
        text, path, anchor = link[1], Path(link[2]), link[3] or ""
        page = path.parent.name if path.name == "README.md" else path.stem
        if path.suffix == ".ipynb" and page in chapters:
            return f"[{text}](../{page}/index.ipynb)"
        if path.suffix == ".md" and page in manual:
            return f"[{text}](../manual/{page}.md{anchor})"
        return text

    return _LINK.sub(target, markdown)


def _picture(output: Any, saved: Mapping[bytes, str]) -> Any:
    """As HTML, which keeps the caption for a screen reader. A saved figure is a link, so a tap enlarges it."""
    about, png = output["metadata"].get("image/png", {}), base64.b64decode(output["data"]["image/png"])
    address = saved.get(png) or f"data:image/png;base64,{base64.b64encode(png).decode()}"
    width, alt = escape(str(about.get("width", 600))), escape(about.get("alt", "Figure"))
    html = f'<img class="figure" width="{width}" alt="{alt}" src="{address}">'
    html = f'<a href="{address}">{html}</a>' if png in saved else html
    return nbformat.v4.new_output("display_data", {"text/html": html})


def _fold(cell: Any, tag: str, what: str) -> None:
    cell.metadata["tags"] = sorted({*cell.metadata.get("tags", ()), tag})
    cell.metadata["mystnb"] = {"code_prompt_show": f"Show {what}", "code_prompt_hide": f"Hide {what}"}


def _hint(check: Any, hints: Mapping[str, str]) -> list[Any]:
    number = re.search(r"\.check\((\d+)", check.source)
    if not number or not hints.get(number[1]):
        return []
    text = escape(hints[number[1]])
    return [nbformat.v4.new_markdown_cell(f'<details class="hint"><summary>Hint</summary>{text}</details>')]


def reading_copy(
    executed: Any,
    folder: Path | None = None,
    hints: Mapping[str, str] = {},
    chapters: Collection[str] = (),
    manual: Collection[str] = (),
) -> Any:
    """Figures that are saved in the result `folder` are shown from there, and any other from inside the page."""
    notebook, cells = nbformat.from_dict(copy.deepcopy(executed)), list[Any]()
    saved = (
        {path.read_bytes(): f"figures/{quote(path.name)}" for path in folder.glob("figures/*.png")} if folder else {}
    )
    for cell in notebook.cells:
        if has_tag(cell, "widget"):
            continue
        if has_tag(cell, "check"):
            cells[-1:-1] = _hint(cell, hints)  # before the solution, which the check follows
            continue
        if cell.cell_type == "markdown":
            cell.source = relinked(cell.source, chapters, manual)
        elif cell.cell_type == "code":
            cell.outputs = [_picture(one, saved) if "image/png" in one.get("data", {}) else one for one in cell.outputs]
            if has_tag(cell, "solution"):
                _fold(cell, "hide-cell", "the worked solution")
            elif has_tag(cell, "hide-input"):
                _fold(cell, "hide-input", "the code")
        cells.append(cell)
    notebook.cells = cells
    notebook.metadata.pop("widgets", None)  # their state would make the page fetch a script
    return notebook
