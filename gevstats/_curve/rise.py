"""A rise of every level, such as that of the sea: a number, or an uncertain one."""

from typing import Any, NamedTuple

import numpy as np

from gevstats._input.values import as_floats
from gevstats._intervals.options import IntervalOptions
from gevstats._types import Array, Values


class Rise(NamedTuple):
    median: float
    distribution: Any = None  # with scipy's ppf, if the rise is uncertain

    def __str__(self) -> str:
        if self.distribution is None:
            return f"{self.median:.4g}"
        low, high = self.distribution.ppf([0.05, 0.95])
        return f"{self.median:.4g} (90% from {low:.4g} to {high:.4g})"

    def drawn(self, count: int, options: IntervalOptions, stream: int = 1) -> Values:
        """Return a rise for each draw: even quantiles, shuffled. Other streams are independent."""
        if self.distribution is None:
            return self.median
        quantiles = self.distribution.ppf((np.arange(count) + 0.5) / count)
        return np.random.default_rng([options.seed, stream]).permutation(quantiles)

    def distances(self, tail: float) -> Array:
        """Return how far its lower and its upper limit lie from its median."""
        if self.distribution is None:
            return np.zeros(2)
        return np.asarray(abs(self.distribution.ppf([tail, 1 - tail]) - self.median))


def as_rise(rise: Any) -> Rise:
    """Return a caller's rise, checked."""
    is_uncertain = hasattr(rise, "ppf")
    try:
        median = as_floats(rise.ppf(0.5) if is_uncertain else rise, "rise")
    except (TypeError, ValueError):
        median = np.nan
    if np.ndim(median) or not np.isfinite(median):
        raise ValueError(
            "A rise must be one finite number, or a frozen distribution such as "
            f"scipy.stats.norm(0.5, 0.15); got {rise!r:.60}."
        )
    return Rise(float(median), rise if is_uncertain else None)
