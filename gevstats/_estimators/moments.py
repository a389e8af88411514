"""The method of moments, solved exactly."""

from functools import cache
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from gevstats._estimators.steps import locate
from gevstats._formulas.moments import expected_maximum, variance_and_skewness
from gevstats._formulas.standardized import Moments
from gevstats._messages import statuses
from gevstats._types import Estimate, Fixed, Values


def _straightened(log_shape: Values) -> Values:
    """Return -asinh(skewness), which rises almost linearly with ln(kappa + 1/3)."""
    return -np.arcsinh(variance_and_skewness(np.exp(log_shape) - 1 / 3)[1])


@cache
def _inverse_table() -> Any:
    log_shape = np.concatenate([np.arange(-20, -6, 0.1), np.arange(-6, 4, 0.005)])
    return CubicSpline(_straightened(log_shape), log_shape, extrapolate=False)


def shape_from_skewness(skew: Values) -> Values:
    """Return kappa, or NaN for a skewness beyond about 1e8. One Newton step refines a table."""
    table, target = _inverse_table(), -np.arcsinh(skew)
    log_shape = table(target)[()]
    return np.exp(log_shape + (target - _straightened(log_shape)) * table(target, 1)) - 1 / 3


def exact(moments: Moments, fixed: Fixed) -> Estimate:
    """Match the mean, the standard deviation and the skewness."""
    kappa = shape_from_skewness(moments.skew) if fixed.kappa is None else fixed.kappa
    scale = moments.std / np.sqrt(variance_and_skewness(kappa)[0])
    status = statuses.NO_SUCH_GEV * ~(scale > 0)
    return locate(kappa, scale, moments.mean, expected_maximum(1, kappa), fixed, status)
