"""The extreme of each year of a record."""

from __future__ import annotations

import math
from itertools import pairwise
from numbers import Integral, Real

import numpy as np
import pandas as pd

from gevstats._blocks.steps import Grid, find_grid, is_annual, month_numbers
from gevstats._record.codes import code_caution, find_codes
from gevstats._record.spacing import as_fraction, block_length
from gevstats._record.years import as_times, fractional_years
from gevstats._warnings import RecordWarning, warn
from gevstats._wording import listing, year_ranges


def annual_extremes(
    record: pd.Series[float],
    sign: int,
    window: object,
    statistic: str,
    year_start: int,
    min_coverage: float,
) -> pd.Series[float]:
    """Maxima for a `sign` of 1, and minima for -1."""
    _check_options(statistic, year_start, min_coverage)
    record = _as_floats(record)
    if isinstance(record.index, pd.DatetimeIndex):
        record = _in_order(record)
    times = record.index
    if not isinstance(times, pd.DatetimeIndex) or is_annual(times):
        if sign < 0 and record.name == "peak_va":
            raise ValueError(
                "A USGS peak file holds each year's largest flow, so it has no minima. "
                "Take its maxima, or start from the daily values."
            )
        return _already_annual(record, window, year_start)
    if len(times) < 2:
        raise ValueError("The record has only one date, so it has no time step; check the file.")

    labels = (month_numbers(times) - (year_start - 1)) // 12
    years = np.arange(labels[0], labels[-1] + 1)
    starts = [f"{year:04}-{year_start:02}-01" for year in range(years[0], years[-1] + 2)]
    grid = find_grid(times, pd.DatetimeIndex(np.array(starts, dtype="datetime64[s]")))
    width = grid.count_steps(window)
    if len(grid.strays) and (width > 1 or statistic == "sum"):
        raise ValueError(
            f"A window or a sum needs even time steps, but {_uneven(grid)}. "
            "Resample the record to one step."
        )
    expected = np.diff(grid.year_starts)
    if width > expected.max():
        raise ValueError(f"window={window!r} is longer than a year of steps of {grid}; shorten it.")

    present = record.notna().to_numpy()
    values, positions = record.to_numpy()[present], grid.positions[present]
    bounds = np.searchsorted(labels[present], np.append(years, years[-1] + 1))
    blocks = [slice(*pair) for pair in pairwise(bounds)]
    coverage = np.array([len(np.unique(positions[block])) for block in blocks]) / expected.clip(1)
    sums = np.array([_extreme_sum(values[each], positions[each], width, sign) for each in blocks])

    short = coverage < min_coverage
    notes = _left_out(years, short, np.isnan(sums) & ~short, coverage, min_coverage, grid)
    if short.all() and (found := block_length(fractional_years(times[present]))):
        notes.append(
            "If each value is already the extreme of a block, analyze them as they are with "
            f"block_years={as_fraction(found)}."
        )
    if notes:
        warn(" ".join(notes), RecordWarning)
    extremes = np.where(short, np.nan, sums / (width if statistic == "mean" else 1))
    return pd.Series(extremes, index=pd.Index(years, name="year"), name=record.name)


def _extreme_sum(values: np.ndarray, positions: np.ndarray, width: int, sign: int) -> float:
    """The extreme sum of `width` consecutive steps, or NaN if no run is that long."""
    count = max(len(values) - width + 1, 0)
    unbroken = np.flatnonzero(positions[width - 1 :] - positions[:count] == width - 1)
    if not unbroken.size:
        return math.nan
    running = np.append(0, np.cumsum(values))
    sums = values if width == 1 else running[width:] - running[:-width]
    start = unbroken[np.argmax(sign * sums[unbroken])]
    # Summed afresh, so that rounding in the running total neither breaks ties nor spoils a zero.
    return math.fsum(values[start : start + width])


def _check_options(statistic: str, year_start: int, min_coverage: float) -> None:
    if statistic not in ("mean", "sum"):
        raise ValueError(
            f"statistic={statistic!r} is unknown; pass statistic='mean' or statistic='sum'."
        )
    if not isinstance(year_start, Integral) or not 1 <= year_start <= 12:
        raise ValueError(f"year_start={year_start!r} is not a month; pass a number from 1 to 12.")
    if not isinstance(min_coverage, Real) or not 0 <= min_coverage <= 1:
        raise ValueError(
            f"min_coverage={min_coverage!r} is not a share of a year; pass a number from 0 to 1."
        )


