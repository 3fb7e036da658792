"""An account of every numbered equation of a paper: the function that implements it, and what checks that."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from betabook.book.formulas import code_of, name_of
from betabook.book.ledger import Ledger
from betabook.errors import LedgerError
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


def _described(equation: Equation, check: str, ledger: Ledger) -> tuple[str, bool]:
    """The check in words, and whether it passed."""
    if code_of(equation.function) not in ledger.called_by(check):
        raise LedgerError(f'Eq. {equation.number}: the check "{check}" never called {name_of(equation.function)}')
    if check in ledger.verified:
        return f"Agrees with {ledger.verified[check].how}.", True
    rows = [row for row in ledger.checked_rows(check) if row.verdict not in ("fitted", "no_data")]
    if not rows:
        raise LedgerError(f'Eq. {equation.number}: "{check}" has no row that could fail')
    sources = ", ".join(dict.fromkeys(row.source for row in rows))
    if all(row.verdict == "input" for row in rows):
        return f"Its constants are those of {sources}.", False
    passed = sum(row.verdict in PASSING for row in rows)
    return f"Gives {passed} of {len(rows)} printed number{'s' * (len(rows) > 1)} in {sources}.", passed > 0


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
        found = [_described(equation, check, ledger) for check in equation.checks]
        words = " ".join([*dict.fromkeys(text for text, _ in found), equation.note]).strip()
        function = name_of(equation.function) if equation.function else ""
        rows.append((equation.number, equation.says, function, words, any(passed for _, passed in found)))
    return pd.DataFrame(rows, columns=COLUMNS)
