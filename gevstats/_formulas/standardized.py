"""A batch of sorted, standardised series, and its sample moments and PWMs."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gevstats._types import Array, Estimate, Fixed, Values

CHUNK_SIZE = 1 << 17  # values that are worked on at a time
_LONGEST_CACHED = 2000  # values in a series whose PWM weights are cached


def chunk_lengths(count: int, n: int) -> Iterator[int]:
    """Return how many of `count` resamples of n values to take at a time, to bound the memory."""
    step = max(1, CHUNK_SIZE // n)
    return (min(step, count - done) for done in range(0, count, step))


def split_columns(draws: Array, n: int) -> list[Array]:
    """Return the columns in chunks, where each column will take n values."""
    ends = np.cumsum(list(chunk_lengths(draws.shape[1], n)))
    return np.split(draws, ends[:-1], axis=1)


class Censoring(NamedTuple):
    """Exact values, and ranges whose open ends are infinite. Several series have a row each."""

    exact: Array
    lower: Array
    upper: Array
    counts: Array  # of the values that share each range

    def reach(self) -> tuple[Array, Array]:
        """Return how far down and up a distribution's support must go to allow every value."""
        lowest = np.concatenate([self.exact, self.upper], axis=-1).min(axis=-1)
        highest = np.concatenate([self.exact, self.lower], axis=-1).max(axis=-1)
        return np.atleast_1d(lowest), np.atleast_1d(highest)


class Standardized(NamedTuple):
    """Series of equal length, as maxima, usually in units of their range.

    `x` has the ascending values on its last axis, and is 1-D for a single series. The caller's
    values are `sign * (origin + unit * x)`. A censored series has stand-in values in `x`.
    """

    x: Array
    origin: Values
    unit: Values
    sign: float
    censoring: Censoring | None = None

    def standardize(self, given: Fixed) -> Fixed:
        """Bring the caller's parameters into the units of `x`."""
        kappa, loc, scale = given
        if loc is not None:
            loc = (self.sign * loc - self.origin) * (1 / self.unit)
        if scale is not None:
            scale = scale / self.unit
        return Fixed(kappa, loc, scale)

    def units_of(self, rows: Values) -> "Standardized":
        """Return the batch with the origins and units of some series only."""
        if not np.ndim(self.unit):
            return self
        return self._replace(origin=self.origin[rows], unit=self.unit[rows])

    def restore(self, estimate: Estimate) -> Estimate:
        """Take an estimate back to the caller's units."""
        loc = self.sign * (self.origin + self.unit * estimate.loc)
        scale = self.unit * estimate.scale
        return Estimate(estimate.kappa, loc, scale, estimate.status)


def standardized(ascending: Array, sign: float) -> Standardized:
    """Standardise, in place, series that are already mirrored and sorted."""
    columns = ascending.T
    origin = columns[len(columns) // 2] + 0.0  # a copy, since the array is about to change
    unit = columns[-1] - columns[0]
    columns -= origin
    columns *= 1 / unit
    return Standardized(ascending, origin, unit, sign)


class Moments(NamedTuple):
    """The mean, standard deviation and skewness of each series."""

    mean: Values
    std: Values
    skew: Values


class Pwms(NamedTuple):
    """PWMs as `(r + 1) b_r`: the mean of the largest of r + 1 values, for each order r."""

    maxima: Values
    orders: tuple[int, ...]
    origin: Values = 0.0  # from which `maxima` are measured


def sample_moments(x: Array, adjusted: bool) -> Moments:
    """Return moments with divisor n, or with the n - 1 variance and adjusted skewness."""
    n = np.float64(x.shape[-1])
    mean = x.sum(axis=-1) / n
    deviations = x - mean[..., None]
    squares = deviations * deviations
    variance = squares.sum(axis=-1) / n
    skew = np.einsum("...i,...i->...", squares, deviations) / (n * variance**1.5)
    if adjusted:
        variance = variance * n / (n - 1)
        skew = skew * np.sqrt(n * (n - 1)) / (n - 2)
    return Moments(mean, np.sqrt(variance), skew)


def _weights(n: int, orders: tuple[int, ...]) -> Array:
    """Return, for each order r, the chance that each of n ascending values is the top of r + 1."""
    below = np.arange(float(n))
    weights = np.empty((len(orders), n))
    for row, order in zip(weights, orders, strict=True):
        row[:] = (order + 1) / n
        for j in range(order):
            row *= (below - j) / (n - 1 - j)
    return weights


_cached_weights = lru_cache(maxsize=256)(_weights)


# l1 to l4, from the PWMs of orders 0 to 3 as `Pwms` holds them.
L_MOMENTS = np.array([[1, 0, 0, 0], [-1, 1, 0, 0], [1, -3, 2, 0], [-1, 6, -10, 5]])


def l_moment_weights(n: int) -> Array:
    """Return what n ascending values are multiplied by to sum to l1, l2, l3 and l4."""
    return np.asarray(L_MOMENTS @ _weights(n, (0, 1, 2, 3)))


def sample_pwms(ascending: Array, orders: tuple[int, ...]) -> Pwms:
    """Return the unbiased PWMs, all by one stacked matrix product."""
    n = ascending.shape[-1]
    weights = _cached_weights(n, orders) if n <= _LONGEST_CACHED else _weights(n, orders)
    return Pwms((ascending @ weights[:, :, None])[..., 0], orders)
