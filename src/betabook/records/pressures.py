"""Tunnel pressures, as ranges or as histories."""

import numpy as np

from betabook.errors import InputError
from betabook.records.account import CAR_BODY_ROLES, Account, Hints
from betabook.records.frames import Source, tables_of
from betabook.records.headers import Column
from betabook.records.histories import COUNTER, TIME, Signal, channels_of, count_signal, gated
from betabook.records.table import Table

RANGE = r"(pressure|p)?ranges?|(delta|d|δ)p|압력(범위|변동)|범위"
LARGEST_PRESSURE = 30.0  # kPa: the range that a column without a unit may have


def _pressure_factor(table: Table, column: Column, largest: float) -> float:
    return table.factor_or_assume("pressure", column, "pressure", largest < LARGEST_PRESSURE)


def _pressure_ranges(table: Table, column: Column, tally: Column | None, gate: float) -> Signal:
    ranges, *rest = table.read([(one, "number") for one in (column, tally) if one])
    counts = rest[0] if rest else np.ones(ranges.size)
    table.refuse(
        ranges < 0, column, ranges, "but a range cannot be negative. For a history, set pressure_kind=history."
    )
    table.refuse(counts < 0, tally or column, counts, "but a count cannot be negative.")
    gaps = np.isnan(ranges + counts)
    ranges *= _pressure_factor(table, column, ranges[~gaps].max(initial=0))
    table.leave_out(gaps, "no value")
    table.leave_out(small := ~gaps & ((ranges < gate) | (ranges == 0)), "ranges of zero or under noise_gate")
    return Signal(ranges[~gaps & ~small], counts[~gaps & ~small])


def _read_pressure(table: Table, kind: str, gate: float) -> Signal:
    tally = table.find("count", r"counts?|cycles|n|frequency|횟수|회수|빈도")
    numeric = [c for c in table.columns if c != tally and not c.matches(f"{TIME}|{COUNTER}") and table.holds_values(c)]
    column = table.find("pressure", RANGE, r"pressure|p|압력") or (numeric[0] if len(numeric) == 1 else None)
    if kind == "auto":
        signed = column is not None and any(
            cell.startswith("-") and not cell.startswith("-999") for cell in table.sample(column)
        )
        kind = "history" if signed or not column or table.find("time", TIME) else "ranges"
        if column and (tally or column.matches(RANGE)):
            kind = "ranges"
        elif kind == "ranges":
            table.account.warn(
                "The pressures have no times and no signs, so they are taken as ranges. "
                "Set pressure_kind to ranges or history."
            )
    if kind == "ranges":
        return _pressure_ranges(table, column or table.need("pressure"), tally, gate)
    channels = [one for one in channels_of(table, "pressure") if column in (None, one[0])]
    if len(channels) != 1:
        raise InputError(
            f"{table.name} has {len(channels)} columns that could be the pressure. "
            'Set columns="pressure=NAME or NUMBER".'
        )
    column, clock, values, timed = channels[0]
    signal = count_signal(clock, values * _pressure_factor(table, column, float(np.ptp(values))), timed)
    return gated(column.name, signal, gate, table.account)


def read_pressures(
    path: Source, hints: Hints = Hints(), kind: str = "auto", gate: float = 0.0
) -> tuple[Signal, Account]:
    """Pressure cycles in kPa, from a list or histogram of ranges, or by rainflow from histories."""
    hints.check(*CAR_BODY_ROLES)
    account, pooled = Account(), None
    for table in tables_of(path, hints, account):
        pooled = _read_pressure(table, kind, gate).plus(pooled)
    assert pooled
    if pooled.counts.sum() < 100:
        account.warn(
            f"The record is short, {pooled.counts.sum():g} cycles, so the tail of the spectrum is very uncertain."
        )
    return pooled, account
