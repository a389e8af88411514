"""The headings, units and rows of a table by duration. The depths are simulated.

What is expected is what the text says, or the fit of the same numbers under plain headings.
"""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from gevstats import annual_maxima, fit_durations
from gevstats._record.durations import as_heading
from tests.support import simulated, warns_of

YEARS = pd.RangeIndex(1991, 2021, name="year")
HOUR = pd.Series(simulated(kappa=-0.1, size=30, loc=20, scale=6), YEARS)
DEPTHS = pd.DataFrame({"1h": HOUR, "24h": 3 * HOUR})
RATES = DEPTHS / [1, 24]
PARAMS = fit_durations(DEPTHS).at("24h").params


def headed(table, first, second=None):
    return table.set_axis([f"1h{first}", f"24h{first if second is None else second}"], axis=1)


def with_attrs(table, **attrs):
    table = table.copy()
    table.attrs = attrs
    return table


def with_row(table, row, **reading):
    head, *rows = table.to_csv().splitlines()
    return pd.read_csv(io.StringIO("\n".join([head, row, *rows])), **reading)


def unit_of(table, **options):
    curves = fit_durations(table, **options)
    assert_allclose(curves.at("24h").params, PARAMS)
    return curves._model.units


@pytest.mark.parametrize(
    ("text", "minutes", "spelling", "remarks"),
    [
        ("1h_mm", 60, "1h", ("mm",)),
        ("10mns", 10, "10mns", ()),
        ("1ora", 60, "1ora", ()),
        ("6 Ore mm", 360, "6 Ore", ("mm",)),
        ("0,5 h", 30, "0,5 h", ()),
        ("0,125 h", 7.5, "0,125 h", ()),
        ("15'", 15, "15'", ()),
        ("10 Min.", 10, "10 Min", ()),
        ("2 Tage", 2880, "2 Tage", ()),
        ("72h (max) [in]", 4320, "72h", ("max", "in")),
        ("1h30min, mm/h", 90, "1h30min", ("mm/h",)),
        ("1h 0.1mm", 60, "1h", ("0.1mm",)),
        ("5 (min)", 5, "5min", ()),
        ("1h (l/(s ha))", 60, "1h", ("l/(s ha)",)),
        (pd.Timedelta("72h"), 4320, "3D", ()),
    ],
)
def test_a_heading_is_read(text, minutes, spelling, remarks):
    assert as_heading(text) == (minutes, spelling, remarks)


@pytest.mark.parametrize(
    "text", ["1,440 min", "5 m", "1h30m", "1h_flag", "2 months", "100-year", "mm", "0h", -5, np.nan]
)
def test_a_doubtful_heading_is_refused(text):
    with pytest.raises(ValueError, match="is no duration"):
        as_heading(text, "min")


def test_the_spellings_are_kept():
    curves = fit_durations({"72h_mm": 3 * HOUR, 100: HOUR, "2h": np.nan * HOUR}, unit="min")
    assert pickle.loads(pickle.dumps(curves))._model.table.spellings == ("100min", "72h")


@pytest.mark.parametrize(
    ("table", "units"),
    [
        (headed(DEPTHS, "_mm"), "mm"),
        (headed(DEPTHS, " (in)", " [inches]"), "in"),
        (headed(DEPTHS, " (mm)", " (kg m-2)"), "mm"),
        (headed(DEPTHS, " (mm/h)", " (mm/day)"), "mm"),
        (headed(DEPTHS, " (tenths of mm)", " (0.1 mm)"), "tenths of mm"),
        (headed(DEPTHS, " (max)"), None),
        (with_attrs(headed(DEPTHS, " (max)"), units="mm"), "mm"),
        (with_attrs(headed(DEPTHS, " (in)"), units="mm"), "in"),
        (with_attrs(DEPTHS, units="points"), "points"),
        (with_attrs(DEPTHS, column_units={"1h": "cm", "24h": "cm"}), "cm"),
        (with_row(DEPTHS, ",mm,mm"), "mm"),
        (with_row(DEPTHS, "-,(mm),[mm]"), "mm"),
        (with_row(DEPTHS, ",mm,mm", index_col=0), "mm"),
        (with_row(DEPTHS, "unit,mm,", index_col=0), "mm"),
    ],
)
def test_a_stated_unit_is_the_results(table, units):
    assert unit_of(table) == units
    assert fit_durations(table)._model.own_record.years.tolist() == list(YEARS)


