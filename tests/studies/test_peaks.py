"""Peaks over a threshold.

The real records' fits agree with scipy and R's evd, and their limits with two separate methods.
"""

import json
import pickle
import re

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
    compare,
    gevmin,
    peaks_over,
    peaks_under,
    pool_sites,
    read_record,
    regress,
    screen,
    with_history,
)
from gevstats import genextreme_kappa as GEV
from gevstats.__main__ import main
from tests.series.support import filled_by_hand
from tests.support import fit_warnings_ignored, seeds, warns_of

DAYS = pd.date_range("1991", "2020-12-31")
RAIN = pd.Series(np.random.default_rng(3).exponential(6, len(DAYS)), DAYS, name="rain")
LIST = stats.genpareto.rvs(0.1, 30, 8, size=60, random_state=0)
COLES, FORT = "southwest_england_daily_rain", "fort_collins_wet_days"
ALL, DAILY = {"threshold": 30, "separation": 0}, {"threshold": 0.395, "separation": "1D"}


def real(data_dir, name, **options):
    record = read_record(data_dir / "daily" / f"{name}.csv")
    return peaks_over(record, absent="zero" if name == FORT else "missing", **options)


@pytest.mark.parametrize(
    ("name", "options", "method", "peaks", "fit", "limits"),
    [
        (COLES, ALL, "mle", (30, 152, 47.9962), (-0.18450, 7.4403, 106.235), (84.4, 170.1, 116.8)),
        (COLES, ALL, "pwm", (30, 152, 47.9962), (-0.19652, 7.2990, 107.899), (84.9, 171.9, 117.7)),
        (COLES, {}, "pwm", (35.2, 72, 47.9964), (-0.22775, 8.1666, 111.465), (85.9, 220.7, 127.9)),
        (FORT, DAILY, "mle", (0.395, 891, 100), (-0.19883, 0.34938, 5.4129), (4.464, 6.949, 5.587)),
        (FORT, {}, "pwm", (1.115, 148, 100), (-0.03831, 0.61691, 4.5090), (3.778, 6.040, 4.680)),
        (FORT, {}, "mle", (1.115, 148, 100), (-0.03019, 0.62215, 4.4671), (3.869, 6.025, 4.715)),
    ],
)
@pytest.mark.filterwarnings("ignore:.*trend_in_peaks")
def test_real_records(data_dir, name, options, method, peaks, fit, limits):
    found = real(data_dir, name, **options)
    assert_allclose([found.threshold, len(found), found.years], peaks, rtol=2e-6)
    analysis = analyze(GEV, found, method)
    (kappa, _, scale), levels = analysis.params, analysis.return_levels(100, predictive=True)
    assert_allclose([kappa, scale * found.rate**kappa, *levels.estimate], fit, rtol=2e-5, atol=5e-6)
    assert_allclose(np.ravel([levels.low, levels.high, levels.predictive]), limits, rtol=0.01)


def test_coles_quotes_the_recurrence_interval(data_dir):
    levels = analyze(GEV, real(data_dir, COLES, **ALL), "mle").return_levels(ari=100)
    assert_allclose(levels.estimate, 106.343, atol=5e-4)


def test_a_gap_is_never_quiet_time(data_dir):
    wet = read_record(data_dir / "daily" / f"{FORT}.csv")
    daily = wet.reindex(pd.date_range("1900", "1999-12-31"), fill_value=0)
    lost = (daily.index.year % 2 == 1) & daily.index.month.isin(range(4, 10))
    for record, absent in [(daily[~lost], "missing"), (daily.mask(lost)[lambda x: x != 0], "zero")]:
        peaks = peaks_over(record, 1.115, absent=absent)
        assert_allclose(peaks.rate, 1.37, atol=0.005)
        assert f"{peaks.years:.1f} years observed from 1900" in str(peaks)


def by_hand(record, threshold, separation):
    events, last = [], None
    for time, value in record[record > threshold].items():
        if last is None or time - last > separation:
            events.append((time, value))
        elif value > events[-1][1]:
            events[-1] = time, value
        last = time
    return events


