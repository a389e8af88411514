"""The four-parameter kappa distribution with given L-moment ratios, to simulate regions from."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize, special, stats

from gevstats._formulas.standardized import L_MOMENTS
from gevstats._types import Array

_ORDERS = np.arange(1, 5)
# These reach nearly the lowest L-kurtosis that there is.
_HIGHEST_H = 6.0
_HIGHEST_K = 60.0
_OFF_ZERO = 1e-5  # The formulas divide by both shapes.


def _off_zero(shape: float) -> float:
    return math.copysign(max(abs(shape), _OFF_ZERO), shape)


def _l_moments(h: float, k: float) -> Array:
    """Return l1 to l4 for loc 0 and scale 1, as `scipy.stats.kappa4` has the shapes."""
    h = _off_zero(h)
    k = _off_zero(k)
    first = _ORDERS / h if h > 0 else -k - _ORDERS / h
    log_g = np.log(_ORDERS) + special.betaln(1 + k, first) - (1 + k) * np.log(abs(h))
    # Each (r + 1) b_r is (1 - g) / k. The constant must not swamp a small g.
    return np.asarray((np.eye(4)[0] - L_MOMENTS @ np.exp(log_g)) / k)


def _ratio(order: int, h: float, k: float) -> float:
    moments = _l_moments(h, k)
    return float(moments[order - 1] / moments[1])


def _root(falling: Callable[[float], float], low: float, high: float) -> float:
    """Return where a falling function is zero, or the end at which it comes nearest."""
    if falling(low) <= 0:
        return low
    return high if falling(high) >= 0 else float(optimize.brentq(falling, low, high, xtol=1e-9))


def kappa4_with(l1: float, l2: float, t3: float, t4: float) -> Any:
    """Return the frozen kappa distribution that has these L-moments.

    Above the generalized logistic's L-kurtosis there is none, and that one stands in.
    """

    def shape(h: float) -> float:
        highest = min(_HIGHEST_K, -0.999 / h) if h < 0 else _HIGHEST_K
        return _root(lambda k: _ratio(3, h, k) - t3, -0.999, highest)

    h = _root(lambda h: _ratio(4, h, shape(h)) - t4, -1.0, _HIGHEST_H)
    k = shape(h)
    mean, spread = _l_moments(h, k)[:2]
    return stats.kappa4(_off_zero(h), _off_zero(k), l1 - l2 / spread * mean, l2 / spread)
