"""What is known of a site's years beyond a plain list of values."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, NoReturn, Self

import numpy as np

from gevstats._fitting.censoring import central, mirrored
from gevstats._input.values import as_floats, require_all
from gevstats._types import Array

_EARLIEST, _LATEST = -(10**6), 10**5  # years
Known = dict[int, tuple[float, float]]  # by year, the bounds of a value


class PerceptionPeriod(NamedTuple):
    """Years in which any value beyond the threshold would have been recorded."""

    first: int
    last: int
    threshold: float
    n_quiet: int = 0  # of its years have no known value

    def counted(self, not_quiet: Array) -> Self:
        known = int(((not_quiet >= self.first) & (not_quiet <= self.last)).sum())
        return self._replace(n_quiet=self.last - self.first + 1 - known)


class Rows(NamedTuple):
    """A history's years, in the order of time if the gauge has years."""

    years: Array
    lower: Array
    upper: Array
    floor: Array  # As maxima, a value below it would be known only to be so.
    quiet: Array  # which have no known value
    source: Array  # the place of each of the others among the known values


class HistoricRecord(NamedTuple):
    """The known values, each between two bounds that are equal if it is exact, and the periods."""

    sign: float
    n_gauged: int  # They come first, and then the events.
    years: Array  # NaN for a gauged value without one
    lower: Array
    upper: Array
    historic: Array  # which of them are known only because they were extreme
    periods: tuple[PerceptionPeriod, ...]
    censor: float | None  # Less extreme values count only as such.
    unknown: tuple[int, ...]  # years of the periods that had an event of unknown size
    notes: tuple[str, ...]

    @property
    def side(self) -> str:
        """Where less extreme values lie."""
        return "below" if self.sign > 0 else "above"

    @property
    def n_quiet(self) -> int:
        return sum(period.n_quiet for period in self.periods)

    def set_aside(self) -> Array:
        """Mark the known values that `censor` leaves only a bound of."""
        if self.censor is None:
            return np.zeros(self.years.size, dtype=bool)
        return self.upper < self.censor if self.sign > 0 else self.lower > self.censor

    def central(self) -> Array:
        return central(self.lower, self.upper)

    def _quiet_years(self) -> Array:
        spans = [np.arange(each.first, each.last + 1.0) for each in self.periods]
        return np.setdiff1d(np.concatenate([[], *spans]), [*self.years, *self.unknown])

    def rows(self) -> Rows:
        """Return every year as the likelihood is to take it."""
        quiet = self._quiet_years()
        years, nothing = np.append(self.years, quiet), np.full(quiet.size, -np.inf)
        floor = np.full(years.size, -np.inf)
        perceived = np.append(self.historic, np.ones(quiet.size, dtype=bool))
        for first, last, threshold, _ in self.periods:
            floor[perceived & (years >= first) & (years <= last)] = self.sign * threshold

        mild, extreme = mirrored(self.lower, self.upper, self.sign)
        mild, extreme = np.append(mild, nothing), np.append(extreme, floor[self.years.size :])
        if self.censor is not None:
            floor, aside = (
                np.maximum(floor, self.sign * self.censor),
                extreme < self.sign * self.censor,
            )
            mild[aside], extreme[aside] = -np.inf, self.sign * self.censor

        order = np.arange(years.size) if np.isnan(years).any() else np.argsort(years, kind="stable")
        lower, upper = mirrored(mild[order], extreme[order], self.sign)
        return Rows(years[order], lower, upper, floor[order], order >= self.years.size, order)

    def keeping(self, kept: Array) -> Self:
        """Return the history with only some of its `rows`. Nothing is known of the other years."""
        rows = self.rows()
        known = np.sort(rows.source[kept & ~rows.quiet])
        unknown = (*self.unknown, *map(int, rows.years[~kept & ~np.isnan(rows.years)]))
        not_quiet = np.append(self.years[known], unknown)
        return self._replace(
            n_gauged=int((known < self.n_gauged).sum()),
            years=self.years[known],
            lower=self.lower[known],
            upper=self.upper[known],
            historic=self.historic[known],
            periods=tuple(period.counted(not_quiet) for period in self.periods),
            unknown=unknown,
        )

    def all_notes(self) -> list[str]:
        notes = []
        if self.periods:
            notes.append(
                f"Gauged years: {(~self.historic).sum()}. Historic events: {self.historic.sum()}. "
                f"Other years, known to be {self.side} a threshold: {self.n_quiet}."
            )
        if ranges := int((self.lower < self.upper).sum()):
            notes.append(f"Values known only as a range or a bound: {ranges}.")
        if self.censor is not None:
            notes.append(f"Censored values: {self.set_aside().sum()}, {self.side} {self.censor:g}.")
        return [*notes, *self.notes]


