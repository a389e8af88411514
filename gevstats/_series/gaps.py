"""Filling gaps, so that one missing step does not void every window around it."""

import numpy as np

from gevstats._types import Array


def _known_means(values: Array, known_so_far: Array, first: Array, end: Array) -> Array:
    """Return the mean of the known values in each range, or NaN. Unknown ones are 0 in `values`."""
    # Each is summed afresh, so that a dry spell gives exactly 0.
    sums = np.add.reduceat(values, np.column_stack([first, end]).ravel())[::2]
    counts = known_so_far[end] - known_so_far[first]
    return np.where(counts > 0, sums / np.maximum(counts, 1), np.nan)


def with_gaps_filled(steps: Array, sign: int, longest: float = np.inf) -> Array:
    """Return a copy of some series, a column each, with their gaps of up to `longest` steps filled.

    A gap of g steps takes the milder of two means: that of the known values in the g steps before
    it, and that of the g after. So a filled step is never a series' extreme, and all windows see
    the same values.
    """
    series = np.array(steps.T, dtype=float, order="C")
    n_steps = series.shape[1]
    missing = np.isnan(series)
    edges = np.diff(missing.astype(np.int8), prepend=np.int8(0), append=np.int8(0))
    which, start = np.nonzero(edges > 0)
    _, stop = np.nonzero(edges < 0)
    length = stop - start

    # The series lie end to end, with one more place for a range that ends with the last.
    values = np.append(np.where(missing, 0, series), 0)
    known_so_far = np.append(0, np.cumsum(~missing))
    origin = which * n_steps
    first = np.maximum(start - length, 0)
    end = np.minimum(stop + length, n_steps)
    before = _known_means(values, known_so_far, origin + first, origin + start)
    after = _known_means(values, known_so_far, origin + stop, origin + end)
    milder = np.fmin(before, after) if sign > 0 else np.fmax(before, after)
    series[missing] = np.repeat(np.where(length <= longest, milder, np.nan), length)
    return series.T
