"""Where observations stand in a figure, and the scores of a fit that rest on that."""

from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np

from gevstats._formulas.periods import annual_period
from gevstats._input.values import as_choice
from gevstats._record.history import HistoricRecord
from gevstats._record.observations import Record
from gevstats._types import Array

# The constant c in (i - c) / (n + 1 - 2c).
PLOTTING_POSITIONS = {"weibull": 0.0, "cunnane": 0.4, "gringorten": 0.44}


_SHORTEST_SHOWN = 1.01  # years
MEASURED, DRY_YEAR, HISTORIC, SET_ASIDE, POOLED = range(5)


class PlottingPoints(NamedTuple):
    """Observations at positions `x`, each between two values that are equal if it is exact."""

    x: Array
    lower: Array
    upper: Array
    label: str
    kind: Array  # of each, such as MEASURED

    def select(self, which: Array) -> Self:
        x, lower, upper, kind = (
            each[which] for each in (self.x, self.lower, self.upper, self.kind)
        )
        return self._replace(x=x, lower=lower, upper=upper, kind=kind)


NO_POINTS = PlottingPoints(np.zeros(0), np.zeros(0), np.zeros(0), "", np.zeros(0))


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


def censored_masses(lower: Array, upper: Array) -> tuple[Array, Array]:
    """Return the observations' ascending order, and their masses in that order.

    Each censored value is shared among the places where it could lie, in proportion to what lies
    there, until nothing changes (Turnbull's estimator). No fitted model takes part.
    """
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
    return order, mass


def historic_positions(history: HistoricRecord, name: str) -> Array:
    """Return each known value's chance of being passed, by Hirsch and Stedinger's rule.

    The chance of passing each threshold comes from the years in which that would have been known.
    The values between two thresholds then share out the chance between them.
    """
    x = history.sign * history.central()
    limits = history.sign * np.array([period.threshold for period in history.periods])
    quiet = np.array([period.n_quiet for period in history.periods])
    chances, above, ceiling = np.empty(x.size), 0.0, np.inf
    for limit in [*np.unique(limits)[::-1], -np.inf]:
        band = np.flatnonzero((x >= limit) & (x < ceiling))
        below = (x < limit).sum() + quiet[limits <= limit].sum()
        share = (1 - above) * band.size / max(band.size + below, 1)
        chances[band[np.argsort(-x[band])]] = above + share * positions(band.size, name)
        above, ceiling = above + share, limit
    return chances


def known_points(history: HistoricRecord, x: Array, label: str) -> PlottingPoints:
    kind = np.select([history.set_aside(), history.historic], [SET_ASIDE, HISTORIC], MEASURED)
    return PlottingPoints(x, history.lower, history.upper, label, kind)


def observed(record: Record, plotting_position: str, with_zeros: bool = True) -> PlottingPoints:
    """Return the observations at their non-exceedance probabilities."""
    label, history = f"Observed ({position_name(plotting_position).capitalize()})", record.history
    if record.censored and history:
        chances = historic_positions(history, plotting_position)
        label = "Observed (Hirsch-Stedinger)" if history.periods else label
        return known_points(history, 1 - chances if history.sign > 0 else chances, label)
    if record.censored:
        order, mass = censored_masses(record.lower, record.upper)
        lower, upper = record.lower[order], record.upper[order]
        ranks = (np.cumsum(mass) - (mass - 1) / 2).clip(1, mass.size)
    else:
        lower = upper = np.sort(record.values if with_zeros else record.fitted)
        ranks = None
    kind = np.where((lower == 0) & record.zeros, DRY_YEAR, MEASURED)
    return PlottingPoints(
        positions(lower.size, plotting_position, ranks), lower, upper, label, kind
    )


def chances(record: Record, sign: float) -> Array:
    """Return the chance of passing each value at Weibull's position, in the record's own order.

    With a history, that is the order of its known values.
    """
    points = observed(record, "weibull")
    beyond: Array = 1 - points.x if sign > 0 else points.x
    if record.censored and record.history:
        return beyond
    order = (
        censored_masses(record.lower, record.upper)[0]
        if record.censored
        else np.argsort(record.lower, kind="stable")
    )
    return beyond[np.argsort(order)]


def in_view(points: PlottingPoints) -> PlottingPoints:
    """Of many values a year most are passed every year, and lie far left of the axis."""
    return points.select(points.x >= min(_SHORTEST_SHOWN, points.x.max()))


def at_periods(points: PlottingPoints, sign: float, block_years: float) -> PlottingPoints:
    """Move marks from their non-exceedance probabilities to their return periods."""
    points = points._replace(x=annual_period(1 - points.x if sign > 0 else points.x, block_years))
    return in_view(points) if block_years < 1 else points
