"""How a text table is laid out: its separator, and where its header and its data begin."""

import csv
import re
from collections import Counter
from typing import NamedTuple

from gevstats._files.cells import (
    COMPACT_DATE,
    DATE,
    MARKED_NUMBER,
    NUMBER_LIKE,
    RATE,
    YEAR,
    is_run_of_years,
    mostly,
    time_part,
)
from gevstats._files.spelling import Kind, Spelling
from gevstats._messages import file_notes
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import option

# One number, with this mark inside it.
_GROUPED = {
    ",": re.compile(r"[-+]?(?:[\d.\s]+(?:,\d+)?|\d{1,3}(?:,\d{3})+(?:\.\d*)?)"),
    " ": re.compile(r"[-+]?\d{1,3}(?: \d{3})*(?:[.,]\d+)?"),
}
_NUMBERS_IN_A_ROW = re.compile(r"(?:[-+]?[\d.]+ +){2,}[-+]?[\d.]+")
# A control character that no table holds, so it leaves each line in one piece.
_NO_SEPARATOR = "\x1f"

_LONG_TABLE = 40  # rows
_DATA = (Kind.NUMBER, Kind.DATE)
_UNIT_CELL = re.compile(r"[(\[].*[)\]]|\w{1,3}[23\xb2\xb3]?/\w{1,3}|cfs|cms|mm|cm|m|ft|in|units?")
_NO_HEADING = re.compile(r"[-+]?inf(?:inity)?|#\S+|ice|dry|trace", re.IGNORECASE)
_DURATION = re.compile(r"[\d.]+ ?(?:min|h|d)[a-z]*(?: ?[(].*)?", re.IGNORECASE)
_WORD_AND_NUMBER = re.compile(r"\S+ [-+]?\d[\d.,]*")
_DAMAGED_TIME = re.compile(r"\S?\d\S{2,}(?: \d.*)?|\d\d? \w+ \d+")


def split(line: str, separator: str) -> list[str]:
    """Return a line's cells, without their quotes or the spaces around them."""
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def padded(row: list[str], width: int) -> list[str]:
    """Return a row with blank cells added, until it is at least this wide."""
    return row + [""] * (width - len(row))


