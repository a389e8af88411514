"""Checking a pandas record's values, and putting it in the order of time."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np
import pandas as pd

from gevstats._messages import series_notes
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import listing
from gevstats._record.codes import code_warning, find_codes
from gevstats._record.years import holds_dates
from gevstats._series.plan import checked_times
from gevstats._series.rules import Rules

Records = TypeVar("Records", "pd.Series[float]", pd.DataFrame)
_NUMERIC = ("floating", "integer", "mixed-integer-float", "decimal", "empty")  # as pandas infers


def _require_numbers(frame: pd.DataFrame) -> None:
    for name, column in frame.items():
        if column.dtype == float:
            continue
        kind = pd.api.types.infer_dtype(column.dropna())
        if kind not in _NUMERIC:
            which = f"Column {name!r}" if frame.shape[1] > 1 else "The record"
            raise TypeError(
                f"{which} holds {kind} values; convert it with pandas.to_numeric, or make it the "
                "index if it holds the dates."
            )


def _checked(frame: pd.DataFrame) -> pd.DataFrame:
    """Return a copy in floats, indexed by dates or by years."""
    if frame.empty:
        raise ValueError("The record is empty; check how it was read or selected.")
    _require_numbers(frame)
    values = frame.to_numpy(dtype=float, na_value=np.nan, copy=True)
    infinite = np.isinf(values)
    if infinite.any():
        times = listing(frame.index[infinite.any(axis=1)], 3)
        raise ValueError(f"The record is infinite at {times}. Put NaN there.")
    return pd.DataFrame(values, checked_times(frame.index), frame.columns, copy=False)


def check_codes(record: pd.Series[float]) -> list[float]:
    """Refuse certain codes. Warn of suspected ones, which stay in the record, and return them."""
    certain, suspected = find_codes(record.to_numpy())
    if certain:
        code = certain[0]
        raise ValueError(
            f"{code:.15g} at {listing(record.index[record == code], 3)} is a code for a missing "
            "value, by its size. Put NaN there."
        )
    if suspected:
        warn(code_warning(suspected), RecordWarning)
    return suspected


def _warn_of_repeats(record: pd.Series[float], rules: Rules) -> None:
    """Warn if a sum would count only once the rain that several rows list at one time."""
    if rules.statistic != "sum" or not holds_dates(record.index) or record.index.is_unique:
        return
    wet = record.index[record.to_numpy() > 0]
    repeats = wet[wet.duplicated()]
    if len(repeats):
        warn(series_notes.REPEATED_TIMES(count=len(repeats), first=str(repeats[0])), RecordWarning)


def _in_order(record: Records) -> Records:
    """Return a record sorted by date, with each time once. NaN yields to a known value."""
    if not holds_dates(record.index):
        return record
    if record.index.is_unique:
        return record if record.index.is_monotonic_increasing else record.sort_index()
    at_each_time: Any = record.groupby(level=0)
    lowest: Records = at_each_time.min()
    differs = np.asarray(lowest < at_each_time.max())
    conflicting: Any = differs.reshape(len(lowest), -1).any(axis=1)
    if conflicting.any():
        raise ValueError(
            "The record has different values at one time: "
            f"{listing(lowest.index[conflicting].astype(str), 5)}. Keep one value for each time, "
            "and one site to a record."
        )
    return lowest


def tidied(record: pd.Series[float], rules: Rules) -> tuple[pd.Series[float], list[float]]:
    """Return a checked record of floats in the order of time, and any suspected codes in it."""
    frame = _checked(record.to_frame())
    series = pd.Series(frame.to_numpy()[:, 0], frame.index, float, record.name, copy=False)
    codes = check_codes(series)
    _warn_of_repeats(series, rules)
    series = _in_order(series)
    series.attrs = record.attrs
    return series, codes


def tidied_frame(frame: pd.DataFrame) -> pd.DataFrame:
    """Return a checked table of floats in the order of time."""
    return _in_order(_checked(frame))
