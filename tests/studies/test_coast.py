"""Peaks with a baseline, and peaks by sector. The stated values were computed apart."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from gevstats import FitWarning, RecordWarning, analyze, combine, gevmin, peaks_over, peaks_under
from gevstats import genextreme_kappa as GEV
from gevstats.__main__ import main
from tests.studies.test_peaks import FORT, real
from tests.studies.test_sites import with_unit

DAYS = pd.date_range("1961", "2020-12-31", name="date")
SURGE = pd.Series(np.random.default_rng(0).gumbel(0, 0.1, DAYS.size), DAYS, name="level")
SEA = SURGE + np.linspace(0, 0.2, DAYS.size)
MEAN_LEVEL = pd.Series((np.arange(60) + 0.5) * 0.2 / 60, range(1961, 2021))
DIRECTION = pd.Series(np.random.default_rng(1).uniform(0, 360, DAYS.size), DAYS)
WEST = DIRECTION.between(225, 315)


def test_a_linear_baseline():
    peaks = pickle.loads(pickle.dumps(peaks_over(SEA, baseline="linear")))
    baseline = peaks._record.exceedance.baseline
    assert_allclose(np.diff(baseline.at([2000, 2001])), 0.0032679, atol=1e-7)
    assert_allclose(baseline.scatter, 0.0067747, atol=1e-7)
    levels = analyze(GEV, peaks).return_levels(10)
    assert_allclose(levels.estimate, 1.0373, atol=1e-4)
    assert_allclose([levels.low[0], levels.high[0]], [0.987, 1.126], atol=0.002)
    assert any("those of 2020" in note for note in levels.notes)


@pytest.mark.parametrize(
    "baseline",
    [MEAN_LEVEL, MEAN_LEVEL.set_axis(DAYS[DAYS.is_year_start]), SEA - SURGE, 5 + MEAN_LEVEL[::-1]],
    ids=["by year", "by 1 January", "by day", "another datum"],
)
def test_the_true_baseline_gives_the_surges_at_the_last_year_s_level(baseline):
    expected = peaks_over(SURGE + MEAN_LEVEL[2020]).to_pandas()
    found = peaks_over(SEA, baseline=baseline).to_pandas()
    assert found.date.equals(expected.date)
    between_mid_years = found.date.between("1961-07-01", "2020-07-01")
    assert_allclose(found.value[between_mid_years], expected.value[between_mid_years], atol=1e-4)


def test_lows_mirror_highs():
    highs = analyze(GEV, peaks_over(SEA, baseline="linear")).return_levels(10)
    lows = analyze(gevmin, peaks_under(-SEA, baseline="linear")).return_levels(10)
    assert_allclose(lows.estimate, -highs.estimate)


@pytest.mark.filterwarnings("ignore:.*peak_beside_gap")
def test_seasonal_gaps_do_not_tilt_the_line():
    seasonal = SEA + np.cos(2 * np.pi * DAYS.month.to_numpy() / 12)
    gappy = seasonal.mask((DAYS.year < 1980) & (DAYS.month < 4))
    baseline = peaks_over(gappy, baseline="linear")._record.exceedance.baseline
    assert_allclose(np.diff(baseline.at([2000, 2001])), 0.2 / 60, rtol=0.05)


@pytest.mark.filterwarnings("ignore::gevstats.RecordWarning")
def test_an_unsteady_mean_widens_the_limits_and_is_warned_of():
    yearly = np.random.default_rng(2).normal(0, 0.15, 60)[DAYS.year - 1961]
    peaks = peaks_over(SEA + yearly, baseline="linear")
    with pytest.warns(FitWarning, match="unsteady_mean"):
        levels = analyze(GEV, peaks).return_levels(2)
    listed = peaks_over(peaks.to_pandas().value.tolist(), peaks.threshold, years=peaks.years)
    known = analyze(GEV, listed).return_levels(2)
    added = 2 * 1.645 * 2 * yearly.std() / np.sqrt(60)
    assert_allclose(levels.high - levels.low, np.hypot(known.high - known.low, added), rtol=0.1)


@pytest.mark.parametrize(
    ("record", "options", "cause"),
    [
        (SEA, {"baseline": MEAN_LEVEL[1:]}, "runs from 1962.5"),
        (SEA, {"baseline": MEAN_LEVEL[:-1]}, "to 2019.5"),
        (with_unit(SEA, "m"), {"baseline": with_unit(MEAN_LEVEL, "mm")}, "Convert"),
        (SEA, {"baseline": "cubic"}, "'linear', or a pandas Series"),
        (SEA[:1000], {"baseline": "linear"}, "needs 5 years"),
        (SEA[SEA > 0.8], {"baseline": "linear", "threshold": 0.8, "years": 60}, "ready list"),
    ],
)
def test_a_baseline_that_cannot_serve_is_refused(record, options, cause):
    with pytest.raises(ValueError, match=cause):
        peaks_over(record, **options)


def test_the_figure_has_the_record_as_measured_and_its_baseline():
    peaks = peaks_over(SEA, baseline=MEAN_LEVEL)
    lines = {line.get_label().split(",")[0]: line.get_data() for line in peaks.plot().lines}
    assert_allclose(lines["Peaks"][1], SEA[peaks.to_pandas().date])
    assert_allclose(lines["Baseline"][1], (lines["Baseline"][0] - 1961) * 0.2 / 60, atol=0.002)


def test_a_sector_keeps_the_threshold_and_the_years():
    peaks = peaks_over(SURGE, per_year=3)
    west = peaks.select(WEST[::-1])
    table = peaks.to_pandas()
    assert west.to_pandas().date.tolist() == table.date[WEST[table.date].to_numpy()].tolist()
    assert (west.threshold, west.years) == (peaks.threshold, peaks.years)
    assert_allclose(west.rate + peaks.select(~WEST).rate, peaks.rate)
    listed = peaks_over(west.to_pandas().value.tolist(), west.threshold, years=west.years)
    assert_allclose(analyze(GEV, west).params, analyze(GEV, listed).params)


@pytest.mark.filterwarnings("ignore::gevstats.RecordWarning")
def test_a_selected_season_counts_against_its_own_years():
    summer = pd.Series(DAYS.month.isin([5, 6, 7, 8, 9]), DAYS)
    peaks = peaks_over(SURGE.mask(summer & (DAYS.year <= 1990)), per_year=3)
    assert_allclose([peaks.select(summer).years, peaks.select(~summer).years], [30, 60])


def test_parts_that_share_a_peak_are_refused():
    peaks = peaks_over(SURGE, per_year=3)
    with pytest.raises(ValueError, match="both have the peak"):
        combine({"all": analyze(GEV, peaks), "west": analyze(GEV, peaks.select(WEST))})


@pytest.mark.parametrize(
    ("mask", "cause"),
    [
        (WEST[:"2000"], "no single value"),
        (WEST.astype("boolean").mask(SURGE > 0.9), "no single value"),
        (WEST.tz_localize("UTC"), "time zone"),
        (WEST.to_numpy(), "indexed by time"),
        (DIRECTION, "True or False"),
        (DIRECTION < 1, "Widen"),
    ],
)
def test_a_mask_that_cannot_be_matched_is_refused(mask, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        peaks_over(SURGE).select(mask)


def test_a_masked_record_is_told_of_select():
    with pytest.warns(RecordWarning) as caught:
        peaks_over(SURGE.where(WEST))
    assert any("peaks.select" in str(warning.message) for warning in caught)
    with pytest.warns(RecordWarning) as caught:
        peaks_over(SURGE.where(DAYS.day_of_week < 5))
    assert "record_looks_masked" not in [warning.message.name for warning in caught]


@pytest.mark.filterwarnings("ignore::gevstats.RecordWarning")
def test_fort_collins_by_season(data_dir):
    seasons = {"summer": range(4, 10), "winter": [10, 11, 12, 1, 2, 3]}
    parts = {
        name: analyze(GEV, real(data_dir, FORT, months=months)) for name, months in seasons.items()
    }
    levels = combine(parts).return_levels(100, predictive=True)
    assert_allclose(levels.estimate, 4.3413, atol=1e-4)
    assert_allclose([levels.low, levels.high, levels.predictive], [[3.654], [5.877], [4.536]], 0.01)


def test_the_command_takes_a_baseline_and_a_rise(tmp_path, capsys):
    SEA.to_csv(tmp_path / "sea.csv")
    flags = f"--baseline linear --rise 0.5:0.15 --return-periods 100 --report {tmp_path}/a.html"
    assert main(["maxima", str(tmp_path / "sea.csv"), *flags.split(), "--format", "json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    today = analyze(GEV, peaks_over(SEA, baseline="linear"))
    expected = today.shifted(stats.norm(0.5, 0.15)).return_levels(100).to_pandas()
    assert_allclose(pd.DataFrame(printed["levels"]), expected, rtol=1e-6)
    assert (printed["baseline_year"], printed["rise"]) == (2020, 0.5)
    page = (tmp_path / "a.html").read_text()
    assert "those of 2020" in page and "shifted by 0.5" in page
