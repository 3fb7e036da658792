"""Dates in their usual spellings. Times stay on the clock they were written in; a zone is ignored."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

import numpy as np

from betabook._numeric import Array
from betabook.records.numbers import CellError, is_missing, tidy

MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_ISO = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d(\.\d+)?)?)?")
_CLOCK = re.compile(
    r"[ t_]*(?P<before>오전|오후)? ?(?<!\d)(?P<h>\d{1,2}):(?P<m>\d\d)(:(?P<s>\d\d)([.,]\d+)?)?"
    r" ?(?P<after>[ap]\.?m\.?)? ?(z|utc|gmt|kst)?([-+]\d\d(:?\d\d)?)?$"
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|[월화수목금토일]요일|(?<=\d)(st|nd|rd|th)\b")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)


def _full_year(text: str) -> int:
    """Two digits stand for 1950 to 2049."""
    return int(text) if len(text) == 4 else int(text) + (1900 if int(text) >= 50 else 2000) if len(text) == 2 else 0


def _candidates(text: str) -> list[tuple[int, int, int]]:
    """(year, month, day) read day first and month first, or once where the order is plain."""
    if re.search(r"[^a-z\d ./,'\-년월일]", text):
        return []
    words, parts = re.findall("[a-z]+", text), re.findall(r"\d+", text)
    if words:
        month = [i for i, name in enumerate(MONTHS, 1) if len(words[0]) >= 3 and name.startswith(words[0])]
        if len(words) > 1 or not month or len(parts) not in (1, 2):
            return []
        year, *day = parts if len(parts[0]) == 4 else parts[::-1]
        return [(_full_year(year), month[0], int(day[0]) if day else 1)]
    if len(parts) == 1 and len(parts[0]) in (6, 8):
        parts = [parts[0][:4], *re.findall("..", parts[0][4:])]
    if not 1 <= len(parts) <= 3 or text.startswith("-"):
        return []
    if len(parts[0]) == 4 or "년" in text:
        month_number, day_number = [*map(int, parts[1:]), 1, 1][:2]
        return [(_full_year(parts[0]), month_number, day_number)]
    if len(parts) == 3:
        first, second = int(parts[0]), int(parts[1])
        return [(_full_year(parts[2]), second, first), (_full_year(parts[2]), first, second)]
    return [(int(parts[1]), int(parts[0]), 1)] if len(parts) == 2 and len(parts[1]) == 4 else []


def readings(cell: str) -> tuple[datetime | None, datetime | None]:
    """The cell read day first and month first; None where that gives no date."""
    text, clock = _WEEKDAY.sub("", tidy(cell).casefold()).strip(" ,"), timedelta()
    text = re.sub(r"^(\d{4}|\d{6}|\d{8})[.,]0+$", r"\1", text)
    text = re.sub(r"^(\d{8})[t _]?(\d\d)(\d\d)?(\d\d)?z?$", lambda m: f"{m[1]} {m[2]}:{m[3] or '00'}", text)
    if re.fullmatch(r"[2-6]\d{4}([.,]\d+)?", text):  # a spreadsheet's day number
        day = _SPREADSHEET_EPOCH + timedelta(float(text.replace(",", ".")))
        return day, day
    if found := _CLOCK.search(text):
        hour, half = int(found["h"]), found["before"] or found["after"]
        if hour > 24 or int(found["m"]) > 59:
            return None, None
        hour = hour % 12 + 12 * (half[0] == "p" or half == "오후") if half else hour
        # 24:00 closes the day that it is written on.
        clock = min(timedelta(0, 3600 * hour + 60 * int(found["m"]) + int(found["s"] or 0)), timedelta(0, 86399))
        text = text[: found.start()]
    dates: list[datetime | None] = []
    for year, month, day_of_month in _candidates(text):
        try:
            dates.append(datetime(year, month, day_of_month) + clock if 1700 <= year <= 2300 else None)
        except ValueError:
            dates.append(None)
    return (dates[0], dates[-1]) if dates else (None, None)


def parse_dates(cells: Sequence[str]) -> Array:
    """Both readings of each cell, of shape (cells, 2). Both are NaT where the cell is empty."""
    index = {cell: i for i, cell in enumerate(dict.fromkeys(cells))}
    try:  # the usual case, at numpy's speed
        if not all(map(_ISO.fullmatch, index)):
            raise ValueError
        parsed = np.array(list(index), "datetime64[s]")[:, None].repeat(2, axis=1)
    except ValueError:
        both = [readings(cell) for cell in index]
        for cell, found in zip(index, both, strict=True):
            if not any(found) and not is_missing(cell):
                raise CellError(
                    cell, "which is not a date. Write it as 2015-12-31 or, if it is a mark, set MISSING."
                ) from None
        parsed = np.array(both, "datetime64[s]")
    return parsed[[index[cell] for cell in cells]]
