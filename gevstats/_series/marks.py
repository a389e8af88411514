"""The marks that a file put on some values, and the extremes that rest on them."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from gevstats._input.extras import require
from gevstats._messages import record_notes
from gevstats._messages.notes import Note
from gevstats._messages.wording import listing
from gevstats._record.years import day_of
from gevstats._types import Array

_FEW_MARKED = 0.05  # of the values


class Marks(NamedTuple):
    """The values that a file marks, such as those that failed its quality control."""

    rows: Array  # ascending
    texts: list[str]  # such as "2000-06-15 has 'X' in 'flag'"
    few: bool = True

    def first_within(self, first_row: Array, end_row: Array) -> Array:
        """Return the number of the first mark within each range of rows, or -1 if it has none."""
        if not self.rows.size:
            return np.broadcast_to(-1, first_row.shape)
        place = np.searchsorted(self.rows, first_row)
        return np.where(place < np.searchsorted(self.rows, end_row), place, -1)

    def notes(self, extremes: Sequence[str], marked: Array, what: str) -> list[Note]:
        """Return a note on the extremes that rest on a mark, given the number of each one's."""
        pairs = zip(extremes, marked, strict=True)
        examples = [f"{extreme} ({self.texts[mark]})" for extreme, mark in pairs if mark >= 0]
        if not examples:
            return []
        how_many = "few" if self.few else "many"
        return [record_notes.FLAGGED(how_many=how_many, what=what, values=listing(examples, 5))]


NO_MARKS = Marks(np.zeros(0, int), [])


def marks_of(attrs: Mapping[Hashable, Any], times: Any) -> Marks:
    """Return the marks that `read_record` left in a record's attributes, by its rows now."""
    pandas = require("pandas")
    by_time = attrs.get("flags")
    if not (isinstance(by_time, dict) and isinstance(times, pandas.DatetimeIndex)):
        return NO_MARKS
    # They are matched on the clock's face, which a time zone that was added since does not change.
    face = times.tz_localize(None)
    marked = pandas.to_datetime(
        [str(time)[:19] for time in by_time], errors="coerce", format="ISO8601"
    )
    marks = dict(zip(marked, by_time.values(), strict=True))
    rows = np.flatnonzero(face.isin(marked))
    texts = [f"{day_of(time)} has {marks[time]}" for time in face[rows]]
    return Marks(rows, texts, few=rows.size <= max(1, _FEW_MARKED * len(times)))
