"""The table reader that every kind of record shares. It reads in blocks, and keeps only the columns asked for."""

import csv
import zlib
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from betabook._numeric import Array
from betabook.errors import InputError
from betabook.records.account import Account, Hints, hint_for, some
from betabook.records.dates import parse_dates
from betabook.records.files import text_opener
from betabook.records.headers import UNITS, Column, factor_of, is_unit, key_of
from betabook.records.layout import SPACES, SPACES_IN_DATES, Layout, find_layout, is_comment, is_value, split_lines
from betabook.records.numbers import CellError, decimal_mark_of, parse_numbers, tidy

Kind = Literal["number", "date", "text"]
SAMPLE_LINES = 300
BLOCK_ROWS = 20_000
TOTALS = {"total", "totals", "sum", "mean", "average", "합계", "총계", "평균"}


class Table:
    """One file. `find` its columns, then `read` them."""

    def __init__(self, path: Path, hints: Hints, account: Account) -> None:
        self.name, self.hints, self.account = path.name, hints, account
        self._open = text_opener(path, hints.sheet, account)
        try:
            with self._open() as stream:
                layout = find_layout(self.name, list(islice(stream, SAMPLE_LINES)), hints.decimal_mark)
        except csv.Error as error:
            raise InputError(f"{self.name} is not a table: {error}") from None
        self._lay_out(layout)

    def _lay_out(self, layout: Layout) -> None:
        self.layout = layout
        filled = {i for row in self.layout.rows for i, cell in enumerate(row) if cell.strip()}
        self.columns = [Column(i, name) for i, name in enumerate(self.layout.header) if name or i in filled]
        self.has_header = any(self.layout.header)
        self.lines: Array = np.empty(0, int)  # of the rows read
        if self.layout.titles:
            self.account.note(f"{self.name}: {self.layout.titles} line(s) of text above the table were passed over.")

    def sample(self, column: Column) -> list[str]:
        """The column's first cells that are not empty."""
        cells = (tidy(row[column.index]) for row in self.layout.rows if column.index < len(row))
        return [cell for cell in cells if cell]

    def holds_values(self, column: Column) -> bool:
        cells = self.sample(column)
        return is_unit(column.bracketed) or 2 * sum(map(is_value, cells)) > len(cells)

    def named(self, role: str) -> list[Column]:
        """The columns that the user gave for a role."""
        found = []
        for name in hint_for(self.hints.columns, role):
            exact = [c for c in self.columns if key_of(name) in (key_of(c.header), key_of(c.name))]
            found += (
                exact or [c for c in self.columns if name == str(c.index + 1)] or [self._no_column(f'"{name}"', role)]
            )
        return found

    def _no_column(self, what: str, role: str) -> Column:
        names = some([f'"{column.label}"' for column in self.columns], 30)
        raise InputError(f'{self.name} has no {what} column. It has {names}. To use one, set columns="{role}=NAME".')

    def find(self, role: str, *patterns: str) -> Column | None:
        """The column for a role: the user's, or the one that matches the earliest pattern that any does."""
        for found in (self.named(role), *([c for c in self.columns if c.matches(p)] for p in patterns)):
            if len(found) > 1:
                names = " and ".join(f'"{column.label}" (column {column.index + 1})' for column in found)
                raise InputError(f'{self.name}: {names} could each be the {role}. Set columns="{role}=NAME or NUMBER".')
            if found:
                return found[0]
        return None

    def need(self, role: str, *patterns: str, what: str = "") -> Column:
        return self.find(role, *patterns) or self._no_column(what or role, role)

    def factor(self, role: str, column: Column, quantity: str) -> float | None:
        """From the unit that the user or else the header states to the quantity's first; None if neither does."""
        stated = hint_for(self.hints.units, role)
        factor = factor_of(stated[0], quantity) if stated else column.factor(quantity)
        if factor is None and (stated or (column.bracketed and (is_unit(column.bracketed) or "/" in column.bracketed))):
            unit = stated[0] if stated else column.bracketed
            raise InputError(
                f'{self.name}: "{unit}" is no unit of {quantity} for "{column.label}". {unit_advice(role, quantity)}'
            )
        return factor

    def factor_or_assume(self, role: str, column: Column, quantity: str, plausible: bool) -> float:
        """`factor`. Without a unit, the quantity's first is assumed, with a warning, if the values are `plausible`."""
        if factor := self.factor(role, column, quantity):
            return factor
        if not plausible:
            raise InputError(f'{self.name}: "{column.label}" has no unit. {unit_advice(role, quantity)}')
        unit = next(iter(UNITS[quantity]))
        self.account.warn(
            f'No unit is given for the {role}, so {unit} is assumed. Set units="{role}={unit}" or another.'
        )
        return 1.0

    def place(self, row: int) -> str:
        return self._place_of(self.lines[row])

    def _place_of(self, line: int) -> str:
        return f"{self.name}, line {line}"

    def refuse(self, bad: Array, column: Column, values: Array, problem: str) -> None:
        """Raise for the first row that is `bad`."""
        if np.any(bad):
            row = int(np.argmax(bad))
            shown = (
                "" if pd.isna(values[row]) else f"{values[row]:g}" if isinstance(values[row], float) else values[row]
            )
            raise InputError(f'{self.place(row)}, column {column.index + 1}: "{column.label}" is "{shown}", {problem}')

    def leave_out(self, rows: Array, reason: str) -> None:
        if np.any(rows):
            self.account.leave_out(reason, int(np.count_nonzero(rows)), self.place(int(np.argmax(rows))))

    def _rows(self, ragged: bool) -> Iterator[tuple[int, list[str]]]:
        width, first_line = len(self.layout.header), self.layout.first_line
        # Between spaces, a missing cell would shift the rest into the wrong columns.
        shortest = width if self.layout.delimiter in (SPACES, SPACES_IN_DATES) and not ragged else 0
        with self._open() as stream:
            for line, row in split_lines(stream, self.layout.delimiter):
                if line < first_line:
                    continue
                if len(row) == width and row[0][:1].isdigit():  # the usual case
                    yield line, row
                elif not "".join(row).strip():
                    continue
                elif reason := self._not_values(row):
                    self.account.rows += 1
                    self.account.leave_out(reason, 1, f"{self.name}, line {line}")
                elif len(row) < shortest or "".join(row[width:]).strip():
                    problem = f"the row has {len(row)} cells, but the table has {width} columns"
                    raise InputError(f"{self.name}, line {line}: {problem}.")
                else:
                    yield line, row + [""] * (width - len(row))

    def _not_values(self, row: list[str]) -> str:
        """What a row among the values is, if it is not one of them."""
        first, header = row[0].strip().casefold(), self.layout.header
        if is_comment(row[0]):
            return "a comment"
        if first in TOTALS:
            return "a row of totals"
        if first[:2] == header[0][:2].casefold() and list(map(key_of, row)) == list(map(key_of, header)):
            return "repeats the header"
        alone = len(self.columns) > 1 and not "".join(row[1:]).strip()
        return "a note" if alone and " " in first and not is_value(first) else ""

    def read(self, wanted: Sequence[tuple[Column, Kind]], ragged: bool = False) -> list[Array]:
        """One array for each column: floats, datetime64 or a pandas Categorical, with gaps as NaN or NaT."""
        mark = self.hints.decimal_mark
        if mark == "auto":
            cells = {cell for column, kind in wanted if kind == "number" for cell in self.sample(column)}
            mark = decimal_mark_of(cells, self.layout.delimiter)
        parts: list[list[Array]] = [[] for _ in range(len(wanted) + 1)]
        labels: list[dict[str, int]] = [{"": -1} for _ in wanted]
        rows, indices = self._rows(ragged), [column.index for column, _ in wanted]
        try:
            while True:
                # One flat list of strings, since a list of rows would keep the garbage collector busy.
                lines, flat, width = list[int](), list[str](), len(self.layout.header)
                for line, row in islice(rows, BLOCK_ROWS):
                    lines.append(line)
                    flat += row[:width]
                if not lines:
                    break
                parts[-1].append(np.array(lines, np.int32))
                for i, (column, kind) in enumerate(wanted):
                    parts[i].append(self._parse(flat[indices[i] :: width], lines, column, kind, mark, labels[i]))
        except (csv.Error, OSError, EOFError, zlib.error) as error:
            raise InputError(f"{self.name} cannot be read to its end: {error}") from None
        if not parts[-1]:
            raise InputError(f"{self.name} has no rows of values")
        self.lines = np.concatenate(parts.pop())
        self.account.rows += self.lines.size
        return [
            self._join(parts.pop(0), column, kind, seen) for (column, kind), seen in zip(wanted, labels, strict=True)
        ]

    def _parse(
        self, cells: list[str], lines: list[int], column: Column, kind: Kind, mark: str, labels: dict[str, int]
    ) -> Array:
        if kind == "text":
            codes = {cell: labels.setdefault(tidy(cell), len(labels) - 1) for cell in dict.fromkeys(cells)}
            return np.array([codes[cell] for cell in cells], np.int32)
        try:
            return parse_dates(cells) if kind == "date" else parse_numbers(cells, mark)
        except CellError as error:
            place = f"{self._place_of(lines[cells.index(error.cell)])}, column {column.index + 1}"
            raise InputError(f'{place}: "{column.label}" is "{error.cell.strip()[:60]}", {error}') from None

    def _join(self, parts: list[Array], column: Column, kind: Kind, labels: dict[str, int]) -> Array:
        values = np.concatenate(parts)
        if kind == "text":
            return pd.Categorical.from_codes(values, list(labels)[1:])
        return self._settle_dates(column, values) if kind == "date" else values

    def _settle_dates(self, column: Column, both: Array) -> Array:
        """One order of day and month must fit the whole column."""
        unreadable = np.isnat(both) & ~np.isnat(both).all(axis=1, keepdims=True)
        order = {"day_first": 0, "month_first": 1}.get(self.hints.date_order)
        if order is None and not unreadable.any():
            differs = (both[:, 0] != both[:, 1]) & ~np.isnat(both[:, 0])
            days = both[:, 0].astype("datetime64[D]") if differs.any() else both[:, 0]
            self.refuse(
                differs,
                column,
                days,
                "if the day comes first, but the month may. Set date_order to day_first or month_first.",
            )
        order = int(unreadable.sum(axis=0).argmin()) if order is None else order
        problem = f"only if read with the {('month', 'day')[order]} first, unlike date_order or the other dates."
        self.refuse(unreadable[:, order], column, both[:, 1 - order], problem)
        return both[:, order].copy()


def unit_advice(role: str, quantity: str) -> str:
    units = list(UNITS[quantity])[:4]
    return f'Write it in the header, or set units="{role}={units[0]}" (or {", ".join(units[1:])}).'
