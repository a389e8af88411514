"""A low-flow study. The Tippecanoe's values were computed apart, with pandas and scipy."""

import html
import json
import pickle
import re
import warnings
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal, stats

from gevstats import FitWarning, RecordWarning, analyze, fit_low_flows, gevmin, read_record
from gevstats.__main__ import main
from tests.support import seeds

FEW = {"n_resamples": 512}


def river(years=30, seed=1, taken=0.0):
    """A simulated river, lowest in September, less what is `taken` from it."""
    days = pd.date_range("1980-04-01", f"{1980 + years}-03-31")
    noise = np.random.default_rng(seed).normal(size=days.size)
    weather = signal.lfilter([0.07], [1, -0.99], noise)
    season = 0.8 * np.cos(2 * np.pi * (days.day_of_year.to_numpy() - 75) / 365.25)
    return pd.Series(20 * np.exp(season + weather) - taken, days, name="Flow").clip(lower=0)


def minima(flow, window):
    """The annual minima from April, by pandas."""
    years = flow.groupby(flow.index.year - (flow.index.month < 4))
    return years.apply(lambda year: year.rolling(window).mean().min()).round(12)


def quiet(call, *args, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FitWarning)
        warnings.simplefilter("ignore", RecordWarning)
        return call(*args, **options)


@cache
def crossing(seed=0):
    """A study whose own fits cross at long periods."""
    return quiet(fit_low_flows, river(15, seed), [1, 3, 7, 30, 90], year_start=4)


@pytest.fixture(scope="module")
def tippecanoe(data_dir):
    return read_record(data_dir / "raw/usgs_03331500_tippecanoe_daily.rdb")


def test_the_tippecanoe_from_april(tippecanoe):
    study = quiet(fit_low_flows, tippecanoe, [1, 7, 30, 90], year_start=4, min_coverage=1)
    assert (len(study.years), study.years_left_out) == (75, (1943, 2019))
    assert_allclose(study.to_pandas().kappa, [0.4804, 0.5046, 0.5635, 0.7206], atol=1e-4)
    levels = study.return_levels([2, 10])
    assert_allclose(levels.estimate[::2], [203.2434, 212.2929, 243.2867, 308.8184], 1e-5)
    assert_allclose(levels.estimate[1::2], [124.8739, 130.1462, 144.1767, 172.3450], 1e-5)
    assert_allclose(levels.low[1::2], [115.3, 120.2, 133.1, 159.7], 0.01)
    assert_allclose(levels.high[1::2], [138.3, 143.6, 159.9, 191.0], 0.01)


def test_the_tippecanoe_by_default(tippecanoe):
    study = quiet(fit_low_flows, tippecanoe, [1, 7, 30, 90])
    assert (study.year_start, len(study.years)) == (4, 76)
    expected = [125.4863, 130.7835, 144.9508, 173.2612]
    assert_allclose(study.return_levels(10).estimate, expected, 1e-5)
    assert_allclose(study.summary.to_pandas().iloc[0], [897.967, 480.400, 186, 227, 630], 1e-6)


def test_a_sound_river_gets_each_window_s_own_fit_and_no_warning():
    flow = river()
    levels = fit_low_flows(flow, year_start=4).return_levels([2, 10], predictive=True)
    table = levels.to_pandas()
    assert list(table)[:6] == ["statistic", "window", "period", "estimate", "low", "high"]
    assert list(table.statistic) == ["1Q2", "1Q10", "7Q2", "7Q10", "30Q2", "30Q10"]
    for window, rows in table.groupby("window"):
        alone = analyze(gevmin, minima(flow, window), "mps").return_levels([2, 10], predictive=True)
        assert_allclose(rows.iloc[:, 2:], alone.to_pandas(), rtol=1e-4)
    assert "Years start in April. Used: 1980-2009. Left out: none." in levels.notes


@settings(max_examples=12)
@given(seeds, st.integers(10, 25), st.sampled_from([0, 4, 7]), st.sampled_from(["mps", "pwm"]))
def test_nothing_crosses_and_nothing_is_negative(seed, years, taken, method):
    study = quiet(fit_low_flows, river(years, seed, taken), [1, 3, 7, 30, 90], method)
    levels = quiet(study.return_levels, [1.2, 2, 10, 100, 1000], predictive=True, **FEW)
    for column in (levels.estimate, levels.low, levels.high, levels.predictive):
        for by_window in column.reshape(5, 5).T:
            known = by_window[~np.isnan(by_window)]
            assert (known >= 0).all() and (np.diff(known) >= 0).all()


