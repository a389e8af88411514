"""What the caller says about the way in which a file writes its cells."""

import datetime
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from numbers import Integral, Real
from typing import Any

from gevstats._files.cells import DATE, NUMBER_LIKE, UNCALCULATED
from gevstats._files.serials import EPOCH_1900
from gevstats._messages.wording import option

_STATION_NUMBER = re.compile(r"0\d{7,}")
_DASHES = {"-", "--", "---", "\u2013", "\u2014"}
NO_VALUE = _DASHES | {"", ".", "na", "n/a", "#n/a", "<na>", "nan", "null", "missing", "l\xfccke"}
_FIRST_YEARS = range(1000, 2400)


class Kind(Enum):
    """What a cell holds."""

    MISSING = auto()
    NUMBER = auto()
    DATE = auto()
    TEXT = auto()


@dataclass(frozen=True)
class Spelling:
    """The options of `read_record` that bear on single cells. The codes are in lower case."""

    missing: frozenset[str]
    trace: frozenset[str]
    decimal: str | None
    dayfirst: bool | None
    missing_flags: frozenset[str]
    first_year: int | None
    date_format: str | None
    epoch: datetime.datetime = EPOCH_1900  # of serial numbers; a workbook states its own

    def is_missing(self, cell: str) -> bool:
        """Return whether a cell is a usual word for no value, or one of the caller's codes."""
        word = cell.casefold()
        return (word in NO_VALUE and word not in self.trace) or word in self.missing

    def lacks_value(self, cell: str) -> bool:
        """Return whether a cell is missing. Unlike `is_missing`, this knows -9999.0 for -9999."""
        forms = as_numbers_too([cell.replace(",", ".")])
        return self.is_missing(cell) or bool(forms & as_numbers_too(self.missing))

    def in_format(self, cell: str) -> bool:
        """Return whether a cell is a date in the caller's format for `strptime`."""
        if self.date_format is None or "%" not in self.date_format:
            return False
        try:
            datetime.datetime.strptime(cell, self.date_format)
        except (ValueError, re.error):
            return False
        return True

    def kind(self, cell: str) -> Kind:
        """Return what a cell holds, by its look."""
        if DATE.fullmatch(cell) or self.in_format(cell):
            return Kind.DATE
        if cell == UNCALCULATED or (cell.casefold() in self.trace & NO_VALUE):
            return Kind.NUMBER
        if NUMBER_LIKE.fullmatch(cell) and not _STATION_NUMBER.fullmatch(cell):
            return Kind.NUMBER
        return Kind.MISSING if self.is_missing(cell) else Kind.TEXT


def as_numbers_too(codes: Iterable[str]) -> set[str | float]:
    """Return the codes with their numbers, so that -9999 matches -9999.00 too."""
    forms: set[str | float] = set(codes)
    for code in codes:
        with suppress(ValueError):
            forms.add(float(code))
    return forms


def as_list(given: Any) -> list[Any]:
    """Return the items of an option that takes one value or several."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(given)
    return [given]


def _as_codes(given: Any, keyword: str) -> frozenset[str]:
    """Return an option's numbers and strings as words in lower case."""
    codes = as_list(given)
    if not all(isinstance(code, str | Real) for code in codes):
        raise TypeError(f"{option:{keyword}={given!r}} is not understood; pass numbers or strings.")
    return frozenset(str(code).strip().casefold() for code in codes)


def _as_first_year(first_year: Any) -> int | None:
    if first_year is None:
        return None
    if not isinstance(first_year, Integral) or int(first_year) not in _FIRST_YEARS:
        raise ValueError(f"{option:first_year={first_year!r}} must be a year, such as 1930.")
    return int(first_year)


def _check_date_format(date_format: str | None) -> None:
    if date_format in (None, "excel"):
        return
    has_year = re.search("%[Yy]", str(date_format))
    has_week = re.search("%[UW]", str(date_format))
    has_weekday = re.search("%[aAuw]", str(date_format))
    if not has_year or (has_week and not has_weekday):
        raise ValueError(
            f"{option:date_format={date_format!r}} fixes no day. Write it as for strptime, such "
            f"as {option:date_format='%Y-%j'}, or pass {option:date_format='excel'}."
        )


def make_spelling(
    missing: Any = (),
    trace: Any = (),
    decimal: str | None = None,
    dayfirst: bool | None = None,
    missing_flags: Any = (),
    first_year: Any = None,
    date_format: str | None = None,
) -> Spelling:
    """Check the caller's options, and return them as a `Spelling`."""
    first_year = _as_first_year(first_year)
    _check_date_format(date_format)
    if decimal not in (None, ".", ","):
        raise ValueError(
            f"{option:decimal={decimal!r}} is no decimal mark; "
            f"pass {option:decimal='.'} or {option:decimal=','}."
        )
    if dayfirst not in (None, True, False):
        raise TypeError(f"{option:dayfirst={dayfirst!r}} is not understood; pass True or False.")
    missing = _as_codes(missing, "missing")
    trace = _as_codes(trace, "trace")
    in_both = as_numbers_too(missing) & as_numbers_too(trace)
    if in_both:
        raise ValueError(
            f"{option:missing=} and {option:trace=} both name {in_both.pop()!r}; keep it in one "
            "of them."
        )
    missing_flags = _as_codes(missing_flags, "missing_flags")
    if "t" not in missing and "t" not in missing_flags:
        trace |= {"t"}
    return Spelling(
        missing=missing,
        trace=trace,
        decimal=decimal,
        dayfirst=dayfirst,
        missing_flags=missing_flags,
        first_year=first_year,
        date_format=date_format,
    )
