"""The way in for annual blocks: ``annual_maxima`` and ``annual_minima``."""

from __future__ import annotations

import datetime
from collections.abc import Hashable, Sequence
from typing import Any, TypeVar

import numpy as np

from gevstats._input.extras import require
from gevstats._input.labelled import as_series
from gevstats._series.rules import Rules

# A Series, a DataFrame or a DataArray. The result is of the same kind.
Records = TypeVar("Records")
Window = int | str | datetime.timedelta


def _extremes(record: Any, dim: Hashable, rules: Rules) -> Any:
    pandas = require("pandas")
    from gevstats._series import from_pandas, from_xarray

    rules.check()
    if np.ndim(rules.window):
        if not isinstance(record := as_series(record), pandas.Series):
            raise TypeError(
                "A list of windows is for one series. Select one, or call once for each window."
            )
        return from_pandas.of_windows(record, rules)
    if hasattr(record, "dims") and hasattr(record, "variable"):
        return from_xarray.of_array(record, dim, rules)
    if not isinstance(record, pandas.Series | pandas.DataFrame):
        raise TypeError(
            "The record must be a pandas Series or DataFrame indexed by date, or one variable of "
            f"an xarray Dataset, not {type(record).__name__}."
        )
    if dim not in (None, record.index.name):
        raise ValueError(f"dim={dim!r} is for a DataArray. In pandas, make the dates the index.")
    return (from_pandas.of_series if record.ndim == 1 else from_pandas.of_frame)(record, rules)


def annual_maxima(
    record: Records,
    *,
    window: Window | Sequence[Window] = 1,
    statistic: str = "mean",
    year_start: int = 1,
    min_coverage: float = 1.0,
    absent: str = "missing",
    months: Sequence[int] | None = None,
    dim: Hashable = None,
    label: str | None = None,
) -> Records:
    """The largest value, moving mean or moving sum of each year.

    Parameters
    ----------
    record : pandas.Series, pandas.DataFrame or xarray.DataArray
        Values indexed by time, in any order and on any calendar. Under dask the result is lazy.
        NaN is a missing value.
        A record that is already one value a year keeps all its values.
    window : int, str, timedelta or a list of them, default 1
        A number of time steps, or a duration such as ``"6h"`` that is a whole number of
        them. No window spans a gap or the turn of a year. A list gives a table of one series,
        with a column for each, as `fit_durations` takes it.
    statistic : {"mean", "sum"}, default "mean"
        What to take over the window. ``"sum"`` gives rainfall depths.
    year_start : int, default 1
        The month in which a year starts: 10 for US water years, 4 for climatic years.
    min_coverage : float, default 1.0
        The share of a year's time steps that must have a value.
    absent : {"missing", "zero"}, default "missing"
        What a time step that the record does not list stands for. ``"zero"`` is for rain
        records that list only wet steps; their first and last years then count as whole.
    months : sequence of int, optional
        The season, within which coverage is counted. For one that spans New Year, also set
        `year_start`: ``months=[12, 1, 2], year_start=12``.
    dim : str, default "time"
        The time dimension of a DataArray.
    label : {"start", "end"}, optional
        Whether a year is named for the calendar year in which it starts, as by default, or for
        that in which it ends, as USGS names water years.

    Returns
    -------
    Series, DataFrame or DataArray
        One value a year, with NaN for a year below `min_coverage`.

    Warns
    -----
    RecordWarning
        With the years that were left out, and any extreme that is doubtful.

    See Also
    --------
    annual_minima, read_record

    Examples
    --------
    The largest two-day depth of rain:

    >>> import pandas as pd
    >>> from gevstats import annual_maxima
    >>> rain = pd.Series(0.0, index=pd.date_range("2021-01-01", "2022-12-31"), name="mm")
    >>> rain["2021-06-01":"2021-06-03"] = [20, 35, 10]
    >>> rain["2022-09-14"] = 42
    >>> annual_maxima(rain, window="2D", statistic="sum")
    year
    2021    55.0
    2022    42.0
    Name: mm, dtype: float64
    """
    rules = Rules(1, window, statistic, year_start, min_coverage, absent, months, label)
    extremes: Records = _extremes(record, dim, rules)
    return extremes


def annual_minima(
    record: Records,
    *,
    window: Window | Sequence[Window] = 1,
    statistic: str = "mean",
    year_start: int = 1,
    min_coverage: float = 1.0,
    absent: str = "missing",
    months: Sequence[int] | None = None,
    dim: Hashable = None,
    label: str | None = None,
) -> Records:
    """The smallest value, moving mean or moving sum of each year.

    Parameters
    ----------
    record, window, statistic, year_start, min_coverage, absent, months, dim, label
        As for `annual_maxima`.

    Returns
    -------
    Series, DataFrame or DataArray
        One value a year, with NaN for a year below `min_coverage`.

    Warns
    -----
    RecordWarning
        With the years that were left out, and any extreme that is doubtful.

    See Also
    --------
    annual_maxima, read_record

    Examples
    --------
    The 7-day low flow of each year from April to March:

    >>> import pandas as pd
    >>> from gevstats import annual_minima
    >>> flow = pd.Series(100.0, index=pd.date_range("2021-04-01", "2023-03-31"), name="cfs")
    >>> flow["2021-09-01":"2021-09-10"] = 40
    >>> flow["2023-02-01"] = 30
    >>> annual_minima(flow, window=7, year_start=4)
    year
    2021    40.0
    2022    90.0
    Name: cfs, dtype: float64
    """
    rules = Rules(-1, window, statistic, year_start, min_coverage, absent, months, label)
    extremes: Records = _extremes(record, dim, rules)
    return extremes
