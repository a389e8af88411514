"""A number that is far out says so, and a plain one is not refused. The records are simulated."""

import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from gevstats import analyze, gevmin, with_history
from gevstats import genextreme_kappa as GEV
from tests.support import simulated, warns_of

# Log-Pearson III floods at their plotting positions, whose smallest are far smaller than a GEV's.
PARENT = stats.pearson3(-0.5, 4, 0.6)
RANKS = np.random.default_rng(0).permutation(100)
TEXAS = pd.Series(10 ** PARENT.ppf((RANKS + 0.5) / 100), pd.RangeIndex(1920, 2020, name="year"))
SHORT = [52, 61, 66, 70, 74, 77, 81, 86, 92, 99, 108, 121, 140, 178, 290]


@pytest.mark.parametrize(
    "history", [{}, {"events": {1900: 16e4}, "thresholds": [(1890, 1919, 14e4)]}]
)
def test_small_floods_that_drive_the_likelihood(history):
    truth = 10 ** PARENT.isf(0.01)
    with warns_of("small_floods_drive_fit"):
        driven = analyze(GEV, with_history(GEV, TEXAS, **history) if history else TEXAS, "mle")
    assert driven.distribution.isf(0.01) > 2 * truth
    censored = with_history(GEV, TEXAS, **history, censor="median")
    assert censored.num_censored() >= 50
    assert 1 / 1.5 < analyze(GEV, censored, "mle").distribution.isf(0.01) / truth < 1.5


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_few_gev_records_are_said_to_be_driven():
    fits = [analyze(GEV, simulated(kappa=-0.3, size=30, seed=i), "mle") for i in range(400)]
    n_warned = sum("small_floods_drive_fit" in [n.name for n in fit.notes] for fit in fits)
    assert stats.binomtest(n_warned, 400, 0.017, "greater").pvalue > 0.05


def test_a_predictive_level_far_beyond_its_estimate():
    analysis = analyze(GEV, SHORT)
    with warns_of("predictive_level_far_out"):
        table = analysis.return_levels([2, 100], predictive=True)
    median, estimate = table.estimate
    assert table.predictive[1] - median > 3 * (estimate - median)
    analysis.return_levels([1.9, 2, 2.1, 5], predictive=True)  # These lie near the median.


def test_a_stream_that_is_nearly_always_dry(tmp_path):
    analysis = pickle.loads(pickle.dumps(analyze(gevmin, [0.0] * 20 + [0.4], zeros=True)))
    table = analysis.return_levels([2, 10], predictive=True)
    assert not np.any([table.estimate, table.low, table.high, table.predictive])
    assert np.isnan(analysis.params).all() and "too few for a GEV" in str(analysis)
    assert "No GEV was fitted" in analysis.report(tmp_path / "a.html").read_text()
    with pytest.raises(ValueError, match="plot_return_levels"):
        analysis.plot()
    pyplot.close("all")


def test_what_the_dry_share_does_not_settle_is_nan():
    """Of 12 years 10 are dry, so Jeffreys' limits for the share are 0.61 and 0.95."""
    analysis = analyze(gevmin, [0.0] * 10 + [0.4, 0.7], zeros=True)
    assert_allclose(stats.beta.interval(0.9, 10.5, 2.5), [0.61, 0.95], atol=0.005)
    with warns_of("level_needs_wet_years"):
        table = analysis.return_levels(aep=[0.97, 0.9, 0.7, 0.55])
    assert_array_equal(table.low, [np.nan, 0, 0, 0])
    assert_array_equal(table.estimate, [np.nan, np.nan, 0, 0])
    assert_array_equal(table.high, [np.nan, np.nan, np.nan, 0])


def test_a_short_record_that_is_seldom_dry_is_still_refused():
    with pytest.raises(ValueError, match="too few values"):
        analyze(gevmin, [0, 1, 2], zeros=True)


def test_too_many_resamples_are_refused():
    analysis = analyze(GEV, SHORT)
    for call in (analysis.return_levels, analysis.goodness_of_fit):
        with pytest.raises(ValueError, match="up to 2,000,000"):
            call(n_resamples=10**7)


def test_a_report_does_not_simulate_a_very_long_history(tmp_path):
    floods = pd.Series(simulated(), range(1971, 2021))
    analysis = analyze(GEV, with_history(GEV, floods, None, [(-98_000, 1970, 60)]), "mle")
    assert "up to 20,000 years" in analysis.report(tmp_path / "a.html").read_text()
