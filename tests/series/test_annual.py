import datetime
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_series_equal

from gevstats import RecordWarning, annual_maxima, annual_minima, read_record
from tests.series.support import filled_by_hand, warns_of


def record(start="2019", end="2022", freq="D", tz=None, seed=0):
    index = pd.date_range(start, end, freq=freq, tz=tz, inclusive="left")
    return pd.Series(np.random.default_rng(seed).gamma(2, 50, len(index)), index, name="flow")


def test_tippecanoe_gives_the_reference_low_flows(data_dir):
    flow = read_record(data_dir / "raw/usgs_03331500_tippecanoe_daily.rdb")
    with warns_of("flagged_extreme"):
        lows = annual_minima(flow, window=7, year_start=4).dropna()
    expected = pd.read_csv(data_dir / "series/min_tippecanoe_7day_flow.csv", index_col="year")
    assert_array_equal(lows.index, expected.index)
    assert_allclose(lows, expected.iloc[:, 0], atol=5e-4, rtol=0)


@given(
    window=st.integers(1, 40),
    year_start=st.integers(1, 12),
    statistic=st.sampled_from(["mean", "sum"]),
    min_coverage=st.sampled_from([0, 0.5, 0.97]),
    seed=st.integers(0, 1000),
)
def test_agrees_with_pandas_on_a_shuffled_record_with_gaps(
    window, year_start, statistic, min_coverage, seed
):
    full = record(seed=seed)
    rng = np.random.default_rng(seed)
    full.iloc[rng.integers(1, len(full) - 1, 30)] = np.nan
    expected = {}
    for year in range(2019 if year_start == 1 else 2018, 2022):
        days = pd.date_range(f"{year}-{year_start}", f"{year + 1}-{year_start}", inclusive="left")
        block = full.reindex(days)
        enough = block.notna().mean() >= min_coverage
        windows = filled_by_hand(block, 1).rolling(window)
        expected[year] = windows.agg(statistic).max() if enough else np.nan
    shuffled = full.dropna().sample(frac=1, random_state=seed)
    options = {
        "window": window,
        "year_start": year_start,
        "statistic": statistic,
        "min_coverage": min_coverage,
    }
    with warnings.catch_warnings(record=True, action="always") as caught:
        maxima = annual_maxima(shuffled, **options)
    names = {warning.message.name for warning in caught}
    assert names <= {"years_left_out", "extreme_left_out", "extremes_at_turn_of_year"}
    assert "years_left_out" in names or not maxima[1:-1].hasnans
    assert len(names) == len(caught)
    assert_series_equal(maxima, pd.Series(expected, name="flow").rename_axis("year"))
    with warnings.catch_warnings(action="ignore", category=RecordWarning):
        assert_series_equal(annual_minima(-full, **options), -maxima)


def test_no_window_spans_the_turn_of_a_year():
    rain = record() * 0
    rain["2019-12-31":"2020-01-01"] = 10
    with pytest.warns(RecordWarning, match="across 1 January, when the year turns, has 20"):
        assert annual_maxima(rain, window=2, statistic="sum").tolist() == [10, 10, 0]


def test_a_dry_week_is_exactly_zero():
    flow = record() * 1e6 / 3
    flow["2020-08-01":"2020-08-07"] = 0
    assert annual_minima(flow, window=7)[2020] == 0


def test_a_leap_year_needs_its_leap_day():
    with warns_of("years_left_out", "extreme_left_out") as texts:
        maxima = annual_maxima(record().drop(pd.Timestamp("2020-02-29")))
    assert re.match(r"1 of 3 years.*: 2020\. Pass min_coverage='auto'", texts["years_left_out"])
    assert maxima.isna().tolist() == [False, True, False]


def test_absent_years_are_listed_and_stay_as_nan():
    flow = pd.concat([record("2000", "2001"), record("2005", "2006")])
    with pytest.warns(RecordWarning, match="2001-2004"):
        assert annual_maxima(flow).isna().tolist() == [False, True, True, True, True, False]


@pytest.mark.parametrize("tz", [None, "America/New_York", "Australia/Lord_Howe", "Asia/Kolkata"])
@pytest.mark.parametrize(("freq", "window", "steps"), [("30min", "6h", 12), ("D", "3D", 3)])
def test_years_follow_the_local_clock(tz, freq, window, steps):
    flow = record("2019-04", "2021-04", freq, tz)
    water_year = flow.index.year - (flow.index.month < 4)
    expected = flow.groupby(water_year).agg(lambda year: year.rolling(steps).mean().max())
    assert_allclose(annual_maxima(flow, window=window, year_start=4), expected)


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
def test_the_resolution_of_the_index_does_not_matter(unit):
    flow = record("2019-01-01 00:30", "2020", "h")
    coarse = flow.set_axis(flow.index.as_unit(unit))
    assert_allclose(annual_maxima(coarse, window="90min 30min"), flow.rolling(2).mean().max())


