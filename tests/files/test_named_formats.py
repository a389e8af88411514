"""Simulated files in the formats that the manual names, with their units and epochs."""

import datetime

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from gevstats._files.empty_columns import without_empty_columns
from gevstats._record.provenance import stated_list
from tests.files.support import dly, pt, read_text, read_with_warnings, workbook

HOURS = pd.date_range("2001", periods=50, freq="h")
SERIALS = 36892 + np.arange(50) / 24  # 36892 is 1 January 2001.
PEAK_DAYS = ["2001-03-05", "2002-06-10", "2003-11-20", "2004-12-31"]


def test_a_workbook_may_count_from_1904():
    rows = [["Date", "Q"], [35430, 3.5], [35431, 4.5]]  # Microsoft: the two differ by 1462 days.
    record = read_text(workbook(rows, datetime.datetime(1904, 1, 1)), date_format="excel")
    assert record.index[0] == pd.Timestamp("2001-01-01")


@pytest.mark.parametrize("decimals", [3, 4, 5, 10])
def test_serial_hours_are_whole_hours(decimals):
    text = "date,q\n" + "".join(f"{round(serial, decimals)},2.5\n" for serial in SERIALS)
    assert read_text(text, date_format="excel").index.tolist() == list(HOURS)


def test_so_they_are_in_a_workbook_that_shows_them_as_dates():
    rows = [["date", "q"], *([round(serial, 4), 2.5] for serial in SERIALS)]
    assert read_text(workbook(rows, date_style="yyyy-mm-dd hh:mm")).index.tolist() == list(HOURS)


def test_serial_seconds_are_kept():
    text = f"date,q\n{36892 + 3 / 86400},1\n{36892 + 63 / 86400},2\n"
    assert read_text(text, date_format="excel").index.second.tolist() == [3, 3]


@pytest.mark.parametrize(
    ("element", "unit"),
    [("WSFG", "0.1 m/s"), ("WESD", "0.1 mm"), ("SX32", "0.1 degC"), ("SNOW", "mm")],
)
def test_ghcn_elements_have_the_units_of_noaas_readme(element, unit):
    values = pd.Series([50, 61], pd.date_range("2001", periods=2))
    record = read_text(dly(values, element, station="US10adam002"))
    assert (record.attrs["units"], record.max()) == (unit, 61)


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize(
    ("row", "units", "common"),
    [
        (",mm,mm", ["mm", "mm"], "mm"),
        (",mm,in", ["mm", "in"], None),
        ("year,(mm/min),(mm/min)", ["mm/min", "mm/min"], "mm/min"),
        (",mm/h,l/(s*ha)", ["mm/h", "l/(s*ha)"], None),
        (",mm,points", ["mm", "points"], None),
    ],
)
def test_a_row_of_units_reaches_the_table(row, units, common, separator):
    text = f"Year,1h,6h\n{row}\n2001,12,20\n2002,14,21\n".replace(",", separator)
    table = read_text(text, every_column=True)
    assert table.attrs["column_units"] == dict(zip(["1h", "6h"], units, strict=True))
    assert table.attrs.get("units") == common


def test_one_columns_unit_is_not_the_tables():
    table = read_text("Year,1h (mm),6h\n2001,12,20\n2002,14,21\n", every_column=True)
    assert table.attrs == {"column_units": {"1h (mm)": "mm"}}


@pytest.mark.parametrize("clock", ["", " 13:15", " 13:15:00Z"])
@pytest.mark.parametrize(
    ("gaps", "days_lost"),
    [
        ("01 Jun 2002,10 Jun 2002", 10),
        ("01 Jun 2002,10 Jun 2002\n05 Jun 2002,20 Jun 2002\n01 Jan 2005,31 Jan 2005", 20),
        ("2002-06-10 09:00:00Z,2002-06-12 21:00:00Z", 2.5),
    ],
)
def test_uk_peaks_keep_their_gaps_however_they_are_stamped(clock, gaps, days_lost):
    record, (warning,) = read_with_warnings(pt([day + clock for day in PEAK_DAYS], gaps=gaps))
    assert "rejected_peaks" in warning
    assert record.tolist() == [21.5, 23.5, 24.5]
    assert stated_list(record) == (20, pytest.approx((1461 - days_lost) / 365.25))


def test_a_peak_just_past_the_period_lengthens_it():
    record, (warning,) = read_with_warnings(pt([*PEAK_DAYS, "2005-01-02"]))
    assert "2005-01-02" in warning and len(record) == 5
    assert stated_list(record) == (20, pytest.approx(1463 / 365.25))
    with pytest.raises(ValueError, match="by over a year: 2009-01-02"):
        read_text(pt([*PEAK_DAYS, "2009-01-02"]))


@pytest.mark.parametrize("between", [",\t  ", "\t,", "\t"])
def test_a_tab_in_a_row_of_uk_maxima(between):
    text = f"[AM Values]\n13 Jan 1966{between}10.5{between}1.1\n15 Jan 1967,20.5,1.2\n[END]\n"
    assert read_text(text).tolist() == [10.5, 20.5]
    assert read_text(text, column="stage").tolist() == [1.1, 1.2]


@pytest.mark.parametrize("last_sun", ["50.5", "50.5#", "---"])
def test_a_remark_after_the_last_rows(last_sun):
    rows = [f"{1901 + i // 12} {i % 12 + 1} {40 + i % 53}.5 ---" for i in range(600)]
    text = "\n".join(["yyyy mm rain sun", *rows, f"1951 1 44.5 {last_sun} Provisional"])
    record, texts = read_with_warnings(text, column="rain")
    assert "1 with 'Provisional'" in " ".join(texts), texts
    assert (len(record), record["1951-01-01"]) == (601, 44.5)


@pytest.mark.parametrize("stray", ["", "x"])
def test_thousands_of_empty_columns_are_not_parsed(stray):
    empty = "," * 16382
    text = f"A title\nyear,flow{empty}\n2001,12{empty}{stray}\n2002,{empty}\n2003,15{empty}\n"
    assert len(without_empty_columns(text)) < 100
    assert_array_equal(read_text(text), [12, np.nan, 15])
    with pytest.raises(ValueError, match="line 5 "):
        read_text(text.replace("15", "1,500"))
