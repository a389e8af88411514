"""Declustering by runs: dividing maxima into events, and counting those at each threshold."""

from typing import NamedTuple

import numpy as np

from gevstats._types import Array

_FIRST_LOOK = 30  # values for each event that is wanted; the rest are looked at only if need be


def event_peaks(values: Array, times: Array, threshold: float, separation: int) -> Array:
    """Return the row of each event's first largest value. A longer calm starts a new event."""
    rows = np.flatnonzero(values > threshold)
    if not (separation and rows.size):
        return rows
    starts_event = np.append(True, np.diff(times[rows]) > separation)
    event = np.cumsum(starts_event) - 1
    largest = np.maximum.reduceat(values[rows], np.flatnonzero(starts_event))
    highest = np.flatnonzero(values[rows] == largest[event])
    first_of_ties = np.append(True, np.diff(event[highest]) > 0)
    return np.asarray(rows[highest[first_of_ties]])


def _counts(values: Array, times: Array, thresholds: Array, separation: int) -> Array:
    """Return the number of events at each threshold.

    A value starts an event for thresholds from the largest value just before it up to itself.
    """
    rows = np.arange(values.size)
    first = np.searchsorted(times, times - separation) if separation else rows
    before = np.maximum.reduceat(values, np.column_stack([first, rows]).ravel())[::2]
    before = np.minimum(np.where(first < rows, before, -np.inf), values)
    started = np.searchsorted(np.sort(before), thresholds, "right")
    ended = np.searchsorted(np.sort(values), thresholds, "right")
    return np.asarray(started - ended)


class EventCounts(NamedTuple):
    """Falling thresholds, each midway between two values, and the number of events at each."""

    thresholds: Array
    counts: Array

    def threshold_for(self, count: int) -> float:
        """Return the last threshold before the events outnumber `count`; NaN if they never do."""
        too_many = self.counts > count
        if not too_many.any():
            return np.nan
        return float(self.thresholds[max(int(too_many.argmax()) - 1, 0)])


def event_counts(values: Array, times: Array, most: int, separation: int) -> EventCounts:
    """Walk down between the values, at least until the events outnumber `most`."""
    size = _FIRST_LOOK * (most + 1)
    while True:
        n_unseen = max(values.size - size, 0)
        top = np.flatnonzero(values >= np.partition(values, n_unseen)[n_unseen])
        distinct = np.unique(values[top])[::-1]
        thresholds = (distinct[1:] + distinct[:-1]) / 2
        counts = _counts(values[top], times[top], thresholds, separation)
        if not n_unseen or (counts > most).any():
            return EventCounts(thresholds, counts)
        size *= 4
