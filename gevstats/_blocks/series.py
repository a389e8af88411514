"""The extreme of each year of a record."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from gevstats._blocks import notes
from gevstats._blocks.extremes import year_extreme
from gevstats._blocks.plan import make_plan
from gevstats._blocks.rules import Rules
from gevstats._blocks.timeline import make_timeline
from gevstats._record.codes import code_caution, find_codes
from gevstats._record.spacing import (
    annual_labels,
    is_annual,
    repeat_doubts,
)
from gevstats._record.years import as_times, fractional_years
from gevstats._warnings import RecordWarning, warn
from gevstats._wording import listing


def annual_extremes(record: pd.Series[float], rules: Rules) -> pd.Series[float]:
    attrs, record = getattr(record, "attrs", {}), _as_floats(record)
    if isinstance(record.index, pd.DatetimeIndex):
        _report_repeats(record, rules)
        record = _in_order(record)
    record.attrs = attrs
    times = record.index
    if not isinstance(times, pd.DatetimeIndex) or (
        rules.absent != "zero" and is_annual(fractional_years(times))
    ):
        return _already_annual(record, rules)

    plan = make_plan(make_timeline(times), rules)
    values = record.to_numpy()
    extremes, coverage = np.transpose([year_extreme(values, each, rules) for each in plan.pieces])
    short = coverage < rules.min_coverage
    named = ~short | notes.remarkable(extremes, short, rules.sign)
    said = [
        *notes.left_out(plan, extremes, coverage, rules),
        *notes.unlisted_steps(record, plan, coverage, rules),
        *notes.flagged_extremes(record, plan, np.where(named, extremes, np.nan), rules),
        *plan.notes,
    ]
    if said:
        warn(" ".join(said), RecordWarning)
    index = pd.Index(plan.years, name="year")
    annual = pd.Series(np.where(short, np.nan, extremes), index=index, name=record.name)
    annual.attrs = {key: value for key, value in attrs.items() if key == "units"}
    return annual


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


def _report_repeats(record: pd.Series[float], rules: Rules) -> None:
    if rules.statistic == "sum" and not record.index.is_unique:
        wet = record.index[record.to_numpy() > 0]
        if len(again := wet[wet.duplicated()]):
            warn(
                f"{len(again)} rows repeat a time and its value, the first at {again[0]}, and "
                "count once. If each is a tip of a bucket, sum those of each time first.",
                RecordWarning,
            )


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


def _already_annual(record: pd.Series[float], rules: Rules) -> pd.Series[float]:
    if rules.sign < 0 and (record.name == "peak_va" or record.attrs.get("peaks")):
        raise ValueError(
            "A file of peaks holds each year's largest flow, so it has no minima. "
            "Take its maxima, or start from the daily values."
        )
    dated = isinstance(record.index, pd.DatetimeIndex)
    refused = {"window": rules.steps != 1, "absent": rules.absent == "zero"}
    refused["year_start"] = rules.year_start != 1 and not dated
    for option in filter(refused.get, refused):
        raise ValueError(
            f"The record is already one value a year, so {option}={getattr(rules, option)!r} "
            "cannot apply. Leave it out, or start from a daily or finer record."
        )
    years: Any = record.index
    if dated:
        years = fractional_years(years)
        start = (rules.year_start - 1) / 12
        years = np.floor(years - start + 1e-9).astype(int) if start else annual_labels(years)
        for doubt in repeat_doubts(years):
            warn(doubt, RecordWarning)
    return record.set_axis(pd.Index(years, dtype=np.int64, name="year"))
