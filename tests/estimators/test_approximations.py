"""Each published formula stays within its stated error, and gives way outside its range."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gevstats import FitWarning
from gevstats import genextreme_kappa as dist
from tests.support import FLOODS, shapes


def within(error, stated):
    """The stated errors have two digits, so the true maximum rounds to them."""
    return float(f"{abs(error):.1e}") <= stated


@given(shapes(-0.5, 0.5))
def test_hosking(kappa):
    assert within(dist.from_lmoments(*dist.lmoments(kappa)[:3], "pwm-hosking")[0] - kappa, 8.8e-4)


@pytest.mark.parametrize(
    ("eta", "stated"), list(enumerate([1.4e-3, 5.2e-4, 2.8e-4, 1.7e-4, 1.2e-4]))
)
@given(kappa=shapes(-0.5, 0.5))
def test_higher_pwms(eta, stated, kappa):
    orders = range(eta, eta + 3)
    assert within(dist.from_pwms(dist.pwm(orders, kappa), orders, "hpwm-approx")[0] - kappa, stated)


@given(st.one_of(st.floats(-0.62, 14), st.floats(14, 1e4)))
def test_shape_from_skewness(g):
    error = dist.from_moments(0, 1, g, "mom-approx")[0] - dist.from_moments(0, 1, g)[0]
    assert within(error, 1.8e-3 if g <= 1.15 else 0.011 if g <= 13.5 else 0.036)


@given(shapes(-0.333, 0.5))
def test_loc_and_scale_from_moments(kappa):
    _, loc, scale = dist.from_moments(0, 1, method="mom-approx", fkappa=kappa)
    _, exact_loc, exact_scale = dist.from_moments(0, 1, fkappa=kappa)
    assert within(scale - exact_scale, 1.3e-3)
    assert within(loc - exact_loc, 7.9e-4 if kappa >= 0.01 else 0.012)


@given(st.floats(0.01, 0.95))
def test_parameters_from_l_skewness(t):
    stated = (8.3e-4, 6.4e-3, 2.7e-3) if t <= 0.5 else (3.6e-4, 6.4e-3, 0.020)
    fits = zip(
        dist.from_lmoments(0, 1, t, "pwm-approx"), dist.from_lmoments(0, 1, t), stated, strict=True
    )
    assert all(within(approximate - exact, limit) for approximate, exact, limit in fits)


@pytest.mark.parametrize(
    ("inverse", "ratio", "method"),
    [
        (dist.from_lmoments, -0.3, "pwm-hosking"),
        (dist.from_lmoments, 0.6, "pwm-hosking"),
        (dist.from_lmoments, 0.0, "pwm-approx"),
        (dist.from_lmoments, 0.96, "pwm-approx"),
        (dist.from_moments, -0.65, "mom-approx"),
    ],
)
def test_outside_its_range_the_exact_fit_is_given(inverse, ratio, method):
    with pytest.warns(FitWarning, match="exact solution was used"):
        assert inverse(0, 1, ratio, method) == inverse(0, 1, ratio)


def test_higher_pwms_have_coefficients_up_to_four():
    with pytest.raises(ValueError, match="0 to 4"):
        dist.fit(FLOODS, method="hpwm-approx", eta=5)