def _year(value: Any, where: str) -> int:
    number = isinstance(value, int | float | np.number) and not isinstance(value, bool)
    if not (number and float(value).is_integer() and _EARLIEST <= value <= _LATEST):
        raise ValueError(
            f"A year in {where} must be whole, from {_EARLIEST} to {_LATEST}; got {value!r}."
        )
    return int(value)


def _bounds(year: int, value: Any) -> tuple[float, float]:
    ends = list(value) if np.shape(value) == (2,) else [value, value]
    ends = [far if end is None else end for end, far in zip(ends, (-np.inf, np.inf), strict=True)]
    bounds = as_floats(ends, f"The event of {year}")
    if bounds.shape != (2,) or np.isnan(bounds).any() or np.isinf(bounds).all():
        raise ValueError(
            f"The event of {year} must be a value, or a range (low, high) with None for an open "
            f"end; got {value!r}."
        )
    if bounds[0] > bounds[1]:
        raise ValueError(f"The range of {year} is reversed: {value!r}. Give it as (low, high).")
    return float(bounds[0]), float(bounds[1])


def refuse_twice(year: int) -> NoReturn:
    raise ValueError(f"The year {year} is given twice. Keep its most extreme value only.")


def checked_events(events: Any) -> Known:
    pairs = events.items() if hasattr(events, "items") else () if events is None else events
    known: Known = {}
    for pair in pairs:
        if not (isinstance(pair, tuple | list) and len(pair) == 2):
            raise TypeError(
                "events must map years to values, as in {1827: 7400, 1890: (7000, 7800)}."
            )
        year = _year(pair[0], "events")
        if year in known:
            refuse_twice(year)
        known[year] = _bounds(year, pair[1])
    return known


def checked_periods(thresholds: Any) -> list[PerceptionPeriod]:
    """Return the periods in the order of time."""
    rows: Any = () if thresholds is None else thresholds
    periods = []
    for row in rows.to_numpy() if hasattr(rows, "columns") else rows:
        if np.shape(row) != (3,):
            raise TypeError(
                "thresholds must be a list of (first year, last year, threshold), as in "
                f"[(1772, 1826, 6000)]; got the entry {row!r:.60}."
            )
        first, last = _year(row[0], "thresholds"), _year(row[1], "thresholds")
        if first > last:
            raise ValueError(f"The period from {first} to {last} is reversed. Swap its years.")
        threshold = as_floats(row[2], f"The threshold from {first}")
        require_all(np.isfinite(threshold), threshold, f"The threshold from {first} must be finite")
        periods.append(PerceptionPeriod(first, last, float(threshold)))
    periods.sort()
    for earlier, later in pairwise(periods):
        if later.first <= earlier.last:
            raise ValueError(
                f"The year {later.first} is in two periods, {earlier.first} to {earlier.last} and "
                f"{later.first} to {later.last}. A period includes both its years; shorten one."
            )
    return periods


def period_of(year: float, periods: Iterable[PerceptionPeriod]) -> PerceptionPeriod | None:
    return next((period for period in periods if period.first <= year <= period.last), None)


def count_unknown(span: range, known: Iterable[float], periods: Sequence[PerceptionPeriod]) -> int:
    """Count the years of a span that have no value and lie in no period."""
    return sum(period_of(year, periods) is None for year in set(span).difference(known))
