"""From a record at even steps of time to the series that its peaks are taken from."""

from typing import Any, NoReturn

import numpy as np
import pandas as pd

from gevstats._input.labelled import valid_range
from gevstats._messages import record_notes, series_notes
from gevstats._messages.notes import Note
from gevstats._messages.wording import option
from gevstats._record.provenance import units_of
from gevstats._record.quality import outside
from gevstats._record.years import as_times, day_of, holds_dates
from gevstats._series.attributes import summed
from gevstats._series.checks import BREAKS_A_YEAR, longest_dry_spell, only_wet_steps
from gevstats._series.extremes import running_totals
from gevstats._series.from_pandas import tidied
from gevstats._series.plan import eras_and_widths, stray_notes
from gevstats._series.rules import Rules
from gevstats._series.steps import DAY, ELAPSED, Era, Instants, Timeline, make_timeline
from gevstats._studies.peaks import peak_notes
from gevstats._studies.peaks.series import TimeSeries, as_separation, name_of
from gevstats._types import Array

_USUAL_SEPARATION = 7 * DAY
_STUCK = 730  # days of one value, which not even a desert often has
_REGULAR = 0.8  # the least share of the times that are one step after the last


def _clock(times: Instants, eras: list[Era]) -> Array:
    """Daily readings follow the calendar, whatever summer time does."""
    return np.asarray(
        times.elapsed if any(era.field == ELAPSED for era in eras) else times.days * DAY
    )


def _refuse_uneven(reason: str) -> NoReturn:
    raise ValueError(
        f"The record {reason}, so its length is not known. For a list of peaks, give a threshold "
        f"and {option:years=}. If it lists only the steps with rain, pass {option:absent='zero'}. "
        "If the other steps are missing, list them as NaN."
    )


def _windows(values: Array, positions: Array, width: int, rules: Rules) -> Array:
    """Return the window that ends at each row; NaN where it has a gap."""
    if width <= 1:
        return values if width else np.full(values.size, np.nan)
    first, beyond = (
        np.searchsorted(positions, positions - width, "right"),
        np.arange(values.size) + 1,
    )
    sums, gaps = (
        np.append(0, np.cumsum(each)) for each in (np.nan_to_num(values), np.isnan(values))
    )
    whole = (gaps[beyond] == gaps[first]) & ((beyond - first == width) | (rules.absent == "zero"))
    found = np.where(whole, sums[beyond] - sums[first], np.nan)
    # A running sum's own rounding must not break ties.
    found = found.round(9 - int(np.log10(np.nanmax(abs(values), initial=1e-300) * width)))
    return found / width if rules.statistic == "mean" else found


def _beside_gap(known: Array, adjoining: Array, rules: Rules) -> Array:
    if rules.absent == "zero":
        broken = adjoining & (known[1:] != known[:-1])
    else:
        broken = ~(adjoining & known[1:] & known[:-1])
    return np.asarray(np.append(broken, False) | np.append(False, broken))


def _shares(timeline: Timeline, era: Era, positions: Array, months: Array) -> Array:
    """Return the share of each month's steps that these positions take up."""
    edges = era.first_step_from(timeline.month_starts(np.append(months, months[-1] + 1)))
    return np.asarray(np.diff(np.searchsorted(positions, edges)) / np.maximum(np.diff(edges), 1))


