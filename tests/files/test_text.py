"""Delimited text, as people save it."""

import io
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from pandas.testing import assert_series_equal

from gevstats import RecordWarning, read_record
from gevstats._files import decoding

CLEAN = "year,flow\n1990,1204.5\n1991,987\n1992,\n1993,15300.25\n"
ROWS = CLEAN.partition("\n")[2]
FLOW = pd.Series(
    [1204.5, 987, np.nan, 15300.25], pd.Index([1990, 1991, 1992, 1993], name="year"), name="flow"
)
SAVED = {
    "clean": CLEAN,
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "cp1252": ("Débit à Liège\n" + CLEAN).encode("cp1252"),
    "cp1251": ("Расход\n" + CLEAN).encode("cp1251"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "aligned": " year    flow\n 1990  1204.5\n 1991     987\n 1992      NA\n 1993 15300.25\n",
    "decimal comma": CLEAN.replace(",", ";").replace(".", ","),
    "thousands commas": 'year,flow\n1990,"1,204.5"\n1991,987\n1992,\n1993,"15,300.25"',
    "thousands points": "year;flow\n1990;1.204,5\n1991;987\n1992;\n1993;15.300,25",
    "thousands spaces": "year;flow\n1990;1\xa0204,5\n1991;987\n1992;\n1993;15 300,25",
    "title": "Peak flows, 1990 to 1993\n\n" + CLEAN,
    "details": "Station,03335500\nExported,2024-01-31\nArea,7267\nUnit,cfs\nBy,me\n" + CLEAN,
    "details above a wider table": "Area,7267\nriver,year,flow\n"
    + "".join(f"Wabash,{row}\n" for row in ROWS.split()),
    "comments": '# a 5" gauge\n' + CLEAN.replace("1992", "# moved\n1992"),
    "fence": f"```csv\n{CLEAN}```\n",
    "separator hint": "sep=,\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,\n  \n"),
    "units": "year,flow\n,(m3/s)\n" + ROWS,
    "dashes for units": "year,flow\n,-\n" + ROWS,
    "two header rows": "when,what\n" + CLEAN,
    "spaces": CLEAN.replace(",", " , ").replace("year", " Water Year"),
    "quotes": '"' + CLEAN.replace(",", '","').replace("\n", '"\n"')[:-1],
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "trailing separator below the header": "year,flow\n" + ROWS.replace("\n", ",\n"),
    "reversed": "flow,year\n1204.5,1990\n987,1991\n,1992\n15300.25,1993\n",
    "row numbers": FLOW.reset_index().to_csv(),
    "station": FLOW.reset_index().assign(station_id=3335500, note="ok").to_csv(index=False),
    "note on two lines": 'year,flow,note\n1990,1204.5,"ice\njam"\n' + ROWS.partition("\n")[2],
    "unknown heading": CLEAN.replace("year", "Rok"),
    "years with a point": CLEAN.replace(",", ".0,").replace("year.0", "year"),
    "seasons": "year,flow\n1990/91,1204.5\n1991/92,987\n1992-93,\n1993/1994,15300.25",
    "years and dates": "year,date,flow\n1990,1989-11-02,1204.5\n1991,,987\n1992,,\n1993,,15300.25",
}


@pytest.mark.parametrize("name", SAVED)
def test_a_saved_file_reads_like_a_clean_one(read, name):
    assert_series_equal(read(SAVED[name]), FLOW, check_exact=True)


def test_real_series_agree_with_pandas(data_dir):
    paths = [path for path in data_dir.glob("series/*.csv") if "potomac" not in path.name]
    assert paths
    for path in paths:
        expected = pd.read_csv(path, index_col="year").iloc[:, 0].astype(float)
        assert_series_equal(read_record(path), expected)


def test_a_year_listed_twice_keeps_both_values(data_dir):
    with pytest.warns(RecordWarning, match="more than once: 1952"):
        peaks = read_record(data_dir / "series/max_potomac_peak_flow.csv")
    assert peaks[1952].tolist() == [127000, 118000]


def test_station_numbers_as_headings(data_dir):
    path = data_dir / "many/ushcn_summer_max_temperature_degF_wide.csv"
    expected = pd.read_csv(path, index_col="year")["018178"].astype(float)
    assert_series_equal(read_record(path, column="018178"), expected)


