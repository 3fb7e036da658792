"""The site's reference, as pages of reStructuredText that Sphinx fills from the docstrings."""

from betabook import studies

_FORMULAS = (
    "indices extremes inference load_factors resistance wind fatigue sn_lines fatigue_fits corrosion costs "
    "beams trains moving_loads"
)


_VARIABLES = "Normal Lognormal Gumbel Weibull Exponential Uniform Truncated"
_METHODS = {
    "Methods that approximate": "form sorm mean_value_index",
    "Methods that sample": "failure_probability monte_carlo importance_sampling subset_simulation",
    "Systems": "series_system parallel_system cut_set_system series_bounds ditlevsen_bounds",
    "Design factors and load combination": "characteristic_factors calibrate calibrate_factors turkstra",
    "Drawings": "draw_limit_state draw_sensitivities",
}
_RESULTS = (
    "results.FormResult results.SormResult results.Estimate mean_value.MeanValueResult systems.SystemResult "
    "characteristic.CharacteristicFactors calibration.Calibration factor_calibration.FactorCalibration "
    "combination.Combination"
)
_WITH_MEMBERS = "   :members:\n   :undoc-members:\n"


def _section(heading: str, *entries: str) -> str:
    return "\n".join([f"{heading}\n{'-' * len(heading)}\n", *entries])


def _each(kind: str, module: str, names: str, options: str = "") -> str:
    return "\n".join(f".. auto{kind}:: {module}.{name}\n{options}" for name in names.split())


def _module(name: str, members: str = "") -> str:
    """All that the module defines, or only these of its `members`."""
    options = f"   :members: {', '.join(members.split())}"
    return _section(f"``{name}``", f".. automodule:: {name}\n{options}\n   :undoc-members:\n")


def _page(title: str, opening: str, *modules: str) -> str:
    return "\n".join([f"{title}\n{'=' * len(title)}\n\n{opening}\n", *modules])


def reference_pages() -> dict[str, str]:
    """By the name of each page."""
    return {
        "reliability": _page(
            "Variables and methods",
            "Import these names from ``betabook`` itself. :doc:`/manual/library` has examples.",
            _section("Random variables", _each("class", "betabook", _VARIABLES)),
            _section(
                "What every variable can do", _each("class", "betabook.distributions", "Distribution()", _WITH_MEMBERS)
            ),
            *(_section(heading, _each("function", "betabook", names)) for heading, names in _METHODS.items()),
            _section(
                "Errors and warnings", _each("exception", "betabook", "InputError ConvergenceError AccuracyWarning")
            ),
        ),
        "results": _page(
            "What the methods return",
            "Read these objects; there is no need to import them. :doc:`/manual/results` has examples.",
            _each("class", "betabook.reliability", _RESULTS, _WITH_MEMBERS),
        ),
        "formulas": _page(
            "Formulas by subject",
            "Each module holds the formulas of one subject. :doc:`/manual/formulas` has examples.",
            *(_module(f"betabook.{name}") for name in _FORMULAS.split()),
        ),
        "studies": _page(
            "The five studies",
            "Each function takes a paper's method from a record to a decision. :doc:`/manual/studies` has examples.",
            _each("function", "betabook.studies", " ".join(studies.__all__)),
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