@pytest.mark.parametrize(
    "window", ["2", "2d", "2D", "48H", "2 days", np.int64(2), datetime.timedelta(2)]
)
def test_spellings_of_a_window(window):
    assert_series_equal(annual_maxima(record(), window=window), annual_maxima(record(), window=2))


@pytest.mark.parametrize(
    "index",
    [
        lambda days: days.to_period(),
        lambda days: days.date,
        lambda days: days + pd.to_timedelta(7 + np.arange(len(days)) % 3, unit="h"),
    ],
    ids=["periods", "dates", "readings at varying hours"],
)
def test_other_daily_indexes(index):
    flow = record()
    result = annual_maxima(flow.set_axis(index(flow.index)), window=3)
    assert_series_equal(result, annual_maxima(flow, window=3))


@pytest.mark.filterwarnings("ignore:.*extremes_at_turn_of_year")
def test_monthly_values():
    flow = record(freq="MS")
    by_year = flow.to_numpy().reshape(3, 12)
    expected = (by_year[:, 1:] + by_year[:, :-1]).max(axis=1)
    assert_allclose(annual_maxima(flow, window=2, statistic="sum"), expected)


def test_uneven_times_allow_no_window():
    flow = record("2019", "2020", "h")
    flow[pd.Timestamp("2019-05-01 10:20")] = 5000
    with pytest.warns(RecordWarning, match="2019-05-01 10:20"):
        assert annual_maxima(flow).tolist() == [5000]
    for options in ({"window": 2}, {"statistic": "sum"}):
        with pytest.raises(ValueError, match=r"2019-05-01 10:20.*Resample"):
            annual_maxima(flow, **options)


def test_repeated_times_must_agree():
    flow = record()
    repeats = pd.concat([flow, flow[:40], flow[50:60] * np.nan])
    assert_series_equal(annual_minima(repeats, window=7), annual_minima(flow, window=7))
    with pytest.raises(ValueError, match="2019-01-02, 2019-01-03"):
        annual_minima(pd.concat([flow, flow[1:3] + 1]))


def test_one_value_a_year_is_not_blocked_again():
    peaks = pd.Series([4.0, np.nan, 2.0, 3.0], pd.Index([1926, 1927, 1927, 1929], name="year"))
    assert_series_equal(annual_maxima(peaks), peaks)
    for option in ("window", "year_start"):
        with pytest.raises(ValueError, match=f"already one value a year, so {option}=7"):
            annual_minima(peaks, **{option: 7})


@given(st.integers(0, 364), st.integers(0, 1000))
def test_dated_peaks_are_one_a_year_whatever_day_the_year_starts(start, seed):
    rng = np.random.default_rng(seed)
    days = pd.to_timedelta(start + rng.integers(0, 363, 40), unit="D")
    peaks = pd.Series(rng.gamma(9, 50, 40), pd.date_range("1950", periods=40, freq="YS") + days)
    maxima = annual_maxima(peaks)
    assert_array_equal(maxima, peaks)
    assert (np.diff(maxima.index) == 1).all() and maxima.index[0] in (1950, 1951)


def test_year_start_labels_dated_peaks():
    dates = pd.to_datetime(["1926-04-10", "1927-01-31", "1927-12-02", "1929-04-02"])
    peaks = pd.Series([4.0, 5.0, 2.0, 3.0], dates)
    assert annual_maxima(peaks).index.tolist() == [1926, 1927, 1928, 1929]
    assert annual_maxima(peaks, year_start=10).index.tolist() == [1925, 1926, 1927, 1928]
    with pytest.warns(RecordWarning, match="more than once: 1926"):
        annual_maxima(peaks, year_start=4)


@pytest.mark.parametrize(("extremes", "sign"), [(annual_maxima, 1), (annual_minima, -1)])
@given(lost=st.integers(1, 360))
def test_the_coverage_that_is_quoted_keeps_the_flood(extremes, sign, lost):
    flow = record()
    flow["2020-12-31"] = 5000
    flow.iloc[365 : 365 + lost] = np.nan
    with warns_of("years_left_out", "extreme_left_out") as texts:
        extremes(sign * flow)
    example = rf"{sign * 5000} in 2020 \(min_coverage=([\d.]+) keeps it"
    quoted = re.search(example, texts["extreme_left_out"])[1]
    assert extremes(sign * flow, min_coverage=float(quoted))[2020] == sign * 5000


