"""The standard GEV for maxima, accurate through kappa = 0.

Everything goes through Gumbel's reduced variate y = -ln(-ln F), of which the standard
GEV variable is z = (1 - exp(-kappa y)) / kappa.
"""

import numpy as np
from scipy import special

from gevstats._types import Values

MEDIAN_VARIATE = 0.37  # -ln ln 2, as closely as a starting value needs it


def nonzero(kappa: Values) -> Values:
    """Move kappa off zero by far less than rounding, so that dividing by it gives the limit."""
    return kappa + np.copysign(1e-100, kappa)


def quantile(y: Values, kappa: Values) -> Values:
    """Return z at a finite reduced variate."""
    rate = -nonzero(kappa)
    return np.expm1(rate * y) / rate


def quantile_derivative(y: Values, kappa: Values, order: int = 1) -> Values:
    """Return a derivative of `quantile` with respect to kappa."""
    power = order + 1
    return -((-y) ** power) * special.hyp1f1(power, power + 1, -kappa * y) / power


@np.errstate(all="ignore")
def reduced(z: Values, kappa: Values) -> Values:
    """Return the reduced variate of z, which is infinite from the end point on."""
    bend = np.maximum(-kappa * z, -1.0)
    like_gumbel = (kappa == 0) | (np.abs(bend) < 1e-17)  # to within rounding
    return np.where(like_gumbel, z, -np.log1p(bend) / kappa)


def reduced_from_cdf(p: Values) -> Values:
    """Return the reduced variate of a non-exceedance probability."""
    return -np.log(-np.log(p))


def reduced_from_sf(q: Values) -> Values:
    """Return the reduced variate of an exceedance probability, however small."""
    return -np.log(-np.log1p(-q))


@np.errstate(divide="ignore", over="ignore")
def support(kappa: Values) -> tuple[Values, Values]:
    """Return the lower and the upper end point, of which one at most is finite."""
    end = 1 / kappa
    return np.where(kappa < 0, end, -np.inf), np.where(kappa > 0, end, np.inf)


@np.errstate(all="ignore")
def logpdf(z: Values, kappa: Values) -> Values:
    y = reduced(z, kappa)
    # At the end point y is infinite, and kappa = 1 would make 0 times infinity of it.
    power = np.where(kappa == 1, 0.0, (kappa - 1) * y)
    return np.where(y == -np.inf, -np.inf, power - np.exp(-y))


@np.errstate(over="ignore")
def logcdf(z: Values, kappa: Values) -> Values:
    return -np.exp(-reduced(z, kappa))


def cdf(z: Values, kappa: Values) -> Values:
    return np.exp(logcdf(z, kappa))


def sf(z: Values, kappa: Values) -> Values:
    return -np.expm1(logcdf(z, kappa))


@np.errstate(all="ignore")
def logsf(z: Values, kappa: Values) -> Values:
    """Return ln(1 - F), which stays finite far beyond where 1 - F underflows."""
    y = reduced(z, kappa)
    w = np.exp(-y)
    return np.where(w < 1, np.log(special.exprel(-w)) - y, np.log1p(-np.exp(-w)))


def entropy(kappa: Values) -> Values:
    return np.euler_gamma * (1 - kappa) + 1
