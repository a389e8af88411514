"""What stands between the cells of a line."""

import csv
import re

from gevstats._files.cells import DATE, NUMBER_LIKE, YEAR, is_run_of_years, mostly, time_part
from gevstats._wording import option

_GROUPED = {
    ",": re.compile(r"[-+]?(?:[\d.\s]+(?:,\d+)?|\d{1,3}(?:,\d{3})+(?:\.\d*)?)"),
    " ": re.compile(r"[-+]?\d{1,3}(?: \d{3})*(?:[.,]\d+)?"),
}
_NUMBERS_IN_A_ROW = re.compile(r"(?:[-+]?[\d.]+ +){2,}[-+]?[\d.]+")
# A control character that no table holds, so it leaves each line in one piece.
_NO_SEPARATOR = "\x1f"


def split(line: str, separator: str) -> list[str]:
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def find_separator(lines: list[str], decimal: str | None) -> str:
    """The first of the usual separators that splits most of the lines with numbers."""
    lines = [line.strip(" ") for line in lines]
    body = [line for line in lines if re.search(r"\d", line)]
    body = body[len(body) // 2 :]
    for separator in "\t;|, ":
        rows = [split(line, separator) for line in body]
        is_split = 2 * sum(len(row) > 1 for row in rows) >= len(rows) > 0
        if is_split and not _is_one_column(lines, separator, decimal):
            # Some programs put spaces between the parts of a date, and tabs between the values.
            packed = mostly(_NUMBERS_IN_A_ROW, (row[0] for row in rows if row))
            grouped = mostly(_GROUPED[" "], (row[0] for row in rows if row))
            return " " if separator == "\t" and packed and not grouped else separator
    return _NO_SEPARATOR


def _is_one_column(lines: list[str], separator: str, decimal: str | None) -> bool:
    """Whether the commas or spaces stand inside the cells of a bare column, as in 12,5."""
    if separator not in _GROUPED:
        return False
    if mostly(DATE, lines):
        return True
    start = next((i for i, line in enumerate(lines) if NUMBER_LIKE.fullmatch(line)), len(lines))
    body = [line for line in lines[start:] if NUMBER_LIKE.fullmatch(line)]
    if 2 * len(body) <= len(lines) - start or not all(map(_GROUPED[separator].fullmatch, body)):
        return False
    above = [split(line, separator) for line in lines[:start]]
    if any(len(row) > 1 and (time_part(row[0]) or NUMBER_LIKE.fullmatch(row[0])) for row in above):
        return False
    if decimal == "," or (separator == " " and any(" " not in line for line in body)):
        return True
    leading = [line.split(separator)[0] for line in body]
    if is_run_of_years(leading) or (above and len(above[-1]) > 1):
        return False
    if decimal or any(separator not in line for line in body):
        return True
    if above and not mostly(YEAR, leading):
        return True
    raise ValueError(
        f"A line such as {body[0]!r} may be one number or two columns. For one number, pass "
        f"{option:decimal=','} or {option:decimal='.'} to name its decimal mark. "
        "For two columns, add a header."
    )
