"""Rainfall across durations. The stations' values were found by a separate implementation."""

import csv
import datetime
import io
import json
import warnings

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
    annual_minima,
    fit_durations,
    genextreme_kappa,
)
from gevstats import genextreme_kappa as GEV
from gevstats.__main__ import main
from tests.support import seeds, warns_of

MINUTES = np.array([10, 30, 60, 360, 1440])
HEADINGS = ["10min", "30min", "1h", "6h", "24h"]


def simulated_table(n=40, kappa=-0.1, seed=0, width=2.0):
    """Each storm adds to the durations near its own, which leaves every margin an exact GEV."""
    rng = np.random.default_rng(seed)
    weights = np.exp(-abs(np.log(MINUTES)[:, None] - np.linspace(0, 10, 21)) / width)
    frechet = (weights / weights.sum(axis=1, keepdims=True) / rng.exponential(size=(n, 1, 21))).max(
        axis=2
    )
    depths = stats.genextreme.ppf(np.exp(-1 / frechet), kappa, 20, 6) * (MINUTES / 60) ** 0.35
    return pd.DataFrame(depths, pd.RangeIndex(1981, 1981 + n, name="year"), HEADINGS)


TABLE = simulated_table()
CURVES = fit_durations(TABLE)
FEW = {"n_resamples": 512}


@pytest.mark.parametrize(
    ("name", "params", "hour", "day", "between", "fixed"),
    [
        (
            "uccle",
            (0.028422, 13.5632, 5.3467),
            (36.6187, 31.0, 49.2),
            (79.1895, 66.9, 105.6),
            33.0326,
            (40.7808, 33.5, 51.7),
        ),
        (
            "montreal_trudeau",
            (-0.057622, 19.4999, 6.4348),
            (53.3953, 45.6, 67.6),
            (97.3097, 85.7, 120.6),
            49.7328,
            (55.3077, 47.6, 64.2),
        ),
        (
            "charlesbourg",
            (0.123848, 20.5608, 5.5280),
            (39.9467, 35.1, 50.6),
            (99.1299, 88.0, 125.7),
            37.5972,
            (46.3096, 38.9, 58.1),
        ),
    ],
)
def test_real_stations(data_dir, name, params, hour, day, between, fixed):
    table = pd.read_csv(data_dir / "durations" / f"{name}.csv")
    curves = fit_durations(table)
    assert_allclose(curves.at("1h").params, params, atol=5e-5)
    found = curves.return_levels(100, durations=["1h", "24h", "45min"])
    assert_allclose(found.estimate, [hour[0], day[0], between], atol=5e-5)
    assert_allclose(np.transpose([found.low, found.high])[:2], [hour[1:], day[1:]], rtol=0.02)
    found = fit_durations(table, fkappa=-0.1).at("1h").return_levels(100)
    assert_allclose(found.estimate, fixed[0], atol=5e-5)
    assert_allclose([*found.low, *found.high], fixed[1:], rtol=0.02)


@given(seeds, st.integers(2, 7), st.sampled_from([None, -0.4, 0.3]), st.floats(0, 1.3))
def test_depth_never_falls_and_intensity_never_rises(seed, count, fkappa, power):
    rng = np.random.default_rng(seed)
    minutes = rng.choice(np.arange(1, 3000), count, replace=False)
    values = rng.gamma(rng.uniform(1, 9, count), size=(12, count)) * minutes**power
    table = pd.DataFrame(values, columns=minutes).mask(rng.random(values.shape) < 0.2)
    with warnings.catch_warnings(action="ignore"):
        try:
            curves = fit_durations(table, unit="min", fkappa=fkappa)
        except ValueError:
            return
        own = pd.to_timedelta(curves.to_pandas().duration).dt.total_seconds() / 60
        asked = np.unique(np.geomspace(own.min(), own.max(), 25).round())
        found = curves.return_levels(
            ari=[1, 2, 100, 1e4], durations=[f"{each}min" for each in asked], n_resamples=64
        )
    depths = np.reshape([found.estimate, found.low, found.high], (3, -1, 4))
    assert (np.diff(np.log(depths), axis=1) >= -1e-9).all()
    assert (np.diff(np.log(depths / asked[:, None]), axis=1) <= 1e-9).all()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("fkappa", [None, -0.1])
