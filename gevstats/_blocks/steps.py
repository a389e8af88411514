"""The time step of a record, and the place of each time on a grid of such steps."""

import datetime
import re
from dataclasses import dataclass
from numbers import Integral

import numpy as np
import pandas as pd

_DAY = pd.Timedelta(days=1)


@dataclass(frozen=True)
class Grid:
    """Times counted in steps from the first. `step` is None for calendar months."""

    step: pd.Timedelta | None
    positions: np.ndarray
    year_starts: np.ndarray
    strays: pd.DatetimeIndex

    def __str__(self) -> str:
        if self.step is None:
            return "1 month"
        units = {"day": 86400, "hour": 3600, "minute": 60, "second": 1}
        seconds = self.step.total_seconds()
        unit = next((name for name, size in units.items() if seconds % size == 0), "second")
        count = seconds / units[unit]
        return f"{count:g} {unit}{'' if count == 1 else 's'}"

    def count_steps(self, window: object) -> int:
        """The length of a window in steps."""
        if isinstance(window, str) and window.strip().isdecimal():
            window = int(window)
        if isinstance(window, Integral) and not isinstance(window, bool | np.timedelta64):
            if int(window) < 1:
                raise ValueError(f"window={window} is too short; pass at least window=1.")
            return int(window)
        duration = _duration(window)
        if self.step is None or duration < self.step or duration % self.step:
            raise ValueError(
                f"window={window!r} is not a whole number of the record's time steps of {self}. "
                "Pass a multiple of the step, or a count of steps."
            )
        return duration // self.step


def _duration(window: object) -> pd.Timedelta:
    remedy = "Pass a whole number of time steps, or a duration such as window='6h' or window='7D'."
    if not isinstance(window, str | datetime.timedelta | np.timedelta64):
        raise TypeError(f"window={window!r} is not understood. {remedy}")
    spelled = window
    if isinstance(window, str):
        # pandas deprecates a different letter case for each unit, and takes "1m" for a minute.
        spelled = re.sub(r"(?<![a-z])[dw]\b", lambda unit: unit[0].upper(), window.lower())
        if not re.fullmatch(
            r"(?:[\d. ]+(?:[DWhs]|days?|hours?|hr|min(?:utes?)?|seconds?))+", spelled
        ):
            raise ValueError(f"window={window!r} is not understood. {remedy}")
    try:
        return pd.Timedelta(spelled)
    except (ValueError, OverflowError):
        raise ValueError(f"window={window!r} is not understood. {remedy}") from None


def is_annual(times: pd.DatetimeIndex) -> bool:
    """Whether sorted times fall one to a year, for some choice of the year's first month."""
    if len(times) < 2 or times.to_series().diff().median() < 183 * _DAY:
        return False
    months = month_numbers(times)
    return any(np.diff((months - first) // 12).all() for first in range(12))


def month_numbers(times: pd.DatetimeIndex) -> np.ndarray:
    return np.asarray(12 * times.year + times.month - 1, dtype=np.int64)


def find_grid(times: pd.DatetimeIndex, year_starts: pd.DatetimeIndex) -> Grid:
    """Place sorted, distinct times and the local starts of their years on one grid."""
    days = times.tz_localize(None).normalize()
    months = month_numbers(times)
    if np.diff(months).all():
        return Grid(None, months, month_numbers(year_starts), times[:0])
    if days.is_unique:
        # Daily readings follow the calendar, whatever the hour and however long the day.
        times = days
        step = int(np.gcd.reduce((days - days[0]).days)) * _DAY
    else:
        # Shorter steps follow elapsed time, through any change of the clocks.
        summer_first = np.ones(len(year_starts), dtype=bool)
        year_starts = year_starts.tz_localize(times.tz, summer_first, nonexistent="shift_forward")
        step = times.to_series().diff().mode().iloc[0]
    elapsed = times - times[0]
    positions = np.asarray(elapsed // step)
    starts = -np.asarray((times[0] - year_starts) // step)
    return Grid(step, positions, starts, times[np.asarray(elapsed % step != pd.Timedelta(0))])
