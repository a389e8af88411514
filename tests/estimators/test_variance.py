"""Standard errors from a summary, against published tables and independent formulas."""

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from gevstats import genextreme_kappa, gevmin
from gevstats._messages.raising import FitWarning
from tests.support import quiet_fit, simulated

SHAPES = [-0.3, -0.2, -0.1, 0.1, 0.2, 0.3]


def n_var(kappa, period=100, n=50, **kwds):
    return n * genextreme_kappa.return_level_se(period, kappa, n=n, **kwds) ** 2


@pytest.mark.parametrize(
    ("kwds", "table"),
    [
        ({}, [962, 336.4, 131.4, 24.68, 11.74, 5.94]),
        ({"method": "hpwm", "eta": 3}, [1154, 402.2, 152.7, 25.22, 10.81, 4.80]),
        ({"kappa_known": True}, [346, 116.7, 45.98, 9.79, 5.15, 2.94]),
    ],
)
def test_pwm_variance(kwds, table):
    assert_allclose(n_var(SHAPES, **kwds), table, rtol=1.7e-3)  # half a unit in 2.94


@pytest.mark.parametrize("kappa", [-0.45, -0.1, 0.1, 1.5])
def test_pwm_variance_with_a_known_shape_in_closed_form(kappa):
    """The covariances of b0 and b1 are those of Hosking, Wallis and Wood (1985)."""
    k = mp.mpf(kappa)
    g1, g2 = mp.gamma(1 + k), mp.gamma(1 + 2 * k)
    v00 = (g2 - g1**2) / k**2
    v11 = 4**-k * (g2 * mp.hyp2f1(k, 2 * k, 1 + k, -0.5) - g1**2) / k**2
    v01 = (4**-k * g2 + (1 - 2 ** (1 - k)) * g1**2) / (2 * k**2)
    c = (g1 - (-mp.log(0.99)) ** k) / (g1 * (1 - 2**-k))  # the level is b0 + c (2 b1 - b0)
    truth = (1 - c) ** 2 * v00 + 4 * c * (1 - c) * v01 + 4 * c**2 * v11
    assert_allclose(n_var(kappa, kappa_known=True), float(truth), rtol=1e-8)


def test_lu_and_stedinger_describe_a_known_shape():
    assert_allclose(n_var(SHAPES[2:], kappa_known=True), [45.60, 9.76, 5.21, 2.92], rtol=0.02)


def test_kite():
    assert_allclose(n_var([0.3, 0.1], method="mom"), [4.916, 21.76], rtol=2.5e-4)


def test_gumbel_formulas():
    y, n = -np.log(-np.log(0.99)), 61
    pwm = ((1.1128 * n - 0.9066) + (0.4574 * n - 1.1722) * y + (0.8046 * n - 0.1855) * y * y) / (
        n - 1
    )
    mle = 1.109 + 0.514 * y + 0.608 * y * y
    for method, truth in [
        ("mom", 1.168 + 0.192 * y + 1.10 * y * y),
        ("entropy", 1.115 + 0.545 * y + 0.645 * y * y),
        ("mle", mle),
        ("cml", mle),
        ("pwm", pwm),
    ]:
        assert_allclose(n_var(0, n=n, method=method, kappa_known=True), truth, rtol=2e-4)
    assert_allclose(n_var(1e-9, method="mle", kappa_known=True), mle, rtol=2e-4)


@pytest.mark.parametrize("method", ["mle", "pwm-raynal", "mom"])
def test_against_simulation(method):
    params = quiet_fit(gevmin, simulated(gevmin, 0.1, (1500, 400)), method=method, axis=1)
    se = gevmin.return_level_se(20, 0.1, 10, 3, n=400, method=method)
    # A standard deviation from 1500 values has a standard error of 1.8%.
    assert_allclose(gevmin.return_level(20, *params).std(), se, rtol=0.06)


@pytest.mark.parametrize(
    ("kappa", "kwds", "message"),
    [
        (-0.5, {}, "above -0.5"),
        (-0.17, {"method": "mom"}, "above -1/6"),
        (-0.25, {"method": "mom", "kappa_known": True}, "above -1/4"),
        (0.5, {"method": "mle"}, "below 0.5"),
        (0, {"method": "mix"}, "No variance formula.*'entropy'"),
        (0.1, {"method": "entropy"}, "kappa must be 0"),
        (0.1, {"n": 1}, "2 or more"),
    ],
)
def test_a_variance_that_does_not_exist(kappa, kwds, message):
    with pytest.raises(ValueError, match=message):
        n_var(kappa, **kwds)


def test_each_reason_for_an_undefined_standard_error_is_a_warning():
    with pytest.warns(FitWarning, match="1 of 3 are NaN") as caught:
        errors = genextreme_kappa.return_level_se(100, [0.1, -0.6, 0.1], n=[30, 30, 1])
    assert [warning.message.name for warning in caught] == ["standard_error_undefined"] * 2
    assert np.isnan(errors).tolist() == [False, True, True]
