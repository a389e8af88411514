"""Wide and side-by-side tables, marks, dates and archives, written from a simulated record."""

import gzip
import io
import json
import os
import tracemalloc
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gevstats import RecordWarning, annual_maxima, peaks_over, read_record
from gevstats._files import decoding, delimited

DAYS = pd.date_range("1999", "2002-12-31")
RAIN = pd.Series(np.random.default_rng(0).exponential(6, len(DAYS)).round(1), DAYS)
PARTS = pd.DataFrame({"Year": DAYS.year, "Month": DAYS.month, "Day": DAYS.day, "v": RAIN.values})
BY_DAY = PARTS.pivot(index=["Year", "Month"], columns="Day", values="v")
BY_MONTH = PARTS.pivot(index=["Year", "Day"], columns="Month", values="v")
NAMES = [
    "Jan Feb Mär Apr Mai Jun Jul Aug Sep Okt Nov Dez",
    "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    "GEN FEB MAR APR MAG GIU LUG AGO SET OTT NOV DIC",
    "1 2 3 4 5 6 7 8 9 10 11 12",
]
TABLES = [
    BY_DAY,
    BY_DAY.rename(columns="Chuva{:02}".format).assign(Total=BY_DAY.sum(axis=1).round(1)),
    *(BY_MONTH.set_axis(names.split(), axis=1) for names in NAMES),
    RAIN.rename("rain").rename_axis("date"),
]
LAYOUTS = Path(os.environ.get("GEVSTATS_DATA", "absent")).parent / "layouts"
EXPECTED = json.loads((LAYOUTS / "expected.json").read_text()) if LAYOUTS.exists() else {}


def same(record, expected=RAIN):
    assert record.index.tolist() == expected.index.tolist()
    np.testing.assert_array_equal(record, expected)


@pytest.mark.parametrize("piece", [1 << 22, 30_000])
@pytest.mark.parametrize("name", sorted(set(EXPECTED) - {"thousands_unquoted.csv"}))
@pytest.mark.filterwarnings("ignore::gevstats.RecordWarning")
def test_each_layout_gives_what_is_expected(name, piece, monkeypatch):
    monkeypatch.setattr(delimited, "_PIECE", piece)
    expected = EXPECTED[name]
    found = read_record(LAYOUTS / name, **expected["options"])
    assert (found.count(), found.max()) == (expected["values"], expected["max"])
    assert str(found.dropna().index.min()).startswith(str(expected.get("first", "")))
    if "their_sum" in expected:
        assert annual_maxima(found).sum() == pytest.approx(expected["their_sum"])


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize(
    ("sep", "decimal", "encoding"),
    [(",", ".", "utf-8"), (";", ",", "cp1252"), ("\t", ".", "utf-16")],
)
def test_a_table_is_the_same_however_it_is_saved(read, table, sep, decimal, encoding):
    same(read(table.to_csv(sep=sep, decimal=decimal).encode(encoding)))


def test_between_spaces_only_a_short_month_may_lack_cells(read):
    same(read(BY_DAY.to_csv(sep=" ")))
    with pytest.raises(ValueError, match="cells where 14"):
        read(BY_MONTH.to_csv(sep=" "))
    bare = BY_MONTH.to_csv(sep=" ", header=False, na_rep="-999")
    same(read(bare, across="months"))
    with pytest.raises(ValueError, match="across="):
        read(bare)


def test_one_day_of_a_wide_table_gets_a_warning(read):
    with pytest.warns(RecordWarning, match="wide table"):
        assert len(read(BY_DAY.to_csv(), column="1")) == 48


def test_numbered_gauges_are_no_months(read):
    table = pd.DataFrame(np.arange(240.0).reshape(20, 12), range(1981, 2001), range(1, 13))
    table = table.rename_axis("Year")
    with pytest.raises(ValueError, match="may be months"):
        read(table.add_prefix("gauge").to_csv())
    with pytest.warns(RecordWarning, match="read as months"):
        assert read(table.to_csv())["1982-02-01"] == 13
    daily = pd.DataFrame(dict.fromkeys(range(1, 32), RAIN)).rename_axis("date")
    same(read(daily.to_csv(), column="7"))


def test_months_from_october_need_both_years(read):
    text = "Year,Oct,Nov,Dec,Jan\n{},1,2,3,4\n{},5,6,7,8\n"
    assert read(text.format("1990/91", "1991/92"))["1991-01-01"] == 4
    with pytest.raises(ValueError, match="1990/91"):
        read(text.format(1990, 1991))


