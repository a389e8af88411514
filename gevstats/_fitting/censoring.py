"""Values that are known only by their bounds. An exact value's two bounds are equal."""

from typing import Any

import numpy as np
from scipy.stats import CensoredData

from gevstats._formulas.standardized import Censoring, Standardized, standardized
from gevstats._types import Array


def bounds_of(data: Any) -> tuple[Array, Array]:
    """Return the bounds of a `scipy.stats.CensoredData`, in the order in which it holds them."""
    exact = data._uncensored
    left = data._left
    right = data._right
    interval = data._interval
    lower = np.concatenate([exact, np.full(left.shape, -np.inf), right, interval[:, 0]])
    upper = np.concatenate([exact, left, np.full(right.shape, np.inf), interval[:, 1]])
    return lower, upper


def as_censored(lower: Array, upper: Array) -> Any:
    """Return bounds as a `scipy.stats.CensoredData`."""
    exact = lower == upper
    below = np.isinf(lower)
    above = np.isinf(upper)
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
    lower = lower[order]
    upper = upper[order]
    is_first = np.ones(lower.size, dtype=bool)
    is_first[1:] = (lower[1:] != lower[:-1]) | (upper[1:] != upper[:-1])
    counts = np.diff(np.flatnonzero(is_first), append=lower.size)
    return lower[is_first], upper[is_first], counts


def censored_batch(lower: Array, upper: Array, sign: float) -> Standardized:
    """Return one censored series, mirrored and standardised."""
    lower, upper = mirrored(lower, upper, sign)
    exact = lower[lower == upper]
    censored = lower < upper
    lower, upper, counts = _distinct(lower[censored], upper[censored])
    # A bound says little of where its values lie, so it stands in once however many there are.
    repeats = np.where(np.isinf(upper - lower), 1, counts)
    stand_ins = np.repeat(central(lower, upper), repeats)
    batch = standardized(np.sort(np.append(exact, stand_ins)), sign)
    exact, lower, upper = ((part - batch.origin) / batch.unit for part in (exact, lower, upper))
    return batch._replace(censoring=Censoring(exact, lower, upper, counts))
