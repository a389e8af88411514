"""Durations as people write them."""

import datetime
import re
from numbers import Real
from typing import Any

import numpy as np

from gevstats._messages.wording import option

MINUTES_IN = {
    **dict.fromkeys(["min", "mins", "minute", "minutes"], 1),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 60),
    **dict.fromkeys(["d", "day", "days"], 1440),
}
_PART = r"(\d++(?:\.\d++)?)[ _-]?([a-z]*+) ?"  # a count and its unit, such as the 1h of 1h30min
_LONGEST_IN_HOURS = 48 * 60  # minutes


def _read_minutes(duration: Any, unit: str | None) -> float:
    """Return the minutes that a number or a text names: 0 or NaN if it names none."""
    text = f"{duration:f}" if isinstance(duration, Real) else str(duration)
    text = re.sub(r"[(\[].*", "", text.lower()).strip()  # A heading may end with "(mm)".
    if not re.fullmatch(f"(?:{_PART})+", text):
        return 0
    parts = [(float(count), word or unit or "") for count, word in re.findall(_PART, text)]
    if len(parts) == 1 and not parts[0][1]:
        raise ValueError(
            f"The duration {duration!r} has no unit. Write it like '30min', or give "
            f"{option:unit='min'} for a table's headings."
        )
    return sum(count * MINUTES_IN.get(word, np.nan) for count, word in parts)


def as_minutes(duration: Any, unit: str | None = None) -> float:
    """Return the minutes of "5 min", "1hr", "1h30min" or a timedelta. A number needs a `unit`."""
    if isinstance(duration, np.timedelta64):
        minutes = float(duration / np.timedelta64(1, "m"))
    elif isinstance(duration, datetime.timedelta):
        minutes = duration.total_seconds() / 60
    else:
        minutes = _read_minutes(duration, unit)
    if not minutes > 0:  # NaN too
        raise ValueError(
            f"{duration!r} is no duration. Write it like '5min', '2h' or '1 day', or drop that "
            "column."
        )
    return round(minutes, 6)


def duration_label(minutes: float) -> str:
    """Write a duration as a heading, such as "30min", "48h" or "3D"."""
    if minutes > _LONGEST_IN_HOURS and minutes % 1440 == 0:
        return f"{minutes / 1440:g}D"
    return f"{minutes / 60:g}h" if minutes % 60 == 0 else f"{minutes:g}min"
