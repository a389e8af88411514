"""The fiducial draws of an estimator that reads a summary.

For each draw of n reduced variates, find the kappa at which they have the record's ratio (such as
t3), and the loc and scale at which they have its centre and spread.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy.optimize.elementwise import find_root
from scipy.stats import qmc

from gevstats._estimators.pwm import rise_ratio
from gevstats._fitting.chunk import summarize
from gevstats._fitting.request import Request
from gevstats._formulas.gev import quantile
from gevstats._formulas.moments import expected_maximum, variance_and_skewness
from gevstats._formulas.standardized import Moments, Pwms, Standardized, chunk_lengths
from gevstats._types import Array, Values

Statistics = tuple[Values, Values, Values]
_REACHES = (1.5, 3.0, 15.0)  # of asinh(kappa), each for the draws that the last one left
_QUASI_RANDOM = 24  # of the most extreme values, which decide most of a statistic's spread


def matches_summary(request: Request) -> bool:
    method = request.method
    by_summary = method.reads in ("pwms", "moments") or method.gumbel
    return by_summary and not method.needs_origin and all(request.fixed.free[1:])


def ordered_variates(n: int, count: int, rng: np.random.Generator) -> Iterator[Array]:
    """Yield blocks of rows of n ascending Gumbel variates, spread more evenly than by chance."""
    sobol = qmc.Sobol(min(n, _QUASI_RANDOM), seed=rng)
    even = sobol.random_base2(math.ceil(math.log2(count))) + 2.0**-31
    done = 0
    for rows in chunk_lengths(count, n):
        uniform = np.hstack([even[done : done + rows], rng.random((rows, n - sobol.d))])
        # The gaps between ordered exponentials are independent, so no sorting is needed.
        gaps = np.log1p(-uniform) / -np.arange(n, 0, -1)
        yield -np.log(np.cumsum(gaps, axis=1))[:, ::-1]
        done += rows


def standard_statistics(kappa: float, request: Request) -> Statistics:
    """Return the statistics of a record whose fit is this kappa, with loc 0 and scale 1."""
    if request.method.reads == "pwms":
        maxima = expected_maximum(np.add(request.orders, 1), np.float64(kappa))
        return _of_pwms(Pwms(maxima, request.orders), request)
    if request.method.reads == "moments":
        variance, skew = variance_and_skewness(np.float64(kappa))
        return expected_maximum(1, np.float64(kappa)), np.sqrt(variance), skew
    return 0.0, 1.0, None


def _of_pwms(pwms: Pwms, request: Request) -> Statistics:
    ratio = rise_ratio(pwms) if request.fixed.kappa is None else None
    return pwms.maxima[0], pwms.maxima[1] - pwms.maxima[0], ratio


def sample_statistics(x: Array, request: Request) -> Statistics:
    """Return the centre, the spread, and the ratio that decides the shape."""
    summary: Any = summarize(Standardized(x, 0.0, 1.0, 1.0), request)
    if isinstance(summary, Pwms):
        return _of_pwms(summary, request)
    if isinstance(summary, Moments):
        return summary
    _, loc, scale, _ = request.method.solve(summary, request.fixed)
    return loc, scale, None


def _standard_samples(y: Array, kappa: Array) -> tuple[Array, Array]:
    """Return samples measured from their unbounded end, where no kappa overflows, and that end."""
    anchor = np.where(kappa < 0, y[:, -1], y[:, 0])
    return quantile(y - anchor[:, None], kappa[:, None]), anchor


def matching_shapes(ratio: Callable[[Array, Array], Values], observed: float, count: int) -> Array:
    """Return, for each draw, the kappa at which `ratio(kappa, draws)` is as observed, or NaN.

    The ratio is monotone in kappa and takes every value, though far out for some draws.
    """

    def mismatch(stretched: Array, rows: Array) -> Values:
        return ratio(np.sinh(stretched), rows) - observed

    rows, kappa = np.arange(count), np.full(count, np.nan)
    for reach in _REACHES:
        root = find_root(mismatch, (-reach, reach), args=(rows,), tolerances={"xatol": 1e-6})
        kappa[rows] = np.where(root.success, np.sinh(root.x), np.nan)
        rows = rows[~root.success]
        if not rows.size:
            break
    return kappa


def matching_draws(y: Array, observed: Statistics, request: Request) -> Array:
    """Return, for each row of ascending variates `y`, the GEV that gives the observed statistics.

    Its rows are kappa, a level, the scale there, and the reduced variate of that level.
    """
    centre, spread, ratio = observed
    unweighted = request.orders[0] if request.orders else 0
    y = np.maximum(y, y[:, unweighted, None])  # Higher PWMs ignore the lowest.

    def its_ratio(kappa: Array, rows: Array) -> Values:
        return sample_statistics(_standard_samples(y[rows], kappa)[0], request)[2]

    if request.fixed.kappa is None:
        kappa = matching_shapes(its_ratio, ratio, len(y))
    else:
        kappa = np.full(len(y), request.fixed.kappa)
    samples, anchor = _standard_samples(y, kappa)
    its_centre, its_spread, _ = sample_statistics(samples, request)
    scale = spread / its_spread
    return np.array([kappa, centre - scale * its_centre, scale, anchor])


def matches(
    batch: Standardized, request: Request, count: int, rng: np.random.Generator
) -> Iterator[tuple[Array, Array]]:
    """Yield blocks of reduced variates, with their `matching_draws` in the caller's units."""
    observed = sample_statistics(batch.x, request)
    for variates in ordered_variates(batch.x.size, count, rng):
        kappa, level, scale, anchor = matching_draws(variates, observed, request)
        level = batch.sign * (batch.origin + batch.unit * level)
        yield variates, np.array([kappa, level, batch.unit * scale, anchor])
