"""The extreme of one year, for any number of series. Time is on the first axis."""

from typing import NamedTuple

import numpy as np

from gevstats._messages import statuses
from gevstats._record.codes import mark_codes, may_hold_codes
from gevstats._record.quality import outside
from gevstats._series.plan import Piece, Plan
from gevstats._series.rules import Rules
from gevstats._types import Array

_FEWEST_RISES = 30  # in a year, from which running totals can be told
# For each fall, running totals have more rises than this, and more wet steps that do not fall.
_RISES_PER_FALL = 1.3
_HOLDS_PER_FALL = 3
_FEW_WITH_GAPS = 0.1  # the share of series up to which those with gaps are picked out


class Extremes(NamedTuple):
    """What a year holds, with one entry for each series. Several years add a first axis."""

    extreme: Array  # NaN if there is no whole window
    coverage: Array
    n_codes: Array  # values that were surely codes, and count as missing
    n_suspected: Array  # values that may be codes, and were kept
    flags: Array  # of `statuses.py`, for other findings
    row: Array  # at which the extreme's window starts; found only for a record of one series

    def of_only_series(self) -> "Extremes":
        """Return the same without the last axis, whose length is one."""
        return Extremes(*(field[..., 0] for field in self))

    def short(self, rules: Rules) -> Array:
        """Mark the years that are left out for their coverage."""
        return self.coverage < rules.min_coverage

    def accepted(self, rules: Rules) -> Array:
        """Return the extremes, with NaN for the years that are left out."""
        return np.where(self.short(rules), np.nan, self.extreme)


def _more_extreme(sign: int) -> np.ufunc:
    """Return the function that picks the more extreme of two values, and passes over NaN."""
    return np.fmax if sign > 0 else np.fmin


def on_every_step(values: Array, piece: Piece, rules: Rules) -> Array:
    """Return a piece's values with one row for each of its steps."""
    positions = piece.positions
    if not np.diff(positions).all():  # Times between the steps share one.
        positions, starts = np.unique(positions, return_index=True)
        values = _more_extreme(rules.sign).reduceat(values, starts)
    if positions.size == piece.length:
        return values
    unlisted = 0 if rules.absent == "zero" else np.nan
    filled = np.full((piece.length, *values.shape[1:]), unlisted, float)
    filled[positions] = values
    return filled


def best_window(values: Array, width: int, sign: int) -> Array:
    """Return the rows of each series' extreme window. It has a gap only if all of them have."""
    gaps = np.isnan(values)
    # A first row of zeros makes every window's sum the difference of two running sums.
    zeros = np.zeros((1, *values.shape[1:]))
    running_sum = np.cumsum(np.concatenate([zeros, np.where(gaps, 0, values)]), axis=0)
    sums = sign * (running_sum[width:] - running_sum[:-width])
    if gaps.any():
        gaps_so_far = np.cumsum(np.concatenate([zeros, gaps]), axis=0)
        sums[gaps_so_far[width:] > gaps_so_far[:-width]] = -np.inf
    return np.asarray(np.add.outer(np.arange(width), sums.argmax(axis=0)))


def _survey(steps: Array) -> tuple[Array, Array, Array]:
    """Return the least, the greatest and the count of gaps, in two passes over most series."""
    low = steps.min(axis=0)  # NaN if the series has any gap
    high = np.fmax.reduce(steps)  # NaN only if it has no value
    n_gaps = np.where(np.isnan(high), len(steps), 0)
    with_gaps = np.isnan(low) & ~np.isnan(high)
    if with_gaps.any():
        if with_gaps.mean() > _FEW_WITH_GAPS:
            low[...] = np.fmin.reduce(steps)
            n_gaps[...] = np.count_nonzero(np.isnan(steps), axis=0)
        else:
            picked = steps[:, with_gaps]
            low[with_gaps] = np.fmin.reduce(picked)
            n_gaps[with_gaps] = np.count_nonzero(np.isnan(picked), axis=0)
    return low, high, n_gaps


