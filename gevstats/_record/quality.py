"""Signs in a series' values that they are not sound annual extremes.

Each rule takes rows of values with NaN for a gap, so that it serves one record and a grid alike.
"""

import numpy as np
from scipy import special, stats

from gevstats._record.spacing import months_of
from gevstats._record.values import runs_dry
from gevstats._types import Array, Values

# A gap over the range of the values short of it. Under 1% of 3,471 real records pass the first.
_FAR, _FAR_IF_REPEATED, _FAR_IF_FEW = 3.0, 1.0, 20.0
_ENOUGH, _FEWEST_SHORT_OF_GAP = 10, 3  # values
_FINE_ENOUGH = 8  # different values: a rounding step of about one scale
_NEAR, _LONELY = 5, 2  # A value stands alone if, within so many years, there are at most so many.
_SURE = 1e-3  # a p-value that a sound record hardly ever gives


def _count(values: Array) -> Array:
    return np.asarray(values.shape[-1] - np.isnan(values).sum(axis=-1, keepdims=True))


def _last_ordinary(ascending: Array) -> Array:
    """Return the value below the lowest gap that sets the larger ones apart, or infinity."""
    n, rank = _count(ascending), np.arange(1, ascending.shape[-1])
    gaps, below = np.diff(ascending), ascending[:, :-1] - ascending[:, :1]
    top = np.fmax.reduce(ascending, axis=1, keepdims=True)
    repeated, upper = (ascending[:, 1:] == top) & (rank < n - 1), 2 * rank >= n
    ratio = np.where(n < _ENOUGH, _FAR_IF_FEW, np.where(repeated & upper, _FAR_IF_REPEATED, _FAR))
    far = (gaps > ratio * below) & (below > 0) & (upper | repeated) & (rank >= _FEWEST_SHORT_OF_GAP)
    return np.asarray(np.min(ascending[:, :-1], axis=1, keepdims=True, initial=np.inf, where=far))


def far_values(values: Array) -> Array:
    """Mark the values that lie far from the rest, on either side. Dry years take no part."""
    wet = np.where((values == 0) & runs_dry(values)[:, None], np.nan, values)
    return np.asarray((wet > _last_ordinary(np.sort(wet))) | (-wet > _last_ordinary(np.sort(-wet))))


def may_have_far_values(ascending: Array, n: Array) -> Array:
    """Mark the rows for which `far_values` is worth its time."""
    places = np.maximum([0 * n, np.minimum(n - 1, 1), (n - 1) // 2, n // 2, n - 2, n - 1], 0)
    low, second, middle, above, last_but_one, high = ascending[np.arange(len(n)), places]
    widest = np.fmax.reduce(np.diff(ascending), axis=1, initial=0)
    wide = widest > _FAR * np.minimum(middle - low, high - above)
    return np.asarray(wide | (low == 0) | (low == second) | (high == last_but_one))


def coarse(n_distinct: Values, n: Values) -> Values:
    return n_distinct < np.minimum(_FINE_ENOUGH, n / 2)


def isolated_extremes(years: Array, values: Array, sign: float | None) -> Array:
    """Mark the values that stand alone in time, if most lie beyond nine in ten of the others.

    One alone must lie beyond them all. `years` ascend. Without a `sign`, either tail counts.
    """
    present = ~np.isnan(values)
    so_far = np.pad(np.cumsum(present, axis=1), [(0, 0), (1, 0)])
    first, beyond = np.searchsorted(years, [years - _NEAR - 0.5, years + _NEAR + 0.5])
    alone = present & (so_far[:, beyond] - so_far[:, first] <= _LONELY)
    count, others = alone.sum(axis=1), (present & ~alone).sum(axis=1)
    marked = np.zeros(len(values), dtype=bool)
    if (rows := (count > 0) & (others >= np.maximum(_ENOUGH, 2 * count))).any():
        typical = np.nanmedian(np.where(alone, values, np.nan)[rows], axis=1, keepdims=True)
        rest = np.where(alone, np.nan, values)[rows]
        for side in [sign] if sign else [1, -1]:
            milder = (side * rest < side * typical).sum(axis=1)
            marked[rows] |= milder >= np.where(count > 1, 0.9, 1)[rows] * others[rows]
    return np.asarray(alone & marked[:, None])


def mostly_empty(years: Array, values: Array) -> Array:
    """Mark the rows that lack most years of their span, and not in a few long gaps."""
    known = np.sort(np.where(np.isnan(values), np.nan, years))
    steps, n = np.diff(known), _count(values)[:, 0]
    scattered = 3 * (steps > 1.5).sum(axis=1) > n
    return np.asarray((n >= _ENOUGH) & scattered & (np.nansum(steps, axis=1) + 1 > 2 * n))


def _centred_ranks(values: Array) -> Array:
    """A gap has the rank 0, which is the mean."""
    ranks = stats.rankdata(np.where(np.isnan(values), np.inf, values), axis=-1)
    return np.where(np.isnan(values), 0, ranks - (_count(values) + 1) / 2)


@np.errstate(all="ignore")
def seasonal(years: Array, values: Array) -> Array:
    """Hold the blocks of each month against the others, by Kruskal and Wallis's test."""
    ranks, months = _centred_ranks(values), 1.0 * (months_of(years)[:, None] % 12 == np.arange(12))
    counts = ~np.isnan(values) @ months
    between = np.nansum((ranks @ months) ** 2 / counts, axis=1)
    statistic = (counts.sum(axis=1) - 1) * between / (ranks**2).sum(axis=1)
    return np.asarray(special.chdtrc((counts > 0).sum(axis=1) - 1, statistic) < _SURE)


@np.errstate(all="ignore")
def persistence(values: Array) -> Array:
    """Return the correlation of successive values, where it shows them to be days; otherwise 0."""
    if values.shape[1] <= 365:
        return np.zeros(len(values))
    ranks, n, steps = _centred_ranks(values), _count(values)[:, 0], np.diff(values)
    r = (ranks[:, 1:] * ranks[:, :-1]).sum(axis=1) / (ranks**2).sum(axis=1)
    unsorted = (steps > 0).any(axis=1) & (steps < 0).any(axis=1)
    plain = r > np.maximum(0.1, 5 / np.sqrt(n))  # five standard errors
    return np.where((n > 365) & unsorted & plain, r, 0)


def outside(values: Array, valid: tuple[float, float], axis: int = -1) -> Array:
    """Mark the series with a few values outside a valid range. With more, the range is stale."""
    if not np.isfinite(valid).any():
        return np.zeros(np.delete(values.shape, axis), dtype=bool)
    room = 1e-6 * np.abs(valid)  # for single precision
    count = ((values < valid[0] - room[0]) | (values > valid[1] + room[1])).sum(axis=axis)
    return np.asarray((count > 0) & (2 * count < (~np.isnan(values)).sum(axis=axis)))
