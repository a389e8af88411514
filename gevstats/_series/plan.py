"""How a record's times divide into years. The values take no part."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import listing, option
from gevstats._record.spacing import annual_labels, is_annual, repeat_warnings
from gevstats._record.years import as_times, fractional_years, holds_dates, reads_both_ways
from gevstats._series.rules import Rules
from gevstats._series.steps import DAY, Era, Timeline, duration_in_words, find_eras, sparse_era
from gevstats._types import Array


class Piece(NamedTuple):
    """A stretch of one year with one time step. No window leaves it."""

    rows: slice
    positions: Array  # of those rows, in steps from the start of the stretch
    length: int  # in steps
    weight: int  # of a step, in the year's coverage
    width: int  # of the window in steps; 0 if the steps are too long for it


class Plan(NamedTuple):
    years: Array
    pieces: list[list[Piece]]  # for each year
    eras: list[Era]
    notes: list[str]

    @property
    def step(self) -> str:
        return " or ".join(dict.fromkeys(map(str, self.eras)))


def checked_times(index: pd.Index) -> pd.Index:
    """Return dates, or whole years."""
    times: pd.Index | None = as_times(index)
    if times is not None and holds_dates(times):
        if times.hasnans:
            raise ValueError("The record has values without a date (NaT); date them or drop them.")
        if reads_both_ways(index):
            warn(
                f"Labels such as {index[0]!r} may have the day or the month first, and were read "
                "with the day first. To choose, convert them with pandas.to_datetime.",
                RecordWarning,
            )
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
        labels = labels + rules.shift
        for warning in repeat_warnings(labels):
            warn(warning, RecordWarning)
    index: pd.Index = pd.Index(labels, dtype=np.int64, name="year")
    return index


def _widths(eras: list[Era], rules: Rules) -> list[int]:
    """Return the window in each era's steps. A count is of the commonest step."""
    if rules.steps and (len(eras) == 1 or rules.takes_single_values):
        return [rules.steps] * len(eras)
    usual = max(eras, key=lambda era: era.rows.stop - era.rows.start)
    duration = rules.steps * (usual.duration or 0) if rules.steps else round(rules.duration)
    widths = [
        duration // era.duration if era.duration and duration % era.duration == 0 else 0
        for era in eras
    ]
    if max(widths) < 1:
        raise ValueError(
            f"{rules.as_given('window')} is not a whole number of the record's time steps of "
            f"{usual}. Pass a multiple of the step, or a count of steps."
        )
    return widths


def _change_notes(
    timeline: Timeline, eras: list[Era], widths: list[int], rules: Rules
) -> list[str]:
    if len(eras) == 1:
        return []
    changes = (f"to {era} at {timeline.labels[era.rows.start]}" for era in eras[1:])
    notes = [f"The time step changes from {eras[0]} {listing(changes, 5)}."]
    longest = max(era.duration or DAY for era in eras)
    if rules.takes_single_values or not all(widths):
        what = "Shorter steps catch sharper extremes"
        if not all(widths):
            what = "Steps that do not make up the window count as missing"
        spelled = f"{longest // DAY}D" if longest % DAY == 0 else f"{longest / 60_000:g}min"
        notes.append(f"{what}; {option:window={spelled!r}} treats all years alike.")
    elif rules.steps:
        notes.append(
            f"The window is {duration_in_words(widths[0] * (eras[0].duration or 0))} throughout."
        )
    return notes


def stray_notes(timeline: Timeline, era: Era, strays: Array, width: int, rules: Rules) -> list[str]:
    if not strays.any():
        return []
    times = listing(timeline.labels[era.rows][strays], 3)
    uneven = f"some times fall between the usual steps of {era}: {times}"
    if width > 1 or rules.statistic == "sum":
        raise ValueError(
            f"A window or a sum needs even time steps, but {uneven}. Resample the record to one "
            f"step, or pass {option:absent='zero'} if it lists only the steps with rain."
        )
    return [f"All values count alike, although {uneven}."]


def _season_notes(rules: Rules) -> list[str]:
    first, *others = rules.seasons()
    if not others or first[0] > 0 or others[-1][1] < 12:
        return []
    start = (rules.year_start - 1 + others[-1][0]) % 12 + 1
    return [
        "The turn of the year cuts the season in two, so each block joins the end of one season "
        f"to the start of the next. To keep seasons whole, pass {option:year_start={start}}."
    ]


def eras_and_widths(timeline: Timeline, rules: Rules) -> tuple[list[Era], list[int], list[str]]:
    """Return the record's steps, the window in each, and what to say of any change."""
    times = timeline.instants
    eras = [sparse_era(times)] if rules.absent == "zero" else find_eras(times)
    widths = _widths(eras, rules)
    return eras, widths, _change_notes(timeline, eras, widths, rules)


def make_plan(timeline: Timeline, rules: Rules) -> Plan:
    """The times are sorted and distinct."""
    times = timeline.instants
    if times.months.size < 2:
        raise ValueError("The record has only one date, so it has no time step; check the file.")
    seasons = np.array(rules.seasons())
    labels, offsets = np.divmod(np.unique(times.months) - (rules.year_start - 1), 12)
    labels = labels[np.searchsorted(seasons.ravel(), offsets, side="right") % 2 == 1]
    if not labels.size:
        raise ValueError(f"The record has no time in {rules.as_given('months')}; choose others.")
    years = np.arange(labels[0], labels[-1] + 1)
    # The first month of each run in each year, and the one after its last.
    spans = (12 * years[:, None, None] + rules.year_start - 1 + seasons).reshape(-1, 2)

    eras, widths, notes = eras_and_widths(timeline, rules)
    notes += _season_notes(rules)
    pieces: list[list[Piece]] = [[] for _ in years]
    for era, width in zip(eras, widths, strict=True):
        positions, strays = era.place(times.select(era.rows))
        notes += stray_notes(timeline, era, strays, width, rules)
        steps = era.first_step_from(timeline.month_starts(spans.ravel()))
        if era is not eras[0]:
            steps = np.maximum(steps, 0)
        if era is not eras[-1]:
            steps = np.minimum(steps, era.first_step_from(times.select(era.rows.stop)))
        rows = np.searchsorted(times.months[era.rows], spans)
        for run, ((start, stop), (low, high)) in enumerate(
            zip(rows, steps.reshape(-1, 2), strict=True)
        ):
            if high > low:
                piece = Piece(
                    rows=slice(era.rows.start + start, era.rows.start + stop),
                    positions=(positions[start:stop] - low).clip(0, high - low - 1),
                    length=int(high - low),
                    weight=era.duration or 1,
                    width=width,
                )
                pieces[run // len(seasons)].append(piece)

    plan = Plan(years + rules.shift, pieces, eras, notes)
    if not any(0 < piece.width <= piece.length for own in pieces for piece in own):
        raise ValueError(
            f"{rules.as_given('window')} is longer than a block of steps of {plan.step}; "
            "shorten it."
        )
    return plan
