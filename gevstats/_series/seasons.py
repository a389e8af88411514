"""What a record's seasons say: when its year should start, and which gaps can hide an extreme.

The constants were chosen on real daily flows and hourly rain. `benchmarks/gaps.py` measures them.
"""

from typing import NamedTuple

import numpy as np
from scipy import stats

from gevstats._series.extremes import more_extreme
from gevstats._series.plan import Plan
from gevstats._series.rules import Rules
from gevstats._series.steps import Era, Timeline
from gevstats._types import Array

# A month starts with a quarter of an extreme in three years, so that none counts as harmless.
_PRIOR_EXTREMES = 0.25
_PRIOR_YEARS = 3
_TELLING_COVERAGE = 0.5  # of a year, from which its extreme shows the season
_MOST_RISK = 0.2  # that a year's extreme lies in its gaps
_RANK_POWER = 4  # so that a month counts by its most extreme years


def month_shares(timeline: Timeline, era: Era, positions: Array, months: Array) -> Array:
    """Return the share of each of some successive months that an era's `positions` take up."""
    edges = era.first_step_from(timeline.month_starts(np.append(months, months[-1] + 1)))
    return np.asarray(np.diff(np.searchsorted(positions, edges)) / np.maximum(np.diff(edges), 1))


def calendar_months(timeline: Timeline) -> Array:
    """Return every month of the calendar years that a record touches."""
    first, last = timeline.instants.months[[0, -1]] // 12
    return np.arange(12 * first, 12 * last + 12)


class Monthly(NamedTuple):
    """A row for each of the `months`, and a column for each series."""

    months: Array  # counted from the year 0
    extreme: Array  # of single steps, mirrored to maxima; NaN if there is none
    observed: Array  # the share of the month


def monthly(values: Array, timeline: Timeline, plan: Plan, rules: Rules) -> Monthly:
    """Return each month's extreme, and how much of it was observed."""
    months = calendar_months(timeline)
    unlisted_known = rules.absent == "zero"
    extreme = np.full((months.size, values.shape[1]), np.nan)
    observed = np.full(extreme.shape, float(unlisted_known))
    for era, width in zip(plan.eras, plan.widths, strict=True):
        if not width:  # Its steps count as missing.
            continue
        own = values[era.rows]
        listed, starts = np.unique(timeline.instants.months[era.rows], return_index=True)
        rows = listed - months[0]
        most = rules.sign * more_extreme(rules.sign).reduceat(own, starts)
        extreme[rows] = np.fmax(extreme[rows], most)
        edges = era.first_step_from(timeline.month_starts(np.append(months, months[-1] + 1)))
        n_steps = np.maximum(np.diff(edges), 1)[rows, None]
        if unlisted_known:
            observed[rows] -= np.add.reduceat(np.isnan(own), starts, dtype=int) / n_steps
        else:
            observed[rows] += np.add.reduceat(~np.isnan(own), starts, dtype=int) / n_steps
    if unlisted_known:
        extreme[np.isnan(extreme) & (observed > 0)] = 0
    return Monthly(months, extreme, observed.clip(0, 1))


def quietest_start(table: Monthly) -> int:
    """Return the month, from 1, whose start lies furthest from the first series' extremes."""
    extreme = table.extreme[:, 0]
    known = ~np.isnan(extreme)
    rank = stats.rankdata(extreme[known]) / max(known.sum(), 1)
    month = table.months[known] % 12
    counts = np.bincount(month, minlength=12)
    score = np.bincount(month, rank**_RANK_POWER, 12) / np.maximum(counts, 1)
    return int(np.argmin(np.roll(score, 1) + score)) + 1


def season_start(rules: Rules) -> int:
    """Return the start that keeps a season whole: January, unless the season spans New Year."""
    in_season = rules.in_season()
    if not (in_season[0] and in_season[-1]):
        return 1
    return int(np.flatnonzero(~in_season)[-1]) + 2


def _by_year(values: Array, table: Monthly, plan: Plan, rules: Rules, outside: float) -> Array:
    """Return a monthly table by year, by month of that year, and by series."""
    first = 12 * (plan.years[0] - rules.shift) + rules.year_start - 1 - table.months[0]
    padded = np.pad(values, [(12, 12), (0, 0)], constant_values=outside)
    return padded[12 + first :][: 12 * plan.years.size].reshape(plan.years.size, 12, -1)


def gap_risks(table: Monthly, coverage: Array, plan: Plan, rules: Rules) -> Array:
    """Return the chance that each year's extreme fell in its gaps, by the season of the extremes.

    A year's own extreme has no say beyond that, since keeping years by it would bias the levels.
    """
    in_season = np.roll(rules.in_season(), 1 - rules.year_start)
    unlisted = float(rules.absent == "zero")
    observed = _by_year(table.observed, table, plan, rules, unlisted)[:, in_season]
    extreme = _by_year(table.extreme, table, plan, rules, np.nan)[:, in_season]
    telling = (coverage >= _TELLING_COVERAGE)[:, None]

    holds_extreme = telling & (extreme == np.fmax.reduce(extreme, axis=1, keepdims=True))
    # Months that tie share the extreme.
    shares = holds_extreme / np.maximum(holds_extreme.sum(axis=1, keepdims=True), 1)
    times_observed = (observed * telling).sum(axis=0)
    weight = (shares.sum(axis=0) + _PRIOR_EXTREMES) / (times_observed + _PRIOR_YEARS)
    return np.asarray((weight * (1 - observed)).sum(axis=1) / weight.sum(axis=0))


def too_risky(table: Monthly, coverage: Array, plan: Plan, rules: Rules) -> Array:
    """Mark the years that `min_coverage="auto"` leaves out."""
    return gap_risks(table, coverage, plan, rules) > _MOST_RISK