def running_totals(steps: Array) -> Array:
    """Mark the series that, once above zero, hardly ever fall. Rain falls off as often as not."""
    change = np.diff(steps, axis=0)
    wet = steps[:-1] > 0
    rises = (change > 0).sum(axis=0)
    falls = (change < 0).sum(axis=0)
    holds = (wet & (change >= 0)).sum(axis=0)
    seldom_falls = (rises > _RISES_PER_FALL * falls) & (holds > _HOLDS_PER_FALL * falls)
    return np.asarray((rises >= _FEWEST_RISES) & seldom_falls)


def _window_statistic(steps: Array, rows: Array, rules: Rules) -> Array:
    """Return the mean or the sum of each series' `rows`."""
    window = np.take_along_axis(steps, rows, axis=0)
    # Summed afresh and in order, so that rounding neither breaks a tie nor spoils a zero.
    total = np.cumsum(np.sort(window, axis=0), axis=0, dtype=float)[-1]
    return np.asarray(total / len(rows) if rules.statistic == "mean" else total)


def _beats(candidate: Array, extreme: Array, sign: int) -> bool:
    """Is one series' candidate more extreme than its extreme so far, which may be NaN?"""
    loses = np.isnan(candidate) | (sign * candidate <= sign * extreme)
    return not loses.item()


def year_extreme(values: Array, pieces: list[Piece], rules: Rules, drop_codes: bool) -> Extremes:
    """Return what one year's pieces hold. `values` has two axes or more, and is not changed."""
    shape = values.shape[1:]
    extreme = np.full(shape, np.nan)
    covered = np.zeros(shape, np.int64)
    n_codes = np.zeros(shape, np.int64)
    n_suspected = np.zeros(shape, np.int64)
    flags = np.zeros(shape, np.int64)
    row = np.zeros(shape, np.int64)

    for piece in pieces:
        if not piece.width:
            continue
        steps = on_every_step(values[piece.rows], piece, rules)
        low, high, n_gaps = _survey(steps)
        if np.isinf(low).any() or np.isinf(high).any():
            raise ValueError("The record holds infinite values. Put NaN there.")
        if drop_codes:
            to_search = may_hold_codes(low, high)
            if to_search.any():
                certain, suspected = mark_codes(steps[:, to_search])
                n_codes[to_search] += certain.sum(axis=0)
                n_suspected[to_search] += suspected.sum(axis=0)
                steps = steps.astype(np.result_type(steps, np.float32))  # a copy that can hold NaN
                steps[:, to_search] = np.where(certain, np.nan, steps[:, to_search])
                low, high, n_gaps = _survey(steps)
        covered += piece.weight * (piece.length - n_gaps)
        flags[outside(steps, rules.valid, axis=0)] |= statuses.INVALID_VALUE
        if piece.width > piece.length:
            continue

        if piece.width > 1:
            window = best_window(steps, piece.width, rules.sign)
            candidate = _window_statistic(steps, window, rules)
            if rules.statistic == "sum":
                flags[running_totals(steps)] |= statuses.RUNNING_TOTALS
        else:
            candidate = high if rules.sign > 0 else low
        if candidate.size == 1 and _beats(candidate, extreme, rules.sign):
            step = window[0].item() if piece.width > 1 else np.argmax(steps == candidate)
            row[...] = piece.rows.start + np.searchsorted(piece.positions, step)
        extreme = _more_extreme(rules.sign)(extreme, candidate)

    whole_year = sum(piece.weight * piece.length for piece in pieces)
    return Extremes(
        extreme=extreme,
        coverage=covered / max(whole_year, 1),
        n_codes=n_codes,
        n_suspected=n_suspected,
        flags=flags,
        row=row,
    )


def each_year(values: Array, plan: Plan, rules: Rules, drop_codes: bool) -> Extremes:
    """Return what every year of a plan holds, with the years on a first axis."""
    years = [year_extreme(values, pieces, rules, drop_codes) for pieces in plan.pieces]
    fields = zip(*years, strict=True)
    return Extremes(*map(np.array, fields))
