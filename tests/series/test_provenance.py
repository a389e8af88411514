"""What annual extremes carry to the fit: their tail, label, unit, dates and warnings."""

import io
import json

import dask.array
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from gevstats import (
    RecordWarning,
    analyze,
    annual_maxima,
    annual_minima,
    fit_grid,
    gevmin,
    read_record,
    regress,
    with_history,
)
from gevstats import genextreme_kappa as GEV
from tests.series.support import warns_of
from tests.support import simulated

DAYS = pd.date_range("1981", "2020-12-31")
FLOW = pd.Series(np.random.default_rng(0).gamma(9, 5, len(DAYS)), DAYS)
HOURS = pd.date_range("2001", "2013", freq="h", inclusive="left")
RAIN = pd.Series(np.random.default_rng(0).exponential(1, len(HOURS)), HOURS)
RAIN *= np.random.default_rng(1).random(len(HOURS)) < 0.08


def as_array(series, **attrs):
    return series.rename_axis("time").to_xarray().assign_attrs(attrs)


CONTAINERS = pytest.mark.parametrize("held", [lambda x: x, pd.Series.to_frame, as_array])


def status(dist, annual):
    found = fit_grid(dist, annual, "year").status
    return found.flag_meanings.split()[found.values]


@CONTAINERS
def test_labels(held):
    whole = held(FLOW["1981-10":"2020-09"])
    start, end = (annual_maxima(whole, year_start=10, label=each) for each in (None, "end"))
    assert_allclose(start, end)
    assert list(getattr(end, "year", getattr(end, "index", None))) == list(range(1982, 2021))


def test_a_label_or_a_shift_settles_the_join():
    index, winters = (
        pd.Series(np.arange(41) % 5.0, range(1981, 2022), name="nao"),
        FLOW["1981-12":"2020-02"],
    )
    season = {"months": [12, 1, 2], "year_start": 12}
    unlabelled = annual_maxima(winters, **season)
    with pytest.warns(RecordWarning, match="label='end'"):
        regress(GEV, unlabelled, index, loc="nao")
    shifted = regress(GEV, unlabelled.set_axis(unlabelled.index + 1), index, loc="nao")
    labelled = regress(GEV, annual_maxima(winters, **season, label="end"), index, loc="nao")
    assert labelled.coefficients == shifted.coefficients
    regress(GEV, annual_maxima(winters, **season, label="start"), index, loc="nao")
    regress(GEV, unlabelled, loc="year")


@CONTAINERS
def test_minima_fitted_as_maxima_warn_unless_negated(held):
    lows = annual_minima(held(FLOW))
    with pytest.warns(RecordWarning, match="use gevmin"):
        analyze(GEV, lows[5:], "mps")
    for negated in (-lows, 100 - lows, -lows[5:]):
        analyze(GEV, negated, "mps")


def test_attributes_are_plain():
    highs, lows = annual_maxima(FLOW, window=3), annual_minima(FLOW)
    assert pd.concat([highs, lows], axis=1).shape == (40, 2)
    assert all(isinstance(value, str) for value in highs.attrs.values())
    dates = json.loads(lows.attrs["annual_extremes"])["dates"]
    assert dates["1990"][0] == str(FLOW["1990"].idxmin().date())
    first = pd.Timestamp(json.loads(highs.attrs["annual_extremes"])["dates"]["1990"][0])
    assert_allclose(FLOW[first:][:3].mean(), highs[1990])


@CONTAINERS
def test_a_record_of_winters_is_told_how_to_keep_them_whole(held):
    winters = held(FLOW["1981-11":"2020-03"][lambda x: x.index.month.isin([11, 12, 1, 2, 3])])
    for share, left_out in [(1, ["years_left_out"]), (0.4, [])]:
        with warns_of("only_some_months", *left_out) as texts:
            annual_minima(winters, min_coverage=share)
        assert "months=[11, 12, 1, 2, 3] and year_start=11" in texts["only_some_months"]
    assert len(annual_minima(winters, months=[11, 12, 1, 2, 3], year_start=11)) == 39