def test_the_interval_allows_for_shared_storms(fkappa):
    truth, misses = stats.genextreme.isf(0.01, -0.1, 20, 6), np.zeros(2)
    for seed in range(200):
        curve = fit_durations(simulated_table(20, seed=seed, width=4), fkappa=fkappa).at("1h")
        found = curve.return_levels(100, 0.8, rng=seed, n_resamples=128)
        misses += [*(found.high < truth), *(found.low > truth)]
    assert abs(misses.sum() / 200 - 0.2) < 3 * np.sqrt(0.16 / 200) and misses.min() > 8


@pytest.mark.filterwarnings("ignore")
def test_the_test_of_one_kappa():
    pvalues = [
        fit_durations(simulated_table(seed=s)).goodness_of_fit(39, s).pvalue for s in range(60)
    ]
    assert abs(np.mean(pvalues) - 0.51) < 3 / np.sqrt(12 * 60)
    varying = simulated_table(80, np.linspace(0.3, -0.3, 5))
    found = fit_durations(varying).goodness_of_fit()
    assert found.pvalue < 0.01
    assert_allclose(found.kappa, GEV.fit(varying, method="pwm", axis=0)[0])
    assert fit_durations(simulated_table(200), fkappa=0.3).goodness_of_fit().pvalue < 0.01


def test_durations_in_proportion_are_one_record():
    curve = fit_durations({"1h": TABLE["1h"], "2h": 1.5 * TABLE["1h"]}).at("1h")
    found, wanted = (
        each.return_levels(50).to_pandas() for each in (curve, analyze(GEV, TABLE["1h"]))
    )
    assert_allclose(found, wanted, rtol=0.02)


def test_the_form_of_the_table():
    wanted = CURVES.return_levels(**FEW).to_pandas()
    for table, options in [
        (TABLE.iloc[::-1, ::-1].reset_index(), {}),
        (TABLE.set_axis(["10 min", "30-min", "1hr", "6 h", "1 day"], axis=1), {}),
        (TABLE.set_axis(pd.to_timedelta(MINUTES, "min"), axis=1), {}),
        (TABLE.set_axis(MINUTES / 60, axis=1), {"unit": "h"}),
        (TABLE / (MINUTES / 60), {"intensity": True}),
        (
            {name: column.sample(frac=1, random_state=len(name)) for name, column in TABLE.items()},
            {},
        ),
        (TABLE.assign(**{"2h": np.nan}), {}),
    ]:
        found = fit_durations(table, **options).return_levels(**FEW).to_pandas()
        pd.testing.assert_frame_equal(found, wanted, rtol=1e-5)
    assert "Empty, and left out: 2h" in str(fit_durations(table))
    ragged = fit_durations({"1h": TABLE["1h"].tolist(), "6h": TABLE["6h"].tolist()[9:]})
    assert ragged.to_pandas().n.tolist() == [40, 31]


def test_the_design_table():
    found = CURVES.return_levels(
        [10, 100],
        durations=["45min", datetime.timedelta(hours=2)],
        intensity=True,
        predictive=True,
        **FEW,
    )
    table = found.to_pandas()
    assert table.period.tolist() == [10, 100, 10, 100] and (table.duration[:2] == "45min").all()
    depths = CURVES.at("2h").return_levels([10, 100], predictive=True, **FEW).to_pandas()
    assert_allclose(table.iloc[2:, 2:], depths.iloc[:, 1:] / 2, rtol=1e-5)
    assert str(found).splitlines()[2].split() == ["estimate", "10", "years", "100", "years"]
    assert [line.split()[0] for line in str(found).splitlines()[3:5]] == ["45min", "2h"]


