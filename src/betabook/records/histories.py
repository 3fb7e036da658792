"""Histories of any quantity, read down to their rainflow cycles."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from betabook._numeric import Array
from betabook.errors import InputError
from betabook.fatigue import count_cycles
from betabook.records.account import Account, some
from betabook.records.headers import Column
from betabook.records.numbers import readings
from betabook.records.table import Kind, Table

TIME = r"(elapsed|date)?time(stamp)?|date|t|seconds?|시간|시각|일시"
COUNTER = r"index|sample|no|scan|record|번호"
SKETCH = 4000  # points kept to draw a history


@dataclass(frozen=True)
class Signal:
    """One gauge's cycles, and a sketch of its first history that keeps the peaks."""

    ranges: Array
    counts: Array
    sketch: tuple[Array, Array] = ((), ())  # time (s if the file gives it, else the sample number), value
    timed: bool = False
    noisy: bool = False

    def plus(self, other: "Signal | None") -> "Signal":
        if other is None:
            return self
        ranges, counts = np.append(other.ranges, self.ranges), np.append(other.counts, self.counts)
        return replace(other, ranges=ranges, counts=counts, noisy=self.noisy or other.noisy)


def _sketch(time: Array, values: Array) -> tuple[Array, Array]:
    if values.size <= SKETCH:
        return time, values
    starts = np.linspace(0, values.size, SKETCH // 2, endpoint=False).astype(int)
    extremes = np.column_stack([np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)])
    return time[starts].repeat(2), extremes.ravel()


def _ticks(values: Array) -> bool:
    """Whether a column rises steadily, as a clock does."""
    steps = np.diff(values[np.isfinite(values)][:100_000])
    return steps.size > 1 and steps.min() > 0 and np.quantile(steps, 0.9) < 2.1 * np.median(steps)


def channels_of(table: Table, role: str) -> Iterator[tuple[Column, Array, Array, bool]]:
    """Each column of values, without its gaps, with its times and whether those are in seconds."""
    time = table.find("time", TIME, r"date")
    chosen = table.named(role)
    columns = chosen or [
        c for c in table.columns if c != time and not c.matches(f"{TIME}|{COUNTER}") and table.holds_values(c)
    ]
    if unused := [c.label for c in table.columns if c != time and c not in columns]:
        table.account.note(f"Columns not used: {some(unused)}.")
    clocked = time is not None and all(readings(cell) for cell in table.sample(time))
    wanted: list[tuple[Column, Kind]] = [
        (column, "number") for column in ([time] if time and clocked else []) + columns
    ]
    values = table.read(wanted)
    if not time and not chosen and len(columns) > 1 and _ticks(values[0]):
        time, clocked = columns.pop(0), True
        table.account.note(f'"{time.label}" rises steadily, so it is taken as the time.')
    if not columns:
        raise InputError(f'{table.name} has no column of {role} values. Set columns="{role}=NAME".')
    clock = values.pop(0) * (time.factor("duration") or 1) if time and clocked else np.arange(table.lines.size)
    if time and (back := np.append(False, clock[1:] < clock[:-1])).any():
        table.account.warn(
            f"{table.place(int(back.argmax()))}: the time runs backwards. Rows are counted in the file's order."
        )
    table.leave_out(np.logical_and.reduce([np.isnan(one) for one in values]), "no value")
    for column in columns:
        one = values.pop(0)
        gaps = np.isnan(one)
        if gaps.any():
            table.account.warn(
                f'"{column.label}" has {gaps.sum():,} gap(s), the first at {table.place(int(gaps.argmax()))}. '
                "They are closed up."
            )
        if not gaps.all():
            yield column, (clock[~gaps] if gaps.any() else clock), (one[~gaps] if gaps.any() else one), clocked


def _looks_noisy(ranges: Array, counts: Array, samples: int) -> bool:
    """Nearly all cycles are tiny, or one comes every few samples (every second one would be a list of peaks)."""
    tiny = counts[ranges < 0.05 * ranges.max(initial=0)].sum()
    return counts.sum() > 100 and (tiny > 0.9 * counts.sum() or 0.2 < counts.sum() / samples < 0.45)


def count_signal(clock: Array, values: Array, timed: bool) -> Signal:
    ranges, counts = count_cycles(values)
    return Signal(ranges, counts, _sketch(clock, values), timed, _looks_noisy(ranges, counts, values.size))


def gated(name: str, signal: Signal, gate: float, account: Account) -> Signal:
    """Without the cycles whose range is under `gate`. The account says what that left out."""
    noise, counts = signal.ranges < gate, signal.counts
    if not noise.any():
        if signal.noisy and not gate:
            account.warn("Most of the cycles look like noise, which lowers the equivalent range. Set noise_gate.")
        return signal
    account.note(f"{name}: noise_gate leaves out {counts[noise].sum():,.1f} of {counts.sum():,.1f} cycles.")
    return replace(signal, ranges=signal.ranges[~noise], counts=counts[~noise])
