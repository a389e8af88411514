"""Telling a rate's unit from an amount's, however it is spelled."""

import math
import re
from typing import NamedTuple

_SECONDS_IN = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1.0),
    **dict.fromkeys(["min", "mins", "minute", "minutes"], 60.0),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 3600.0),
    **dict.fromkeys(["d", "day", "days"], 86400.0),
    **dict.fromkeys(["week", "weeks"], 7 * 86400.0),
    # These have no one length.
    **dict.fromkeys(["mon", "month", "months", "a", "yr", "year", "years"], math.nan),
}
_TIME = rf"(?P<count>\d+(?:\.\d+)?)? ?(?P<time>{'|'.join(_SECONDS_IN)})"
_PLACES_OF_TIME = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?: ?/ ?|[ _]per[ _]|^per ){_TIME}(?![\w^*])",  # mm/h, kg/s/m2, mm per 3 hours
        rf"[ .*\xb7]+{_TIME}(?:\^|\*\*)?\{{?-1\}}?(?!\d)",  # kg s-1 m-2, mm h^-1
        rf"(?<=/\(){_TIME}[ .*\xb7]+",  # l/(s ha)
        rf"[ .*\xb7]+{_TIME}(?=\))",  # kg/(m2 s)
    )
]
_SUPERSCRIPTS = str.maketrans("\u207b\xb9\xb2\xb3\u2212", "-123-")
_NAMED_RATES = {"cfs": 1.0, "cms": 1.0, "cumecs": 1.0, "mph": 3600.0, "mgd": 86400.0}


class Rate(NamedTuple):
    """An amount in some length of time."""

    amount: str  # its unit; blank where the rate has a name of its own
    seconds: float  # NaN for a month or a year


def as_rate(units: str) -> Rate | None:
    """Return a unit as an amount and the time that divides it, or None if it is no rate."""
    text = units.strip().translate(_SUPERSCRIPTS)
    if text.lower() in _NAMED_RATES:
        return Rate("", _NAMED_RATES[text.lower()])
    for pattern in _PLACES_OF_TIME:
        if match := pattern.search(text):
            amount = text[: match.start()] + text[match.end() :]
            seconds = float(match["count"] or 1) * _SECONDS_IN[match["time"].lower()]
            return Rate(amount.strip(), seconds)
    return None
