"""Dividing maxima into events, and choosing a threshold by the number of those."""

import numpy as np

from gevstats._types import Array

_FIRST_LOOK = 30  # values for each event that is wanted; the rest are looked at only if need be


def event_peaks(values: Array, times: Array, threshold: float, separation: int) -> Array:
    """Return the row of each event's first largest value. A longer calm starts a new event."""
    rows = np.flatnonzero(values > threshold)
    if not (separation and rows.size):
        return rows
    new = np.append(True, np.diff(times[rows]) > separation)
    event = np.cumsum(new) - 1
    highest = np.flatnonzero(
        values[rows] == np.maximum.reduceat(values[rows], np.flatnonzero(new))[event]
    )
    return np.asarray(rows[highest[np.append(True, np.diff(event[highest]) > 0)]])


def _counts(values: Array, times: Array, thresholds: Array, separation: int) -> Array:
    """A value starts an event for thresholds from the largest value just before it up to itself."""
    rows = np.arange(values.size)
    first = np.searchsorted(times, times - separation) if separation else rows
    before = np.maximum.reduceat(values, np.column_stack([first, rows]).ravel())[::2]
    before = np.minimum(np.where(first < rows, before, -np.inf), values)
    started, ended = (
        np.searchsorted(np.sort(each), thresholds, "right") for each in (before, values)
    )
    return np.asarray(started - ended)


def threshold_for(values: Array, times: Array, count: int, separation: int) -> tuple[float, int]:
    """Walk down between the values, and stop before the events first outnumber `count`.

    Return that threshold, or NaN if they never do, and the most events that were seen.
    """
    size = _FIRST_LOOK * (count + 1)
    while True:
        rest = max(values.size - size, 0)
        top = np.flatnonzero(values >= np.partition(values, rest)[rest])
        distinct = np.unique(values[top])[::-1]
        thresholds = (distinct[1:] + distinct[:-1]) / 2
        counts = _counts(values[top], times[top], thresholds, separation)
        if (counts > count).any():
            stop = max(int(np.argmax(counts > count)) - 1, 0)
            return float(thresholds[stop]), int(counts[stop])
        if not rest:
            return np.nan, int(counts.max(initial=0))
        size *= 4
