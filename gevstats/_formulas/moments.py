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


def polynomial(coefficients: list[float], x: Values) -> Values:
    """Horner's rule, highest power first. On a scalar it is ten times as fast as `np.polyval`."""
    total = coefficients[0]
    for coefficient in coefficients[1:]:
        total = total * x + coefficient
    return total


def reduced_mean(kappa: Values) -> Values:
    """Return the reduced variate at which the mean lies, -ln Gamma(1 + kappa) / kappa.

    The mean of the largest of m values lies ln m further on. Kappa must exceed -1.
    """
    variate = np.asarray(special.gammaln(1 + kappa) / -kappa)
    near_zero = abs(kappa) < 0.02
    if np.count_nonzero(near_zero):
        variate[near_zero] = polynomial(_FIRST, -np.asarray(kappa)[near_zero])
    return variate[()]


@np.errstate(all="ignore")
def expected_maximum(count: Values, kappa: Values) -> Values:
    """Return the mean of the largest of `count` values, which is `count` times a PWM."""
    return np.where(kappa <= -1, np.inf, quantile(reduced_mean(kappa) + np.log(count), kappa))


@np.errstate(all="ignore")
def l_moments(kappa: Values) -> tuple[Values, Values, Values, Values]:
    """Return l1, l2, t3 and t4."""
    rise2, rise3, rise4 = (quantile(np.log(count), kappa) for count in (2, 3, 4))
    absent = kappa <= -1
    return (
        expected_maximum(1, kappa),
        np.where(absent, np.inf, special.gamma(1 + kappa) * rise2),
        np.where(absent, np.nan, 2 * rise3 / rise2 - 3),
        np.where(absent, np.nan, (5 * rise4 - 10 * rise3) / rise2 + 6),
    )


@np.errstate(all="ignore")
def variance_and_skewness(kappa: Values) -> tuple[Values, Values]:
    log1, log2, log3 = (special.gammaln(1 + j * kappa) for j in (1, 2, 3))
    square = kappa * kappa
    # `spread` is the variance over Gamma(1 + kappa)^2, and `third` likewise the third moment.
    excess = np.expm1(log2 - 2 * log1)
    spread = excess / square
    third = (3 * excess - np.expm1(log3 - 3 * log1)) / (square * kappa)

    near_zero = abs(kappa) < 0.1
    if np.count_nonzero(near_zero):
        c2, c3 = polynomial(_SECOND, -kappa), polynomial(_THIRD, -kappa)
        v = c2 * special.exprel(square * c2)
        e = square * v
        series = (1 + e) ** 3 * c3 * special.exprel(-kappa * square * c3) - kappa * v * v * (3 + e)
        spread, third = np.where(near_zero, v, spread), np.where(near_zero, series, third)

    return (
        np.where(kappa <= -1 / 2, np.inf, np.exp(2 * log1) * spread),
        np.where(kappa <= -1 / 3, np.nan, third / spread**1.5),
    )


@cache
def _laguerre() -> tuple[Array, Array]:
    nodes, weights = special.roots_laguerre(120)
    return nodes[nodes < 150], weights[nodes < 150]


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
    moment = np.where((k > 1) | (order * k > 30), gammas / k**order, below.sum(axis=-1) + above)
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