@given(seeds, st.integers(0, 20), st.sampled_from([1, 3]), st.floats(1, 6))
@pytest.mark.filterwarnings("ignore::gevstats.RecordWarning")
def test_events_and_thresholds_follow_their_definitions(seed, days, window, per_year):
    rng = np.random.default_rng(seed)
    record = pd.Series(rng.exponential(60, 3653).round(), DAYS[:3653]).mask(rng.random(3653) < 0.01)
    peaks = peaks_over(
        record[::-1], per_year=per_year, separation=f"{days}D", window=window, statistic="sum"
    )
    sums = filled_by_hand(record, 1, longest=window - 1).rolling(window).sum()
    gap = pd.Timedelta(days=days)
    assert list(peaks.to_pandas().itertuples(index=False, name=None)) == by_hand(
        sums, peaks.threshold, gap
    )
    seen = sums.notna() & record.notna()
    shares = seen.groupby([sums.index.month, sums.index.year]).mean().groupby(level=0).sum()
    assert_allclose(peaks.rate, (1 / shares[peaks.to_pandas().date.dt.month]).sum())
    lower = sums[sums < peaks.threshold].max() - 0.01
    assert len(peaks) <= np.floor(per_year * shares.mean() + 0.5) < len(by_hand(sums, lower, gap))


@pytest.mark.parametrize("fkappa", [None, -0.2, 0, 0.1])
def test_the_likelihood_agrees_with_scipy(fkappa):
    kappa, _, scale = analyze(GEV, peaks_over(LIST, 30, years=60), "mle", fkappa=fkappa).params
    c, _, s = stats.genpareto.fit(LIST, floc=30, **({} if fkappa is None else {"fc": -fkappa}))
    assert_allclose([kappa, scale], [-c, s], atol=2e-3)


@pytest.mark.parametrize("method", ["pwm", "mle"])
def test_minima_mirror_maxima(method):
    high, low = analyze(GEV, peaks_over(RAIN), method), analyze(gevmin, peaks_under(-RAIN), method)
    wanted, found = (each.return_levels(50, n_resamples=512) for each in (high, low))
    assert_allclose([found.estimate, found.high], [-wanted.estimate, -wanted.low])
    assert low.goodness_of_fit(49).ad == high.goodness_of_fit(49).ad
    assert_allclose(low.goodness_of_fit(9).sef, high.goodness_of_fit(9).sef)
    assert len(low.plot().axes) == 4


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("method", "fkappa", "step"),
    [
        ("pwm", None, 0),
        ("mle", None, 0),
        ("pwm", 0, 0),
        ("mle", 0, 0),
        ("pwm", 0, 0.5),
        ("mle", None, 0.5),
    ],
)
def test_the_intervals_cover(method, fkappa, step):
    """Each side of an 80% interval misses in 10% of records, for a common and for a rare level."""
    rng, periods, misses = np.random.default_rng(0), np.array([3, 100]), np.zeros((2, 2))
    truth = np.log(1.5 / -np.log1p(-1 / periods))
    for _ in range(200):
        values = rng.exponential(size=rng.poisson(30 * np.exp(step / 2))) - step / 2
        values = step * np.round(values / step) if step else values
        analysis = analyze(GEV, peaks_over(values, 0, years=20), method, fkappa=fkappa)
        found = analysis.return_levels(periods, 0.8, rng=rng, n_resamples=256)
        misses += [found.high < truth, found.low > truth]
    assert_allclose(misses / 200, 0.1, atol=3 * np.sqrt(0.09 / 200))


@pytest.mark.filterwarnings("ignore")
def test_a_tie_for_the_largest_peak_is_like_a_near_tie():
    """Left tied, the two would put all the weight on an end point at their value."""
    tied = np.sort(stats.genpareto.rvs(-0.3, 30, 8, size=30, random_state=0)).round(1)
    tied[-2] = tied[-1]
    near = tied + 0.02 * (np.arange(30) == 29)
    ours, expected = (
        analyze(GEV, peaks_over(each, 29.95, years=10), "mle").return_levels(100)
        for each in (tied, near)
    )
    assert_allclose(ours.high - ours.low, expected.high - expected.low, rtol=0.1)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("method", ["pwm", "mle"])
