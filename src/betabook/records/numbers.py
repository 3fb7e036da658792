"""Numbers as people write them: either decimal mark, grouped thousands, and marks for a missing value."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from betabook._numeric import Array

MISSING_WORDS = {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "missing", "-", "--", "—", ".", "?", "결측"}
MISSING_NUMBERS = (-999.0, -999.9, -999.99, -9999.0, -9999.9, -99999.0)

_EXPONENT = r"([eE][-+]?\d+)?"
_READINGS = {
    "point": re.compile(rf"[-+]?(\d+\.?\d*|\.\d+|[1-9]\d{{0,2}}(,\d{{3}})+(\.\d*)?){_EXPONENT}"),
    "comma": re.compile(rf"[-+]?(\d+,?\d*|,\d+|[1-9]\d{{0,2}}(\.\d{{3}})+(,\d*)?){_EXPONENT}"),
}


class CellError(ValueError):
    """What is wrong with a cell, worded to follow its text. The table adds where it is, and fills in MISSING."""

    def __init__(self, cell: str, problem: str) -> None:
        super().__init__(problem)
        self.cell = cell


def tidy(cell: str) -> str:
    """Plain characters and single spaces, without the wrapping that spreadsheets put around text."""
    text = " ".join(unicodedata.normalize("NFKC", cell).replace("\ufeff", "").replace("\u200b", "").split())
    return re.sub(r'^="(.*)"$|^\'(?=[-+\d])', lambda match: match[1] or "", text.replace("−", "-").replace("–", "-"))


def is_missing(cell: str) -> bool:
    return tidy(cell).casefold() in MISSING_WORDS


def readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that can read it."""
    text = re.sub(r"(?<=\d)[ '’](?=\d{3}(\D|$))", "", tidy(cell))
    text = re.sub(r"^\(([\d.,]+)\)$|^([\d.,]+)-$", r"-\1\2", text)  # accountants' negatives
    plain = {"point": text.replace(",", ""), "comma": text.replace(".", "").replace(",", ".")}
    return {mark: float(plain[mark]) for mark, pattern in _READINGS.items() if pattern.fullmatch(text)}


def decimal_mark_of(cells: Iterable[str], delimiter: str) -> str:
    """The mark that the cells show: "point" or "comma". Failing that, "semicolon" (a hint of commas) or "auto"."""
    shown = {next(iter(found)) for found in map(readings, cells) if len(found) == 1}
    if len(shown) == 1:
        return shown.pop()
    return "semicolon" if delimiter == ";" and not shown else "auto"


def parse_number(cell: str, mark: str) -> float:
    if is_missing(cell):
        return np.nan
    found = readings(cell)
    if not found or not np.isfinite(list(found.values())).all():
        raise CellError(cell, "which is not a number. Correct the cell or, if it marks a missing value, set MISSING.")
    if mark in found:
        return found[mark]
    if len(set(found.values())) == 1 or "," not in cell:
        return next(iter(found.values()))
    if mark == "semicolon":
        return found["comma"]
    raise CellError(
        cell, "where the comma may mark decimals or thousands. Set decimal_mark=comma or decimal_mark=point."
    )


def parse_numbers(cells: Sequence[str], mark: str) -> Array:
    """NaN where a word says that the value is missing."""
    joined = "".join(cells)
    try:  # the usual case, at numpy's speed
        if "_" in joined or (mark == "comma" and "." in joined):
            raise ValueError
        values = np.array([cell.replace(",", ".") for cell in cells] if mark == "comma" else cells, dtype=float)
        if np.isinf(values).any():
            raise ValueError
    except ValueError:
        parsed = {cell: parse_number(cell, mark) for cell in dict.fromkeys(cells)}
        values = np.array([parsed[cell] for cell in cells])
    return values