@pytest.mark.parametrize(
    ("units", "summed"), [("mm/h", "mm"), ("mm hr-1", "mm"), ("mm", "mm"), ("kg m-2", "kg m-2")]
)
def test_a_sum_of_amounts_or_of_hourly_rates(units, summed):
    assert annual_maxima(as_array(RAIN, units=units), window=6, statistic="sum").units == summed


@pytest.mark.parametrize("units", ["kg m-2 s-1", "mm/day", "cfs", "m3/s", "cubic feet per second"])
def test_a_sum_of_other_rates_has_no_unit(units):
    with pytest.warns(RecordWarning, match="a rate"):
        found = annual_maxima(
            as_array(RAIN, units=units, standard_name="flux"), window=6, statistic="sum"
        )
    assert not {"units", "standard_name"} & set(found.attrs)


@CONTAINERS
def test_running_totals(held):
    totals = RAIN.groupby(HOURS.floor("D")).cumsum()
    with pytest.warns(RecordWarning, match="running totals"):
        annual_maxima(held(totals), window="24h", statistic="sum")
    assert (
        status(GEV, annual_maxima(as_array(totals).chunk(), window=24, statistic="sum"))
        == "running_totals"
    )
    spread = RAIN.groupby(HOURS.floor("D")).transform("mean")
    annual_maxima(held(spread), window="24h", statistic="sum")


def test_lazy_blocks_carry_their_statuses():
    coded = as_array((FLOW / 3 - 10).mask(DAYS == "1990-05-05", -99.9))
    assert status(gevmin, annual_minima(coded.chunk(), window=7)) == "code_for_no_value"
    invalid = as_array(FLOW, valid_range=np.array([0, FLOW.max() - 1]))
    assert status(GEV, annual_maxima(invalid.chunk())) == "outside_valid_range"
    with pytest.warns(RecordWarning, match="valid_range"):
        annual_maxima(invalid)
    assert status(GEV, annual_maxima(as_array(FLOW).chunk())) == "ok"


def test_a_valid_range_that_is_packed_or_stale():
    packed = as_array(FLOW, valid_range=np.array([0, 1000], "i2"))
    packed.encoding = {"scale_factor": 0.1}
    with pytest.warns(RecordWarning, match="0 to 100,"):
        annual_maxima(packed)
    annual_maxima(as_array(FLOW, valid_range=[150.0, 350.0]))


@pytest.mark.parametrize("days", [[500], [500, 2500, 4500], range(100, 14000, 300)])
def test_a_code_on_no_list(days):
    rain = FLOW.round(1)
    rain.iloc[list(days)] = 888
    with pytest.warns(RecordWarning, match="888"):
        annual = annual_maxima(rain)
    if len(days) < 20:
        assert any("888" in note for note in analyze(GEV, annual, fkappa=0).notes)


def test_a_far_value_warns_once_from_the_file_to_the_fit():
    flow = FLOW.round(1).rename("flow").rename_axis("date")
    flow["1990-05-05"] = 8888
    with warns_of("value_far_from_rest") as texts:
        annual = annual_maxima(read_record(io.StringIO(flow.to_csv())))
        analysis = analyze(GEV, annual, "mps", fkappa=0)
    assert "8888" in texts["value_far_from_rest"]
    assert any(note.name == "value_far_from_rest" and "8888" in note for note in analysis.notes)

    annual[2005] = 7000
    with warns_of("value_far_from_rest") as texts:
        analyze(GEV, annual, "mps", fkappa=0)
    assert "7000" in texts["value_far_from_rest"]


