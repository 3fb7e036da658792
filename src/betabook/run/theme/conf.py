"""Sphinx's settings for the site. `betabook.run.site_sources` writes the pages that it reads."""

from importlib import metadata
from typing import Any

from docutils import nodes

from betabook.run.pages import GENERATOR, MATHJAX_OPTIONS, PROVENANCE

project = html_title = "betabook"
release = metadata.version("betabook")
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx_copybutton"]
exclude_patterns = ["_extra"]
templates_path = ["templates"]

nb_execution_mode = "off"  # papermill has run them
nb_render_markdown_format = "myst"
nb_merge_streams = True
myst_enable_extensions = ["amsmath", "colon_fence", "dollarmath"]
myst_dmath_double_inline = True  # as in JupyterLab
myst_heading_anchors = 3
smartquotes = False  # they would turn --set into a dash
suppress_warnings = ["myst.header", "mystnb.unknown_mime_type", "misc.highlighting_failure"]

mathjax_path = "mathjax.js"
mathjax3_config = {"options": MATHJAX_OPTIONS}

default_role = "code"  # the docstrings quote names as Markdown does
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # numpy's aliases would fill the signatures
autodoc_preserve_defaults = True
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_static_path = ["static"]
html_css_files = ["outputs.css", "book.css"]
html_copy_source = html_show_copyright = html_use_index = html_domain_indices = False
html_show_search_summary = False  # a browser may not fetch the summaries from files on disk
html_context = {"default_mode": "light", "generator": GENERATOR}  # the figures are drawn on white
html_theme_options = {
    "article_header_end": ["search-button.html", "toggle-secondary-sidebar.html"],
    "navbar_persistent": [],
    "footer_content_items": ["extra-footer.html"],
    "extra_footer": f"<p>{PROVENANCE}</p>",
    "search_bar_text": "Search the book",
    "show_toc_level": 2,
    "toc_title": "On this page",
}


def _leave_formulas_as_written(_: Any, doctree: Any) -> None:
    r"""Sphinx would wrap a formula of several lines in `split`, where its number, a `\tag`, is not allowed."""
    for formula in doctree.findall(nodes.math_block):
        if not formula.get("nowrap"):
            formula[:] = [nodes.Text(rf"\[{formula.astext()}\]")]
            formula["nowrap"] = formula["no-wrap"] = True


def _no_headings_in_docstrings(*arguments: Any) -> None:
    """A study's list of parameters has a heading, which would enter the page's contents."""
    lines = arguments[-1]
    if "Parameters" in lines:
        start = lines.index("Parameters")
        lines[start : start + 2] = [".. rubric:: Parameters", ""]


def setup(app: Any) -> None:
    app.connect("doctree-read", _leave_formulas_as_written)
    app.connect("autodoc-process-docstring", _no_headings_in_docstrings)