@pytest.mark.parametrize("separator", [",", " "])
def test_parts_are_one_record_and_two_gauges_are_not(read, separator):
    rows = [[1981 + i, 300 + i, 1991 + i, 310 + i] for i in range(10)]
    rows[-1] = rows[-1][:2]
    text = "Year,Peak,Year,Peak\n" + "\n".join(",".join(map(str, row)) for row in rows)
    same(read(text.replace(",", separator)), pd.Series(range(300, 319), range(1981, 2000)))
    with pytest.raises(ValueError, match="Several columns"):
        read("Year,Peak,Year,Peak\n" + "".join(f"{y},3,{y},4\n" for y in range(1981, 1999)))


def test_marks_flags_and_bounds(read):
    text = "year,flow,flag\n2001,4.15T,\n2002,35.5*,\n2003,7M,\n2004,8,N\n2005,9,\n"
    with pytest.warns(RecordWarning, match=r"1 with 'T'.*1 with '\*'"):
        np.testing.assert_array_equal(
            read(text, missing_flags=["M", "N"]), [4.15, 35.5, np.nan, np.nan, 9]
        )
    with pytest.raises(ValueError, match=r"censored.*missing='<300'"):
        read("year,flow\n2001,<300\n2002,400\n")
    with pytest.raises(ValueError, match="not a finite number"):
        read("year,flow\n2001,1.2k\n2002,400\n")


def test_totals_below_a_table_are_left_out(read):
    with pytest.warns(RecordWarning, match="line 1463 on.*Total"):
        same(read(RAIN.to_csv() + "Total,8800\n* estimated, or, so\n"))


def test_small_faults(read):
    assert read("date,rain\n2001-01-01,-\n2001-01-02,3\n", trace="-").tolist() == [0, 3]
    with pytest.warns(RecordWarning, match="thousands"):
        read("Year,Flow,Note\n1981,680\n1982,1,456\n1983,666\n", column="Flow")
    with pytest.raises(ValueError, match="line 3 "):
        read("year,flow\r\r\n2001,1\r\r\n2002,x\r\r\n")
    same(
        read(
            pd.DataFrame({"level": 1 + 2 * (DAYS.year > 2000), "rain": RAIN}).to_csv(),
            column="rain",
        )
    )


@pytest.mark.parametrize(
    ("written", "options"),
    [
        ("%d-%b-%y", {"first_year": 1950}),
        ("%m/%d/%y", {"first_year": 1950}),
        ("%Y-%m-%d-%H", {}),
        ("%Y-%j", {"date_format": "%Y-%j"}),
        ("%y%j", {"date_format": "%y%j", "first_year": 1950}),
    ],
)
def test_dates(read, written, options):
    same(read(RAIN.rename("rain").rename_axis("date").to_csv(date_format=written), **options))


def test_dates_that_need_an_option(read):
    serials = RAIN.set_axis(pd.Index(np.arange(36161, 36161 + len(DAYS)), name="date")).to_csv()
    same(read(serials, date_format="excel"))  # 36161 is 1 January 1999.
    with pytest.raises(ValueError, match="date_format='excel'"):
        read(serials)
    with pytest.raises(ValueError, match="first_year="):
        read(RAIN.to_csv(date_format="%d/%m/%y"))
    with pytest.raises(ValueError, match="begin with its year"):
        read(RAIN["2001":].to_csv(date_format="%y-%m-%d"), first_year=1950, dayfirst=True)
    with pytest.warns(RecordWarning, match="half a century"):
        read(RAIN.to_csv(date_format="%d/%m/%y"), first_year=2000)


def test_an_impossible_day_may_stand_only_without_a_value(read):
    text = PARTS.to_csv(index=False)
    same(read(text.replace("1999,3,1,", "1999,2,29,\n1999,3,1,")))
    with pytest.raises(ValueError, match="1999-2-29"):
        read(text.replace("1999,3,1,", "1999,2,29,4.5\n1999,3,1,"))


def zipped(**members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def test_archives(read):
    text = RAIN.to_csv()
    same(read(gzip.compress(text.encode())))
    same(read(zipped(notes="Station 12", rain=text)))
    same(read(zipped(a=(2 * RAIN).to_csv(), b=text), member="b"))
    with pytest.raises(ValueError, match="member="):
        read(zipped(a=text, b=text))
    with pytest.raises(ValueError, match="not a readable"):
        read(gzip.compress(text.encode())[:-20])


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped(a=content)])
def test_an_archive_past_the_limit_is_not_unpacked(read, monkeypatch, pack):
    monkeypatch.setattr(decoding, "SIZE_LIMIT", 20_000_000)
    archive = pack(b"1\n" * 15_000_000)
    tracemalloc.start()
    with pytest.raises(ValueError, match="unpacked file is larger"):
        read(archive)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8_000_000


