"""How a censored record would have written down other values, for simulating it."""

from typing import NamedTuple

import numpy as np

from gevstats._fitting.censoring import central
from gevstats._types import Array, Values


class Perception(NamedTuple):
    """How each year of a record would have been written down, whatever its value. As maxima."""

    floor: Array  # A value below it is known only to be so.
    ceiling: Array
    origin: Array  # Between them, it is known by its class of this origin and this width.
    width: Array

    @np.errstate(all="ignore")
    def bounds(self, x: Array) -> tuple[Array, Array]:
        """Return the bounds by which these values would be known."""
        class_start = self.origin + self.width * np.floor((x - self.origin) / self.width)
        lower = np.where(self.width > 0, class_start, x)
        out_of_range = [x < self.floor, x > self.ceiling]
        return (
            np.select(out_of_range, [-np.inf, self.ceiling], lower),
            np.select(out_of_range, [self.floor, np.inf], lower + self.width),
        )


def _floors(lower: Array, upper: Array, stated: Values) -> Array:
    """Return each year's floor, which is at least the `stated` one.

    A bound that the record shows, but does not explain, holds for the values above it.
    """
    unexplained = upper[np.isinf(lower) & (upper != stated)]
    bounds = np.unique(np.append(-np.inf, unexplained))  # -inf is for the values below them all.
    nearest_below = bounds[np.searchsorted(bounds, central(lower, upper), "right") - 1]
    return np.asarray(np.maximum(stated, nearest_below))


def perception(lower: Array, upper: Array, floor: Values = -np.inf) -> Perception:
    """Return the perception shown by the bounds of maxima, and by any floors of their history."""
    widths = upper - lower
    closed = np.isfinite(widths)
    usual_width = np.median(widths[closed]) if closed.any() else 0.0
    return Perception(
        floor=_floors(lower, upper, floor),
        ceiling=-_floors(-upper, -lower, -np.inf),
        origin=np.where(np.isinf(lower), upper, lower),
        width=np.where(closed, widths, usual_width),
    )
