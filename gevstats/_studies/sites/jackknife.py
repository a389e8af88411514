"""Each series' L-moments, and how far each of its years moves them.

The moments are l1, ln l2 and t3. The years are on the first axis, and NaN is a gap.
"""

from typing import NamedTuple

import numpy as np

from gevstats._types import Array, Values

_FEWEST_YEARS = 10
_LEAST_SPREAD_LEFT = 0.1  # of l2, without any one year
_ROUNDING = 1e-12  # of l1, below which l2 is that of a constant


class Jackknife(NamedTuple):
    """The series are on the last axes. One that is not usable has 0 throughout."""

    n: Array
    moments: Array
    bias: Array  # of each moment, times n
    errors: Array  # by moment and year; that of l1 is in units of l2


def _l_moment_weights(rank: Array, n: Values) -> Array:
    """Return what the value of each rank, from 0, counts for in l2 and in l3."""
    second = 2 * rank / (n - 1) - 1
    third = 6 * rank * (rank - n + 1) / ((n - 1) * (n - 2)) + 1
    return np.asarray(np.array([second, third]) / n)


def _without_each(ascending: Array, rank: Array, n: Array) -> Array:
    """Return l2 and l3 without each value in turn. Those above it then move down one rank."""
    in_place = _l_moment_weights(rank, n - 1) * ascending
    moved_down = _l_moment_weights(rank - 1, n - 1) * ascending
    below = np.cumsum(in_place, axis=1) - in_place
    above = moved_down.sum(axis=1, keepdims=True) - np.cumsum(moved_down, axis=1)
    return np.asarray(below + above)


@np.errstate(all="ignore")
def jackknife(values: Array, relative: bool) -> Jackknife:
    """Return what leaving out each year shows of some series of maxima."""
    order = np.argsort(values, axis=0)
    ascending = np.take_along_axis(values, order, axis=0)
    seen = ~np.isnan(ascending)
    n = seen.sum(axis=0)
    rank = np.arange(len(values)).reshape(-1, *[1] * n.ndim)

    l1 = np.nansum(ascending, axis=0) / n
    centred = np.where(seen, ascending - l1, 0)
    l2, l3 = (_l_moment_weights(rank, n) * centred).sum(axis=1)
    other_l2, other_l3 = _without_each(centred, rank, n)

    usable = (n >= _FEWEST_YEARS) & (l2 > _ROUNDING * abs(l1))
    usable &= ((other_l2 > _LEAST_SPREAD_LEFT * l2) | ~seen).all(axis=0)
    if relative:
        usable &= ~((values < 0).any(axis=0) & (values > 0).any(axis=0))

    moves = [-centred / (n - 1) / l2, np.log(other_l2 / l2), other_l3 / other_l2 - l3 / l2]
    changes = np.where(seen, moves, 0)
    mean_change = changes.sum(axis=1) / n
    by_rank = seen * (mean_change[:, None] - changes) * np.sqrt((n - 1) / n)
    errors = np.empty_like(by_rank)
    np.put_along_axis(errors, order[None], by_rank, axis=1)
    return Jackknife(
        n=np.where(usable, n, 0),
        moments=np.where(usable, [l1, np.log(l2), l3 / l2], 0),
        bias=np.where(usable, n * (n - 1) * mean_change, 0),
        errors=np.where(usable, errors, 0),
    )