@pytest.mark.parametrize("seed", [0, 8], ids=["longer", "shorter"])
def test_the_week_keeps_its_fit_and_a_note_names_what_moved(seed):
    flow = river(15, seed)
    own = np.array(
        [
            gevmin.return_level(100, *quiet(gevmin.fit, minima(flow, window), method="mps"))
            for window in crossing().windows
        ]
    ).clip(0)
    expected = [own[:3].min(), own[1:3].min(), own[2], own[2:4].max(), own[2:].max()]
    levels = quiet(crossing(seed).return_levels, 100)
    assert_allclose(levels.estimate, expected, rtol=1e-5)
    moved = np.array(levels.statistic)[~np.isclose(own, expected)]
    said = " ".join(note for note in levels.notes if note.name == "windows_put_in_order")
    assert moved.size and set(re.findall(r"(\d+Q100) from", said)) == set(moved)


@pytest.mark.parametrize("window", [1, 7, 90])
def test_a_window_s_curve_agrees_with_the_table(window):
    asked = {"return_periods": [2, 10, 100], "predictive": True, **FEW}
    table = quiet(crossing().return_levels, **asked).to_pandas()
    curve = crossing().at(window)
    levels = quiet(curve.return_levels, **asked)
    assert_array_equal(table[table.window == window].iloc[:, 2:], levels.to_pandas())
    above = levels.estimate > 0
    periods = quiet(curve.return_periods, levels.estimate[above], **FEW)
    assert_allclose(periods.estimate, levels.period[above])
    assert quiet(curve.return_periods, -1, **FEW).low[0] == np.inf


def test_dry_years_need_no_option():
    flow = river(taken=4.5)
    study = fit_low_flows(flow, [1, 90], year_start=4)
    n_dry = (minima(flow, 1) == 0).sum()
    assert n_dry > 3 and study.to_pandas().n_zero.tolist() == [n_dry, (minima(flow, 90) == 0).sum()]
    alone = analyze(gevmin, minima(flow, 1), "mps", zeros=True).return_levels([2, 10])
    assert_allclose(study.at(1).return_levels([2, 10]).estimate, alone.estimate, rtol=1e-5)
    assert alone.estimate[1] == 0


def test_a_stream_that_is_always_dry_for_a_week(tmp_path):
    study = quiet(fit_low_flows, river(taken=25), [1, 7, 300], year_start=4)
    levels = study.return_levels(10)
    assert levels.estimate[:2].tolist() == levels.high[:2].tolist() == [0, 0]
    assert "Dry" in study.plot_flow_duration().get_legend_handles_labels()[1]
    assert "7Q10" in quiet(study.report, tmp_path / "dry.html").read_text()


def test_a_few_tied_years_with_flow_get_no_gev():
    flow = river(20, taken=25)
    for year, trickle in zip(range(1981, 1985), [0.001, 0.001, 0.001, 0.002], strict=True):
        flow[f"{year}-04" : f"{year + 1}-03"] += trickle
    study = quiet(fit_low_flows, flow, 1, year_start=4)
    levels = study.return_levels(10)
    assert np.isnan(study.at(1).params).all()
    assert (levels.interval, levels.high[0]) == ("fiducial", 0)


def test_the_summary_is_of_daily_flows():
    flow = river(taken=4.5)
    summary = fit_low_flows(flow, year_start=4).summary
    wet = flow[flow > 0]
    assert_allclose(summary.harmonic_mean, stats.hmean(wet) * len(wet) / len(flow))
    assert_allclose(summary.mean, flow.mean())
    passed = [(flow > level).mean() for level in (summary.q95, summary.q90, summary.q50)]
    assert_allclose(passed, [0.95, 0.9, 0.5], atol=2e-4)


def test_a_season_bounds_the_minima_and_the_summary():
    flow = river()
    study = fit_low_flows(flow, 1, months=[12, 1, 2])
    winter = flow[flow.index.month.isin([12, 1, 2])]
    assert_allclose(study.at(1).observations.value, minima(winter, 1))
    assert_allclose(study.summary.mean, winter.mean())


def test_windows_are_days_whatever_the_step():
    daily = river(12)
    hours = pd.date_range(daily.index[0], periods=4 * len(daily), freq="6h")
    finer = pd.Series(daily.to_numpy().repeat(4), hours)
    studies = [fit_low_flows(flow, year_start=4) for flow in (daily, finer)]
    assert_allclose(*(study.to_pandas() for study in studies), rtol=1e-6)
    assert_allclose(*(study.summary.to_pandas() for study in studies))


def test_a_year_left_out_is_named_once():
    flow = river()
    flow["1990-07":"1990-11"] = np.nan
    with pytest.warns(RecordWarning) as caught:
        study = fit_low_flows(flow, year_start=4)
    assert [warning.message.name for warning in caught] == ["years_left_out"]
    assert study.years_left_out == (1990,) and 1990 not in study.years


@pytest.mark.parametrize(
    "flow",
    [
        river() - 10,
        minima(river(), 7),
        minima(river(), 7).tolist(),
        river().resample("YS").min(),
        river().resample("MS").mean(),
    ],
    ids=["tidal", "by year", "list", "dated annual", "monthly"],
)
def test_what_is_no_record_of_daily_flows_is_sent_to_analyze(flow):
    with pytest.raises(ValueError, match="analyze"):
        fit_low_flows(flow)


