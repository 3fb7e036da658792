"""A running count of a limit state's evaluations, shown only when the work is slow."""

import sys
from time import perf_counter
from typing import Any

PATIENCE = 3.0  # seconds before anything is shown
SLOW_CALL = 1e-4  # seconds an evaluation; quicker work is shown in a terminal only, to keep logs and notebooks clean


class Progress:
    def __init__(self) -> None:
        self.started = perf_counter()
        self.bar: Any = None

    def show(self, calls: int, budget: float) -> None:
        if (elapsed := perf_counter() - self.started) < PATIENCE:
            return
        if self.bar is not None:
            self.bar.update(calls - self.bar.n)
        elif sys.stderr and (elapsed > SLOW_CALL * calls or sys.stderr.isatty()):
            from tqdm import tqdm

            total = None if budget == float("inf") else budget
            self.bar = tqdm(desc="Limit state", unit=" calls", initial=calls, total=total, leave=False, mininterval=0.5)

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()
