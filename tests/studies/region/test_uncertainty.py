"""The intervals and the tests of a region.

The references are written here with scipy alone: the ratios, H and Z as Hosking and Wallis define
them, and the fiducial draws from their definition. A limit is judged by the share of the
reference's draws that lie beyond it.
"""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, special, stats
from scipy.optimize.elementwise import find_root

from gevstats import genextreme_kappa, pool_sites
from tests.support import both, fit_warnings_ignored, sign

# The lengths differ widely so that weights matter, and the spans so that common years do.
SPANS = {"a": (0, 50), "b": (0, 25), "c": (42, 50), "d": (0, 25), "e": (25, 50)}
LENGTHS = np.array([stop - start for start, stop in SPANS.values()])
SHARES = LENGTHS / LENGTHS.sum()
CORRELATION = 0.6
DRAWS = 8000


def chances(rng, count, correlation):
    """Return each site's uniform values, a row for each region. In one year they are correlated."""
    shared = np.sqrt(correlation) * rng.normal(size=(count, 50))
    return [
        special.ndtr(shared[:, a:b] + np.sqrt(1 - correlation) * rng.normal(size=(count, b - a)))
        for a, b in SPANS.values()
    ]


@cache
def records(dist):
    uniform = chances(np.random.default_rng(1), 1, CORRELATION)
    return {
        name: pd.Series(
            size * (40 + 6 * sign(dist) * stats.genextreme.ppf(u[0], 0.05)),
            np.arange(*SPANS[name]) + 1971,
        )
        for size, (name, u) in enumerate(zip(SPANS, uniform, strict=True), 1)
    }


def l_moments(sites):
    """Return l1, l2, t3 and t4 on the first axis, with the sites on the last."""
    return np.stack([stats.lmoment(np.asarray(x), axis=-1) for x in sites], axis=-1)


def ratios(sites):
    l1, l2, t3, t4 = l_moments(sites)
    return np.array([l2 / l1, t3, t4])


@cache
def fiducial_draws(dist):
    """Return kappa, loc in scales, and each site's mean in scales.

    With them each simulated region has the observed regional L-skewness and L-CV.
    """
    l_cv, t3, _ = ratios(records(dist).values()) @ SHARES
    hazards = [-np.log(u) for u in chances(np.random.default_rng(2), DRAWS, CORRELATION)]
    every = np.arange(DRAWS)

    def standard(kappa, rows):
        return l_moments(-sign(dist) * special.boxcox(h[rows], kappa[:, None]) for h in hazards)

    kappa = find_root(
        lambda kappa, rows: standard(kappa, rows)[2] @ SHARES - t3,
        (-1.9, 2),
        args=(every,),
        tolerances={"xatol": 1e-3},
    ).x
    l1, l2, _, _ = standard(kappa, every)
    loc = find_root(
        lambda loc, rows: (l2[rows] / (loc[:, None] + l1[rows])) @ SHARES - l_cv,
        (1e-6 - l1.min(axis=1), 1e4),
        args=(every,),
    ).x
    return kappa, loc, loc[:, None] + l1


def levels_in_scales(dist, period):
    kappa, loc, _ = fiducial_draws(dist)
    return loc + sign(dist) * stats.genextreme.isf(1 / period, kappa)


def assert_limits(values, low, high, confidence):
    """Allow four standard errors of the reference's draws and as many of the library's."""
    tail = (1 - confidence) / 2
    error = np.sqrt(2 * tail * (1 - tail) / DRAWS)
    assert_allclose([np.mean(values < low), np.mean(values > high)], tail, atol=4 * error)


@both
def test_the_growth_curve_has_the_weighted_ratios(dist):
    """Hosking and Wallis's definition, checked by scipy's L-moments of the curve's quantiles."""
    l_cv, t3, _ = ratios(records(dist).values()) @ SHARES
    kappa, loc, scale = pool_sites(dist, records(dist)).params
    curve = loc + sign(dist) * scale * stats.genextreme.ppf((np.arange(10**5) + 0.5) / 10**5, kappa)
    assert_allclose(stats.lmoment(curve, [1, 2, 3]), [1, l_cv, t3], atol=1e-4)


@both
@pytest.mark.parametrize(("site", "confidence"), [("a", 0.9), ("c", 0.7)])
def test_limits_at_a_site_allow_for_the_error_of_its_mean(dist, site, confidence):
    """Against the reference's draws, each scaled so that its simulated site has the real mean."""
    region = pool_sites(dist, records(dist), correlation=CORRELATION)
    with fit_warnings_ignored():
        table = region.return_levels([2, 50], confidence, site=site, n_resamples=DRAWS)
    scale = records(dist)[site].mean() / fiducial_draws(dist)[2][:, list(SPANS).index(site)]
    for period, low, high in zip([2, 50], table.low, table.high, strict=True):
        assert_limits(scale * levels_in_scales(dist, period), low, high, confidence)
    assert table.confidence_level == confidence


