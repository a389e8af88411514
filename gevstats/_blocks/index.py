"""The index of a record, for a Series, a DataFrame and a DataArray alike."""

from typing import Any

import numpy as np
import pandas as pd

from gevstats._blocks.rules import Rules
from gevstats._record.spacing import annual_labels, is_annual, repeat_doubts
from gevstats._record.years import as_times, fractional_years, holds_dates
from gevstats._warnings import RecordWarning, warn


def checked_times(index: pd.Index) -> pd.Index:
    """Return dates, or whole years."""
    times: pd.Index | None = as_times(index)
    if times is not None and holds_dates(times):
        if times.hasnans:
            raise ValueError("The record has values without a date (NaT); date them or drop them.")
    elif times is None or (times.to_numpy() % 1).any():
        raise TypeError(
            "The record has no dates to form years from. Give it a DatetimeIndex, or fit its "
            "values as they are if they are one a year."
        )
    return times


def given_years(times: pd.Index, rules: Rules) -> pd.Index | None:
    """Return the years of a record that is already one value a year; None for a finer one."""
    dated = holds_dates(times)
    if dated and (rules.absent == "zero" or len(times) > 2 * (times[-1].year - times[0].year + 1)):
        return None
    if dated and not is_annual(fractional_years(times)):
        return None
    refused = {
        "window": rules.steps != 1,
        "year_start": rules.year_start != 1 and not dated,
        "absent": rules.absent == "zero",
        "months": rules.months is not None,
    }
    for name in filter(refused.get, refused):
        raise ValueError(
            f"The record is already one value a year, so {rules.as_given(name)} cannot apply. "
            "Leave it out, or start from a daily or finer record."
        )
    labels: Any = times
    if dated:
        years, start = fractional_years(times), (rules.year_start - 1) / 12
        labels = np.floor(years - start + 1e-9).astype(int) if start else annual_labels(years)
        for doubt in repeat_doubts(labels):
            warn(doubt, RecordWarning)
    index: pd.Index = pd.Index(labels, dtype=np.int64, name="year")
    return index
