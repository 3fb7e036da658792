"""Declaring a parameter, and turning what a user gave for it into a checked value.

A declaration reads `KIND: description`, where KIND is one of

    number in (0, 1] UNIT          whole number in [1, 9] UNIT      numbers in [1, 500] UNIT
    named numbers in (0, 1] UNIT   number in (0, 1] UNIT, or one for each THING
    one of a, b, c                 path            record           text            texts           any value

"or none" after a KIND allows None. A record is a path or a DataFrame.
"""

import ast
import difflib
import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from betabook.errors import InputError

DECLARATION = re.compile(
    r"(?P<kind>(?P<numeric>whole number|named numbers|numbers?) in "
    r"(?P<left>[(\[])(?P<low>\S+), (?P<high>\S+)(?P<right>[)\]])(?P<unit>[^:]*?)(?P<each>, or one for each \w+)?"
    r"|one of (?P<choices>[^:]+?)|path|record|texts?|any value)(?P<optional>,? or none)?: (?P<description>.+)"
)


def refuse_unknown(what: str, name: str, choices: Collection[str]) -> None:
    if name not in choices:
        guess = "".join(f" Did you mean {near}?" for near in difflib.get_close_matches(name, choices, 1))
        raise InputError(f'there is no {what} "{name}".{guess} The choices are: {", ".join(choices)}.')


def _items(value: Any) -> list[Any]:
    """A list, from a list or from text such as "[10, 20]" or "10,20"."""
    if not isinstance(value, str):
        return list(value) if np.iterable(value) else [value]
    inner = re.sub(r"^\[(.*)\]$|^\((.*)\)$|^\{(.*)\}$", r"\1\2\3", value.strip())
    return [item.strip(" '\"") for item in inner.split(",") if item.strip()]


def _pairs(value: Any) -> list[tuple[Any, Any]]:
    """Names and values, from a dict, a Series, or text such as "Seoul=30,Busan=40". Empty if there are no names."""
    if isinstance(value, Mapping | pd.Series):
        return list(value.items())
    matches = [re.fullmatch(r"(.+?)['\"]?\s*[=:]([^=:]+)", str(item)) for item in _items(value)]
    return [(match[1], match[2]) for match in matches if match] if all(matches) else []


def _literal(value: Any) -> Any:
    """What a text means as Python, if it is a number, a list or the like; else the text itself."""
    try:
        return ast.literal_eval(value) if isinstance(value, str) else value
    except (ValueError, SyntaxError):
        return value


def as_text(value: Any) -> str:
    """A checked value as it would be typed after `--set NAME=`."""
    if isinstance(value, pd.DataFrame):
        return "a DataFrame"
    if isinstance(value, dict):
        return ",".join(f"{name}={as_text(one)}" for name, one in value.items())
    if isinstance(value, list):
        return ",".join(map(as_text, value))
    return f"{value:.10g}" if isinstance(value, float) else "none" if value is None else str(value)


@dataclass(frozen=True)
class Parameter:
    name: str
    default: Any
    declared: re.Match[str]

    @property
    def kind(self) -> str:
        return self.declared["kind"] + (self.declared["optional"] or "")

    @property
    def description(self) -> str:
        return self.declared["description"]

    @property
    def unit(self) -> str:
        return (self.declared["unit"] or "").strip()

    def _number(self, value: Any) -> float:
        d, number = self.declared, math.nan if isinstance(value, bool) else float(value)
        above = number > float(d["low"]) if d["left"] == "(" else number >= float(d["low"])
        below = number < float(d["high"]) if d["right"] == ")" else number <= float(d["high"])
        whole = d["numeric"] == "whole number"
        if not (above and below) or (whole and not number.is_integer()):
            raise ValueError
        return int(number) if whole else number

    def _named_numbers(self, pairs: list[tuple[Any, Any]]) -> dict[str, float]:
        named = {str(name).strip(): self._number(number) for name, number in pairs}
        if not named or len(named) < len(pairs):
            raise ValueError
        return named

    def _numeric(self, value: Any) -> Any:
        d = self.declared
        if d["numeric"] == "named numbers" or (d["each"] and _pairs(value)):
            return self._named_numbers(_pairs(value))
        if d["numeric"] != "numbers":
            return self._number(value)
        if not _items(value):
            raise ValueError
        return [self._number(item) for item in _items(value)]

    def _path(self, value: Any) -> str:
        if value is None or value == "":
            return ""
        # JupyterLab starts kernels in notebooks/, while its user stands in the folder above.
        here = Path.cwd()
        in_notebooks = here.name == "notebooks" and (here.parent / "data/published").is_dir()
        for base in [here, here.parent] if in_notebooks else [here]:
            if (path := base / Path(str(value)).expanduser()).exists():
                return str(path.resolve())
        raise InputError(f'{self.name} is "{value}", but there is no such file or folder in {here}')

    def convert(self, value: Any) -> Any:
        """The value in its proper type. papermill and the shell hand over text."""
        d = self.declared
        if d["optional"] and (value is None or (isinstance(value, str) and value.lower() in ("none", ""))):
            return None
        if d["kind"] == "record" and isinstance(value, pd.DataFrame | pd.Series | np.ndarray | list | dict):
            return pd.DataFrame(value)
        if d["kind"] in ("path", "record"):
            return self._path(value)
        if d["kind"] == "any value":
            return _literal(value)
        if d["kind"] == "text":
            return str(value)
        if d["kind"] == "texts":
            if isinstance(value, Mapping):
                return [f"{role}={text}" for role, text in value.items()]
            return [str(item) for item in _items(value)]
        try:
            if d["choices"]:
                return {choice.lower(): choice for choice in d["choices"].split(", ")}[str(value).lower()]
            return self._numeric(value)
        except (KeyError, TypeError, ValueError):
            article = "a " if self.kind.startswith(("number ", "whole")) else ""
            named = d["each"] or d["numeric"] == "named numbers"
            advice = ". Write named numbers as NAME=NUMBER,NAME=NUMBER, with each name once." if named else ""
            raise InputError(f'{self.name} must be {article}{self.kind}, got "{value}"{advice}') from None
