"""Moments and L-moments of the standard GEV for maxima, accurate through kappa = 0.

The textbook formulas are differences of gamma functions, which cancel near zero.
"""

from functools import cache
from math import comb, factorial

import numpy as np
from scipy import special

from gevstats._formulas.gev import quantile
from gevstats._types import Array, Values

# With L(j) = ln Gamma(1 + j kappa), these are power series in -kappa, highest power first,
# for L(1) / -kappa, (L(2) - 2 L(1)) / kappa^2 and (L(3) - 3 L(2) + 3 L(1)) / -kappa^3.
_POWERS = np.arange(34.0, 1, -1)
_ZETA = special.zeta(_POWERS) / _POWERS
_FIRST = [*_ZETA[-8:].tolist(), np.euler_gamma]
_SECOND = (_ZETA * (2**_POWERS - 2)).tolist()
_THIRD = (_ZETA * (3**_POWERS - 3 * 2**_POWERS + 3))[:-1].tolist()

# Within these distances of kappa = 0 the series take over from the gamma functions.
_MEAN_SERIES_RANGE = 0.02
_SKEWNESS_SERIES_RANGE = 0.1


def polynomial(coefficients: list[float], x: Values) -> Values:
    """Return a polynomial's value by Horner's rule, from the highest power's coefficient down.

    On a scalar it is ten times as fast as `np.polyval`.
    """
    total = coefficients[0]
    for coefficient in coefficients[1:]:
        total = total * x + coefficient
    return total


def reduced_mean(kappa: Values) -> Values:
    """Return the reduced variate at which the mean lies, -ln Gamma(1 + kappa) / kappa.

    The mean of the largest of m values lies ln m further on. Kappa must exceed -1.
    """
    variate = np.asarray(special.gammaln(1 + kappa) / -kappa)
    near_zero = abs(kappa) < _MEAN_SERIES_RANGE
    if np.count_nonzero(near_zero):
        variate[near_zero] = polynomial(_FIRST, -np.asarray(kappa)[near_zero])
    return variate[()]


@np.errstate(all="ignore")
def expected_maximum(count: Values, kappa: Values) -> Values:
    """Return the mean of the largest of `count` values, which is `count` times a PWM."""
    mean = quantile(reduced_mean(kappa) + np.log(count), kappa)
    return np.where(kappa <= -1, np.inf, mean)


@np.errstate(all="ignore")
def l_moments(kappa: Values) -> tuple[Values, Values, Values, Values]:
    """Return l1, l2, t3 and t4."""
    # How far the mean of the largest of 2, 3 and 4 values exceeds the mean, over Gamma(1 + kappa).
    rise2, rise3, rise4 = (quantile(np.log(count), kappa) for count in (2, 3, 4))
    no_mean = kappa <= -1
    l1 = expected_maximum(1, kappa)
    l2 = np.where(no_mean, np.inf, special.gamma(1 + kappa) * rise2)
    t3 = np.where(no_mean, np.nan, 2 * rise3 / rise2 - 3)
    t4 = np.where(no_mean, np.nan, (5 * rise4 - 10 * rise3) / rise2 + 6)
    return l1, l2, t3, t4


def _central_moments_by_series(kappa: Values) -> tuple[Values, Values]:
    """Return the second and third central moments near kappa = 0, in units of Gamma(1 + kappa)."""
    square = kappa * kappa
    series2 = polynomial(_SECOND, -kappa)
    series3 = polynomial(_THIRD, -kappa)
    second = series2 * special.exprel(square * series2)
    excess = square * second
    leading = (1 + excess) ** 3 * series3 * special.exprel(-kappa * square * series3)
    third = leading - kappa * second * second * (3 + excess)
    return second, third


@np.errstate(all="ignore")
def variance_and_skewness(kappa: Values) -> tuple[Values, Values]:
    """Return the variance, infinite from kappa = -1/2 down, and the skewness, NaN from -1/3."""
    log1, log2, log3 = (special.gammaln(1 + j * kappa) for j in (1, 2, 3))
    square = kappa * kappa
    excess = np.expm1(log2 - 2 * log1)
    # These are central moments in units of Gamma(1 + kappa).
    second = excess / square
    third = (3 * excess - np.expm1(log3 - 3 * log1)) / (square * kappa)

    near_zero = abs(kappa) < _SKEWNESS_SERIES_RANGE
    if np.count_nonzero(near_zero):
        second_by_series, third_by_series = _central_moments_by_series(kappa)
        second = np.where(near_zero, second_by_series, second)
        third = np.where(near_zero, third_by_series, third)

    variance = np.where(kappa <= -1 / 2, np.inf, np.exp(2 * log1) * second)
    skewness = np.where(kappa <= -1 / 3, np.nan, third / second**1.5)
    return variance, skewness


@cache
def _laguerre() -> tuple[Array, Array]:
    """Return Gauss-Laguerre nodes and weights, without those whose weight is negligible."""
    nodes, weights = special.roots_laguerre(120)
    weighty = nodes < 150
    return nodes[weighty], weights[weighty]


@np.errstate(all="ignore")
def raw_moment(order: int, kappa: Values) -> Values:
    """Return E[Z^order].

    With w = -ln F the integral splits at w = 1 (Prym's decomposition of the gamma function).
    Below, it is a quickly converging sum in which kappa cancels nowhere. Above, it is smooth.
    """
    k = np.asarray(kappa, dtype=float)
    column = k[..., None]
    terms = np.arange(20.0)
    below = factorial(order) * (-1) ** terms / special.factorial(terms)
    for j in range(order + 1):
        below = below / (terms + 1 + j * column)
    nodes, weights = _laguerre()
    above = quantile(-np.log1p(nodes), column) ** order @ weights / np.e

    # Far from zero the last of the gamma functions dominates, and the textbook formula is safe.
    gammas = sum((-1) ** j * comb(order, j) * special.gamma(1 + j * k) for j in range(order + 1))
    far_from_zero = (k > 1) | (order * k > 30)
    moment = np.where(far_from_zero, gammas / k**order, below.sum(axis=-1) + above)
    return np.where(order * k <= -1, np.inf, moment)


@np.errstate(all="ignore")
def standardized_moment(order: int, kappa: Values) -> Values:
    """Return a central moment in units of the standard deviation, or NaN if there is none."""
    mean = expected_maximum(1, kappa)
    central = sum(
        comb(order, j) * raw_moment(j, kappa) * (-mean) ** (order - j) for j in range(order + 1)
    )
    variance, _ = variance_and_skewness(kappa)
    return np.where(order * kappa <= -1, np.nan, central / variance ** (order / 2))
