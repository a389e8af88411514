"""Telling a rate's unit from an amount's, and knowing a depth of rain, however they are spelled."""

import math
import re
from typing import NamedTuple

SECONDS_IN = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1.0),
    **dict.fromkeys(["min", "mins", "minute", "minutes"], 60.0),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 3600.0),
    **dict.fromkeys(["d", "day", "days"], 86400.0),
    # As tables of rain have them in French, German, Italian, Portuguese and Spanish.
    **dict.fromkeys(["mn", "mns", "minuten", "minuti", "minuto", "minutos"], 60.0),
    **dict.fromkeys(["heure", "heures", "std", "stunde", "stunden"], 3600.0),
    **dict.fromkeys(["ora", "ore", "hora", "horas", "hs"], 3600.0),
    **dict.fromkeys(["jour", "jours", "tag", "tage", "giorno", "giorni"], 86400.0),
    **dict.fromkeys(["dia", "dias", "d\xeda", "d\xedas"], 86400.0),
    **dict.fromkeys(["week", "weeks"], 7 * 86400.0),
    # These have no one length.
    **dict.fromkeys(["mon", "month", "months", "a", "yr", "year", "years"], math.nan),
}
_TIME = rf"(?P<count>\d+(?:\.\d+)?)? ?(?P<time>{'|'.join(SECONDS_IN)})"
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

# Without spaces, brackets and signs of powers. A kilogram of water on a square metre is 1 mm deep.
_MILLIMETRES_IN = {
    **dict.fromkeys(["mm", "millimeter", "millimetre", "kg/m2", "kgm-2", "l/m2", "lm-2"], 1.0),
    **dict.fromkeys(["cm", "centimeter", "centimetre"], 10.0),
    **dict.fromkeys(["m", "meter", "metre"], 1000.0),
    **dict.fromkeys(["in", "inch", "inches", '"'], 25.4),
}
_FRACTIONS = {
    "0.1": 0.1,
    "1/10": 0.1,
    "tenths": 0.1,
    "0.01": 0.01,
    "1/100": 0.01,
    "hundredths": 0.01,
}
_FRACTION = re.compile(rf"({'|'.join(map(re.escape, _FRACTIONS))}) ?(?:of (?:an? )?)?")
_QUANTITY = re.compile(
    r"^(?:.*[,:]|.* in |(?:rain\w*|precip\w*|intensity|depth)[ _])", re.IGNORECASE
)
_BARE_HOUR = re.compile(r"(?<=mm|in)[ _]?p?(?:h|hr|hour)$", re.IGNORECASE)  # mmh, mm_hr, inph
_DIVISOR = re.compile(r"[^\W\d_]\d? ?/|/ ?[^\W\d_]|(?<![a-z])per[ _]|[a-z][\^*{]*-[123](?!\d)")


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
            seconds = float(match["count"] or 1) * SECONDS_IN[match["time"].lower()]
            return Rate(amount.strip(), seconds)
    return None


class RainUnit(NamedTuple):
    """A depth of water, or one in some length of time."""

    depth: str  # as it was spelled
    millimetres: float
    seconds: float | None  # None for a depth


def _millimetres(depth: str) -> float | None:
    """Return the size of a unit of depth, or None if it is no such."""
    if depth == "M":  # It marks a missing value.
        return None
    text = depth.lower()
    fraction = 1.0
    if match := _FRACTION.match(text):
        fraction = _FRACTIONS[match[1]]
        text = text[match.end() :]
    word = re.sub(r"[\s().*^{}\xb7]", "", text)
    size = _MILLIMETRES_IN.get(word) or _MILLIMETRES_IN.get(word.removesuffix("s"))
    return None if size is None or word == "ms" else fraction * size


def as_rain_unit(units: str) -> RainUnit | None:
    """Return the depth and any time of "mm", "in/hr" or "rain in mm"; None for any other unit."""
    text = _QUANTITY.sub("", units.translate(_SUPERSCRIPTS)).strip()
    rate = as_rate(_BARE_HOUR.sub("/h", text))
    depth = text if rate is None else rate.amount
    millimetres = _millimetres(depth)
    if millimetres is None:
        return None
    return RainUnit(depth, millimetres, None if rate is None else rate.seconds)


def is_quotient(units: str) -> bool:
    """Is this one unit over another, even if we know neither?"""
    return bool(as_rate(units) or _DIVISOR.search(units.lower().translate(_SUPERSCRIPTS)))
