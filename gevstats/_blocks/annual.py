"""The way in for annual blocks: ``annual_maxima`` and ``annual_minima``."""

from __future__ import annotations

import datetime
from typing import TYPE_CHECKING

from gevstats._extras import require

if TYPE_CHECKING:
    import pandas as pd

    from gevstats._blocks.rules import Rules


def _extremes(record: pd.Series[float], rules: Rules) -> pd.Series[float]:
    from gevstats._blocks.series import annual_extremes

    rules.check()
    return annual_extremes(record, rules)


def annual_maxima(
    record: pd.Series[float],
    *,
    window: int | str | datetime.timedelta = 1,
    statistic: str = "mean",
    year_start: int = 1,
    min_coverage: float = 1.0,
    absent: str = "missing",
) -> pd.Series[float]:
    """The largest value, moving mean or moving sum of each year.

    Parameters
    ----------
    record : pandas.Series
        Values indexed by time, in any order. NaN is a missing value.
        A record that is already one value a year keeps all its values.
    window : int, str or timedelta, default 1
        A number of time steps, or a duration such as ``"6h"`` that is a whole number of
        them. No window spans a gap or the turn of a year.
    statistic : {"mean", "sum"}, default "mean"
        What to take over the window. ``"sum"`` gives rainfall depths.
    year_start : int, default 1
        The month in which a year starts: 10 for US water years, 4 for climatic years.
    min_coverage : float, default 1.0
        The share of a year's time steps that must have a value.
    absent : {"missing", "zero"}, default "missing"
        What a time step that the record does not list stands for. ``"zero"`` is for rain
        records that list only wet steps; their first and last years then count as whole.

    Returns
    -------
    pandas.Series
        One value a year, with NaN for a year below `min_coverage`. A year is labelled by
        the calendar year in which it *starts*; USGS labels water years by their end.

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
    require("pandas")
    from gevstats._blocks.rules import Rules

    return _extremes(record, Rules(1, window, statistic, year_start, min_coverage, absent))


def annual_minima(
    record: pd.Series[float],
    *,
    window: int | str | datetime.timedelta = 1,
    statistic: str = "mean",
    year_start: int = 1,
    min_coverage: float = 1.0,
    absent: str = "missing",
) -> pd.Series[float]:
    """The smallest value, moving mean or moving sum of each year.

    Parameters
    ----------
    record, window, statistic, year_start, min_coverage, absent
        As for `annual_maxima`.

    Returns
    -------
    pandas.Series
        One value a year, with NaN for a year below `min_coverage`. A year is labelled by
        the calendar year in which it *starts*; USGS labels water years by their end.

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
    require("pandas")
    from gevstats._blocks.rules import Rules

    return _extremes(record, Rules(-1, window, statistic, year_start, min_coverage, absent))
