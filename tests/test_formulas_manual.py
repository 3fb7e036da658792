"""docs/formulas.md gives the values that the code gives, and leaves out nothing public."""

import inspect
import re
from importlib import import_module

import pytest

MODULES = [
    "extremes",
    "fatigue",
    "sn_lines",
    "fatigue_fits",
    "corrosion",
    "wind",
    "load_factors",
    "indices",
    "resistance",
    "costs",
]


@pytest.fixture
def manual(root):
    return (root / "docs/formulas.md").read_text("utf-8")


def test_the_examples_give_their_values(manual):
    names, checked = {}, 0
    for block in re.findall(r"(?s)```python\n(.*?)```", manual):
        exec(block, names)
        for expression, value, decimals in re.findall(r"(?m)^(\S.*?)  # (-?\d+\.(\d+))$", block):
            assert f"{eval(expression, names):.{len(decimals)}f}" == value, expression
            checked += 1
    assert checked == manual.count("  # ") > 0


@pytest.mark.parametrize("name", MODULES)
def test_a_modules_table_has_all_that_is_public_with_its_arguments(manual, name):
    module = import_module(f"betabook.{name}")
    section = next(part for part in manual.split("\n## ") if f"`betabook.{name}`" in part.splitlines()[0])
    own = {key: value for key, value in vars(module).items() if getattr(value, "__module__", "") == module.__name__}
    public = {key: value for key, value in own.items() if callable(value) and not key.startswith("_")}
    assert public
    for key, value in public.items():
        assert f"`{key}({', '.join(inspect.signature(value).parameters)})`" in section, key
