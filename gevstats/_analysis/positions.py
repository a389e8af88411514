"""Plotting positions, and the scores of a fit that rest on them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from gevstats._input import as_choice
from gevstats._record.past import Past
from gevstats._sample import Censoring
from gevstats._types import Array

# The constant c in (i - c) / (n + 1 - 2c).
PLOTTING_POSITIONS = {"weibull": 0.0, "cunnane": 0.4, "gringorten": 0.44}


def position_name(name: Any) -> str:
    return as_choice(
        name.lower() if isinstance(name, str) else name, "plotting_position", PLOTTING_POSITIONS
    )


def positions(n: int, name: str, ranks: Array | None = None) -> Array:
    """Return the non-exceedance probabilities of n ascending values, or of given ranks."""
    c = PLOTTING_POSITIONS[position_name(name)]
    return ((np.arange(1, n + 1) if ranks is None else ranks) - c) / (n + 1 - 2 * c)


def sef_and_mard(
    values: Array, ppf: Callable[[Array], Array], n_estimated: int, name: str
) -> tuple[float, float]:
    """Return Kite's standard error of fit, and the mean absolute relative deviation in percent."""
    x = np.sort(values)
    errors = x - ppf(positions(x.size, name))
    spare = x.size - n_estimated
    sef = np.hypot.reduce(errors) / np.sqrt(spare) if spare > 0 else np.nan
    return float(sef), float(100 * np.mean(abs(errors / x))) if x.all() else np.nan


def censored_masses(censoring: Censoring) -> tuple[Array, Array, Array]:
    """Return every observation's lower end, upper end and mass, in ascending order.

    Each censored value is shared among the places where it could lie, in proportion to what lies
    there, until nothing changes (Turnbull's estimator). No fitted model takes part.
    """
    exact, *ends, counts = censoring
    lower, upper = (np.append(exact, np.repeat(end, counts)) for end in ends)
    place = np.select(
        [np.isinf(lower), np.isinf(upper)],
        [np.nextafter(upper, -np.inf), np.nextafter(lower, np.inf)],
        lower / 2 + upper / 2,
    )
    order = np.argsort(place, kind="stable")
    lower, upper, place = lower[order], upper[order], place[order]
    known, n = lower == upper, place.size
    start = np.searchsorted(place, lower[~known], "right")
    stop = np.searchsorted(place, upper[~known], "right")
    mass = np.ones(n)
    for _ in range(500):
        total = np.append(0, np.cumsum(mass))
        claim = 1 / (total[stop] - total[start])
        claims = np.bincount(start, claim, n + 1) - np.bincount(stop, claim, n + 1)
        mass = known + mass * np.cumsum(claims)[:n]
    return lower, upper, mass


def expected_ranks(mass: Array) -> Array:
    return np.asarray((np.cumsum(mass) - (mass - 1) / 2).clip(1, mass.size))


def historic_positions(past: Past, name: str) -> Array:
    """Return each known value's chance of being passed, by Hirsch and Stedinger's rule.

    The chance of passing each threshold comes from the years in which that would have been known.
    The values between two thresholds then share out the chance between them.
    """
    x = past.sign * past.central()
    limits = past.sign * np.array([period.threshold for period in past.periods])
    quiet = np.array([period.n_quiet for period in past.periods])
    chances, above, ceiling = np.empty(x.size), 0.0, np.inf
    for limit in [*np.unique(limits)[::-1], -np.inf]:
        band = np.flatnonzero((x >= limit) & (x < ceiling))
        below = (x < limit).sum() + quiet[limits <= limit].sum()
        share = (1 - above) * band.size / max(band.size + below, 1)
        chances[band[np.argsort(-x[band])]] = above + share * positions(band.size, name)
        above, ceiling = above + share, limit
    return chances
