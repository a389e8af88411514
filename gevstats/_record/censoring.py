"""Values that are known only by their bounds. An exact value's two bounds are equal."""

from typing import Any, NamedTuple

import numpy as np
from scipy.stats import CensoredData

from gevstats._standardized import Censoring, Standardized, standardized
from gevstats._types import Array, Values


def bounds_of(data: Any) -> tuple[Array, Array]:
    """Return the bounds of a `scipy.stats.CensoredData`, in the order in which it holds them."""
    exact, left, right, interval = data._uncensored, data._left, data._right, data._interval
    return (
        np.concatenate([exact, np.full(left.shape, -np.inf), right, interval[:, 0]]),
        np.concatenate([exact, left, np.full(right.shape, np.inf), interval[:, 1]]),
    )


def as_censored(lower: Array, upper: Array) -> Any:
    exact, below, above = lower == upper, np.isinf(lower), np.isinf(upper)
    between = np.column_stack([lower, upper])[~(exact | below | above)]
    return CensoredData(lower[exact], left=upper[below], right=lower[above], interval=between)


def uncensored(data: Any) -> Any:
    """Unwrap a `CensoredData` in which nothing is censored."""
    plain = isinstance(data, CensoredData) and not data.num_censored()
    return data._uncensored if plain else data


def mirrored(lower: Array, upper: Array, sign: float) -> tuple[Array, Array]:
    """Turn the bounds of minima into those of maxima, or back."""
    return (lower, upper) if sign > 0 else (-upper, -lower)


def central(lower: Array, upper: Array) -> Array:
    """Return one number for each value: a range's middle, or its only bound."""
    return np.select([np.isinf(lower), np.isinf(upper)], [upper, lower], lower / 2 + upper / 2)


def _distinct(lower: Array, upper: Array) -> tuple[Array, Array, Array]:
    """Return each range once, with its count."""
    order = np.lexsort((upper, lower))
    lower, upper = lower[order], upper[order]
    new = np.append(True, (lower[1:] != lower[:-1]) | (upper[1:] != upper[:-1]))[: lower.size]
    return lower[new], upper[new], np.diff(np.flatnonzero(new), append=lower.size)


def censored_block(lower: Array, upper: Array, sign: float) -> Standardized:
    lower, upper = mirrored(lower, upper, sign)
    exact = lower[lower == upper]
    lower, upper, counts = _distinct(lower[lower < upper], upper[lower < upper])
    # A bound says little of where its values lie, so it stands in once however many there are.
    stand_ins = np.repeat(central(lower, upper), np.where(np.isinf(upper - lower), 1, counts))
    block = standardized(np.sort(np.append(exact, stand_ins)), sign)
    exact, lower, upper = ((part - block.origin) / block.unit for part in (exact, lower, upper))
    return block._replace(censoring=Censoring(exact, lower, upper, counts))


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
