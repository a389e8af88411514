"""A spreadsheet's serial numbers, which count days from the start of its calendar."""

import datetime
import re
from collections.abc import Iterable
from decimal import Decimal

# Spreadsheets count a 29 February 1900, so these serial numbers hold only from the day after.
EPOCH_1900 = datetime.datetime(1899, 12, 30)
_FIRST_SOUND_DAY = datetime.datetime(1900, 3, 1)
_SERIAL = re.compile(r"\d{1,5}(?:[.,]\d+)?|\d{1,25}e-\d\d?")
_SECONDS_A_DAY = 86400
_ROUND_STEPS = (300, 60)  # seconds


def count_decimals(words: Iterable[str]) -> int:
    """Return the most decimals that any of these serial numbers has."""
    numbers = (Decimal(word.replace(",", ".")) for word in words if _SERIAL.fullmatch(word))
    return max((-int(number.as_tuple().exponent) for number in numbers), default=0)


def _meant_seconds(seconds: float, decimals: int) -> int:
    """Return the round time that so many decimals of a day stand for: 01:00 for 0.0417."""
    resolution = _SECONDS_A_DAY * 0.1**decimals
    for step in _ROUND_STEPS:
        nearest = step * round(seconds / step)
        if step > 2 * resolution and abs(seconds - nearest) < resolution:
            return nearest
    return round(seconds)


def from_serial(word: str, epoch: datetime.datetime, decimals: int) -> str:
    """Return a serial number as ISO 8601, or raise ValueError. Its column has `decimals`."""
    if not _SERIAL.fullmatch(word):
        raise ValueError
    days = float(word.replace(",", "."))
    if not (_FIRST_SOUND_DAY - epoch).days <= days < 100_000:
        raise ValueError
    seconds = _meant_seconds(_SECONDS_A_DAY * days, decimals)
    return str(epoch + datetime.timedelta(seconds=seconds))


def meant_time(time: datetime.datetime) -> datetime.datetime:
    """Return a workbook's time to the second, or to the minute if it was cut to four decimals.

    No time in whole seconds moves, since those with four decimals are multiples of 216 seconds.
    """
    midnight = datetime.datetime.combine(time, datetime.time())
    seconds = (time - midnight).total_seconds()
    days = seconds / _SECONDS_A_DAY
    is_cut = abs(days - round(days, 4)) < 0.002 / _SECONDS_A_DAY  # openpyxl keeps milliseconds.
    whole_seconds = _meant_seconds(seconds, 4) if is_cut else round(seconds)
    return midnight + datetime.timedelta(seconds=whole_seconds)
