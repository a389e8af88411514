"""Goodness of fit, and screening."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from gevstats import RecordWarning, analyze, genextreme_kappa, gevmin, screen
from tests.support import FLOODS, both, fit_warnings_ignored, read_series, simulated


@both
@pytest.mark.parametrize(("name", "c"), [("weibull", 0), ("cunnane", 0.4), ("Gringorten", 0.44)])
def test_statistics_follow_their_definitions(dist, name, c):
    x = np.sort(simulated(dist, 0.1, 32, loc=30))
    analysis = analyze(dist, x, fkappa=0.1)
    found, fitted = analysis.goodness_of_fit(19, name), analysis.distribution
    errors = x - fitted.ppf((np.arange(1, 33) - c) / (33 - 2 * c))
    assert_allclose(found.sef, np.sqrt((errors**2).sum() / 30))
    assert_allclose(found.mard, 100 * np.mean(abs(errors / x)))
    assert name.capitalize() in str(found)

    p = fitted.cdf(x)
    assert_allclose(found.ks.statistic, stats.kstest(p, "uniform").statistic)
    assert_allclose(found.chi2.statistic, stats.chisquare(np.histogram(p, 8, (0, 1))[0]).statistic)
    known = {"loc": 0, "scale": 1}
    peer = stats.goodness_of_fit(
        stats.uniform, p.clip(1 / 64, 63 / 64), known_params=known, n_mc_samples=1, rng=0
    )
    assert_allclose(found.ad.statistic, peer.statistic)


@pytest.mark.filterwarnings("ignore:The record has .* far from all")
@pytest.mark.parametrize(
    ("kappa", "kwds"),
    [(0.5, {}), (0, {"fkappa": 0}), (-0.3, {"method": "mom"}), (-0.3, {"method": "hpwm"})],
)
def test_a_true_model_is_rejected_at_the_stated_rate(kappa, kwds):
    rng = np.random.default_rng(0)
    with fit_warnings_ignored():
        records = simulated(kappa=kappa, size=(200, 40))
        results = [
            analyze(genextreme_kappa, x, **kwds).goodness_of_fit(49, rng=rng) for x in records
        ]
    for rejected in np.sum(
        [[t.pvalue <= 0.1 for t in (r.ad, r.ks, r.chi2)] for r in results], axis=0
    ):
        assert stats.binomtest(int(rejected), 200, 0.1).pvalue > 0.002


@pytest.mark.parametrize("method", ["pwm", "mom", "mle"])
def test_a_wrong_model_is_rejected(method):
    with fit_warnings_ignored():
        analysis = analyze(genextreme_kappa, np.append(simulated(), simulated(loc=40)), method)
    found = analysis.goodness_of_fit(199)
    assert max(found.ad.pvalue, found.ks.pvalue, found.chi2.pvalue) <= 0.01


def test_goodness_of_fit_says_what_limits_it():
    found = analyze(gevmin, np.round(simulated(gevmin, loc=0) / 2)).goodness_of_fit(19)
    assert np.isnan(found.mard)
    assert "MARD is undefined" in str(found) and "rounding" in str(found)


def test_summary_agrees_with_scipy():
    found, (l1, l2, t3, t4) = screen(FLOODS), stats.lmoment(FLOODS)
    assert_allclose(
        [found.mean, found.std, found.cv], [l1, FLOODS.std(ddof=1), stats.variation(FLOODS, ddof=1)]
    )
    assert_allclose([found.l_cv, found.l_skewness, found.l_kurtosis], [l2 / l1, t3, t4])
    assert (found.n, found.min, found.max) == (24, 577, 2409)
    assert_allclose(found.shift[:2], stats.ttest_ind(FLOODS[12:], FLOODS[:12]))
    assert_allclose(screen(FLOODS + 1e9).lag1[:2], found.lag1[:2])


def test_mann_kendall_with_ties():
    x = np.round(simulated(size=30) / 2)
    s = np.sign(np.triu(x[None] - x[:, None])).sum()
    t = np.unique(x, return_counts=True)[1]
    variance = (30 * 29 * 65 - (t * (t - 1) * (2 * t + 5)).sum()) / 18
    assert_allclose(screen(x).trend.pvalue, 2 * stats.norm.sf(abs(s) / np.sqrt(variance)))


def test_standard_errors_of_skewness_and_kurtosis():
    x = simulated(size=61)
    found = screen(x)
    assert_allclose(stats.skew(x, bias=False) / found.skewness.statistic, 0.3063, atol=5e-5)
    assert_allclose(stats.kurtosis(x, bias=False) / found.kurtosis.statistic, 0.6038, atol=5e-5)


def test_persistence_shows():
    noise = np.random.default_rng(0).normal(size=2001)
    found = screen(noise[1:] + noise[:-1], block_years=1).lag1
    assert found.flagged
    assert_allclose(found.statistic, 0.5, atol=0.05)
    assert not screen(noise).lag1.flagged


def test_years_give_the_order_and_the_gaps():
    values = pd.Series([5, 0, np.nan, 3, 0, 3, 8.0], [2009, 2000, 2002, 2004, 2001, 2003, 2010])
    found = screen(values)
    assert (found.ties.statistic, found.zeros.statistic, found.missing.statistic) == (2, 2, 5)
    assert found.trend.verdict == "rising trend"
    assert "zeros=True" in found.zeros.verdict


@pytest.mark.parametrize("name", ["max_fremantle_sea_level", "max_san_francisco_sea_level"])
def test_real_trends(data_dir, name):
    assert screen(read_series(data_dir, name)[1]).trend.verdict == "rising trend"


def test_records_that_cannot_be_screened():
    for data in ([1, 2, 3], [2] * 9):
        with pytest.raises(ValueError, match="at least 4 values"):
            screen(data)
    with pytest.warns(RecordWarning, match="-9999 looks like a code"):
        screen([*FLOODS, -9999])
    with pytest.warns(RecordWarning, match="not annual"):
        screen(pd.Series(simulated(), pd.date_range("2000", periods=50)))
