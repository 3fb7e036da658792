"""`betabook inspect`: how a study would read its record, without running it."""

from collections.abc import Iterator, Mapping

import pandas as pd

from betabook.book.parameters import evaluated
from betabook.errors import InputError
from betabook.records.account import Reading, some, watching
from betabook.studies import BY_PAPER

MOST_COLUMNS = 8  # of the first rows


def _described(reading: Reading, refused: bool) -> Iterator[str]:
    yield f"{reading.name}: " + (f"the layout of {reading.format}" if reading.format else "a plain table")
    no_role = "no role so far" if refused else "not used: neither its header nor a setting gives it a role"
    width = max(len(use.label) for use in reading.uses)
    for use in reading.uses:
        fate = f"not used: {use.why_not}" if use.why_not else no_role
        if use.role:
            fate = f"{use.role}, in {use.unit}" if use.unit else use.role
        yield f"  {use.number:>3}  {use.label:<{width}}  {fate}"
    if reading.dates:
        yield f"Dates: {reading.dates}"
    yield f"Marks for a missing value: {', '.join([*reading.marks, 'empty cells, NA, -999 and the like'])}"
    shown = sorted(sorted(reading.uses, key=lambda use: not use.role)[:MOST_COLUMNS], key=lambda use: use.number)
    cells = [[row[use.number - 1] if use.number <= len(row) else "" for use in shown] for row in reading.first_rows]
    yield "First rows:\n" + pd.DataFrame(cells, columns=[use.label for use in shown]).to_string(index=False)


def _each_layout(readings: list[Reading], refused: bool) -> Iterator[str]:
    """Files whose columns are read alike are shown once. A refused file is the last, and is shown by itself."""
    alike: dict[str, list[Reading]] = {}
    for reading in readings:
        alike.setdefault("refused" if refused and reading is readings[-1] else reading.sentence(), []).append(reading)
    for key, (first, *others) in alike.items():
        yield from _described(first, key == "refused")
        if others:
            yield f"Read in the same way: {some([f'{one.name} ({one.dates})'.removesuffix(' ()') for one in others])}"
        yield ""


def inspect(paper: str, given: Mapping[str, str]) -> Iterator[str]:
    """Lines to print. If the record is refused, the error comes after all that was learnt before it."""
    study = BY_PAPER[paper]
    settings = study.settings.of(paper, evaluated(paper, given))
    with watching() as readings:
        try:
            accounts, refusal = study.accounts(settings), None
        except InputError as error:
            accounts, refusal = [], error
    yield from _each_layout(readings, refusal is not None)
    if refusal:
        raise refusal
    for account in accounts:
        of_the_columns = {reading.sentence() for reading in account.readings}
        yield from (sentence for sentence in account.sentences() if sentence not in of_the_columns)
        yield from (f"Warning: {warning}" for warning in account.warnings)