def find_separator(lines: list[str], decimal: str | None) -> str:
    """Return the first of the usual separators that splits most of the lines with numbers."""
    lines = [line.strip(" ") for line in lines]
    with_digits = [line for line in lines if re.search(r"\d", line)]
    body = with_digits[len(with_digits) // 2 :]
    if not body:
        return _NO_SEPARATOR
    for separator in "\t;|, ":
        rows = [split(line, separator) for line in body]
        n_split = sum(len(row) > 1 for row in rows)
        if 2 * n_split < len(rows) or _is_one_column(lines, separator, decimal):
            continue
        # Some programs put spaces between the parts of a date, and tabs between the values.
        if separator == "\t" and _hold_several_numbers([row[0] for row in rows if row]):
            return " "
        return separator
    return _NO_SEPARATOR


def _hold_several_numbers(cells: list[str]) -> bool:
    """Return whether the spaces in these cells part numbers, and do not group thousands."""
    return mostly(_NUMBERS_IN_A_ROW, cells) and not mostly(_GROUPED[" "], cells)


def _is_one_column(lines: list[str], separator: str, decimal: str | None) -> bool:
    """Return whether the commas or spaces stand inside the cells of a bare column, as in 12,5."""
    if separator not in _GROUPED:
        return False
    if mostly(DATE, lines):
        return True
    body = [line for line in lines if NUMBER_LIKE.fullmatch(line)]
    if not body:
        return False
    start = lines.index(body[0])
    if 2 * len(body) <= len(lines) - start or not all(map(_GROUPED[separator].fullmatch, body)):
        return False
    above = [split(line, separator) for line in lines[:start]]
    if any(len(row) > 1 and (time_part(row[0]) or NUMBER_LIKE.fullmatch(row[0])) for row in above):
        return False
    if sum(len(row) > 1 and bool(DATE.fullmatch(row[0])) for row in above) > len(body):
        return False  # The bare numbers are a table's last rows, and not all that it has.
    some_are_whole = any(separator not in line for line in body)
    if decimal == "," or (separator == " " and some_are_whole):
        return True
    leading = [line.split(separator)[0] for line in body]
    has_several_headings = bool(above) and len(above[-1]) > 1
    if is_run_of_years(leading) or has_several_headings:
        return False
    if decimal or some_are_whole:
        return True
    if above and not mostly(YEAR, leading):
        return True
    raise ValueError(
        f"A line such as {body[0]!r} may be one number or two columns. For one number, pass "
        f"{option:decimal=','} or {option:decimal='.'} to name its decimal mark. "
        "For two columns, add a header."
    )


def find_start(rows: list[list[str]], spelling: Spelling) -> tuple[int | None, int]:
    """Return the positions of the header, if there is one, and of the first row of data.

    A row that may be either counts as data, where it raises an error. As a title it would be lost.
    """
    if rows[0] == ["", "0"]:
        return 0, 1  # The header that pandas writes for a series without a name.
    rows = _with_details_blanked(rows, spelling)
    row_kinds = [[spelling.kind(cell) for cell in row] for row in rows]
    columns = _data_columns(row_kinds)
    if not columns:
        raise ValueError("The file holds no rows of numbers; check that it is the right one.")
    is_detail = list(map(_is_detail, rows, row_kinds))
    cells = [[row[column] for column in columns] for row in rows]
    kinds = [[row[column] for column in columns] for row in row_kinds]

    first_sure = _first_sure_row(cells, kinds)
    header = _find_header(cells[:first_sure], kinds[:first_sure], is_detail[:first_sure])
    below_header = 0 if header is None else header + 1
    for start in range(below_header, first_sure):
        if _may_be_data(cells[start], kinds[start]) and not rows[start][0].endswith(":"):
            return header, start
    if len(columns) == 1 and first_sure > 0:
        heading = cells[first_sure - 1][0]
        if _WORD_AND_NUMBER.fullmatch(heading):
            warn(file_notes.VALUE_READ_AS_HEADING(heading=heading), RecordWarning)
    return header, first_sure


def _has_data(kinds: list[Kind]) -> bool:
    return any(kind in _DATA for kind in kinds)


def _with_details_blanked(rows: list[list[str]], spelling: Spelling) -> list[list[str]]:
    """Return rows of one width, in which the details of an export are blank.

    Those, such as "Area, 2217", can look like rows of the table. Blank rows keep the positions.
    """
    width = max(map(len, rows))
    top = max(_below_details(rows, spelling), _below_lookalikes(rows))
    blanked = _short_details(rows, spelling) | set(range(top))
    return [padded([] if position in blanked else row, width) for position, row in enumerate(rows)]


def _below_details(rows: list[list[str]], spelling: Spelling) -> int:
    """Return the position of a header that names a time and is wider than all above it, or 0."""
    widest = 0
    for position, row in enumerate(rows):
        filled = [cell for cell in row if cell]
        all_words = all(spelling.kind(cell) is Kind.TEXT for cell in filled)
        if len(filled) > max(widest, 2) and all_words and any(map(time_part, filled)):
            return position
        widest = max(widest, len(filled))
    return 0


def _short_details(rows: list[list[str]], spelling: Spelling) -> set[int]:
    """Return the positions of rows above the body that have numbers, but are shorter than its."""
    middle = len(rows) // 2
    body_width = min(map(len, rows[middle:]))
    leading_kind = spelling.kind(rows[-1][0] if rows[-1] else "")
    positions = set()
    for position, row in enumerate(rows[:middle]):
        kinds = [spelling.kind(cell) for cell in row]
        if not _has_data(kinds):
            continue
        starts_like_body = kinds[0] is leading_kind and leading_kind is not Kind.TEXT
        if len(row) >= body_width or (len(row) > 1 and starts_like_body):
            break
        if not any(map(time_part, row)):
            positions.add(position)
    return positions


def _below_lookalikes(rows: list[list[str]]) -> int:
    """Return the position below any dated details, such as a datum's history, or else 0.

    They are few among the notes, and their dates lack the time of day that the body's have.
    """
    dated = [bool(row) and bool(DATE.fullmatch(row[0])) for row in rows]
    timed = [is_dated and ":" in row[0] for is_dated, row in zip(dated, rows, strict=True)]
    if not all(timed[len(rows) // 2 :]):
        return 0
    start = timed.index(True)
    while start and dated[start - 1]:
        start -= 1
    lookalikes = [position for position in range(start) if dated[position]]
    if lookalikes and 2 * len(lookalikes) < start:
        return lookalikes[-1] + 1
    return 0


def _is_detail(row: list[str], kinds: list[Kind]) -> bool:
    """Return whether a row states one fact, as "Unit:, cfs" or "data, last, 2003-12-31" do."""
    return row[0].endswith(":") or Kind.DATE in kinds


def header_in_comment(
    lines: list[str], separator: str, width: int, headings: list[str], spelling: Spelling
) -> list[str]:
    """Return a header that starts with #, if one of these lines is better than the `headings`."""
    if len(headings) >= width and any(map(time_part, headings)):
        return []
    fitting = []
    for line in lines:
        if not line.lstrip().startswith("#"):
            continue
        comment = line.replace("\t", " ") if separator == " " else line
        row = split(comment.strip().lstrip("# "), separator)
        all_words = all(spelling.kind(cell) is Kind.TEXT for cell in row)
        if width > 1 and len(row) == width and all_words:
            fitting.append(row)
    # A line of units may follow the header. Any other comment that fits names no time.
    for row in fitting[-2:]:
        if any(map(time_part, row)):
            return row
    return []


def _data_columns(kinds: list[list[Kind]]) -> list[int]:
    """Return the columns with more numbers and dates than words, in the rows that have any."""
    body = [row for row in kinds if _has_data(row)]
    if not body:
        return []
    if len(body) > _LONG_TABLE:  # Its later half is clear of the notes above it.
        body = body[len(body) // 2 :]
    counts = [Counter(column) for column in zip(*body, strict=True)]
    columns = [
        column
        for column, count in enumerate(counts)
        if count[Kind.NUMBER] + count[Kind.DATE] > count[Kind.TEXT]
    ]
    if columns:
        return columns
    # In a short table, the details of an export can outnumber the data.
    return [column for column, kind in enumerate(body[-1]) if kind in _DATA]


def _first_sure_row(cells: list[list[str]], kinds: list[list[Kind]]) -> int:
    """Return the first row that has no word among its numbers, or has the table's date or year."""
    leading_kinds = [row[0] for row in kinds]
    by_date = leading_kinds.count(Kind.DATE) > len(kinds) / 2
    by_year = mostly(YEAR, (row[0] for row in cells))
    for position, (row, row_kinds) in enumerate(zip(cells, kinds, strict=True)):
        only_data = Kind.TEXT not in row_kinds and _has_data(row_kinds)
        has_date = by_date and row_kinds[0] is Kind.DATE
        has_year = by_year and YEAR.fullmatch(row[0])
        if only_data or has_date or has_year:
            return position
    return len(cells)


def _counts_up(row: list[str]) -> bool:
    """Return whether a row numbers twelve columns or more, as that above months or days does."""
    numbers = " ".join(cell.lstrip("0") for cell in row)
    return " 1 2 3 4 5 6 7 8 9 10 11 12 " in f" {numbers} "


class _HeaderRank(NamedTuple):
    """What speaks for a row as the header, the weightiest first."""

    is_complete: bool
    names_time: bool
    has_no_units: bool
    position: int


def _find_header(
    cells: list[list[str]], kinds: list[list[Kind]], is_detail: list[bool]
) -> int | None:
    """Return the likeliest header among the rows above the data, and the last of equals."""
    ranks = []
    for position, (row, row_kinds) in enumerate(zip(cells, kinds, strict=True)):
        if Kind.TEXT not in row_kinds:
            continue
        names_time = _names_time(row, row_kinds, is_detail[position])
        in_preamble = any(is_detail[position:])
        # Station numbers make headings too, beside one such as "year".
        if not names_time and (in_preamble or _may_be_data(row, row_kinds)):
            continue
        rank = _HeaderRank(
            is_complete=all(row[1:]),
            names_time=names_time,
            has_no_units=not any(
                _UNIT_CELL.fullmatch(cell) or RATE.fullmatch(cell) for cell in row
            ),
            position=position,
        )
        ranks.append(rank)
    return max(ranks).position if ranks else None


def _names_time(row: list[str], kinds: list[Kind], is_detail: bool) -> bool:
    """Return whether a row has headings of time, and is no detail such as "Year:, 1990"."""
    if Kind.DATE in kinds:
        return False
    if is_detail and not all(cell.endswith(":") for cell in row):
        return False
    return any(map(time_part, row)) or _counts_up(row)


def _may_be_data(row: list[str], kinds: list[Kind]) -> bool:
    """Return whether a row has a number or a date, if only a damaged or a missing one."""
    if kinds == [Kind.MISSING]:
        return bool(row[0])
    if len(row) > 1 and all(map(_DURATION.fullmatch, row)):
        return False
    marked = MARKED_NUMBER.fullmatch(row[0]) and not row[0].isdecimal()
    damaged = marked or _NO_HEADING.fullmatch(row[0])
    return bool(damaged) or _has_data(kinds)


def count_footer(first_rows: list[list[str]], last_rows: list[list[str]]) -> int:
    """Return how many of the last rows lack the time that all others have, as totals do."""
    place = _place_of_time(first_rows)
    if place is None:
        return 0
    for n_below, row in enumerate(reversed(last_rows)):
        if place < len(row) and _may_be_time(row[place]):
            return n_below
    return 0


def _place_of_time(rows: list[list[str]]) -> int | None:
    """Return the first column of dates or years that has no blank."""
    for place, column in enumerate(zip(*rows, strict=False)):
        if any(mostly(pattern, column) for pattern in (DATE, COMPACT_DATE, YEAR)) and all(column):
            return place
    return None


def _may_be_time(cell: str) -> bool:
    """Return whether a cell is a date or a year. A damaged one counts, to get its error."""
    return bool(DATE.fullmatch(cell) or _DAMAGED_TIME.fullmatch(cell))
