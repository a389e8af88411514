"""What a user should know about one record's annual extremes."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from gevstats._messages import record_notes, series_notes, statuses
from gevstats._messages.raising import RecordWarning, warn_each
from gevstats._messages.wording import listing, option, year_ranges
from gevstats._record.spacing import as_fraction, block_length
from gevstats._record.years import fractional_years
from gevstats._series.extremes import Year, best_window, on_every_step
from gevstats._series.plan import Piece, Plan
from gevstats._series.rules import Rules
from gevstats._series.steps import DAY
from gevstats._types import Array

# A record of wet steps has no zero, and either covers little or breaks off all the time.
_SPARSE, BREAKS_A_YEAR = 0.2, 20
# An unlisted spell may be an outage if it is this many times a usual year's longest, and days.
_LONG_SPELL, _DRY_SEASON = 4, 60


def keeping(coverage: float) -> str:
    """Write a coverage so that, given as `min_coverage`, it keeps its year."""
    return f"{math.floor(1000 * coverage * (1 - 1e-12)) / 1000:g}"


def remarkable(extremes: Array, short: Array, sign: int) -> Array:
    """Mark the years left out whose extreme lies beyond most of those kept."""
    kept = np.sort(np.where(short, np.nan, sign * extremes), axis=0)
    middle = np.count_nonzero(~np.isnan(kept), axis=0, keepdims=True) // 2
    return np.asarray(short & (sign * extremes > np.take_along_axis(kept, middle, axis=0)[0]))


def season_advice(times: Any, rules: Rules) -> str:
    """Say how to keep the seasons whole, if the record has values in only some months."""
    if rules.months is not None or rules.absent == "zero" or len(times) < 2:
        return ""
    counts = np.bincount(np.asarray(times.month) - 1, minlength=12)
    held = counts > counts.max() / 10
    starts = np.flatnonzero(held & ~np.roll(held, 1))
    if starts.size != 1 or held.sum() > 10 or (times[-1] - times[0]).days < 500:
        return ""
    months = ((starts[0] + np.arange(held.sum())) % 12 + 1).tolist()
    advice = rules._replace(months=months).as_given("months")
    if rules.year_start in months[1:]:
        advice += f" and {option:year_start={months[0]}}, or each block joins parts of two seasons"
    return f"The record has values only in some months. For that season, pass {advice}."


def flag_notes(plan: Plan, flags: Array, rules: Rules) -> list[str]:
    flags, notes = np.bitwise_or.reduce(flags.reshape(plan.years.size, -1), axis=1), []
    if (flags & statuses.INVALID_VALUE).any():
        notes.append(record_notes.INVALID(low=rules.valid[0], high=rules.valid[1]))
    if (running := flags & statuses.RUNNING_TOTALS > 0).any():
        notes.append(series_notes.RUNNING_TOTALS(years=year_ranges(plan.years[running])))
    return notes


def left_out(plan: Plan, extremes: Array, coverage: Array, rules: Rules, season: str) -> list[str]:
    """`season` is any advice to take one, which replaces that to keep the short years."""
    years, short = plan.years, coverage < rules.min_coverage
    notes = []
    if short.any():
        fullest = keeping(coverage[short].max())
        remedy = f"The fullest has {fullest}; lower {option:min_coverage=} to keep such years."
        notes.append(
            f"{short.sum()} of {len(years)} years left out for having values at too few of their "
            f"time steps of {plan.step} ({option:min_coverage={rules.min_coverage:g}}): "
            f"{year_ranges(years[short])}. "
            + (season or (remedy if float(fullest) else "They are empty, or nearly so."))
        )
    elif season:
        notes.append(season)
    if (lost := np.flatnonzero(remarkable(extremes, short, rules.sign))).size:
        lost = lost[np.argsort(-rules.sign * extremes[lost])]
        values = (
            f"{extremes[i]:.6g} in {years[i]} "
            f"({option:min_coverage={keeping(coverage[i])}} keeps it)"
            for i in lost
        )
        notes.append(f"They hold extremes beyond most of those kept: {listing(values, 3)}.")
    if (broken := np.isnan(extremes) & ~short).any():
        notes.append(
            f"{broken.sum()} of {len(years)} years left out for having no window of values "
            f"without a gap: {year_ranges(years[broken])}."
        )
    return notes


def _longest_unlisted(piece: Piece) -> float:
    """In days."""
    return float((np.diff([-1, *piece.positions, piece.length]).max() - 1) * piece.weight / DAY)


def longest_dry_spell(yearly: Array) -> float:
    """Return the days beyond which a spell may be an outage, from each year's longest."""
    return max(_LONG_SPELL * float(np.median(yearly)), _DRY_SEASON)


def only_wet_steps() -> str:
    return (
        "No value is zero. If the record lists only the steps with rain, pass "
        f"{option:absent='zero'}, or the others count as gaps."
    )


