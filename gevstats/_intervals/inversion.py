"""The limits of a return period, where only those of the levels can be computed."""

from collections.abc import Callable

import numpy as np
from scipy.optimize.elementwise import find_root

from gevstats._formulas.periods import period_of_variate
from gevstats._intervals.options import Limits
from gevstats._types import Array

# Reduced variates, for periods from just over a year to 1e13 years. A longer one counts as endless.
_NODES = np.sinh(np.linspace(np.arcsinh(-3), np.arcsinh(30), 40))
_FURTHEST = 1e3  # of a margin, so that an endless limit gives the root finder a finite one


def period_limits(
    level_limits: Callable[[Array], Limits], sign: float, spread: float, levels: Array
) -> Limits:
    """Return the periods nearest the estimate at which each level leaves the band of levels."""

    def margins(y: Array, level: Array, side: Array) -> Array:
        """Return how far the band's outer (side 0) or inner (1) edge lies beyond the level."""
        band = level_limits(period_of_variate(y))
        outer, inner = (band.high, band.low) if sign > 0 else (band.low, band.high)
        edge = np.where(side == 0, outer, inner)
        margin = np.arcsinh(sign * (edge - level) / spread)
        return np.asarray(margin.clip(-_FURTHEST, _FURTHEST))

    band = level_limits(period_of_variate(_NODES))
    mirrored = sign * np.array([band.low, band.high])
    edges = np.sort(mirrored, axis=0)[::-1]  # the outer one first
    passed = edges[:, None, :] > sign * levels[:, None]  # by side, level and node
    first_node = passed.argmax(axis=2)
    # These stand where an edge passes the level at the first node, or at none.
    periods = np.where(passed.any(axis=2), 1.0, np.inf)
    side, which = np.nonzero(first_node > 0)
    if side.size:
        node = first_node[side, which]
        bracket = _NODES[node - 1], _NODES[node]
        root = find_root(margins, bracket, args=(levels[which], side), tolerances={"xatol": 1e-5})
        periods[side, which] = period_of_variate(root.x)
    low, high = periods
    return Limits(low, high)
