"""The test of fit of censored records. Under a true model its p-values are uniform."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from gevstats import analyze, regress, with_history
from gevstats import genextreme_kappa as GEV
from gevstats._fitting.chunk import fit_censored_rows
from gevstats._fitting.request import make_request
from gevstats._record.intake import make_record
from tests.support import both, fit_warnings_ignored, sign, simulated

YEARS = range(1921, 2021)


def history(values, dist=GEV):
    s, record = sign(dist), pd.Series(values, YEARS)
    old = record.loc[:1970]
    return with_history(dist, s * record.loc[1971:], s * old[old > 18], [(1921, 1970, s * 18)])


KINDS = {
    "history": lambda x: analyze(GEV, history(x), "mle"),
    "low outliers": lambda x: analyze(GEV, with_history(GEV, x[:50], censor=10), "mle"),
    "classes": lambda x: analyze(
        GEV, stats.CensoredData.interval_censored(x // 2, x // 2 + 1), "mle"
    ),
    "a trend": lambda x: regress(GEV, history(x), loc="year"),
}


@pytest.mark.filterwarnings("ignore::gevstats.RecordWarning")
@pytest.mark.parametrize("kind", KINDS)
def test_a_true_model_has_middling_pvalues(kind):
    """Without the refit, or without the censoring, their mean is far from a half."""
    with fit_warnings_ignored():
        fits = [KINDS[kind](simulated(size=100, seed=seed)) for seed in range(30)]
    pvalues = [fit.goodness_of_fit(19, rng=i).ad.pvalue for i, fit in enumerate(fits)]
    assert abs(np.mean(pvalues) - 0.525) < 3 / np.sqrt(12 * 30)


@pytest.mark.parametrize("kind", KINDS)
def test_two_kinds_of_flood_are_rejected(kind):
    rng = np.random.default_rng(0)
    values = np.where(rng.random(100) < 0.6, 10.5, 16.5) + rng.normal(0, 0.8, 100)
    with fit_warnings_ignored():
        found = KINDS[kind](values).goodness_of_fit(49)
    assert found.ad.pvalue < 0.05 and np.isnan(found.sef) and "censored as this" in str(found)


@both
def test_simulated_records_keep_the_thresholds(dist):
    first, second, s = simulated(size=100), simulated(size=100, seed=1), sign(dist)
    found = make_record(history(first, dist)).as_recorded(s * second, s)
    wanted = make_record(history(second, dist))
    assert_allclose(found, [wanted.lower, wanted.upper])


@both
def test_rows_are_fitted_as_each_alone(dist):
    data = [history(simulated(size=100, seed=seed), dist) for seed in range(8)]
    lower, upper = np.swapaxes([make_record(each)[:2] for each in data], 0, 1)
    found = fit_censored_rows(make_request(sign(dist), "mle", (), {}), lower, upper)
    assert_allclose(np.transpose(found[:3]), [dist.fit(each) for each in data], atol=1e-6)
