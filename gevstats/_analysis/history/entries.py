"""The events and the thresholds that a caller gives, checked."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NoReturn

import numpy as np

from gevstats._input import as_floats, require_all
from gevstats._record.past import Period

_EARLIEST, _LATEST = -(10**6), 10**5  # years

Known = dict[int, tuple[float, float]]  # by year, the bounds of a value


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


def checked_periods(thresholds: Any) -> list[Period]:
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
        periods.append(Period(first, last, float(threshold)))
    periods.sort()
    for earlier, later in pairwise(periods):
        if later.first <= earlier.last:
            raise ValueError(
                f"The year {later.first} is in two periods, {earlier.first} to {earlier.last} and "
                f"{later.first} to {later.last}. A period includes both its years; shorten one."
            )
    return periods


def period_of(year: float, periods: Iterable[Period]) -> Period | None:
    return next((period for period in periods if period.first <= year <= period.last), None)


def count_unknown(span: range, known: Iterable[float], periods: Sequence[Period]) -> int:
    """Count the years of a span that have no value and lie in no period."""
    return sum(period_of(year, periods) is None for year in set(span).difference(known))
