"""`betabook sweep`: one study for each combination of some parameters' values, on a record that is read once."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from betabook.book import plots
from betabook.book.parameters import evaluated
from betabook.book.saving import for_json, write_csv
from betabook.errors import ConvergenceError, InputError
from betabook.records.shipped import stand_in
from betabook.run import folders
from betabook.studies import BY_PAPER
from betabook.studies.parameters import as_text
from betabook.studies.result import Headline, Result
from betabook.studies.study import Once, is_given
from betabook.views import shown

MOST_LINES = 12  # in the plot


def _values_of(name: str, text: str) -> list[str]:
    """Commas part the values, except within brackets: `[10,20],[30]` is two lists."""
    values = [value.strip() for value in re.split(r",(?![^\[({]*[\])}])", text)]
    if not all(values):
        raise InputError(f'--vary takes NAME=V1,V2,..., but "{name}={text}" has an empty value')
    return values


def _in_a_cell(value: Any) -> Any:
    return value if isinstance(value, float | int) else as_text(value)


def _named(names: list[str], values: Any) -> str:
    return ", ".join(f"{name} = {as_text(value)}" for name, value in zip(names, values, strict=True))


@dataclass(frozen=True)
class Sweep:
    varied: list[str]
    table: pd.DataFrame  # a row for each combination
    headline: Headline  # of one of them
    fixed: dict[str, Any]
    inputs: dict[str, str]
    messages: list[str]

    def failures(self) -> list[str]:
        """The combinations that ended in an error."""
        failed = self.table[self.table.error != ""]
        return [f"with {_named(self.varied, row[self.varied])}: {row.error}" for _, row in failed.iterrows()]

    def report(self) -> str:
        numbers = self.table.drop(columns=["summary", "warnings", "error"]).dropna(axis=1, how="all")
        caption = f"{self.headline.label}: {next(iter(self.headline.numbers))}"
        return "\n".join([shown.table(numbers, caption, dict.fromkeys(self.varied, ".10g"), 60).text, *self.messages])


def _shared(results: list[Result], part: str) -> list[str]:
    """The sentences that all the results have in that part."""
    return [text for text in getattr(results[0], part) if all(text in getattr(one, part) for one in results)]


def _messages(results: list[Result]) -> list[str]:
    """A sentence that only some combinations have stands in their rows of the table."""
    rests_on = [f"- {sentence}" for sentence in _shared(results, "rests_on")]
    warnings = [f"Warning: {warning}" for warning in _shared(results, "warnings")]
    if any(len(one.warnings) > len(warnings) for one in results):
        warnings.append("Warning: some combinations have further warnings, which are in sweep.csv.")
    if any(len(one.rests_on) > len(rests_on) for one in results):
        rests_on.append("- Some rows rest on more, which their summary in sweep.csv gives.")
    return ["Every row rests on:", *rests_on, *warnings, *_shared(results, "notes")]


def sweep(paper: str, vary: Mapping[str, str], given: Mapping[str, str], progress: bool = False) -> Sweep:
    """Every combination is checked before the first one runs. One that fails later keeps its row, with the error."""
    if both := set(vary) & set(given):
        raise InputError(f"{min(both)} is given to both --vary and --set")
    study, varied = BY_PAPER[paper], list(vary)
    fixed = evaluated(paper, {**given, **vary})
    combinations = [
        study.settings.of(paper, fixed | dict(zip(varied, values, strict=True)), varied)
        for values in product(*(_values_of(name, text) for name, text in vary.items()))
    ]
    once, rows, results, errors = Once(), [], [], []
    for settings in tqdm(combinations, desc=paper, leave=False, disable=not progress):
        row = {name: _in_a_cell(getattr(settings, name)) for name in varied}
        try:
            result = replace(study.decide(settings, once), tables={}, excerpts=[])  # the tables can be large
        except (InputError, ConvergenceError) as error:
            errors.append(error)
            rows.append(row | {"error": str(error)})
            continue
        results.append(result)
        words = {"summary": " ".join(result.summary.split()), "warnings": " ".join(result.warnings), "error": ""}
        rows.append(row | {"passes": result.passes} | result.headline.numbers | words)
    if not results:
        raise errors[0]
    headline = results[0].headline
    columns = [*varied, "passes", *headline.numbers, "summary", "warnings", "error"]
    unvaried = {name: value for name, value in results[0].parameters.items() if name not in vary}
    inputs = {path: digest for one in results for path, digest in one.inputs.items()}
    return Sweep(varied, pd.DataFrame(rows, columns=columns), headline, unvaried, inputs, _messages(results))


def _basis(paper: str, found: Sweep) -> str:
    said = []
    for name, parameter in BY_PAPER[paper].settings.declared().items():
        if parameter.kind == "record" and name in found.fixed:
            record = found.fixed[name]
            said.append(f"{name}: {plots.literal(Path(as_text(record)).name) if is_given(record) else 'none given'}.")
    if stand_ins := [Path(path).name for path in found.inputs if Path(path) == stand_in(Path(path).name)]:
        said.append(f"Stand-in data: {', '.join(stand_ins)}.")
    return " ".join([*said, "sweep.csv says what else each point rests on."])


def _plot(found: Sweep, basis: str) -> bytes:
    """The first number against the first varied parameter, with a line for each combination of the others."""
    (x_name, *others), y_name = found.varied, next(iter(found.headline.numbers))
    table, ax = found.table.replace(np.inf, np.nan), plots.panels(width=6.4, height=3.8)
    numeric = table[x_name].dtype.kind in "fi"
    table["x"] = table[x_name] if numeric else table[x_name].map(as_text).map(plots.literal)
    groups = list(table.groupby(others, sort=False)) if others else [((), table)]
    for number, (values, rows) in enumerate(groups[:MOST_LINES]):
        label = _named(others, [plots.literal(as_text(value)) for value in values])
        rows = rows.sort_values("x") if numeric else rows
        marker = plots.MARKERS[(number + number // 6) % 6]
        (line,) = ax.plot(rows.x, rows[y_name], marker=marker, label=label, **({} if numeric else {"ls": "none"}))
        if f"{y_name}_low" in rows:
            ax.vlines(rows.x, rows[f"{y_name}_low"], rows[f"{y_name}_high"], line.get_color(), alpha=0.35)
    if found.headline.target is not None and "target_beta" not in found.varied:
        plots.target(ax, found.headline.target, f"target {found.headline.target:g}")
    ax.set(xlabel=x_name, ylabel=found.headline.label)
    if f"{y_name}_low" in table:
        basis += " The bars are 95 % limits."
    if len(groups) > MOST_LINES:
        basis += f" These are the first {MOST_LINES} of {len(groups)} lines."
    if table[y_name].isna().any():
        basis += " Combinations without a finite value are left out."
    return plots.render(ax.figure, basis)


def save(paper: str, found: Sweep, folder: Path) -> None:
    record = {"paper": paper, "command": "sweep", "parameters": for_json(found.fixed), "varied": found.varied}
    with folders.replacing(folder) as fresh:
        write_csv(found.table, fresh / "sweep.csv")
        (fresh / "sweep.png").write_bytes(_plot(found, _basis(paper, found)))
        folders.write_record(fresh, record | {"inputs": found.inputs, "messages": found.messages})
