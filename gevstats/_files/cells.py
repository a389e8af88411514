"""What a cell of a table looks like, before it is parsed."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise
from numbers import Integral, Real
from typing import Any

from gevstats._messages.wording import option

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
    | \d{{4}}(?:-\d\d){{3}} | \d{{8}}(?:[/T_]\d{{4}}(?:\d\d)?|[/T_\ ]\d\d:\d\d(?::\d\d)?)""",
    re.IGNORECASE | re.VERBOSE,
)
COMPACT_DATE = re.compile(
    r"((?:1[89]|2[01])\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:[/T_ ]?(\d\d):?(\d\d)?:?(\d\d)?)?"
)

CLOCK_OF = ":clock"  # ends the heading of the times of day that were parted from a column's dates
LAST_WORD = "last word"  # heads what some rows have after their last number

# English, German, French, Spanish, Portuguese, Italian, Dutch and Scandinavian, without accents.
_MONTH_NAMES = (
    "january januar janner janvier enero janeiro gennaio januari",
    "february februar fevrier febrero fevereiro febbraio februari",
    "march marz maerz mrz mars marzo marco maart mrt marts",
    "april avril abril aprile",
    "may mai mayo maio maggio mei maj",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus augusti",
    "september septembre septiembre setiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre desember",
)

_NO_VALUE = {"", "-", "--", "---", "\u2013", "\u2014", ".", "na", "n/a", "#n/a", "<na>", "nan"}
_NO_VALUE |= {"null", "missing", "l\xfccke"}

_TIME_HEADINGS = {
    "year": r"(?:water|wat|hydro\w*|climat\w*|calendar)?(?:year|yr)s?|wy|yyyy"
    r"|jahr|jaar|ann[eé]e|a[nñ]os?|anno|år|rok",
    "month": r"month|mon?|monat|maand|mois|m[eê]s|mese|meses",
    "day": r"day|dy|dd|tag|dag|jour|giorno|d[ií]a",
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
    missing_flags: frozenset[str]
    first_year: int | None
    date_format: str | None

    def is_missing(self, cell: str) -> bool:
        word = cell.casefold()
        return (word in _NO_VALUE and word not in self.trace) or word in self.missing

    def lacks_value(self, cell: str) -> bool:
        """Unlike `is_missing`, this knows -9999.0 for -9999."""
        forms = as_numbers_too([cell.replace(",", ".")])
        return self.is_missing(cell) or bool(forms & as_numbers_too(self.missing))

    def in_format(self, cell: str) -> bool:
        with suppress(ValueError, re.error):
            if "%" in (self.date_format or ""):
                return bool(datetime.datetime.strptime(cell, self.date_format or ""))
        return False

    def kind(self, cell: str) -> Kind:
        if DATE.fullmatch(cell) or self.in_format(cell):
            return Kind.DATE
        if cell == UNCALCULATED or (cell.casefold() in self.trace & _NO_VALUE):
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


def make_spelling(
    missing: Any = (),
    trace: Any = (),
    decimal: str | None = None,
    dayfirst: bool | None = None,
    missing_flags: Any = (),
    first_year: Any = None,
    date_format: str | None = None,
) -> Spelling:
    if first_year is not None and not (
        isinstance(first_year, Integral) and 1000 <= int(first_year) < 2400
    ):
        raise ValueError(f"{option:first_year={first_year!r}} must be a year, such as 1930.")
    weeks_alone = re.search("%[UW]", str(date_format)) and not re.search(
        "%[aAuw]", str(date_format)
    )
    if date_format not in (None, "excel") and (
        weeks_alone or not re.search("%[Yy]", str(date_format))
    ):
        raise ValueError(
            f"{option:date_format={date_format!r}} fixes no day. Write it as for strptime, such "
            f"as {option:date_format='%Y-%j'}, or pass {option:date_format='excel'}."
        )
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
    flags = _codes(missing_flags, "missing_flags")
    trace |= {"t"} - missing - flags
    return Spelling(
        missing,
        trace,
        decimal,
        dayfirst,
        flags,
        None if first_year is None else int(first_year),
        date_format,
    )


def time_part(heading: str) -> str | None:
    """The part of a time that a heading names, if any: "year" for "Water Year (Oct-Sep)"."""
    word = re.sub(r"[(\[].*|[\W_]", "", heading.casefold())
    return next((part for part, name in _TIME_HEADINGS.items() if re.fullmatch(name, word)), None)


def month_number(word: str) -> int | None:
    """The month that a name stands for, whole or cut to three letters or more."""
    plain = re.sub(r"[\u0300-\u036f.]", "", unicodedata.normalize("NFD", word.strip().casefold()))
    months = [
        number
        for number, names in enumerate(_MONTH_NAMES, 1)
        if len(plain) >= 3 and any(name.startswith(plain) for name in names.split())
    ]
    return months[0] if len(months) == 1 else None


def mostly(pattern: re.Pattern[str], cells: Iterable[str]) -> bool:
    """Whether over half of the cells that are not blank match."""
    matches = [bool(pattern.fullmatch(cell)) for cell in cells if cell]
    return 2 * sum(matches) > len(matches)


def is_run_of_years(cells: list[str]) -> bool:
    """Whether the cells are years by their look alone: in range, and mostly consecutive."""
    years = [float(cell.replace(",", ".")) for cell in cells if YEAR.fullmatch(cell)]
    consecutive = sum(abs(later - earlier) == 1 for earlier, later in pairwise(years))
    return 2 * consecutive >= len(cells) - 1 > 0
