"""Times as whole numbers, so that the rest need not know their calendar."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gevstats._record.years import on_model_calendar
from gevstats._types import Array

DAY = 86_400_000  # milliseconds, the unit of time here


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


def _rounded(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Times that were stored as floats come back a little off their step."""
    if times.tz is None:
        return (times.round("ms") if times.unit in ("ns", "us") else times).as_unit("ms")
    return _rounded(times.tz_convert(None)).tz_localize("UTC").tz_convert(times.tz)


def _instants(times: pd.DatetimeIndex) -> Instants:
    local = times.tz_localize(None).to_numpy()
    return Instants(
        months=local.astype("datetime64[M]").astype(np.int64) + 12 * 1970,
        days=local.astype(np.int64) // DAY,
        elapsed=(local if times.tz is None else times.tz_convert(None).to_numpy()).astype(np.int64),
    )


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

    return Timeline(index, _instants(_rounded(index)), month_starts)