@pytest.mark.parametrize(
    ("units", "times"),
    [
        ("months since 1850-01-01", np.arange(1560.5, 2040)),
        ("days since 1980-01-01", np.arange(14610)),
    ],
)
def test_times_that_were_not_decoded(units, times):
    values = xr.DataArray(simulated(size=times.size), {"time": ("time", times, {"units": units})})
    assert annual_maxima(values).year.values.tolist() == list(range(1980, 2020))


def test_text_labels_with_the_month_first():
    months = pd.date_range("2000", "2009-12-01", freq="MS")
    record = pd.Series(1.0 * months.month, months.strftime("%m/%d/%Y"))
    assert (annual_maxima(record, months=[1, 2, 3]) == 3).all()


def test_chunks_suit_zarr_and_curvilinear_coordinates():
    lat = (("y", "x"), dask.array.ones((412, 424), chunks=-1))
    daily = xr.DataArray(
        dask.array.ones((len(DAYS), 412, 424), chunks=(3653, 100, 100)),
        {"time": DAYS, "lat": lat},
        ("time", "y", "x"),
    )
    annual = annual_maxima(daily)
    assert all(len(set(sizes[:-1])) <= 1 and sizes[-1] <= sizes[0] for sizes in annual.chunks)
    assert fit_grid(GEV, annual, "year").kappa.chunks


def test_quantiles_by_recurrence_interval():
    depths, ari = [1.5, 2.1, 3.3], np.array([0.5, 5, 50])
    assert_allclose(GEV.cdf(depths, *GEV.from_quantiles(depths, ari=ari)), np.exp(-1 / ari))


def test_old_floods_in_a_file():
    rows = {1824: 1450, 1882: 1300, 1910: 1520} | dict(
        enumerate(10 * annual_maxima(FLOW).round(), 1981)
    )
    text = "Year,Peak\n" + "".join(f"{year},{peak}\n" for year, peak in rows.items())
    with pytest.warns(RecordWarning, match=r"1824, 1882, 1910 stand alone.*with_history"):
        analyze(GEV, record := read_record(io.StringIO(text)))
    history = with_history(GEV, record, thresholds=[(1800, 1980, 1200)])
    assert "Historic events: 3" in str(history)


def test_historic_rows(data_dir):
    """The level is that which the file's notes give."""
    record = read_record(data_dir.parent / "layouts" / "historic_rows.csv")
    with pytest.warns(RecordWarning, match="1824, 1882, 1910, 1947 stand alone"):
        analyze(GEV, record)
    fitted = analyze(GEV, with_history(GEV, record, thresholds=[(1800, 1980, 1200)]), "mle")
    assert_allclose(fitted.distribution.return_level(100), 1334, atol=0.5)


def test_the_remedy_for_storms_works():
    storms = annual_maxima(FLOW).nlargest(15)
    with pytest.warns(RecordWarning, match="scattered years"):
        analyze(GEV, storms, "mps")
    fitted = analyze(
        GEV,
        with_history(GEV, storms, thresholds=[(1981, 2020, storms.min() - 0.1)]),
        "mle",
        fkappa=0,
    )
    assert fitted.n == 40 and len(fitted.plot().axes) == 4


def test_lazy_statuses_reach_one_record_and_stay_with_their_variable():
    clean = as_array(FLOW / 3 - 10)
    both = xr.Dataset({"clean": clean, "coded": clean.where(DAYS != "1990-05-05", -99.9)}).chunk()
    annual = both.map(annual_maxima, window=5)
    assert [status(GEV, annual[name]) for name in both] == ["ok", "code_for_no_value"]
    assert status(GEV, annual.clean + annual.coded) == "code_for_no_value"
    with pytest.warns(RecordWarning, match=r"lazy blocks.*99.9"):
        analyze(GEV, annual.coded)


def test_lazy_blocks_say_when_the_record_year_is_left_out():
    failing = as_array(FLOW.mask(FLOW.idxmax() + pd.Timedelta("1D") == DAYS))
    assert status(GEV, annual_maxima(failing.chunk())) == "extreme_left_out"
