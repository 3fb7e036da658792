"""Whole, formatted tables, as text for nbval to compare and as HTML to read. All content is escaped."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from betabook.records.verdicts import MARKS

_TINTS = {"reproduced": "#2e9e5b", "recovered": "#3b82c4", "erratum": "#d9480f", "differs": "#e0a100"}


@dataclass(frozen=True, repr=False)
class Shown:
    text: str
    html: str

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return f'<div class="shown tex2jax_ignore mathjax_ignore">{self.html}</div>'  # a user's $ is no formula

    def __add__(self, other: "Shown") -> "Shown":
        return Shown(f"{self.text}\n{other.text}".strip("\n"), self.html + other.html)


def lines(texts: Sequence[str]) -> Shown:
    return Shown("\n".join(texts), "".join(f"<p>{escape(text)}</p>" for text in texts))


def _cell(tag: str, text: str, prose: bool) -> str:
    if prose:
        return f'<{tag} style="text-align:left;white-space:normal">{escape(text).replace(".", ".<wbr>")}</{tag}>'
    verdict = next((name for name, mark in MARKS.items() if mark and text.endswith(f" {mark}")), "")
    tint = f' style="background:{_TINTS[verdict]}33"' if verdict in _TINTS else ""
    return f"<{tag}{tint}>{escape(text)}</{tag}>"


def grid(cells: pd.DataFrame, caption: str = "", prose: bool = False) -> Shown:
    """A frame of strings, without its index. Two levels of columns give two rows of headings.

    Cells of `prose` are set flush left and may wrap.
    """
    if cells.columns.nlevels == 2:
        groups = cells.columns.get_level_values(0).value_counts(sort=False)
        head = "".join(f'<th colspan="{n}" style="text-align:center">{escape(name)}</th>' for name, n in groups.items())
        head += "</tr><tr>"
    else:
        head = ""
    head += "".join(_cell("th", str(name), prose) for name in cells.columns.get_level_values(-1))
    body = "".join(f"<tr>{''.join(_cell('td', text, prose) for text in row)}</tr>" for row in cells.to_numpy())
    title = f"<p><b>{escape(caption)}</b></p>" if caption else ""
    html = (
        f'{title}<div style="overflow-x:auto"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'
    )
    return Shown(f"{caption}\n{cells.to_string(index=False)}".lstrip("\n"), html)


def steady(value: float) -> float:
    """Without its last few bits, so that a value such as 830.25 rounds the same way on every machine."""
    return float(f"{value:.11g}")


def _format(values: pd.Series, spec: str | None) -> list[str]:
    """By default about four digits of the column's largest value, or exponents if it holds tiny or huge ones."""
    if values.dtype.kind not in "fiu":
        return ["" if pd.isna(value) else str(value) for value in values]
    sizes = values.abs()[np.isfinite(values) & (values != 0)]
    if spec is None and (sizes % 1 == 0).all() and not (sizes >= 1e9).any():
        spec = "z,.0f"
    elif spec is None:
        extreme = sizes.max() >= 1e9 or sizes.min() < 1e-3
        spec = ".2e" if extreme else f"z,.{max(0, min(4, 3 - int(np.floor(np.log10(sizes.max())))))}f"
    return ["" if np.isnan(value) else format(steady(value), spec).replace("inf", "∞") for value in values]


def table(frame: pd.DataFrame, caption: str, formats: str | Mapping[Any, str], rows: int) -> Shown:
    """Numbers formatted by column. A frame of more than `rows` rows says that it is cut short."""
    head = frame.head(rows)
    specs = dict.fromkeys(head, formats) if isinstance(formats, str) else formats
    shown = grid(pd.DataFrame({str(name): _format(head[name], specs.get(name)) for name in head}), caption)
    return shown + lines([f"These are the first {rows} of {len(frame):,} rows."] if len(frame) > rows else [])
