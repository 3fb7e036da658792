"""The site's reference, as pages of reStructuredText that Sphinx fills from the docstrings."""

import betabook
from betabook import studies

_FORMULAS = (
    "indices extremes inference load_factors resistance wind fatigue sn_lines fatigue_fits corrosion costs "
    "beams trains moving_loads"
)


def _module(name: str, members: str = "") -> str:
    """All that the module defines, or only these of its `members`."""
    heading = f"``{name}``"
    options = f"   :members: {', '.join(members.split())}"
    return f"{heading}\n{'-' * len(heading)}\n\n.. automodule:: {name}\n{options}\n   :undoc-members:\n"


def _page(title: str, opening: str, *modules: str) -> str:
    return "\n".join([f"{title}\n{'=' * len(title)}\n\n{opening}\n", *modules])


def reference_pages() -> dict[str, str]:
    """By the name of each page."""
    return {
        "reliability": _page(
            "Variables and methods",
            "Import these names from ``betabook`` itself. :doc:`/manual/library` has examples.",
            _module("betabook", " ".join(betabook.__all__)),
        ),
        "results": _page(
            "What the methods return",
            "Read these objects; there is no need to import them. :doc:`/manual/results` has examples.",
            _module("betabook.reliability.results"),
        ),
        "formulas": _page(
            "Formulas by subject",
            "Each module holds the formulas of one subject. :doc:`/manual/formulas` has examples.",
            *(_module(f"betabook.{name}") for name in _FORMULAS.split()),
        ),
        "studies": _page(
            "The five studies",
            "Each function takes a paper's method from a record to a decision. :doc:`/manual/studies` has examples.",
            _module("betabook.studies", " ".join(studies.__all__)),
            _module("betabook.studies.result", "Result"),
        ),
        "notebooks": _page(
            "For a notebook's author",
            ":doc:`/manual/adding-a-paper` shows how these fit together.",
            _module("betabook.book.chapter", "Chapter"),
            _module("betabook.book.ledger", "Ledger"),
            _module("betabook.book.equations", "Equation"),
            _module("betabook.book.findings", "Slip"),
            _module("betabook.views.sketch"),
        ),
    }
