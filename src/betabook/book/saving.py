"""Writing tables and parameters so that any program can read them safely."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from betabook.studies.parameters import as_text


def _as_text(cell: Any) -> Any:
    """Text that a spreadsheet will not run as a formula."""
    risky = isinstance(cell, str) and re.match(r"\s*[-=+@]", cell) and not re.fullmatch(r"[-+]?[\d,.]+(e-?\d+)?", cell)
    return f"'{cell}" if risky else cell


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    texts = {name: frame[name].map(_as_text) for name in frame if frame[name].dtype.kind not in "fiub"}
    safe = frame.copy()
    for name, column in texts.items():
        safe[name] = column
    text = safe.rename(columns=_as_text).to_csv(index=False, float_format="%.10g", lineterminator="\n")
    # A spreadsheet needs the byte-order mark to show Hangul.
    path.write_text(text, encoding="ascii" if text.isascii() else "utf-8-sig", newline="")


def for_json(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """A DataFrame is only named. The record of the run's inputs has its SHA-256."""
    return {name: as_text(value) if isinstance(value, pd.DataFrame) else value for name, value in parameters.items()}