@given(
    values=st.lists(st.floats(0, 90), min_size=1, max_size=20),
    separator=st.sampled_from(",;\t|"),
    decimal=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-16", "cp1252"]),
)
def test_what_pandas_writes_comes_back_exactly(values, separator, decimal, encoding):
    years = pd.Index(list(range(1950, 1950 + len(values))), name="year")
    series = pd.Series(values, years, name="débit")
    file = io.BytesIO(series.to_csv(sep=separator, decimal=decimal).encode(encoding))
    assert_series_equal(read_record(file, decimal=decimal), series, check_exact=True)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("12.5\n7\n\n1e3\n", {}, [12.5, 7, 1000]),
        ("03335500\n12\n14\n", {}, [12, 14]),
        ("1990\n1995\n2003\n", {}, [1990, 1995, 2003]),
        ("Peak flow, cfs\nNA\n12.5\n#N/A\n7\n", {}, [np.nan, 12.5, np.nan, 7]),
        ("flow\n12,5\n7,25\n", {}, [12.5, 7.25]),
        ("12,5\n7\n8,5\n", {}, [12.5, 7, 8.5]),
        ("12,5\n7,25\n", {"decimal": ","}, [12.5, 7.25]),
        ("1,204\n2,500\n", {"decimal": "."}, [1204, 2500]),
        ("flow\n1 204\n950\n2 500\n", {}, [1204, 950, 2500]),
        ("M\n\u22123.5\n-4\n", {"missing": "m"}, [np.nan, -3.5, -4]),
    ],
)
def test_a_bare_column(read, text, options, expected):
    series = read(text, **options)
    assert isinstance(series.index, pd.RangeIndex)
    assert_array_equal(series, expected)


@pytest.mark.parametrize(
    "text",
    [
        ROWS,
        "Peak flows\n" + ROWS,
        "".join(f"{year:.18e} {flow:.18e}\n" for year, flow in FLOW.items()),
    ],
)
def test_a_table_without_a_header(read, text):
    assert_series_equal(read(text), FLOW.rename("column 2"))


@pytest.mark.parametrize(
    ("text", "option", "setting", "expected"),
    [
        ('year,q\n1990,"1,234"\n1991,987\n', "decimal", ".", [1234, 987]),
        ('year,q\n1990,"1,234"\n1991,987\n', "decimal", ",", [1.234, 987]),
        ("year;q\n1990;1.234\n1991;2.345\n", "decimal", ",", [1234, 2345]),
        ("year\tq\n1990\t185.000\n1991\t17.500\n", "decimal", ",", [185000, 17500]),
        ("q\n1.234\n950\n", "decimal", ",", [1234, 950]),
        ("level\n1990,5\n2010,25\n", "decimal", ",", [1990.5, 2010.25]),
        ("1,12\n2,30\n", "decimal", ",", [1.12, 2.3]),
        ("year,Peak Flow,stage\n1990,5,1\n1991,6,2\n", "column", "peak_flow", [5, 6]),
        ("year,q,q\n1990,5,1\n1991,6,2\n", "column", "q (column 3)", [1, 2]),
        ("year,q,stage\n1990,5 cfs,1\n1991,6 cfs,2\n", "column", "stage", [1, 2]),
        ("year,q,stage\n1990,about 5,1\n1991,about 6,2\n", "column", "stage", [1, 2]),
        ("from,to,q\n2001-01-01,2001-01-02,5\n", "date_column", "TO", [5]),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(read, text, option, setting, expected):
    with pytest.raises(ValueError, match=f"{option}="):
        read(text)
    assert_array_equal(read(text, **{option: setting}), expected)


def test_sorted_flows_are_not_taken_for_years(read):
    with pytest.raises(ValueError, match="column="):
        read("rank,peak\n1,2010\n2,1980\n3,1950\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year\tq\n1990\t2.201\n1991\t2.345\n", "read as a decimal mark.*decimal="),
        ("about 12\n2.201\n2.345\n2.1\n", "'about 12' was read as a heading"),
        ("when,q\nspring,2.201\nautumn,2.345\n", "'when'.*date_column="),
    ],
)
def test_an_uncertain_reading_is_announced(read, text, message):
    with pytest.warns(RecordWarning, match=message):
        assert read(text).tolist()[:2] == [2.201, 2.345]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("# note\n\n" + CLEAN.replace("987", "9B7"), 5),
        (CLEAN.replace("1204.5", "about 1204"), 2),
        (CLEAN.replace("1990", "199O"), 2),
        (CLEAN.replace("1991", ""), 3),
        (CLEAN.replace("987", "inf"), 3),
        (CLEAN.replace("987", "1e999"), 3),
        (CLEAN.replace("987", "9_87"), 3),
        (CLEAN.replace("987", '"98,7"'), 3),
        (CLEAN.replace("987", "1,987"), 3),
        (ROWS.replace("1204.5", "high"), 1),
        ("year,flow,note\n1990,987,\n1991,1,204,\n", 3),
        ("year;flow\n1990;5;3\n1991;6;4\n", 2),
        ("year flow stage\n1990 5 1\n1991 2\n1992 7 3\n", 3),
        ('year,flow,note\n1990,5,"ice\n1991,6,\n1992,7,jam"\n', 2),
        ('year,flow,note\n1990,5,"ice\njam"\n1991,x,\n1992,7,\n', 4),
        *[(f"{first}\n12\n13\n", 1) for first in ("<5", "inf", "#DIV/0!")],
        ("flow\nDry\n12\n13\n", 2),
        ("flow\n12\n#####\n13\n", 3),
    ],
)
def test_an_unreadable_row_is_an_error_with_its_line(read, text, line):
    with pytest.raises(ValueError, match=rf"on line {line}\b"):
        read(text)


