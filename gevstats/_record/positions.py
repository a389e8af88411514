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
MEASURED, DRY_YEAR, HISTORIC, SET_ASIDE, POOLED = range(5)  # the kinds of plotting point
_SHORTEST_SHOWN = 1.01  # years
_TURNBULL_ROUNDS = 500


class PlottingPoints(NamedTuple):
    """Observations at positions `x`, each between two values that are equal if it is exact."""

    x: Array
    lower: Array
    upper: Array
    label: str
    kind: Array  # of each, such as MEASURED

    def select(self, which: Array) -> Self:
        return self._replace(
            x=self.x[which], lower=self.lower[which], upper=self.upper[which], kind=self.kind[which]
        )


NO_POINTS = PlottingPoints(
    x=np.zeros(0), lower=np.zeros(0), upper=np.zeros(0), label="", kind=np.zeros(0)
)


def position_name(name: Any) -> str:
    """Return a plotting position's checked name, in lower case."""
    if isinstance(name, str):
        name = name.lower()
    return as_choice(name, "plotting_position", PLOTTING_POSITIONS)


def positions(n: int, name: str, ranks: Array | None = None) -> Array:
    """Return the non-exceedance probabilities of n ascending values, or of given ranks."""
    c = PLOTTING_POSITIONS[position_name(name)]
    if ranks is None:
        ranks = np.arange(1, n + 1)
    return (ranks - c) / (n + 1 - 2 * c)


def sef_and_mard(
    values: Array, ppf: Callable[[Array], Array], n_estimated: int, name: str
) -> tuple[float, float]:
    """Return Kite's standard error of fit, and the mean absolute relative deviation in percent."""
    x = np.sort(values)
    errors = x - ppf(positions(x.size, name))
    freedom = x.size - n_estimated
    sef = np.hypot.reduce(errors) / np.sqrt(freedom) if freedom > 0 else np.nan
    mard = 100 * np.mean(abs(errors / x)) if x.all() else np.nan
    return float(sef), float(mard)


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
    lower = lower[order]
    upper = upper[order]
    place = place[order]
    n = place.size
    exact = lower == upper
    # Each censored value could lie at the places from `start` up to `stop`.
    start = np.searchsorted(place, lower[~exact], "right")
    stop = np.searchsorted(place, upper[~exact], "right")
    mass = np.ones(n)
    for _ in range(_TURNBULL_ROUNDS):
        mass_below = np.append(0, np.cumsum(mass))
        claim = 1 / (mass_below[stop] - mass_below[start])
        claim_changes = np.bincount(start, claim, n + 1) - np.bincount(stop, claim, n + 1)
        mass = exact + mass * np.cumsum(claim_changes)[:n]
    return order, mass


def historic_positions(history: HistoricRecord, name: str) -> Array:
    """Return each known value's chance of being passed, by Hirsch and Stedinger's rule.

    The chance of passing each threshold comes from the years in which that would have been known.
    The values between two thresholds then share out the chance between them.
    """
    x = history.sign * history.central()
    thresholds = history.sign * np.array([period.threshold for period in history.periods])
    n_quiet = np.array([period.n_quiet for period in history.periods])
    chances = np.empty(x.size)
    ceiling = np.inf
    chance_above = 0.0  # of passing the ceiling
    # From the highest threshold down. The last band takes all that lies below the lowest.
    for threshold in [*np.unique(thresholds)[::-1], -np.inf]:
        band = np.flatnonzero((x >= threshold) & (x < ceiling))
        n_below = (x < threshold).sum() + n_quiet[thresholds <= threshold].sum()
        chance_within = (1 - chance_above) * band.size / max(band.size + n_below, 1)
        descending = band[np.argsort(-x[band])]
        chances[descending] = chance_above + chance_within * positions(band.size, name)
        chance_above = chance_above + chance_within
        ceiling = threshold
    return chances


def known_points(history: HistoricRecord, x: Array, label: str) -> PlottingPoints:
    """Return a history's known values at the positions `x`."""
    kind = np.select([history.set_aside(), history.historic], [SET_ASIDE, HISTORIC], MEASURED)
    return PlottingPoints(x, history.lower, history.upper, label, kind)


def observed(record: Record, plotting_position: str, with_zeros: bool = True) -> PlottingPoints:
    """Return the observations at their non-exceedance probabilities."""
    label = f"Observed ({position_name(plotting_position).capitalize()})"
    history = record.history
    if record.censored and history:
        if history.periods:
            label = "Observed (Hirsch-Stedinger)"
        passed = historic_positions(history, plotting_position)
        return known_points(history, 1 - passed if history.sign > 0 else passed, label)

    if record.censored:
        order, mass = censored_masses(record.lower, record.upper)
        lower = record.lower[order]
        upper = record.upper[order]
        ranks = (np.cumsum(mass) - (mass - 1) / 2).clip(1, mass.size)
    else:
        lower = upper = np.sort(record.values if with_zeros else record.fitted)
        ranks = None
    x = positions(lower.size, plotting_position, ranks)
    kind = np.where((lower == 0) & record.zeros, DRY_YEAR, MEASURED)
    return PlottingPoints(x, lower, upper, label, kind)


def chances(record: Record, sign: float) -> Array:
    """Return the chance of passing each value at Weibull's position, in the record's own order.

    With a history, that is the order of its known values.
    """
    points = observed(record, "weibull")
    beyond: Array = 1 - points.x if sign > 0 else points.x
    if record.censored and record.history:
        return beyond
    if record.censored:
        order, _ = censored_masses(record.lower, record.upper)
    else:
        order = np.argsort(record.lower, kind="stable")
    return beyond[np.argsort(order)]


def in_view(points: PlottingPoints) -> PlottingPoints:
    """Return the points whose return periods a figure shows, and at least the rarest.

    Of many values a year most are passed every year, and lie far left of the axis.
    """
    return points.select(points.x >= min(_SHORTEST_SHOWN, points.x.max()))


def at_periods(points: PlottingPoints, sign: float, block_years: float) -> PlottingPoints:
    """Move plotting points from their non-exceedance probabilities to their return periods."""
    beyond = 1 - points.x if sign > 0 else points.x
    points = points._replace(x=annual_period(beyond, block_years))
    return in_view(points) if block_years < 1 else points