@pytest.mark.parametrize("windows", [[], [0], [1.5], ["7D"], [400], True])
def test_a_window_is_whole_days(windows):
    with pytest.raises(ValueError, match="whole number of days"):
        fit_low_flows(river(), windows)


def test_a_short_record_can_follow_its_remedy():
    with pytest.warns(FitWarning, match="fkappa"):
        fit_low_flows(river(8), 7, year_start=4)
    assert fit_low_flows(river(8), 7, year_start=4, fkappa=0.4).at(7).params[0] == 0.4


def test_a_pickle_gives_the_same_table():
    stored = pickle.loads(pickle.dumps(crossing()))
    levels = quiet(stored.return_levels, **FEW)
    assert str(pickle.loads(pickle.dumps(levels))) == str(quiet(crossing().return_levels, **FEW))
    assert str(stored.summary) == str(crossing().summary)


def test_the_figures_show_the_tables():
    flow = river()
    study = fit_low_flows(flow, year_start=4)
    lines = {line.get_label(): line for line in study.plot().lines}
    variates, drawn = lines["30 days"].get_data()
    periods = -1 / np.expm1(-np.exp(-variates))
    assert_allclose(drawn, study.at(30).return_levels(periods).estimate)
    scores, flows = study.plot_flow_duration().lines[0].get_data()
    assert_allclose([(flow > level).mean() for level in flows], stats.norm.cdf(scores), atol=2e-4)


def rows_below(heading, page):
    """Return the cells of the first table below a heading."""
    table = page.partition(f">{heading}</h2>")[2].partition("</table>")[0]
    rows = re.findall(r"<tr>(.*?)</tr>", table.partition("<tbody>")[2])
    return [list(map(html.unescape, re.findall(r"<td[^>]*>(.*?)</td>", row))) for row in rows]


def test_the_report_has_log_pearson_and_each_window_s_trend(tmp_path):
    flow = river() * np.linspace(1, 4, len(river()))
    study = fit_low_flows(flow, [7, 30], year_start=4)
    page = study.report(tmp_path / "a.html", return_periods=10).read_text()
    beside = rows_below("Log-Pearson III", page)
    trends = rows_below("Screening", page)
    for window, row, trend in zip([7, 30], beside, trends, strict=True):
        annual = minima(flow, window)
        logs = np.log(annual)
        pearson = stats.pearson3(logs.skew(), logs.mean(), logs.std())
        expected = [study.at(window).return_levels(10).estimate[0], np.exp(pearson.ppf(0.1))]
        assert row[0] == f"{window}Q10"
        assert_allclose(np.array(row[1:], float), expected, rtol=1e-3)
        assert_allclose(float(trend[1]), stats.kendalltau(annual.index, annual)[0], atol=1e-3)
    assert (
        "(and likewise 30 days): Screening, trend: rising trend"
        in page.partition("Warnings and notes</h2>")[2].partition("<h2")[0]
    )


@pytest.fixture
def run(tmp_path, capsys):
    river().rename_axis("date").to_csv(tmp_path / "flow.csv")

    def run(command, flags=""):
        return main([command, str(tmp_path / "flow.csv"), *flags.split()]), *capsys.readouterr()

    return run


def test_the_command_gives_the_study(run, tmp_path):
    study = fit_low_flows(river(), [7, 30], year_start=4)
    flags = "--windows 7 30 --year-start 4 --return-periods 10"
    saved = f"--plot {tmp_path}/a.png --report {tmp_path}/a.html"
    status, out, err = run("low-flows", f"{flags} --format json {saved}")
    printed = json.loads(out)
    assert (status, err) == (0, "") and len(list(tmp_path.glob("a.*"))) == 2
    expected = study.return_levels(10).to_pandas()
    pd.testing.assert_frame_equal(pd.DataFrame(printed["levels"]), expected, rtol=1e-6)
    assert_allclose(printed["summary"]["harmonic_mean"], study.summary.harmonic_mean)
    assert run("low-flows", f"{flags} --format csv")[1].startswith("statistic,window,period,")
    assert "30Q10" in run("low-flows", flags)[1]
    assert "Periods, for 30 days" in run("low-flows", f"{flags} --periods-of 5")[1]
    assert run("low-flows", f"{flags} --observations --format csv")[1].count("\n") == 1 + 2 * 30


def test_minima_names_the_command_where_its_curve_ends_too_high(tmp_path, capsys):
    flow = river(seed=0).rename_axis("date")
    flow.to_csv(tmp_path / "flow.csv")
    main(["minima", str(tmp_path / "flow.csv"), "--window", "7", "--year-start", "4"])
    assert "gevstats low-flows" in capsys.readouterr().err
    main(["low-flows", str(tmp_path / "flow.csv")])
    assert "observation_beyond_end_point" not in capsys.readouterr().err
