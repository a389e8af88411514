"""The notes on annual extremes: years left out, times not listed, and marked values."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from gevstats._messages import record_notes, series_notes, statuses
from gevstats._messages.notes import Note, prefixed
from gevstats._messages.wording import listing, option, year_ranges
from gevstats._record.spacing import as_fraction, block_length
from gevstats._record.years import day_of, fractional_years
from gevstats._series.extremes import Extremes, best_window, on_every_step
from gevstats._series.plan import Piece, Plan
from gevstats._series.rules import Rules
from gevstats._series.steps import DAY
from gevstats._types import Array

# A record of wet steps has no zero, and either covers little or breaks off all the time.
_SPARSE = 0.2
BREAKS_A_YEAR = 20
NEARLY_FULL = 0.9  # A record with a year this full has neither one season nor only wet steps.
# An unlisted spell may be an outage if it is this many times a usual year's longest, and days.
_LONG_SPELL = 4
_DRY_SEASON = 60
_LONGEST_SEASON = 10  # months
_DAYS_TO_SHOW_SEASON = 500  # Within one year, a season cannot be told from a short record.
_MOST_EXAMPLES = 3


def _coverage_to_keep(coverage: float) -> str:
    """Write a coverage so that, given as `min_coverage`, it keeps its year."""
    thousandths = math.floor(1000 * coverage * (1 - 1e-12))
    return f"{thousandths / 1000:g}"


def _example(extreme: float, where: object, coverage: float) -> str:
    """Write an extreme that was left out, with the `min_coverage` that would keep it."""
    return (
        f"{extreme:.6g} in {where} ({option:min_coverage={_coverage_to_keep(coverage)}} keeps it)"
    )


def beyond_most(extremes: Array, short: Array, sign: int) -> Array:
    """Mark the years left out whose extreme lies beyond most of those kept."""
    ascending = np.sort(np.where(short, np.nan, sign * extremes), axis=0)
    middle = np.count_nonzero(~np.isnan(ascending), axis=0, keepdims=True) // 2
    median = np.take_along_axis(ascending, middle, axis=0)[0]
    return np.asarray(short & (sign * extremes > median))


def season_notes(times: Any, rules: Rules) -> list[Note]:
    """Return a note on keeping the seasons whole, if the times lie in only some months."""
    if rules.months is not None or rules.absent == "zero" or len(times) < 2:
        return []
    counts = np.bincount(np.asarray(times.month) - 1, minlength=12)
    in_season = counts > counts.max() / 10
    starts = np.flatnonzero(in_season & ~np.roll(in_season, 1))
    length = in_season.sum()
    if starts.size != 1 or length > _LONGEST_SEASON:
        return []
    if (times[-1] - times[0]).days < _DAYS_TO_SHOW_SEASON:
        return []

    months = ((starts[0] + np.arange(length)) % 12 + 1).tolist()
    is_cut = rules.year_start in months[1:]
    entry = series_notes.SOME_MONTHS_ACROSS_YEARS if is_cut else series_notes.SOME_MONTHS
    return [entry(months=months, typed_months=" ".join(map(str, months)), start=months[0])]


def flag_notes(plan: Plan, flags: Array, rules: Rules) -> list[Note]:
    """Return the notes for the status flags of any number of series."""
    yearly = np.bitwise_or.reduce(flags.reshape(plan.years.size, -1), axis=1)
    notes = []
    if (yearly & statuses.INVALID_VALUE).any():
        notes.append(record_notes.INVALID(low=rules.valid[0], high=rules.valid[1]))
    running = (yearly & statuses.RUNNING_TOTALS) > 0
    if running.any():
        notes.append(series_notes.RUNNING_TOTALS(years=year_ranges(plan.years[running])))
    return notes


def _short_years_note(plan: Plan, coverage: Array, rules: Rules, of_one_season: bool) -> Note:
    """Return the note on the years that are below `min_coverage`. There is at least one."""
    short = coverage < rules.min_coverage
    fullest = _coverage_to_keep(coverage[short].max())
    if of_one_season:
        entry = series_notes.SEASONS_LEFT_OUT
    elif float(fullest) == 0:
        entry = series_notes.EMPTY_YEARS_LEFT_OUT
    else:
        entry = series_notes.YEARS_LEFT_OUT
    return entry(
        count=short.sum(),
        n=plan.years.size,
        step=plan.step,
        min_coverage=rules.min_coverage,
        years=year_ranges(plan.years[short]),
        fullest=fullest,
    )


def left_out_notes(
    plan: Plan, extremes: Array, coverage: Array, rules: Rules, season: list[Note]
) -> list[Note]:
    """Return the notes on one series' years that are left out, and its `season_notes`."""
    years = plan.years
    short = coverage < rules.min_coverage
    notes = []
    if short.any():
        notes.append(_short_years_note(plan, coverage, rules, of_one_season=bool(season)))
    notes += season

    lost = np.flatnonzero(beyond_most(extremes, short, rules.sign))
    if lost.size:
        most_extreme_first = lost[np.argsort(-rules.sign * extremes[lost])]
        examples = [_example(extremes[i], years[i], coverage[i]) for i in most_extreme_first]
        notes.append(series_notes.EXTREME_LEFT_OUT(extremes=listing(examples, _MOST_EXAMPLES)))

    no_window = np.isnan(extremes) & ~short
    if no_window.any():
        notes.append(
            series_notes.NO_WHOLE_WINDOW(
                count=no_window.sum(), n=years.size, years=year_ranges(years[no_window])
            )
        )
    return notes


