"""Where, among titles, notes and units, the header and the data of a table begin."""

import re
from collections import Counter

from gevstats._files.cells import MARKED_NUMBER, YEAR, Kind, Spelling, mostly, time_part
from gevstats._warnings import RecordWarning, warn

_DATA = (Kind.NUMBER, Kind.DATE)
_UNIT = re.compile(r"[(\[].*[)\]]|\w{1,3}[23\xb2\xb3]?/\w{1,3}|cfs|cms|mm|cm|m|ft|in|units?")
_NO_HEADING = re.compile(r"[-+]?inf(?:inity)?|#\S+|ice|dry|trace", re.IGNORECASE)
_WORD_AND_NUMBER = re.compile(r"\S+ [-+]?\d[\d.,]*")


def find_start(rows: list[list[str]], spelling: Spelling) -> tuple[int | None, int]:
    """The positions of the header, if there is one, and of the first row of data.

    A doubtful row counts as data, where it raises an error. As a title it would be lost.
    """
    if rows[0] == ["", "0"]:
        return 0, 1  # The header that pandas writes for a series without a name.
    width = max(map(len, rows))
    top = _below_details(rows, spelling)
    rows = [[""] * width] * top + [row + [""] * (width - len(row)) for row in rows[top:]]
    kinds = [[spelling.kind(cell) for cell in row] for row in rows]
    columns = _data_columns(kinds)
    if not columns:
        raise ValueError("The file holds no rows of numbers; check that it is the right one.")
    cells = [[row[column] for column in columns] for row in rows]
    kinds = [[row[column] for column in columns] for row in kinds]

    first = _first_sure_row(cells, kinds)
    header = _header(cells[:first], kinds[:first])
    for start in range(0 if header is None else header + 1, first):
        if _may_be_data(cells[start], kinds[start]):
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


def _data_columns(kinds: list[list[Kind]]) -> list[int]:
    """The columns with more numbers and dates than words, in the rows that have any."""
    body = [row for row in kinds if any(kind in _DATA for kind in row)]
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


def _header(cells: list[list[str]], kinds: list[list[Kind]]) -> int | None:
    """The likeliest header among the rows above the data, and the last of equals."""
    ranks = []
    for position, (row, kind) in enumerate(zip(cells, kinds, strict=True)):
        # Station numbers make headings too, beside one such as "year".
        names_time = any(map(time_part, row)) and Kind.DATE not in kind
        if Kind.TEXT in kind and (names_time or not _may_be_data(row, kind)):
            complete = all(row[1:])
            ranks.append((complete, names_time, not any(map(_UNIT.fullmatch, row)), position))
    return max(ranks)[-1] if ranks else None


def _may_be_data(row: list[str], kinds: list[Kind]) -> bool:
    if kinds == [Kind.MISSING]:
        return bool(row[0])
    marked = MARKED_NUMBER.fullmatch(row[0]) and not row[0].isdecimal()
    damaged = marked or _NO_HEADING.fullmatch(row[0])
    return bool(damaged) or any(kind in _DATA for kind in kinds)
