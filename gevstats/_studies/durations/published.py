"""Telling a published table of depths by return period from one of annual maxima.

Its columns all rise from row to row, or all fall, which those of n years do once in n! / 2 tables.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from gevstats._messages.notes import Note
from gevstats._messages.wording import listing
from gevstats._record.durations import is_duration
from gevstats._record.observations import Record
from gevstats._record.values import FEWEST_TO_POOL
from gevstats._studies.durations import duration_notes
from gevstats._types import Array

_MOST_PERIODS = 20  # A longer table in order of size holds ranked maxima.
# The largest label over the smallest, for each row. Ranks and their plotting positions stay under
# it, and published periods such as 2, 5, 10, 25 and 50 go far beyond.
_WIDEST_SPAN = 2
_LAST_NUMBER = re.compile(r"(\d+(?:\.\d+)?)\D*$")  # of "100-year", "1 in 100" or "1%"


def _in_order(columns: Sequence[Array]) -> bool:
    """Do all columns rise, or all fall, where they have values?"""
    steps = np.concatenate([np.diff(column[~np.isnan(column)]) for column in columns])
    return bool((steps > 0).any() != (steps < 0).any())


def _as_periods(labels: Any) -> Array | None:
    """Return the numbers in some labels, if they spread as return periods or their chances do."""
    matches = [_LAST_NUMBER.search(str(label)) for label in labels]
    numbers = np.array([float(match[1]) if match else np.nan for match in matches])
    if numbers.size < FEWEST_TO_POOL or np.unique(numbers).size < numbers.size:
        return None
    spreads = 0 < _WIDEST_SPAN * numbers.size * numbers.min() < numbers.max()
    return numbers if spreads else None


def refuse_return_periods(table: Any, unit: str | None) -> None:
    """Raise an error if the depths follow an index, or a column, of return periods."""
    candidates = [] if isinstance(table, Mapping) else [table.index]
    depths = []
    for label, values in table.items():
        if is_duration(label, unit):
            depths.append(np.ravel(np.asanyarray(getattr(values, "magnitude", values))))
        else:
            candidates.append(np.ravel(values))
    for labels in candidates:
        periods = _as_periods(labels)
        full = [column for column in depths if column.size == len(labels)]
        numeric = [column.astype(float) for column in full if column.dtype.kind in "iuf"]
        if periods is None or not numeric:
            continue
        if _in_order([column[np.argsort(periods)] for column in numeric]):
            raise ValueError(
                f"The rows, {listing(labels, 5)}, are return periods or their chances, and not "
                "years. Give the annual maxima. Published depths need no fit: to get other "
                "periods, use from_quantiles on each duration."
            )


def sorted_row_warnings(records: Sequence[Record]) -> list[Note]:
    """Return a warning if rows without years look like return periods."""
    if any(record.dated or record.n > _MOST_PERIODS for record in records):
        return []
    in_order = _in_order([record.lower for record in records])
    return [duration_notes.SORTED_ROWS()] if in_order else []