def _longest_unlisted(piece: Piece) -> float:
    """Return the days of a piece's longest run of steps that the record does not list."""
    # The steps just outside the piece count as listed, which closes the runs at its ends.
    longest_run = np.diff([-1, *piece.positions, piece.length]).max() - 1
    return float(longest_run * piece.weight / DAY)


def longest_dry_spell(yearly: Array) -> float:
    """Return the days beyond which a spell may be an outage, from each year's longest."""
    return max(_LONG_SPELL * float(np.median(yearly)), _DRY_SEASON)


def only_wet_steps() -> Note:
    """Return the note on a record that seems to list only the steps with rain."""
    return series_notes.ONLY_WET_STEPS()


def _listed_steps(plan: Plan) -> Array:
    """Return the count of each year's listed steps."""
    return np.array([sum(piece.positions.size for piece in pieces) for pieces in plan.pieces])


def _outage_notes(plan: Plan) -> list[Note]:
    """Return a note on the years whose unlisted spells are too long to be simply dry."""
    spells = np.array([max(map(_longest_unlisted, pieces), default=0) for pieces in plan.pieces])
    suspect = (_listed_steps(plan) == 0) | (spells > longest_dry_spell(spells))
    if not suspect.any():
        return []
    years = year_ranges(plan.years[suspect])
    return [series_notes.POSSIBLE_OUTAGE(days=spells[suspect].max(), years=years)]


def _lists_only_wet_steps(record: "pd.Series[float]", plan: Plan, fullest: float) -> bool:
    """Does the record seem to leave out its dry steps? `fullest` is its best year's coverage."""
    n_breaks = sum(np.count_nonzero(np.diff(piece.positions) > 1) for piece in plan.all_pieces())
    n_years = np.count_nonzero(_listed_steps(plan))
    breaks_often = fullest < NEARLY_FULL and n_breaks > BREAKS_A_YEAR * n_years
    return bool((fullest < _SPARSE or breaks_often) and n_breaks and record.min() > 0)


def unlisted_notes(
    record: "pd.Series[float]", plan: Plan, coverage: Array, rules: Rules
) -> list[Note]:
    """Return a note on what the times that the record does not list may have been."""
    if rules.absent == "zero":
        return _outage_notes(plan)
    fullest = coverage.max()
    if fullest < rules.min_coverage:
        length = block_length(fractional_years(record.dropna().index))
        if length:
            return [series_notes.ALREADY_EXTREMES(length=as_fraction(length))]
    return [only_wet_steps()] if _lists_only_wet_steps(record, plan, fullest) else []


