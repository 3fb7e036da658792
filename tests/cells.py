"""Running a notebook's cells in this process, which spares a kernel's start and the rendering of its figures."""

import ast
import hashlib
import io
import symtable
from contextlib import redirect_stdout
from unittest import mock

import numpy as np

from betabook.book import chapter
from betabook.book.home import has_tag, load_notebook


def code_cells(name, root=None, without=("widget",)):
    cells = load_notebook(name, root)["cells"]
    return [
        cell["source"] for cell in cells if cell["cell_type"] == "code" and not any(has_tag(cell, t) for t in without)
    ]


def fingerprint(figure):
    """A digest of every number and word that has been put on a figure."""
    parts = [text.get_text() for text in figure.texts]
    for ax in figure.axes:
        parts += [ax.get_title(), ax.get_xlabel(), ax.get_ylabel(), ax.get_xlim(), ax.get_ylim()]
        parts += [(line.get_label(), line.get_xydata().tobytes()) for line in ax.lines]
        parts += [patch.get_patch_transform().transform(patch.get_path().vertices).tobytes() for patch in ax.patches]
        parts += [np.asarray(path.vertices).tobytes() for one in ax.collections for path in one.get_paths()]
        parts += [text.get_text() for text in ax.texts]
    return b"\x89PNG\r\n\x1a\n" + hashlib.sha256(repr(parts).encode()).digest()


class Session:
    """Like a kernel, it keeps the variables between cells, and the list `In` of the cells that have run."""

    def __init__(self):
        chapter.ledger_of.cache_clear()
        self.names = {"In": [], "__name__": "__main__"}

    def run(self, source):
        """All that the cell shows, as text."""
        self.names["In"].append(source)
        statements, shown = ast.parse(source).body, io.StringIO()
        last = statements.pop().value if isinstance(statements[-1], ast.Expr) else ast.Constant(None)

        def display(*things, metadata=None):
            print(*(getattr(thing, "data", thing) for thing in things), sep="\n")

        with (
            redirect_stdout(shown),
            mock.patch.object(chapter, "display", display),
            mock.patch.object(chapter.plots, "png_of", fingerprint),
        ):
            exec(compile(ast.Module(statements, []), "cell", "exec"), self.names)
            value = eval(compile(ast.fix_missing_locations(ast.Expression(last)), "cell", "eval"), self.names)
            if value is not None:
                display(value)
        return shown.getvalue()


def _globals_used(table, in_function=False):
    """Each global name that a block uses, and whether a function could use it after its cell has ended."""
    for symbol in table.get_symbols():
        if symbol.is_global() and symbol.is_referenced():
            yield symbol.get_name(), in_function
    for child in table.get_children():
        passing = child.get_name() in ("lambda", "listcomp", "dictcomp", "setcomp", "genexpr")
        yield from _globals_used(child, in_function or not passing)


def shared_names(sources):
    """The names that several cells set, and whose value some cell or function takes over from another cell."""
    tables = [symtable.symtable(source, "cell", "exec") for source in sources]
    sets = [{s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()} for table in tables]
    return {
        name
        for table, own in zip(tables, sets, strict=True)
        for name, later in _globals_used(table)
        if sum(name in one for one in sets) > 1 and (later or name not in own)
    }
