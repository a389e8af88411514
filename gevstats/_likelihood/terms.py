"""Negative log-likelihoods with their first and second derivatives.

Each function returns ten terms on the first axis: the value, the gradient (k, u, s) and the
Hessian (kk, ku, ks, uu, us, ss). Here k is kappa, u is the location in units of the current
scale, and s is the logarithm of the scale. `theta` holds kappa, loc and scale on its first axis.
"""

from typing import Any

import numpy as np

from gevstats._formulas.gev import nonzero, quantile, quantile_derivative
from gevstats._formulas.moments import polynomial
from gevstats._types import Array, Values

# Where the Hessian's terms stand in a symmetric matrix, and which two coordinates each pairs.
HESSIAN = np.array([[4, 5, 6], [5, 7, 8], [6, 8, 9]])
_LEFT, _RIGHT = np.triu_indices(3)

# y_kk / z^3 as a power series in kappa z, highest power first.
_SERIES = [(j + 1) * (j + 2) / (j + 3) for j in range(8, -1, -1)]
# The closed forms divide by kappa twice, and lose digits where kappa and kappa z are below these.
_SMALL_KAPPA, _SMALL_PRODUCT = 0.003, 0.02
_LARGEST_VARIATE = 600  # Beyond it exp(-y) times a derivative overflows or vanishes.


def _variates(x: Array, theta: Array) -> tuple[Array, Array, Array, Array, Array]:
    """Return the reduced variate y, then -y_u, -y_s, y_k and y_kk."""
    kappa, loc, scale = theta[..., None]
    kappa = nonzero(kappa)
    inverse = 1 / kappa
    z = (x - loc) * (1 / scale)
    minus_kz = z * -kappa
    y = np.log1p(minus_kz) * -inverse
    r = 1 / (1 + minus_kz)
    v = z * r
    y_k = (v - y) * inverse
    y_kk = (v * v - 2 * y_k) * inverse

    near_zero = abs(theta[0]) < _SMALL_KAPPA
    if np.count_nonzero(near_zero):
        zs, kz, vs = z[near_zero], -minus_kz[near_zero], v[near_zero]
        cancels = abs(kz) < _SMALL_PRODUCT
        series = zs * zs * zs * polynomial(_SERIES, kz)
        y_kk[near_zero] = np.where(cancels, series, y_kk[near_zero])
        y_k[near_zero] = np.where(
            cancels, (vs * vs - kappa[near_zero] * series) / 2, y_k[near_zero]
        )
    return y, r, v, y_k, y_kk


def _factors(x: Array, theta: Array) -> tuple[Array, Array]:
    """Return two lists of factors, whose products make up the terms of each value's density."""
    y, r, v, y_k, y_kk = _variates(x, theta)
    w = np.exp(-y)
    p = (1 - theta[0])[..., None] - w
    left = np.array([y_k, r, v, y_kk, y, w])
    right = np.empty((7, *y.shape))
    np.multiply(left[:3], w, out=right[:3])
    np.multiply(left[1:3], p, out=right[3:5])
    right[5], right[6] = p, 1
    return left, right


def _from_products(products: Any, kappa: Values, scale: Values, n: int) -> Array:
    """The products are summed over n values: `wr[1]`, for one, is the sum of w r times r."""
    wk, wr, wv, pr, pv, p1, total = products
    return np.array(
        [
            n * np.log(scale) + (1 - kappa) * total[4] + total[5],
            p1[0] - total[4],
            -p1[1],
            n - p1[2],
            wk[0] + p1[3] - 2 * total[0],
            total[1] - wk[1] - pr[2],
            total[2] - wk[2] - pv[2],
            wr[1] + kappa * pr[1],
            wr[2] + pr[1],
            wv[2] + pr[2],
        ]
    )


def density_terms(x: Array, theta: Array) -> Array:
    """Sum ln(scale) + (1 - kappa) y + exp(-y) over the last axis of `x`. NaN off the support."""
    left, right = _factors(x, theta)
    sums = (left.swapaxes(0, -2) @ right.T.swapaxes(0, -2)).T
    return _from_products(sums, theta[0], theta[2], x.shape[-1])


def terms_of_each(z: Array, kappa: Array) -> Array:
    """Return those terms unsummed, for rows of values in the standard GEV."""
    left, right = _factors(z, np.array([kappa, 0 * kappa, 0 * kappa + 1]))
    products = [*(factor * left[:3] for factor in right[:5]), right[5] * left[:4], left]
    return _from_products(products, kappa[:, None], 1, 1)


def tail_terms(x: Array, theta: Array) -> Array:
    """Return the terms of w = -ln F at each `x`, which may be infinite or off the support."""
    y, r, v, y_k, y_kk = _variates(x, theta)
    kappa = theta[0][..., None]
    first = np.array([y_k, -r, -v])
    second = np.array([y_kk, -v * r, -v * v, kappa * r * r, r * r, v * r])
    w = np.exp(-y)
    terms = np.concatenate([[w], -w * first, w * (first[_LEFT] * first[_RIGHT] - second)])
    outside = ~(abs(y) < _LARGEST_VARIATE)
    terms[:, outside] = 0
    terms[0, outside & (x < theta[1][..., None])] = np.inf
    return terms


def interval_terms(lower: Array, upper: Array, weights: Values) -> Array:
    """Return -weights ln(F(upper) - F(lower)) for each, from the `tail_terms` of its ends."""
    gap = lower - upper
    odds = 1 / np.expm1(gap[0])
    slope = gap[1:4] * odds
    terms = upper - gap * odds
    terms[0] = upper[0] - np.log(-np.expm1(-gap[0]))
    terms[4:] += slope[_LEFT] * (slope + gap[1:4])[_RIGHT]
    return np.asarray(np.where(weights > 0, terms, 0) * weights)


def terms_of_ranges(lower: Array, upper: Array, kappa: Array) -> Array:
    """Return the terms of each range, for rows of them in the standard GEV."""
    standard = np.array([kappa, 0 * kappa, 0 * kappa + 1])
    return interval_terms(tail_terms(lower, standard), tail_terms(upper, standard), 1)


def level_terms(y: Values, theta: Array) -> Array:
    """Return the terms of the level at a reduced variate."""
    kappa, loc, scale = theta[:3]
    z, z1, z2 = quantile(y, kappa), *(quantile_derivative(y, kappa, order) for order in (1, 2))
    terms = np.broadcast_arrays(z + loc / scale, z1, 1, z, z2, 0, z1, 0, 0, z)
    return np.asarray(scale * np.array(terms))


def composed(inner: Array, value: Values, slope: Values, curvature: Values) -> Array:
    """Return the terms of a function of something, by the chain rule."""
    terms: Array = slope * inner
    terms[0] = value
    terms[4:] += curvature * inner[1:4][_LEFT] * inner[1:4][_RIGHT]
    return terms
