"""What a record's values show by themselves: too few, dry, rounded or tied."""

import numpy as np
from scipy import special, stats

from gevstats._types import Array, Values

FEWEST_WITH_KNOWN_SHAPE = 5
FEWEST_TO_POOL = 5  # values of one site or one duration
TIED = 1e-10  # of the range: values this close differ only by the computer's rounding


def fewest_values(shape_free: bool) -> int:
    """Return the fewest values that a fit takes without a warning.

    Ten is what US Bulletin 17C asks of a flood record.
    """
    return 10 if shape_free else FEWEST_WITH_KNOWN_SHAPE


def runs_dry(values: Array) -> Values:
    """Is there a zero, and nothing below it? Beside negative values a zero is a temperature.

    Each series runs along the last axis.
    """
    return values.shape[-1] > 0 and np.fmin.reduce(values, axis=-1) == 0


def rounding_step(values: Array, tolerance: float = 0.0) -> float:
    """Return the usual gap between different values, or 0 if there is none.

    It is their median, each weighted by the smaller count of its two values. The smallest gap will
    not do, since one value that was written with a further digit would decide it.
    """
    gaps = np.diff(np.sort(values))
    apart = gaps > tolerance
    if not apart.any():
        return 0.0
    counts = np.bincount(np.append(0, np.cumsum(apart)))
    weights = np.minimum(counts[:-1], counts[1:])
    gaps = gaps[apart]
    order = np.argsort(gaps)
    weight_so_far = np.cumsum(weights[order])
    median = order[np.searchsorted(weight_so_far, weight_so_far[-1] / 2)]
    return float(gaps[median])


def heavily_tied(values: Array) -> bool:
    """Is one value so common that its step in the empirical distribution rivals sampling error?"""
    _, counts = np.unique(values, return_counts=True)
    return bool(counts.max() > max(2, 0.75 * np.sqrt(values.size)))


def untied(x: Array, step: float | None = None) -> Array:
    """Spread tied values evenly over their rounding step. With ties the weight has no total."""
    # Ties are broken in a fixed but scrambled order, since the order of time would make a trend.
    tie_breaker = np.random.default_rng(0).random(x.size)
    order = np.lexsort((tie_breaker, x))
    apart = np.diff(x[order]) > TIED
    if apart.all() or not apart.any():
        return x
    group = np.append(0, np.cumsum(apart))
    rank_in_group = np.arange(x.size) - np.searchsorted(group, group)
    group_size = np.bincount(group)[group]
    share_of_step = (rank_in_group + 0.5) / group_size
    step = step or rounding_step(x, TIED)
    spread = x.copy()
    spread[order] += step * (share_of_step - 0.5)
    return spread


def normal_scores(values: Array) -> Array:
    """Return the normal quantiles of the values' ranks, scaled to mean 0 and variance 1."""
    scores = special.ndtri(stats.rankdata(values) / (values.size + 1))
    return np.asarray((scores - scores.mean()) / scores.std())
