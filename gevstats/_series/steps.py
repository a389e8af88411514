"""A record's times as whole numbers, whatever their calendar; its step, and where that changes."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gevstats._messages.wording import option, year_ranges
from gevstats._record.years import on_model_calendar
from gevstats._types import Array

DAY = 86_400_000  # milliseconds, the unit of time here

MONTHS, DAYS, ELAPSED = range(3)  # the fields of `Instants`
# A month shows its own step if it has this many intervals, and this share of them agree.
_FEWEST, _AGREEING = 20, 0.8


class Instants(NamedTuple):
    months: Array  # counted from the year 0
    days: Array  # on the local calendar
    elapsed: Array  # through any change of the clocks

    def select(self, rows: Any) -> "Instants":
        return Instants(*(part[rows] for part in self))


class Timeline(NamedTuple):
    labels: pd.Index  # for messages
    instants: Instants
    month_starts: Callable[[Array], Instants]


def _milliseconds(times: Array) -> Array:
    """Times that were stored as floats come back a little off their step."""
    ticks = 1000 ** ["s", "ms", "us", "ns"].index(np.datetime_data(times.dtype)[0])
    counts = times.view(np.int64)
    return np.asarray(counts * 1000 if ticks == 1 else (counts + ticks // 2000) // (ticks // 1000))


def _instants(times: pd.DatetimeIndex) -> Instants:
    """The times ascend."""
    local = elapsed = _milliseconds(
        (times if times.tz is None else times.tz_convert(None)).to_numpy()
    )
    if times.tz is not None:
        local = _milliseconds(times.tz_localize(None).to_numpy())
    days = local // DAY
    first, last = days[[0, -1]].astype("M8[D]").astype("M8[M]").astype(np.int64)
    months = np.arange(first, last + 2)
    starts = np.searchsorted(days, months.astype("M8[M]").astype("M8[D]").astype(np.int64))
    return Instants(np.repeat(months[:-1] + 12 * 1970, np.diff(starts)), days, elapsed)


def _in_milliseconds(dates: Any) -> Array:
    """Return cftime's dates in milliseconds, several times as fast as its `date2num`."""
    seconds = [
        86400 * date.toordinal() + 3600 * date.hour + 60 * date.minute + date.second
        for date in dates
    ]
    return np.asarray(1000 * np.array(seconds) + [round(date.microsecond / 1000) for date in dates])


def _model_timeline(index: pd.Index) -> Timeline:
    first = index[0].replace(day=1, hour=0, minute=0, second=0, microsecond=0)

    def month_starts(months: Array) -> Instants:
        times = _in_milliseconds(
            [first.replace(year=m // 12, month=m % 12 + 1) for m in months.tolist()]
        )
        return Instants(months, times // DAY, times)

    months = np.arange(12 * first.year + first.month - 1, 12 * index[-1].year + 13)
    times = _in_milliseconds(index.to_numpy())
    within = np.searchsorted(month_starts(months).elapsed, times, side="right") - 1
    return Timeline(index, Instants(months[within], times // DAY, times), month_starts)


def make_timeline(index: Any) -> Timeline:
    """The index holds sorted dates, on our calendar or a model's."""
    if on_model_calendar(index):
        return _model_timeline(index)

    def month_starts(months: Array) -> Instants:
        starts = pd.DatetimeIndex((months - 12 * 1970).astype("datetime64[M]").astype("M8[ms]"))
        summer_first = np.ones(len(starts), dtype=bool)
        return _instants(starts.tz_localize(index.tz, summer_first, nonexistent="shift_forward"))

    return Timeline(index, _instants(index), month_starts)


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
        since = times[self.field] - self.origin
        position = since // self.step
        return position, position * self.step != since

    def first_step_from(self, times: Instants) -> Array:
        return np.asarray(np.add(*self.place(times)))


def duration_in_words(duration: int) -> str:
    units = {"day": DAY, "hour": 3_600_000, "minute": 60_000, "second": 1000}
    unit = next((name for name, size in units.items() if duration % size == 0), "second")
    count = duration / units[unit]
    return f"{count:g} {unit}{'' if count == 1 else 's'}"


def _commonest(intervals: Array) -> tuple[int, float]:
    if (intervals == intervals[0]).all():
        return int(intervals[0]), 1.0
    values, counts = np.unique(intervals, return_counts=True)
    return int(values[counts.argmax()]), counts.max() / intervals.size


def _era(times: Instants, rows: slice) -> Era:
    months, days, elapsed = times.select(rows)
    if months[-1] - months[0] >= months.size - 1 and np.diff(months).all():
        return Era(rows, MONTHS, months[0], 1)
    if days[-1] - days[0] >= days.size - 1 and np.diff(days).all():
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
    unbroken = times.elapsed[-1] - times.elapsed[0] == whole.step * (times.elapsed.size - 1)
    if whole.field != ELAPSED or unbroken or not (changes := _changes(times)):
        return [whole]
    return [_era(times, slice(*pair)) for pair in pairwise([0, *changes, times.months.size])]


def _refuse_daily_years(times: Instants, step: int) -> None:
    """A day's total must not pass for that of one short step."""
    years, starts, counts = np.unique(times.months // 12, return_index=True, return_counts=True)
    clock = times.elapsed % DAY
    spread = np.maximum.reduceat(clock, starts) - np.minimum.reduceat(clock, starts)
    days = np.add.reduceat(np.diff(times.days, prepend=times.days[0] - 1) > 0, starts)
    if (daily := (counts >= _FEWEST) & (days == counts) & (spread <= DAY / 24)).any():
        raise ValueError(
            f"In {year_ranges(years[daily])} the record lists one value a day, at one hour, but "
            f"elsewhere its step is {duration_in_words(step)}. Leave those years out, or sum the "
            "whole record to days."
        )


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
    _refuse_daily_years(times, step)
    return Era(rows, ELAPSED, times.elapsed[0], step)
