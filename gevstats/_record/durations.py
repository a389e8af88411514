"""Durations as people write them, alone or as the headings of a table."""

import datetime
import re
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from gevstats._messages.wording import option
from gevstats._record.units import SECONDS_IN, as_rain_unit, is_quotient

# The choices of `unit`. A heading may spell its own in more ways.
MINUTES_IN = {
    **dict.fromkeys(["min", "mins", "minute", "minutes"], 1),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 60),
    **dict.fromkeys(["d", "day", "days"], 1440),
}
_MINUTES_BY_SPELLING = {
    word: seconds / 60
    for word, seconds in SECONDS_IN.items()
    if seconds / 60 in MINUTES_IN.values()
} | {"'": 1, "j": 1440}
_LONGEST_IN_HOURS = 48 * 60  # minutes

_COUNT = r"(?![1-9]\d*,\d{3}(?!\d))\d++(?:[.,]\d++)?"  # 1,440 could be read in two ways.
_TIME = rf"(?:{'|'.join(_MINUTES_BY_SPELLING)})(?![^\W\d_])"
_PART = re.compile(rf"({_COUNT})[ _-]?({_TIME})?", re.IGNORECASE)  # such as the 1h of 1h30min
_DURATION = re.compile(rf"{_PART.pattern}(?: ?{_COUNT}[ _-]?(?:{_TIME}|$))*", re.IGNORECASE)
_BRACKETED = re.compile(r"\[[^\]]*\]?|\((?:[^()]|\([^()]*\))*+\)?")  # also (l/(s ha))


class Heading(NamedTuple):
    """A duration, with whatever else its heading says."""

    minutes: float
    spelling: str  # of the duration alone: the 72h of "72h (mm)"
    remarks: tuple[str, ...] = ()  # Any unit of the values is among them.


def _no_duration(heading: Any) -> ValueError:
    return ValueError(
        f"{heading!r} is no duration. Write it like '5min', '2h' or '1 day', or drop that column."
    )


def _split(text: str) -> tuple[str, str, list[str]]:
    """Return the duration that a heading starts with, the rest, and what stands in brackets."""
    outside = re.split(r"[(\[]", text, maxsplit=1)[0].strip()
    match = _DURATION.match(outside)
    duration = match[0] if match else ""
    suffix = outside.removeprefix(duration).strip(" _-.,:")
    remarks = [re.sub(r"^.|[)\]]$", "", group).strip() for group in _BRACKETED.findall(text)]
    return duration.strip(), suffix, [remark for remark in remarks if remark]


def _read(heading: Any, unit: str | None) -> Heading:
    """Return what a number or a text says. Its minutes are 0 or NaN if it names none."""
    text = f"{heading:f}".rstrip("0").rstrip(".") if isinstance(heading, Real) else str(heading)
    spelling, suffix, remarks = _split(text)
    parts = _PART.findall(spelling)
    is_bare = len(parts) == 1 and not parts[0][1]
    if suffix:  # Without brackets it must be a unit, and follow that of the time: not "5 m".
        is_unit = as_rain_unit(suffix) or is_quotient(suffix)
        if not (is_unit and parts and parts[-1][1]):
            raise _no_duration(heading)
        remarks.insert(0, suffix)
    if is_bare:
        if remarks and remarks[0].lower() in _MINUTES_BY_SPELLING:  # as in "5 (min)"
            unit = remarks.pop(0)
        if unit is None:
            raise ValueError(
                f"The duration {heading!r} has no unit. Write it like '30min', or give "
                f"{option:unit='min'} for a table's headings."
            )
        spelling = f"{parts[0][0]}{unit}"

    minutes = 0.0
    for count, word in parts:
        time_unit = (word or unit or "").lower()
        minutes += float(count.replace(",", ".")) * _MINUTES_BY_SPELLING.get(time_unit, np.nan)
    return Heading(minutes, spelling, tuple(remarks))


def as_heading(heading: Any, unit: str | None = None) -> Heading:
    """Return what "5 min", "1h30min", "1h_mm" or a timedelta says. A number needs a `unit`."""
    if isinstance(heading, np.timedelta64):
        read = Heading(float(heading / np.timedelta64(1, "m")), "")
    elif isinstance(heading, datetime.timedelta):
        read = Heading(heading.total_seconds() / 60, "")
    else:
        read = _read(heading, unit)
    if not read.minutes > 0:  # NaN too
        raise _no_duration(heading)
    minutes = round(read.minutes, 6)
    return Heading(minutes, read.spelling or duration_label(minutes), read.remarks)


def as_minutes(duration: Any, unit: str | None = None) -> float:
    """Return the minutes of whatever `as_heading` takes."""
    return as_heading(duration, unit).minutes


def is_duration(label: Any, unit: str | None = None) -> bool:
    """Would `as_heading` take this label?"""
    try:
        as_heading(label, unit)
    except ValueError:
        return False
    return True


def duration_label(minutes: float) -> str:
    """Write a duration as a heading, such as "30min", "48h" or "3D"."""
    if minutes > _LONGEST_IN_HOURS and minutes % 1440 == 0:
        return f"{minutes / 1440:g}D"
    return f"{minutes / 60:g}h" if minutes % 60 == 0 else f"{minutes:g}min"
