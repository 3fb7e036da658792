import gzip
from datetime import datetime

import numpy as np
import openpyxl
import pytest

from betabook import InputError
from betabook.records import files
from betabook.records.account import Account, Hints
from betabook.records.dates import readings
from betabook.records.table import Table

CLEAN = "date,speed (m/s)\n2015-01-13,12.5\n2016-02-14,8.25\n2017-03-15,11\n"
KOREAN = CLEAN.replace("date,speed ", "일시,최대 풍속")


def read(path, **hints):
    account = Account()
    table = Table(path, Hints(**hints), account)
    date, speed = table.need("date", "date|일시"), table.need("speed", "speed|최대풍속")
    dates, speeds = table.read([(date, "date"), (speed, "number")])
    return dates.astype("datetime64[D]").astype(str).tolist(), (speeds * table.factor("speed", speed, "speed")).tolist()


EXPECTED = ["2015-01-13", "2016-02-14", "2017-03-15"], [12.5, 8.25, 11]
SPELLINGS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": KOREAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "cp949": KOREAN.encode("cp949"),
    "cp1252": f"Zürich, 20 °C\n{CLEAN}".encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "spaces and clock times": CLEAN.replace(",", " 10:30 ").replace("date 10:30", "date"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted": "".join('"' + line.replace(",", '","') + '"\r\n' for line in CLEAN.splitlines()),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "titles and comments": f'Wind at the coast\nStation,108\n# a "note\n\n{CLEAN}\n,\n# end\n',
    "numpy's header": f"# {CLEAN}",
    "row of units": CLEAN.replace("speed (m/s)", "speed\n,m/s"),
    "shouting": CLEAN.replace("date,speed (m/s)", " DATE , Speed [M/S] "),
    "unit as a suffix": CLEAN.replace("speed (m/s)", "speed_m_s"),
    "header again": CLEAN.replace("2016", "date,speed (m/s)\n2016"),
    "day first": "date,speed (m/s)\n13/01/2015,12.5\n14/02/2016,8.25\n15/03/2017,11\n",
    "month first": "date,speed (m/s)\n1/13/15,12.5\n2/14/16,8.25\n3/15/17,11\n",
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_clean_result(write, name):
    assert read(write(SPELLINGS[name])) == EXPECTED


def test_workbook(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "wind.xlsx"
    book.active.append(["Read me"])
    sheet = book.create_sheet("wind")
    for row in [
        ["Title"],
        [],
        ["date", "speed (m/s)"],
        *zip(map(datetime.fromisoformat, EXPECTED[0]), EXPECTED[1], strict=True),
    ]:
        sheet.append(row)
    book.save(path)
    assert read(path) == EXPECTED
    book.copy_worksheet(sheet)["B5"] = "oops"
    book.save(path)
    with pytest.raises(InputError, match="Set sheet"):
        read(path)
    with pytest.raises(InputError, match="line 5, column 2"):
        read(path, sheet="wind Copy")


@pytest.mark.parametrize(
    "text",
    ["2017.1.27", "2017. 1. 27.", "20170127", "201701271530", "2017년 1월 27일 오후 3:00", "27 Jan 2017", "27-Jan-17"]
    + ["Friday, January 27th, 2017", "2017-01-27T23:30:00+09:00", "2017/01/27 24:00", "42762", "2017-01-27 3:05 PM"],
)
def test_date_spellings(text):
    assert {date.date().isoformat() for date in readings(text)} == {"2017-01-27"}


@pytest.mark.parametrize("mark", ["", "NA", "-", "-999", "-9999.0", "n/a", "NaN", "#N/A"])
def test_missing_marks(write, mark):
    assert read(write(CLEAN.replace("8.25", mark)))[1] == pytest.approx([12.5, np.nan, 11], nan_ok=True)


@pytest.mark.parametrize(("good", "line"), [("12.5", 2), ("8.25", 3), (",11", 4)])
@pytest.mark.parametrize("bad", ["1O.4", "inf", "1_0", "calm"])
def test_a_bad_cell_is_placed_wherever_it_is(write, good, line, bad):
    with pytest.raises(InputError, match=f'record.csv, line {line}, column 2: "speed \\(m/s\\)" is "{bad}"'):
        read(write(CLEAN.replace(good, "," * good.startswith(",") + bad)))


def test_a_bad_cell_beyond_the_first_block(write):
    with pytest.raises(InputError, match="line 50005, column 1"):
        read(write(CLEAN + "2018-01-01,3\n" * 50_000 + "2018-02-30,3\n"))


def test_ambiguous_dates_and_numbers_name_their_parameter(write):
    dates = write("date,speed (m/s)\n01/02/2015,3\n03/04/2015,4\n")
    with pytest.raises(InputError, match="line 2.*date_order"):
        read(dates)
    assert read(dates, date_order="month_first")[0] == ["2015-01-02", "2015-03-04"]
    commas = write("date\tspeed (m/s)\n2015\t1,234\n2016\t2,500\n")
    with pytest.raises(InputError, match="decimal_mark"):
        read(commas)
    assert read(commas, decimal_mark="comma")[1] == [1.234, 2.5]
    assert read(commas, decimal_mark="point")[1] == [1234, 2500]


def test_two_candidate_columns(write):
    path = write("date,speed (m/s),Speed (km/h)\n2015,1,36\n2016,2,72\n")
    with pytest.raises(InputError, match='columns="speed='):
        read(path)
    assert read(path, columns=["speed=3"])[1] == pytest.approx([10, 20])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("date,speed\n", "no rows of numbers"),
        (CLEAN + "2018-01-01,12,5\n", "line 5: the row has 3 cells"),
        (CLEAN.replace("m/s", "kPa"), "no unit of speed"),
        (CLEAN + '2018-01-01,"12\n2019-01-01,3\n', "not a number"),
        ("date,speed (m/s)\n13/01/2015,1\n01/14/2015,2\n", "unlike date_order or the other dates"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\0", "not a table"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "cannot be read"),
        (b"PK\x03\x04 broken", "cannot be read"),
    ],
)
def test_broken_files(write, content, message):
    with pytest.raises(InputError, match=message):
        read(write(content))


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_size_limit(write, monkeypatch, pack):
    monkeypatch.setattr(files, "MAX_TEXT", 1000)
    with pytest.raises(InputError, match="limit"):
        read(write(pack(CLEAN.encode() * 100)))