def test_clock_intervals():
    plain, raised = (fit_durations(TABLE[["1h", "6h"]], step=step) for step in (None, "1h"))
    assert_allclose(raised.to_pandas()["loc"] / plain.to_pandas()["loc"], [1.13, 1 + 0.13 / 6**1.5])
    assert "1.130 at 1h" in str(raised) and "pass step=" in str(plain)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit_durations(TABLE / MINUTES), "intensity=True"),
        (lambda: fit_durations(TABLE, intensity=True), "as depths do"),
        (lambda: fit_durations(TABLE.assign(total=1.0)), "'total' is no duration"),
        (lambda: fit_durations(TABLE.set_axis(MINUTES, axis=1)), "unit='min'"),
        (lambda: fit_durations(TABLE.assign(**{"60 min": TABLE["1h"]})), "1h is given twice"),
        (lambda: fit_durations(TABLE.mask(TABLE.iloc[3, 2] == TABLE, -99.9)), "1h.*-99.9.*NaN"),
        (lambda: fit_durations(TABLE.mask(TABLE.iloc[3, 2] == TABLE, 9.97e36)), "1h.*code.*NaN"),
        (lambda: fit_durations(TABLE.T), "table.T"),
        (lambda: fit_durations(TABLE[["1h"]]), "use analyze"),
        (lambda: fit_durations(TABLE["1h"]), "list of windows"),
        (lambda: fit_durations(TABLE, step="1h"), "whole number of steps"),
        (lambda: CURVES.at("5min"), "outside the table, 10min to 24h"),
        (lambda: CURVES.at(45), "no unit"),
        (lambda: CURVES.return_levels(1.5), "1.582 years or more"),
        (lambda: CURVES.at("1h").return_levels(ari=0.5), "1.582 years or more"),
        (lambda: CURVES.return_levels(interval="delta"), "These do: 'fiducial'"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_a_column_out_of_order_is_doubted():
    with (
        pytest.warns(RecordWarning, match="under half"),
        pytest.warns(FitWarning, match="moved the 100-year depth"),
    ):
        fit_durations(TABLE.assign(**{"1h": TABLE["1h"] / 2.54}))


HOURS = pd.date_range("2001", "2021", freq="h", inclusive="left")
RNG = np.random.default_rng(0)
RAIN = pd.Series(
    np.repeat(RNG.random(len(HOURS) // 6) < 0.06, 6) * RNG.exponential(2, len(HOURS)), HOURS
)


def test_a_list_of_windows():
    gappy = RAIN.drop(HOURS[9000:9005])
    with warns_of("years_left_out", "extreme_left_out") as caught:
        table = annual_maxima(gappy, window=[1, "6h", 24], statistic="sum")
    assert list(table) == ["1h", "6h", "24h"] and len(caught) == 2
    assert str(caught[0].message).startswith("1 of 20 years left out")
    assert str(caught[0].message).count("years left out") == 1
    with pytest.warns(RecordWarning):
        assert_allclose(table["6h"], annual_maxima(gappy, window=6, statistic="sum"))
    with pytest.raises(ValueError, match="statistic='sum'"):
        fit_durations(annual_maxima(RAIN, window=["1h", "6h"]))
    with pytest.raises(ValueError, match="only for maxima"):
        fit_durations(annual_minima(RAIN + 1, window=["24h", "10D"], statistic="sum"))
    halves = RAIN.set_axis(pd.date_range("2001", periods=len(RAIN), freq="30min"))[:"2010"]
    with pytest.warns(RecordWarning, match="steps of 30 minutes"):
        fit_durations(annual_maxima(halves, window=["1h", "6h"]), intensity=True, fkappa=0)


@pytest.mark.parametrize("intensity", [False, True])
def test_the_figure(intensity):
    ax, per = (
        CURVES.plot(return_periods=[2, 50], intensity=intensity),
        MINUTES / 60 if intensity else 1,
    )
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    assert_allclose(
        ax.lines[0].get_data(), [MINUTES, CURVES.return_levels(50, **FEW).estimate / per]
    )
    assert_allclose(np.sort(ax.lines[2].get_ydata()), np.sort(np.ravel(TABLE / per)))


def test_the_command(tmp_path, capsys):
    def run(*flags):
        assert main(["durations", str(file), *flags]) == 0
        return capsys.readouterr().out

    TABLE.assign(**{"2 h": np.nan}).to_csv(file := tmp_path / "table.csv")
    wanted = CURVES.return_levels([10, 100]).to_pandas()
    found = json.loads(run("--return-periods", "10", "100", "--format=json"))
    assert_allclose(pd.DataFrame(found["levels"]).iloc[:, 2:], wanted.iloc[:, 1:])
    rows = list(
        csv.DictReader(
            io.StringIO(run("--at", "30min", "--show=intensity", "--aep=0.1", "--format=csv"))
        )
    )
    assert_allclose(float(rows[0]["estimate"]), 2 * wanted.estimate[2])
    assert (
        "100 years" in run("--plot", str(tmp_path / "idf.png")) and (tmp_path / "idf.png").exists()
    )

    RAIN.round(1).rename("mm").rename_axis("date").to_csv(file)
    assert main(["durations", str(file)]) == 1 and "--durations 1h" in capsys.readouterr().err
    table = annual_maxima(RAIN.round(1), window=["1h", "24h"], statistic="sum")
    assert json.loads(run("--durations", "1h", "24h", "--format=json"))["kappa"] == pytest.approx(
        fit_durations(table).kappa
    )


def two_durations():
    hour = genextreme_kappa.rvs(-0.1, 20, 6, size=40, random_state=0)
    return pd.DataFrame({"1h": hour, "4h": 2 * hour})


def test_a_rate_in_a_heading_must_be_hourly():
    rates = (two_durations() / [60, 240]).add_suffix(" (mm/min)")
    with pytest.raises(ValueError, match="must be per hour"):
        fit_durations(rates, intensity=True)


def test_a_longer_storm_cannot_have_half_the_rain():
    table = two_durations()
    table.loc[5, "4h"] = 9.9
    with pytest.warns(RecordWarning, match="9.9 is under half"):
        fit_durations(table)


def test_daily_totals_do_not_pass_for_wet_hours():
    times = pd.date_range("1991", "1992-12-31", freq="3D").append(
        pd.date_range("1993", "1999", freq="17h")
    )
    with pytest.raises(ValueError, match="one value a day"):
        annual_maxima(pd.Series(1.0, times), window=["1h", "2h"], statistic="sum", absent="zero")


def test_an_earlier_warning_stays_a_note_and_is_not_raised_again(tmp_path):
    days = pd.date_range("1981-01-01", "2020-12-31")
    rain = pd.Series(np.random.default_rng(0).gamma(0.5, 8, days.size), days)
    rain["1999-06-15"] = 8888
    with pytest.warns(RecordWarning, match="value_far_from_rest"):
        table = annual_maxima(rain, window=["1D", "3D"], statistic="sum")

    def fitted(table):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            curves = fit_durations(table)
        return curves, [str(warning.message) for warning in caught]

    curves, raised = fitted(table)
    _, raised_afresh = fitted(pd.DataFrame(table.to_dict()))
    assert any("8888" in text for text in raised_afresh)
    assert not any("8888" in text for text in raised)
    assert any("8888" in note for note in curves.notes)
    assert sum(note.name == "value_far_from_rest" for note in curves.notes) == 1
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FitWarning)  # The value spoils the fit too.
        page = curves.report(tmp_path / "rain.html", n_resamples=99).read_text()
    assert page.count("The record has 8888") == 1
