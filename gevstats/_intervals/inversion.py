"""The limits of a return period, where only those of the levels can be computed."""

from collections.abc import Callable

import numpy as np
from scipy.optimize.elementwise import find_root

from gevstats._formulas.periods import period_of_variate
from gevstats._intervals.options import Limits
from gevstats._types import Array

# Reduced variates, for periods from just over a year to 1e13 years. A longer one counts as endless.
_NODES = np.sinh(np.linspace(np.arcsinh(-3), np.arcsinh(30), 40))


def period_limits(
    level_limits: Callable[[Array], Limits], sign: float, spread: float, levels: Array
) -> Limits:
    """Return the periods nearest the estimate at which each level leaves the band of levels."""

    def margins(y: Array, level: Array, side: Array) -> Array:
        """Rise through 0 where the band's outer (side 0) or inner (1) edge meets the level."""
        low, high = level_limits(period_of_variate(y))[:2]
        edge = np.where((side == 0) == (sign > 0), high, low)
        return np.asarray(np.arcsinh(sign * (edge - level) / spread).clip(-1e3, 1e3))

    band = np.sort(sign * np.array(level_limits(period_of_variate(_NODES))[:2]), axis=0)[::-1]
    passed = band[:, None, :] > sign * levels[:, None]  # by side, level and node
    first = passed.argmax(axis=2)
    found = np.where(passed.any(axis=2), 1.0, np.inf)
    side, which = np.nonzero(first > 0)
    if side.size:
        bracket = _NODES[first[side, which] - 1], _NODES[first[side, which]]
        root = find_root(margins, bracket, args=(levels[which], side), tolerances={"xatol": 1e-5})
        found[side, which] = period_of_variate(root.x)
    return Limits(*found)
