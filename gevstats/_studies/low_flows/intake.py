"""What a low-flow study is given: a dated record of flows, and windows in days."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gevstats._input.labelled import as_series
from gevstats._messages.raising import recorded_warnings
from gevstats._messages.wording import option, worded
from gevstats._record.years import as_times, day_of, holds_dates
from gevstats._series.plan import given_years
from gevstats._series.rules import MOST_WINDOWS, Rules
from gevstats._series.steps import DAY, Era, find_eras, make_timeline, usual_era
from gevstats._series.tidy import tidied
from gevstats._studies.low_flows.days import daily_means
from gevstats._types import Array

_LONGEST_WINDOW = 365  # days


class Flows(NamedTuple):
    series: pd.Series[float]  # as it was given
    daily: Array  # the mean of each observed day in the season


def as_windows(windows: Any) -> tuple[int, ...]:
    """Return some windows as whole days, the shortest first."""
    days = np.ravel(windows)
    are_numbers = days.size and days.dtype.kind in "iuf"
    if not (are_numbers and np.isin(days, np.arange(1, _LONGEST_WINDOW + 1)).all()):
        example = worded("windows=[1, 7, 30]", "--windows 1 7 30")
        raise ValueError(
            f"A window is a whole number of days, from 1 to {_LONGEST_WINDOW}, as in {example}; "
            f"got {days.tolist()!r:.60}."
        )
    distinct = np.unique(days).astype(int)
    if distinct.size > MOST_WINDOWS:
        raise ValueError(f"There may be up to {MOST_WINDOWS} windows; got {distinct.size}.")
    return tuple(distinct.tolist())


def _not_a_dated_record() -> ValueError:
    return ValueError(
        "A low-flow study needs the dated flows of each day, but these values are undated or "
        "already annual. Fit annual minima with "
        + worded("analyze(gevmin, minima, 'mps').", "gevstats minima --method mps.")
    )


def _dated_series(flow: Any) -> pd.Series[float]:
    series = as_series(flow)
    if np.ndim(series) > 1 and hasattr(series, "attrs"):
        raise TypeError("fit_low_flows takes one series. Select it, or call once for each.")
    if not isinstance(series, pd.Series):
        raise _not_a_dated_record()
    times = as_times(series.index)
    if len(series) and (times is None or not holds_dates(times)):
        raise _not_a_dated_record()
    return series


def _require_no_negative(record: pd.Series[float], in_season: Array) -> None:
    negative = np.flatnonzero((record.to_numpy() < 0) & in_season)
    if not negative.size:
        return
    first = negative[0]
    as_code = worded("put NaN there", f"pass --missing {record.iloc[first]:g}")
    as_flow = worded("annual_minima and analyze", "gevstats minima")
    raise ValueError(
        f"A low-flow study takes no negative flow, but there are {negative.size}; the first is "
        f"{record.iloc[first]:g} on {day_of(record.index[first])}. If that is a code, {as_code}. "
        f"If the flow reverses, as on a tidal river, use {as_flow}."
    )


def _require_whole_steps(windows: tuple[int, ...], step: Era) -> None:
    if step.duration is None:
        instead = worded("annual_minima and analyze", "gevstats minima")
        raise ValueError(f"Monthly values make up no window of days. Use {instead}.")
    if uneven := [days for days in windows if days * DAY % step.duration]:
        raise ValueError(
            f"The window of {uneven[0]} d is no whole number of the record's time steps of {step}. "
            f"Pass {option:windows} that are."
        )


def checked_flows(flow: Any, windows: tuple[int, ...], rules: Rules) -> Flows:
    """Return a record with its daily flows, or refuse one that cannot give these windows."""
    series = _dated_series(flow)
    with recorded_warnings(quiet=True):  # Taking the minima warns of the same.
        record, _ = tidied(series, rules)
        if given_years(record.index, rules._replace(year_start=1, months=None)) is not None:
            raise _not_a_dated_record()
    times = make_timeline(record.index).instants
    in_season = rules.in_season()[times.months % 12]
    _require_no_negative(record, in_season)
    _require_whole_steps(windows, usual_era(find_eras(times)))
    return Flows(series, daily_means(record.to_numpy()[in_season], times.days[in_season]))
