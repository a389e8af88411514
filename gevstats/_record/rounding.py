"""How coarsely a record was rounded."""

import numpy as np

from gevstats._types import Array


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
    order = np.argsort(gaps[apart])
    weight = np.cumsum(np.minimum(counts[:-1], counts[1:])[order])
    return float(gaps[apart][order][np.searchsorted(weight, weight[-1] / 2)])
