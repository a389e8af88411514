"""The GEV of shrunk L-moments, and its limits: a single site's, narrowed by what was gained."""

from typing import NamedTuple

import numpy as np
from scipy import special

from gevstats._estimators.steps import shape_from_rises
from gevstats._formulas.gev import quantile, reduced_from_sf
from gevstats._formulas.moments import l_moments
from gevstats._intervals.tabulated import TableRequest
from gevstats._messages.notes import Note
from gevstats._studies.sites import site_notes
from gevstats._types import Array, Values

_HEAVIEST_KAPPA = -0.7
_SKEWNESS_RANGE = (-0.98, float(l_moments(_HEAVIEST_KAPPA)[2]))
_SKEWNESS_STEP = 0.01  # of the difference quotient
_LEAST_VARIANCE_LEFT = 0.01
_LONGEST_TESTED = 1000  # years


class Uncertainty(NamedTuple):
    """What the limits of shrunk fits need. The series are on the first axes."""

    covariance: Array  # of l1 in units of l2, ln l2 and t3, times n
    steps: Array  # by those moments and by direction
    gains: Array  # by direction


class Narrowed(NamedTuple):
    low: Array
    high: Array
    predictive: Array
    variance_left: Array


@np.errstate(all="ignore")
def _shape_of(t3: Values) -> Values:
    t3 = np.clip(t3, *_SKEWNESS_RANGE)
    return shape_from_rises(2 / (1 + t3), np.log(2), np.log(1.5))


def parameters_of(l1: Array, l2: Array, t3: Array) -> Array:
    """Return kappa, loc and scale of the maxima that have these L-moments."""
    kappa = _shape_of(t3)
    standard_l1, standard_l2, _, _ = l_moments(kappa)
    scale = l2 / standard_l2
    return np.array([kappa, l1 - scale * standard_l1, scale])


def _growth(t3: Array, y: Array) -> Array:
    """Return how many l2 the level of a reduced variate lies above the mean."""
    kappa = _shape_of(t3)
    l1, l2, _, _ = l_moments(kappa)
    return np.asarray((quantile(y, kappa) - l1) / l2)


def _signed_power(x: Array, exponent: Array) -> Array:
    return np.asarray(np.sign(x) * abs(x) ** exponent)


@np.errstate(all="ignore")
def narrowed(
    request: TableRequest,
    kappa: Array,
    scale: Array,
    n: Array,
    uncertainty: Uncertainty,
    levels: Array,
) -> Narrowed:
    """Return the limits of shrunk fits, by series and period.

    `levels` has the estimates, and then the low, high and predictive levels that a single site
    with the same parameters would have. The other arrays lack the last axis, of periods.
    """
    sign = request.fit.sign
    estimate, low, high, predictive = levels
    y = reduced_from_sf(np.array(request.chances))
    _, standard_l2, t3, _ = l_moments(kappa[..., None])
    l2 = scale[..., None] * standard_l2
    growth = _growth(t3, y)
    rise = _growth(t3 + _SKEWNESS_STEP, y) - _growth(t3 - _SKEWNESS_STEP, y)
    gradient = np.stack([np.ones_like(growth), growth, rise / (2 * _SKEWNESS_STEP)], axis=-1)

    variance = (gradient @ uncertainty.covariance * gradient).sum(axis=-1)
    gained = ((gradient @ uncertainty.steps) ** 2 * uncertainty.gains[..., None, :]).sum(axis=-1)
    left = np.clip(1 - np.where(gained == 0, 0, gained / variance), _LEAST_VARIANCE_LEFT, 1)

    # A limit's distance shrinks with the standard error, and the less variance is left, the more
    # nearly normal it is. The two exponents are tuned: see `benchmarks/sites.py`.
    half_width = -special.ndtri(request.tail) * l2 * np.sqrt(variance / n[..., None])

    def moved(limit: Array, exponent: Array) -> Array:
        skewed = _signed_power((limit - estimate) / half_width, exponent)
        return np.where(left == 1, limit, estimate + np.sqrt(left) * half_width * skewed)

    mild, extreme = left**2, np.sqrt(left)
    return Narrowed(
        low=moved(low, mild if sign > 0 else extreme),
        high=moved(high, extreme if sign > 0 else mild),
        predictive=estimate + left * (predictive - estimate),
        variance_left=np.where(np.isnan(estimate), np.nan, left),
    )


def far_period_warnings(periods: Array) -> list[Note]:
    if (periods > _LONGEST_TESTED).any():
        return [site_notes.FAR_PERIOD(longest=_LONGEST_TESTED)]
    return []
