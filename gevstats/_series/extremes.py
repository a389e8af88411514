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


def on_every_step(values: Array, piece: Piece, rules: Rules) -> Array:
    """Return a piece's values with one row for each of its steps."""
    positions = piece.positions
    if not np.diff(positions).all():  # Times between the steps share one.
        positions, starts = np.unique(positions, return_index=True)
        values = (np.fmax if rules.sign > 0 else np.fmin).reduceat(values, starts)
    if positions.size == piece.length:
        return values
    filled = np.full(
        (piece.length, *values.shape[1:]), 0 if rules.absent == "zero" else np.nan, float
    )
    filled[positions] = values
    return filled


def best_window(values: Array, width: int, sign: int) -> Array:
    """Return the rows of each series' extreme window. It has a gap only if all of them have."""
    gaps, rim = np.isnan(values), np.zeros((1, *values.shape[1:]))
    running = np.cumsum(np.concatenate([rim, np.where(gaps, 0, values)]), axis=0)
    sums = sign * (running[width:] - running[:-width])
    if gaps.any():
        missed = np.cumsum(np.concatenate([rim, gaps]), axis=0)
        sums[missed[width:] > missed[:-width]] = -np.inf
    return np.asarray(np.add.outer(np.arange(width), sums.argmax(axis=0)))


class Year(NamedTuple):
    """One entry for each series."""

    extreme: Array  # NaN if there is no whole window
    coverage: Array
    n_codes: Array  # values that were surely codes, and count as missing
    n_doubtful: Array  # values that may be codes, and were kept
    flags: Array  # of `statuses.py`, for other doubts
    row: Array  # at which the extreme's window starts; found only for a record of one series


def _survey(steps: Array) -> tuple[Array, Array, Array]:
    """Return the least, the greatest and the count of gaps, in two passes over most series."""
    low, high = steps.min(axis=0), np.fmax.reduce(steps)
    gaps = np.where(np.isnan(high), len(steps), 0)
    if (gappy := np.isnan(low) & ~np.isnan(high)).any():
        some = steps if gappy.mean() > 0.1 else steps[:, gappy]
        part = ... if some is steps else gappy
        low[part], gaps[part] = np.fmin.reduce(some), np.count_nonzero(np.isnan(some), axis=0)
    return low, high, gaps


def running_totals(steps: Array) -> Array:
    """Mark the series that, once above zero, hardly ever fall. Rain falls off as often as not."""
    change, wet = np.diff(steps, axis=0), steps[:-1] > 0
    rises, falls = (change > 0).sum(axis=0), (change < 0).sum(axis=0)
    holds = (wet & (change >= 0)).sum(axis=0)
    return np.asarray((rises >= _FEWEST_RISES) & (rises > 1.3 * falls) & (holds > 3 * falls))


def _window_extreme(steps: Array, rows: Array, rules: Rules) -> Array:
    window = np.take_along_axis(steps, rows, axis=0)
    # Summed afresh and in order, so that rounding neither breaks a tie nor spoils a zero.
    total = np.cumsum(np.sort(window, axis=0), axis=0, dtype=float)[-1]
    return np.asarray(total / len(rows) if rules.statistic == "mean" else total)


def year_extreme(values: Array, pieces: list[Piece], rules: Rules, drop_codes: bool) -> Year:
    """`values` has two axes or more, and is not changed."""
    extreme = np.full(values.shape[1:], np.nan)
    covered, n_codes, n_doubtful, flags, row = np.zeros((5, *values.shape[1:]), np.int64)
    for piece in (each for each in pieces if each.width):
        steps = on_every_step(values[piece.rows], piece, rules)
        low, high, gaps = _survey(steps)
        if np.isinf(low).any() or np.isinf(high).any():
            raise ValueError("The record holds infinite values. Put NaN there.")
        if drop_codes and (suspects := may_hold_codes(low, high)).any():
            sure, doubtful = mark_codes(steps[:, suspects])
            n_codes[suspects] += sure.sum(axis=0)
            n_doubtful[suspects] += doubtful.sum(axis=0)
            steps = steps.astype(np.result_type(steps, np.float32))
            steps[:, suspects] = np.where(sure, np.nan, steps[:, suspects])
            low, high, gaps = _survey(steps)
        covered += piece.weight * (piece.length - gaps)
        flags |= statuses.INVALID_VALUE * outside(steps, rules.valid, axis=0)
        if piece.width > piece.length:
            continue
        own = high if rules.sign > 0 else low
        if piece.width > 1:
            window = best_window(steps, piece.width, rules.sign)
            own = _window_extreme(steps, window, rules)
            if rules.statistic == "sum":
                flags |= statuses.RUNNING_TOTALS * running_totals(steps)
        if (
            own.size == 1
            and not (np.isnan(own) | (rules.sign * own <= rules.sign * extreme)).item()
        ):
            step = window[0].item() if piece.width > 1 else np.argmax(steps == own)
            row[...] = piece.rows.start + np.searchsorted(piece.positions, step)
        extreme = (np.fmax if rules.sign > 0 else np.fmin)(extreme, own)
    whole = max(sum(piece.weight * piece.length for piece in pieces), 1)
    return Year(extreme, covered / whole, n_codes, n_doubtful, flags, row)


def each_year(values: Array, plan: Plan, rules: Rules, drop_codes: bool) -> Year:
    """Return the same with the years on a first axis."""
    years = [year_extreme(values, pieces, rules, drop_codes) for pieces in plan.pieces]
    return Year(*map(np.array, zip(*years, strict=True)))
