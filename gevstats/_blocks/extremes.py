"""The extreme of one year, for any number of series. Time is on the first axis."""

import numpy as np

from gevstats._blocks.plan import Piece
from gevstats._blocks.rules import Rules
from gevstats._types import Array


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


def _piece_extreme(values: Array, width: int, rules: Rules) -> Array:
    if width == 1:
        return np.asarray((np.fmax if rules.sign > 0 else np.fmin).reduce(values))
    window = np.take_along_axis(values, best_window(values, width, rules.sign), axis=0)
    # Summed afresh and in order, so that rounding neither breaks a tie nor spoils a zero.
    total = np.cumsum(np.sort(window, axis=0), axis=0, dtype=float)[-1]
    return np.asarray(total / width if rules.statistic == "mean" else total)


def year_extreme(values: Array, pieces: list[Piece], rules: Rules) -> tuple[Array, Array]:
    """Return each series' extreme, or NaN if it has no whole window; and its coverage."""
    extreme, covered = np.full(values.shape[1:], np.nan), np.zeros(values.shape[1:], np.int64)
    for piece in pieces:
        if not piece.width:
            continue
        steps = on_every_step(values[piece.rows], piece, rules)
        covered += piece.weight * (piece.length - np.count_nonzero(np.isnan(steps), axis=0))
        if piece.width <= piece.length:
            own = _piece_extreme(steps, piece.width, rules)
            extreme = (np.fmax if rules.sign > 0 else np.fmin)(extreme, own)
    return extreme, covered / max(sum(piece.weight * piece.length for piece in pieces), 1)