def _times_behind(extreme: float, record: "pd.Series[float]", piece: Piece, rules: Rules) -> Any:
    """Return the times of the window that gave an extreme, or none if it is not in this piece."""
    if not 0 < piece.width <= piece.length:
        return []
    steps = on_every_step(record.to_numpy()[piece.rows], piece, rules)
    window = best_window(steps, piece.width, rules.sign)
    best = steps[window].mean() if rules.statistic == "mean" else steps[window].sum()
    if not np.isclose(best, extreme, atol=0):
        return []
    return record.index[piece.rows][np.isin(piece.positions, window)]


def marked_notes(
    record: "pd.Series[float]", plan: Plan, extremes: Array, rules: Rules
) -> list[Note]:
    """Return a note on the extremes that rest on a value which the file marks.

    Years that are of no interest are NaN in `extremes`.
    """
    marks = record.attrs.get("flags")
    if not isinstance(marks, dict):
        return []
    examples = []
    for year, extreme, pieces in zip(plan.years, extremes, plan.pieces, strict=True):
        if np.isnan(extreme) or extreme == 0:
            continue
        for piece in pieces:
            times = map(str, _times_behind(extreme, record, piece, rules))
            marked = [time for time in times if time in marks]
            if marked:
                first = marked[0]
                examples.append(f"{extreme:.6g} in {year} ({day_of(first)} has {marks[first]})")
    return [record_notes.FLAGGED(values=listing(examples, 5))] if examples else []


def code_count_notes(n_codes: Array, n_suspected: Array) -> list[Note]:
    """Return the notes that count the codes in many series."""
    notes = []
    if n_codes.any():
        notes.append(series_notes.CODES_LEFT_OUT(count=n_codes.sum()))
    if n_suspected.any():
        notes.append(series_notes.SUSPECTED_CODES(count=n_suspected.sum()))
    return notes


def _left_out_of_many(
    plan: Plan, annual: Extremes, rules: Rules, name_of: Callable[[int], str]
) -> list[Note]:
    """Return the notes on the years left out. One without any value, as at sea, needs no word."""
    extremes = annual.extreme.reshape(plan.years.size, -1)
    coverage = annual.coverage.reshape(plan.years.size, -1)
    short = coverage < rules.min_coverage
    lost = (coverage > 0) & (short | np.isnan(extremes))
    if not lost.any():
        return []
    affected = np.flatnonzero(lost.any(axis=0))
    notes = [
        series_notes.YEARS_LEFT_OUT_OF_MANY(
            count=lost.sum(),
            n_affected=affected.size,
            n_series=lost.shape[1],
            min_coverage=rules.min_coverage,
            years=year_ranges(plan.years[lost.any(axis=1)]),
        )
    ]

    beyond = np.argwhere(beyond_most(extremes[:, affected], short[:, affected], rules.sign))
    examples = []
    for row, column in beyond[:_MOST_EXAMPLES]:
        series = affected[column]
        where = f"{plan.years[row]} at {name_of(series)}"
        examples.append(_example(extremes[row, series], where, coverage[row, series]))
    if examples:
        notes.append(
            series_notes.EXTREME_LEFT_OUT_OF_MANY(count=len(beyond), extremes=listing(examples))
        )
    return notes


def notes_on_many(
    plan: Plan, annual: Extremes, rules: Rules, name_of: Callable[[int], str]
) -> list[Note]:
    """Return the notes that sum up many series. `name_of` names one by its flat position."""
    return [
        *code_count_notes(annual.n_codes, annual.n_suspected),
        *flag_notes(plan, annual.flags, rules),
        *_left_out_of_many(plan, annual, rules, name_of),
    ]


def notes_on_windows(by_window: Mapping[str, list[Note]]) -> list[Note]:
    """Return once the notes that hold for every window, and then the others with their window."""
    first, *others = by_window.values()
    common = [note for note in first if all(note in notes for notes in others)]
    particular = [
        prefixed(f"For {window}: ", note)
        for window, notes in by_window.items()
        for note in notes
        if note not in common
    ]
    return common + particular
