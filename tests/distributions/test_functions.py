"""The distributions' functions against mpmath."""

import pickle
from functools import partial

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from gevstats import genextreme_kappa, gevmin
from tests.support import FLOODS, both, sign, simulated

mp.mp.dps = 150
NEAR_ZERO = [0.0, 1e-17, -1e-12, 1e-7, -1e-4, 3e-3, -0.019, 0.021, 0.099, -0.101]
SHAPES = [*NEAR_ZERO, -2.0, -0.9, -0.45, -0.3, -0.19, 0.3, 0.7, 1.0, 1.01, 2.5, 6.0]
shapes = pytest.mark.parametrize("kappa", SHAPES)


def exact_kappa(kappa):
    return mp.mpf(kappa) or mp.mpf("1e-22")  # as good as zero, to twelve digits


def exact_quantile(w, k):
    return (1 - w**k) / k


def exact_functions(z, k):
    w = (1 - k * z) ** (1 / k)
    logpdf = (1 - k) * mp.log(w) - w
    logsf = mp.log(-mp.expm1(-w)) if w < 1 else mp.log1p(-mp.exp(-w))
    return [mp.exp(logpdf), logpdf, mp.exp(-w), -w, -mp.expm1(-w), logsf]


@both
@shapes
def test_density_and_tails(dist, kappa):
    k, s = exact_kappa(kappa), sign(dist)
    names = [
        "pdf",
        "logpdf",
        *(["cdf", "logcdf", "sf", "logsf"] if s > 0 else ["sf", "logsf", "cdf", "logcdf"]),
    ]
    for w in ["1e-200", "1e-30", "1e-8", "0.01", "0.6", "1.3", "8", "40", "500"]:
        z = float(exact_quantile(mp.mpf(w), k))
        if not 1 - kappa * z > 1e-13 or not np.isfinite(z):
            continue
        truth = exact_functions(mp.mpf(z), k)
        nudged = exact_functions(mp.mpf(z) * (1 - 4 * mp.mpf(2) ** -53), k)
        for name, value, other in zip(names, truth, nudged, strict=True):
            near_end = abs(other - value) if 1 - kappa * z < 0.1 else 0
            error = abs(getattr(dist, name)(s * z, kappa) - value)
            assert error <= 1e-12 * abs(value) + near_end + 1e-300, (name, z)


@both
@shapes
def test_quantiles(dist, kappa):
    k, s = exact_kappa(kappa), sign(dist)
    lower, upper = (dist.ppf, dist.isf)[::s]
    for q in [1e-100, 1e-15, 0.01, 0.3, 0.9, 1 - 1e-12]:
        assert_allclose(s * lower(q, kappa), float(exact_quantile(-mp.log(q), k)), rtol=1e-12)
        assert_allclose(s * upper(q, kappa), float(exact_quantile(-mp.log1p(-q), k)), rtol=1e-12)


def exact_moment(order, k):
    with mp.workdps(300):
        terms = (mp.binomial(order, j) * (-1) ** j * mp.gamma(1 + j * k) for j in range(order + 1))
        return sum(terms) / k**order


