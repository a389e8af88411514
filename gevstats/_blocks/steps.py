"""The time step of a record, and where it changes."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gevstats._blocks.timeline import DAY, Instants
from gevstats._types import Array
from gevstats._wording import option

MONTHS, DAYS, ELAPSED = range(3)  # the fields of `Instants`
# A month shows its own step if it has this many intervals, and this share of them agree.
_FEWEST, _AGREEING = 20, 0.8


class Era(NamedTuple):
    """Rows that share a step, which is counted in one of the fields of `Instants`."""

    rows: slice
    field: int
    origin: int
    step: int

    @property
    def duration(self) -> int | None:
        """The step in milliseconds; None for a calendar month."""
        return (None, self.step * DAY, self.step)[self.field]

    def __str__(self) -> str:
        return "1 month" if self.duration is None else duration_in_words(self.duration)

    def place(self, times: Instants) -> tuple[Array, Array]:
        """Return the step that each time falls in, and whether it lies after that step's start."""
        position, rest = np.divmod(times[self.field] - self.origin, self.step)
        return position, rest != 0

    def first_step_from(self, times: Instants) -> Array:
        return np.asarray(np.add(*self.place(times)))


def duration_in_words(duration: int) -> str:
    units = {"day": DAY, "hour": 3_600_000, "minute": 60_000, "second": 1000}
    unit = next((name for name, size in units.items() if duration % size == 0), "second")
    count = duration / units[unit]
    return f"{count:g} {unit}{'' if count == 1 else 's'}"


def _commonest(intervals: Array) -> tuple[int, float]:
    values, counts = np.unique(intervals, return_counts=True)
    return int(values[counts.argmax()]), counts.max() / intervals.size


def _era(times: Instants, rows: slice) -> Era:
    months, days, elapsed = times.select(rows)
    if np.diff(months).all():
        return Era(rows, MONTHS, months[0], 1)
    if np.diff(days).all():
        # Daily readings follow the calendar, whatever the hour and however long the day.
        return Era(rows, DAYS, days[0], int(np.gcd.reduce(np.diff(days))))
    return Era(rows, ELAPSED, elapsed[0], _commonest(np.diff(elapsed))[0])


def _changes(times: Instants) -> list[int]:
    """Return the rows at which another step takes over."""
    intervals = np.diff(times.elapsed)
    edges = [0, *(np.flatnonzero(np.diff(times.months)) + 1), intervals.size]
    regular = []
    for start, stop in pairwise(edges):
        if stop - start >= _FEWEST:
            step, share = _commonest(intervals[start:stop])
            if share >= _AGREEING:
                regular.append((start, stop, step))
    changes = [0]
    for (start, _, old), (_, stop, new) in pairwise(regular):
        if old != new:
            start = max(start, changes[-1] + 1)
            lead = (intervals[start:stop] == old).astype(int) - (intervals[start:stop] == new)
            lead = np.append(0, np.cumsum(lead))
            changes.append(start + int(np.flatnonzero(lead == lead.max())[-1]))
    return changes[1:]


def find_eras(times: Instants) -> list[Era]:
    """Divide sorted, distinct times by their step. Most records have one era."""
    whole = _era(times, slice(0, times.months.size))
    if whole.field != ELAPSED or not (changes := _changes(times)):
        return [whole]
    return [_era(times, slice(*pair)) for pair in pairwise([0, *changes, times.months.size])]


def sparse_era(times: Instants) -> Era:
    """Return the longest step that all the times lie on, for a record that lists only some."""
    rows, step = slice(0, times.months.size), int(np.gcd.reduce(np.diff(times.elapsed)))
    months = np.diff(times.months)
    if months.all() and np.median(months) == 1:
        lengths = np.diff(times.days) / months
        if lengths.size > 2 and lengths.min() >= 28 and lengths.max() <= 31:
            return Era(rows, MONTHS, times.months[0], 1)
    daily = _era(times, rows).field != ELAPSED and np.ptp(times.elapsed % DAY) <= DAY / 24
    if daily:  # at one hour of the day, give or take summer time
        return Era(rows, DAYS, times.days[0], 1)
    if step < 60_000:
        raise ValueError(
            f"{option:absent='zero'} needs times on even steps of a minute or more, but these are "
            "not. Resample the record to one step."
        )
    return Era(rows, ELAPSED, times.elapsed[0], step)
