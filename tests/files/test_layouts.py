"""A known series, in any layout, comes back or is refused; and each remedy works."""

import io
import json
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from gevstats import RecordWarning, read_record
from gevstats.__main__ import main
from gevstats._files import decoding, delimited

DAYS = pd.date_range("2000-12-20", periods=400)
FLOWS = np.random.default_rng(0).gamma(2, 20, 400).round(2)

TIMES = {
    "date": ["%Y-%m-%d", "%d.%m.%Y", "%Y%m%d", "%m/%d/%Y"],
    "year month day": ["%Y %m %d"],
    "Jahr Mnth Dy": ["%Y %m %d"],
    "a b c": ["%d %m %Y", "%m %d %Y"],
    "year doy": ["%Y %j"],
}
CLOCKS = {"time": "%H:%M", "hour minute": "%H %M", "x y": "%H %M"}
PREAMBLES = [
    "Daily values",
    "Station:{s}Upper weir",
    "area{s}2217",
    "  40.00",
    "exported{s}2024-01-31",
    "# remark{s}of{s}sorts",
    "data{s}first{s}2001-01-01",
    "Q = flow (in m3/s)",
    "",
]


@settings(max_examples=10 * settings.default.max_examples)
@given(st.data())
def test_a_series_in_a_random_layout_is_never_misread(data):
    def pick(choices):
        return data.draw(st.sampled_from(list(choices)))

    separator, headings = pick(",;\t| "), pick(TIMES)
    spelling, times = pick(TIMES[headings]), DAYS[: pick([30, 400])]
    if clock := pick([None, None, *CLOCKS]):
        times = pd.date_range("2000-12-29", periods=len(times), freq=pick(["6h", "450min"]))
        headings, spelling = f"{headings} {clock}", f"{spelling} {CLOCKS[clock]}"
    step = pick([1, -1])
    times, flows = times[::step], FLOWS[: len(times)]
    station, flag = pick(["", "9001 ", "A7 "]), pick(["", " A"])
    header = f"{'station ' * bool(station)}{headings} flow{' flag' * bool(flag)}"
    rows = [f"{station}{t:{spelling}} {q}{flag}" for t, q in zip(times, flows, strict=True)]
    start = pick([None, "", "# "])
    above = data.draw(st.lists(st.sampled_from(PREAMBLES), max_size=4))
    lines = [
        *(line.format(s=separator) for line in above),
        *([] if start is None else [start + header.replace(" ", separator)]),
        *(row.replace(" ", separator) for row in rows),
    ]
    column = pick([None, f"column {header.split().index('flow') + 1}"])
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            series = read_record(io.StringIO("\n".join(lines)), column=column)
        except ValueError:
            return
    assert_array_equal(series, flows)
    if any("No dates" in str(each.message) for each in caught):
        assert series.attrs["unread_dates"]
    else:
        assert_array_equal(series.index, times)


def table(spelling, header=""):
    return header + "".join(f"{day:{spelling}},{q}\n" for day, q in zip(DAYS, FLOWS, strict=True))


@pytest.mark.parametrize(
    ("text", "message", "remedy"),
    [
        ("1990-01-01,datum 100.1\nmoved\n" + table("%F"), "skip=", {"skip": 2}),
        (
            table("%F,A7", "date,site,q\n") + table("%F,B2"),
            "where={'site': 'A7'}",
            {"where": {"site": "A7"}},
        ),
        (
            table("%F,PRCP") + table("%F,TMAX"),
            "where={'column 2': 'PRCP'}",
            {"where": {"column 2": "PRCP"}},
        ),
        (
            table("%F,cfs", "date,Unit,q\n") + "2003-01-01,m3/s,2\n",
            "'cfs', 'm3/s'",
            {"where": {"unit": "CFS"}},
        ),
        (table("%Y,x,%j", "year,a,b,q\n"), "date_column=", {"date_column": ["year", "b"]}),
        (table("%m,%Y,%d", "b,a,c,q\n"), "date_column=", {"date_column": ["a", "b", "c"]}),
    ],
    ids=["notes", "sites", "elements", "units", "day of year", "parts"],
)
def test_a_remedy_gives_the_series(read, text, message, remedy):
    column = {"column": "q"} if ",q" in text else {}
    with pytest.raises((ValueError, RecordWarning), match=re.escape(message)):
        read(text, **column)
    series = read(text, **column, **remedy)
    assert_array_equal(series, FLOWS)
    assert_array_equal(series.index, DAYS)