@pytest.mark.parametrize("code", ["-9999", "-999.0", "-99999", "-999.9", "-32768", "1e+20"])
def test_a_sure_missing_value_code_is_refused(read, code):
    text = CLEAN.replace("1992,", f"1992,{code}")
    with pytest.raises(ValueError, match=r"line 4.*missing="):
        read(text)
    for missing in (float(code), code, [float(code), "M"], np.array([float(code)])):
        assert_series_equal(read(text, missing=missing), FLOW)


@pytest.mark.parametrize(
    ("values", "code"),
    [
        ([0, 3.5, 12], -1),
        ([500, 600], -9998),
        ([-12, -20, -5], -99),
        ([0, 3.5, 12], 99.9),
        ([1200, 15000, 8000], 9999),
        ([*range(50, 150, 7), *[99.9] * 5], 99.9),
    ],
)
def test_a_suspected_code_is_kept_with_a_warning(read, values, code):
    with pytest.warns(RecordWarning, match=f"missing={code}"):
        assert read("\n".join(map(str, [*values, code]))).iloc[-1] == code


@pytest.mark.parametrize("values", [[89, 95, 99, 92], [-9, -1, -12, 3], [850, 999, 1200]])
def test_ordinary_values_are_not_taken_for_codes(read, values):
    assert read("\n".join(map(str, values))).tolist() == values


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        ("year,flow\n", {}, "no rows of numbers"),
        ("year,flow\n1990,\n1991,\n", {}, "No column of values"),
        ("year,flow\n1990,NA\n1991,NA\n", {}, "has no values"),
        ("year,flow\n" + "1990,5\n" * 12, {}, "12 rows for 1 years"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", {}, "xls"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", {}, "neither text"),
        (CLEAN, {"column": "stage"}, "column='stage'.*'flow'"),
        (CLEAN, {"column": "year", "date_column": "year"}, "both name"),
        (CLEAN, {"sheet": "Peaks"}, "sheet="),
        (CLEAN, {"decimal": ";"}, "decimal="),
        (CLEAN, {"dayfirst": "yes"}, "dayfirst="),
        (CLEAN, {"missing": None}, "missing="),
        (CLEAN, {"encoding": "klingon"}, "encoding="),
        ("é" + CLEAN, {"encoding": "ascii"}, "encoding="),
    ],
)
def test_a_mistake_is_explained(read, content, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        read(content, **options)


@given(st.text('0129,;.\t "\n-#e/:a', max_size=40))
def test_any_text_gives_finite_values_or_our_own_error(text):
    with warnings.catch_warnings(action="ignore", category=RecordWarning):
        try:
            series = read_record(io.StringIO(text))
        except ValueError as error:
            assert str(error).endswith(".")
        else:
            assert np.isfinite(series.max())


def test_encoding_names_a_column(read):
    text = CLEAN.replace("flow", "Расход")
    assert read(text.encode("cp1251"), encoding="cp1251").name == "Расход"


def test_paths_and_open_files(tmp_path):
    path = tmp_path / "peaks.xlsx"
    path.write_text(CLEAN, encoding="utf-8-sig")
    with open(path, encoding="utf-8") as file:
        for source in (path, str(path), file):
            assert_series_equal(read_record(source), FLOW)
        assert not file.closed
    with open(path, encoding="ascii") as file, pytest.raises(ValueError, match="binary mode"):
        read_record(file)
    with pytest.raises(FileNotFoundError):
        read_record(tmp_path / "absent.csv")
    with pytest.raises(TypeError, match="path or an open file"):
        read_record([1.0, 2.0])


def test_standard_input_and_pandas_only_on_use():
    script = (
        "import sys; from gevstats import read_record; "
        "print('pandas' in sys.modules, read_record(sys.stdin.buffer).max())"
    )
    output = subprocess.check_output([sys.executable, "-c", script], input=CLEAN, text=True)
    assert output.split() == ["False", "15300.25"]


def test_the_size_limit(tmp_path, monkeypatch, read):
    monkeypatch.setattr(decoding, "SIZE_LIMIT", len(CLEAN))
    assert_series_equal(read(CLEAN), FLOW)
    (tmp_path / "large.csv").write_text(CLEAN + "\n")
    for source in (tmp_path / "large.csv", io.StringIO(CLEAN + "\n")):
        with pytest.raises(ValueError, match="larger than the limit"):
            read_record(source)