def of_record(record: Any, separation: Any, rules: Rules) -> tuple[TimeSeries, list[Note]]:
    if not isinstance(record, pd.Series) or not holds_dates(as_times(record.index)):
        if np.ndim(record) > 1:
            raise TypeError("Peaks are taken from one series. Select one column or cell.")
        _refuse_uneven("has no dates")
    if rules.sign < 0 and rules.absent == "zero":
        raise ValueError(f"With {option:absent='zero'} every low is 0. Leave it out.")
    units, valid = units_of(record), valid_range(record)
    record, _ = tidied(record, rules)
    if len(record) < 2:
        _refuse_uneven("has only one date")
    timeline = make_timeline(record.index)
    times, given = timeline.instants, record.to_numpy()
    eras, widths, warnings = eras_and_widths(timeline, rules)
    months = np.arange(times.months[0] // 12 * 12, times.months[-1] // 12 * 12 + 12)
    values, beside_gap = np.empty(given.size), np.empty(given.size, dtype=bool)
    observed, breaks = np.full(months.size, float(rules.absent == "zero")), 0
    for era, width in zip(eras, widths, strict=True):
        positions, strays = era.place(times.select(era.rows))
        moves = np.diff(positions)
        breaks += int(np.count_nonzero(moves > 1) + np.count_nonzero(strays))
        if rules.absent != "zero" and breaks > (1 - _REGULAR) * given.size:
            _refuse_uneven("has uneven times, or lacks most of its steps")
        warnings += stray_notes(timeline, era, strays, width, rules)
        values[era.rows] = _windows(given[era.rows], positions, width, rules)
        known = ~np.isnan(values[era.rows])
        beside_gap[era.rows] = _beside_gap(known, moves <= 1, rules)
        if rules.absent == "zero":
            observed -= _shares(timeline, era, positions[~known], months)
        else:
            known[1:] &= moves > 0  # Times between the steps share one.
            observed += _shares(
                timeline, era, positions if known.all() else positions[known], months
            )

    if rules.absent == "zero":
        warnings += _outages(times, record.index)
    elif breaks > BREAKS_A_YEAR * observed.sum() / 12 and np.nanmin(given) > 0:
        warnings.append(only_wet_steps())
    if rules.absent != "zero":
        warnings += _stuck(given, times, record.index)
    if outside(given, valid):
        warnings.append(record_notes.INVALID(low=valid[0], high=valid[1]))
    if rules.statistic == "sum" and max(widths) > 1:
        units = summed({"units": units}, eras).get("units")
        if running_totals(given):
            warnings.append(series_notes.RUNNING_TOTALS(years="this record"))

    season = tuple(month for run in rules.seasons() for month in range(*run))
    in_season = np.isin(np.arange(12), season)
    kept = (
        ~np.isnan(values) if in_season.all() else ~np.isnan(values) & in_season[times.months % 12]
    )
    if not kept.any():
        raise ValueError(
            "The record has no value, or no whole window, in the months asked for. Check them."
        )
    rows: Any = slice(None) if kept.all() else kept
    longest = max(
        width * (era.duration or 31 * DAY) * (width > 1)
        for era, width in zip(eras, widths, strict=True)
    )
    series = TimeSeries(
        sign=float(rules.sign),
        values=values[rows] if rules.sign > 0 else -values[rows],
        times=_clock(times, eras)[rows],
        months=times.months[rows],
        labels=record.index[rows],
        separation=as_separation(separation, max(_USUAL_SEPARATION, longest)),
        name=name_of(record),
        units=units,
        observed=np.minimum(observed, 1).reshape(-1, 12) * in_season,
        first_year=int(months[0] // 12),
        season=season,
        beside_gap=beside_gap[rows],
    )
    return series, warnings


def _outages(times: Instants, labels: Any) -> list[Note]:
    """Where only wet steps are listed, a long silence may be a gap and not a dry spell."""
    spells, years = np.diff(times.days), times.months[1:] // 12
    longest = np.maximum.reduceat(spells, np.unique(years, return_index=True)[1])
    if spells.max() <= min(longest_dry_spell(longest), 365):
        return []
    return [peak_notes.LONG_SILENCE(days=spells.max(), date=day_of(labels[spells.argmax()]))]


def _stuck(values: Array, times: Instants, labels: Any) -> list[Note]:
    """An outage is often filled with zeros, which would count as quiet time."""
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    spells = times.days[np.append(starts[1:], values.size) - 1] - times.days[starts]
    if spells.max() <= _STUCK:
        return []
    first = starts[spells.argmax()]
    return [peak_notes.STUCK(value=values[first], days=spells.max(), date=day_of(labels[first]))]
