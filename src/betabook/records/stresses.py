"""Stress and strain histories."""

import numpy as np

from betabook.errors import InputError
from betabook.records.account import Account, Hints, hint_for
from betabook.records.frames import Source, source_name, tables_of
from betabook.records.headers import Column, factor_of, is_unit
from betabook.records.histories import Signal, channels_of, count_signal, gated
from betabook.records.table import Table

LARGEST_STRAIN, LARGEST_STRESS = 0.005, 600.0  # ranges that a column without a unit may have: -, MPa


def _to_stress(table: Table, column: Column, spread: float, modulus: float) -> float | None:
    """The factor to MPa, or None for a column that measures something else."""
    stated = hint_for(table.hints.units, "stress")
    strain = factor_of(stated[0], "strain") if stated else column.factor("strain")
    unstated = not stated and not strain and not column.factor("stress")
    if unstated:
        if is_unit(column.bracketed) and column.bracketed != "-":
            table.account.note(f'"{column.label}" is neither stress nor strain, and is not used.')
            return None
        if spread < LARGEST_STRAIN:
            table.account.warn(
                "No unit is given, and the values are too small for MPa, so they are taken as strain. "
                'Set units="stress=strain" or another.'
            )
            strain = 1.0
    not_stress = spread > LARGEST_STRESS or column.matches(".*(strain|변형[률율]).*")
    if (strain == 1 and spread > 10 * LARGEST_STRAIN) or (unstated and not strain and not_stress):
        raise InputError(
            f'{table.name}: "{column.label}" varies by {spread:.4g}, in no unit that fits. '
            'Set units="stress=microstrain" (or strain, MPa, kPa).'
        )
    if strain:
        table.account.note(f"Strain is turned into stress with modulus={modulus:g} MPa.")
        return strain * modulus
    return table.factor_or_assume("stress", column, "stress", True)


def read_stresses(
    path: Source, hints: Hints = Hints(), modulus: float = 210_000.0, gate: float = 0.0
) -> tuple[dict[str, Signal], Account]:
    """Each gauge's cycles in MPa. The files of a folder are counted one by one, and pooled by gauge."""
    return gate_stresses(*read_all_stresses(path, hints, modulus), gate)


def gate_stresses(gauges: dict[str, Signal], account: Account, gate: float) -> tuple[dict[str, Signal], Account]:
    """The second half of `read_stresses`: the cycles that pass the noise gate. It changes none of its arguments."""
    account = account.copy()
    return {name: gated(name, signal, gate, account) for name, signal in gauges.items()}, account


def read_all_stresses(path: Source, hints: Hints, modulus: float) -> tuple[dict[str, Signal], Account]:
    """The first half of `read_stresses`: every cycle in the record."""
    hints.check("time", "stress")
    account, gauges = Account(), dict[str, Signal]()
    for table in tables_of(path, hints, account):
        channels = list(channels_of(table, "stress"))
        names = [column.name for column, *_ in channels]
        # Columns without a unit share one, so the liveliest of them decides it.
        spread = max((np.ptp(values) for column, _, values, _ in channels if not is_unit(column.bracketed)), default=0)
        for number in range(1, len(channels) + 1):
            column, clock, values, timed = channels.pop(0)
            if factor := _to_stress(
                table, column, float(np.ptp(values) if is_unit(column.bracketed) else spread), modulus
            ):
                name = column.name if column.header else f"gauge {number}"
                name += f" (column {column.index + 1})" if names.count(name) > 1 else ""
                values *= factor
                gauges[name] = count_signal(clock, values, timed).plus(gauges.get(name))
    if not gauges:
        raise InputError(f"{source_name(path)} has no stress or strain values")
    return gauges, account
