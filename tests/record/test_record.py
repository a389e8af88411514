"""Every route has the same idea of a record: its years, its codes and its dry years."""

import datetime
import warnings
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from gevstats import (
    FitWarning,
    RecordWarning,
    analyze,
    annual_maxima,
    compare,
    genextreme_kappa,
    gevmin,
    screen,
)
from tests.support import FLOODS, both, fit_warnings_ignored, read_series, seeds, sign, simulated

routes = pytest.mark.parametrize(
    "route",
    [
        lambda data, **kwds: analyze(genextreme_kappa, data, **kwds),
        lambda data, **kwds: compare(genextreme_kappa, data, ["pwm"], **kwds),
        screen,
    ],
    ids=["analyze", "compare", "screen"],
)

LABELS = {
    "text": str,
    "float": float,
    "season": lambda year: f"{year}/{(year + 1) % 100:02}",
    "water year": lambda year: f"WY{year}",
    "date": lambda year: datetime.date(year, 3, 1),
    "ISO": lambda year: f"{year}-03-01",
    "day first": lambda year: f"01/03/{year}",
    "one number": lambda year: 10_000 * year + 315,
    "interval": lambda year: pd.Interval(year, year + 1),
    "period": lambda year: pd.Period(str(year), "Y-SEP"),
}


@pytest.mark.parametrize("label", LABELS.values(), ids=LABELS)
def test_a_record_newest_first_is_sorted_by_year(label):
    years = range(2003, 1979, -1)
    record = pd.Series(np.sort(FLOODS)[::-1], [label(year) for year in years])
    assert screen(record).trend.verdict == "rising trend"
    assert annual_maxima(record).sort_index().to_dict() == dict(enumerate(np.sort(FLOODS), 1980))
    assert analyze(genextreme_kappa, record.drop(record.index[5])).n_missing == 1


def test_the_tippecanoe_rises_in_either_order(data_dir):
    record = read_series(data_dir, "min_tippecanoe_7day_flow")[1]
    assert screen(record[::-1].rename(str).rename_axis(None)).trend.verdict == "rising trend"


def test_a_suspected_code_is_named_on_the_way_from_hours_to_levels():
    hours = pd.date_range("2000", "2020", freq="h", inclusive="left")
    waves = pd.Series(np.random.default_rng(0).gamma(8, 0.25, len(hours)), hours)
    waves.iloc[[1000, 50_000, 90_000]] = 99.0
    with pytest.warns(RecordWarning, match="^99 looks like a code"):
        maxima = annual_maxima(waves)
    with fit_warnings_ignored():
        assert "99 looks" in str(analyze(genextreme_kappa, maxima).return_levels())
    mended = annual_maxima(waves.mask(waves == 99), min_coverage=0.99)
    with fit_warnings_ignored():
        level = analyze(genextreme_kappa, mended).return_levels(100).estimate
    assert_allclose(level, stats.gamma.isf(0.01 / 8766, 8, scale=0.25), rtol=0.2)


@routes
@pytest.mark.parametrize("unit", [1, 1e-30, 1e22])
@pytest.mark.parametrize("fill", [9.969209968386869e36, -3.4e38])
def test_a_fill_value_is_named_in_any_units(route, unit, fill):
    with fit_warnings_ignored(), pytest.warns(RecordWarning, match=r"e\+3. looks like a code"):
        try:
            route([*(unit * FLOODS), fill])
        except ValueError as error:
            assert "No fit" in str(error)


@routes
@pytest.mark.parametrize("unit", [1e17, 1e30, 1e34, 1e150])
def test_a_record_of_huge_values_is_sound(route, unit):
    assert not any("code" in note for note in route(unit * FLOODS).notes)


def dated(length, rng, by_peak):
    """Forty years or more of blocks, each dated by its start or by a random day in it."""
    if length == 1 / 3:
        starts = np.add.outer(12 * np.arange(40), [5, 6, 7]).ravel()
        months = 1
    else:
        months = round(12 * length)
        starts = months * np.arange(max(30, round(40 / length))) + 9
    at = starts + by_peak * rng.integers(months, size=starts.size)
    return pd.to_datetime([f"{1850 + month // 12}-{month % 12 + 1}-11" for month in at])


@routes
@pytest.mark.parametrize("by_peak", [False, True])
@pytest.mark.parametrize("text", ["1/12", "1/3", "1/2", "5"])
def test_other_blocks_are_told_their_length(route, text, by_peak):
    length = float(Fraction(text))
    index = dated(length, np.random.default_rng(0), by_peak)
    record = pd.Series(simulated(size=len(index)), index)
    with pytest.warns(RecordWarning, match=f"block_years={text} to get annual"):
        route(record)
    assert not any("Missing" in note for note in route(record, block_years=length).notes)