def test_the_test_of_fit(method):
    rng = np.random.default_rng(0)

    def pvalue(values):
        return (
            analyze(GEV, peaks_over(values, 0, years=30), method)
            .goodness_of_fit(39, rng=rng)
            .ad.pvalue
        )

    mean = np.mean([pvalue(rng.exponential(size=45)) for _ in range(50)])
    assert abs(mean - 0.51) < 3 / np.sqrt(600)
    assert pvalue(np.append(rng.uniform(0, 1, 50), rng.normal(5, 0.5, 50))) < 0.05


def test_whole_degrees_move_the_threshold():
    peaks = peaks_over(np.round(LIST / 4) * 4 + 4, 32, years=30)
    assert peaks.threshold == 34 and "in effect 34" in str(peaks)
    assert (peaks.to_pandas().value % 4 == 0).all()
    with pytest.warns(RecordWarning, match="over half their mean excess"):
        peaks_over(np.ceil(LIST / 10) * 10, 30, years=30)


def test_levels_short_of_the_threshold():
    analysis = analyze(GEV, peaks_over(LIST, 30, years=120))
    for ask in (
        lambda: analysis.return_levels([2, 10], predictive=True),
        lambda: analysis.return_periods([29, 40]),
        lambda: analysis.design_life(1, risk=[0.5, 0.1]),
        lambda: analysis.design_life(1, level=[29, 40]),
    ):
        with pytest.warns(FitWarning, match=r"from a return period of 2.541 years"):
            table = ask().to_pandas().iloc[:, 1:]
        assert table.iloc[0].isna().all() and table.iloc[1].notna().all()
    assert "A limit lies past 30" in str(analysis.return_levels(2.6))


