"""Wind records: hourly to annual values or a bare column of maxima, for one station or many."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from betabook._numeric import Array
from betabook.errors import InputError
from betabook.extremes import FEWEST, can_fit
from betabook.records.account import Account, Hints, some
from betabook.records.frames import Source, source_name, tables_of
from betabook.records.headers import Column, key_of
from betabook.records.table import Kind, Table

MAXIMUM = (
    r"(annual|yearly|monthly|daily)?max(imum|ima)?(10min)?(mean)?(wind|ws)?(speed|velocity)?"
    r"|(wind|windspeed|speed|ws|v)max(imum)?|[연월일]?최대풍속"
)
PLAIN = r"(wind)?(speed|velocity)|wind|ws|v|value|풍속"
NOT_THE_MAXIMUM = r"gust|peak|instant|mean|av(era)?g|dir|temp|순간|평균|풍향|기온"
MISSING = (-9.0, -9.9, -99.0, -99.9, 99.9, 999.0, 999.9, 9999.0, 9999.9)
FASTEST = 120.0  # m/s
SHORT = 20  # years
COMPLETE = 0.9  # share of a year's days or months


def _speed_column(table: Table, others: Sequence[Column | None]) -> Column:
    rest = [column for column in table.columns if column not in others and table.holds_values(column)]
    found = table.find("speed", MAXIMUM, PLAIN)
    if found and not table.named("speed") and "gust" in found.header.casefold():
        found = None
    if not found and len(rest) == 1 and not re.search(NOT_THE_MAXIMUM, rest[0].header.casefold()):
        found = rest[0]  # the only column of numbers
    return found or table.need("speed", what="maximum-wind (최대풍속; a gust or a period's average is not one)")


def _date_columns(table: Table) -> list[Column]:
    """One column of dates, or those of year, month and day."""
    if date := table.find("date", r"(obs(ervation)?)?date(time)?|timestamp|yearmonth|일시|날짜|일자|[년연]월일?|tm"):
        return [date]
    year, month, day = (
        table.find(*role) for role in (("year", r"year|yr|[년연]도?"), ("month", r"month|월"), ("day", r"day|일"))
    )
    if year:
        return [year, *([month, *([day] if day else [])] if month else [])]
    if date := day or month or table.find("date", r"time|시간|시각|기간"):
        return [date]
    return table.columns[:1] if not table.has_header and len(table.columns) == 2 else []


def _dates(table: Table, columns: list[Column], values: list[Array]) -> Array:
    if len(columns) == 1:
        return values[0]
    parts = pd.DataFrame(dict(zip(("year", "month", "day"), values, strict=False)))
    dates = pd.to_datetime({"day": 1, **parts}, errors="coerce").to_numpy("datetime64[s]")
    table.refuse(
        np.isnat(dates) & parts.notna().all(axis=1), columns[-1], values[-1], "which gives no date in this row."
    )
    return dates


def _read_file(table: Table) -> pd.DataFrame:
    dating = _date_columns(table)
    number = table.find("station", r"지점(번호|코드)?|(station|site|stn)(id|no|number|code)|stn")
    name = table.find(
        "site", r"지점명|관측소명?|(station|site|stn)(name|nm)", r"station|site|city|location|name|지역명?"
    )
    speed = _speed_column(table, [*dating, number, name])
    naming = [column for column in (number, name) if column]
    date_kind: Kind = "date" if len(dating) == 1 else "number"
    wanted: list[tuple[Column, Kind]] = [(speed, "number"), *((column, date_kind) for column in dating)]
    values, *rest = table.read(wanted + [(column, "text") for column in naming])
    values[np.isin(values, MISSING)] = np.nan
    typical = np.nanquantile(values, 0.9) if np.isfinite(values).any() else 0
    factor = table.factor_or_assume("speed", speed, "speed", typical < 50)
    table.refuse(
        (values < 0) | (values * factor > FASTEST),
        speed,
        values,
        "which is no wind speed. Correct the cell or leave it empty.",
    )
    table.account.note(f'The wind speed is "{speed.label}".')
    frame = pd.DataFrame({"speed": values * factor, "file": Path(table.name).name.split(".")[0]})
    frame["date"] = _dates(table, dating, rest[: len(dating)]) if dating else np.datetime64("NaT", "s")
    labels = [pd.Series(label).astype(object) for label in rest[len(dating) :]]
    frame["station"], frame["site"] = (labels[0].str.removesuffix(".0"), labels[-1]) if labels else ("", "")
    gaps = frame.speed.isna()
    table.leave_out(gaps, "no wind speed")
    unplaced = ~gaps & ((frame.date.isna() & bool(dating)) | frame.station.isna())
    table.leave_out(unplaced, "no date or no station")
    return frame[~gaps & ~unplaced]


def _name_sites(rows: pd.DataFrame, default: str, account: Account) -> pd.DataFrame:
    """Give each station one name of its own. Files without stations are one site, unless their dates overlap."""
    unnamed = rows.station == ""
    if unnamed.any():
        spans = rows[unnamed].groupby("file").date.agg(["min", "max"]).sort_values("min")
        apart = len(spans) > 1 and not (spans["min"].to_numpy()[1:] > spans["max"].to_numpy()[:-1]).all()
        if len(spans) > 1:
            account.note(f"The files name no station, and are taken as {'one site each' if apart else 'one site'}.")
        rows.loc[unnamed, "station"] = rows.loc[unnamed, "site"] = rows.file[unnamed] if apart else default
    spellings = rows.station.value_counts().index  # "SEOUL" and "Seoul." are the commoner "Seoul"
    usual = {key_of(name) or name: name for name in spellings[::-1]}
    rows["station"] = rows.station.map({name: usual[key_of(name) or name] for name in spellings})
    names = rows.groupby("station").site.agg(lambda own: next(iter(own.mode()), ""))
    names = names.mask(names.duplicated(keep=False) | (names == ""), (names + " " + names.index).str.strip())
    return rows.assign(site=rows.station.map(names))


def _keep(rows: pd.DataFrame, kept: pd.Series, reason: str, account: Account) -> pd.DataFrame:
    account.leave_out(reason, int((~kept).sum()))
    return rows[kept]


def _coverage(rows: pd.DataFrame) -> pd.Series:
    """For one site, the share of each year's days that have a value, or of its months if the values are monthly."""
    days = rows.date.dt.normalize().drop_duplicates().sort_values()
    step = days.diff().dt.days.median()
    if not step < 200 or rows.year.is_unique:
        return pd.Series(1.0, rows.year.unique())
    by_year = days.groupby(days.dt.year)
    return by_year.agg(lambda d: d.dt.month.nunique() / 12 if step > 15 else len(d) / (365 + d.dt.is_leap_year.iloc[0]))


