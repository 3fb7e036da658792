"""Matching a function's arguments with a problem's variables."""

import dis
import inspect
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache, partial
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from betabook._numeric import Array
from betabook.errors import InputError, warn_the_caller


@lru_cache(maxsize=256)
def _never_read(code: CodeType) -> frozenset[str]:
    """The arguments that a function's body does not mention."""
    if {"locals", "vars", "eval", "exec", "evaluate", "query"} & set(code.co_names):
        return frozenset()  # these read arguments without naming them
    mentioned = set(code.co_cellvars)
    for instruction in dis.get_instructions(code):
        if "FAST" in instruction.opname:
            mentioned.update(np.atleast_1d(instruction.argval))
    return frozenset(code.co_varnames) - mentioned


def _unread(function: Any) -> frozenset[str]:
    """As `_never_read`, for the function behind a method, a partial or a callable object."""
    while isinstance(function, partial):
        function = function.func
    function = getattr(function, "__func__", function)
    if not isinstance(function, FunctionType):
        function = type(function).__call__
    is_plain = isinstance(function, FunctionType) and not hasattr(function, "__wrapped__")
    return _never_read(function.__code__) if is_plain else frozenset()


def _integer(value: Array) -> Array:
    return value.astype(int) if np.ndim(value) else int(value)


class Arguments:
    """Calls `function` with those of the variables that it takes. One that it needs and cannot get is an error."""

    def __init__(self, function: Callable[..., Array], given: Iterable[str], role: str = "limit state") -> None:
        if not callable(function):
            raise InputError(f"the {role} must be a function, got {function!r}")
        written = function.pyfunc if isinstance(function, np.vectorize) else function
        names, parameters = list(given), inspect.signature(written).parameters
        for name, p in parameters.items():
            if name not in names and p.default is p.empty and p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL):
                raise InputError(f"the {role} takes {name!r}, but the variables are {', '.join(names)}")
        takes_all = any(p.kind is p.VAR_KEYWORD for p in parameters.values())
        self.function = function
        self.names = [name for name in names if takes_all or name in parameters]
        if not self.names and any(p.kind is p.VAR_POSITIONAL for p in parameters.values()):
            raise InputError(f"the {role} must take the variables by name, not as *args: {', '.join(names)}")
        unread = _unread(written)
        others = {name for name, p in parameters.items() if p.kind is p.VAR_KEYWORD}
        if others & unread:  # as in `**_`
            unread |= set(names) - set(parameters)
        self.whole = [name for name in self.names if isinstance(given, Mapping) and type(given[name]) is int]
        self.needs_integers = self.called = False
        self.ignored = [name for name in names if name not in self.names or name in unread]

    def __call__(self, values: Mapping[str, Array]) -> Array:
        given = values if len(values) == len(self.names) else {name: values[name] for name in self.names}
        if not self.whole:
            return self.function(**given)
        # numpy's integers overflow in silence, so whole numbers go in as floats unless the function needs integers.
        is_first, self.called = not self.called, True
        if not self.needs_integers:
            try:
                return self.function(**{**given} | {name: np.float64(given[name]) for name in self.whole})
            except (TypeError, LookupError, ValueError) as error:
                # After the first call, a ValueError means that g is undefined at this point.
                if any(np.ndim(x) for x in given.values()) or (isinstance(error, ValueError) and not is_first):
                    raise
        result = self.function(**{**given} | {name: _integer(given[name]) for name in self.whole})
        self.needs_integers = True
        return result


def accepted_names(function: Callable[..., Array], names: Iterable[str]) -> list[str]:
    """Those of `names` that `function` takes."""
    return Arguments(function, names).names


def report_ignored(names: Iterable[str]) -> None:
    """Warn of variables that cannot affect the result. A misspelt name is the usual cause."""
    if listed := ", ".join(map(repr, names)):
        message = f"the limit state does not use {listed}. Check the spelling, or leave out what is not needed."
        warn_the_caller(message)
