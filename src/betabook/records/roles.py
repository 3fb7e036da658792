"""Giving a table's columns their roles and units: by the user's word, a known format, or their headers."""

import re
from collections.abc import Sequence

from betabook.errors import InputError
from betabook.records.account import Account, Hints, Reading, Use, hint_for, some
from betabook.records.headers import UNITS, Column, factor_of, is_unit, key_of
from betabook.records.layout import Layout, is_value
from betabook.records.numbers import tidy

COUNT = r"counts?|frequency|freq|occurrences|횟수|회수|빈도"
COUNTER = r"index|idx|id|row|line|samples?|no|nr|number|scan|record|unnamed\d+|번호"


class Roles:
    """The head of a table, and what is known of its columns. The account's `Reading` follows each decision."""

    def __init__(self, name: str, layout: Layout, hints: Hints, account: Account) -> None:
        self.name, self.layout, self.hints, self.account, self.format = name, layout, hints, account, layout.format
        filled = {i for row in layout.rows for i, cell in enumerate(row) if cell.strip()}
        self.columns = [Column(i, header) for i, header in enumerate(layout.header) if header or i in filled]
        self.has_header = any(layout.header)
        self.marks = [mark for mark in (*hints.missing, *(self.format.marks if self.format else ())) if mark != "none"]
        self.uses = {column: Use(column.index + 1, column.label) for column in self.columns}
        first_rows = [[tidy(cell) for cell in row] for row in layout.rows[:5]]
        known = self.format.name if self.format else ""
        self.reading = account.begin(Reading(name, known, list(self.uses.values()), self.marks, first_rows))
        if layout.titles and not self.format:
            account.note(f"{name}: {layout.titles} line(s) of text above the table were passed over.")

    def sample(self, column: Column) -> list[str]:
        """The column's first cells that are not empty."""
        cells = (tidy(row[column.index]) for row in self.layout.rows if column.index < len(row))
        return [cell for cell in cells if cell]

    def holds_values(self, column: Column) -> bool:
        cells = self.sample(column)
        return is_unit(column.bracketed) or 2 * sum(map(is_value, cells)) > len(cells)

    def numbers_the_rows(self, column: Column) -> bool:
        """A counter by its header, or the column of row names that R and pandas write first, without one."""
        unnamed_first = self.has_header and column.index == 0 and not column.header
        return unnamed_first or bool(column.matches(COUNTER))

    def assign(self, column: Column, role: str) -> Column:
        self.uses[column].role = role
        return column

    def leave(self, column: Column, why: str) -> None:
        self.uses[column].role, self.uses[column].why_not = "", why

    def settle(self, wanted: Sequence[Column]) -> None:
        """Of the columns that were found for some role, only the `wanted` ones are used."""
        for column, use in self.uses.items():
            if column in wanted:
                use.role = use.role or "value"
                continue
            use.role = ""
            if self.numbers_the_rows(column):
                use.why_not = use.why_not or "it numbers the rows"
            elif column.matches(COUNT) and not self.format and not use.why_not:
                self.account.warn(f'"{column.label}" looks like a count of each row, but every row is taken once.')

    def named(self, role: str) -> list[Column]:
        """The columns that the user gave for a role."""
        found = []
        for name in hint_for(self.hints.columns, role):
            ways = (
                [c for c in self.columns if name == c.header],
                [c for c in self.columns if key_of(name) in (key_of(c.header), key_of(c.name)) and key_of(name)],
                [c for c in self.columns if name == str(c.index + 1)],
            )
            if name != "none" or any(ways):
                found += ways[0] or ways[1] or ways[2] or [self._no_column(f'"{name}"', role)]
        return found

    def is_denied(self, role: str) -> bool:
        """Whether the user said that no column has this role."""
        return "none" in hint_for(self.hints.columns, role) and not self.named(role)

    def setting_for(self, role: str, column: Column | None = None) -> str:
        """The setting that gives a column this role, or a pattern of it."""
        usable = column and re.fullmatch(r"[^,=\"']+", column.header) and self.layout.header.count(column.header) == 1
        name = "NAME" if column is None else column.header if usable else column.index + 1
        return self.hints.adding("columns", f"{role}={name}")

    def _no_column(self, what: str, role: str, likeliest: Column | None = None) -> Column:
        names = some([f'"{column.label}"' for column in self.columns], 30)
        which = f'"{likeliest.label}" all the same' if likeliest else "one, by its name or number"
        setting = self.setting_for(role, likeliest)
        raise InputError(f"{self.name} has no {what} column. It has {names}. To use {which}, set {setting}.")

    def _by_format(self, role: str) -> list[Column]:
        headers = self.format.roles.get(role, "").split() if self.format else []
        return [column for header in headers for column in self.columns if column.name == header][:1]

    def find(self, role: str, *patterns: str) -> Column | None:
        """The column for a role: the user's, the format's, or the one that matches the earliest pattern."""
        if self.is_denied(role):
            return None
        taken = [c for entry in self.hints.columns for c in self.columns if entry.partition("=")[2].strip() == c.header]
        matching = ([c for c in self.columns if c.matches(pattern) and c not in taken] for pattern in patterns)
        for found in (self.named(role), self._by_format(role), *matching):
            if len(found) > 1:
                names = " and ".join(f'"{column.label}" (column {column.index + 1})' for column in found)
                setting = self.setting_for(role, found[0])
                raise InputError(f"{self.name}: {names} could each be the {role}. For the first, set {setting}.")
            if found:
                return self.assign(found[0], role)
        return None

    def need(self, role: str, *patterns: str, what: str = "", likeliest: Column | None = None) -> Column:
        return self.find(role, *patterns) or self._no_column(what or role, role, likeliest)

    def _unit_of_format(self, column: Column, quantity: str) -> str:
        if not self.format or quantity != "speed" or not self.format.speed_unit:
            return ""
        has_decimals = any("." in cell for cell in self.sample(column))
        return "" if self.format.whole_numbers and has_decimals else self.format.speed_unit

    def factor(self, role: str, column: Column, quantity: str) -> float | None:
        """From the unit that the user, the header or the format states to the quantity's first; None if none does."""
        stated, own = "".join(hint_for(self.hints.units, role)[:1]), column.unit(quantity)
        unit = stated or own or self._unit_of_format(column, quantity)
        written = own or (column.bracketed if is_unit(column.bracketed) or "/" in column.bracketed else "")
        factor = factor_of(unit, quantity)
        if factor is None and (stated or written):
            problem = f'"{stated or written}" is no unit of {quantity} for "{column.label}"'
            raise InputError(f"{self.name}: {problem}. {self.unit_advice(role, quantity)}")
        if stated and written and factor != factor_of(written, quantity):
            self.account.warn(f'The header "{column.label}" says {written}, but units says {stated}, which is used.')
        self.uses[column].unit = unit
        return factor

    def factor_or_assume(self, role: str, column: Column, quantity: str, plausible: bool, likely: str = "") -> float:
        """`factor`. Without a unit, the quantity's first is assumed, with a warning, if the values are `plausible`.

        A refusal suggests the `likely` unit.
        """
        if factor := self.factor(role, column, quantity):
            return factor
        if not plausible:
            raise InputError(f'{self.name}: "{column.label}" has no unit. {self.unit_advice(role, quantity, likely)}')
        unit = next(iter(UNITS[quantity]))
        self.uses[column].unit = f"{unit}, assumed"
        self.account.warn(
            f'No unit is given for the {role}, so {unit} is assumed. Set units="{role}={unit}" or another.'
        )
        return 1.0

    def unit_advice(self, role: str, quantity: str, likely: str = "") -> str:
        units = list(UNITS[quantity])[:4]
        likely = likely or units[0]
        return (
            f"The units include {', '.join(units)}, with or without a factor in front. "
            f"If it is {likely}, set {self.hints.adding('units', f'{role}={likely}')}."
        )
