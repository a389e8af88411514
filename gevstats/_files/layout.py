"""How a text table is laid out: its separator, and where its header and its data begin."""

import csv
import re
from collections import Counter

from gevstats._files.cells import (
    COMPACT_DATE,
    DATE,
    MARKED_NUMBER,
    NUMBER_LIKE,
    YEAR,
    Kind,
    Spelling,
    is_run_of_years,
    mostly,
    time_part,
)
from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import option

_GROUPED = {
    ",": re.compile(r"[-+]?(?:[\d.\s]+(?:,\d+)?|\d{1,3}(?:,\d{3})+(?:\.\d*)?)"),
    " ": re.compile(r"[-+]?\d{1,3}(?: \d{3})*(?:[.,]\d+)?"),
}
_NUMBERS_IN_A_ROW = re.compile(r"(?:[-+]?[\d.]+ +){2,}[-+]?[\d.]+")
# A control character that no table holds, so it leaves each line in one piece.
_NO_SEPARATOR = "\x1f"

_LONG = 40  # rows
_DATA = (Kind.NUMBER, Kind.DATE)
_UNIT_CELL = re.compile(r"[(\[].*[)\]]|\w{1,3}[23\xb2\xb3]?/\w{1,3}|cfs|cms|mm|cm|m|ft|in|units?")
_NO_HEADING = re.compile(r"[-+]?inf(?:inity)?|#\S+|ice|dry|trace", re.IGNORECASE)
_DURATION = re.compile(r"[\d.]+ ?(?:min|h|d)[a-z]*(?: ?[(].*)?", re.IGNORECASE)
_WORD_AND_NUMBER = re.compile(r"\S+ [-+]?\d[\d.,]*")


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


def find_start(rows: list[list[str]], spelling: Spelling) -> tuple[int | None, int]:
    """The positions of the header, if there is one, and of the first row of data.

    A doubtful row counts as data, where it raises an error. As a title it would be lost.
    """
    if rows[0] == ["", "0"]:
        return 0, 1  # The header that pandas writes for a series without a name.
    width = max(map(len, rows))
    top = max(_below_details(rows, spelling), _below_lookalikes(rows))
    rows = _without_short_details(rows, spelling)
    rows = [[""] * width] * top + [row + [""] * (width - len(row)) for row in rows[top:]]
    kinds = [[spelling.kind(cell) for cell in row] for row in rows]
    columns = _data_columns(kinds)
    if not columns:
        raise ValueError("The file holds no rows of numbers; check that it is the right one.")
    details = [_is_detail(*pair) for pair in zip(rows, kinds, strict=True)]
    cells = [[row[column] for column in columns] for row in rows]
    kinds = [[row[column] for column in columns] for row in kinds]

    first = _first_sure_row(cells, kinds)
    header = _header(cells[:first], kinds[:first], details[:first])
    for start in range(0 if header is None else header + 1, first):
        if _may_be_data(cells[start], kinds[start]) and not rows[start][0].endswith(":"):
            return header, start
    if len(columns) == 1 and first and _WORD_AND_NUMBER.fullmatch(heading := cells[first - 1][0]):
        warn(
            f"{heading!r} was read as a heading. If it is the first value, correct it.",
            RecordWarning,
        )
    return header, first


def _below_details(rows: list[list[str]], spelling: Spelling) -> int:
    """The position of a header that names a time and is wider than all above it, or else 0.

    The details of an export, such as "Area, 2217", can look like rows of a wider table.
    """
    widest = 0
    for position, row in enumerate(rows):
        filled = [cell for cell in row if cell]
        words = all(spelling.kind(cell) is Kind.TEXT for cell in filled)
        if len(filled) > max(widest, 2) and words and any(map(time_part, filled)):
            return position
        widest = max(widest, len(filled))
    return 0


