"""GHCN-Daily's fixed-width .dly files: a line for each month of each element."""

from __future__ import annotations

import re
from dataclasses import replace

import pandas as pd

from gevstats._files.cells import Spelling
from gevstats._files.delimited import TextTable
from gevstats._files.messages import choose
from gevstats._files.plain import read_plain
from gevstats._files.selection import Choice
from gevstats._messages.wording import listing, option

_START = re.compile(r"[A-Z]{2}[A-Z\d-]{9}\d{6}[A-Z\d*]{4}(?:[-\d ]{4}\d...){27}")
_FIRST, _EACH = 21, 8  # characters before the first day, and for each: a value and three flags
_UNITS = {
    **dict.fromkeys(["TMAX", "TMIN", "TAVG", "TOBS"], "0.1 degC"),
    **dict.fromkeys(["SNOW", "SNWD"], "mm"),
    "PRCP": "0.1 mm",
}


def is_dly(text: str) -> bool:
    return bool(_START.match(text))


def read_dly(text: str, choice: Choice, spelling: Spelling) -> pd.Series[float]:
    lines = {number: line for number, line in enumerate(text.split("\n"), 1) if line.strip()}
    for number, line in lines.items():
        if not _START.match(line) or len(line.rstrip()) < _FIRST + 30 * _EACH + 5:
            raise ValueError(
                f"Line {number} is not a whole month of GHCN-Daily. Fetch the file again."
            )
    elements = list(dict.fromkeys(line[17:_FIRST] for line in lines.values()))
    if choice.column is None and len(elements) > 1:
        raise ValueError(
            f"The file has the elements {listing(map(repr, elements), 20)}. Choose one with "
            f"{option:column=}."
        )
    element = choose(choice.column or elements[0], elements, "column")
    lines = {number: line for number, line in lines.items() if line[17:_FIRST] == element}
    places = {"station": slice(11), "year": slice(11, 15), "month": slice(15, 17)}
    for day, start in enumerate(range(_FIRST, _FIRST + 31 * _EACH, _EACH), 1):
        places |= {
            f"value{day}": slice(start, start + 5),
            f"qflag{day}": slice(start + 6, start + 7),
        }
    rows = [[line[place] for place in places.values()] for line in lines.values()]
    table = TextTable(pd.DataFrame(rows, list(lines), list(places), dtype=object), " ")
    spelling = replace(spelling, missing=spelling.missing | {"-9999"})
    series = read_plain(table, Choice(None, [], choice.where), spelling)
    series.name = element
    if element in _UNITS:
        series.attrs["units"] = _UNITS[element]
    return series
