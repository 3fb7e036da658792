"""What the ledger can see of a formula: the numbers that it takes from outside, and the functions that it calls."""

import cProfile
import dis
import inspect
import sys
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from types import CodeType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

from betabook.records.published import Printed


def _global_names(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"))
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _global_names(inner)


def _parts(name: str, thing: Any) -> list[tuple[str, Any]]:
    """All that `thing` holds or can reach, by name. The library's own functions are not looked into."""
    if isinstance(thing, ModuleType | type | Printed | str) or type(thing).__module__ == "betabook.book.chapter":
        return []
    if isinstance(thing, partial):
        return [(name, part) for part in (thing.func, thing.args, thing.keywords)]
    if inspect.ismethod(thing):
        return [(name, thing.__self__), (name, thing.__func__)]
    if inspect.isfunction(thing):
        if str(thing.__module__).partition(".")[0] in ("betabook", "numpy", "pandas", "scipy"):
            return []
        enclosed = zip(thing.__code__.co_freevars, thing.__closure__ or (), strict=True)
        used = [(one, thing.__globals__[one]) for one in _global_names(thing.__code__) if one in thing.__globals__]
        defaults = [(one.name, one.default) for one in inspect.signature(thing).parameters.values()]
        return [*used, *defaults, *((one, cell.cell_contents) for one, cell in enclosed)]
    if isinstance(thing, Mapping):
        return [(name, part) for part in thing.values()]
    if isinstance(thing, list | tuple | set):
        return [(name, part) for part in thing]
    if isinstance(thing, pd.DataFrame):
        return [(name, column.to_numpy()) for _, column in thing.items()]
    if isinstance(thing, pd.Series | pd.Index):
        return [(name, thing.to_numpy())]
    if isinstance(thing, np.ndarray):
        return [(name, part) for part in thing.flat] if thing.dtype == object else []
    return [(name, part) for part in getattr(thing, "__dict__", {}).values()]


def _reachable(formula: Any) -> Iterator[tuple[str, Any]]:
    waiting, seen = [("the formula", formula)], dict[int, Any]()
    while waiting:
        name, thing = waiting.pop()
        if id(thing) not in seen:
            seen[id(thing)] = thing
            yield name, thing
            waiting += _parts(name, thing)


def from_outside(formula: Callable[[], Any], printed: Collection[float]) -> str | None:
    """The name of something that the formula uses and that may hold a number read earlier, if there is one.

    The ledger gives out numpy's floats, and what is computed from them stays so. A plain float is taken for a typed
    constant, unless it is one of the `printed` values. A cache would hide a reading from every call but the first.
    """
    for name, thing in _reachable(formula):
        if isinstance(thing, np.floating | np.ndarray) and thing.dtype.kind == "f":
            return name
        if type(thing) is float and thing in printed:
            return name
        if hasattr(thing, "cache_info") and any(isinstance(part, Printed) for _, part in _reachable(thing.__wrapped__)):
            return name
    return None


def traced(formula: Callable[[], Any]) -> tuple[Any, set[CodeType]]:
    """The formula's value, and the code of every Python function that ran for it."""
    called, before = set[CodeType](), sys.getprofile()
    sys.setprofile(lambda frame, event, _: called.add(frame.f_code))
    try:
        return formula(), called
    finally:
        if isinstance(before, cProfile.Profile):  # it cannot be put back as a function can
            before.enable()
        else:
            sys.setprofile(before)


def code_of(function: Any) -> CodeType:
    """Of a function, a property, or a class, which stands for its constructor."""
    if isinstance(function, property):
        function = function.fget
    return inspect.unwrap(function.__init__ if isinstance(function, type) else function).__code__  # type: ignore[misc]


def name_of(function: Any) -> str:
    """As it is imported, without the package's name."""
    named = function.fget if isinstance(function, property) else function
    assert named
    module = named.__module__.removeprefix("betabook.")
    return f"{'distributions' if module == '_variable' else module}.{named.__qualname__}"
