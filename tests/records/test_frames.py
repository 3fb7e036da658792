"""DataFrames as records."""

import numpy as np
import pandas as pd
import pytest

from betabook import InputError
from betabook.records.account import Hints
from betabook.records.stresses import read_stresses
from betabook.records.wind_speeds import annual_maxima, read_wind

DAYS = pd.to_datetime(["2001-03-01", "2001-12-31 23:30", "2002-01-01", "2003-06-01"], format="ISO8601")
SPEEDS = pd.Series([10.0, 12.5, 11.0, 14.0], name="max wind (m/s)")


@pytest.mark.parametrize(
    "index",
    [
        DAYS,
        DAYS.rename("date"),
        DAYS.tz_localize("US/Hawaii"),
        DAYS.to_period("D"),
        DAYS.astype(str),
        DAYS.date,
        DAYS.year,
    ],
)
def test_dates_in_the_index(index):
    rows, _ = read_wind(SPEEDS.set_axis(index).to_frame())
    assert annual_maxima(rows)["your site"].to_dict() == {2001: 12.5, 2002: 11.0, 2003: 14.0}


def test_gaps_marks_and_text():
    frame = pd.DataFrame({"year": range(2001, 2007), "speed (km/h)": ["36", None, "54,0", "-999", "72", "NA"]})
    rows, account = read_wind(frame)
    assert rows.speed.tolist() == pytest.approx([10, 15, 20]) and account.used == 3


def test_numbers_are_not_read_again_as_text():
    frame = pd.DataFrame({101: [0, 1.234, 0], 102: pd.array([0, 2, None], "Int64")}, index=[5, 9, 11])
    gauges, _ = read_stresses(frame, Hints(units=["stress=MPa"], decimal_mark="comma"))
    assert {name: signal.ranges.max() for name, signal in gauges.items()} == {"101": 1.234, "102": 2}


@pytest.mark.parametrize("bad", ["1O.4", np.inf])
def test_a_bad_cell_is_named_by_its_row(bad):
    with pytest.raises(InputError, match="DataFrame, row 7, column 1"):
        read_wind(pd.DataFrame({"speed": [10, bad, 12]}, index=[5, 7, 9]))
