"""The options of annual blocks, checked."""

import datetime
import re
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from gevstats._input.extras import require
from gevstats._messages.wording import option, worded
from gevstats._types import Array


class Rules(NamedTuple):
    sign: int  # 1 for maxima, -1 for minima
    window: Any
    statistic: str
    year_start: int
    min_coverage: float
    absent: str
    months: Any  # of the season, or None for all
    label: str | None = None  # "start" or "end", if the caller chose
    valid: tuple[float, float] = (-np.inf, np.inf)  # as an array states it

    def as_given(self, name: str) -> str:
        """Return an option with its value, for a message."""
        value = getattr(self, name)
        typed = " ".join(map(str, value)) if isinstance(value, list) else repr(value)
        return worded(f"{name}={value!r}", f"{option:{name}={typed}}")

    def check(self) -> None:
        for name, choices in (("statistic", ("mean", "sum")), ("absent", ("missing", "zero"))):
            if getattr(self, name) not in choices:
                raise ValueError(
                    f"{self.as_given(name)} is unknown; pass {option:{name}={choices[0]!r}} or "
                    f"{option:{name}={choices[1]!r}}."
                )
        if self.label not in (None, "start", "end"):
            raise ValueError(f"{self.as_given('label')} is unknown; pass 'start' or 'end'.")
        if not isinstance(self.year_start, Integral) or not 1 <= self.year_start <= 12:
            raise ValueError(
                f"{self.as_given('year_start')} is not a month; pass a number from 1 to 12."
            )
        if not isinstance(self.min_coverage, Real) or not 0 <= self.min_coverage <= 1:
            raise ValueError(
                f"{self.as_given('min_coverage')} is not a share of a year; pass a number from "
                "0 to 1."
            )

    def seasons(self) -> list[tuple[int, int]]:
        """Return each run of months, by its start and its end in months from the year's start."""
        months = np.ravel(range(1, 13) if self.months is None else self.months)
        if not (
            months.size and months.dtype.kind in "iu" and 1 <= months.min() <= months.max() <= 12
        ):
            raise ValueError(f"{self.as_given('months')} must be numbers from 1 to 12.")
        offsets = np.unique((months.astype(int) - self.year_start) % 12)
        runs = np.split(offsets, np.flatnonzero(np.diff(offsets) > 1) + 1)
        return [(int(run[0]), int(run[-1]) + 1) for run in runs]

    @property
    def shift(self) -> int:
        """From the year in which a block starts to its label."""
        return int(self.label == "end" and self.year_start > 1)

    def facts(self, years: Array) -> dict[str, Any]:
        """Return what the annual extremes are to remember."""
        offsets = np.concatenate([np.arange(*run) for run in self.seasons()]) + self.year_start - 1
        return {
            "year_start": int(self.year_start),
            "months": (offsets % 12 + 1).tolist(),
            "window": str(self.window),
            "statistic": self.statistic,
            "label": self.label,
            "late": self.label is None and bool(np.mean(offsets >= 12) > 0.5),
            "last": int(years.max()),
        }

    @property
    def steps(self) -> int | None:
        """The window as a count of time steps, or None if it is a duration."""
        window = self.window
        if isinstance(window, str) and window.strip().isdecimal():
            window = int(window)
        if not isinstance(window, Integral) or isinstance(window, bool | np.timedelta64):
            return None
        if int(window) < 1:
            raise ValueError(
                f"{option:window={window}} is too short; pass at least {option:window=1}."
            )
        return int(window)

    @property
    def duration(self) -> float:
        """The window in milliseconds, if it is not a count."""
        return as_duration(self.window).total_seconds() * 1000

    @property
    def takes_single_values(self) -> bool:
        return self.steps == 1 and self.statistic == "mean"


def as_duration(window: object, name: str = "window") -> datetime.timedelta:
    count = "a whole number of time steps" if name == "window" else "0"
    message = (
        f"{option:{name}={window!r}} is not understood. Pass {count}, or a duration such as "
        f"{option:{name}='6h'} or {option:{name}='7D'}."
    )
    if not isinstance(window, str | datetime.timedelta | np.timedelta64):
        raise TypeError(message)
    spelled = window
    if isinstance(window, str):
        # pandas deprecates a different letter case for each unit, and takes "1m" for a minute.
        spelled = re.sub(r"(?<![a-z])[dw]\b", lambda unit: unit[0].upper(), window.lower())
        if not re.fullmatch(
            r"(?:[\d. ]+(?:[DWhs]|days?|hours?|hr|min(?:utes?)?|seconds?))+", spelled
        ):
            raise ValueError(message)
    try:
        duration: datetime.timedelta = require("pandas").Timedelta(spelled)
    except (ValueError, OverflowError):
        raise ValueError(message) from None
    if not duration >= datetime.timedelta(0):
        raise ValueError(message)
    return duration