SUMMERS = RAIN[DAYS.month.isin([6, 7, 8])]
ONE_A_YEAR = RAIN.where(~((DAYS.month == 5) & (DAYS.day == 1)), RAIN + 100)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: peaks_over(SUMMERS), "Jan, Feb, Mar, Apr, May, Sep, Oct, Nov, Dec were observed"),
        (
            lambda: peaks_over(RAIN.mask((DAYS.month == 7) & (DAYS.year < 2010))),
            "Jul were observed",
        ),
        (
            lambda: peaks_over(RAIN.mask(RAIN.idxmax() + pd.Timedelta("1D") == DAYS)),
            f"{RAIN.idxmax().date()} lie beside",
        ),
        (lambda: peaks_over(LIST, 33, years=30), f"left out: {(LIST <= 33).sum()}"),
        (
            lambda: peaks_over(RAIN.rolling(9, min_periods=1).mean(), separation=0, per_year=5),
            "Lengthen separation",
        ),
        (lambda: peaks_over(ONE_A_YEAR, 100), "annual extremes instead"),
        (lambda: peaks_over(RAIN[RAIN > 1]), "absent='zero'"),
        (
            lambda: peaks_over(
                RAIN[RAIN > 9].drop(DAYS[3000:4000], errors="ignore"), absent="zero"
            ),
            "Nothing is listed",
        ),
        (
            lambda: analyze(GEV, peaks_over(RAIN, per_year=3).to_pandas().set_index("date")),
            "peaks_over",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:.*peak_beside_gap")
def test_guards_that_warn(call, message):
    with fit_warnings_ignored(), pytest.warns(RecordWarning, match=message):
        call()


def test_guards_of_the_fit():
    assert peaks_over(SUMMERS, months=[6, 7, 8]).years == pytest.approx(30)
    with warns_of("short_record", "observation_beyond_end_point"):
        analyze(GEV, peaks_over(LIST[:8], 30, years=5), fkappa=None)
    with pytest.warns(RecordWarning, match="No listed value"):
        bunched = peaks_over([*np.linspace(7, 10, 20), 14], 0, years=20)
    with pytest.warns(FitWarning, match=r"beyond the fitted end point.*'mle'"):
        analyze(GEV, bunched)
    with pytest.warns(FitWarning, match="no interior maximum"):
        bound = analyze(GEV, peaks_over(np.sqrt(np.arange(1, 21)), 0, years=20), "mle")
    assert_allclose(bound.params, [1, 0, np.sqrt(20)], atol=1e-12)


PEAKS = peaks_over(RAIN)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: peaks_over(RAIN[RAIN > 30]), "years=.*absent='zero'"),
        (lambda: peaks_over(RAIN[RAIN > 5], 30), "years=.*absent='zero'"),
        (lambda: peaks_over(LIST, 30), "no dates.*years="),
        (lambda: peaks_over(RAIN, 500), f"0 peaks.*largest value is {RAIN.max():g}"),
        (lambda: peaks_over(LIST[:4], 30, years=3), "4 peaks.*largest value"),
        (lambda: peaks_over([7.0] * 9, 5, years=3), "all equal.*largest value is 7"),
        (lambda: peaks_over(RAIN, 30, per_year=2), "not both"),
        (lambda: peaks_over(RAIN, per_year=40), "events merge"),
        (lambda: peaks_over(RAIN, separation=7), "separation='7D'"),
        (lambda: peaks_over(RAIN, separation="7"), "separation='7D'"),
        (lambda: peaks_over(LIST, years=30), "needs a threshold"),
        (lambda: peaks_over(LIST, 30, years=30, separation="2D"), "needs a date"),
        (lambda: peaks_over(LIST, 30, years=30, window=3), "taken as they are"),
        (lambda: analyze(gevmin, PEAKS), "Use genextreme_kappa"),
        (lambda: analyze(GEV, peaks_under(RAIN)), "Use gevmin"),
        (lambda: analyze(GEV, PEAKS, "mom"), "'pwm' or 'mle'"),
        (lambda: analyze(GEV, PEAKS, zeros=True), "no dry years"),
        (lambda: analyze(GEV, PEAKS, block_years=1), "no blocks"),
        (lambda: analyze(GEV, PEAKS, floc=30), "only option"),
        (lambda: analyze(GEV, PEAKS, "mle", fscale=3), "only option"),
        (lambda: analyze(GEV, PEAKS).return_levels(interval="bootstrap"), "These do: 'fiducial'"),
        (lambda: with_history(GEV, PEAKS), "analyze alone"),
        (lambda: regress(GEV, PEAKS, loc="year"), "analyze alone"),
        (lambda: pool_sites(GEV, {"A": PEAKS, "B": PEAKS}), "analyze alone"),
        (lambda: compare(GEV, PEAKS), "analyze alone"),
        (lambda: screen(PEAKS), "analyze alone"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*list_starts_beyond_threshold")
def test_guards_that_refuse(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_a_list_merges_its_events_only_on_request():
    listed = RAIN[RAIN > 25]
    with pytest.warns(RecordWarning, match="repeat a date"):
        assert len(peaks_over(pd.concat([listed, listed[:1]]), 25, years=30)) == len(listed) + 1
    merged = peaks_over(listed[::-1], 25, years=30, separation="7D")
    assert_allclose(analyze(GEV, merged).params, analyze(GEV, peaks_over(RAIN, 25)).params)


def test_thresholds_and_figures():
    table = PEAKS.thresholds(50, "mle", n_resamples=512)
    assert table.n.tolist() == [15, 23, 30, 45, 60, 75, 90, 120, 150]
    own = analyze(GEV, PEAKS, "mle").return_levels(50, n_resamples=512)
    assert_allclose([table.estimate[3], table.high[3]], [*own.estimate, *own.high])
    assert_allclose(table.plot().lines[0].get_data(), [table.threshold, table.estimate])
    record, threshold, peaks = PEAKS.plot().lines
    assert (
        np.nanmax(record.get_ydata()) == RAIN.max() and threshold.get_ydata()[0] == PEAKS.threshold
    )
    assert_allclose(peaks.get_ydata(), PEAKS.to_pandas().value)


def test_twenty_years_are_not_ticked_at_half_years():
    ticks = peaks_over(RAIN[: 20 * 365]).plot().get_xticks()
    assert (ticks % 1 == 0).all()


def test_the_command_line(tmp_path, capsys):
    RAIN.rename_axis("date").to_csv(file := tmp_path / "rain.csv")
    assert main(["maxima", str(file), "--per-year=2", "--separation=3D", "--format=json"]) == 0
    found, peaks = (
        json.loads(capsys.readouterr().out),
        peaks_over(RAIN, per_year=2, separation="3D"),
    )
    assert_allclose([found[key] for key in ("kappa", "loc", "scale")], analyze(GEV, peaks).params)
    assert (found["threshold"], found["n"], found["years"]) == (
        peaks.threshold,
        60,
        pytest.approx(30),
    )
    assert main(["maxima", str(file), "--peaks", "--year-start=4"]) == 1
    RAIN[RAIN > 30].rename_axis("date").to_csv(file)
    assert main(["maxima", str(file), "--peaks"]) == 1 and "--years" in capsys.readouterr().err
    assert main(["maxima", str(file), "--peak-threshold=30", "--years=30"]) == 0
    assert "over 30 in 30.0 years" in capsys.readouterr().out


def test_peaks_are_stored_without_their_series():
    hours = pd.date_range("1991", "2020-12-31", freq="h")
    peaks = peaks_over(pd.Series(np.random.default_rng(0).exponential(6, len(hours)), hours))
    stored = pickle.dumps(peaks)
    assert len(stored) < len(hours)  # under a byte for each value
    assert str(pickle.loads(stored).thresholds()) == str(peaks.thresholds())


def test_the_trend_and_the_chaining_have_their_checked_values(data_dir):
    """They were computed apart from this package, by the formulas in the manual."""
    fort = real(data_dir, FORT)
    with pytest.warns(RecordWarning, match=r"more often in later years \(z = 3.0\)"):
        coles = real(data_dir, COLES)
    scores = [peaks._record.provenance["trend_score"] for peaks in (fort, coles)]
    assert_allclose(scores, [0.3446, 2.9617], atol=5e-5)


@pytest.mark.parametrize("take", [peaks_over, peaks_under])
@pytest.mark.parametrize(("growth", "off"), [(1, "too mild"), (-1, "too extreme")])
def test_a_trend_is_warned_of_in_its_direction(take, growth, off):
    days = pd.date_range("1961", "2020-12-31")
    sea = (
        np.random.default_rng(0).gumbel(0, 0.1, len(days)) + np.linspace(0, 0.3, len(days)) * growth
    )
    with warns_of("trend_in_peaks") as caught:
        take(pd.Series(sea if take is peaks_over else -sea, days))
    assert off in str(caught[0].message)


def test_a_trend_in_a_dated_list():
    dates = pd.Timestamp("1961") + pd.to_timedelta(np.linspace(0.01, 1, 60) ** 0.4 * 21_900, "D")
    with warns_of("trend_in_peaks"):
        peaks_over(pd.Series(LIST, dates), 30, years=60)


@pytest.mark.filterwarnings("ignore::gevstats.RecordWarning")
def test_seasons_that_were_lost_are_no_trend():
    """Storms come in summer, and the early summers are missing. The score is standard normal."""
    lost = (DAYS.year < DAYS.year.min() + 15) & DAYS.month.isin([6, 7])
    season = 1 + DAYS.month.isin([6, 7, 8])
    scores = [
        peaks_over(record.mask(lost))._record.provenance["trend_score"]
        for seed in range(100)
        for record in [pd.Series(np.random.default_rng(seed).exponential(season), DAYS)]
    ]
    assert abs(np.mean(scores)) < 0.3 and 0.75 < np.std(scores) < 1.15


@pytest.mark.parametrize("absent", ["missing", "zero"])
def test_a_threshold_so_mild_that_storms_chain(absent):
    """Among independent days, 1 - (1 - p)^7 of the others follow within a week of a peak's day."""
    record = RAIN.where(RAIN > 3, 0)
    record = record[record > 0] if absent == "zero" else record
    with pytest.warns(RecordWarning, match="Choose a higher threshold") as caught:
        peaks_over(record, 20, absent=absent)
    share = float(re.search(r"(\d+)% of the other values", str(caught[0].message))[1]) / 100
    assert_allclose(share, 1 - (1 - (RAIN > 20).mean()) ** 7, atol=0.015)
    peaks_over(record, 28, absent=absent)


def test_a_threshold_below_everything_is_called_too_mild():
    with pytest.raises(ValueError, match="Choose a higher threshold"):
        peaks_over(RAIN + 50, 40)
