"""Notebooks as HTML pages that need no network: formulas are SVG, and figures are inside the page."""

import re
import threading
from html import escape
from importlib.resources import files
from typing import Any

import mistune
import ziamath
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from betabook.book.home import has_tag, title_of

GENERATOR = '<meta name="generator" content="betabook">'
ANSWER_TAG = "betabook-answer"  # of the cell that a run puts first
PROVENANCE = (
    "The papers' numbers are model-transcribed from text that was converted from the PDFs, and the findings are "
    "model-made. No person has checked them."
)
_TYPESETTER = threading.Lock()  # ziamath's font reader is shared
ziamath.config.svg2 = False  # plain paths: symbols with ids would clash between formulas on one page
ziamath.config.precision = 1


def _formula(latex: str, inline: bool) -> str:
    with _TYPESETTER:
        math = ziamath.Latex(latex, size=17, inline=inline, color="currentColor")
        svg, drop = math.svg(), math.getyofst()
    style = f' style="vertical-align:{drop:.1f}px"' if inline else ""
    return svg.replace("<svg", f'<svg role="img" aria-label="{escape(latex)}"{style}', 1)


class _Renderer(mistune.HTMLRenderer):
    def inline_math(self, text: str) -> str:
        return _formula(text, inline=True)

    def block_math(self, text: str) -> str:
        return f'<div class="equation">{_formula(text, inline=False)}</div>'

    def heading(self, text: str, level: int, **attrs: Any) -> str:
        return super().heading(text, level, id=re.sub(r"\W+", "-", text.lower()).strip("-"))

    def link(self, text: str, url: str, title: str | None = None) -> str:
        return super().link(text, re.sub(r"^(\w+)\.ipynb$", r"../\1/index.html", url), title)


def markdown(text: str) -> str:
    return str(mistune.create_markdown(renderer=_Renderer(), plugins=["table", "math"])(text))


def page(title: str, body: str, navigation: str = "") -> str:
    style = files("betabook.run").joinpath("site.css").read_text("utf-8") + HtmlFormatter().get_style_defs(".highlight")
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8">{GENERATOR}<link rel="icon" href="data:,">'
        f'<meta name="viewport" content="width=device-width, initial-scale=1"><title>{escape(title)}</title>'
        f"<style>{style}</style></head>\n<body><nav>{navigation}</nav><main>\n{body}\n</main>"
        f"<footer>{PROVENANCE}</footer></body></html>\n"
    )


def navigation(root: str) -> str:
    return f'<a href="{root}index.html">betabook</a><a href="{root}ledger.html">The ledger</a>'


def _output(output: Any) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        about = output["metadata"].get("image/png", {})
        size, alt = about.get("width", 600), escape(about.get("alt", "Figure"))
        return (
            f'<img class="figure" width="{size}" alt="{alt}" src="data:image/png;base64,{data["image/png"].strip()}">'
        )
    if "text/html" in data:
        return data["text/html"]
    if "text/markdown" in data:
        return f'<div class="finding">{markdown(data["text/markdown"])}</div>'
    return f"<pre>{escape(output.get('text') or data.get('text/plain', ''))}</pre>"


def _cell(cell: Any) -> str:
    if cell["cell_type"] != "code":
        return markdown(cell["source"])
    if has_tag(cell, "widget") or has_tag(cell, "check"):  # these need a kernel
        return ""
    code, outputs = highlight(cell["source"], PythonLexer(), HtmlFormatter()), "".join(map(_output, cell["outputs"]))
    if has_tag(cell, "solution"):
        return f"<details><summary>Worked solution</summary>{code}{outputs}</details>"
    # Code that only imports, draws or lists is folded away. Code that defines the method is the text's other half.
    folded = outputs or cell["source"].startswith(("import ", "from "))
    return f"<details{'' if folded else ' open'}><summary>Code</summary>{code}</details>{outputs}"


def notebook_page(notebook: Any, in_site: bool, title: str = "") -> str:
    """A run's page opens with its answer and its own parameters, in place of the notebook's."""
    hidden = () if in_site else (ANSWER_TAG, "parameters", "injected-parameters")
    body = "\n".join(_cell(cell) for cell in notebook["cells"] if not any(has_tag(cell, tag) for tag in hidden))
    sections = re.findall(r'<h2 id="([^"]*)">(.*?)</h2>', body)
    opening = "".join(f'<a href="#{anchor}">{name}</a>' for anchor, name in sections)
    opening = f'<p class="contents">{opening}</p>'
    for cell in notebook["cells"]:
        if has_tag(cell, ANSWER_TAG):
            *answer, values = map(_output, cell["outputs"])
            notice = "<p>A run with your parameters. It makes no claim about the paper.</p>"
            opening = f'<div class="finding">{"".join(answer)}</div>{notice}{values}{opening}'
    body = body.replace("</h1>", f"</h1>{opening}", 1) if "</h1>" in body else opening + body
    return page(title or title_of(notebook), body, navigation("../") if in_site else "")
