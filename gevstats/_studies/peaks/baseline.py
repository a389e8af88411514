"""The baseline of a series, such as mean sea level: a user's own, or a straight line."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gevstats._input.labelled import as_series
from gevstats._input.values import as_floats
from gevstats._messages.notes import Note
from gevstats._record.codes import find_codes
from gevstats._record.observations import Baseline
from gevstats._record.provenance import same_units, units_of
from gevstats._record.years import as_times, fractional_years, holds_dates, years_of
from gevstats._series.plan import Plan
from gevstats._series.rules import Rules
from gevstats._series.seasons import monthly
from gevstats._series.steps import Timeline
from gevstats._studies.peaks import peak_notes
from gevstats._types import Array

_HALF_OBSERVED = 0.5  # of a month
_FEWEST_MONTHS = 6  # in a year that has a mean
_FEWEST_YEARS = 5
# Of the yearly means' roughness. A baseline that has more takes out changes that will come again.
_MOST_ROUGHNESS = 0.5


class _Line(NamedTuple):
    """A straight line through the monthly means, and the years' mean distances from it."""

    slope: float
    at_zero: float
    years: Array
    residuals: Array


def _fitted_line(values: Array, timeline: Timeline, plan: Plan, rules: Rules) -> _Line | None:
    """Return the line, with an intercept for each calendar month; None for too few years."""
    table = monthly(values[:, None], timeline, plan.of_single_steps(), rules)
    known = ~np.isnan(values)
    rows = timeline.instants.months[known] - table.months[0]
    totals = np.bincount(rows, values[known], table.months.size)
    counts = np.bincount(rows, minlength=table.months.size)
    kept = table.observed[:, 0] >= _HALF_OBSERVED
    months = table.months[kept]
    means = totals[kept] / counts[kept]
    years, year, n_months = np.unique(months // 12, return_inverse=True, return_counts=True)
    whole = n_months >= _FEWEST_MONTHS
    if whole.sum() < _FEWEST_YEARS:
        return None

    times = (months + 0.5) / 12
    in_month = months[:, None] % 12 == np.unique(months % 12)
    design = np.column_stack([times - times.mean(), in_month])
    coefficients = np.linalg.lstsq(design, means, rcond=None)[0]
    slope, *intercepts = coefficients
    residuals = np.bincount(year, means - design @ coefficients) / n_months
    return _Line(slope, np.mean(intercepts) - slope * times.mean(), years[whole], residuals[whole])


def _straight(line: _Line | None, first: float, year: int) -> Baseline:
    if line is None:
        raise ValueError(
            f"A linear baseline needs {_FEWEST_YEARS} years, each with {_FEWEST_MONTHS} months "
            "that are half observed. Leave it out, or in Python give a series."
        )
    times = np.array([first, year + 1])
    scatter = float(line.residuals.std(ddof=2))
    error = 2 * scatter / np.sqrt(line.years.size)  # that of a line's end
    return Baseline(year, times, line.at_zero + line.slope * times, scatter, error)


def _times_of(index: Any) -> Array | None:
    """Return the times of a baseline's values. One for a whole year stands at its middle."""
    times = as_times(index)
    if times is None or not holds_dates(times):
        years = years_of(index)
        return years if years is None or (years % 1).any() else years + 0.5
    years = fractional_years(times)
    labels_years = {(time.month, time.day) for time in times} <= {(1, 1), (12, 31)}
    return np.floor(years) + 0.5 if labels_years else years


def _given(series: Any, units: str | None, first: float, last: float) -> Baseline:
    series = as_series(series)
    times = _times_of(series.index) if isinstance(series, pd.Series) else None
    if times is None:
        raise ValueError("baseline must be 'linear', or a pandas Series indexed by year or date.")
    if not same_units(units_of(series), units):
        raise ValueError(
            f"The baseline is in {units_of(series)}, but the record in {units}. Convert one."
        )
    values = as_floats(series, "baseline")
    known = ~np.isnan(values)
    order = np.argsort(times[known])
    times, values = times[known][order], values[known][order]
    if (
        times.size < 2
        or not np.diff(times).all()
        or np.isinf(values).any()
        or find_codes(values)[0]
    ):
        raise ValueError(
            "The baseline needs two times or more, with one finite value for each. Put NaN for a "
            "code, and average any repeats."
        )
    step = np.median(np.diff(times))
    reach = 0.5 if step > 0.9 else step  # A year's value stands for half a year to each side.
    if first < times[0] - reach - 1e-3 or last > times[-1] + reach + 1e-3:
        raise ValueError(
            f"The baseline runs from {times[0]:.1f} to {times[-1]:.1f}, but the record from "
            f"{first:.1f} to {last:.1f}. Extend the baseline, or cut the record."
        )
    return Baseline(int(last), times, values)


def _roughness_warnings(baseline: Baseline, line: _Line | None) -> list[Note]:
    """Return a warning if a baseline follows the record's changes from year to year."""
    if line is None:
        return []
    straight = line.slope * line.years
    own = np.diff(baseline.at(line.years + 0.5) - straight, 2)
    of_record = np.diff(line.residuals, 2)
    return [peak_notes.ROUGH_BASELINE()] if own.std() > _MOST_ROUGHNESS * of_record.std() else []


def without_baseline(
    record: pd.Series[float], asked: Any, timeline: Timeline, plan: Plan, rules: Rules
) -> tuple[pd.Series[float], Baseline, list[Note]]:
    """Return a tidied record at the level of its last year, with its baseline and any warning."""
    if rules.absent == "zero":
        raise ValueError("A record that lists only its wet steps has no baseline. Leave it out.")
    values = record.to_numpy()
    times = fractional_years(record.index)
    observed = times[~np.isnan(values)]
    if not observed.size:
        raise ValueError("The record has no value; check how it was read or selected.")
    line = _fitted_line(values, timeline, plan, rules)
    if isinstance(asked, str) and asked == "linear":
        baseline = _straight(line, observed[0], int(observed[-1]))
        warnings = []
    else:
        baseline = _given(asked, units_of(record), observed[0], observed[-1])
        warnings = _roughness_warnings(baseline, line)
    return record + baseline.lift(times), baseline, warnings
