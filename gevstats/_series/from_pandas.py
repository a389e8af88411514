"""The extreme of each year of a pandas Series, or of each column of a DataFrame."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from gevstats._messages import series_notes
from gevstats._messages.notes import Note
from gevstats._messages.raising import RecordWarning, recorded_warnings, warn, warn_each
from gevstats._messages.wording import listing
from gevstats._record.codes import code_warning, far_warnings, find_codes, mark_codes
from gevstats._record.durations import duration_label
from gevstats._record.provenance import (
    dates_of,
    earlier_warnings,
    keep_warnings,
    note_origin,
    provenance_of,
    remembered,
)
from gevstats._record.years import day_of, holds_dates
from gevstats._series import checks
from gevstats._series.attributes import annual_attrs
from gevstats._series.extremes import Extremes, each_year
from gevstats._series.plan import Plan, checked_times, given_years, make_plan
from gevstats._series.rules import Rules
from gevstats._series.steps import MINUTE, Timeline, make_timeline, usual_era
from gevstats._types import Array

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


def _only_units(attrs: Mapping[Hashable, Any]) -> dict[str, Any]:
    return {"units": attrs["units"]} if "units" in attrs else {}


def _season_notes(record: Records, coverage: Array, rules: Rules) -> list[Note]:
    if coverage.max() > checks.NEARLY_FULL:
        return []
    return checks.season_notes(record.dropna(how="all").index, rules)


def _of_one_window(
    record: pd.Series[float], timeline: Timeline, rules: Rules
) -> tuple[Plan, Extremes, list[Note]]:
    """Return the plan of a tidied series, what its years hold, and the notes on them."""
    plan = make_plan(timeline, rules)
    annual = each_year(record.to_numpy()[:, None], plan, rules, drop_codes=False).of_only_series()

    season = _season_notes(record, annual.coverage, rules)
    notes = checks.left_out_notes(plan, annual.extreme, annual.coverage, rules, season)
    if not season:
        notes += checks.unlisted_notes(record, plan, annual.coverage, rules)
    # A mark matters on the extremes that the user sees: those kept, and those that a note quotes.
    short = annual.short(rules)
    seen = ~short | checks.beyond_most(annual.extreme, short, rules.sign)
    notes += checks.marked_notes(record, plan, np.where(seen, annual.extreme, np.nan), rules)
    notes += checks.flag_notes(plan, annual.flags, rules)
    return plan, annual, notes + plan.notes


def _of_annual_series(record: pd.Series[float], years: pd.Index, rules: Rules) -> pd.Series[float]:
    """Return a tidied series that is already one value a year, labelled by its years."""
    if rules.sign < 0 and (record.name == "peak_va" or record.attrs.get("peaks")):
        raise ValueError(
            "A file of peaks holds each year's largest flow, so it has no minima. "
            "Take its maxima, or start from the daily values."
        )
    result = record.set_axis(years)
    if holds_dates(record.index):
        values = record.to_numpy()
        facts = rules.facts(years.to_numpy())
        dates = dates_of(years, map(day_of, record.index), values)
        result.attrs.update(remembered(rules.sign, values, **facts, dates=dates))
    return result


def _of_series(record: pd.Series[float], rules: Rules) -> pd.Series[float]:
    record, codes = tidied(record, rules)
    years = given_years(record.index, rules)
    if years is not None:
        result = _of_annual_series(record, years, rules)
        warn_each(far_warnings(record.to_numpy(), codes), RecordWarning)
        return result

    plan, annual, notes = _of_one_window(record, make_timeline(record.index), rules)
    extremes = annual.accepted(rules)
    warn_each(notes + far_warnings(extremes, codes), RecordWarning)

    result = pd.Series(extremes, index=pd.Index(plan.years, name="year"), name=record.name)
    # A window of unlisted steps can start after the last row.
    starts = record.index[annual.row.clip(max=len(record) - 1)]
    dates = dates_of(plan.years, map(day_of, starts), extremes)
    result.attrs.update(annual_attrs(_only_units(record.attrs), plan, rules, extremes, dates=dates))
    partial_years = result.index[(annual.coverage < 1) & result.notna()]
    note_origin(result, partial=partial_years.tolist())
    return result


def _heading(plan: Plan, rules: Rules) -> Any:
    """Return the heading of a window's column. A count of steps is headed by its duration."""
    step = usual_era(plan.eras).duration
    if rules.steps and step:
        return duration_label(rules.steps * step / MINUTE)
    return rules.window


def _of_windows(record: pd.Series[float], rules: Rules) -> pd.DataFrame:
    record, codes = tidied(record, rules)
    if not len(rules.window):
        raise ValueError("window is an empty list. Give at least one.")
    if given_years(record.index, rules._replace(window=1)) is not None:
        raise ValueError(
            "The record is already one value a year, so it has no windows. Start from a finer one."
        )

    timeline = make_timeline(record.index)
    columns = {}
    notes_by_window = {}
    for window in rules.window:
        window_rules = rules._replace(window=window)
        plan, annual, notes = _of_one_window(record, timeline, window_rules)
        heading = _heading(plan, window_rules)
        if heading in columns:
            raise ValueError(f"window lists {heading!r} twice. Give each once.")
        columns[heading] = annual.accepted(rules)
        notes_by_window[str(heading)] = notes + far_warnings(columns[heading], codes)
    warn_each(checks.notes_on_windows(notes_by_window), RecordWarning)

    # Every window's plan has the same years and steps, so the last one serves.
    table = pd.DataFrame(columns, index=pd.Index(plan.years, name="year"))
    units = _only_units(record.attrs)
    table.attrs.update(annual_attrs(units, plan, rules, table.to_numpy(), step=plan.step))
    return table


def of_series(record: pd.Series[float], rules: Rules) -> pd.Series[float]:
    """Return a series' annual extremes, which carry the warnings of reading and blocking."""
    with recorded_warnings(earlier_warnings(provenance_of(record))) as raised:
        result = _of_series(record, rules)
    keep_warnings(result, raised)
    return result


def of_windows(record: pd.Series[float], rules: Rules) -> pd.DataFrame:
    """Return a column of annual extremes for each window, with warnings as `of_series` has them."""
    with recorded_warnings(earlier_warnings(provenance_of(record))) as raised:
        table = _of_windows(record, rules)
    keep_warnings(table, raised)
    return table


def of_frame(frame: pd.DataFrame, rules: Rules) -> pd.DataFrame:
    """Return the annual extremes of each column. Certain codes count as missing."""
    attrs = frame.attrs
    frame = _in_order(_checked(frame))
    years = given_years(frame.index, rules)
    if years is not None:
        certain, suspected = mark_codes(frame.to_numpy())
        warn_each(checks.code_count_notes(certain, suspected), RecordWarning)
        table = frame.mask(certain).set_axis(years)
        table.attrs = attrs
        return table

    plan = make_plan(make_timeline(frame.index), rules)
    annual = each_year(frame.to_numpy(), plan, rules, drop_codes=True)
    notes = checks.notes_on_many(plan, annual, rules, lambda i: repr(frame.columns[i]))
    notes += _season_notes(frame, annual.coverage, rules)
    warn_each(notes + plan.notes, RecordWarning)

    extremes = annual.accepted(rules)
    table = pd.DataFrame(extremes, index=pd.Index(plan.years, name="year"), columns=frame.columns)
    table.attrs.update(annual_attrs(_only_units(attrs), plan, rules, extremes))
    return table
