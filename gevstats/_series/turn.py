"""The warning that the turn of the year cuts through the extremes."""

import calendar
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from gevstats._messages import series_notes
from gevstats._messages.notes import Note
from gevstats._series.extremes import Extremes, more_extreme, on_every_step
from gevstats._series.plan import Piece, Plan
from gevstats._series.rules import Rules
from gevstats._series.steps import DAY
from gevstats._types import Array

# So many years, and such a share of all, with their extreme beside the turn. At a good start that
# is so for up to 5% of real flows, and at the worst for most.
_FEWEST_NEAR, _SHARE_NEAR = 3, 0.2
_CUT = 0.9  # A window across the turn that is this share of every annual minimum was cut in two.


def _windows_across(values: Array, before: Piece, after: Piece, rules: Rules) -> Array:
    """Return each series' most extreme whole window with steps in both pieces."""
    width = before.width
    tail = on_every_step(values[before.rows], before, rules)[1 - width :]
    head = on_every_step(values[after.rows], after, rules)[: width - 1]
    steps = np.concatenate([np.zeros((1, values.shape[1])), tail, head])
    sums, gaps = np.cumsum(np.nan_to_num(steps), axis=0), np.cumsum(np.isnan(steps), axis=0)
    windows = np.where(gaps[width:] == gaps[:-width], sums[width:] - sums[:-width], np.nan)
    most = more_extreme(rules.sign).reduce(windows, axis=0, initial=np.nan)
    return np.asarray(most / width if rules.statistic == "mean" else most)


def _most_extreme_across(values: Array, plan: Plan, rules: Rules) -> Array:
    """Return each series' most extreme window across any turn of the year; NaN if it has none."""
    most = np.full(values.shape[1], np.nan)
    for earlier, later in pairwise(plan.pieces):
        if earlier and later and earlier[-1].width == later[0].width > 1:
            across = _windows_across(values, earlier[-1], later[0], rules)
            most = more_extreme(rules.sign)(most, across)
    return most


class Turn(NamedTuple):
    """What the turn of the year does to each series."""

    n_near: Array  # years whose extreme lies beside it
    n_years: Array
    across: Array  # the most extreme window across it
    most_extreme: Array  # of the years
    often_near: Array
    cuts: Array


def at_the_turn(values: Array, annual: Extremes, plan: Plan, rules: Rules) -> Turn:
    """Return how near the extremes lie to the turn of the year, and whether it cuts one in two."""
    accepted = annual.accepted
    n_years = np.count_nonzero(~np.isnan(accepted), axis=0)
    n_near = np.count_nonzero(annual.near_turn & (abs(accepted) > 0), axis=0)
    daily_or_finer = all((era.duration or np.inf) <= DAY for era in plan.eras)
    often_near = daily_or_finer & (n_near >= np.maximum(_FEWEST_NEAR, _SHARE_NEAR * n_years))

    across = _most_extreme_across(values, plan, rules)
    most_extreme = more_extreme(rules.sign).reduce(annual.extreme, axis=0)
    cuts = _CUT * across > most_extreme if rules.sign > 0 else across < _CUT * most_extreme
    if cuts.any():  # Only sizes have a ratio.
        cuts &= np.fmin.reduce(values, axis=0) >= 0
    return Turn(n_near, n_years, across, most_extreme, often_near, cuts)


def turn_note(turn: Turn, series: int, better_start: int, rules: Rules) -> list[Note]:
    """Return the warning for one series that the turn affects, unless nothing can be done."""
    start = calendar.month_name[rules.year_start]
    better: dict[str, Any] = {
        "better": better_start,
        "better_month": calendar.month_name[better_start],
    }
    has_better = better_start != rules.year_start
    if turn.often_near[series] and has_better:
        count, n = turn.n_near[series], turn.n_years[series]
        return [series_notes.NEAR_TURN(count=count, n=n, start=start, **better)]
    if not turn.cuts[series]:
        return []
    entry = series_notes.CUT_BY_TURN if has_better else series_notes.CUT_BY_BEST_TURN
    across, most_extreme = turn.across[series], turn.most_extreme[series]
    return [entry(start=start, across=across, most_extreme=most_extreme, **better)]