@both
def test_limits_of_the_growth_curve(dist):
    """Against the reference's draws, each scaled so that its distribution has the mean 1."""
    region = pool_sites(dist, records(dist), correlation=CORRELATION)
    with fit_warnings_ignored():
        table = region.return_levels([2, 50], n_resamples=DRAWS)
    kappa, loc, _ = fiducial_draws(dist)
    mean = loc + sign(dist) * (1 - special.gamma(1 + kappa)) / kappa
    for period, low, high in zip([2, 50], table.low, table.high, strict=True):
        assert_limits(levels_in_scales(dist, period) / mean, low, high, 0.9)


def test_limits_of_a_return_period():
    """Against scipy's chance of the level in each of the reference's draws."""
    dist, level = genextreme_kappa, 150
    region = pool_sites(dist, records(dist), correlation=CORRELATION)
    with fit_warnings_ignored():
        table = region.return_periods(level, site="c", n_resamples=DRAWS)
    kappa, loc, means = fiducial_draws(dist)
    scale = records(dist)["c"].mean() / means[:, 2]
    chance = stats.genextreme.sf(level / scale, kappa, loc)
    assert_limits(chance, 1 / table.high[0], 1 / table.low[0], 0.9)


@pytest.mark.filterwarnings("ignore:.*value_far_from_rest")
def test_the_estimated_correlation_is_the_one_simulated():
    """The sites' normal scores have a known correlation, but only within the same year.

    The values are so skewed that their own correlation is 0.19.
    """
    covariance = CORRELATION + (1 - CORRELATION) * np.eye(5)
    # Cholesky's factor is unique. The default one is not, since four eigenvalues are equal.
    rng = np.random.default_rng(0)
    normal = rng.multivariate_normal(np.zeros(5), covariance, 1000, method="cholesky")
    table = pd.DataFrame(1 + np.exp(2 * normal), np.arange(1021, 2021))
    sites = {site: table[site].iloc[25 * site :].head(900) for site in table}
    with fit_warnings_ignored():
        region = pool_sites(genextreme_kappa, sites)
    error = (1 - CORRELATION**2) / np.sqrt(900)  # of one pair; that of their mean is less
    assert_allclose(region.correlation, CORRELATION, atol=3 * error)


def kappa4_moments(h, k):
    """Return l1, l2, t3 and t4 of the standard kappa distribution, by Hosking's formulas."""
    r = np.arange(1, 5)
    g1, g2, g3, g4 = r * special.beta(1 + k, r / h if h > 0 else -k - r / h) / abs(h) ** (1 + k)
    t3, t4 = (-g1 + 3 * g2 - 2 * g3) / (g1 - g2), (g1 - 6 * g2 + 10 * g3 - 5 * g4) / (g1 - g2)
    return np.array([(1 - g1) / k, (g1 - g2) / k, t3, t4])


def spreads(sites):
    """Return V1, V2, V3 and the regional L-kurtosis."""
    own = ratios(sites)
    regional = own @ SHARES
    cv, t3, t4 = own - regional[..., None]
    v2, v3 = np.hypot(cv, t3) @ SHARES, np.hypot(t3, t4) @ SHARES
    return np.array([np.sqrt(cv**2 @ SHARES), v2, v3, regional[2]])


def test_h_and_z_against_a_simulation():
    """Hosking and Wallis's definitions, with regions simulated from scipy's kappa distribution.

    The sites are unlike and no GEVs, so that the statistics are far from 0. The simulated sites are
    independent, whatever the correlation of the real ones.
    """
    rng = np.random.default_rng(0)
    sites = {
        name: pd.Series(base + rng.beta(1, 3, b - a), np.arange(a, b) + 1971)
        for base, (name, (a, b)) in zip([0.5, 0.1, 1, 0.2, 0.1], SPANS.items(), strict=True)
    }
    l_cv, t3, t4 = ratios(sites.values()) @ SHARES
    h, k = optimize.fsolve(lambda shapes: kappa4_moments(*shapes)[2:] - [t3, t4], [0.5, 0.2])
    l1, l2, _, _ = kappa4_moments(h, k)
    parent = stats.kappa4(h, k, 1 - l1 * l_cv / l2, l_cv / l2)
    simulated = spreads([parent.ppf(u) for u in chances(rng, 20_000, 0)])
    mean, deviation, observed = simulated.mean(1), simulated.std(1), spreads(sites.values())

    # The GEV is the kappa distribution with h = 0.
    kappa = optimize.brentq(lambda k: kappa4_moments(1e-6, k)[2] - t3, -0.5, 0.9)
    bias = mean[3] - t4
    z = (kappa4_moments(1e-6, kappa)[3] - t4 + bias) / deviation[3]
    expected = [*((observed - mean) / deviation)[:3], z]

    tests = pool_sites(genextreme_kappa, sites, correlation=CORRELATION).tests(20_000)
    found = [check.statistic for check in (tests.h1, tests.h2, tests.h3, tests.z)]
    assert_allclose(found, expected, rtol=0.03, atol=0.04)  # about four standard errors
