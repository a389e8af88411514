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
_PART = r"(\d++(?:\.\d++)?)[ _-]?([a-z]*+) ?"


def as_minutes(duration: Any, unit: str | None = None) -> float:
    """Read "5 min", "1hr", "1h30min" or a timedelta. A bare number needs a `unit`."""
    if isinstance(duration, datetime.timedelta | np.timedelta64):
        minutes = float(
            duration / np.timedelta64(1, "m")
            if isinstance(duration, np.timedelta64)
            else duration.total_seconds() / 60
        )
    else:
        text = f"{duration:f}" if isinstance(duration, Real) else str(duration)
        text = re.sub(r"[(\[].*", "", text.lower()).strip()
        parts = re.findall(_PART, text) if re.fullmatch(f"(?:{_PART})+", text) else []
        if len(parts) == 1 and not (parts[0][1] or unit):
            raise ValueError(
                f"The duration {duration!r} has no unit. Write it like '30min', or give "
                f"{option:unit='min'} for a table's headings."
            )
        minutes = sum(
            float(count) * MINUTES_IN.get(word or str(unit), np.nan) for count, word in parts
        )
    if not minutes > 0:
        raise ValueError(
            f"{duration!r} is no duration. Write it like '5min', '2h' or '1 day', or drop that "
            "column."
        )
    return round(minutes, 6)


def duration_label(minutes: float) -> str:
    if minutes > 2880 and minutes % 1440 == 0:
        return f"{minutes / 1440:g}D"
    return f"{minutes / 60:g}h" if minutes % 60 == 0 else f"{minutes:g}min"