def unlisted_steps(
    record: "pd.Series[float]", plan: Plan, coverage: Array, rules: Rules
) -> list[str]:
    """Say what the times that the record does not list may have been."""
    listed = np.array([sum(each.positions.size for each in own) for own in plan.pieces])
    if rules.absent == "zero":
        spells = np.array([max(map(_longest_unlisted, own), default=0) for own in plan.pieces])
        doubtful = (listed == 0) | (spells > longest_dry_spell(spells))
        if not doubtful.any():
            return []
        return [
            f"Nothing is listed for up to {spells[doubtful].max():.0f} days on end in "
            f"{year_ranges(plan.years[doubtful])}, and all of that counts as dry. If the gauge was "
            "not running, drop those years from the result."
        ]
    if coverage.max() < rules.min_coverage and (
        found := block_length(fractional_years(record.dropna().index))
    ):
        return [
            "If each value is already the extreme of a block, analyze them as they are with "
            f"{option:block_years={as_fraction(found)}}."
        ]
    pieces = [each for own in plan.pieces for each in own]
    breaks = sum(np.count_nonzero(np.diff(each.positions) > 1) for each in pieces)
    sparse = coverage.max() < _SPARSE or (
        coverage.max() < 0.9 and breaks > BREAKS_A_YEAR * np.count_nonzero(listed)
    )
    return [only_wet_steps()] if sparse and breaks and record.min() > 0 else []


def flagged_extremes(
    record: "pd.Series[float]", plan: Plan, extremes: Array, rules: Rules
) -> list[str]:
    """Name the extremes that rest on a value which the file marks. Others are NaN in `extremes`."""
    flags, found = record.attrs.get("flags"), []
    if not isinstance(flags, dict):
        return []
    for year, extreme, pieces in zip(plan.years, extremes, plan.pieces, strict=True):
        for piece in pieces:
            values = on_every_step(record.to_numpy()[piece.rows], piece, rules)
            if not (abs(extreme) > 0 and 0 < piece.width <= piece.length):
                continue
            window = best_window(values, piece.width, rules.sign)
            if not np.isclose(getattr(values[window], rules.statistic)(), extreme, atol=0):
                continue
            times = record.index[piece.rows][np.isin(piece.positions, window)]
            if marked := [time for time in map(str, times) if time in flags]:
                when = marked[0].removesuffix(" 00:00:00")
                found.append(f"{extreme:.6g} in {year} ({when} has {flags[marked[0]]})")
    return [record_notes.FLAGGED(values=listing(found, 5))] if found else []


def codes_in_many(n_codes: Array, n_doubtful: Array) -> list[str]:
    notes = []
    if n_codes.any():
        notes.append(
            f"{n_codes.sum()} values are codes, such as -9999 or 9.97e36, and count as missing."
        )
    if n_doubtful.any():
        notes.append(
            f"{n_doubtful.sum()} values look like codes for no value, such as 99.9 or 9999, but "
            "were kept. If they are, put NaN there."
        )
    return notes


def about_many(plan: Plan, found: Year, rules: Rules, name: Callable[[int], str]) -> list[str]:
    """Sum up many series. A year without any value, as at sea, needs no word."""
    extremes, coverage = (part.reshape(plan.years.size, -1) for part in found[:2])
    short = coverage < rules.min_coverage
    lost = (coverage > 0) & (short | np.isnan(extremes))
    notes = codes_in_many(found.n_codes, found.n_doubtful)
    notes += flag_notes(plan, found.flags, rules)
    if lost.any():
        series = np.flatnonzero(lost.any(axis=0))
        notes.append(
            f"{lost.sum()} years in {series.size} of {lost.shape[1]} series are left out for their "
            f"gaps ({option:min_coverage={rules.min_coverage:g}}), in "
            f"{year_ranges(plan.years[lost.any(axis=1)])}."
        )
        beyond = np.argwhere(remarkable(extremes[:, series], short[:, series], rules.sign))
        examples = [
            f"{extremes[row, i]:.6g} in {plan.years[row]} at {name(i)} "
            f"({option:min_coverage={keeping(coverage[row, i])}} keeps it)"
            for row, i in zip(beyond[:3, 0], series[beyond[:3, 1]], strict=True)
        ]
        if examples:
            notes.append(
                f"{len(beyond)} of them hold an extreme beyond most of those kept, such as "
                f"{', '.join(examples)}."
            )
    return notes


def by_window(said: Mapping[str, list[str]]) -> list[str]:
    """Say once what holds for every window, and the rest with its own."""
    common = [
        note for note in next(iter(said.values())) if all(note in each for each in said.values())
    ]
    own = {window: [note for note in notes if note not in common] for window, notes in said.items()}
    return common + [f"For {window}: {' '.join(notes)}" for window, notes in own.items() if notes]


def say(*notes: str) -> None:
    warn_each(filter(None, notes), RecordWarning)
