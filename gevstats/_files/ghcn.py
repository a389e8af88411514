"""GHCN-Daily's fixed-width .dly files: a line for each month of each element."""

from __future__ import annotations

import re
from dataclasses import replace

import pandas as pd

from gevstats._files.delimited import TextTable
from gevstats._files.messages import choose
from gevstats._files.plain import read_plain
from gevstats._files.selection import Choice
from gevstats._files.spelling import Spelling
from gevstats._messages.wording import listing, option

_START = re.compile(r"[A-Z]{2}[A-Z\d-]{9}\d{6}[A-Z\d*]{4}(?:[-\d ]{4}\d...){27}")
_STATION = slice(0, 11)
_YEAR = slice(11, 15)
_MONTH = slice(15, 17)
_ELEMENT = slice(17, 21)
# Each day then has a value and three flags, of which the second is for its quality.
_VALUE_WIDTH = 5
_DAY_WIDTH = _VALUE_WIDTH + 3
_SHORTEST_LINE = _ELEMENT.stop + 30 * _DAY_WIDTH + _VALUE_WIDTH  # The last flags may be blank.
_NO_VALUE = "-9999"
_UNITS = {
    **dict.fromkeys(["TMAX", "TMIN", "TAVG", "TOBS"], "0.1 degC"),
    **dict.fromkeys(["SNOW", "SNWD"], "mm"),
    "PRCP": "0.1 mm",
}


def is_dly(text: str) -> bool:
    return bool(_START.match(text))


def read_dly(text: str, choice: Choice, spelling: Spelling) -> pd.Series[float]:
    """Return the daily values of one element, which the caller chooses as a column."""
    lines = {number: line for number, line in enumerate(text.split("\n"), 1) if line.strip()}
    for number, line in lines.items():
        if not _START.match(line) or len(line.rstrip()) < _SHORTEST_LINE:
            raise ValueError(
                f"Line {number} is not a whole month of GHCN-Daily. Fetch the file again."
            )
    element = _choose_element(lines, choice.column)
    lines = {number: line for number, line in lines.items() if line[_ELEMENT] == element}
    spelling = replace(spelling, missing=spelling.missing | {_NO_VALUE})
    only_where = Choice(column=None, date_columns=[], where=choice.where)
    series = read_plain(_as_wide_table(lines), only_where, spelling)
    series.name = element
    if element in _UNITS:
        series.attrs["units"] = _UNITS[element]
    return series


def _choose_element(lines: dict[int, str], wanted: str | None) -> str:
    """Return the wanted element, such as "PRCP", or else the only one."""
    elements = list(dict.fromkeys(line[_ELEMENT] for line in lines.values()))
    if wanted is None and len(elements) > 1:
        raise ValueError(
            f"The file has the elements {listing(map(repr, elements), 20)}. Choose one with "
            f"{option:column=}."
        )
    return choose(wanted or elements[0], elements, "column")


def _as_wide_table(lines: dict[int, str]) -> TextTable:
    """Return a row for each month, with the values and quality flags of its days across."""
    fields = {"station": _STATION, "year": _YEAR, "month": _MONTH}
    for day in range(1, 32):
        start = _ELEMENT.stop + (day - 1) * _DAY_WIDTH
        quality_flag = start + _VALUE_WIDTH + 1
        fields[f"value{day}"] = slice(start, start + _VALUE_WIDTH)
        fields[f"qflag{day}"] = slice(quality_flag, quality_flag + 1)
    rows = [[line[field] for field in fields.values()] for line in lines.values()]
    cells = pd.DataFrame(rows, index=list(lines), columns=list(fields), dtype=object)
    return TextTable(cells, separator=" ")
