"""The distributions inside scipy's own tools, and across processes."""

import copy
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from gevstats import genextreme_kappa, gevmin
from tests.support import FLOODS, assert_params, both, sign, simulated


@both
def test_stats_fit(dist):
    data = simulated(dist, 0.1)
    result = stats.fit(dist, data, {"kappa": (-0.5, 0.5), "loc": (5, 15), "scale": (1, 6)})
    assert_params(result.params, dist.fit(data), 0.02)


@both
@pytest.mark.filterwarnings("ignore::gevstats.FitWarning")
def test_goodness_of_fit(dist):
    data = simulated(dist, 0.1)
    result = stats.goodness_of_fit(dist, data, n_mc_samples=99, rng=0)
    assert_params(result.fit_result.params, dist.fit(data), 1e-12)
    assert result.pvalue > 0.05
    two_humps = np.concatenate([data, data + 40])
    assert (
        stats.goodness_of_fit(
            dist, two_humps, known_params={"kappa": 0}, n_mc_samples=99, rng=0
        ).pvalue
        < 0.05
    )


@both
def test_make_distribution(dist):
    new, peer = stats.make_distribution(dist)(kappa=0.2), stats.genextreme(0.2)
    assert_allclose(new.pdf(0.5), peer.pdf(sign(dist) * 0.5))
    assert_allclose(new.icdf(0.5), sign(dist) * peer.median())
    assert_allclose([new.mean(), new.variance()], [sign(dist) * peer.mean(), peer.var()])
    assert_allclose(new.kurtosis(convention="excess"), peer.stats("k"))
    assert_allclose(new.support(), dist.support(0.2))


def test_probplot_and_kstest():
    params = (-0.2, 880, 250)
    ours, theirs = (
        stats.probplot(FLOODS, params[:1], dist) for dist in (genextreme_kappa, stats.genextreme)
    )
    assert_allclose(ours[0], theirs[0])
    assert_allclose(
        stats.kstest(-FLOODS, gevmin(-0.2, -880, 250).cdf).pvalue,
        stats.kstest(FLOODS, "genextreme", params).pvalue,
    )


@both
def test_random_values_follow_the_distribution(dist):
    sample = sign(dist) * dist.rvs(0.3, size=2000, random_state=0)
    assert stats.kstest(sample, "genextreme", (0.3,)).pvalue > 0.01


@both
@pytest.mark.parametrize("clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_copies(dist, clone):
    data = sign(dist) * FLOODS
    assert clone(dist).fit(data) == clone(dist.fit)(data) == dist.fit(data)
    assert clone(dist(0.1, 5, 2)).return_level(10) == dist.return_level(10, 0.1, 5, 2)


@both
def test_rebuilding_with_constructor_arguments(dist):
    rebuilt = type(dist)(**{**dist._updated_ctor_param(), "badvalue": -np.inf, "seed": 1})
    assert rebuilt.pdf(0, 0.1, scale=-1) == -np.inf
    assert rebuilt.cdf(0.3, 0.1) == dist.cdf(0.3, 0.1)


def test_processes():
    samples = [-FLOODS, -2 * FLOODS]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert list(pool.map(gevmin.fit, samples)) == list(map(gevmin.fit, samples))
