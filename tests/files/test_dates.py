import pandas as pd
import pytest

from gevstats import annual_maxima

DAYS = pd.date_range("2023-12-30", periods=20)
HOURS = pd.date_range("2024-01-12 09:30", periods=40, freq="h")


def table(header, times, spelling):
    return "\n".join([header, *(f"{time:{spelling}};{i}.5" for i, time in enumerate(times))])


@pytest.mark.parametrize(
    ("header", "spelling"),
    [
        *[
            ("when", spelling)
            for spelling in (
                *("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%Y%m%d", "%Y-%b-%d"),
                *("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y"),
                *("%d %b %Y", "%d-%b-%Y", "%d%b%Y", "%B %d, %Y", "%A, %d %B %Y"),
            )
        ],
        ("Year;Month;Day", "%Y;%m;%d"),
        ("day;month;year", "%d;%b;%Y"),
        ("YYYY;MM;DD", "%Y;%m;%d"),
        ("date;year;month", "%Y-%m-%d;%Y;%m"),
    ],
)
def test_spellings_of_a_day(read, header, spelling):
    series = read(table(f"{header};flow", DAYS, spelling))
    assert series.index.tolist() == DAYS.tolist()
    assert series.tolist() == [i + 0.5 for i in range(len(DAYS))]


@pytest.mark.parametrize(
    ("header", "spelling"),
    [
        ("time", "%Y-%m-%dT%H:%M"),
        ("time", "%Y-%m-%d %H:%M:%S.000"),
        ("time", "%m/%d/%Y %I:%M:%S %p"),
        ("time", "%Y%m%d%H%M"),
        ("date;time", "%d.%m.%Y;%H:%M"),
        ("date;hour;minute", "%Y-%m-%d;%H;%M"),
        ("year;month;day;hour;minute", "%Y;%m;%d;%H;%M"),
    ],
)
def test_spellings_of_a_time(read, header, spelling):
    assert read(table(f"{header};flow", HOURS, spelling)).index.tolist() == HOURS.tolist()


@pytest.mark.parametrize(
    ("header", "spelling"),
    [("month", "%Y-%m"), ("month", "%m/%Y"), ("month", "%b %Y"), ("year;month", "%Y;%m")],
)
def test_spellings_of_a_month(read, header, spelling):
    months = pd.date_range("2001", periods=24, freq="MS")
    assert read(table(f"{header};flow", months, spelling)).index.tolist() == months.tolist()


def test_midnight_as_the_end_of_a_day(read):
    series = read("date,time,rain\n2024-01-31,23:00,1\n2024-01-31,24:00,2\n")
    assert series.index[1] == pd.Timestamp("2024-02-01")


def test_offsets_that_change_with_the_season(read):
    hours = pd.date_range("2023-11-04", periods=60, freq="h", tz="America/New_York")
    assert read(pd.Series(2.5, hours).to_csv()).index.tolist() == hours.tolist()
    days = pd.date_range("2023", "2023-12-31", tz="America/New_York")
    assert read(pd.Series(2.5, days).to_csv()).index.date.tolist() == days.date.tolist()


@pytest.mark.parametrize(("dayfirst", "first"), [(True, "2024-02-01"), (False, "2024-01-02")])
def test_day_and_month_are_not_guessed(read, dayfirst, first):
    text = "date,flow\n01/02/2024,5\n01/03/2024,6\n"
    with pytest.raises(ValueError, match=r"line 2.*dayfirst=True"):
        read(text)
    assert read(text, dayfirst=dayfirst).index[0] == pd.Timestamp(first)


def test_dayfirst_leaves_iso_dates_alone(read):
    assert read("date,q\n2024/01/02,5\n", dayfirst=True).index[0] == pd.Timestamp("2024-01-02")


@pytest.mark.parametrize(
    ("dates", "options", "message"),
    [
        (["2023-02-28", "2023-02-29"], {}, "line 3"),
        (["2023-02-30", "2023-03-01", "2023-03-02"], {}, "line 2"),
        (["2023-02-28 10:00", "2023-02-28 10:75"], {}, "line 3"),
        (["13/01/2024", "14/01/2024", "01/15/2024"], {}, "line 4"),
        (["13/01/2024"], {"dayfirst": False}, "dayfirst=False"),
        (["10/13/43", "10/14/43"], {}, "two digits"),
        (["45292", "45293"], {}, "serial number"),
        (["2024-11-01", "2024-12-01", "13/01/2024"], {}, "swapped"),
    ],
)
def test_a_bad_date_is_explained(read, dates, options, message):
    with pytest.raises(ValueError, match=message):
        read("date,flow\n" + "".join(f"{date},5\n" for date in dates), **options)


def test_dated_peaks_stay_one_a_year(read):
    peaks = read("date,peak\n1926-04-10,577\n1927-01-31,640\n1927-12-02,635\n1929-04-02,380\n")
    assert annual_maxima(peaks).tolist() == [577, 640, 635, 380]