def test_stations_that_are_one_series_can_both_be_kept(read):
    text = "station,year,q\n1,1990,5\n1,1991,6\n2,1992,7\n2,1993,9\n"
    assert read(text, where={"station": [1, 2.0]}).tolist() == [5, 6, 7, 9]
    with pytest.raises(ValueError, match=r"No row has '3'.*'1', '2'"):
        read(text, where={"station": 3})
    with pytest.warns(RecordWarning, match="'reach' holds 'up', 'down' in turn"):
        read(text.replace("station", "reach").replace("\n1,", "\nup,").replace("\n2,", "\ndown,"))


def test_a_trace(read):
    text = "date,rain\n2001-01-01,T\n2001-01-02,-1.0\n2001-01-03,2.5\n2001-01-04,tr\n"
    with pytest.raises(ValueError, match="trace="):
        read(text)
    with pytest.warns(RecordWarning, match="trace=-1"):
        read(text, trace="tr")
    assert read(text, trace=["tr", -1]).tolist() == [0, 0, 2.5, 0]
    assert_array_equal(read(text, trace=["tr", -1], missing="T"), [np.nan, 0, 2.5, 0])
    with pytest.raises(ValueError, match="both name"):
        read(text, trace=-1, missing="-1.0")


def test_a_marked_annual_value(read):
    rows = "".join(f"{1990 + i},{50 + i},{'E' * (i == 7)}\n" for i in range(30))
    with pytest.warns(RecordWarning, match=r"57 \(1997 has 'E' in 'flag'\)"):
        read("year,peak,flag\n" + rows)


def test_undated_days_on_the_command_line(tmp_path, capsys):
    file = tmp_path / "days.csv"
    file.write_text(table("%m,%Y,%d", "b,a,c,q\n"))
    command = ["maxima", str(file), "--column", "q", "--format", "json"]
    assert main(command) == 1 and "--block-years 1" in capsys.readouterr().err
    assert main([*command, "--block-years", "1"]) == 0
    assert json.loads(capsys.readouterr().out)["n"] == 400
    parts = [word for name in "abc" for word in ("--date-column", name)]
    assert main(["maxima", *parts, *command[1:], "--min-coverage", "0"]) == 0
    assert json.loads(capsys.readouterr().out)["years_used"] == [2000, 2001, 2002]
    file.write_text("\n".join(map(str, FLOWS)))
    assert main(["maxima", str(file)]) == 0


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"CDF\x01\0\0", "NetCDF.*xarray"),
        (b"\x89HDF\r\n\x1a\n", "NetCDF.*xarray"),
        ('{"type": "FeatureCollection",\n"features": []}', "JSON.*pandas"),
        ('[{"date": "2001-01-01", "q": 5}]', "JSON.*pandas"),
        (
            "Z09999999                       USGS\n"
            "N09999999       CREEK\n309999999       19500314   5812\n",
            "WATSTORE.*pandas",
        ),
    ],
)
def test_other_formats_are_named(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_a_table_is_the_same_in_small_pieces(read, monkeypatch):
    text = table("%F", "date,q,note\n").replace("\n2001-12", ',"two\nlines"\n# remark\n2001-12')
    whole = read(text)
    monkeypatch.setattr(delimited, "_PIECE", 300)
    pd.testing.assert_series_equal(read(text), whole)
    assert_array_equal(whole, FLOWS)
    with pytest.raises(ValueError, match=f"on line {text.count(chr(10)) + 1} "):
        read(text + "2003-01-01,x\n")


def test_running_out_of_memory(monkeypatch, capsys):
    def exhausted(source):
        raise MemoryError

    monkeypatch.setattr(decoding, "load", exhausted)
    assert main(["maxima", "large.csv"]) == 1
    assert "not enough memory" in capsys.readouterr().err


@pytest.mark.parametrize("heading", ["Water Year", "year"])
def test_a_water_year_is_no_part_of_a_date(read, heading):
    rows = (f"{day.year + (day.month > 9)},{day:%m,%d},5.5\n" for day in DAYS)
    with pytest.raises(ValueError, match="holds water years"):
        read(f"{heading},month,day,q\n" + "".join(rows))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (
            "date,what,q\n1980-06-11,Maximum,25\n1981-02-11,Minimum,1\n1982-06-01,Maximum,30\n",
            {},
            "'what' holds",
        ),
        ("date,flow,level\n2001-01-01,NA,2.5\n2001-01-02,NA,2.6\n", {}, "'flow' holds no values"),
        (
            "site,year,q\nAvon,1980,5\n,1981,6\nTay,1980,7\n",
            {"where": {"site": "Avon"}},
            "fill the",
        ),
    ],
)
def test_an_uncertain_series_is_not_taken_in_silence(read, text, options, message):
    with pytest.raises((ValueError, RecordWarning), match=message):
        read(text, **options)


def test_a_time_of_day_that_is_not_stated(read):
    assert_array_equal(read(table("%F,--:--", "YYYY-MM-DD,hh:mm,Value\n")).index, DAYS)
