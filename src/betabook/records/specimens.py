"""Constant-amplitude fatigue tests, some of which were stopped before failure."""

import re

import numpy as np
import pandas as pd

from betabook._numeric import Array
from betabook.records.account import CAR_BODY_ROLES, Account, Hints
from betabook.records.frames import Source, tables_of
from betabook.records.headers import Column, key_of
from betabook.records.table import Kind, Table

STRESS = r"(stress|sigma|σ|응력)(range|amplitude|범위|진폭)?(s|sa)?|(delta|δ)(sigma|σ|s)|s|sa|range|mpa"
CYCLES = r"(numberof|kilo|mega|k)?cycles(tofailure)?(n|nf)?|nf?|(fatigue)?life|(반복)?[횟회]수|(피로)?수명"
FAILED = r"fail(ed|ure)?|fractured?|broken?|crack(ed)?|f|파단|파괴|파손"
RAN_OUT = r"runout|(right)?censored|suspen(ded|sion)|survived|unbroken|nofailure|ro|미파[단괴손]|중단|런아웃"
YES, NO = r"1|10|true|yes|y|x|예", r"0|00|false|no|n|아니[오요]"  # punctuation is gone, so 1.0 is 10
FEW = 10  # failures


def _run_outs(table: Table, column: Column, outcomes: pd.Categorical) -> Array:
    meanings = {FAILED: 0.0, RAN_OUT: 1.0}
    if column.matches(RAN_OUT):
        meanings |= {YES: 1.0, NO + "|": 0.0}
    elif column.matches(FAILED):
        meanings |= {YES: 0.0, NO: 1.0}
    elif column.matches(r"comments?|notes?|비고"):
        meanings |= {"": 0.0}
    words = ["" if pd.isna(word) else key_of(word) for word in outcomes]
    flags = np.array([next((flag for p, flag in meanings.items() if re.fullmatch(p, word)), np.nan) for word in words])
    problem = 'which is neither "failure" nor "run-out". For 1 and 0, head the column "failed" or "run-out".'
    table.refuse(np.isnan(flags), column, outcomes, problem)
    return flags == 1


def _read_file(table: Table) -> pd.DataFrame:
    stress, cycles = table.need("stress", STRESS), table.need("cycles", CYCLES)
    outcome = table.find(
        "outcome", f"{FAILED}|{RAN_OUT}|event|status|outcome|result|결과|상태", r"comments?|notes?|비고"
    )
    wanted: list[tuple[Column, Kind]] = [(stress, "number"), (cycles, "number")]
    s, n, *rest = table.read(wanted + ([(outcome, "text")] if outcome else []))
    for column, values in ((stress, s), (cycles, n)):
        table.refuse(values <= 0, column, values, "but it must be above zero.")
    s *= table.factor_or_assume("stress", stress, "stress", not (s > 3000).any())
    n *= table.factor("cycles", cycles, "cycles") or 1
    if stress.matches(r".*(amplitude|진폭).*|sa"):
        s *= 2
        table.account.note(f'"{stress.label}" is an amplitude, and is doubled to give the range.')
    if not outcome:
        table.account.warn(
            'No column tells failures from run-outs, so every test counts as a failure. Set columns="outcome=NAME".'
        )
    tests = pd.DataFrame(
        {"stress": s, "cycles": n, "run_out": _run_outs(table, outcome, rest[0]) if outcome else False}
    )
    table.leave_out(np.isnan(s + n), "no stress or no cycles")
    return tests.dropna()


def read_specimens(path: Source, hints: Hints = Hints()) -> tuple[pd.DataFrame, Account]:
    """One row a test, with columns stress (the range in MPa), cycles and run_out."""
    hints.check(*CAR_BODY_ROLES)
    account = Account()
    tests = pd.concat([_read_file(table) for table in tables_of(path, hints, account)], ignore_index=True)
    failures = int((~tests.run_out).sum())
    account.note(f"{failures} failures, and {len(tests) - failures} run-outs, which are treated as censored.")
    if failures < FEW:
        account.warn(f"The record is short, {failures} failures, so the scatter of the strength is very uncertain.")
    return tests, account
