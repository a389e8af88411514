"""L-moments of many sites, or durations, from rows that hold one's values after another's."""

import numpy as np

from gevstats._formulas.gev import quantile
from gevstats._formulas.standardized import l_moment_weights
from gevstats._intervals.matching import matching_shapes
from gevstats._types import Array, Values


class Layout:
    """Where each site's values stand in a row."""

    def __init__(self, lengths: Array) -> None:
        self.lengths = lengths
        self.starts = np.cumsum(lengths) - lengths
        self.shares = lengths / lengths.sum()
        self.size = int(lengths.sum())
        self._weights = np.hstack([l_moment_weights(n) for n in lengths])
        self._site = np.repeat(np.arange(lengths.size), lengths)

    def sorted_within_sites(self, rows: Array) -> Array:
        """Return the rows with each site's values in ascending order.

        The sites are shifted apart so that one sort serves all. That rounds the values, so they
        must be of modest size, such as normal or uniform ones.
        """
        apart = (np.ptp(rows) + 1) * self._site
        return np.asarray(np.sort(rows + apart) - apart)

    def l_moment(self, order: int, ascending: Array) -> Array:
        """Return l1, l2, l3 or l4, with the sites on the last axis."""
        return np.add.reduceat(ascending * self._weights[order - 1], self.starts, axis=-1)

    def ratios(self, ascending: Array) -> Array:
        """Return the L-CV, the L-skewness and the L-kurtosis, on the first axis."""
        l1, l2, l3, l4 = (self.l_moment(order, ascending) for order in (1, 2, 3, 4))
        return np.array([l2 / l1, l3 / l2, l4 / l2])

    def matching_shapes(self, y: Array, l_skewness: float) -> Array:
        """Return the kappa at which each row of reduced variates has this mean L-skewness."""

        def skewness(kappa: Array, rows: Array) -> Values:
            z = quantile(y[rows], kappa[:, None])
            return (self.l_moment(3, z) / self.l_moment(2, z)) @ self.shares

        return matching_shapes(skewness, l_skewness, len(y))
