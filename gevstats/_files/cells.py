"""What a cell of a table looks like, before it is parsed."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import pairwise

SAMPLE_ROWS = 500  # from the top of a table, by which its layout and its columns are judged
UNCALCULATED = "#FORMULA!"  # stands for a workbook's formula that has no result

NUMBER_LIKE = re.compile(r"[-+\u2212]?[.,]?\d[\d.,'\u2019\s]*(?:[eE][-+]?\d+)?")
# A number with a mark or a unit, such as <5, 12* or 3.4 cfs.
MARKED_NUMBER = re.compile(r"[^\w\s]{0,2} ?\d[\d.,]*+ ?\S{0,5}")
YEAR = re.compile(r"(?:1[5-9]|2[0-2])\d\d(?:[.,]0+)?|(?:1\.[5-9]|2\.[0-2])\d\d0*e\+03")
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

# One unit over another, such as mm/min or l/(s ha), but no form of a date and no n/a.
RATE = re.compile(
    r"(?!.*yy|\W?n/a\W?$)[(\[]?[a-z]{1,6}\^?[23\xb2\xb3]? ?/ ?[\w(][^,;]{0,12}", re.IGNORECASE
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


def is_unheaded(name: str) -> bool:
    """Return whether a column is named for its position, as one without a heading is."""
    return name.startswith("column ")


def time_part(heading: str) -> str | None:
    """Return the part of a time that a heading names, if any: "year" for "Water Year (Oct-Sep)"."""
    word = re.sub(r"[(\[].*|[\W_]", "", heading.casefold())
    for part, pattern in _TIME_HEADINGS.items():
        if re.fullmatch(pattern, word):
            return part
    return None


def month_number(word: str) -> int | None:
    """Return the month that a name stands for, whole or cut to three letters or more."""
    accents_apart = unicodedata.normalize("NFD", word.strip().casefold())
    letters = re.sub(r"[\u0300-\u036f.]", "", accents_apart)
    if len(letters) < 3:
        return None
    months = [
        number
        for number, names in enumerate(_MONTH_NAMES, 1)
        if any(name.startswith(letters) for name in names.split())
    ]
    return months[0] if len(months) == 1 else None


def month_as_number(word: str) -> str:
    """Return the number for a month's name, and any other word as it is."""
    return str(month_number(word) or word)


def mostly(pattern: re.Pattern[str], cells: Iterable[str]) -> bool:
    """Return whether over half of the cells that are not blank match."""
    matches = [bool(pattern.fullmatch(cell)) for cell in cells if cell]
    return 2 * sum(matches) > len(matches)


def is_run_of_years(cells: list[str]) -> bool:
    """Return whether the cells are years by their look alone: in range, and mostly consecutive."""
    years = [float(cell.replace(",", ".")) for cell in cells if YEAR.fullmatch(cell)]
    n_steps = len(cells) - 1
    n_consecutive = sum(abs(later - earlier) == 1 for earlier, later in pairwise(years))
    return n_steps > 0 and 2 * n_consecutive >= n_steps