@both
@shapes
def test_moments(dist, kappa):
    k, s = exact_kappa(kappa), sign(dist)
    raw = [exact_moment(order, k) if order * kappa > -1 else mp.nan for order in range(9)]
    m1, m2, m3, m4 = raw[1:5]
    variance = m2 - m1**2
    skew = (m3 - 3 * m1 * m2 + 2 * m1**3) / variance**1.5
    kurtosis = (m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / variance**2 - 3
    truths = [s * m1, variance, s * skew, kurtosis, *(s**j * raw[j] for j in range(1, 9))]
    values = [*dist.stats(kappa, moments="mvsk"), *(dist.moment(j, kappa) for j in range(1, 9))]
    for value, truth in zip(values, truths, strict=True):
        if mp.isnan(truth):
            assert not np.isfinite(value)
        else:
            assert_allclose(value, float(truth), rtol=1e-12, atol=1e-13)


@both
@shapes
def test_pwms_and_l_moments(dist, kappa):
    if kappa <= -1:
        assert not np.isfinite([*dist.lmoments(kappa), dist.pwm(2, kappa)]).any()
        return
    k, s = exact_kappa(kappa), sign(dist)
    b = [(1 - mp.gamma(1 + k) * mp.mpf(r + 1) ** -k) / k / (r + 1) for r in range(4)]
    l2 = 2 * b[1] - b[0]
    t3, t4 = (6 * b[2] - 6 * b[1] + b[0]) / l2, (20 * b[3] - 30 * b[2] + 12 * b[1] - b[0]) / l2
    close = {"rtol": 1e-12, "atol": 1e-15}
    assert_allclose(dist.pwm(range(4), kappa), [float(s * value) for value in b], **close)
    assert_allclose(dist.lmoments(kappa), [float(v) for v in (s * b[0], l2, s * t3, t4)], **close)


def test_values_that_scipy_misses():
    dist = genextreme_kappa
    assert_allclose(dist.var(1e-7), 1.6449336365406209, rtol=1e-13)
    assert_allclose(dist.stats(1e-4, moments="s"), 1.1389505609250348, rtol=1e-13)
    assert_allclose(dist.moment(5, 0), 117.8394, atol=5e-5)
    assert dist.logsf(800, 0) == -800
    assert_allclose(dist.logsf(1e10, -0.01), -1842.0680753952365, rtol=1e-13)


@both
@pytest.mark.parametrize("kappa", [-0.4, 0, 0.5, 1, 2])
def test_entropy_and_support_agree_with_scipy(dist, kappa):
    assert_allclose(dist.entropy(kappa, 3, 2), stats.genextreme.entropy(kappa, 3, 2), rtol=1e-13)
    ends = sign(dist) * np.array(stats.genextreme.support(kappa))
    assert_allclose(dist.support(kappa), np.sort(ends))
    assert_allclose(dist.ppf([0, 1], kappa), np.sort(ends))
    assert_allclose(dist.cdf([-np.inf, np.inf], kappa), [0, 1])
    assert_allclose(dist.pdf([-np.inf, np.inf], kappa), [0, 0])


def test_density_at_a_finite_end_point():
    assert_allclose(genextreme_kappa.pdf([2, 1, 0.5, -2], [0.5, 1, 2, -0.5]), [0, 1, np.inf, 0])


def test_single_precision_arguments_are_computed_in_double():
    kappa, q = np.float32(0.25), np.float32(0.125)
    assert gevmin.ppf(q, kappa) == gevmin.ppf(0.125, 0.25)


@both
def test_return_levels_and_periods(dist):
    frozen, periods = dist(0.2, loc=10, scale=3), np.array([1.01, 2, 100, 1e9])
    levels = frozen.return_level(periods)
    assert_allclose(levels, (frozen.isf if sign(dist) > 0 else frozen.ppf)(1 / periods))
    assert frozen.return_period(10 + sign(dist) * 16) == np.inf
    assert np.isnan(dist.return_level(10, [np.nan, 0.1], 0, [1, -1])).all()


@pytest.mark.parametrize("period", [1, 0.01, -5, np.nan, np.inf, [10, 0.5]])
def test_a_return_period_must_exceed_one(period):
    with pytest.raises(ValueError, match="greater than 1"):
        gevmin.return_level(period, 0.1)


@both
@pytest.mark.parametrize("kappa", [-0.8, 0, 0.9, 2.5])
def test_fitstart_covers_every_observation(dist, kappa):
    for data in (simulated(dist, kappa), np.append(FLOODS, [-1e4, 1e5])):
        assert np.isfinite(dist.logpdf(data, *dist._fitstart(data))).all()


@pytest.mark.parametrize(
    ("name", "args"),
    [("ppf", [0.99]), ("logpdf", [6]), ("stats", []), ("interval", [0.9]), ("moment", [2])],
)
def test_c_is_kappa_as_in_scipy(name, args):
    given = {"c": -0.1, "loc": 5, "scale": 2}
    expected = getattr(stats.genextreme, name)(*args, **given)
    for dist in (genextreme_kappa, pickle.loads(pickle.dumps(genextreme_kappa))):
        assert_allclose(getattr(dist, name)(*args, **given), expected)
        assert_allclose(getattr(dist(**given), name)(*args), expected)


@both
def test_c_is_kappa_in_our_own_methods(dist):
    for call in (
        partial(dist.return_level, 100),
        partial(dist.return_period, 1),
        partial(dist.return_level_se, 100, n=30),
        partial(dist.pwm, 1),
        partial(dist.rvs, random_state=0),
        dist.lmoments,
        lambda **shape: dist(**shape).return_level(100),
    ):
        assert call(c=0.2) == call(kappa=0.2)
        with pytest.raises(TypeError, match=r"opposite sign.*kappa=-xi"):
            call(xi=0.2)
        with pytest.raises(TypeError, match="only one"):
            call(c=0.2, kappa=0.2)
    with pytest.raises(TypeError, match="fkappa=-xi"):
        dist.fit(FLOODS, fxi=0.1)
