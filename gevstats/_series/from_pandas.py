"""The extreme of each year of a pandas Series, or of each column of a DataFrame."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from gevstats._messages.notes import Note
from gevstats._messages.raising import RecordWarning, recorded_warnings, warn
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
from gevstats._series.extremes import Year, each_year
from gevstats._series.plan import Plan, checked_times, given_years, make_plan
from gevstats._series.rules import Rules
from gevstats._series.steps import Timeline, make_timeline
from gevstats._types import Array

Records = TypeVar("Records", "pd.Series[float]", pd.DataFrame)


def _keeping_warnings(take: Callable[[Any, Rules], Records]) -> Callable[[Any, Rules], Records]:
    """Let the extremes carry the warnings of reading and blocking to a report."""

    def kept(record: Any, rules: Rules) -> Records:
        raised: list[Note]
        with recorded_warnings(earlier_warnings(provenance_of(record))) as raised:
            annual = take(record, rules)
        keep_warnings(annual, raised)
        return annual

    return kept


def tidied(record: pd.Series[float], rules: Rules) -> tuple[pd.Series[float], list[float]]:
    """Return a checked record of floats in the order of time, and any doubtful codes in it."""
    attrs, frame = record.attrs, _checked(record.to_frame())
    record = pd.Series(frame.to_numpy()[:, 0], frame.index, float, record.name, copy=False)
    codes = check_codes(record)
    _report_repeats(record, rules)
    record = _in_order(record)
    record.attrs = attrs
    return record, codes


@_keeping_warnings
def of_series(record: pd.Series[float], rules: Rules) -> pd.Series[float]:
    attrs, (record, codes) = record.attrs, tidied(record, rules)
    if (years := given_years(record.index, rules)) is not None:
        if rules.sign < 0 and (record.name == "peak_va" or attrs.get("peaks")):
            raise ValueError(
                "A file of peaks holds each year's largest flow, so it has no minima. "
                "Take its maxima, or start from the daily values."
            )
        annual, values = record.set_axis(years), record.to_numpy()
        if holds_dates(record.index):
            facts = rules.facts(years.to_numpy()) | {
                "dates": dates_of(years, map(day_of, record.index), values)
            }
            annual.attrs.update(remembered(rules.sign, values, **facts))
        checks.say(*far_warnings(values, codes))
        return annual

    plan, found, said = _of_one_window(record, make_timeline(record.index), rules)
    checks.say(*said)
    kept = np.where(found.coverage < rules.min_coverage, np.nan, found.extreme)[:, 0]
    checks.say(*far_warnings(kept, codes))
    annual = pd.Series(kept, index=pd.Index(plan.years, name="year"), name=record.name)
    dates = dates_of(
        plan.years, map(day_of, record.index[found.row[:, 0].clip(max=len(record) - 1)]), kept
    )
    annual.attrs.update(annual_attrs(_units(attrs), plan, rules, kept, dates=dates))
    note_origin(annual, partial=annual.index[(found.coverage[:, 0] < 1) & annual.notna()].tolist())
    return annual


def _of_one_window(
    record: pd.Series[float], timeline: Timeline, rules: Rules
) -> tuple[Plan, Year, list[str]]:
    plan = make_plan(timeline, rules)
    found = each_year(record.to_numpy()[:, None], plan, rules, drop_codes=False)
    extremes, coverage = found.extreme[:, 0], found.coverage[:, 0]
    short = coverage < rules.min_coverage
    named = ~short | checks.remarkable(extremes, short, rules.sign)
    season = _season_advice(record, coverage, rules)
    said = [
        *checks.left_out(plan, extremes, coverage, rules, season),
        *([] if season else checks.unlisted_steps(record, plan, coverage, rules)),
        *checks.flagged_extremes(record, plan, np.where(named, extremes, np.nan), rules),
        *checks.flag_notes(plan, found.flags, rules),
        *plan.notes,
    ]
    return plan, found, said


@_keeping_warnings
def of_windows(record: pd.Series[float], rules: Rules) -> pd.DataFrame:
    """Return a column for each window. A count of steps is headed by its duration."""
    attrs, (record, codes) = record.attrs, tidied(record, rules)
    if not len(rules.window):
        raise ValueError("window is an empty list. Give at least one.")
    if given_years(record.index, rules._replace(window=1)) is not None:
        raise ValueError(
            "The record is already one value a year, so it has no windows. Start from a finer one."
        )
    timeline, columns, said = make_timeline(record.index), {}, {}
    for window in rules.window:
        own = rules._replace(window=window)
        plan, found, warnings = _of_one_window(record, timeline, own)
        step = max(plan.eras, key=lambda era: era.rows.stop - era.rows.start).duration
        heading = duration_label(own.steps * step / 60_000) if own.steps and step else window
        if heading in columns:
            raise ValueError(f"window lists {heading!r} twice. Give each once.")
        columns[heading] = np.where(found.coverage < rules.min_coverage, np.nan, found.extreme)[
            :, 0
        ]
        said[str(heading)] = [*warnings, *far_warnings(columns[heading], codes)]
    checks.say(*checks.by_window(said))
    table = pd.DataFrame(columns, index=pd.Index(plan.years, name="year"))
    table.attrs.update(annual_attrs(_units(attrs), plan, rules, table.to_numpy(), step=plan.step))
    return table


def of_frame(frame: pd.DataFrame, rules: Rules) -> pd.DataFrame:
    attrs, frame = frame.attrs, _in_order(_checked(frame))
    if (years := given_years(frame.index, rules)) is not None:
        sure, doubtful = mark_codes(frame.to_numpy())
        checks.say(*checks.codes_in_many(sure, doubtful))
        annual = frame.mask(sure).set_axis(years)
        annual.attrs = attrs
        return annual

    plan = make_plan(make_timeline(frame.index), rules)
    found = each_year(frame.to_numpy(), plan, rules, drop_codes=True)
    checks.say(
        *checks.about_many(plan, found, rules, lambda i: repr(frame.columns[i])),
        _season_advice(frame, found.coverage, rules),
        *plan.notes,
    )
    extremes = np.where(found.coverage < rules.min_coverage, np.nan, found.extreme)
    annual = pd.DataFrame(extremes, index=pd.Index(plan.years, name="year"), columns=frame.columns)
    annual.attrs.update(annual_attrs(_units(attrs), plan, rules, extremes))
    return annual


def _units(attrs: Any) -> dict[str, Any]:
    return {key: value for key, value in attrs.items() if key == "units"}


def _season_advice(record: Records, coverage: Array, rules: Rules) -> str:
    return (
        "" if coverage.max() > 0.9 else checks.season_advice(record.dropna(how="all").index, rules)
    )


def _checked(frame: pd.DataFrame) -> pd.DataFrame:
    """A copy in floats, indexed by dates or by years."""
    if frame.empty:
        raise ValueError("The record is empty; check how it was read or selected.")
    for name, column in frame.items():
        kind = "floating" if column.dtype == float else pd.api.types.infer_dtype(column.dropna())
        if kind not in ("floating", "integer", "mixed-integer-float", "decimal", "empty"):
            which = f"Column {name!r}" if frame.shape[1] > 1 else "The record"
            raise TypeError(
                f"{which} holds {kind} values; convert it with pandas.to_numeric, or make it the "
                "index if it holds the dates."
            )
    values = frame.to_numpy(dtype=float, na_value=np.nan, copy=True)
    if (infinite := np.isinf(values)).any():
        raise ValueError(
            f"The record is infinite at {listing(frame.index[infinite.any(axis=1)], 3)}. Put NaN "
            "there."
        )
    return pd.DataFrame(values, checked_times(frame.index), frame.columns, copy=False)


def check_codes(record: pd.Series[float]) -> list[float]:
    """Return the doubtful ones, which are kept."""
    certain, doubtful = find_codes(record.to_numpy())
    for code in certain:
        raise ValueError(
            f"{code:.15g} at {listing(record.index[record == code], 3)} is a code for a missing "
            "value, by its size. Put NaN there."
        )
    if doubtful:
        warn(code_warning(doubtful), RecordWarning)
    return doubtful


def _report_repeats(record: pd.Series[float], rules: Rules) -> None:
    if rules.statistic == "sum" and holds_dates(record.index) and not record.index.is_unique:
        wet = record.index[record.to_numpy() > 0]
        if len(again := wet[wet.duplicated()]):
            warn(
                f"{len(again)} rows repeat a time and its value, the first at {again[0]}, and "
                "count once. If each is a tip of a bucket, sum those of each time first.",
                RecordWarning,
            )


def _in_order(record: Records) -> Records:
    """Sorted by date, with each time once. A missing value yields to a known one."""
    if not holds_dates(record.index):
        return record
    if record.index.is_unique:
        return record if record.index.is_monotonic_increasing else record.sort_index()
    at_each_time: Any = record.groupby(level=0)
    lowest: Records = at_each_time.min()
    differ: Any = np.asarray(lowest < at_each_time.max()).reshape(len(lowest), -1).any(axis=1)
    if differ.any():
        raise ValueError(
            "The record has different values at one time: "
            f"{listing(lowest.index[differ].astype(str), 5)}. Keep one value for each time, and "
            "one site to a record."
        )
    return lowest
