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
        start = self.origin + self.width * np.floor((x - self.origin) / self.width)
        lower, cases = np.where(self.width > 0, start, x), [x < self.floor, x > self.ceiling]
        return (
            np.select(cases, [-np.inf, self.ceiling], lower),
            np.select(cases, [self.floor, np.inf], lower + self.width),
        )


def _floors(lower: Array, upper: Array, stated: Values) -> Array:
    """A bound that the record shows, but does not explain, holds for the values above it."""
    bounds = np.unique(np.append(-np.inf, upper[np.isinf(lower) & (upper != stated)]))
    nearest = bounds[np.searchsorted(bounds, central(lower, upper), "right") - 1]
    return np.asarray(np.maximum(stated, nearest))


def perception(lower: Array, upper: Array, floor: Values = -np.inf) -> Perception:
    """Infer it from the bounds of maxima, and from any floors that their history states."""
    closed = np.isfinite(upper - lower)
    usual = np.median((upper - lower)[closed]) if closed.any() else 0.0
    return Perception(
        floor=_floors(lower, upper, floor),
        ceiling=-_floors(-upper, -lower, -np.inf),
        origin=np.where(np.isinf(lower), upper, lower),
        width=np.where(closed, upper - lower, usual),
    )