@pytest.mark.parametrize(("freq", "window"), [("15min", "1h"), ("h", 6), ("D", "3D")])
def test_a_record_of_wet_steps_only(freq, window):
    rain = record(freq=freq).where(lambda depth: depth > 250, 0)
    rain.iloc[[40, 41]], rain.iloc[-5] = 300, np.nan
    options = {"window": window, "statistic": "sum", "min_coverage": 0.9}
    wet = rain[rain != 0]
    assert_series_equal(
        annual_maxima(wet, absent="zero", **options), annual_maxima(rain, **options)
    )
    with pytest.warns(RecordWarning, match="2021"):
        assert annual_maxima(wet, absent="zero").isna().tolist() == [False, False, True]
    with pytest.warns(RecordWarning, match="absent='zero'"):
        annual_maxima(wet, min_coverage=0)
    with pytest.warns(RecordWarning, match="366 days on end in 2020"):
        annual_maxima(wet[wet.index.year != 2020], absent="zero", **options)


def test_the_record_is_not_changed():
    flow = record()[::-1].astype("Float64")
    flow.iloc[3] = pd.NA
    before = flow.copy()
    annual_maxima(flow, window=3, min_coverage=0.9)
    assert_series_equal(flow, before)


@pytest.mark.parametrize(
    ("option", "value"),
    [
        *[("window", each) for each in (0, -1, 2.5, True, None, "6h", "36h", "1M", "x", "", 400)],
        ("statistic", "median"),
        *[("year_start", each) for each in (0, 13, "April", 4.5)],
        *[("min_coverage", each) for each in (90, -0.1, np.nan, "all")],
    ],
)
def test_a_bad_option_is_named(option, value):
    with pytest.raises((ValueError, TypeError), match=f"{option}="):
        annual_maxima(record(), **{option: value})


@pytest.mark.parametrize(
    ("spoil", "error", "message"),
    [
        (lambda flow: flow.to_numpy(), TypeError, "must be a pandas Series"),
        (lambda flow: flow.reset_index(drop=True), TypeError, "no dates"),
        (lambda flow: flow.astype(str), TypeError, "to_numeric"),
        (lambda flow: flow + 1j, TypeError, "complex"),
        (lambda flow: flow[:0], ValueError, "empty"),
        (lambda flow: flow[:1], ValueError, "only one date"),
        (lambda flow: flow.set_axis([pd.NaT, *flow.index[1:]]), ValueError, "NaT"),
        (lambda flow: flow.mask(flow.index == "2020-03-01", np.inf), ValueError, "2020-03-01"),
        (lambda flow: flow.mask(flow.index == "2020-03-01", -9999), ValueError, "-9999 at 2020"),
    ],
)
def test_a_bad_record_is_refused(spoil, error, message):
    with pytest.raises(error, match=message):
        annual_minima(spoil(record()))


def test_an_outage_in_a_record_of_wet_days():
    wet = record("2010", "2020").loc[lambda depth: depth > 100]
    with pytest.warns(RecordWarning, match="days on end in 2012,"):
        annual_maxima(wet.drop(wet["2012-02":"2012-11"].index), absent="zero")


def test_tips_in_the_same_minute():
    tips = pd.Series(0.2, pd.to_datetime(["2001-03-01 10:01", *["2001-03-01 10:02"] * 3]))
    options = {"absent": "zero", "window": "1h", "statistic": "sum"}
    with pytest.warns(RecordWarning, match="2 rows repeat a time"):
        annual_maxima(tips, **options)
    assert_allclose(annual_maxima(tips.groupby(level=0).sum(), **options), 0.8)


def test_each_window_has_warnings_of_its_own():
    flow = record()
    flow["2019-12-30":"2020-01-02"] = [700, 720, 710, 690]
    flow["2020-06":"2020-12"] = np.nan
    with warns_of("years_left_out", "extremes_at_turn_of_year") as texts:
        annual_maxima(flow, window=[1, 4], min_coverage=0.5)
    assert texts["years_left_out"].startswith("1 of 3 years left out")
    assert texts["extremes_at_turn_of_year"].startswith("For 4D: A window across")
