"""The ledger: every printed number beside its computed value, with a derived tolerance and a verdict."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from betabook._numeric import Array
from betabook.errors import LedgerError
from betabook.records.published import Printed
from betabook.records.verdicts import MARKS, MEANINGS, QUOTED
from betabook.views.shown import Shown, grid, lines, steady


@dataclass(frozen=True)
class Outcome:
    verdict: str
    computed: float = np.nan
    tolerance: float = np.nan


class Ledger(Printed):
    """`ledger[pattern]` reads printed numbers, and `check` compares others with a formula of them."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.outcomes: dict[str, Outcome] = {}
        self._read: set[str] = set()
        self._nudges: dict[str, float] = {}

    def _visit(self, id: str) -> float:
        if not id:
            return np.nan
        self._read.add(id)
        if self.rows[id].verdict in QUOTED:
            self.outcomes.setdefault(id, Outcome(self.rows[id].verdict))
        return self.rows[id].value + self._nudges.get(id, 0.0)

    def _aligned(self, pattern: str, result: Any) -> Array:
        """By label if the result has labels, and by position otherwise."""
        ids, axes = self._ids(pattern)
        if isinstance(result, dict):
            result = pd.Series(result) if len(axes) == 1 else pd.DataFrame(result)
        if isinstance(result, pd.Series | pd.DataFrame):
            for axis, labels in enumerate(axes):
                result = result.set_axis(result.axes[axis].map(str), axis=axis).reindex(labels, axis=axis)
        return np.broadcast_to(np.asarray(result, dtype=float), ids.shape).ravel()

    def check(self, pattern: str, formula: Callable[[], Any], *, assumed: bool = False, sampling: Any = 0.0) -> Shown:
        """Compare the rows of `pattern` with `formula()`, which reads its inputs from this ledger. NaN skips a row.

        The formula runs again with each rounded input moved by half its last digit. That gives the tolerance, to
        which `sampling` adds the paper's own sampling error. It also exposes a value that leans on the number it
        is compared with: that row is `fitted`. `assumed` says that the formula holds an assumption of ours.
        """
        ids = list(self._ids(pattern)[0].flat)
        self._read = set()
        computed = self._aligned(pattern, formula())
        carried, circular = self._aligned(pattern, sampling).copy(), set()
        for id in sorted(self._read):
            half_unit = self.rows[id].half_unit
            if half_unit or id in ids:
                change = self._sensitivity(pattern, formula, computed, id, half_unit or 1e-3)
                carried += change * bool(half_unit)
                if id in ids and change[ids.index(id)] > 1e-12 * abs(self.rows[id].value):
                    circular.add(id)
        for id, value, extra in zip(ids, computed, carried, strict=True):
            if id and not np.isnan(value):
                row = self.rows[id]
                tolerance = row.half_unit + extra
                if id in circular:
                    verdict = "fitted"
                elif abs(value - row.value) <= tolerance + 1e-9 * (abs(row.value) or 1) < np.inf:
                    verdict = "recovered" if assumed or row.read_as else "reproduced"
                else:  # whether a miss is the paper's slip is a judgement, stored with the row
                    verdict = "erratum" if row.verdict == "erratum" else "differs"
                self.outcomes[id] = Outcome(verdict, value, tolerance)
        return self.show(pattern)

    def _sensitivity(self, pattern: str, formula: Callable[[], Any], computed: Array, id: str, step: float) -> Array:
        changes = []
        try:
            for nudge in (-step, step):
                self._nudges[id] = nudge
                changes.append(abs(self._aligned(pattern, formula()) - computed))
        finally:
            self._nudges.clear()
        return np.nan_to_num(np.max(changes, axis=0))

    def _pair(self, id: str) -> tuple[str, str]:
        if not id:
            return "", ""
        self._visit(id)
        row, outcome = self.rows[id], self.outcomes.get(id, Outcome("input"))
        value = "" if np.isnan(outcome.computed) else row.like_printed(steady(outcome.computed))
        return row.printed, f"{value} {MARKS[outcome.verdict]}".strip()

    def show(self, *patterns: str) -> Shown:
        """Printed beside computed, with the notes. One pattern with two stars keeps the paper's layout."""
        ids = [id for pattern in patterns for id in self._ids(pattern)[0].flat if id]
        layout, axes = self._ids(patterns[0])
        key = []
        if len(patterns) == 1 and len(axes) == 2:
            # A cell's quantity ends with its row, after a comma. The rest says what its column holds, with the unit.
            quantities = (self.rows[next(filter(None, column))].quantity for column in layout.T)
            key = [f"Columns: {'; '.join(quantity.rsplit(', ', 1)[0] for quantity in quantities)}."]
            columns: dict[Any, Any] = {("", ""): axes[0].str.replace("_", " ")}
            for name, column in zip(axes[1].str.replace("_", " "), layout.T, strict=True):
                columns[name, "printed"], computed = zip(*map(self._pair, column), strict=True)
                columns |= {(name, "computed"): computed} if any(computed) else {}
        else:
            printed, computed = zip(*map(self._pair, ids), strict=True)
            columns = {"quantity": [self.rows[id].quantity for id in ids], "printed": printed}
            columns |= {"computed": computed} if any(computed) else {}
        seen = [(self.outcomes[id].verdict, self.rows[id].note) for id in ids if id in self.outcomes]
        notes = Counter((verdict, note) for verdict, note in seen if verdict != "input" or note)
        key += [f"{MARKS[v]} {v} ({n}){': ' if note else ''}{note}".strip() for (v, note), n in notes.items()]
        return grid(pd.DataFrame(columns), ", ".join(dict.fromkeys(self.rows[id].source for id in ids))) + lines(key)

    def frame(self) -> pd.DataFrame:
        """The whole ledger. It raises unless every row was visited and has the verdict stored with it."""
        faults, records = [], []
        for id, row in self.rows.items():
            outcome = self.outcomes.get(id)
            if outcome is None:
                faults.append(f"{id} ({row.source}): no cell visits it")
            elif outcome.verdict != row.verdict:
                numbers = f"printed {row.printed}, computed {outcome.computed:.6g}, tolerance {outcome.tolerance:.2g}"
                faults.append(f"{id} ({row.source}): expected {row.verdict}, now {outcome.verdict}; {numbers}")
            else:
                values = (outcome.computed, outcome.tolerance, row.verdict, row.note, row.quantity, row.read_as)
                records.append((id, row.source, row.printed, *values))
        if faults:
            raise LedgerError(f"the ledger does not hold in {len(faults)} row(s):\n  " + "\n  ".join(faults))
        names = ["id", "source", "printed", "computed", "tolerance", "verdict", "note", "quantity", "read_as"]
        return pd.DataFrame(records, columns=names)

    def tally(self) -> dict[str, int]:
        counts = Counter(outcome.verdict for outcome in self.outcomes.values())
        return {verdict: counts[verdict] for verdict in MEANINGS}