def _as_floats(record: pd.Series[float]) -> pd.Series[float]:
    """A checked copy, indexed by dates or by years."""
    if not isinstance(record, pd.Series):
        raise TypeError(
            f"The record must be a pandas Series, not {type(record).__name__}. "
            "Pass one column with a date index, as read_record returns."
        )
    if record.empty:
        raise ValueError("The record is empty; check how it was read or selected.")
    kind = pd.api.types.infer_dtype(record.dropna())
    if kind not in ("floating", "integer", "mixed-integer-float", "decimal", "empty"):
        raise TypeError(f"The record holds {kind} values; convert it with pandas.to_numeric.")
    values = record.to_numpy(dtype=float, na_value=np.nan, copy=True)
    if (infinite := np.isinf(values)).any():
        raise ValueError(
            f"The record is infinite at {listing(record.index[infinite], 3)}. Put NaN there."
        )
    certain, doubtful = find_codes(values)
    for code in certain:
        raise ValueError(
            f"{code:.15g} at {listing(record.index[values == code], 3)} is a code for a missing "
            "value, by its size. Put NaN there."
        )
    if doubtful:
        warn(code_caution(doubtful), RecordWarning)
    return pd.Series(values, index=_dates_or_years(record.index), name=record.name)


def _dates_or_years(index: pd.Index) -> pd.Index:
    times: pd.Index | None = as_times(index)
    if isinstance(times, pd.DatetimeIndex):
        if times.hasnans:
            raise ValueError("The record has values without a date (NaT); date them or drop them.")
    elif times is None or (times.to_numpy() % 1).any():
        raise TypeError(
            "The record has no dates to form years from. Give it a DatetimeIndex, or fit its "
            "values as they are if they are one a year."
        )
    return times


def _in_order(record: pd.Series[float]) -> pd.Series[float]:
    """Sorted, with each time once. A missing value yields to a known one."""
    if record.index.is_unique:
        return record.sort_index()
    at_each_time = record.groupby(level=0)
    lowest = at_each_time.min()
    if len(clashes := lowest.index[lowest < at_each_time.max()]):
        raise ValueError(
            f"The record has different values at one time: {listing(clashes.astype(str), 5)}. "
            "Keep one value for each time, and one site to a record."
        )
    return lowest


def _already_annual(record: pd.Series[float], window: object, year_start: int) -> pd.Series[float]:
    for option, value in (("window", window), ("year_start", year_start)):
        if str(value) != "1":
            raise ValueError(
                f"The record is already one value a year, so {option}={value!r} cannot apply. "
                "Leave it out, or start from a daily or finer record."
            )
    years = record.index.year if isinstance(record.index, pd.DatetimeIndex) else record.index
    return record.set_axis(pd.Index(years, dtype=np.int64, name="year"))


def _uneven(grid: Grid) -> str:
    return f"some times fall between the usual steps of {grid}: {listing(grid.strays, 3)}"


def _left_out(
    years: np.ndarray,
    short: np.ndarray,
    broken: np.ndarray,
    coverage: np.ndarray,
    min_coverage: float,
    grid: Grid,
) -> list[str]:
    notes = []
    if short.any():
        fullest = math.floor(1000 * coverage[short].max()) / 1000
        remedy = f"The fullest has {fullest:g}; lower min_coverage= to keep such years."
        notes.append(
            f"{short.sum()} of {len(years)} years left out for having values at too few of their "
            f"time steps of {grid} (min_coverage={min_coverage:g}): {year_ranges(years[short])}. "
            + (remedy if fullest else "They are empty, or nearly so.")
        )
    if broken.any():
        notes.append(
            f"{broken.sum()} of {len(years)} years left out for having no window of values "
            f"without a gap: {year_ranges(years[broken])}."
        )
    if len(grid.strays):
        notes.append(f"All values count alike, although {_uneven(grid)}.")
    return notes