def _without_short_details(rows: list[list[str]], spelling: Spelling) -> list[list[str]]:
    """Blank the numbers above the body that stand in shorter rows, such as "area, 2217"."""
    body = rows[len(rows) // 2 :]
    width, leading = min(map(len, body)), spelling.kind(next(iter(body[-1]), ""))
    kept = list(rows)
    for position, row in enumerate(rows[: len(rows) // 2]):
        kinds = [spelling.kind(cell) for cell in row]
        if not any(kind in _DATA for kind in kinds):
            continue
        if len(row) >= width or (len(row) > 1 and kinds[0] is leading is not Kind.TEXT):
            break
        if not any(map(time_part, row)):
            kept[position] = []
    return kept


def _below_lookalikes(rows: list[list[str]]) -> int:
    """The position below any dated details, such as a datum's history, or else 0.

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
    return lookalikes[-1] + 1 if 0 < 2 * len(lookalikes) < start else 0


def _is_detail(row: list[str], kinds: list[Kind]) -> bool:
    """Whether a row states one fact, as "Unit:, cfs" or "data, last, 2003-12-31" do."""
    return row[0].endswith(":") or Kind.DATE in kinds


def header_in_comment(
    lines: list[str], separator: str, width: int, found: list[str], spelling: Spelling
) -> list[str]:
    """The header that starts with #, if one of these lines is a better one than that found."""
    if len(found) >= width and any(map(time_part, found)):
        return []
    rows = [
        split(line.replace("\t", " " if separator == " " else "\t").strip().lstrip("# "), separator)
        for line in lines
        if line.lstrip().startswith("#")
    ]
    fitting = [
        row
        for row in rows
        if len(row) == width > 1 and all(spelling.kind(cell) is Kind.TEXT for cell in row)
    ]
    # A line of units may follow the header. Any other remark that fits names no time.
    naming = [row for row in fitting[-2:] if any(map(time_part, row))]
    return naming[0] if naming else []


def _data_columns(kinds: list[list[Kind]]) -> list[int]:
    """The columns with more numbers and dates than words, in the rows that have any."""
    body = [row for row in kinds if any(kind in _DATA for kind in row)]
    if len(body) > _LONG:  # Its later half is clear of the notes above it.
        body = body[len(body) // 2 :]
    counts = [Counter(column) for column in zip(*body, strict=True)]
    lead = [count[Kind.NUMBER] + count[Kind.DATE] - count[Kind.TEXT] for count in counts]
    columns = [column for column, margin in enumerate(lead) if margin > 0]
    # In a short table, the details of an export can outnumber the data.
    return columns or [i for i, kind in enumerate(body[-1] if body else []) if kind in _DATA]


def _first_sure_row(cells: list[list[str]], kinds: list[list[Kind]]) -> int:
    """The first row that has no word among its numbers, or has the table's date or year."""
    dated = [column.count(Kind.DATE) > len(column) / 2 for column in zip(*kinds, strict=True)]
    by_year = mostly(YEAR, (row[0] for row in cells))
    for position, (row, kind) in enumerate(zip(cells, kinds, strict=True)):
        if (
            (Kind.TEXT not in kind and any(each in _DATA for each in kind))
            or (dated[0] and kind[0] is Kind.DATE)
            or (by_year and YEAR.fullmatch(row[0]))
        ):
            return position
    return len(cells)


def _counts_up(row: list[str]) -> bool:
    """Whether a row numbers twelve columns or more, as that above months or days does."""
    return f" {' '.join(map(str, range(1, 13)))} " in f" {' '.join(c.lstrip('0') for c in row)} "


def _header(cells: list[list[str]], kinds: list[list[Kind]], details: list[bool]) -> int | None:
    """The likeliest header among the rows above the data, and the last of equals."""
    ranks = []
    for position, (row, kind) in enumerate(zip(cells, kinds, strict=True)):
        # Station numbers make headings too, beside one such as "year".
        names_time = (any(map(time_part, row)) or _counts_up(row)) and Kind.DATE not in kind
        names_time &= not details[position] or all(cell.endswith(":") for cell in row)
        in_preamble = any(details[position:])
        if Kind.TEXT in kind and (names_time or not (in_preamble or _may_be_data(row, kind))):
            complete = all(row[1:])
            ranks.append((complete, names_time, not any(map(_UNIT_CELL.fullmatch, row)), position))
    return max(ranks)[-1] if ranks else None


def _may_be_data(row: list[str], kinds: list[Kind]) -> bool:
    if kinds == [Kind.MISSING]:
        return bool(row[0])
    if len(row) > 1 and all(map(_DURATION.fullmatch, row)):
        return False
    marked = MARKED_NUMBER.fullmatch(row[0]) and not row[0].isdecimal()
    damaged = marked or _NO_HEADING.fullmatch(row[0])
    return bool(damaged) or any(kind in _DATA for kind in kinds)


def count_footer(first_rows: list[list[str]], last_rows: list[list[str]]) -> int:
    """How many of the last rows are a legend or totals: they lack the time that all others have."""
    for place, column in enumerate(zip(*first_rows, strict=False)):
        if any(mostly(pattern, column) for pattern in (DATE, COMPACT_DATE, YEAR)) and all(column):
            times = [row[place] if place < len(row) else "" for row in reversed(last_rows)]
            return next((i for i, cell in enumerate(times) if _may_be_time(cell)), 0)
    return 0


def _may_be_time(cell: str) -> bool:
    """A damaged one counts, so that it gets its error."""
    return bool(DATE.fullmatch(cell) or re.fullmatch(r"\S?\d\S{2,}(?: \d.*)?|\d\d? \w+ \d+", cell))
