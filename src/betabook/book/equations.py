"""An account of every numbered equation of a paper: the function that implements it, and what checks that."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from betabook.book.formulas import code_of, name_of
from betabook.book.ledger import Ledger
from betabook.errors import LedgerError
from betabook.records.published import Row
from betabook.records.verdicts import PASSING

COLUMNS = ["equation", "what it says", "function", "check", "checked"]


@dataclass(frozen=True)
class Equation:
    """`checks` holds ledger patterns, and names given to `Ledger.verify`. Each must have called `function`.

    `note` says why there is no function or no check, or adds a remark.
    """

    number: int
    says: str
    function: Any = None
    checks: Sequence[str] = ()
    note: str = ""


def _described(equation: Equation, ledger: Ledger) -> tuple[list[str], bool]:
    """The equation's checks in words, and whether any of them passed."""
    for check in equation.checks:
        if code_of(equation.function) not in ledger.called_by(check):
            raise LedgerError(f'Eq. {equation.number}: the check "{check}" never called {name_of(equation.function)}')
    verified = [ledger.verified[check] for check in equation.checks if check in ledger.verified]
    rows = {
        row.id: row for check in equation.checks if check not in ledger.verified for row in ledger.checked_rows(check)
    }
    constants = [row for row in rows.values() if row.verdict == "input"]
    results = [row for row in rows.values() if row.verdict not in ("input", "fitted", "no_data")]
    passed, words = sum(row.verdict in PASSING for row in results), []
    if results:
        words.append(
            f"Gives {passed} of {len(results)} printed number{'s' * (len(results) > 1)} in {_sources(results)}."
        )
    if constants:
        words.append(f"Its constants are those of {_sources(constants)}.")
    words += dict.fromkeys(f"Agrees with {one.how}." for one in verified)
    if equation.checks and not words:
        raise LedgerError(f"Eq. {equation.number}: its checks have no row that could fail")
    return words, bool(passed or verified)


def _sources(rows: list[Row]) -> str:
    return ", ".join(dict.fromkeys(row.source for row in rows))


def account(count: int, equations: Sequence[Equation], ledger: Ledger) -> pd.DataFrame:
    """One row for each of a paper's `count` equations. It raises if one is missing or makes a false claim."""
    numbers = [equation.number for equation in equations]
    if numbers != list(range(1, count + 1)):
        raise LedgerError(f"the equations must be numbered 1 to {count} in order, got {numbers}")
    rows = []
    for equation in equations:
        if equation.checks and not equation.function:
            raise LedgerError(f"Eq. {equation.number} has a check, but no function")
        if not equation.checks and not equation.note:
            raise LedgerError(f"Eq. {equation.number} needs a function and a check, or a note that says why not")
        words, checked = _described(equation, ledger)
        function = name_of(equation.function) if equation.function else ""
        rows.append((equation.number, equation.says, function, " ".join([*words, equation.note]).strip(), checked))
    return pd.DataFrame(rows, columns=COLUMNS)
