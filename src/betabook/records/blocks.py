"""Reading a large table in blocks, and the plain ones among them at the speed of pandas."""

import io
import os
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import IO, Any

import numpy as np
import pandas as pd

from betabook.records.layout import COMMENT_MARKS, SPACES, SPACES_IN_DATES, TOTALS, Layout

FIRST_BLOCK, BLOCK = 1 << 16, 1 << 23  # characters
TERMINAL = "BETABOOK_TERMINAL"  # the command tells its kernel where progress goes; empty for nowhere


def blocks_of(stream: IO[str]) -> Iterator[str]:
    """Whole lines. The first block is small. A block does not end within quotation marks, if that can be helped."""
    size = FIRST_BLOCK
    while block := stream.read(size):
        lines = [block, stream.readline()]
        quotes = sum(part.count('"') for part in lines if '"' in part)
        while quotes % 2 and len(lines) < 1000 and lines[-1]:
            lines.append(stream.readline())
            quotes += lines[-1].count('"')
        yield "".join(lines)
        size = BLOCK


@contextmanager
def progress(name: str) -> Iterator[Any]:
    """A counter of rows that shows after two seconds, in a terminal or a notebook."""
    from tqdm import tqdm

    with ExitStack() as stack:
        terminal, file = os.environ.get(TERMINAL), sys.stderr
        watched = file.isatty() or "ipykernel" in sys.modules if terminal is None else bool(terminal)
        if terminal:
            file = stack.enter_context(open(terminal, "w"))
        options = {"unit": " rows", "unit_scale": True, "delay": 2, "leave": False, "disable": not watched}
        yield stack.enter_context(tqdm(desc=f"Reading {name}", file=file, **options))


def _only_values(data: bytes, starts: Any, layout: Layout) -> bool:
    """Whether no line can be a comment, a row of totals or the header again."""
    first = np.frombuffer(data, np.uint8)[starts]
    if ((first >= ord("-")) & (first <= ord("9")) & (first != ord("/"))).all() and not layout.header[0][:1].isdigit():
        return True
    words = [*COMMENT_MARKS, *TOTALS, *filter(None, layout.header[:1])]
    return not re.search(rb"(?i)\n[ \t\"]*(%s)" % b"|".join(re.escape(word.encode()) for word in words), b"\n" + data)


def parse_plain(
    block: str, layout: Layout, numeric: Mapping[int, bool], decimal_comma: bool, missing: Sequence[str]
) -> pd.DataFrame | None:
    """The wanted columns, as floats if `numeric` and else as text.

    It gives None unless every line is one row of the right width, with plain numbers. The careful reader then takes
    the block, so a file means the same whichever of the two reads it.
    """
    if layout.delimiter == SPACES_IN_DATES or layout.between:
        return None
    data = block.encode() + b"\n" * (not block.endswith("\n"))
    characters, width = np.frombuffer(data, np.uint8), len(layout.header)
    ends = np.flatnonzero(characters == ord("\n"))
    spaced, delimiter = layout.delimiter == SPACES, layout.delimiter or "\x1f"
    if not _only_values(data, np.append(0, ends[:-1] + 1), layout) or b"\0" in data:
        return None
    if b'"' in data:  # a delimiter within quotation marks parts no cells
        quoted = np.logical_xor.accumulate(characters == ord('"'))
        if spaced or quoted[ends].any():
            return None
        characters = characters * ~quoted
    if not spaced:
        delimiters = np.flatnonzero(characters == ord(delimiter))
        if not np.array_equal(delimiters.searchsorted(ends), (width - 1) * np.arange(1, ends.size + 1)):
            return None
    numbers = [index for index, is_number in numeric.items() if is_number]
    try:
        frame = pd.read_csv(
            io.BytesIO(data),
            sep=r"\s+" if spaced else delimiter,
            header=None,
            usecols=None if spaced else list(numeric),
            dtype={index: float if is_number else object for index, is_number in numeric.items()},
            decimal="," if decimal_comma else ".",
            keep_default_na=False,
            na_values={index: ["", "NaN", "NAN", "nan", "NA", *missing] for index in numbers},
            skipinitialspace=True,
            skip_blank_lines=False,
            low_memory=False,
        )
    except (ValueError, TypeError):
        return None
    if len(frame) != ends.size or (spaced and (frame.shape[1] != width or _has_gaps(frame[width - 1]))):
        return None
    values = frame[numbers].to_numpy(float)
    plain = np.isfinite(values).all() or not (np.isinf(values).any() or np.isnan(values).all(axis=1).any())
    return frame if plain else None


def _has_gaps(column: pd.Series) -> bool:
    return bool(column.isna().any() or (column.dtype.kind not in "fiu" and (column == "").any()))