def test_a_length_that_the_dates_deny():
    index = dated(1 / 3, np.random.default_rng(0), False)
    with pytest.warns(RecordWarning, match="block_years=1/3"):
        screen(pd.Series(simulated(size=len(index)), index), block_years=1 / 12)
    every_fifth = pd.Series(FLOODS, range(1900, 2020, 5))
    assert analyze(genextreme_kappa, every_fifth, block_years=1).n_missing == 92


@given(seeds, st.floats(0, 0.4), st.booleans())
def test_water_years_with_gaps_are_annual(seed, lost, by_peak):
    rng = np.random.default_rng(seed)
    index = dated(1, rng, by_peak)
    index = index[rng.random(len(index)) >= lost]
    with warnings.catch_warnings(action="error"):
        # Chance may take most years, or leave an extreme one alone.
        warnings.filterwarnings("ignore", "Only .* scattered years|.* stand alone in time")
        assert screen(pd.Series(simulated(size=len(index)), index)).n == len(index)


@both
@pytest.mark.parametrize("length", [1 / 12, 5])
@pytest.mark.parametrize("interval", ["fiducial", "delta", "bootstrap"])
def test_a_year_is_a_power_of_a_block(dist, length, interval):
    x = simulated(dist, size=60, loc=100)
    analysis = analyze(dist, x, block_years=length)
    levels = analysis.return_levels([2, 100], interval=interval)
    kappa, loc, scale = analysis.params
    block = stats.genextreme.cdf(sign(dist) * levels.estimate, kappa, sign(dist) * loc, scale)
    assert_allclose(block ** (1 / length), [0.5, 0.99])
    same = analyze(dist, x).return_levels(1 / (1 - block), interval=interval)
    assert_allclose([levels.low, levels.high], [same.low, same.high])
    assert_allclose(compare(dist, x, "pwm", block_years=length).levels[0, [0, -1]], levels.estimate)


@pytest.mark.parametrize("length", [0, -1, np.nan, [1, 2], 1e9])
def test_impossible_lengths(length):
    with pytest.raises(ValueError, match="such as 1/12"):
        analyze(genextreme_kappa, FLOODS, block_years=length)


def test_one_zero_year_on_the_platte(data_dir):
    record = read_series(data_dir, "min_platte_brady_1day_flow")[1]
    assert screen(record).zeros.flagged
    with pytest.warns(FitWarning, match="1 of the 52 values is zero.*zeros=True"):
        analyze(gevmin, record, "mle")
    with fit_warnings_ignored():
        level = analyze(gevmin, record, "mle", zeros=True).return_levels(10).estimate
    assert_allclose(level, 40.7, atol=0.05)


def test_zero_degrees_is_no_dry_year(data_dir):
    record = read_series(data_dir, "min_fort_collins_temperature")[1]
    assert (record == 0).any() and not screen(record).zeros.flagged
    assert not analyze(gevmin, record, "mle").notes


@pytest.mark.parametrize("spelling", ["%d/%m/%Y", "%b %Y", "%Y%m", "%Y-%m"])
def test_months_labelled_as_text_are_not_years(spelling):
    labels = pd.date_range("1990", periods=120, freq="MS").strftime(spelling)
    with pytest.warns(RecordWarning, match="block_years=1/12"):
        analyze(genextreme_kappa, pd.Series(simulated(size=120), labels))


def test_blocks_that_differ_by_season():
    months = pd.date_range("1990", periods=360, freq="MS")
    record = pd.Series(simulated(size=360), months) * np.where(months.quarter == 3, 2, 1)
    with pytest.warns(RecordWarning, match="time of year"):
        screen(record, block_years=1 / 12)
    assert screen(record[months.quarter == 3], block_years=1 / 3).n == 90


def test_overlapping_downloads():
    record = pd.Series(FLOODS, range(2000, 2024))
    with pytest.warns(RecordWarning, match="more than once: 2019-2023"):
        analyze(genextreme_kappa, pd.concat([record, record[-5:]]))
    assert "more than once: 2023" in str(
        analyze(genextreme_kappa, pd.concat([record, record[-1:]]))
    )


def test_a_code_as_a_bound():
    with pytest.warns(RecordWarning, match="-9999 looks like a code"), fit_warnings_ignored():
        analyze(genextreme_kappa, stats.CensoredData(FLOODS, left=[-9999]), "mle")


def test_undated_days_are_not_years():
    noise = simulated(size=1001)
    with pytest.warns(RecordWarning, match="each is like the last"):
        screen(noise[1:] + noise[:-1])
    assert screen(noise).n == screen(np.sort(noise)).n
