"""What a cell of a table looks like, before it is parsed."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise
from numbers import Real
from typing import Any

from gevstats._wording import option

SAMPLE_ROWS = 500
UNCALCULATED = "#FORMULA!"  # stands for a workbook's formula that has no result

NUMBER_LIKE = re.compile(r"[-+\u2212]?[.,]?\d[\d.,'\u2019\s]*(?:[eE][-+]?\d+)?")
# A number with a mark or a unit, such as <5, 12* or 3.4 cfs.
MARKED_NUMBER = re.compile(r"[^\w\s]{0,2} ?\d[\d.,]*+ ?\S{0,5}")
YEAR = re.compile(r"(?:1[5-9]|2[0-2])\d\d(?:[.,]0+)?|(?:1\.[5-9]|2\.[0-2])\d\d0*e\+03")
_STATION_NUMBER = re.compile(r"0\d{7,}")
CLOCK = re.compile(r"\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?", re.IGNORECASE)
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
DATE = re.compile(
    rf"""(?:[a-z]{{3,9}},?\ )?
    (?: \d{{4}}[-/]\d\d?(?:[-/]\d\d?)? | \d{{4}}\.\d\d?\.\d\d? | \d\d?[-/]\d{{4}}
      | \d\d?[-/.]\ ?\d\d?[-/.]\ ?(?:\d{{4}}|\d\d)
      | (?:\d{{1,4}}(?:st|nd|rd|th)?[-/.\ ]*)?{_MONTH}[-/\ ]*\d{{1,4}}
        (?:(?:st|nd|rd|th)?[-/,\ ]+\d{{2,4}})?
    )(?:[T,\ ]+\d\d?:\d\d[\d:.]*+(?:\ ?[a-z]{{1,4}}){{0,2}}(?:[-+][\d:]+|\ [-+]\d\d:?\d\d)?)?
    | \d{{8}}(?:[/T_]\d{{4}}(?:\d\d)?|[/T_\ ]\d\d:\d\d(?::\d\d)?)""",
    re.IGNORECASE | re.VERBOSE,
)
COMPACT_DATE = re.compile(
    r"((?:1[89]|2[01])\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:[/T_ ]?(\d\d):?(\d\d)?:?(\d\d)?)?"
)

_NO_VALUE = {"", "-", "--", "---", "\u2013", "\u2014", ".", "na", "n/a", "#n/a", "<na>", "nan"}
_NO_VALUE |= {"null", "missing", "l\xfccke"}

_TIME_HEADINGS = {
    "year": r"(?:water|wat|hydro\w*|climat\w*|calendar)?(?:year|yr)s?|wy|yyyy|jahr|ann[eé]e|a[nñ]o",
    "month": r"month|mon?|monat|mois|mes",
    "day": r"day|dy|dd|tag|jour|d[ií]a",
    "day of year": r"doy|[jy]day|julian(?:day)?|dayofyear",
    "hour": r"hour|hr|hh|hhmm",
    "minute": r"minute",
    "date": r"date|datetime|timestamp|time|datum|fecha|yyyymmdd\w*|messdatum",
}


class Kind(Enum):
    MISSING = auto()
    NUMBER = auto()
    DATE = auto()
    TEXT = auto()


@dataclass(frozen=True)
class Spelling:
    """What the caller says about the way in which the file writes its cells."""

    missing: frozenset[str]
    trace: frozenset[str]
    decimal: str | None
    dayfirst: bool | None

    def is_missing(self, cell: str) -> bool:
        word = cell.casefold()
        return word in _NO_VALUE or word in self.missing

    def kind(self, cell: str) -> Kind:
        if DATE.fullmatch(cell):
            return Kind.DATE
        if cell == UNCALCULATED:
            return Kind.NUMBER
        if NUMBER_LIKE.fullmatch(cell) and not _STATION_NUMBER.fullmatch(cell):
            return Kind.NUMBER
        return Kind.MISSING if self.is_missing(cell) else Kind.TEXT


def _codes(given: Any, keyword: str) -> frozenset[str]:
    codes = [*given] if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not all(isinstance(code, str | Real) for code in codes):
        raise TypeError(f"{option:{keyword}={given!r}} is not understood; pass numbers or strings.")
    return frozenset(str(code).strip().casefold() for code in codes)


def as_numbers_too(codes: Iterable[str]) -> set[str | float]:
    """The codes with their numbers, so that -9999 matches -9999.00 too."""
    both: set[str | float] = set(codes)
    for code in codes:
        with suppress(ValueError):
            both.add(float(code))
    return both


def make_spelling(missing: Any, trace: Any, decimal: str | None, dayfirst: bool | None) -> Spelling:
    if decimal not in (None, ".", ","):
        raise ValueError(
            f"{option:decimal={decimal!r}} is no decimal mark; "
            f"pass {option:decimal='.'} or {option:decimal=','}."
        )
    if dayfirst not in (None, True, False):
        raise TypeError(f"{option:dayfirst={dayfirst!r}} is not understood; pass True or False.")
    missing, trace = _codes(missing, "missing"), _codes(trace, "trace")
    for code in as_numbers_too(missing) & as_numbers_too(trace):
        raise ValueError(
            f"{option:missing=} and {option:trace=} both name {code!r}; keep it in one of them."
        )
    return Spelling(missing, trace | ({"t"} - missing), decimal, dayfirst)


def time_part(heading: str) -> str | None:
    """The part of a time that a heading names, if any: "year" for "Water Year (Oct-Sep)"."""
    word = re.sub(r"[(\[].*|[\W_]", "", heading.casefold())
    return next((part for part, name in _TIME_HEADINGS.items() if re.fullmatch(name, word)), None)


def mostly(pattern: re.Pattern[str], cells: Iterable[str]) -> bool:
    """Whether over half of the cells that are not blank match."""
    matches = [bool(pattern.fullmatch(cell)) for cell in cells if cell]
    return 2 * sum(matches) > len(matches)


def is_run_of_years(cells: list[str]) -> bool:
    """Whether the cells are years by their look alone: in range, and mostly consecutive."""
    years = [float(cell.replace(",", ".")) for cell in cells if YEAR.fullmatch(cell)]
    consecutive = sum(abs(later - earlier) == 1 for earlier, later in pairwise(years))
    return 2 * consecutive >= len(cells) - 1 > 0
