"""The file of a paper's printed numbers."""

import csv
import re
from dataclasses import dataclass, fields
from decimal import Decimal, InvalidOperation
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from betabook.errors import LedgerError
from betabook.records.verdicts import EVIDENCE, MEANINGS, QUOTED


@dataclass(frozen=True)
class Row:
    id: str  # parts joined by dots, as in table.row.column
    source: str
    quantity: str
    printed: str  # the digits as printed
    read_as: str  # where those cannot be taken at face value: "4.036" for 4,036, or "about 230" for 2.3e2
    precision: str  # "exact" for a count or a chosen value, "rounded" for a result
    verdict: str
    note: str
    evidence: str = ""  # of a checked row: "method" or "arithmetic"
    slip: str = ""  # of an erratum: the id of the one mistake that it belongs to

    @cached_property
    def digits(self) -> Decimal:
        return Decimal((self.read_as or self.printed).replace(",", ""))

    @cached_property
    def value(self) -> float:
        return float(self.digits)

    @cached_property
    def half_unit(self) -> float:
        """Half a unit of the last printed digit."""
        return 0.0 if self.precision == "exact" else 0.5 * 10.0 ** int(self.digits.as_tuple().exponent)

    def like_printed(self, value: float, more_digits: int = 0) -> str:
        """`value` in the style of the printed number, with one more digit unless that is exact."""
        if re.search(r"\de", self.printed):
            return f"{value:.{len(self.digits.as_tuple().digits) + more_digits}e}"
        decimals = max(0, (self.precision != "exact") - int(self.digits.as_tuple().exponent))
        return f"{value:z,.{decimals + more_digits}f}"

    def showing_the_gap(self, value: float) -> str:
        """The same, with as many more digits as it takes to see how far `value` lies from the printed number."""
        allowed = max(
            abs(value - self.value) / 10, self.half_unit / 10, 1e-6 * abs(self.value), 1e-9 * (not self.value)
        )
        texts = [self.like_printed(value, more) for more in range(8)]
        return next((text for text in texts if abs(float(text.replace(",", "")) - value) <= allowed), texts[-1])


def _fault(row: Row) -> str:
    try:
        if not row.digits.is_finite():
            raise InvalidOperation
    except InvalidOperation:
        return f'"{row.printed}" is not a number'
    if row.precision not in ("exact", "rounded"):
        return "precision must be exact or rounded"
    if row.verdict not in MEANINGS:
        return f"the verdict must be one of {', '.join(MEANINGS)}"
    return "" if row.note or row.verdict in ("input", "reproduced") else f"the verdict {row.verdict} needs a note"


def _fault_of_evidence(row: Row) -> str:
    if row.verdict in QUOTED and row.evidence:
        return f"a row that is {row.verdict} has no evidence"
    if row.verdict not in QUOTED and row.evidence not in EVIDENCE:
        return f"a checked row needs its evidence: {' or '.join(EVIDENCE)}"
    if row.verdict == "fitted" and row.evidence == "method":
        return "a fitted row does not test the method"
    return "an erratum names its slip, and no other row does" if bool(row.slip) != (row.verdict == "erratum") else ""


def read_published(path: Path) -> dict[str, Row]:
    """A file from the first release lacks the columns `evidence` and `slip`."""
    names, rows = [field.name for field in fields(Row)], dict[str, Row]()
    with path.open(encoding="utf-8-sig", newline="") as stream:
        reader = csv.reader(stream)
        if (header := next(reader, [])) not in (names, names[:-2]):
            raise LedgerError(f"{path.name} must have the columns {', '.join(names)}")
        for cells in filter(any, reader):
            if len(cells) != len(header):
                raise LedgerError(f"{path.name}, line {reader.line_num}: {len(cells)} cells, not {len(header)}")
            row = Row(*cells)
            fault = "the id stands twice" if row.id in rows else _fault(row)
            if fault := fault or (_fault_of_evidence(row) if header == names else ""):
                raise LedgerError(f"{path.name}, line {reader.line_num}, {row.id}: {fault}")
            rows[row.id] = row
    return rows


class Printed:
    """`printed[pattern]` reads a paper's numbers.

    A pattern is an id in which `*` stands for one part. No star gives a float, one a Series and two a DataFrame.
    """

    def __init__(self, path: Path) -> None:
        self.rows = read_published(path)
        self._layouts: dict[str, Any] = {}

    def _ids(self, pattern: str) -> Any:
        """The matching ids, laid out as the values will be; an empty string where a table has no entry."""
        if pattern not in self._layouts:
            shape = re.compile(re.escape(pattern).replace(r"\*", "([^.]+)"))
            found = {match.groups(): id for id in self.rows if (match := shape.fullmatch(id))}
            if not found or pattern.count("*") > 2:
                raise LedgerError(f"no published number matches {pattern}")
            axes = [list(dict.fromkeys(labels)) for labels in zip(*found, strict=True)]
            ids = np.full([len(axis) for axis in axes], "", dtype=object)
            for labels, id in found.items():
                ids[tuple(axis.index(label) for axis, label in zip(axes, labels, strict=True))] = id
            self._layouts[pattern] = ids, [pd.Index(axis) for axis in axes]
        return self._layouts[pattern]

    def _visit(self, id: str) -> float:
        return self.rows[id].value if id else np.nan

    def __getitem__(self, pattern: str) -> Any:
        ids, axes = self._ids(pattern)
        values = np.reshape([self._visit(id) for id in ids.flat], ids.shape)
        return (
            float(values) if not axes else pd.Series(values, *axes) if len(axes) == 1 else pd.DataFrame(values, *axes)
        )