def test_a_list_of_peaks_carries_its_threshold_and_gaps(read):
    rows = "".join(f"05 Jan {2000 + i},{20.5 + i * i / 9:.2f},1\n" for i in range(10) if i != 3)
    listed = read(
        "[POT Details]\nRecord Period,01 Oct 1999,30 Sep 2009\nThreshold,20\n[End]\n[POT Gaps]\n"
        f"01 Jan 2003,31 Dec 2003\n[End]\n[POT Values]\n{rows}[End]\n"
    )
    with warnings.catch_warnings(action="ignore"):
        peaks = peaks_over(listed)
    assert (peaks.threshold, len(peaks), peaks.years) == (20, 9, pytest.approx(9, abs=0.01))
    with pytest.raises(ValueError, match="selected or converted"):
        peaks_over(listed["2002":])
    with pytest.raises(ValueError, match="only the peaks over 20"):
        peaks_over(listed, 15)


@pytest.mark.parametrize("written", ["%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M:%S", "%Y-%m-%dT%H:%M+01:00"])
def test_a_long_table_is_read_as_a_short_one(read, monkeypatch, written):
    record = RAIN.set_axis(pd.date_range("2001", periods=len(RAIN), freq="7h", name="date"))
    lines = record.rename("flow").to_csv(date_format=written).splitlines()
    text = "\n".join([*lines[:700], "# a remark", "", *lines[700:]])
    whole = read(text)
    monkeypatch.setattr(delimited, "_PIECE", 8000)
    pd.testing.assert_series_equal(read(text), whole)
    same(whole.tz_localize(None), record)
    with pytest.raises(ValueError, match="line 1003 "):
        read(text.replace(lines[1000], lines[1000].replace(",", ",x")))


SEEDS = [
    *(table.head(40).to_csv().encode() for table in TABLES[1:3]),
    b"Year,Peak,Year,Peak\n" + b"".join(b"%d,3*,%d,4\n" % (y, y + 9) for y in range(1981, 1990)),
    gzip.compress(RAIN.head(40).to_csv(date_format="%d/%m/%y").encode(), mtime=0),
    zipped(a=RAIN.head(40).to_csv()),
    RAIN.head(200).to_csv(date_format="%Y-%m-%d %H:%M").encode(),
]


@settings(max_examples=300, deadline=None, derandomize=True)
@given(
    st.sampled_from(SEEDS),
    st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 6), st.text('0139,;.-: "\n#*aT', max_size=3)),
        max_size=3,
    ),
    st.sampled_from([{}, {"first_year": 1950}, {"across": "days"}, {"missing_flags": "*"}]),
)
def test_a_damaged_file_is_read_or_clearly_refused(content, edits, options):
    for share, cut, text in edits:
        place = int(share * len(content))
        content = content[:place] + text.encode() + content[place + cut :]
    with warnings.catch_warnings(action="ignore"), pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "_PIECE", 16_000)
        try:
            assert read_record(io.BytesIO(content), **options).dtype == float
        except ValueError as error:
            assert str(error).endswith("."), error


TWELVE = ",".join(map(str, range(101, 113)))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (
            f"Year,O,N,D,J,F,M,A,M,J,J,A,S\n1998,{TWELVE}\n1999,{TWELVE}\n",
            {"across": "months"},
            "January to",
        ),
        (
            "Year,Q,Year,Q,Flag\n1990,12,1993,15,M\n1991,13,1994,16,\n",
            {"column": "Q", "date_column": "Year"},
            "only one is read",
        ),
        (
            "Year,Q,Year,Q\n,cfs,,m3/s\n1990,1200,1992,15\n1991,1300,1993,16\n",
            {},
            "differ in gauge or unit",
        ),
        ("Date,Flag,Q\n2001-01-01,M,1\n2001-01-02,,0\n", {"missing_flags": "M"}, "not applied"),
        ("Year,Q\n98,1\n99,2\n00,3\n01,5\n", {}, "first_year="),
    ],
)
def test_a_reading_that_may_be_wrong_gets_a_warning(read, text, options, message):
    with pytest.warns(RecordWarning, match=message):
        read(text, **options)


def test_each_value_has_its_own_flag_and_its_own_day(read):
    text = "Date,Qflag,Q,Hflag,H\n2001-01-01,,1,M,4\n2001-01-02,M,0,,5\n2001-01-03,,3,,6\n"
    np.testing.assert_array_equal(read(text, column="Q", missing_flags="M"), [1, np.nan, 3])
    text = "Year,Jan,,Feb,,Mar,\n1998,0,M,4,,5,\n1999,1,,2,,3,\n"
    np.testing.assert_array_equal(read(text, missing_flags="M"), [np.nan, 4, 5, 1, 2, 3])
    joined = read("Year,Q,Year,Q\n97,12,00,15\n98,13,01,16\n99,14,02,17\n", first_year=1950)
    assert joined.index.tolist() == list(range(1997, 2003))
    with pytest.raises(ValueError, match="2001-366"):
        read("Date,Q\n2001-365,1\n2001-366,0\n", date_format="%Y-%j")