def read_wind(
    path: Source,
    hints: Hints = Hints(),
    stations: Sequence[str] = (),
    first_year: int | None = None,
    last_year: int | None = None,
    min_coverage: float = 0.0,
) -> tuple[pd.DataFrame, Account]:
    """The values used, in m/s, with columns site, station, date, year and speed.

    Undated values are taken as annual maxima, and their years are numbered from 1.
    """
    return choose_wind(*read_all_wind(path, hints), stations, first_year, last_year, min_coverage)


def read_all_wind(path: Source, hints: Hints) -> tuple[pd.DataFrame, Account]:
    """The first half of `read_wind`: every value in the record."""
    hints.check("speed", "date", "year", "month", "day", "station", "site")
    account = Account()
    frames = [_read_file(table) for table in tables_of(path, hints, account)]
    unnamed_site = "your site" if isinstance(path, pd.DataFrame) else source_name(path).split(".")[0]
    return _name_sites(pd.concat(frames, ignore_index=True), unnamed_site, account), account


def choose_wind(
    rows: pd.DataFrame,
    account: Account,
    stations: Sequence[str],
    first_year: int | None,
    last_year: int | None,
    min_coverage: float,
) -> tuple[pd.DataFrame, Account]:
    """The second half of `read_wind`: the stations and years to use. It changes none of its arguments."""
    account = account.copy()
    known = rows[["station", "site"]].drop_duplicates()
    for station in stations:
        if key_of(station) not in set(known.map(key_of).to_numpy().ravel()):
            choices = [" ".join(dict.fromkeys(pair)) for pair in known.itertuples(index=False)]
            raise InputError(f'stations has "{station}", but the record has {some(choices, 100)}')
    if stations:
        chosen = known.site[known.map(key_of).isin([key_of(station) for station in stations]).any(axis=1)]
        rows = _keep(rows, rows.site.isin(chosen), "other stations", account)
    if rows.date.isna().any():
        if first_year or last_year:
            raise InputError("first_year and last_year need a record with dates")
        account.note("There are no dates, so each value is taken as one year's maximum.")
    rows = rows.assign(year=rows.date.dt.year.fillna(rows.groupby("site").cumcount() + 1).astype(int))
    rows = _keep(rows, rows.year.between(first_year or 0, last_year or 9999), "other years", account)
    repeats = rows.date.notna() & rows.duplicated(["site", "date", "speed"])
    rows = _keep(rows, ~repeats, "repeats an earlier row", account)
    usable = [_screen(site, own, min_coverage, account) for site, own in rows.groupby("site", sort=False)]
    if not sum(map(len, usable)):
        raise InputError(
            f"{account.source}: no site has {FEWEST} years with different maxima, which a fit needs "
            f"({account.rows:,} rows read). Check stations, first_year, last_year and min_coverage."
        )
    rows = pd.concat(usable)[["site", "station", "date", "year", "speed"]]
    short = [f"{site} ({n})" for site, n in rows.groupby("site", sort=False).year.nunique().items() if n < SHORT]
    if short:
        account.warn(
            f"The record is short, under {SHORT} years, so long return periods are very uncertain: {some(short)}."
        )
    return rows.reset_index(drop=True), account


def _screen(site: str, rows: pd.DataFrame, min_coverage: float, account: Account) -> pd.DataFrame:
    """Report one site's incomplete and absent years, and leave out what cannot be used."""
    coverage = _coverage(rows)
    partial = [f"{year} ({share:.0%})" for year, share in coverage.items() if share < max(COMPLETE, min_coverage)]
    if partial:
        fate = (
            f"Those under min_coverage={min_coverage:g} are left out."
            if min_coverage
            else "They are used; min_coverage leaves them out."
        )
        account.warn(f"{site} has incomplete years, whose maxima may be too low: {some(partial)}. {fate}")
    if absent := sorted(set(range(rows.year.min(), rows.year.max())) - set(rows.year)):
        account.warn(f"{site} has no values in {some(absent)}.")
    rows = _keep(rows, rows.year.map(coverage) >= min_coverage, "incomplete years", account)
    if len(rows) and can_fit(annual_maxima(rows).to_numpy()):
        return rows
    account.warn(f"{site} is left out: a fit needs {FEWEST} years with different maxima.")
    return _keep(rows, pd.Series(False, rows.index), "sites with too few years", account)


def annual_maxima(rows: pd.DataFrame) -> pd.Series:
    """The largest speed of each site in each calendar year."""
    return rows.groupby(["site", "year"]).speed.max()
