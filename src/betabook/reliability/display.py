"""How a result reads: as a few lines of text, as a notebook table, and as a DataFrame."""

from collections.abc import Mapping
from html import escape
from typing import Any

import numpy as np

MOST_ROWS = 20


def show(value: Any) -> str:
    """A number to four digits. Of a batch, only the range of its values is shown, so that the text stays short."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, tuple):
        return "(" + ", ".join(show(part) for part in value) + ")"
    values = np.asarray(value)
    if values.dtype.kind not in "fiu":
        distinct = [str(item) for item in dict.fromkeys(values.flat)]
        return "; ".join(distinct[:4] + ["…"] * (len(distinct) > 4))
    known = values[~np.isnan(values)]
    if not known.size:
        return "nan"
    least, greatest = _number(known.min()), _number(known.max())
    return least if least == greatest else f"{least} to {greatest}"


def _number(value: Any) -> str:
    if isinstance(value, np.integer):
        return f"{value:,}"
    if 0 < abs(value) < 1e-3:
        return f"{value:.3e}"
    if 1e3 <= abs(value) < 1e6:
        return f"{value:.0f}"
    return f"{value + 0.0:.4g}"  # adding zero turns −0 into 0


class Readable:
    """Text and a notebook table for a result. Declare the result with `@dataclass(frozen=True, repr=False)`."""

    def _headline(self) -> str:
        """The answer, in a line or a few."""
        raise NotImplementedError

    def _columns(self) -> dict[str, dict[str, Any]]:
        """The table under the headline: from a column's title, to a row's label, to the value."""
        return {}

    def _rows(self) -> list[list[str]]:
        """The table as text, with the titles in the first row. An empty table has no rows."""
        columns = self._columns()
        labels = list(dict.fromkeys(label for column in columns.values() for label in column))
        if not labels:
            return []
        rows = [["", *columns]]
        for label in labels[:MOST_ROWS]:
            rows.append([str(label), *(show(column.get(label, "")) for column in columns.values())])
        if len(labels) > MOST_ROWS:
            rows.append([f"and {len(labels) - MOST_ROWS} more"] + [""] * len(columns))
        return rows

    def __repr__(self) -> str:
        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = [self._headline()]
        for label, *cells in rows:
            padded = [cell.rjust(width) for cell, width in zip(cells, widths[1:], strict=True)]
            lines.append("  ".join([label.ljust(widths[0]), *padded]).rstrip())
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        headline = "<p>" + escape(self._headline()).replace("\n", "<br>") + "</p>"
        rows = self._rows()
        if not rows:
            return headline
        head = _cells("th", rows[0])
        body = "".join(f"<tr>{_cells('th', row[:1])}{_cells('td', row[1:])}</tr>" for row in rows[1:])
        return f"{headline}<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _cells(tag: str, texts: list[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)


def frame(columns: Mapping[str, Any], shape: tuple[int, ...], labels: Any = None) -> Any:
    """A DataFrame with a row for each member of a batch of this `shape`.

    `labels` is the pandas index of the batch's last axis, or a tuple of the indexes of its last axes.
    An axis without labels is numbered.
    """
    import pandas as pd

    axes = [pd.RangeIndex(length) for length in shape or (1,)]
    given = () if labels is None else labels if isinstance(labels, tuple) else (labels,)
    for axis, index in zip(reversed(range(len(axes))), reversed(given), strict=False):
        if len(index) == len(axes[axis]):
            axes[axis] = index
    rows = axes[0]
    if len(axes) > 1:
        rows = pd.MultiIndex.from_product([index.to_flat_index() for index in axes])
    return pd.DataFrame({title: np.broadcast_to(value, shape).flatten() for title, value in columns.items()}, rows)
