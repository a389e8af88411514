"""Probability weighted moments of any three orders, solved exactly."""

import math

import numpy as np

from gevstats._estimators.steps import locate, shape_from_rises
from gevstats._formulas.gev import quantile
from gevstats._formulas.moments import reduced_mean
from gevstats._formulas.standardized import Pwms
from gevstats._messages import statuses
from gevstats._types import Estimate, Fixed, Values

# A sample with all values but one tied lies on the edge of what a GEV can have. This margin
# keeps rounding from carrying it inside.
_MARGIN = 1e-13


def exact(pwms: Pwms, fixed: Fixed) -> Estimate:
    """Match the PWMs: orders 0, 1, 2 give the L-moment fit, and 0, 1, 3 Raynal-Villasenor's."""
    maxima, orders, origin = pwms
    rise = maxima[1] - maxima[0]
    noise = _MARGIN * (abs(maxima[0]) + abs(maxima[1]))
    span = math.log((orders[1] + 1) / (orders[0] + 1))
    possible = rise > noise
    kappa = fixed.kappa
    if kappa is None:
        next_rise = maxima[2] - maxima[1]
        # At kappa = -1 the expected maximum grows in line with the order; it can grow no faster.
        steepest = (orders[2] - orders[1]) / (orders[1] - orders[0])
        possible = possible & (next_rise > noise) & (next_rise < steepest * (rise - noise))
        next_span = math.log((orders[2] + 1) / (orders[1] + 1))
        kappa = shape_from_rises(rise / next_rise, span, next_span)

    y = reduced_mean(kappa) + math.log(orders[0] + 1)
    scale = rise * np.exp(kappa * y) / quantile(span, kappa)
    status = statuses.NO_SUCH_GEV * ~possible
    return locate(kappa, scale, origin + maxima[0], quantile(y, kappa), fixed, status)


def rise_ratio(pwms: Pwms) -> Values:
    """Return the statistic that decides the shape; for orders 0, 1, 2 it is 2 / (3 + t3)."""
    low, middle, high = pwms.maxima
    return (middle - low) / (high - low)