@pytest.mark.parametrize(
    ("rate", "units"),
    [
        ("mm/h", "mm"),
        ("in/hr", "in"),
        ("mm h\u207b\xb9", "mm"),
        ("mm_h", "mm"),
        ("mm/ora", "mm"),
        ("inches per hour", "inches"),
        ("intensity in mm/h", "mm"),
        ("kg m-2 h-1", "kg m-2"),
    ],
)
def test_a_depth_per_hour_is_an_intensity(rate, units):
    assert unit_of(headed(RATES, f" ({rate})"), intensity=True) == units
    assert unit_of(with_attrs(RATES, units=rate), intensity=True) == units


@pytest.mark.parametrize(
    "rate", ["l/(s\xb7ha)", "l/s*ha", "lps/ha", "mm/min", "mm/24h", "kg m-2 s-1", "m3/h", "cfs"]
)
def test_any_other_rate_is_refused(rate):
    for table in (
        headed(RATES, f" [{rate}]"),
        with_row(RATES, f",{rate},{rate}"),
        with_attrs(RATES, units=rate),
        with_attrs(RATES, column_units={"24h": rate}),
    ):
        with pytest.raises(ValueError, match="must be per hour"):
            fit_durations(table, intensity=True)


@pytest.mark.parametrize(
    "table",
    [
        headed(DEPTHS, "_mm", "_in"),
        headed(DEPTHS, " (mm)", " (1/10 mm)"),
        headed(DEPTHS, " (mm)", " (mm/h)"),
        with_row(DEPTHS, ",mm,cm"),
        with_row(headed(DEPTHS, "_in"), ",mm,mm"),
        with_attrs(DEPTHS, column_units={"1h": "mm", "24h": "in"}),
        {"1h": with_attrs(HOUR, units="mm"), "24h": with_attrs(3 * HOUR, units="in")},
    ],
)
def test_mixed_units_are_refused(table):
    with pytest.raises(ValueError, match="mixes units"):
        fit_durations(table)


def test_what_is_not_understood_is_questioned():
    with warns_of("intensity_not_per_hour"):
        assert unit_of(headed(RATES, " (lsha)"), intensity=True) is None
    with warns_of("intensity_not_per_hour"):
        assert unit_of(headed(RATES, " (mm)"), intensity=True) == "mm"
    with warns_of("unit_not_understood"):
        assert unit_of(headed(DEPTHS, " (mm)", " (points)")) is None
    with warns_of("unit_not_understood"):
        assert unit_of(headed(DEPTHS, " (mm/min)")) is None


def test_means_of_hourly_depths_are_intensities():
    hours = pd.date_range("2001", "2013", freq="h", inclusive="left")
    rain = pd.Series(np.random.default_rng(0).exponential(2, hours.size), hours)
    means = annual_maxima(with_attrs(rain, units="mm"), window=["1h", "6h"])
    assert fit_durations(means, intensity=True, fkappa=0)._model.units == "mm"


def test_marks_for_no_value_are_no_row_of_units():
    with pytest.raises((TypeError, ValueError), match="Duration 1h"):
        fit_durations(with_row(DEPTHS, ",M,M", index_col=0))


PERIODS = np.array([2, 5, 10, 25, 50, 100, 200, 500, 1000])
PUBLISHED = pd.DataFrame(np.outer(50 + 18 * np.log(PERIODS), [0.45, 1]), PERIODS, ["1h", "24h"])


@pytest.mark.parametrize(
    "table",
    [
        PUBLISHED,
        PUBLISHED.iloc[:5],
        PUBLISHED.sample(frac=1, random_state=0),
        PUBLISHED.rename_axis("years"),
        PUBLISHED.rename_axis("T").reset_index(),
        PUBLISHED.rename_axis("year").reset_index().to_dict("list"),
        PUBLISHED.set_axis([f"1 in {period}" for period in PERIODS]),
        PUBLISHED.set_axis([f"{100 / period:g}%" for period in PERIODS]),
        PUBLISHED.T,
    ],
)
def test_depths_by_return_period_are_refused(table):
    with pytest.raises(ValueError, match=r"return periods.*from_quantiles"):
        fit_durations(table, unit="min")


def test_without_labels_they_are_questioned():
    for table in (PUBLISHED.reset_index(drop=True), PUBLISHED[::-1].to_dict("list")):
        with warns_of("rows_like_return_periods"):
            fit_durations(table, fkappa=0)


def test_ranked_maxima_are_no_published_table():
    ranked = DEPTHS.sort_values("1h", ascending=False)
    weibull_periods = 31 / np.arange(1, 31)
    assert unit_of(ranked) is None
    assert unit_of(ranked.set_axis(weibull_periods)) is None
